/* What a stream looked like in time, in memory that does not grow with it. A histogram alone
 * cannot tell a bad stimulus from a bad part. */
#pragma once

#include "analysis/core/estimate.h"

/* Every `stride`-th sample, from the first. */
typedef struct {
    guint16 *samples;
    gsize count;
    gsize capacity;
    guint64 stride;
} AfeThinnedSamples;

typedef struct {
    guint bits;
    guint64 samples;
    guint last;
    AfeThinnedSamples head;     /* the first samples */
    AfeThinnedSamples overview; /* the whole stream, thinned */
} AfeWaveform;

void afe_waveform_init(AfeWaveform *waveform, guint bits);
void afe_waveform_clear(AfeWaveform *waveform);
void afe_waveform_restart(AfeWaveform *waveform);
void afe_waveform_add(AfeWaveform *waveform, const guint16 *samples, gsize count);

/* The share of the samples off the rails that differ from the one before; NAN when unknown. */
double afe_waveform_change_share(const AfeWaveform *waveform);
