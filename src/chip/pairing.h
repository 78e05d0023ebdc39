/* Setting a chip up for a sensor. Errors are AFE_ERROR_INPUT, and say why the pair cannot work. */
#pragma once

#include "chip/readout.h"

/* Selects the best path that suits the sensor, unless the present one does. */
gboolean afe_pairing_choose_path(const AfeSensor *sensor, const AfeChip *chip,
                                 AfeRegisters *registers, GError **error);

/* Selects it in any case: CDS if both have it. */
gboolean afe_pairing_choose_best_path(const AfeSensor *sensor, const AfeChip *chip,
                                      AfeRegisters *registers, GError **error);

/* Checks the pair's polarity and speed at `*clock_hz`, the chip's. If that is 0, sets it to give
 * the sensor its usual rate, as nearly as the chip can. */
gboolean afe_pairing_check(const AfeSensor *sensor, const AfeChip *chip, double *clock_hz,
                           GError **error);

/* What the user should know about a pair that works, as sentences. */
GStrv afe_pairing_notes(const AfeSensor *sensor, const AfeChip *chip);
