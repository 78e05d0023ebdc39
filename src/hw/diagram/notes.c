#include "hw/diagram/notes.h"

#include "base/i18n.h"
#include "chip/pairing.h"

#include <math.h>

static gboolean is_wired(const AfeAdapterWires *wires, int pin)
{
    return (wires->wiring.wired & afe_pin_mask(pin)) != 0;
}

static gboolean uses_port(const AfeAdapterWires *wires, const char *prefix)
{
    for (int pin = 0; pin < AFE_MAX_PINS; pin++)
        if (is_wired(wires, pin) && g_str_has_prefix(wires->ports[wires->wiring.port[pin]], prefix))
            return TRUE;
    return FALSE;
}

static void add_module_notes(AfeDiagram *diagram, const AfeAdapterWires *wires)
{
    const AfeChip *chip = wires->chip;
    afe_diagram_add_note(diagram, _("Fit the resistors: until afebench connects, the module drives "
                                    "ADBUS0, ADBUS2 and ADBUS4 high."));
    if (wires->use == AFE_ADAPTER_CONTROL)
        afe_diagram_add_note(diagram, _("Take your own controller off the module’s wires."));
    else if (chip->clock_min_hz > 0)
        afe_diagram_add_note(diagram,
                             _("The module reaches only the registers. Your board must clock the "
                               "chip, at %g MHz or more."),
                             chip->clock_min_hz / 1e6);
    if (chip->serial.reset_active_high && is_wired(wires, chip->serial.reset))
        afe_diagram_add_note(diagram,
                             _("An idle module holds the chip in reset. Leave %s off to keep a "
                               "board’s settings."),
                             chip->pins.names[chip->serial.reset]);
    if (uses_port(wires, "ADBUS1") && (uses_port(wires, "ADBUS2") || wires->wiring.reply_port >= 0))
        afe_diagram_add_note(diagram,
                             _("On Adafruit’s FT232H breakout, set the I2C switch to off."));
    if (uses_port(wires, "ACBUS7"))
        afe_diagram_add_note(diagram, _("On Adafruit’s FT232H breakout, ACBUS7 is not free. Move "
                                        "that wire with a wiring file."));
}

static void add_icebreaker_notes(AfeDiagram *diagram, const AfeAdapterWires *wires)
{
    if (wires->use == AFE_ADAPTER_LISTENER)
        afe_diagram_add_note(diagram,
                             _("Flash listener.bin before you wire your board: the capture "
                               "bridge drives these pins."));
    else
        afe_diagram_add_note(diagram,
                             _("Put each resistor at its wire’s driving end. Never let the "
                               "bridge drive a chip whose supply is off."));
    afe_diagram_add_note(diagram, _("Join the grounds at pins 5 and 11 of each PMOD in use, and "
                                    "keep the wires to about 10 cm."));
    if (uses_port(wires, "P2_"))
        afe_diagram_add_note(diagram, _("Snap the LEDs and buttons off PMOD 2, and fit a header."));
}

static void add_level_notes(AfeDiagram *diagram, const AfeAdapterWires *wires, gboolean icebreaker)
{
    const AfeChip *chip = wires->chip;
    if (isnan(chip->logic_v))
        afe_diagram_add_note(diagram, _("The chip file states no logic level. Check that the "
                                        "adapter tolerates the chip’s outputs."));
    else if (chip->logic_v > AFE_ADAPTER_MAX_V)
        afe_diagram_add_note(diagram,
                             icebreaker
                                 ? _("The chip’s %g V would destroy the FPGA. Use a bus switch "
                                     "that limits it to 3.3 V, such as an SN74CB3T3245.")
                                 : _("The chip puts out %g V. Check that the adapter’s "
                                     "inputs tolerate that."),
                             chip->logic_v);
}

void afe_diagram_add_adapter_notes(AfeDiagram *diagram, const AfeAdapterWires *wires)
{
    gboolean icebreaker = wires->use == AFE_ADAPTER_BRIDGE || wires->use == AFE_ADAPTER_LISTENER;
    if (wires->use != AFE_ADAPTER_CONTROL)
        add_level_notes(diagram, wires, icebreaker);
    if (icebreaker)
        add_icebreaker_notes(diagram, wires);
    else if (wires->use != AFE_ADAPTER_ANALYSER)
        add_module_notes(diagram, wires);
    if (diagram->pins && wires->use == AFE_ADAPTER_ANALYSER)
        afe_diagram_add_note(diagram, _("Name these probes when you connect: %s"), diagram->pins);
}

static void add_translated(AfeDiagram *diagram, const char *const *notes)
{
    for (; *notes; notes++)
        afe_diagram_add_note(diagram, "%s", afe_translate(*notes));
}

/* For the input path that connecting selects. */
static void add_video_notes(AfeDiagram *diagram, const AfeChip *chip, const AfeSensor *sensor)
{
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_pairing_choose_path(sensor, chip, &registers, NULL);
    const char *only = afe_chip_sampled_pin(chip, &registers);
    gboolean direct = afe_chip_path(chip, &registers)->kind == AFE_PATH_SAMPLED;
    for (guint i = 0; i < MIN(sensor->n_outputs, only ? 1 : chip->n_inputs); i++)
        afe_diagram_add_note(diagram,
                             direct ? _("Lead the sensor’s output %s to the chip’s %s.")
                                    : _("Lead the sensor’s output %s through a buffer and a "
                                        "capacitor to the chip’s %s."),
                             sensor->outputs[i], only ? only : chip->inputs[i]);
}

void afe_diagram_add_part_notes(AfeDiagram *diagram, const AfeChip *chip, const AfeSensor *sensor)
{
    if (chip->logic_v != chip->supply_v && !isnan(chip->supply_v))
        afe_diagram_add_note(diagram, _("Supply the chip with %g V, and its logic with %g V."),
                             chip->supply_v, chip->logic_v);
    else if (!isnan(chip->supply_v))
        afe_diagram_add_note(diagram, _("Supply the chip with %g V."), chip->supply_v);
    add_translated(diagram, chip->connections);
    if (!sensor)
        return;
    add_video_notes(diagram, chip, sensor);
    add_translated(diagram, sensor->connections);
    g_auto(GStrv) pairing = afe_pairing_notes(sensor, chip);
    for (GStrv note = pairing; *note; note++)
        afe_diagram_add_note(diagram, "%s", *note);
}
