/* Short bursts at one level, spread in time. They show what is slower than a record: mains hum,
 * drift and banding. */
#pragma once

#include "analysis/noise/noise.h"
#include "bench/run/probe.h"

/* The samples in a burst. */
gsize afe_bursts_length(const AfeProbe *probe);

/* Takes 0.2 s or more of the device's time. `analog_lsb` is the noise before quantisation, or NAN,
 * and `effort` multiplies the number of bursts. */
AfeNoiseResult *afe_bursts_measure(AfeProbe *probe, double analog_lsb, guint effort,
                                   GError **error);
