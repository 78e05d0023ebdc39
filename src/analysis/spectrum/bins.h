/* Shares a power spectrum out among lines and noise. Private to the analysis layer. */
#pragma once

#include "analysis/spectrum/periodogram.h"

/* Powers are in LSB². */
typedef struct {
    double centre; /* in bins */
    double power;
    double bins;
} AfeLobe;

typedef struct {
    double power;
    double variance;
    double density; /* power a bin */
} AfeNoiseFloor;

typedef struct {
    double *power; /* the periodogram's, with the bins that are taken set to 0 */
    gsize count;
    double scale;
    double correlation; /* the window's, over the number of blocks */
    GArray *taken;
} AfeBins;

void afe_bins_init(AfeBins *bins, AfePeriodogram *periodogram);
/* Gives back all that was taken. */
void afe_bins_clear(AfeBins *bins);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeBins, afe_bins_clear)

/* The strongest of `count` bins. */
gsize afe_bins_peak(const double *power, gsize count);
/* Takes what is left within `reach` bins of `centre`. */
AfeLobe afe_bins_take(AfeBins *bins, double centre, gsize reach);
/* What is left, made up for the bins that are taken. */
AfeNoiseFloor afe_bins_noise(const AfeBins *bins);
/* A lobe less the noise in its bins, with the 95 % uncertainty that this noise gives it. */
AfeEstimate afe_bins_line(const AfeBins *bins, AfeLobe lobe, double density);
