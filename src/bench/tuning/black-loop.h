/* A chip's own black-level loop, which owns the offsets while it runs. Calibration stops it, finds
 * the offsets itself, and hands them over, so that the loop starts out settled. */
#pragma once

#include "bench/tuning/calibration-state.h"

gboolean afe_black_loop_runs(const AfeChip *chip, const AfeRegisters *registers);

/* Changes `registers` so that it does not run. Fails if the offsets are still not ours to set. */
gboolean afe_black_loop_stop(const AfeChip *chip, AfeRegisters *registers, GError **error);

/* Sets its target to the wanted black level, or warns that it must stay off. */
gboolean afe_black_loop_can_take_over(AfeCalibrationState *state);

/* Starts it again. The captures that are left check its result, and correct it. */
gboolean afe_black_loop_hand_over(AfeCalibrationState *state, GError **error);
