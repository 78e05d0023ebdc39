/* An iCEBreaker with the bitstream listener.bin, as a tap. */
#pragma once

#include "hw/device.h"
#include "hw/listen/tap.h"

/* Which of afe_fpga_ports each pin of the tap's chip is on. */
gboolean afe_fpga_listener_map_pins(AfeTap *tap, const AfeDeviceOptions *options, GError **error);

AfeTap *afe_fpga_listener_open(const AfeChip *chip, const char *serial,
                               const AfeDeviceOptions *options, GError **error);
