/* Which of a logic analyser's probes is on which of the chip's pins: the option --pins. */
#pragma once

#include "chip/chip.h"

#define AFE_NO_PROBE (-1)      /* the pin is not read, or --pins says "none" */
#define AFE_UNKNOWN_PROBE (-2) /* neither --pins nor a name tells */

typedef struct {
    const char *name; /* may be NULL */
    gboolean is_logic;
} AfeProbeName;

typedef struct {
    const AfeChip *chip;
    const AfeProbeName *probes;
    guint count;
} AfeProbeList;

typedef struct {
    int probe[AFE_MAX_PINS]; /* by pin: an index into the list, or one of the two above */
} AfeProbeMap;

/* The data pins, and the timing's clock, cycle and line pins. */
guint32 afe_probe_bus_pins(const AfeChip *chip);

/* Maps the `wanted` pins: by "PIN=PROBE,…", which may be NULL, and the rest by the probes' names.
 * All errors here are AFE_ERROR_INPUT. */
gboolean afe_probe_map_parse(AfeProbeMap *map, const AfeProbeList *list, const char *text,
                             guint32 wanted, GError **error);

/* Fails unless samples can be read. The line pin may stay unknown if the chip has its own bus. */
gboolean afe_probe_map_check_bus(const AfeProbeMap *map, const AfeProbeList *list, GError **error);

/* The pins that have a probe. */
guint32 afe_probe_map_pins(const AfeProbeMap *map);

/* The map as --pins takes it. Fails if two pins have one probe. */
char *afe_probe_map_format(const AfeProbeMap *map, const AfeProbeList *list, GError **error);
