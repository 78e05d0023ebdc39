/* The mean periodogram of segments under a Hann window (Welch), and the tones in it. */
#pragma once

#include "analysis/core/estimate.h"
#include "analysis/spectrum/fft.h"

/* Nearer to DC, a tone has no floor on its lower side to stand out of. */
#define AFE_WELCH_FIRST_BIN 6
/* A tone's power over that of its highest bin. */
#define AFE_WELCH_BANDWIDTH 1.5
/* How often one search may take noise for a tone. */
#define AFE_FALSE_TONE_RATE 1e-4

/* A tone as a search finds it. The frequency is in cycles per unit of the search's axis. */
typedef struct {
    AfeEstimate frequency;
    AfeEstimate power;
} AfeFoundTone;

typedef struct {
    gsize length; /* of a segment */
    gsize bins;
    double *power; /* each bin's share of the variance, summed over the segments */
    guint segments;
    AfeFft *fft;
} AfeWelch;

/* For segments of up to `length` values: it takes the longest that is quick to transform. */
void afe_welch_init(AfeWelch *periodogram, gsize length);
void afe_welch_clear(AfeWelch *periodogram);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeWelch, afe_welch_clear)

/* The values should lie about zero. */
void afe_welch_add(AfeWelch *periodogram, const float *values);

typedef struct {
    double highest;     /* frequency, in cycles per value */
    gsize reach;        /* the floor is smooth over this many bins; 0 for the usual */
    double independent; /* how many of the segments are */
} AfeToneSearch;

/* Appends AfeFoundTone, the strongest first. Returns the variance of the floor alone, taken as flat
 * under the tones and below the first bin. */
double afe_welch_find_tones(const AfeWelch *periodogram, AfeToneSearch search, GArray *tones);
