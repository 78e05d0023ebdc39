/* The modes that a capture or a calibration cannot use as they are. */
#pragma once

#include "chip/chip.h"

/* Fails, with the file's reason, in a mode whose output the bench cannot follow or that does not
 * allow this clock, which may be NAN. */
gboolean afe_modes_check(const AfeChip *chip, const AfeRegisters *registers, double clock_hz,
                         GError **error);

/* Applies the set-up "upright" if no signal lies far from code 0. Returns a sentence that says what
 * it changed, or NULL. */
char *afe_modes_turn_upright(const AfeChip *chip, AfeRegisters *registers);
