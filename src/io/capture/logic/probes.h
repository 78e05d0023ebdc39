/* A recording's columns as the probes of a logic analyser. */
#pragma once

#include "chip/timing/probe-map.h"
#include "io/capture/source.h"

/* From --pins and, for the rest, from the names of the info's columns. Only the data pins and the
 * timing's clock, cycle and line pins get a probe. Marks the columns as used. */
gboolean afe_probe_map_find(AfeFileSource *source, AfeProbeMap *map, GError **error);
