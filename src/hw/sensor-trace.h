/* One line of a sensor on a chip as a VCD file, with no device. */
#pragma once

#include "chip/readout.h"

/* The levels are those at the sensor's pins, which go by their own names. A pin of the chip that
 * shares a name with one gets "AFE_" in front. The readout needs a steady clock. */
gboolean afe_sensor_trace_write(const char *path, const AfeChip *chip,
                                const AfeRegisters *registers, const AfeReadout *readout,
                                GError **error);
