/* The DC level at the chip's input, as well as the run's instruments know it. */
#pragma once

#include "bench/run/probe.h"

/* The level that is applied now, in volts: the meter's reading, or else the generator's setting.
 * A reading that the generator cannot have given ends the run. */
gboolean afe_input_level_read(const AfeProbe *probe, AfeEstimate *level, GError **error);
