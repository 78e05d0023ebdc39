/* Finds a table's separator. Each row votes for the one that puts most of its digits into cells
 * that are numbers. */
#include "io/capture/text/head.h"

#include <string.h>

#define VOTING_ROWS 256
#define VOTING_SIZE 4096

/* Of two as good, the earlier wins: "0,5;512" and "0,5 512" have decimal commas. */
static const char separators[] = "\t; ,";
#define N_SEPARATORS 4
#define SPACE 2

static guint count_digits(AfeTextSpan span)
{
    guint digits = 0;
    for (gsize i = 0; i < span.length; i++)
        digits += g_ascii_isxdigit(span.start[i]);
    return digits;
}

typedef struct {
    guint cells;
    guint others;  /* cells that are no number */
    guint unsplit; /* those of them that hold another separator */
    guint digits;
} Score;

static Score score_row(AfeTextSpan row, AfeDialect dialect, char separator)
{
    Score score = {0};
    AfeTextSpan text;
    dialect.separator = separator;
    while (afe_cells_next(&row, separator, &text)) {
        AfeTextCell cell = afe_cell_parse(text, &dialect);
        score.cells++;
        if (afe_cell_is_number(&cell) || (cell.looks_hex && cell.kind == AFE_CELL_STAMP)) {
            score.digits += count_digits(text);
            continue;
        }
        score.others++;
        score.unsplit +=
            memchr(text.start, ',', text.length) || memchr(text.start, ';', text.length);
    }
    return score;
}

/* A number by itself has no vote. */
static void vote(AfeTextSpan row, AfeDialect dialect, guint64 *votes)
{
    guint best = SPACE, best_digits = 0;
    if (row.length > VOTING_SIZE) {
        for (row.length = VOTING_SIZE;
             row.length > 1 && !strchr(separators, row.start[row.length]);)
            row.length--;
    }
    Score spaced = score_row(row, dialect, ' ');
    for (guint i = 0; i < N_SEPARATORS; i++) {
        Score score = i == SPACE ? spaced : score_row(row, dialect, separators[i]);
        /* Dates and titles hold spaces too, and "1,512" is likelier two numbers than one. */
        gboolean counts = score.cells > 1 && (i != SPACE || score.others == 0 ||
                                              (score.unsplit == 0 && best_digits == 0));
        if (counts && score.digits > best_digits) {
            best = i;
            best_digits = score.digits;
        }
    }
    votes[best] += best_digits > 0 || spaced.cells == 1 ? best_digits : spaced.digits;
}

static gboolean has_exponent(AfeTextSpan text)
{
    return memchr(text.start, 'e', text.length) || memchr(text.start, 'E', text.length);
}

/* Whether rows such as "512,0" are one column with a decimal comma. They are if the user says so,
 * or if what follows the comma is always zeros, always has an exponent, or under a header of one
 * name has leading zeros, or with --lsb if the whole parts repeat. But "0,0", "1,0" and so on are
 * an index and a dead channel. */
static gboolean is_one_decimal_column(const AfeTextHead *head, AfeDialect dialect, gboolean scaled)
{
    guint pairs = 0, zeros = 0, padded = 0, exponents = 0, names = 0, counting = 0, stills = 0;
    double last = NAN;
    for (guint i = 0; i < head->rows->len; i++) {
        AfeTextSpan row = afe_text_head_cells(head, i), text;
        Score split = score_row(row, dialect, ','), joined = score_row(row, dialect, ' ');
        if (split.digits == 0) {
            names = pairs == 0 ? split.cells : names;
            continue;
        }
        if (joined.cells != 1 || joined.others > 0)
            return FALSE;
        AfeTextSpan first;
        if (!afe_cells_next(&row, ',', &first) || !afe_cells_next(&row, ',', &text))
            continue;
        double ahead = afe_cell_parse(first, &dialect).value - pairs;
        stills += ahead + pairs == last;
        last = ahead + pairs;
        counting += text.length == 1 && (ahead == 0 || ahead == 1);
        AfeTextCell second = afe_cell_parse(text, &dialect);
        pairs++;
        zeros += second.kind == AFE_CELL_INTEGER && second.value == 0;
        padded += text.length > 1 && *text.start == '0';
        exponents += has_exponent(text);
    }
    return dialect.decimal == AFE_DECIMAL_COMMA ||
           (pairs > 0 && names <= 1 &&
            ((zeros == pairs && (counting < pairs || names == 1)) || exponents == pairs ||
             (names == 1 && padded > 0) || (scaled && 4 * stills > pairs)));
}

static gboolean has_scientific_numbers(const AfeTextHead *head, const AfeDialect *dialect)
{
    for (guint i = 0; i < head->rows->len; i++) {
        AfeTextSpan row = afe_text_head_cells(head, i), text;
        while (afe_cells_next(&row, dialect->separator, &text)) {
            AfeTextCell cell = afe_cell_parse(text, dialect);
            if (cell.decimal_mark && has_exponent(text))
                return TRUE;
        }
    }
    return FALSE;
}

/* Only if most rows have them: "1V,2V" may be a header. */
static gboolean has_units(const AfeTextHead *head, AfeDialect dialect)
{
    guint rows = MIN(head->rows->len, VOTING_ROWS), found = 0;
    dialect.units = !dialect.hex;
    for (guint i = head->rows->len - rows; i < head->rows->len; i++) {
        gboolean any = FALSE;
        for (const char *separator = separators; *separator && !any; separator++) {
            AfeTextSpan row = afe_text_head_cells(head, i), text;
            for (guint n = 0; n < 8 && !any && afe_cells_next(&row, *separator, &text); n++) {
                AfeTextCell cell = afe_cell_parse(text, &dialect);
                any = cell.has_unit;
            }
        }
        found += any;
    }
    return found > 2 && 2 * found > rows;
}

AfeDialect afe_text_head_find_dialect(const AfeTextHead *head, const AfeReadOptions *options)
{
    static const char named[] = {[AFE_SEPARATOR_COMMA] = ',',
                                 [AFE_SEPARATOR_SEMICOLON] = ';',
                                 [AFE_SEPARATOR_TAB] = '\t',
                                 [AFE_SEPARATOR_SPACE] = ' '};
    AfeDialect dialect = {
        .separator = named[options->separator],
        .decimal = options->decimal,
        .hex = options->format == AFE_FORMAT_HEX,
    };
    dialect.units = has_units(head, dialect);
    if (options->separator == AFE_SEPARATOR_AUTO) {
        guint64 votes[N_SEPARATORS] = {0};
        /* The last rows of the head are the likeliest to be data. */
        for (guint i = head->rows->len - MIN(head->rows->len, VOTING_ROWS); i < head->rows->len;
             i++)
            vote(afe_text_head_cells(head, i), dialect, votes);
        /* Beside a single column, only the rows with notes have a separator. */
        gboolean undecided = memcmp(votes, (guint64[N_SEPARATORS]){0}, sizeof votes) == 0;
        for (guint i = 0; undecided && i + VOTING_ROWS < head->rows->len; i++) {
            if (g_ascii_isdigit(*afe_text_head_row(head, i)->text->str))
                vote(afe_text_head_cells(head, i), dialect, votes);
        }
        guint best = SPACE;
        for (guint i = 0; i < N_SEPARATORS; i++)
            best = votes[i] > votes[best] ? i : best;
        dialect.separator = separators[best];
    }
    if (options->separator == AFE_SEPARATOR_AUTO && dialect.separator == ',' && !dialect.hex &&
        options->decimal != AFE_DECIMAL_POINT &&
        is_one_decimal_column(head, dialect, options->lsb != NULL))
        dialect.separator = ' ';
    dialect.bare_exponents =
        options->format == AFE_FORMAT_TEXT || has_scientific_numbers(head, &dialect);
    return dialect;
}
