/* From the variance of the codes back to the noise before quantisation. */
#pragma once

#include "analysis/core/histogram.h"

/* Codes that vary by this much, in LSB², do so wherever the level falls. */
#define AFE_SMOOTH_VARIANCE (1.0 / 3)

/* The normal noise that gives ideal codes this variance, on average over all levels. */
double afe_analog_of_variance(double variance);

/* The mean square, over all levels, of the slope with which the mean code follows the level. */
double afe_analog_gain_squared(double analog_lsb);

/* Of one level: `rms` is its temporal noise, `pattern_lsb` its fixed pattern or 0, and `counts` has
 * both. Under half a code one level often gives only bounds, and the estimate spans them. */
AfeEstimate afe_analog_of_level(AfeEstimate rms, double pattern_lsb, const guint64 *counts,
                                guint bits);
