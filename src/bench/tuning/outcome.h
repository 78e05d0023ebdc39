/* Judging a channel's calibration, and saying why it missed. */
#pragma once

#include "bench/tuning/level-model.h"

/* Sets `reached` and `problem` from the codes and the levels in `result`. */
void afe_outcome_judge(AfeChannelCalibration *result, const AfeLevelModel *model,
                       const AfeCalibrationOptions *options, gboolean under_loop);
