/* The back end for an FTDI module that is wired straight to the chip. */
#pragma once

#include "hw/backend.h"

extern const AfeBackend afe_ftdi_backend;

/* The state of a module that drives the serial port alone, whatever else its wiring names. It
 * cannot capture. */
gpointer afe_ftdi_open_serial_port(const AfeChip *chip, const char *serial,
                                   const AfeDeviceOptions *options, GError **error);
