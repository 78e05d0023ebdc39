#include "bench/tuning/profile.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/keys.h"
#include "base/output.h"
#include "chip/assignment.h"

#include <string.h>

#define FORMAT 1
#define ABOUT "profile"
#define SETTINGS "settings"

AfeProfile *afe_profile_new(const AfeChip *chip, const AfeRegisters *registers, const char *note,
                            gboolean simulated)
{
    AfeProfile *profile = g_new0(AfeProfile, 1);
    profile->chip = afe_chip_ref(chip);
    profile->registers = *registers;
    profile->note = note && *note ? g_utf8_make_valid(note, -1) : NULL;
    profile->simulated = simulated;
    return profile;
}

void afe_profile_free(AfeProfile *profile)
{
    if (!profile)
        return;
    afe_chip_unref(profile->chip);
    g_free(profile->note);
    g_free(profile);
}

/* Reading */

static gboolean holds_quantity(const AfeChip *chip, const AfeTarget *target)
{
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->n_scales > 0 &&
            (target->field ? field == target->field : field->reg == target->reg))
            return TRUE;
    }
    return FALSE;
}

static guint target_mask(const AfeTarget *target)
{
    return target->field ? afe_field_max_code(target->field) << target->field->shift : G_MAXUINT16;
}

static gboolean starts_reset(const AfeChip *chip, const AfeRegisters *registers)
{
    for (guint i = 0; i < chip->n_fields; i++) {
        if (chip->fields[i].resets && afe_field_get(&chip->fields[i], registers))
            return TRUE;
    }
    return FALSE;
}

/* `given` has a 1 for each bit that an earlier line has set. */
static gboolean assign(AfeProfile *profile, const AfeTarget *target, const char *value,
                       AfeRegisters *given, GError **error)
{
    guint16 *bits = &given->value[target->reg->address];
    if (*bits & target_mask(target))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Another line sets the same bits of register %s. Keep only one."),
                        target->reg->name);
    *bits |= (guint16)target_mask(target);
    if (!afe_target_assign_stored(profile->chip, target, value, &profile->registers, error))
        return FALSE;
    if (starts_reset(profile->chip, &profile->registers))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("This resets the chip, which would undo the profile. Remove it."));
    return TRUE;
}

static void read_settings(AfeProfile *profile, AfeKeys *keys)
{
    afe_keys_require(keys, SETTINGS, NULL);
    AfeRegisters given = {0};
    /* Quantities come last, since another field may choose their scale. */
    for (gboolean quantities = FALSE; quantities <= TRUE; quantities++) {
        for (const char *const *name = afe_keys_names(keys, SETTINGS); *name; name++) {
            const char *value = afe_keys_string(keys, SETTINGS, *name, "");
            g_autoptr(GError) fault = NULL;
            AfeTarget target;
            if (afe_target_parse(profile->chip, *name, &target, &fault) &&
                holds_quantity(profile->chip, &target) == quantities)
                assign(profile, &target, value, &given, &fault);
            if (fault)
                afe_keys_fail(keys, SETTINGS, *name, "%s", fault->message);
        }
    }
}

static AfeChip *read_chip(AfeKeys *keys, const AfeChip *expected)
{
    afe_keys_require(keys, ABOUT, "chip", NULL);
    const char *id = afe_keys_string(keys, ABOUT, "chip", "");
    if (afe_keys_failed(keys))
        return NULL;
    if (expected && g_ascii_strcasecmp(id, expected->id) == 0)
        return afe_chip_ref(expected);
    if (expected) {
        afe_keys_fail(keys, ABOUT, "chip", _("The profile is for the chip “%s”, not for “%s”."), id,
                      expected->id);
        return NULL;
    }
    g_autoptr(GError) fault = NULL;
    AfeChip *chip = afe_chip_load(id, &fault);
    if (!chip)
        afe_keys_fail(keys, ABOUT, "chip",
                      _("%s If the chip’s file is elsewhere, name it with --chip."),
                      fault->message);
    return chip;
}

AfeProfile *afe_profile_load(const char *path, const AfeChip *chip, GError **error)
{
    g_autoptr(AfeKeys) keys = afe_keys_load(path, error);
    if (!keys)
        return NULL;
    afe_keys_format(keys, ABOUT, FORMAT);
    g_autoptr(AfeChip) named = read_chip(keys, chip);
    g_autoptr(AfeProfile) profile = NULL;
    if (named) {
        AfeRegisters defaults = afe_chip_defaults(named);
        profile = afe_profile_new(named, &defaults, afe_keys_prose(keys, ABOUT, "note", NULL),
                                  afe_keys_bool(keys, ABOUT, "simulated", FALSE));
        read_settings(profile, keys);
        if (afe_chip_end_test_modes(named, &profile->registers))
            profile->warning = _("The profile switches a factory test mode on. It is left off.");
    }
    return afe_keys_finish(keys, error) ? g_steal_pointer(&profile) : NULL;
}

/* Writing */

/* Control characters become blanks, so that no text can start a line of its own. */
static char *one_line(const char *text)
{
    GString *escaped = g_string_new(text);
    g_string_replace(escaped, "\\", "\\\\", 0);
    char *line = g_string_free(escaped, FALSE);
    for (char *c = line; *c; c++) {
        if (g_ascii_iscntrl(*c))
            *c = ' ';
    }
    return g_strstrip(line);
}

/* A number is stored as its code, since two codes may stand for the same quantity. */
static void write_field(GString *text, const AfeField *field, const AfeRegisters *registers)
{
    guint code = afe_field_get(field, registers);
    g_autofree char *label = one_line(afe_translate(field->label));
    g_autofree char *meaning = afe_field_format(field, registers, code);
    if (afe_field_scale(field, registers))
        g_string_append_printf(text, "# %s: %s\n%s = %u\n", label, meaning, field->name, code);
    else
        g_string_append_printf(text, "# %s\n%s = %s\n", label, field->name, meaning);
}

char *afe_profile_to_text(const AfeProfile *profile)
{
    const AfeChip *chip = profile->chip;
    GString *text = g_string_new(NULL);
    g_autofree char *id = one_line(chip->id);
    g_string_append_printf(text, "[" ABOUT "]\nformat = %d\nchip = %s\n", FORMAT, id);
    if (profile->note) {
        g_autofree char *note = one_line(profile->note);
        g_string_append_printf(text, "note = %s\n", note);
    }
    if (profile->simulated)
        g_string_append(text, "simulated = true\n");

    g_string_append(text, "\n[" SETTINGS "]\n");
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (!field->fixed && !field->resets && !field->reg->reserved)
            write_field(text, field, &profile->registers);
    }
    return g_string_free(text, FALSE);
}

gboolean afe_profile_save(const AfeProfile *profile, const char *path, GError **error)
{
    g_autofree char *name = g_path_get_basename(path);
    char *extension = strrchr(name, '.');
    gboolean is_header = extension && g_ascii_strcasecmp(extension, ".h") == 0;
    if (is_header)
        *extension = '\0';
    g_autofree char *text =
        is_header ? afe_profile_to_c_header(profile, name) : afe_profile_to_text(profile);
    return afe_output_write(path, text, strlen(text), error);
}
