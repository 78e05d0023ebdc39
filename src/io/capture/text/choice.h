/* Which of a table's cells are the samples, and in what order. */
#pragma once

#include "io/capture/text/table.h"

typedef enum {
    AFE_TEXT_COLUMN,  /* one column is the record */
    AFE_TEXT_COLUMNS, /* the used columns: each a record, or each row a line */
    AFE_TEXT_STREAM,  /* every cell from `first` on, row after row */
} AfeTextMode;

typedef struct {
    AfeTextMode mode;
    guint first; /* the first used column */
    guint n_used;
    gboolean one_row; /* a second row would make the layout ambiguous */
    gboolean may_be_histogram;
    gboolean may_start_with_count;
} AfeTextLayout;
