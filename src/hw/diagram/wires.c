#include "hw/diagram/wires.h"

#include "base/i18n.h"
#include "chip/pairing.h"
#include "hw/device-private.h"
#include "hw/diagram/notes.h"
#include "hw/fpga/fpga.h"
#include "hw/fpga/listener.h"
#include "hw/fpga/pmod.h"
#include "hw/ftdi/module.h"
#include "hw/listen/listen.h"

#define MODULE_OHMS 220
/* Lets the chip outdrive the module on a two-way pin. */
#define TWO_WAY_OHMS 1000
#define BRIDGE_OHMS 33
#define ANALYSER_PROBES 32

static const char *adapter_name(AfeAdapterUse use)
{
    if (use == AFE_ADAPTER_MODULE || use == AFE_ADAPTER_CONTROL)
        return _("FTDI module");
    return use == AFE_ADAPTER_ANALYSER ? _("Logic analyzer") : "iCEBreaker";
}

static gboolean listens(const AfeAdapterWires *wires)
{
    return wires->use == AFE_ADAPTER_LISTENER || wires->use == AFE_ADAPTER_ANALYSER;
}

static AfeWireFlow flow_of(const AfeAdapterWires *wires, int pin)
{
    const AfeChip *chip = wires->chip;
    const AfeSerial *serial = &chip->serial;
    if (listens(wires))
        return AFE_WIRE_FROM_PART;
    if (pin >= (int)chip->pins.n_data && pin != serial->data_out)
        return AFE_WIRE_TO_PART;
    return pin == serial->clock || pin == serial->data_in || pin == serial->select
               ? AFE_WIRE_BOTH_WAYS
               : AFE_WIRE_FROM_PART;
}

/* These keep the chip at rest while the adapter drives nothing. */
static AfeWirePull pull_of(const AfeAdapterWires *wires, int pin)
{
    const AfeChip *chip = wires->chip;
    if (listens(wires))
        return AFE_PULL_NONE;
    if (pin == chip->serial.select && chip->serial.select_idles_low)
        return AFE_PULL_DOWN;
    if (wires->use != AFE_ADAPTER_BRIDGE || chip->serial.kind != AFE_SERIAL_BUS)
        return AFE_PULL_NONE;
    if (pin == chip->timing.line)
        return chip->timing.line_active_high ? AFE_PULL_DOWN : AFE_PULL_UP;
    return pin == chip->timing.clock ? AFE_PULL_DOWN : AFE_PULL_NONE;
}

static AfeWire wire_of(const AfeAdapterWires *wires, int pin)
{
    const AfeChip *chip = wires->chip;
    const AfeSensor *sensor = wires->pair.sensor;
    gboolean added = pin >= (int)chip->pins.count;
    gboolean of_sensor = added && pin < (int)(chip->pins.count + sensor->n_pins);
    gboolean icebreaker = wires->use == AFE_ADAPTER_BRIDGE || wires->use == AFE_ADAPTER_LISTENER;
    AfeWire wire = {
        .adapter = adapter_name(wires->use),
        .port = wires->ports[wires->wiring.port[pin]],
        .part = of_sensor ? sensor->name : chip->name,
        .pin = added ? afe_pair_pins_own_name(&wires->pair, (guint)pin) : chip->pins.names[pin],
        .chip_pin = added ? 0 : afe_pin_mask(pin),
        .flow = flow_of(wires, pin),
        .pull = pull_of(wires, pin),
    };
    if (wires->wiring.inverted >> pin & 1)
        wire.element = AFE_THROUGH_INVERTER;
    else if (of_sensor && sensor->logic_high_v > AFE_ADAPTER_HIGH_V)
        wire.element = AFE_THROUGH_BUFFER;
    else if (icebreaker && wire.flow != AFE_WIRE_TO_PART && chip->logic_v > AFE_ADAPTER_MAX_V)
        wire.element = AFE_THROUGH_BUS_SWITCH;
    else if (!listens(wires))
        wire.element = AFE_THROUGH_RESISTOR;
    wire.ohms = icebreaker ? BRIDGE_OHMS : MODULE_OHMS;
    return wire;
}

static void add_wire(AfeDiagram *diagram, const AfeAdapterWires *wires, AfeWire wire, int pin)
{
    if (pin == wires->chip->serial.data_out && wires->wiring.reply_port >= 0) {
        wire.flow = AFE_WIRE_TO_PART;
        wire.ohms = TWO_WAY_OHMS;
        afe_diagram_add_wire(diagram, &wire);
        wire.port = wires->ports[wires->wiring.reply_port];
        wire.flow = AFE_WIRE_FROM_PART;
        wire.element = wire.element == AFE_THROUGH_RESISTOR ? AFE_THROUGH_NOTHING : wire.element;
    }
    afe_diagram_add_wire(diagram, &wire);
}

/* The ground, and then the part's wires in the order of the adapter's pins. */
static void add_part(AfeDiagram *diagram, const AfeAdapterWires *wires, const char *part)
{
    AfeWire ground = {
        .adapter = adapter_name(wires->use), .port = "GND", .part = part, .pin = "GND"};
    afe_diagram_add_wire(diagram, &ground);
    for (guint port = 0; wires->ports[port]; port++) {
        int pin = g_bit_nth_lsf(afe_wiring_to_pins(&wires->wiring, 1U << port), -1);
        AfeWire wire = pin >= 0 ? wire_of(wires, pin) : (AfeWire){0};
        if (wire.part == part)
            add_wire(diagram, wires, wire, pin);
    }
}

static void add_adapter(AfeDiagram *diagram, const AfeAdapterWires *wires)
{
    guint first = diagram->wires->len;
    add_part(diagram, wires, wires->chip->name);
    if (wires->pair.sensor)
        add_part(diagram, wires, wires->pair.sensor->name);
    afe_diagram_add_adapter_notes(diagram, wires);
    for (guint i = first; i < diagram->wires->len; i++) {
        if (afe_diagram_wire(diagram, i)->element < AFE_THROUGH_BUFFER)
            continue;
        afe_diagram_add_note(diagram, _("Give each gate’s input 10 kΩ to ground."));
        break;
    }
}

static gboolean add_driver(AfeDiagram *diagram, AfeAdapterUse use, const AfeChip *chip,
                           const AfeDeviceOptions *options, GError **error)
{
    gboolean bridge = use == AFE_ADAPTER_BRIDGE;
    AfeAdapterWires wires = {use, chip, .ports = bridge ? afe_fpga_ports : afe_ftdi_ports};
    if (bridge ? !afe_fpga_wire(&wires.wiring, &wires.pair, chip, options, error)
               : !afe_ftdi_wire(&wires.wiring, &wires.pair, chip, options,
                                use == AFE_ADAPTER_CONTROL, error))
        return FALSE;
    add_adapter(diagram, &wires);
    return TRUE;
}

static void add_tap(AfeDiagram *diagram, AfeAdapterUse use, const AfeTap *tap,
                    const char *const *ports)
{
    AfeAdapterWires wires = {use, tap->chip, ports,
                             .wiring = {.wired = afe_probe_map_pins(&tap->map), .reply_port = -1}};
    memcpy(wires.wiring.port, tap->map.probe, sizeof wires.wiring.port);
    add_adapter(diagram, &wires);
}

static gboolean add_listener(AfeDiagram *diagram, const AfeChip *chip,
                             const AfeDeviceOptions *options, GError **error)
{
    AfeTap tap = {.chip = chip};
    if (!afe_fpga_listener_map_pins(&tap, options, error))
        return FALSE;
    add_tap(diagram, AFE_ADAPTER_LISTENER, &tap, afe_fpga_ports);
    return TRUE;
}

/* The data bus from D0 up, and then the pins that time it. */
static char *propose_probes(const AfeChip *chip)
{
    guint probe = chip->pins.n_data;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "data=D0..D%u", probe - 1);
    for (guint pin = probe; pin < chip->pins.count; pin++)
        if (afe_probe_bus_pins(chip) >> pin & 1)
            g_string_append_printf(text, ",%s=D%u", chip->pins.names[pin], probe++);
    return g_string_free(text, FALSE);
}

/* Only an analyser that is plugged in tells its probes' names, so this tries the usual ones. */
static gboolean add_analyser(AfeDiagram *diagram, const AfeChip *chip, const char *pins,
                             GError **error)
{
    static const char *const prefixes[] = {"D", "", "CH", "A"};
    if (!pins)
        pins = diagram->pins = propose_probes(chip);
    g_autoptr(GError) first = NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(prefixes); i++) {
        g_auto(GStrv) names = g_new0(char *, ANALYSER_PROBES + 1);
        for (guint probe = 0; probe < ANALYSER_PROBES; probe++)
            names[probe] = g_strdup_printf("%s%u", prefixes[i], probe);
        AfeTap tap = {.chip = chip};
        if (afe_tap_map_pins(&tap, (const char *const *)names, pins, NULL, first ? NULL : &first)) {
            add_tap(diagram, AFE_ADAPTER_ANALYSER, &tap, (const char *const *)names);
            return TRUE;
        }
    }
    g_propagate_error(error, g_steal_pointer(&first));
    return FALSE;
}

static gboolean add_device(AfeDiagram *diagram, const AfeBackend *backend, const AfeChip *chip,
                           const AfeDeviceOptions *options, GError **error)
{
    if (backend == &afe_ftdi_backend || backend == &afe_fpga_backend)
        return add_driver(diagram,
                          backend == &afe_ftdi_backend ? AFE_ADAPTER_MODULE : AFE_ADAPTER_BRIDGE,
                          chip, options, error);
    if (!backend->survey)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The virtual board has no wires. Choose an adapter to see its wiring."));
    return afe_listen_check_options(chip, options, error) &&
           (backend == &afe_sigrok_backend ? add_analyser(diagram, chip, options->pins, error)
                                           : add_listener(diagram, chip, options, error)) &&
           (!options->control || add_driver(diagram, AFE_ADAPTER_CONTROL, chip, options, error));
}

AfeDiagram *afe_diagram_for_device(const AfeChip *chip, const AfeDeviceOptions *options,
                                   GError **error)
{
    const char *argument = NULL;
    const AfeBackend *backend = afe_backend_find(options->name, &argument, error);
    if (!backend)
        return NULL;
    AfeDeviceOptions own = *options;
    g_autoptr(AfeSensor) loaded = NULL;
    if (!own.sensor && own.sensor_name) {
        own.sensor = loaded = afe_sensor_load(own.sensor_name, error);
        if (!loaded)
            return NULL;
    }
    g_autoptr(AfeDiagram) diagram = afe_diagram_new();
    if ((own.sensor && !afe_pairing_check(own.sensor, chip, &own.clock_hz, error)) ||
        !add_device(diagram, backend, chip, &own, error))
        return NULL;
    /* A board that runs by itself has its supply and its sensor already. */
    if (!backend->survey)
        afe_diagram_add_part_notes(diagram, chip, own.sensor);
    return g_steal_pointer(&diagram);
}
