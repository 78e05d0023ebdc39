/* Rows that belong to different channels or settings, and the option --rows that picks some. */
#pragma once

#include "io/capture/text/layout.h"

typedef struct {
    guint64 first, last; /* among the rows of data, from 1; `last` is 0 for all */
    guint64 seen;
    int column; /* whose cell must be `value`, or -1 */
    char *value;
    gboolean watches; /* nobody chose `value`: another one is a second channel, and is refused */
} AfeRowFilter;

/* Follows --rows. Without it, refuses a table whose rows a column tells apart. */
gboolean afe_row_filter_init(AfeRowFilter *filter, AfeTextTable *table, const AfeTextLayout *layout,
                             GError **error);

static inline gboolean afe_row_filter_drops_rows(const AfeRowFilter *filter)
{
    return filter->last > 0 || (filter->column >= 0 && !filter->watches);
}

/* For each row of data in turn. */
gboolean afe_row_filter_takes(AfeRowFilter *filter, const AfeTextTable *table, AfeTextSpan row);
/* Refuses a row of another channel than the first rows had. */
gboolean afe_row_filter_watch(const AfeRowFilter *filter, const AfeTextTable *table,
                              AfeTextSpan row, GError **error);
