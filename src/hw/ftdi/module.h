/* The back end for an FTDI module that is wired straight to the chip. */
#pragma once

#include "hw/backend.h"
#include "hw/wiring.h"

extern const AfeBackend afe_ftdi_backend;

/* The names of the module's pins; NULL-terminated. */
extern const char *const afe_ftdi_ports[];

/* Where a module's pins go. `pair` is filled in only if it clocks the options' sensor. */
gboolean afe_ftdi_wire(AfeWiring *wiring, AfePairPins *pair, const AfeChip *chip,
                       const AfeDeviceOptions *options, gboolean serial_only, GError **error);

/* The state of a module that drives the serial port alone, whatever else its wiring names. It
 * cannot capture. */
gpointer afe_ftdi_open_serial_port(const AfeChip *chip, const char *serial,
                                   const AfeDeviceOptions *options, GError **error);
