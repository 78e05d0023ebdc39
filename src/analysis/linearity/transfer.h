/* The transition levels that a histogram gives. Codes here have any swapped bits put back. */
#pragma once

#include "analysis/linearity/linearity.h"

typedef struct {
    AfeDensityShape shape;
    guint low; /* the codes that the rails give */
    guint high;
    double *share; /* by code, low + 1 … high: of the samples, below the code */
    double *level; /* likewise: where the code starts, in LSB above level[low + 1] */
    double samples;
    double swing_lsb;        /* the stimulus, peak to peak */
    double overdrive_lsb[2]; /* beyond the first and the last transition */
} AfeTransitions;

/* Where the level with `share` of the samples below it lies in the stimulus's swing, from 0 to 1,
 * and how fast that grows with the share. */
double afe_shape_position(AfeDensityShape shape, double share);
double afe_shape_slope(AfeDensityShape shape, double share);

/* NULL when no sample lies between the rails. */
AfeTransitions *afe_transfer_new(const guint64 *counts, guint low, guint high,
                                 AfeDensityShape shape);
void afe_transfer_free(AfeTransitions *transfer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeTransitions, afe_transfer_free)

/* The samples that fall in 1 LSB, around a code's start and within a code. */
double afe_transfer_hits_at(const AfeTransitions *transfer, guint code);
double afe_transfer_hits_in(const AfeTransitions *transfer, guint code);
/* The fewest that fall in 1 LSB anywhere. */
double afe_transfer_fewest_hits(const AfeTransitions *transfer);

/* Subtracts the line from `count` evenly spaced values. */
void afe_line_remove(AfeInlLine line, double *values, gsize count);

/* The shape of a best-fit INL, in LSB. */
typedef struct {
    double rms;
    double peak;
    double bow; /* the ends of the best parabola, against the line */
    double bow_rms;
    double peak_without_bow;
} AfeCurvature;

/* Of `count` evenly spaced values, or of a thousand of them if they are more. */
AfeCurvature afe_curvature_find(const double *values, gsize count);
/* Of the transition levels that the histogram would give under a stimulus of `shape`. */
AfeCurvature afe_transfer_curvature(const AfeTransitions *transfer, AfeDensityShape shape);
