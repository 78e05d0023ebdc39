#include "chip/black-loop.h"

#include "base/error.h"
#include "base/i18n.h"

/* Ten time constants leave 1/20000 of an error. */
#define TIME_CONSTANTS 10
/* While black is clipped at zero, the loop sees no more error than its target, and creeps. */
#define LEAST_SETTLING_ROUNDS 160

gboolean afe_black_loop_runs(const AfeChip *chip, const AfeRegisters *registers)
{
    return chip->black_loop.present && afe_settings_hold(chip->black_loop.when, registers);
}

static gboolean trims_are_locked(const AfeChip *chip, const AfeRegisters *registers)
{
    for (guint i = 0; i < chip->n_channels; i++) {
        if (afe_field_is_locked(chip->channels[i].gain, registers) ||
            afe_field_is_locked(chip->channels[i].offset, registers))
            return TRUE;
    }
    return FALSE;
}

gboolean afe_black_loop_stop(const AfeChip *chip, AfeRegisters *registers, GError **error)
{
    if (!afe_black_loop_runs(chip, registers) && !trims_are_locked(chip, registers))
        return TRUE;
    AfeSettings when = chip->black_loop.when;
    for (guint i = 0; i < when.length; i++) {
        const AfeField *field = when.items[i].field;
        for (guint k = 0; k < field->n_options; k++) {
            AfeRegisters tried = *registers;
            afe_field_set(field, &tried, field->options[k].code);
            if (!afe_black_loop_runs(chip, &tried) && !trims_are_locked(chip, &tried)) {
                *registers = tried;
                return TRUE;
            }
        }
    }
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("The %s sets its own gains or offsets in this mode, and its chip file names "
                      "no switch that stops it. Choose another mode."),
                    chip->name);
}

double afe_black_loop_target_lsb(const AfeChip *chip, const AfeRegisters *registers)
{
    const AfeField *target = chip->black_loop.target;
    return afe_field_to_quantity(target, registers, afe_field_get(target, registers));
}

gboolean afe_black_loop_set_target(const AfeChip *chip, AfeRegisters *registers, double level_lsb)
{
    const AfeField *target = chip->black_loop.target;
    guint code = afe_field_from_quantity(target, registers, level_lsb);
    double set_lsb = afe_field_to_quantity(target, registers, code);
    if (fabs(set_lsb - level_lsb) > 1 || set_lsb > chip->black_loop.highest_lsb)
        return FALSE;
    afe_field_set(target, registers, code);
    return TRUE;
}

static double chosen_number(const AfeField *field, const AfeRegisters *registers, double fallback)
{
    const AfeOption *option =
        field ? afe_field_option(field, afe_field_get(field, registers)) : NULL;
    return option ? option->number : fallback;
}

double afe_black_loop_pixels(const AfeChip *chip, const AfeRegisters *registers)
{
    return chosen_number(chip->black_loop.averaging, registers, chip->black_loop.pixels);
}

double afe_black_loop_divisor(const AfeChip *chip, const AfeRegisters *registers)
{
    return chosen_number(chip->black_loop.integration, registers, 1);
}

gsize afe_black_loop_settling_lines(const AfeChip *chip, const AfeRegisters *registers)
{
    double rounds =
        fmax(TIME_CONSTANTS * afe_black_loop_divisor(chip, registers), LEAST_SETTLING_ROUNDS);
    return (gsize)rounds * afe_chip_pattern(chip, registers).n_lines;
}
