/* A probe that takes a real sensor's lines. */
#pragma once

#include "analysis/sensor/frame-stack.h"
#include "bench/run/probe.h"

/* Whether the test measures the channel: the sensor drives its input, and, unless the test names
 * its channels, no earlier channel has that input. */
gboolean afe_sensor_probe_is_wanted(const AfeTrial *trial, const AfeChannel *channel);

/* As afe_probe_init(), but on the best path for the device's sensor, and with all its pixels if the
 * chip has such a mode. It is inconclusive without a sensor. */
gboolean afe_sensor_probe_init(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                               GError **error);

/* Takes `lines` lines, at least two, at the nearest exposure that the sensor has, and reduces the
 * channel's active pixels. It leaves that exposure set. */
gboolean afe_sensor_probe_expose(AfeProbe *probe, double exposure_s, gsize lines,
                                 AfeExposurePoint *point, GError **error);

/* Sets the highest gain at which the sensor's stated swing takes no more than `share` of the
 * range, or else the lowest. FALSE if that changes nothing, or the test sets the gain. */
gboolean afe_sensor_probe_fit_gain(AfeProbe *probe, const AfePlanTest *test, double share);

/* In the dark: moves the offset until the level lies a little above code 0. */
gboolean afe_sensor_probe_lift(AfeProbe *probe, GError **error);

/* Where the signal stops growing under the present light. */
typedef struct {
    double shortest_s; /* the exposures that a series can have */
    double longest_s;
    double full_s; /* 0: at the shortest already; INFINITY: not even at the longest */
    gboolean converter_clips;
} AfeExposureRange;

/* All but `full_s` and `converter_clips`. It is inconclusive if the exposure cannot be timed. */
gboolean afe_sensor_probe_range(AfeProbe *probe, AfeExposureRange *range, GError **error);
gboolean afe_sensor_probe_find_full(AfeProbe *probe, double dark_level, AfeExposureRange *range,
                                    GError **error);
