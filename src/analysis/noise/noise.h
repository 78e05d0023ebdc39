/* Noise at a steady level: of one record, or temporal against fixed pattern over lines. */
#pragma once

#include "analysis/core/histogram.h"
#include "analysis/core/stats.h"
#include "analysis/noise/sources.h"

typedef struct AfeNoise AfeNoise;

/* `pixels` is how many of this channel's samples make a line, or 0 for one record. Memory is
 * bounded but for `pixels`. */
AfeNoise *afe_noise_new(guint bits, gsize pixels);
void afe_noise_free(AfeNoise *noise);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeNoise, afe_noise_free)

/* Chunks need not end where lines do. */
void afe_noise_add(AfeNoise *noise, const guint16 *samples, gsize count);
/* Adds a ready-made histogram of 2^bits counts. Only for one record. */
void afe_noise_add_counts(AfeNoise *noise, const guint64 *counts);
/* The next line starts a burst, at this time. Slow tones are then fitted to the bursts. */
void afe_noise_start_burst(AfeNoise *noise, double time_s);

/* The channel's samples a second or NAN, and whether time is known to pass between lines. */
void afe_noise_set_timing(AfeNoise *noise, double rate_hz, gboolean lines_apart);
/* Under half a code of noise, the mean code follows the level in steps. Given the noise before
 * quantisation, the row noise and the tones of bursts are those of the level, not of its codes.
 * `centres`, each code's level, is borrowed and may be NULL. */
void afe_noise_set_converter(AfeNoise *noise, double analog_lsb, const double *centres);

typedef struct {
    AfeProblem problem; /* TOO_FEW, DEAD, CLIPPED, or UNSTEADY for lost and repeated samples */
    char *note;
    guint bits;
    AfeStats stats;     /* of every sample */
    guint64 skipped;    /* wild samples at the start, or their lines, that no noise figure has */
    gboolean unordered; /* afe_noise_add_counts() was used, so `stats` has no positions */
    guint64 lines;      /* whole lines; under two, the samples count as one record */
    gsize pixels;
    AfeEstimate mean;
    AfeEstimate rms;           /* LSB */
    AfeEstimate floor_db;      /* 20·log10(rms / 2^bits) */
    AfeEstimate fixed_pattern; /* LSB rms; this and the next two are NAN for one record */
    AfeEstimate row;           /* the part of `rms` that a line's pixels share */
    AfeEstimate pixel;         /* and the part that they do not */
    AfeNoiseSources sources;
    guint64 *counts;     /* the histogram: 2^bits */
    double *pixel_means; /* `pixels` of them; NULL for one record */
} AfeNoiseResult;

/* More samples may be added afterwards. */
AfeNoiseResult *afe_noise_analyse(AfeNoise *noise);
void afe_noise_result_free(AfeNoiseResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeNoiseResult, afe_noise_result_free)

/* Of channels that took turns in one stream: a lost sample makes them change places. Gives all the
 * results that problem if so. */
void afe_noise_check_channels(AfeNoise *const *channels, AfeNoiseResult *const *results,
                              guint count);

/* For a record whose input nobody controlled: gives the result a problem if it is plainly a signal,
 * several levels, or misread. */
void afe_noise_check_steady(const AfeNoise *noise, AfeNoiseResult *result);

AfeEstimate afe_noise_floor_db(AfeEstimate rms, guint bits);
