#include "chip/assignment.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

static gboolean fail_unknown(const AfeChip *chip, const char *name, GError **error)
{
    g_autofree const char **names = g_new0(const char *, chip->n_fields + chip->n_registers + 1);
    for (guint i = 0; i < chip->n_fields; i++)
        names[i] = chip->fields[i].name;
    for (guint i = 0; i < chip->n_registers; i++)
        names[chip->n_fields + i] = chip->registers[i].name;

    const char *near = afe_text_nearest(name, names);
    if (near)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The %s has no register or field “%s”. Did you mean “%s”?"), chip->name,
                        name, near);
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("The %s has no register or field “%s”. “afebench-cli chips %s” lists them."),
                    chip->name, name, chip->id);
}

gboolean afe_target_parse(const AfeChip *chip, const char *name, AfeTarget *target, GError **error)
{
    gint64 address;
    target->field = afe_chip_field(chip, name);
    if (target->field)
        target->reg = target->field->reg;
    else if (afe_number_parse_int(name, &address) && address >= 0 && address < AFE_MAX_REGISTERS)
        target->reg = afe_chip_register_at(chip, (guint)address);
    else
        target->reg = afe_chip_register(chip, name);

    if (!target->reg)
        return fail_unknown(chip, name, error);
    if (target->reg->action != AFE_ACTION_NONE)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Register 0x%02x (%s) is an action and holds no setting. Carry it out "
                          "with “afebench-cli reg %s=VALUE”."),
                        target->reg->address, target->reg->name, target->reg->name);
    if (target->reg->reserved)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Register 0x%02x of the %s is a factory test register. Do not write it."),
                        target->reg->address, chip->name);
    return TRUE;
}

const AfeRegister *afe_action_find(const AfeChip *chip, const char *name)
{
    gint64 address;
    const AfeRegister *reg = afe_chip_register(chip, name);
    if (afe_number_parse_int(name, &address) && address >= 0 && address < AFE_MAX_REGISTERS)
        reg = afe_chip_register_at(chip, (guint)address);
    return reg && reg->action != AFE_ACTION_NONE ? reg : NULL;
}

static const AfeField *only_field(const AfeChip *chip, const AfeRegister *reg)
{
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->reg == reg && afe_field_max_code(field) << field->shift == reg->mask)
            return field;
    }
    return NULL;
}

static gboolean check_code(const AfeField *field, guint code, GError **error)
{
    guint initial = field->reg->initial >> field->shift & afe_field_max_code(field);
    if (field->fixed && !field->test_mode && code != initial)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The datasheet requires %s (from bit %u of register 0x%02x) to be %u."),
                        field->name, field->shift, field->reg->address, initial);
    if (field->kind == AFE_FIELD_CHOICE && !afe_field_option(field, code))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The datasheet reserves code %u of %s (from bit %u of register 0x%02x)."),
                        code, field->name, field->shift, field->reg->address);
    return TRUE;
}

static gboolean assign_register(const AfeChip *chip, const AfeRegister *reg, const char *text,
                                AfeRegisters *registers, GError **error)
{
    gint64 value;
    guint max = (1U << chip->register_bits) - 1;
    if (!afe_number_parse_int(text, &value) || value < 0 || value > max)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a value of %s. Give a code from 0 to %u."), text, reg->name,
                        max);

    AfeRegisters changed = *registers;
    changed.value[reg->address] = (guint16)value;
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->reg == reg && !check_code(field, afe_field_get(field, &changed), error))
            return FALSE;
    }
    *registers = changed;
    return TRUE;
}

gboolean afe_action_parse_value(const AfeChip *chip, const AfeRegister *action, const char *text,
                                const AfeRegisters *registers, guint *value, GError **error)
{
    AfeRegisters changed = *registers;
    AfeTarget target = {.reg = action};
    if (action->n_targets > 0)
        target.reg = afe_chip_register_at(chip, action->targets[0]);
    if (!afe_target_assign(chip, &target, text, &changed, error))
        return FALSE;
    *value = changed.value[target.reg->address];
    return TRUE;
}

gboolean afe_target_assign_stored(const AfeChip *chip, const AfeTarget *target, const char *value,
                                  AfeRegisters *registers, GError **error)
{
    gint64 number;
    const AfeField *field = target->field;
    if (!field && !afe_number_parse_int(value, &number))
        field = only_field(chip, target->reg);
    if (!field)
        return assign_register(chip, target->reg, value, registers, error);

    guint code;
    if (!afe_field_parse(field, registers, value, &code, error) || !check_code(field, code, error))
        return FALSE;
    afe_field_set(field, registers, code);
    return TRUE;
}

gboolean afe_target_assign(const AfeChip *chip, const AfeTarget *target, const char *value,
                           AfeRegisters *registers, GError **error)
{
    AfeRegisters changed = *registers;
    afe_chip_end_test_modes(chip, &changed);
    if (!afe_target_assign_stored(chip, target, value, &changed, error))
        return FALSE;
    if (afe_chip_end_test_modes(chip, &changed))
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("This switches on a factory test mode of register 0x%02x. Those stay off."),
            target->reg->address);
    *registers = changed;
    return TRUE;
}

gboolean afe_assignment_apply(const AfeChip *chip, const char *assignment, AfeRegisters *registers,
                              AfeTarget *target, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(assignment, "=", 2);
    if (g_strv_length(parts) != 2)
        return afe_fail(error, AFE_ERROR_INPUT, _("“%s” is not of the form REG=VALUE."),
                        assignment);
    AfeTarget found;
    if (!afe_target_parse(chip, g_strstrip(parts[0]), &found, error))
        return FALSE;
    if (target)
        *target = found;
    return afe_target_assign(chip, &found, g_strstrip(parts[1]), registers, error);
}

gboolean afe_assignments_apply(const AfeChip *chip, const char *const *assignments,
                               AfeRegisters *registers, GError **error)
{
    gboolean named[AFE_MAX_REGISTERS] = {FALSE};
    for (; assignments && *assignments; assignments++) {
        AfeTarget target = {0};
        if (!afe_assignment_apply(chip, *assignments, registers, &target, error))
            return FALSE;
        named[target.reg - chip->registers] = TRUE;
    }
    for (guint i = 0; i < chip->n_registers; i++) {
        if (named[i] && !afe_register_check_unlocked(chip, &chip->registers[i], registers, error))
            return FALSE;
    }
    return TRUE;
}

gboolean afe_register_check_unlocked(const AfeChip *chip, const AfeRegister *reg,
                                     const AfeRegisters *registers, GError **error)
{
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->reg != reg || !afe_field_is_locked(field, registers))
            continue;
        const AfeSetting *lock = &field->locked_when.items[0];
        g_autofree char *state = afe_field_format(lock->field, registers, lock->code);
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Register 0x%02x (%s) is read-only while %s is %s, because the chip sets "
                          "it. Change %s first."),
                        reg->address, reg->name, lock->field->name, state, lock->field->name);
    }
    return TRUE;
}
