/* The --profile option of the commands that use a board. */
#pragma once

#include "hw/device.h"

/* Reads a profile for the device's chip, and warns if it would put simulated settings on a real
 * board. */
gboolean afe_cli_read_profile(const char *path, AfeDevice *device, AfeRegisters *registers,
                              GError **error);
