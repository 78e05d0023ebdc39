/* The wiring of a device as a diagram, from the same tables that its back end drives the pins by.
 */
#pragma once

#include "hw/device.h"
#include "result/diagram.h"

/* Touches no hardware. Refuses with AFE_ERROR_INPUT what afe_device_open() would refuse of the
 * wiring, and the virtual board, which has no wires. */
AfeDiagram *afe_diagram_for_device(const AfeChip *chip, const AfeDeviceOptions *options,
                                   GError **error);
