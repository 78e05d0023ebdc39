/* Turns results into a run's measurements and curves, alike for live runs and files.
 *
 * Measurements get no limit. Their verdict is none, or inconclusive with the cause in `note`;
 * otherwise `note` holds a diagnosis, if there is one. `channel` may be NULL. */
#pragma once

#include "analysis/linearity/density.h"
#include "analysis/spectrum/spectrum.h"
#include "result/run.h"

/* dnl_min, dnl_max, inl_min, inl_max, missing_codes, narrow_codes, faulty_bits (stuck, bridged or
 * swapped) and hits_per_code; the curves "histogram", "dnl" and "inl". Two shifted records add
 * generator_inl and its curve. A bend that the stated distortion does not explain is INL's
 * `unexplained` error. */
void afe_run_add_linearity(AfeRun *run, const char *channel, const AfeLinearity *linearity);

/* snr, sinad, thd, sfdr, enob; snr_full_scale, sinad_full_scale, sfdr_full_scale and
 * enob_full_scale; tone_level and tone_frequency; the curve "spectrum". Frequencies are in Hz, or
 * in cycles a sample when `sample_rate_hz` is NAN. */
void afe_run_add_dynamics(AfeRun *run, const char *channel, const AfeDynamics *dynamics,
                          double sample_rate_hz);

/* samples, mean, min and max, for a file's linearity test. afe_run_add_noise() has its own. */
void afe_run_add_summary(AfeRun *run, const char *channel, const AfeHistogramSummary *summary);
