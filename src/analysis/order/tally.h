/* Sorts what a fit leaves by input level, by code and by phase. Private to this folder. */
#pragma once

#include "analysis/order/tally-data.h"

AfeTally *afe_tally_new(guint bits);
void afe_tally_free(AfeTally *tally);

void afe_tally_add(AfeTally *tally, const AfeFitted *fitted);
/* For samples with no fit: checks those whose neighbours rest at the floor or the ceiling. */
void afe_tally_add_rest(AfeTally *tally, const AfeSampleSpan *span, gsize start, gsize end,
                        double noise_lsb);

/* Cells `first` to `first` + `width` − 1 as one, counted from `first`. Outliers are included where
 * they are most of the samples, and at least `least_far`; or lie within `close_lsb` of the rest. */
AfeCell afe_cell_table_get(const AfeCellTable *table, guint first, guint width, float least_far,
                           float close_lsb);
