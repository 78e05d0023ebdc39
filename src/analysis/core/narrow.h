/* Quiet noise covers so few codes that its sums follow from its counts, without a second pass. */
#pragma once

#include "analysis/core/histogram.h"
#include "analysis/core/kernels.h"
#include "analysis/core/stats.h"

/* Whether the samples start so quietly that the next function pays. */
gboolean afe_starts_narrow(const guint16 *samples, gsize count);

/* Gives what afe_histogram_add() and afe_stats_add() do, for any samples. */
void afe_histogram_add_with_stats(AfeHistogram *histogram, AfeStats *stats, const guint16 *samples,
                                  gsize count);

/* For at most AFE_KERNEL_BLOCK samples whose sums are known. */
void afe_stats_add_sums(AfeStats *stats, const guint16 *samples, gsize count, AfeSums sums);
