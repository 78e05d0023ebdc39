#include "io/capture/text/scan.h"

#define MAX_DECIMALS 30

void afe_text_scan_init(AfeTextScan *scan, const AfeTextTable *table, guint column)
{
    const AfeDialect *dialect = &table->dialect;
    *scan = (AfeTextScan){
        .separator = dialect->separator,
        .n_columns = table->n_columns,
        .wanted = column,
        .starts_with_text = afe_file_info_column(table->source->info, 0)->kind == AFE_COLUMN_TEXT,
    };
    for (const char *stop = "\n\r\t\"#%/;"; *stop; stop++)
        scan->stops[(guint8)*stop] = TRUE;
    scan->stops[scan->separator] = TRUE;
    /* Beside "999", the mark in "1.000" may set off thousands. */
    if (table->stats[column].bare_hundreds > 0)
        return;
    scan->marks['.'] = dialect->decimal != AFE_DECIMAL_COMMA;
    scan->marks[','] = dialect->decimal != AFE_DECIMAL_POINT && scan->separator != ',';
}

static inline gboolean is_digit(guint8 c)
{
    return c - (guint)'0' < 10;
}

/* What follows the mark in "512.000", or in "5.120000e+02" as numpy.savetxt() writes it. */
static inline const guint8 *scan_decimals(const guint8 *start, guint *code)
{
    const guint8 *end = start, *last_digit = start;
    for (; is_digit(*end); end++)
        last_digit = *end != '0' ? end + 1 : last_digit;
    gsize decimals = end - start, exponent = 0;
    if ((*end | 0x20) == 'e' && end[1] == '+' && end[2] == '0' && is_digit(end[3])) {
        exponent = end[3] - '0';
        end += 4;
    }
    if (decimals == 0 || decimals > MAX_DECIMALS || exponent >= AFE_TEXT_CODE_DIGITS ||
        exponent > decimals || last_digit > start + exponent)
        return NULL;
    for (gsize i = 0; i < exponent; i++)
        *code = 10 * *code + (start[i] - '0');
    return end;
}

static inline const guint8 *scan_code(const AfeTextScan *scan, const guint8 *at, gint64 *value)
{
    while (*at == ' ')
        at++;
    const guint8 *start = at;
    guint code = 0;
    for (; is_digit(*at); at++)
        code = 10 * code + (*at - '0');
    if (at == start || at - start > AFE_TEXT_CODE_DIGITS)
        return NULL;
    if (scan->marks[*at])
        at = scan_decimals(at + 1, &code);
    *value = code;
    return at;
}

/* Returns the start of the next row, or NULL if this one is anything but plain. */
static inline const guint8 *scan_row(const AfeTextScan *scan, const guint8 *at, const guint8 *end,
                                     gint64 *value)
{
    for (guint i = 0;; i++, at++) {
        if (i == scan->wanted) {
            at = scan_code(scan, at, value);
            if (!at)
                return NULL;
        } else {
            /* An empty cell may be part of a run of spaces. */
            if (scan->stops[*at])
                return NULL;
            while (!scan->stops[*at])
                at++;
        }
        if (i + 1 == scan->n_columns)
            break;
        if (*at != scan->separator)
            return NULL;
    }
    if (*at == '\n')
        return at + 1;
    return *at == '\r' && at + 1 < end && at[1] == '\n' ? at + 2 : NULL;
}

gsize afe_text_scan_rows(const AfeTextScan *scan, AfeTextLines *lines, AfeChunk *chunk)
{
    const guint8 *at = (const guint8 *)lines->at, *end = (const guint8 *)lines->end;
    gint64 *values = chunk->values;
    guint64 *rows = chunk->rows, number = lines->number;
    gsize first = chunk->count, count = first;
    while (at < end && count < AFE_CHUNK_SIZE &&
           (is_digit(*at) || scan->starts_with_text || (*at == '-' && is_digit(at[1])))) {
        const guint8 *next = scan_row(scan, at, end, &values[count]);
        if (!next)
            break;
        rows[count++] = ++number;
        at = next;
    }
    chunk->count = count;
    lines->number = number;
    lines->at = (const char *)at;
    return count - first;
}
