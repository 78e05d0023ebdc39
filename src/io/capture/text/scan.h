/* The fast path for one column of a table: plain rows, straight from the buffer. It stops at any
 * row that needs a closer look, and so decides nothing that the general path would not. */
#pragma once

#include "io/capture/text/table.h"

typedef struct {
    guint8 stops[256]; /* the bytes that end a cell, or may start a comment or a quotation */
    guint8 marks[256]; /* the decimal marks */
    guint8 separator;
    guint n_columns;
    guint wanted;
    gboolean starts_with_text;
} AfeTextScan;

void afe_text_scan_init(AfeTextScan *scan, const AfeTextTable *table, guint column);

/* Adds rows to the chunk, and returns how many. */
gsize afe_text_scan_rows(const AfeTextScan *scan, AfeTextLines *lines, AfeChunk *chunk);

/* For a single cell: whether it is a few decimal digits and nothing else. */
static inline gboolean afe_text_scan_digits(AfeTextSpan cell, gint64 *value)
{
    if (cell.length == 0 || cell.length > AFE_TEXT_CODE_DIGITS)
        return FALSE;
    gint64 code = 0;
    for (gsize i = 0; i < cell.length; i++) {
        guint digit = (guint8)cell.start[i] - (guint)'0';
        if (digit > 9)
            return FALSE;
        code = 10 * code + digit;
    }
    *value = code;
    return TRUE;
}
