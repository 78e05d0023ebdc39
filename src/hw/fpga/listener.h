/* An iCEBreaker with the bitstream listener.bin, as a tap. */
#pragma once

#include "hw/device.h"
#include "hw/listen/tap.h"

AfeTap *afe_fpga_listener_open(const AfeChip *chip, const char *serial,
                               const AfeDeviceOptions *options, GError **error);
