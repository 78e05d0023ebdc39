/* EMVA 1288's high-pass filter, which takes the lamp's and the lens's shading out of an image. */
#pragma once

#include "analysis/core/estimate.h"

typedef void (*AfeImageRowFunc)(gsize row, double *values, gconstpointer data);

/* The variance of the image less a smoothed copy (box 7, box 11, binomial 3), corrected for what
 * the filter takes of a white pattern. A side that is too short for the filter is not smoothed.
 * The uncertainty is that of a sample of so many pixels. */
AfeEstimate afe_high_pass_variance(gsize width, gsize height, AfeImageRowFunc fill_row,
                                   gconstpointer data);
