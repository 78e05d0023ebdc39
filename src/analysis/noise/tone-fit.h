/* Tones and drift in a few hundred values at any times, by least squares. This reaches what a
 * transform cannot: uneven times, and tones of only a few cycles. */
#pragma once

#include "analysis/noise/welch.h"

#define AFE_TONE_FIT_TONES 6

typedef struct {
    const double *times; /* ascending */
    const double *values;
    gsize count;
    double highest;      /* frequency, in cycles per unit of time */
    gboolean in_seconds; /* so of aliases that fit alike, the mains frequency is taken */
} AfeToneFitInput;

typedef struct {
    AfeFoundTone tones[AFE_TONE_FIT_TONES];
    guint n_tones;
    double
        sampled_power;  /* the tones' variance at these times, which chance sets off their power */
    double drift_power; /* of a parabola through the rest; 0 unless it stands out */
    /* The spectrum of the rest with each tone at its power, `step` apart from 0. May be empty. */
    double *power;
    gsize bins;
    double step;
} AfeToneFit;

AfeToneFit afe_tone_fit(const AfeToneFitInput *input);
void afe_tone_fit_clear(AfeToneFit *fit);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeToneFit, afe_tone_fit_clear)
