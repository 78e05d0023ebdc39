/* How far samples lie from a smooth sine or ramp. That shows the noise, and swapped bits. */
#pragma once

#include "analysis/linearity/waveform.h"

/* Exchanges the two bits of the mask `pair`, which may be 0. */
static inline guint afe_swap_bits(guint code, guint pair)
{
    guint both = code & pair;
    return code ^ (pair & -(guint)((both != 0) & (both != pair)));
}

typedef struct AfeRoughness AfeRoughness;

/* NULL when the view's samples off the rails show too little of the wave. */
AfeRoughness *afe_roughness_new(const AfeThinnedSamples *view, guint bits);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeRoughness, g_free)

/* The rms distance, with the bits of `swapped` put back, from at most `samples` samples. */
double afe_roughness_lsb(const AfeRoughness *roughness, guint swapped, gsize samples);

/* A waveform's noise, quantisation included, as far as its roughness shows it. */
double afe_roughness_noise_lsb(const AfeWaveform *waveform, guint swapped);
