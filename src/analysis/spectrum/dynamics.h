/* The dynamic figures of IEEE 1241, as a spectrum gives them. */
#pragma once

#include "analysis/core/estimate.h"

#define AFE_SPECTRUM_LENGTH 65536   /* a good block length */
#define AFE_SPECTRUM_MIN_LENGTH 512 /* fewer samples give AFE_PROBLEM_TOO_FEW */
#define AFE_SPECTRUM_HARMONICS 9    /* the 2nd to the 10th */

typedef struct {
    guint order;
    double cycles_per_sample; /* folded into 0 … 0.5 */
    double level_dbc;         /* with the noise in its bins; NAN if the tone or DC hides it */
} AfeHarmonic;

typedef struct {
    AfeProblem problem; /* with one, the figures are NAN or not to be trusted */
    char *note;
    guint bits;
    guint64 samples; /* those that were used */

    double cycles_per_sample; /* the tone's frequency */
    double cycles_per_sample_uncertainty;
    AfeEstimate amplitude; /* LSB, peak */
    AfeEstimate tone_dbfs; /* against a sine from rail to rail */
    AfeEstimate snr;       /* dB, against the tone */
    AfeEstimate sinad;
    AfeEstimate thd; /* negative */
    AfeEstimate sfdr;
    AfeEstimate enob;
    AfeEstimate snr_full_scale;
    AfeEstimate sinad_full_scale;
    AfeEstimate sfdr_full_scale;
    AfeEstimate enob_full_scale;
    gboolean thd_is_bound;         /* the noise hides the harmonics: the truth is this or lower */
    gboolean sfdr_is_bound;        /* the noise hides every spur: the truth is this or higher */
    double spur_cycles_per_sample; /* what sets `sfdr` */
    double source_dbc; /* the distortion that the uncertainties allow for; NAN if unknown */
    AfeHarmonic harmonics[AFE_SPECTRUM_HARMONICS];

    gsize length; /* of a block: bin k lies at k / length cycles a sample */
    gsize bins;   /* 0 without a block */
    float *power; /* by bin; a full-scale sine peaks at 1 */
} AfeDynamics;

/* With no figures yet. */
AfeDynamics *afe_dynamics_new(guint bits);
void afe_dynamics_free(AfeDynamics *dynamics);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDynamics, afe_dynamics_free)

/* Widens the uncertainties of THD, SFDR, SINAD and ENOB for a source whose second and third
 * harmonics may each reach `distortion_dbc`, in any phase. −INFINITY is a pure source. */
void afe_dynamics_allow_for_source(AfeDynamics *dynamics, double distortion_dbc);
