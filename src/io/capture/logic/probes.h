/* Which of a logic analyser's probes is on which of the chip's pins. */
#pragma once

#include "io/capture/source.h"

#define AFE_NO_PROBE (-1)

typedef struct {
    int probe[AFE_MAX_PINS]; /* by pin: an index into the info's columns, or AFE_NO_PROBE */
} AfeProbeMap;

/* From --pins and, for the rest, from the names of the info's columns. Only the data pins and the
 * timing's clock, cycle and line pins get a probe. Marks the columns as used. */
gboolean afe_probe_map_find(AfeFileSource *source, AfeProbeMap *map, GError **error);
