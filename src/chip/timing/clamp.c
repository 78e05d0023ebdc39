#include "chip/timing/clamp.h"

#include "base/i18n.h"
#include "base/paths.h"

#include <string.h>

static gboolean is_closed(const AfeSharedClamp *clamp, guint32 levels)
{
    return clamp->pins && (levels & clamp->pins) == clamp->levels;
}

guint32 afe_clamp_open(const AfeTiming *timing, guint32 levels)
{
    return is_closed(&timing->clamp, levels) ? levels ^ afe_pin_mask(timing->clamp.opener) : levels;
}

gboolean afe_clamp_is_blocked(const AfeGate *gate, const AfeRegisters *registers)
{
    return gate->blocked_when.length && afe_settings_hold(gate->blocked_when, registers);
}

char *afe_clamp_unblock(const AfeChip *chip, AfeRegisters *registers)
{
    const AfeTiming *timing = &chip->timing;
    for (const AfeGate *gate = timing->gates; gate < timing->gates + timing->n_gates; gate++) {
        if (!afe_clamp_is_blocked(gate, registers))
            continue;
        afe_settings_apply(gate->unblock, registers);
        const AfeField *field = gate->unblock.items[0].field;
        g_autofree char *value =
            afe_field_format(field, registers, afe_field_get(field, registers));
        return g_strdup_printf(
            _("%s is now “%s”. Before, %s needed a second signal, which the bench does not drive."),
            field->name, value, chip->pins.names[gate->pin]);
    }
    return NULL;
}

static gboolean same_pins(const AfePins *a, const AfePins *b, guint32 pins)
{
    for (guint pin = 0; pin < b->count; pin++) {
        if (pins >> pin & 1 && (pin >= a->count || !g_str_equal(a->names[pin], b->names[pin])))
            return FALSE;
    }
    return TRUE;
}

static gboolean closes(const AfeTiming *timing, const AfeSharedClamp *clamp)
{
    for (guint i = 0; i < timing->n_phases; i++) {
        for (guint step = 0; step < timing->steps_per_cycle; step++) {
            if (is_closed(clamp, timing->phases[i].levels[step]))
                return TRUE;
        }
    }
    return FALSE;
}

char *afe_clamp_check_declared(const AfeChip *chip)
{
    if (chip->timing.clamp.pins || chip->timing.n_gates || strchr(chip->name, G_DIR_SEPARATOR))
        return NULL;
    g_autofree char *id = g_ascii_strdown(chip->name, -1);
    g_autofree char *path = afe_paths_shipped("chips", id, ".chip");
    g_autoptr(AfeChip) shipped = afe_chip_load(path, NULL);
    if (!shipped || !same_pins(&chip->pins, &shipped->pins, shipped->timing.clamp.pins) ||
        !closes(&chip->timing, &shipped->timing.clamp))
        return NULL;
    return g_strdup_printf(
        _("This chip file closes the input clamp before every line, which shorts a generator to "
          "the chip’s reference. Copy “clamp_levels” from the shipped file for the %s."),
        shipped->name);
}

const char *afe_clamp_resistor_advice(const AfeChip *chip)
{
    return chip->timing.clamp.pins ? _("Each register write briefly clamps the inputs to the "
                                       "chip’s reference. Put 100 Ω in series with the generator.")
                                   : NULL;
}
