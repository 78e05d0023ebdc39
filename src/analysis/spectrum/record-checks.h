/* Whether a record is the steady tone that its spectrum's figures take it for. Private to the
 * analysis layer. */
#pragma once

#include "analysis/spectrum/periodogram.h"

/* All in LSB², with 95 % uncertainties. */
typedef struct {
    AfeEstimate tone;
    AfeEstimate noise;
    AfeEstimate distortion;
    AfeEstimate spur;
    double harmonics[AFE_SPECTRUM_HARMONICS]; /* each with the noise in its bins */
    double density;                           /* the noise in a bin */
    double tail_ratio; /* the noise of the samples in no block, over what the spectrum predicts */
} AfePowers;

typedef struct {
    AfeProblem problem;
    char *note;    /* for the caller to free */
    double hidden; /* power that the spectrum misses, if it is sure but too little for a problem */
    double hidden_line; /* a line under the lobe of DC or of the tone, or 0 */
    gboolean under_dc;
} AfeRecordCheck;

/* `dynamics` gives the frequencies of the tone, the harmonics and the spur. */
AfeRecordCheck afe_record_check(const AfePeriodogram *periodogram, const AfeDynamics *dynamics,
                                const AfePowers *powers);
