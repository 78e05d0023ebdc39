/* What surrounds a value in a key file: a comment, quotes and escapes. Private to keys.h. */
#pragma once

#include <glib.h>

typedef enum {
    AFE_COMMENT_SPACED, /* a “#” between spaces, or after a tab: “board #3” stays whole */
    AFE_COMMENT_HASH,   /* a “#” after a space, or between a digit and a space */
    AFE_COMMENT_ANY,    /* also “;” and “//” after a space, as in other INI files */
} AfeCommentStyle;

/* Ends `text` before a comment that is not in quotes. */
void afe_syntax_cut_comment(char *text, AfeCommentStyle style);

/* Takes off one pair of quotes, straight or curly, if it encloses all of `text`. */
void afe_syntax_unquote(char *text);

/* Replaces \s, \n, \t, \r and \\. FALSE if there is another backslash. */
gboolean afe_syntax_unescape(char *text);

/* “[ Test  noise ] # why” gives “test noise”; NULL if the line is no section's head. */
char *afe_syntax_section(const char *line);

/* Text pasted from a datasheet or a web page has no-break spaces, which nobody can see. */
char *afe_syntax_plain_spaces(const char *text);
