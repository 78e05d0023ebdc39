/* Choosing a test tone, and comparing two levels. */
#pragma once

#include "analysis/core/estimate.h"

/* A frequency close to `near_hz` whose samples spread evenly over the cycle, however long the
 * record, and whose harmonics stay apart. `sample_rate_hz` is that of one channel. It lies
 * within 5 % of `near_hz`, unless that is above 0.45 of the rate. Set it to 10 digits or more. */
double afe_tone_choose(double sample_rate_hz, double near_hz);

/* 20·log10(`part` / `whole`), as for crosstalk. A `part` that is lost in its uncertainty gives
 * the most that it could be, and sets `*is_bound` (which may be NULL). */
AfeEstimate afe_tone_ratio_db(AfeEstimate part, AfeEstimate whole, gboolean *is_bound);
