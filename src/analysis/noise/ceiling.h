/* A floor or ceiling short of the rail, which cuts the noise off as a rail would. */
#pragma once

#include "analysis/core/histogram.h"

/* The lowest or highest code, if the histogram ends there more sharply than noise can; else −1.
 * `random_lsb` is the noise without tones, drift and fixed pattern, or NAN if that is unknown. */
int afe_find_ceiling(const guint64 *counts, const AfeHistogramSummary *summary, double random_lsb);

char *afe_describe_ceiling(guint code, gboolean upper);
