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

/* A new copy with the median of each three samples, so that a single wild one is no crossing. */
guint16 *afe_thinned_without_spikes(const AfeThinnedSamples *view);

#define AFE_WAVEFORM_STAGES 8

typedef struct {
    guint bits;
    guint low; /* the codes at which the wave clips */
    guint high;
    guint64 samples;
    guint last;
    AfeThinnedSamples head;     /* the first samples */
    AfeThinnedSamples overview; /* the whole stream, thinned */
    /* The overview as it last stood at strides of 3, 9, 27, …: ever longer starts of the stream. */
    AfeThinnedSamples stages[AFE_WAVEFORM_STAGES];
    guint n_stages;
} AfeWaveform;

void afe_waveform_init(AfeWaveform *waveform, guint bits);
void afe_waveform_clear(AfeWaveform *waveform);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeWaveform, afe_waveform_clear)
void afe_waveform_restart(AfeWaveform *waveform);
/* Replaces the head and the overview with those of `from`, which has as many bits. */
void afe_waveform_copy(AfeWaveform *waveform, const AfeWaveform *from);
void afe_waveform_add(AfeWaveform *waveform, const guint16 *samples, gsize count);

/* A copy that clips at `low` and `high`, and one in which those become the two rails. */
AfeWaveform afe_waveform_clip(const AfeWaveform *waveform, guint low, guint high);
AfeWaveform afe_waveform_stretch(const AfeWaveform *waveform, guint low, guint high);

/* The share of the samples off the rails that differ from the one before; NAN when unknown. */
double afe_waveform_change_share(const AfeWaveform *waveform);
