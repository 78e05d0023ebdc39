/* A chip's modes: the ways in which its file's conditions can come out. */
#pragma once

#include "chip/chip.h"

/* "field=value, …" for the fields that `settings` names, as `registers` have them. */
char *afe_modes_describe(AfeSettings settings, const AfeRegisters *registers);

/* Fails, with the file's reason, in a mode whose output the bench cannot follow or that does not
 * allow this clock, which may be NAN. */
gboolean afe_modes_check(const AfeChip *chip, const AfeRegisters *registers, double clock_hz,
                         GError **error);

/* Applies the set-up "upright" if no signal lies far from code 0. Returns a sentence that says what
 * it changed, or NULL. */
char *afe_modes_turn_upright(const AfeChip *chip, AfeRegisters *registers);
