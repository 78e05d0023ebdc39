/* A periodic stimulus with its harmonics, and its fit to samples. Private to this folder. */
#pragma once

#include "analysis/order/span.h"

typedef struct {
    double frequency; /* cycles a sample */
    double phase;     /* in cycles, at the first sample; 0 is the rising zero crossing */
    double amplitude; /* LSB */
    double centre;
    double noise_lsb; /* the rms that the fit leaves, without outliers */
} AfeWave;

/* One cycle of a sine or a triangle of amplitude 1, with the harmonics that have been learnt. */
typedef struct AfeWaveShape AfeWaveShape;

AfeWaveShape *afe_wave_shape_new(gboolean triangle);
void afe_wave_shape_free(AfeWaveShape *shape);
/* What the harmonics add at the middle of each of `bins` equal parts of a cycle. */
void afe_wave_shape_harmonics(const AfeWaveShape *shape, float *values, gsize bins);

/* These three work on `count` samples of the span from `start` on. */

/* Finds the rest of `wave` roughly, from its frequency. */
gboolean afe_wave_locate(AfeWaveShape *shape, const AfeSampleSpan *span, gsize start, gsize count,
                         AfeWave *wave);
/* Improves a close `wave`. FALSE if it does not settle, or misses either end of the samples. */
gboolean afe_wave_refine(AfeWaveShape *shape, const AfeSampleSpan *span, gsize start, gsize count,
                         AfeWave *wave);
/* Fits the shape's second to fifth harmonics as well. */
void afe_wave_learn(AfeWaveShape *shape, const AfeSampleSpan *span, gsize start, gsize count,
                    AfeWave *wave);

/* A phase in cycles, as a fraction of 2^64. */
guint64 afe_wave_turns(double phase);
/* The levels of `count` samples, from sample number `first` on. */
void afe_wave_predict(const AfeWaveShape *shape, const AfeWave *wave, gsize first, gsize count,
                      float *levels);
