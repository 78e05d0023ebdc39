/* A floor or ceiling short of the rail, which cuts the noise off as a rail would. */
#pragma once

#include "analysis/core/histogram.h"

/* The lowest or highest code, if the histogram ends there more sharply than noise can; else −1.
 * `random_lsb` is the noise without tones, drift and fixed pattern, or NAN if that is unknown. */
int afe_find_ceiling(const guint64 *counts, const AfeHistogramSummary *summary, double random_lsb);

typedef struct {
    const double *means;
    const double *variances;
    gsize pixels;
    double lines;
    double shared_variance; /* of tones, drift and banding */
} AfePixelLevels;

/* Whether pixels rest on `code`, the lowest or the highest, more steadily than the other pixels'
 * noise allows. A fixed pattern hides that from the histogram. */
gboolean afe_pixels_rest_on(const AfePixelLevels *levels, guint code);

char *afe_describe_ceiling(guint code, gboolean upper);
