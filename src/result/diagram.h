/* A wiring diagram as plain data: the wires between adapters and parts, and what else to connect.
 */
#pragma once

#include <glib.h>

typedef enum {
    AFE_WIRE_GROUND,
    AFE_WIRE_TO_PART,
    AFE_WIRE_FROM_PART,
    AFE_WIRE_BOTH_WAYS,
} AfeWireFlow;

/* What a wire passes through. */
typedef enum {
    AFE_THROUGH_NOTHING,
    AFE_THROUGH_RESISTOR,
    AFE_THROUGH_BUS_SWITCH,
    AFE_THROUGH_BUFFER,
    AFE_THROUGH_INVERTER,
} AfeWireElement;

typedef enum {
    AFE_PULL_NONE,
    AFE_PULL_UP,
    AFE_PULL_DOWN,
} AfeWirePull;

typedef struct {
    const char *adapter; /* neighbours with one adapter or part share its box */
    const char *port;
    const char *part;
    const char *pin;
    guint32 chip_pin; /* as a mask, or 0 if it is none of the chip's own */
    AfeWireFlow flow;
    AfeWireElement element;
    guint ohms;       /* of a resistor */
    AfeWirePull pull; /* by AFE_PULL_OHMS, at the part */
} AfeWire;

#define AFE_PULL_OHMS 10000

typedef struct {
    GArray *wires;    /* AfeWire */
    GPtrArray *notes; /* sentences, translated */
    char *pins;       /* the --pins that this wiring needs, if the caller gave none; or NULL */
    guint32 suspects; /* the chip's pins to mark */
    GStringChunk *texts;
} AfeDiagram;

AfeDiagram *afe_diagram_new(void);
void afe_diagram_free(AfeDiagram *diagram);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDiagram, afe_diagram_free)

/* Copies the wire and its texts. */
void afe_diagram_add_wire(AfeDiagram *diagram, const AfeWire *wire);
void afe_diagram_add_note(AfeDiagram *diagram, const char *format, ...) G_GNUC_PRINTF(2, 3);

static inline const AfeWire *afe_diagram_wire(const AfeDiagram *diagram, guint index)
{
    return &g_array_index(diagram->wires, AfeWire, index);
}

static inline gboolean afe_diagram_suspects(const AfeDiagram *diagram, const AfeWire *wire)
{
    return (diagram->suspects & wire->chip_pin) != 0;
}

/* Translated, as "220 Ω" or "inverter", and as "10 kΩ pull-up". NULL if the wire has none. */
char *afe_wire_describe_element(const AfeWire *wire);
char *afe_wire_describe_pull(const AfeWire *wire);

/* All that the picture shows, a line for each wire, for those who cannot see it. */
char *afe_diagram_describe(const AfeDiagram *diagram);
