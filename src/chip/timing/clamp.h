/* The input clamp, which a sensor needs and which fights a generator. */
#pragma once

#include "chip/chip.h"

/* The control pins' `levels`, changed if need be so that a shared clamp is open. */
guint32 afe_clamp_open(const AfeTiming *timing, guint32 levels);

gboolean afe_clamp_is_blocked(const AfeGate *gate, const AfeRegisters *registers);

/* Changes `registers` so that the bench's clamp pulses take effect. Returns a sentence that says
 * what it changed, or NULL. */
char *afe_clamp_unblock(const AfeChip *chip, AfeRegisters *registers);

/* A sentence on how this chip file lets a shared clamp load a generator, or NULL. One that does not
 * declare such a clamp is compared with the shipped file for a chip of its name. */
char *afe_clamp_check_declared(const AfeChip *chip);
/* The request for a series resistor, or NULL if the chip has no shared clamp. */
const char *afe_clamp_resistor_advice(const AfeChip *chip);
