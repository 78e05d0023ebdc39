/* What a wiring needs besides its wires, in words. */
#pragma once

#include "hw/wiring.h"
#include "result/diagram.h"

typedef enum {
    AFE_ADAPTER_MODULE,
    AFE_ADAPTER_CONTROL, /* a module on the serial port alone */
    AFE_ADAPTER_BRIDGE,
    AFE_ADAPTER_LISTENER,
    AFE_ADAPTER_ANALYSER,
} AfeAdapterUse;

/* One adapter's wires. */
typedef struct {
    AfeAdapterUse use;
    const AfeChip *chip;
    const char *const *ports;
    AfeWiring wiring;
    AfePairPins pair; /* its sensor is NULL unless the adapter clocks one */
} AfeAdapterWires;

/* The most that an adapter's pins give, and that an iCEBreaker's take. */
#define AFE_ADAPTER_HIGH_V 3.3
/* The top of a 3.3 V supply's tolerance. */
#define AFE_ADAPTER_MAX_V 3.6

void afe_diagram_add_adapter_notes(AfeDiagram *diagram, const AfeAdapterWires *wires);
/* `sensor` may be NULL. */
void afe_diagram_add_part_notes(AfeDiagram *diagram, const AfeChip *chip, const AfeSensor *sensor);
