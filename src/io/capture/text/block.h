/* The used cells of a table's first rows as numbers, and what shows that they are not all samples
 * of one input: settings at the ends of the rows, or a level of its own in each row or column. */
#pragma once

#include "io/capture/text/table.h"

/* So many columns are taken as pixels without asking. */
#define AFE_TEXT_MIN_PIXELS 64

/* Row after row. A row is left out if any of its used cells is no number. */
GArray *afe_text_block_read(const AfeTextTable *table);

/* Both are for the `width` used columns from `first` on. */
gboolean afe_text_block_check_ends(const AfeTextTable *table, guint first, guint width,
                                   GError **error);
gboolean afe_text_block_check_levels(const AfeTextTable *table, guint first, guint width,
                                     GError **error);
/* The ends of a table that is one long line. */
gboolean afe_text_block_check_line(const AfeTextTable *table, GError **error);
