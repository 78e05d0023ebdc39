#include "chip/timing/pair-pins.h"

#include "base/error.h"
#include "base/i18n.h"

static int add_pin(AfePairPins *pair, const char *name)
{
    AfePins *pins = &pair->chip.pins;
    pair->added |= 1U << pins->count;
    pins->names[pins->count] = name;
    return (int)pins->count++;
}

gboolean afe_pair_pins_init(AfePairPins *pair, const AfeChip *chip, const AfeSensor *sensor,
                            GError **error)
{
    gboolean samples = chip->sampler.reset_pin && sensor->has_reset_level;
    guint count = chip->pins.count + sensor->n_pins + (samples ? 2 : 0);
    if (count > AFE_MAX_PINS)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The %s and the %s have %u pins, and a pin program has at most %d."),
                        chip->name, sensor->name, count, AFE_MAX_PINS);

    *pair = (AfePairPins){.chip = *chip, .sensor = sensor, .first = chip->pins.count};
    for (guint i = 0; i < sensor->n_pins; i++) {
        g_snprintf(pair->names[i], sizeof pair->names[i], AFE_SENSOR_PIN_PREFIX "%s",
                   sensor->pins[i]);
        add_pin(pair, pair->names[i]);
    }
    pair->reset_pin = samples ? add_pin(pair, chip->sampler.reset_pin) : -1;
    pair->video_pin = samples ? add_pin(pair, chip->sampler.video_pin) : -1;
    return TRUE;
}

const char *afe_pair_pins_own_name(const AfePairPins *pair, guint pin)
{
    guint own = pin - pair->first;
    return own < pair->sensor->n_pins ? pair->sensor->pins[own] : pair->chip.pins.names[pin];
}

AfeState afe_pair_pins_rest(const AfePairPins *pair, const AfeRegisters *registers)
{
    AfeSettings when = pair->chip.sampler.active_high;
    gboolean active_high = when.length > 0 && afe_settings_hold(when, registers);
    AfeState state = {.levels = pair->sensor->levels[0] << pair->first, .driven = pair->added};
    afe_state_drive(&state, pair->reset_pin, !active_high);
    afe_state_drive(&state, pair->video_pin, !active_high);
    return state;
}
