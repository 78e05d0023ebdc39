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
    const AfePins *pins;
    const AfeProbeName *probes;
    guint count;
    /* Only for a file: the clock pin, which may have a rate for a probe. Then a probe may also be
     * inverted, by “:falling” or “:low”. */
    const char *clock;
} AfeProbeList;

typedef struct {
    int probe[AFE_MAX_PINS]; /* by pin: an index into the list, or one of the two above */
    guint count;
    guint32 inverted; /* pins */
    double rate_hz;   /* in place of the clock's probe, or 0 */
} AfeProbeMap;

/* The data pins, and the timing's clock, cycle and line pins. */
guint32 afe_probe_bus_pins(const AfeChip *chip);

/* Maps the `wanted` pins: by "PIN=PROBE,…", which may be NULL, and the rest by the probes' names.
 * All errors here are AFE_ERROR_INPUT. */
gboolean afe_probe_map_parse(AfeProbeMap *map, const AfeProbeList *list, const char *text,
                             guint32 wanted, GError **error);

/* Fails unless samples can be read. The line pin may stay unknown if the chip has its own bus. */
gboolean afe_probe_map_check_bus(const AfeProbeMap *map, const AfeChip *chip,
                                 const AfeProbeList *list, GError **error);
/* Fails, and lists the probes, if the mask of `missing` pins is not 0. */
gboolean afe_probe_list_require(const AfeProbeList *list, guint32 missing, const char *clock,
                                GError **error);

/* The pins that have a probe. */
guint32 afe_probe_map_pins(const AfeProbeMap *map);

/* The map as --pins takes it. Fails if two pins have one probe. */
char *afe_probe_map_format(const AfeProbeMap *map, const AfeProbeList *list, GError **error);
