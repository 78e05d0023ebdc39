/* Where a dark record's noise comes from. All levels are in LSB rms. */
#pragma once

#include "analysis/core/estimate.h"

typedef enum {
    AFE_CYCLES_PER_SAMPLE,
    AFE_CYCLES_PER_LINE, /* the time between lines is unknown */
    AFE_CYCLES_PER_SECOND,
} AfeCyclesPer;

typedef struct {
    AfeEstimate rms; /* NAN when there is no tone */
    AfeEstimate frequency;
    AfeCyclesPer unit;
    gboolean spans_lines; /* the frequency holds only if the lines follow without a gap */
} AfeSpur;

/* A tone reads its own power, in LSB². Where points are merged, the highest stays. */
typedef struct {
    gsize points; /* 0: the record gives none */
    double *frequency;
    double *power;
    AfeCyclesPer unit;
} AfeDarkSpectrum;

typedef struct {
    AfeSpur spur; /* the strongest tone */
    double other_tones;
    double drift;
    double banding;
    double rest;                   /* the noise without all of those */
    double within_lines;           /* how much of them lies in the pixel noise */
    AfeDarkSpectrum spectrum;      /* of the record, or within its lines */
    AfeDarkSpectrum slow_spectrum; /* from line to line, or of a long record's block means */
} AfeNoiseSources;

/* "a 50 Hz tone of 1.2 LSB rms; without it the floor is −69 dB", for noise of `rest_lsb` without
 * them. NULL when there is no tone, drift or banding. */
char *afe_noise_sources_describe(const AfeNoiseSources *sources, double rest_lsb, guint bits);

/* "50 Hz", "1.25 MHz" or "0.125 fs". */
char *afe_spur_format_frequency(const AfeSpur *spur);
