/* A lot of simulated parts, so that a simulated shift is not one part over and over. */
#pragma once

#include "hw/device.h"

/* FALSE for a real device, for a virtual board whose name fixes the seed, and for an empty one. */
gboolean afe_virtual_lot_applies(AfeDevice *board);

/* Opens a board like `board`, with its fault and registers, whose part is chosen by `serial`.
 * The new device's name holds the seed and the fault, so the log tells how to get that part again.
 */
AfeDevice *afe_virtual_lot_open(AfeDevice *board, const char *serial, GError **error);
