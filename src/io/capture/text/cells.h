/* The cells of a row of text, and the numbers in them. */
#pragma once

#include "io/capture/text/lines.h"

/* The most decimal digits that a code has. */
#define AFE_TEXT_CODE_DIGITS 5

typedef struct {
    char separator; /* ' ' stands for any run of spaces and tabs */
    AfeDecimal decimal;
    gboolean hex;
    guint8 base;             /* 2 or 8 for a column of such digits, else 0 */
    gboolean units;          /* a number may have its unit behind it */
    gboolean bare_exponents; /* "1E3" is 1000, and not a sign of hexadecimal */
} AfeDialect;

typedef enum {
    AFE_CELL_EMPTY,
    AFE_CELL_INTEGER,
    AFE_CELL_FRACTION,
    AFE_CELL_MISSING, /* "NaN" and its kin, or a number too large to be exact */
    AFE_CELL_STAMP,   /* starts with a digit, but is no number: a date or a time */
    AFE_CELL_WORD,
} AfeCellKind;

typedef struct {
    double value;
    AfeCellKind kind;
    char decimal_mark;       /* or 0 */
    guint looks_hex : 1;     /* a stamp or a word of hexadecimal digits */
    guint looks_grouped : 1; /* as "1,023", where the mark may set off thousands */
    guint rounded : 1;       /* as "1.02e3", whose digits stop short of the units */
    guint has_unit : 1;
    guint volts : 1; /* by that unit */
} AfeTextCell;

typedef enum {
    AFE_UNIT_NONE,
    AFE_UNIT_CODES,
    AFE_UNIT_VOLTS,
    AFE_UNIT_OTHER,
} AfeTextUnit;

AfeTextUnit afe_text_span_unit(AfeTextSpan text);

static inline gsize afe_text_span_leading_digits(AfeTextSpan text)
{
    gsize n = 0;
    while (n < text.length && g_ascii_isdigit(text.start[n]))
        n++;
    return n;
}

/* Takes the next cell off `rest`, without quotes, brackets and spaces around it. */
gboolean afe_cells_next(AfeTextSpan *rest, char separator, AfeTextSpan *cell);

guint afe_row_count_cells(AfeTextSpan row, char separator);

AfeTextCell afe_cell_parse(AfeTextSpan text, const AfeDialect *dialect);

static inline gboolean afe_cell_is_number(const AfeTextCell *cell)
{
    return cell->kind == AFE_CELL_INTEGER || cell->kind == AFE_CELL_FRACTION;
}

/* The text behind the mark of a comment line. Its `start` is NULL for any other line. */
AfeTextSpan afe_row_comment(AfeTextSpan row, gboolean semicolon_comments);
/* The row without a comment at its end. */
AfeTextSpan afe_row_strip_comment(AfeTextSpan row);
/* Such as "-----" under a header. */
gboolean afe_row_is_rule(AfeTextSpan row);
/* Whether there are only spaces, separators, quotes and brackets, or a ruled line. */
gboolean afe_row_is_blank(AfeTextSpan row);

gboolean afe_text_span_equal(AfeTextSpan span, const char *text);
