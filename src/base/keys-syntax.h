/* What surrounds a value in a key file: a comment, quotes and escapes. Private to keys.h. */
#pragma once

#include <glib.h>

/* Ends `text` before a “#” that follows a space and is not in quotes. With `spaced`, a space must
 * follow it too, so that “board #3” stays whole. */
void afe_syntax_cut_comment(char *text, gboolean spaced);

/* Takes off one pair of quotes, straight or curly, if it encloses all of `text`. */
void afe_syntax_unquote(char *text);

/* Replaces \s, \n, \t, \r and \\. FALSE if there is another backslash. */
gboolean afe_syntax_unescape(char *text);

/* “[ Test  noise ] # why” gives “test noise”; NULL if the line is no section's head. */
char *afe_syntax_section(const char *line);

/* Text pasted from a datasheet or a web page has no-break spaces, which nobody can see. */
char *afe_syntax_plain_spaces(const char *text);
