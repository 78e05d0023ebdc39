/* What the registers say about a chip's black-level loop. Calibration, the tests, captures and the
 * virtual board all ask here. */
#pragma once

#include "chip/chip.h"

gboolean afe_black_loop_runs(const AfeChip *chip, const AfeRegisters *registers);

/* Changes `registers` so that it does not run. Fails, and changes nothing, if the gains or offsets
 * would still be the chip's to set. */
gboolean afe_black_loop_stop(const AfeChip *chip, AfeRegisters *registers, GError **error);

/* The rest need a chip that has a loop. */

/* The output code that it steers black to. */
double afe_black_loop_target_lsb(const AfeChip *chip, const AfeRegisters *registers);
/* Returns FALSE, and changes nothing, if no setting that it can hold comes within a code of the
 * level. */
gboolean afe_black_loop_set_target(const AfeChip *chip, AfeRegisters *registers, double level_lsb);

/* How many black pixels it averages in a line, and what it divides their error by. */
double afe_black_loop_pixels(const AfeChip *chip, const AfeRegisters *registers);
double afe_black_loop_divisor(const AfeChip *chip, const AfeRegisters *registers);

/* The lines after which no error is left to speak of. */
gsize afe_black_loop_settling_lines(const AfeChip *chip, const AfeRegisters *registers);
