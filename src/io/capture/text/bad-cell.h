/* A cell that is no code: why it is refused, and what settles that. */
#pragma once

#include "io/capture/text/table.h"

/* TRUE if --skip-invalid may skip it. Some faults are never skipped: they show that the
 * good-looking cells are misread too. `stats` are its column's. */
gboolean afe_text_check_bad_cell(const AfeTextTable *table, const AfeColumnStats *stats,
                                 AfeTextSpan span, const AfeTextCell *cell, GError **error);
