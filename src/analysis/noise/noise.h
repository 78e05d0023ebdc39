/* Noise at a steady level: of one record, or temporal against fixed pattern over lines. */
#pragma once

#include "analysis/core/histogram.h"
#include "analysis/core/stats.h"

typedef struct AfeNoise AfeNoise;

/* `pixels` is how many of this channel's samples make a line, or 0 for one record. Memory grows
 * with `pixels` alone. */
AfeNoise *afe_noise_new(guint bits, gsize pixels);
void afe_noise_free(AfeNoise *noise);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeNoise, afe_noise_free)

/* Chunks need not end where lines do. */
void afe_noise_add(AfeNoise *noise, const guint16 *samples, gsize count);
/* Adds a ready-made histogram of 2^bits counts. Only for one record. */
void afe_noise_add_counts(AfeNoise *noise, const guint64 *counts);

typedef struct {
    AfeProblem problem; /* TOO_FEW, DEAD or CLIPPED */
    char *note;
    guint bits;
    AfeStats stats;
    gboolean unordered; /* afe_noise_add_counts() was used, so `stats` has no positions */
    guint64 lines;      /* whole lines; under two, the samples count as one record */
    gsize pixels;
    AfeEstimate mean;
    AfeEstimate rms;           /* LSB */
    AfeEstimate floor_db;      /* 20·log10(rms / 2^bits) */
    gboolean unsteady;         /* stretches of one record differ far more than its noise explains */
    AfeEstimate fixed_pattern; /* LSB rms; NAN for one record */
    guint64 *counts;           /* the histogram: 2^bits */
    double *pixel_means;       /* `pixels` of them; NULL for one record */
} AfeNoiseResult;

/* More samples may be added afterwards. */
AfeNoiseResult *afe_noise_analyse(AfeNoise *noise);
void afe_noise_result_free(AfeNoiseResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeNoiseResult, afe_noise_result_free)

AfeEstimate afe_noise_floor_db(AfeEstimate rms, guint bits);
