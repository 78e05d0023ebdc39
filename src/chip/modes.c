#include "chip/modes.h"

#include "base/error.h"
#include "base/i18n.h"

/* "field=value, …" for the fields that `settings` names, as `registers` have them. */
static char *describe(AfeSettings settings, const AfeRegisters *registers)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < settings.length; i++) {
        const AfeField *field = settings.items[i].field;
        g_autofree char *value =
            afe_field_format(field, registers, afe_field_get(field, registers));
        g_string_append_printf(text, "%s%s=%s", i ? ", " : "", field->name, value);
    }
    return g_string_free(text, FALSE);
}

gboolean afe_modes_check(const AfeChip *chip, const AfeRegisters *registers, double clock_hz,
                         GError **error)
{
    const AfeUnsupported *mode = afe_chip_unsupported(chip, registers);
    if (mode) {
        g_autofree char *settings = describe(mode->when, registers);
        /* Translators: a chip, some register settings, and a sentence that says why. */
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The output of the %s cannot be read with %s. %s"), chip->name, settings,
                        afe_translate(mode->reason));
    }
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    if (timing == &chip->timing || !(clock_hz > timing->clock_max_hz))
        return TRUE;
    g_autofree char *settings = describe(timing->when, registers);
    return afe_fail(error, AFE_ERROR_INPUT, _("With %s, the %s takes a clock of at most %g MHz."),
                    settings, chip->name, timing->clock_max_hz / 1e6);
}

char *afe_modes_turn_upright(const AfeChip *chip, AfeRegisters *registers)
{
    const AfePreset *upright = afe_chip_setup(chip, "upright");
    const AfePath *path = afe_chip_path(chip, registers);
    if (!upright || afe_path_starts_low(chip, path))
        return NULL;
    afe_settings_apply(upright->settings, registers);
    g_autofree char *settings = describe(upright->settings, registers);
    return g_strdup_printf(_("No signal gave code %.0f, so these were set: %s."), path->zero_code,
                           settings);
}
