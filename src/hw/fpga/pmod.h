/* The iCEBreaker's 24 PMOD pins, in the order of the gateware's masks. */
#pragma once

#include "hw/device.h"
#include "hw/wiring.h"

#define AFE_FPGA_PINS 24

/* Their names; NULL-terminated. */
extern const char *const afe_fpga_ports[AFE_FPGA_PINS + 1];

/* The data bus goes upward from P1A1. The chip's other pins go, in their order, downward from P1B10
 * until they meet it, and then upward from P2_1. The chip file's "[wiring fpga]" and the user's
 * file can change that, as afe_wiring_load() describes. */
gboolean afe_fpga_wiring_load(AfeWiring *wiring, const AfeChip *chip, const char *path,
                              GError **error);

/* The same with the options' sensor, whose pins go on in that order on the pins that are left.
 * `pair` is filled in only if the bridge clocks that sensor. */
gboolean afe_fpga_wire(AfeWiring *wiring, AfePairPins *pair, const AfeChip *chip,
                       const AfeDeviceOptions *options, GError **error);
