/* A text file line by line, whatever its encoding and line ends. Lines come as UTF-8, but for
 * Windows-1252, which may be mixed with it. */
#pragma once

#include "io/capture/source.h"

/* NUL bytes before a line. More are a hole in the file, which may have swallowed rows. */
#define AFE_TEXT_MAX_PADDING 256

typedef struct {
    const char *start;
    gsize length;
} AfeTextSpan;

typedef struct {
    guint64 number;    /* of the last line given, from 1 */
    gboolean open_end; /* the file ends within that line */
    gboolean cut;      /* that line is too long to hold, and goes on in the next piece */

    /* Whole lines not yet given, each with its line end. A caller may take lines from here itself
     * while `cut` is FALSE, if it counts them in `number`. */
    const char *at;
    const char *end;

    /* Private. */
    AfeFileSource *source;
    guint64 offset;
    GIConv converter;
    const char *code_page; /* converted line by line, since numbers are ASCII in each */
    char *converted;
    char *buffer;
    gsize filled;
    gboolean ends_in_cut;
} AfeTextLines;

/* Also notes the encoding in the source's info. */
AfeTextLines *afe_text_lines_new(AfeFileSource *source, GError **error);
void afe_text_lines_free(AfeTextLines *lines);

/* The line holds until the next call, and its `start` is NULL at the end of the file. A line
 * longer than AFE_FILE_MAX_ROW_SIZE comes in pieces, cut at separators. */
gboolean afe_text_lines_next(AfeTextLines *lines, AfeTextSpan *line, GError **error);
/* The same, but a cell in quotes may go on over several lines. */
gboolean afe_text_lines_next_row(AfeTextLines *lines, AfeTextSpan *line, GError **error);
/* The last of the lines that a caller took from `at` itself, from `start` on. */
AfeTextSpan afe_text_lines_last(const AfeTextLines *lines, const char *start);
