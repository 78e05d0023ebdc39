/* Mean, deviation and extremes of a stream, or of a span of a line. */
#pragma once

#include "analysis/core/estimate.h"

/* Start from {0}. */
typedef struct {
    guint64 samples;
    guint min;
    guint max;
    guint64 min_at; /* the first sample with that value, counted from 0 */
    guint64 max_at;
    double mean;
    double squares; /* the sum of squared differences from the mean */
} AfeStats;

void afe_stats_add(AfeStats *stats, const guint16 *samples, gsize count);
/* As if the samples of `later` were added. */
void afe_stats_merge(AfeStats *stats, const AfeStats *later);

/* The standard deviation with n − 1: the rms about the mean. NAN under two samples. */
double afe_stats_deviation(const AfeStats *stats);
/* The mean, with the uncertainty that independent samples give it. */
AfeEstimate afe_stats_mean(const AfeStats *stats);

/* The same for values that are not codes. Start from {0}. */
typedef struct {
    double count;
    double mean;
    double squares;
} AfeSpread;

void afe_spread_add(AfeSpread *spread, double value);
/* With n − 1; 0 under two values. */
double afe_spread_variance(const AfeSpread *spread);
/* The 95 % uncertainty of the mean, by Student's t; 0 under two values. */
double afe_spread_uncertainty(const AfeSpread *spread);

/* The value that has `share` of the others below it, for 0 ≤ `share` < 1. Reorders `values`. */
double afe_quantile(double *values, gsize count, double share);
