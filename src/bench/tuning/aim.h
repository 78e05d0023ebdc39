/* Choosing a channel's gain and offset from what is known of its response. */
#pragma once

#include "bench/tuning/level-model.h"

typedef struct {
    double lowest;
    double highest;
    double step; /* between neighbouring codes */
} AfeTrimRange;

/* The gain code at `share` of the way from the lowest gain to the highest, in dB. */
guint afe_aim_gain_at(const AfeLevelModel *model, double share);

/* The offset for a black level: high enough that even a poor prediction gives a reading that is not
 * clipped. */
AfeTrim afe_aim_black_safely(const AfeLevelModel *model, guint gain_code, double black_code);

/* The gain that puts white nearest to its target, and the offset that does the same for black. */
AfeTrim afe_aim(const AfeLevelModel *model, const AfeCalibrationOptions *options);
/* The same with a safe black level, and with a lower gain to make room for it. */
AfeTrim afe_aim_safely(const AfeLevelModel *model, const AfeCalibrationOptions *options);

/* The black levels that the offset can give at this gain. */
AfeTrimRange afe_aim_black_reach(const AfeLevelModel *model, guint gain_code);
/* The spans that the gain can give; the step is the one around this code. */
AfeTrimRange afe_aim_span_reach(const AfeLevelModel *model, guint gain_code);
