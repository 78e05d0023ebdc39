/* A chip's own black-level loop, which owns the offsets while it runs. Calibration stops it, finds
 * the offsets itself, and hands them over, so that the loop starts out settled. */
#pragma once

#include "bench/tuning/calibration-state.h"
#include "chip/black-loop.h"

/* Sets its target to the wanted black level, or warns that it must stay off. */
gboolean afe_black_loop_can_take_over(AfeCalibrationState *state);

/* Starts it again. The captures that are left check its result, and correct it. */
gboolean afe_black_loop_hand_over(AfeCalibrationState *state, GError **error);
