/* How much lower a level reads on a sine's way up than on its way down. Private to this folder. */
#pragma once

#include "analysis/order/order-figure.h"
#include "analysis/order/tally.h"
#include "analysis/order/wave.h"

/* The samples' distance from a pure sine, by phase. Start from {0}. */
typedef struct {
    double weights[AFE_PHASE_BINS]; /* one over the variance of the mean */
    double sums[AFE_PHASE_BINS];
    double frequency; /* cycles a sample */
    double amplitude;
    double distortion; /* the rms of the fitted harmonics, over the amplitude */
} AfePhaseTable;

/* Adds one piece's residuals, and the `harmonics` that its fit took out of them. */
void afe_phase_table_add(AfePhaseTable *table, const AfeCell *residuals, const float *harmonics,
                         const AfeWave *wave);

AfeOrderFigure afe_hysteresis_fit(const AfePhaseTable *table);
