/* Whether the samples of a burst can be believed. */
#pragma once

#include "hw/listen/tap.h"

/* Fails if an edge may have been lost or added. `stated_hz` is the user's --clock, or 0. */
gboolean afe_burst_check(const AfeBurst *burst, AfeTap *tap, double stated_hz, GError **error);

/* NAN unless the clock is even. */
double afe_burst_clock_hz(const AfeBurst *burst);
/* Of all channels together; NAN unless the samples are evenly spaced. */
double afe_burst_samples_per_clock(const AfeBurst *burst);

/* A sentence if the bus may be read at a time when it is not valid, else NULL. */
char *afe_burst_describe_risk(const AfeBurst *burst, const AfeTap *tap, double stated_hz);
