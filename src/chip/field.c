#include "chip/field.h"

#include <math.h>

guint afe_field_max_code(const AfeField *field)
{
    return (1U << field->width) - 1;
}

guint afe_field_get(const AfeField *field, const AfeRegisters *registers)
{
    return (registers->value[field->reg->address] >> field->shift) & afe_field_max_code(field);
}

void afe_field_set(const AfeField *field, AfeRegisters *registers, guint code)
{
    guint16 *value = &registers->value[field->reg->address];
    guint mask = afe_field_max_code(field) << field->shift;
    *value = (guint16)((*value & ~mask) | ((code << field->shift) & mask));
}

static gboolean setting_holds(const AfeSetting *setting, const AfeRegisters *registers)
{
    guint code = afe_field_get(setting->field, registers);
    for (guint i = 0; i < setting->n_others; i++) {
        if (code == setting->others[i])
            return TRUE;
    }
    return code == setting->code;
}

gboolean afe_settings_hold(AfeSettings settings, const AfeRegisters *registers)
{
    for (guint i = 0; i < settings.length; i++) {
        if (!setting_holds(&settings.items[i], registers))
            return FALSE;
    }
    return TRUE;
}

void afe_settings_apply(AfeSettings settings, AfeRegisters *registers)
{
    for (guint i = 0; i < settings.length; i++)
        afe_field_set(settings.items[i].field, registers, settings.items[i].code);
}

gboolean afe_field_is_locked(const AfeField *field, const AfeRegisters *registers)
{
    return field->locked_when.length > 0 && afe_settings_hold(field->locked_when, registers);
}

const AfeOption *afe_field_option(const AfeField *field, guint code)
{
    for (guint i = 0; i < field->n_options; i++) {
        if (field->options[i].code == code)
            return &field->options[i];
    }
    return NULL;
}

const AfeScale *afe_field_scale(const AfeField *field, const AfeRegisters *registers)
{
    for (guint i = 0; i < field->n_scales; i++) {
        if (i + 1 == field->n_scales || afe_settings_hold(field->scales[i]->when, registers))
            return field->scales[i];
    }
    return NULL;
}

static AfeCoding coding_of(const AfeField *field, const AfeRegisters *registers)
{
    const AfeScale *scale = afe_field_scale(field, registers);
    return scale ? scale->coding : AFE_CODING_UNSIGNED;
}

void afe_field_step_range(const AfeField *field, const AfeRegisters *registers, int *min, int *max)
{
    int half = (1 << field->width) / 2;
    AfeCoding coding = coding_of(field, registers);
    *min = coding == AFE_CODING_UNSIGNED ? 0 : -half + (coding == AFE_CODING_SIGN_MAGNITUDE);
    *max = coding == AFE_CODING_UNSIGNED ? (int)afe_field_max_code(field) : half - 1;
}

int afe_field_to_steps(const AfeField *field, const AfeRegisters *registers, guint code)
{
    int half = (1 << field->width) / 2;
    int value = (int)code;
    switch (coding_of(field, registers)) {
    case AFE_CODING_OFFSET_BINARY:
        return value - half;
    case AFE_CODING_SIGN_MAGNITUDE:
        return value < half ? value : half - value;
    case AFE_CODING_TWOS_COMPLEMENT:
        return value < half ? value : value - 2 * half;
    default:
        return value;
    }
}

guint afe_field_from_steps(const AfeField *field, const AfeRegisters *registers, int steps)
{
    int min, max;
    afe_field_step_range(field, registers, &min, &max);
    steps = CLAMP(steps, min, max);
    int half = (1 << field->width) / 2;
    switch (coding_of(field, registers)) {
    case AFE_CODING_OFFSET_BINARY:
        return (guint)(steps + half);
    case AFE_CODING_SIGN_MAGNITUDE:
        return (guint)(steps < 0 ? half - steps : steps);
    default:
        return (guint)steps & afe_field_max_code(field);
    }
}

static gboolean is_boosted(const AfeScale *scale, guint code)
{
    return scale && scale->boost_bit >= 0 && (code >> scale->boost_bit & 1);
}

static double follow_law(const AfeScale *scale, int steps)
{
    switch (scale->law) {
    case AFE_LAW_RECIPROCAL:
        return scale->terms[0] / (scale->terms[1] - scale->terms[2] * steps);
    case AFE_LAW_TABLE:
        return scale->terms[MIN((guint)steps, scale->n_terms - 1)];
    default:
        return scale->base + scale->step * steps;
    }
}

double afe_field_to_quantity(const AfeField *field, const AfeRegisters *registers, guint code)
{
    const AfeScale *scale = afe_field_scale(field, registers);
    if (!scale)
        return code;
    if (is_boosted(scale, code))
        return follow_law(scale, (int)(code ^ 1U << scale->boost_bit)) * scale->boost;
    return follow_law(scale, afe_field_to_steps(field, registers, code));
}

guint afe_field_from_quantity(const AfeField *field, const AfeRegisters *registers, double quantity)
{
    const AfeScale *scale = afe_field_scale(field, registers);
    /* Datasheets round their steps, so codes that give the same gain differ in the last digit. */
    double tie = scale ? fabs(scale->step) / 32 : 0;
    guint best = 0;
    double best_distance = INFINITY;
    for (guint code = 0; code <= afe_field_max_code(field); code++) {
        double distance = fabs(afe_field_to_quantity(field, registers, code) - quantity);
        gboolean other_range = is_boosted(scale, code) != is_boosted(scale, best);
        if (distance < best_distance - (other_range ? tie : 0)) {
            best = code;
            best_distance = distance;
        }
    }
    return best;
}

double afe_field_to_gain(const AfeField *field, const AfeRegisters *registers, guint code,
                         double *boost)
{
    const AfeScale *scale = afe_field_scale(field, registers);
    if (boost)
        *boost = is_boosted(scale, code) ? scale->boost : 1;
    double quantity = afe_field_to_quantity(field, registers, code);
    return scale && g_str_equal(scale->unit, "dB") ? pow(10, quantity / 20) : quantity;
}
