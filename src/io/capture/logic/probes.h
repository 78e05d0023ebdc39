/* A recording's columns as the probes of a logic analyser. */
#pragma once

#include "chip/timing/probe-map.h"
#include "io/capture/source.h"

/* From --pins and, for the rest, from the names of the info's columns. The pins of the bus and of
 * the serial port get a probe, as far as they are found. */
gboolean afe_probes_find(AfeFileSource *source, AfeProbeMap *map, GError **error);

/* The same for a plain bus, which must be whole, and whose pins are from afe_plain_bus_name_pins().
 */
gboolean afe_probes_take_plain_bus(AfeFileSource *source, const AfePins *pins, AfeProbeMap *map,
                                   GError **error);

/* Whether those probes give samples. */
gboolean afe_probes_show_bus(const AfeFileSource *source, const AfeProbeMap *map);

/* Fails unless they do. Marks their columns as used. */
gboolean afe_probes_take_bus(AfeFileSource *source, AfeProbeMap *map, GError **error);
