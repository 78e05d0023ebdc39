/* The transition levels that a histogram gives. Codes here have any swapped bits put back. */
#pragma once

#include "analysis/linearity/density.h"

typedef struct {
    AfeDensityShape shape;
    guint low; /* the codes that the rails give */
    guint high;
    double *share; /* by code, low + 1 … high: of the samples, below the code */
    double *level; /* likewise: where the code starts, in LSB above level[low + 1] */
    double samples;
    double swing_lsb;        /* the stimulus, peak to peak */
    double overdrive_lsb[2]; /* beyond the first and the last transition */
} AfeTransferCurve;

/* NULL when no sample lies between the rails. */
AfeTransferCurve *afe_transfer_new(const guint64 *counts, guint low, guint high,
                                   AfeDensityShape shape);
void afe_transfer_free(AfeTransferCurve *transfer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeTransferCurve, afe_transfer_free)

/* The samples that fall in 1 LSB, around a code's start and within a code. */
double afe_transfer_hits_at(const AfeTransferCurve *transfer, guint code);
double afe_transfer_hits_in(const AfeTransferCurve *transfer, guint code);
/* The fewest that fall in 1 LSB anywhere. */
double afe_transfer_fewest_hits(const AfeTransferCurve *transfer);

/* Subtracts the line from values[low + 1 … high]. */
void afe_transfer_remove_line(const AfeTransferCurve *transfer, AfeInlLine line, double *values);

/* The shape of the best-fit INL, in LSB. */
typedef struct {
    double rms;
    double bow; /* the ends of the best parabola, against the line */
    double bow_rms;
    double peak_without_bow;
} AfeCurvature;

AfeCurvature afe_transfer_curvature(const AfeTransferCurve *transfer);
