/* Noise results as a run's measurements and curves. */
#pragma once

#include "analysis/noise/noise.h"
#include "analysis/noise/subcode.h"
#include "result/run.h"

/* What is known of a channel's noise. */
typedef struct {
    const AfeNoiseResult *level; /* at one level */
    /* From many levels, or NULL. It then gives the pixels' noise, and `level` only what they share.
     */
    const AfeSubcodeResult *stepped;
} AfeNoiseReadings;

typedef enum {
    AFE_NOISE_IN_CODES,
    AFE_NOISE_AS_FLOOR,
    AFE_NOISE_ANALOG,
} AfeNoiseForm;

/* All of the temporal noise. */
AfeEstimate afe_noise_total(AfeNoiseReadings readings, AfeNoiseForm form);

/* A sentence on its tones, drift and banding; NULL when there are none. */
char *afe_noise_note_sources(AfeNoiseReadings readings);

/* Adds the total as a measurement, times `scale`, with what it would be without tones, drift and
 * banding. */
AfeMeasurement *afe_run_add_noise_total(AfeRun *run, const char *name, const char *channel,
                                        AfeNoiseReadings readings, AfeNoiseForm form,
                                        AfeEstimate scale);

/* samples, mean, min, max, min_position, max_position, noise_rms and noise_floor; with lines,
 * row_noise_rms, pixel_noise_rms and fixed_pattern_rms; with a tone, spur_rms and spur_frequency;
 * from many levels, noise_analog. The curves "noise_histogram", "fixed_pattern", "dark_spectrum"
 * and "slow_spectrum", as far as the data gives them. */
void afe_run_add_noise(AfeRun *run, const char *channel, AfeNoiseReadings readings);

/* Only the curves "dark_spectrum" and "slow_spectrum". The strongest tone has a mark. */
void afe_run_add_dark_spectra(AfeRun *run, const char *channel, const AfeNoiseResult *noise);
