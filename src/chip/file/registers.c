/* The sections [register] and [field]. */
#include "chip/file/reader.h"

#include "base/i18n.h"
#include "base/number.h"

#include <string.h>

#define MAX_FIELDS 1024
#define MAX_SCALES 64

typedef struct {
    AfeChip *chip;
    AfeRegister *registers;
    AfeScale *scales;
    guint n_scales;
} Reader;

/* Users could not tell such a name from an address or a code. */
static gboolean is_word(const char *name)
{
    gint64 number;
    return afe_read_is_name(name) && !afe_number_parse_int(name, &number);
}

static const char *read_name(AfeChip *chip, const char *section)
{
    const char *name = afe_keys_section_name(section);
    if (!is_word(name))
        afe_keys_fail(chip->keys, section, NULL, _("“%s” is not usable as a name."), name);
    return name;
}

static int compare_addresses(const void *a, const void *b)
{
    return (int)((const AfeRegister *)a)->address - (int)((const AfeRegister *)b)->address;
}

static void read_targets(AfeChip *chip, const char *section, AfeRegister *reg)
{
    afe_keys_require(chip->keys, section, "targets", NULL);
    const char *const *names = afe_keys_list(chip->keys, section, "targets");
    guint *targets = afe_read_new(chip, guint, g_strv_length((char **)names));
    reg->targets = targets;
    for (; *names; names++) {
        const AfeRegister *target = afe_chip_register(chip, *names);
        if (target && !target->reserved)
            targets[reg->n_targets++] = target->address;
        else
            afe_keys_fail(chip->keys, section, "targets", _("There is no section [%s %s]."),
                          "register", *names);
    }
}

static void read_registers(Reader *reader)
{
    static const char *const actions[] = {"none", "reset", "write-all", "other", NULL};
    AfeChip *chip = reader->chip;
    guint count;
    const char *const *sections = afe_read_sections(chip, "register", 1, AFE_MAX_REGISTERS, &count);
    chip->registers = reader->registers = afe_read_new(chip, AfeRegister, count);
    guint max = (1U << chip->register_bits) - 1;

    for (guint i = 0; i < count; i++) {
        const char *section = sections[i];
        AfeRegister *reg = &reader->registers[i];
        afe_keys_require(chip->keys, section, "address", NULL);
        reg->name = read_name(chip, section);
        reg->label = afe_keys_prose(chip->keys, section, "label", reg->name);
        reg->address = afe_read_uint(chip, section, "address", 0, AFE_MAX_REGISTERS - 1, 0);
        reg->initial = reg->reset = afe_read_uint(chip, section, "reset", 0, max, 0);
        reg->also_reset = (int)afe_keys_int(chip->keys, section, "also_reset", 0, max, -1);
        reg->action = (AfeAction)afe_keys_choice(chip->keys, section, "action", actions, 0);
        reg->reserved =
            afe_keys_bool(chip->keys, section, "reserved", FALSE) || reg->action != AFE_ACTION_NONE;
        const AfeRegister *other = afe_chip_register_at(chip, reg->address);
        if (other)
            afe_keys_fail(chip->keys, section, "address", _("%s has this address already."),
                          other->name);
        chip->n_registers++;
    }
    for (guint i = 0; i < count; i++) {
        if (reader->registers[i].action == AFE_ACTION_WRITE_ALL)
            read_targets(chip, sections[i], &reader->registers[i]);
    }
    qsort(reader->registers, count, sizeof(AfeRegister), compare_addresses);
}

static void read_field_scales(Reader *reader, const char *section, AfeField *field)
{
    AfeChip *chip = reader->chip;
    const char *const *names = afe_keys_list(chip->keys, section, "scale");
    const AfeScale **scales = afe_read_new(chip, const AfeScale *, g_strv_length((char **)names));
    field->scales = scales;
    for (; *names; names++) {
        const AfeScale *scale = NULL;
        for (guint i = 0; i < reader->n_scales; i++) {
            if (g_ascii_strcasecmp(reader->scales[i].name, *names) == 0)
                scale = &reader->scales[i];
        }
        if (!scale)
            afe_keys_fail(chip->keys, section, "scale", _("There is no section [%s %s]."), "scale",
                          *names);
        else if (afe_read_scale_fits(chip, section, scale, field->width))
            scales[field->n_scales++] = scale;
    }
}

/* option.CODE=name;label;number */
static void read_option(AfeChip *chip, const char *section, const char *key, AfeField *field,
                        AfeOption *option)
{
    const char *const *parts = afe_keys_prose_list(chip->keys, section, key);
    guint n_parts = g_strv_length((char **)parts);
    gint64 code;
    option->number = NAN;
    if (!afe_number_parse_int(strchr(key, '.') + 1, &code) || code < 0 ||
        code > afe_field_max_code(field) || afe_field_option(field, (guint)code)) {
        afe_keys_fail(chip->keys, section, key, _("Each option needs its own code, from 0 to %u."),
                      afe_field_max_code(field));
        return;
    }
    if (n_parts < 2 || n_parts > 3 || !is_word(parts[0]) ||
        (n_parts == 3 && !afe_number_parse(parts[2], &option->number))) {
        afe_keys_fail(chip->keys, section, key, _("Expected name;label or name;label;number."));
        return;
    }
    for (guint i = 0; i < field->n_options; i++) {
        if (g_ascii_strcasecmp(field->options[i].name, parts[0]) == 0)
            afe_keys_fail(chip->keys, section, key, _("The name “%s” is taken."), parts[0]);
    }
    option->code = (guint)code;
    option->name = parts[0];
    option->label = parts[1];
    field->n_options++;
}

static void read_options(AfeChip *chip, const char *section, AfeField *field)
{
    static const AfeOption off_on[] = {{"off", N_("Off"), 0, NAN}, {"on", N_("On"), 1, NAN}};
    const char *const *keys = afe_keys_names(chip->keys, section);
    AfeOption *options = afe_read_new(chip, AfeOption, g_strv_length((char **)keys));
    field->options = options;
    for (; *keys && !afe_keys_failed(chip->keys); keys++) {
        if (g_str_has_prefix(afe_keys_fold(chip->keys, *keys), "option."))
            read_option(chip, section, *keys, field, &options[field->n_options]);
    }

    if (field->n_options > 0) {
        field->kind = AFE_FIELD_CHOICE;
    } else if (field->width == 1 && field->n_scales == 0) {
        field->kind = AFE_FIELD_SWITCH;
        field->options = off_on;
        field->n_options = G_N_ELEMENTS(off_on);
    }
}

/* Claims the field's bits in its register, and sets their default. */
static void place_field(AfeChip *chip, const char *section, AfeField *field, AfeRegister *reg)
{
    guint max = afe_field_max_code(field);
    guint mask = max << field->shift;
    if (reg->mask & mask)
        afe_keys_fail(chip->keys, section, "bits", _("Another field has some of these bits."));
    reg->mask |= mask;

    guint code = afe_read_uint(chip, section, "default", 0, max, reg->reset >> field->shift & max);
    reg->initial = (reg->initial & ~mask) | code << field->shift;
    if (field->kind == AFE_FIELD_CHOICE && !afe_field_option(field, code))
        afe_keys_fail(chip->keys, section, "default", _("The default code, %u, has no option."),
                      code);

    /* Otherwise "name=5" could mean two things. */
    const AfeRegister *namesake = afe_chip_register(chip, field->name);
    if (namesake && (namesake != reg || field->width != chip->register_bits))
        afe_keys_fail(chip->keys, section, NULL,
                      _("A field may share a register’s name only if it fills that register."));
}

static void read_field(Reader *reader, const char *section, AfeField *field)
{
    AfeChip *chip = reader->chip;
    AfeKeys *keys = chip->keys;
    afe_keys_require(keys, section, "register", "bits", NULL);
    field->name = read_name(chip, section);
    field->label = afe_keys_prose(keys, section, "label", field->name);
    field->help = afe_keys_prose(keys, section, "help", "");
    field->group = afe_keys_prose(keys, section, "group", N_("Other"));
    field->out_of_reach = afe_keys_prose(keys, section, "out_of_reach", NULL);
    field->resets = afe_keys_bool(keys, section, "resets", FALSE);
    field->test_mode = afe_keys_bool(keys, section, "test_mode", FALSE);
    field->fixed = afe_keys_bool(keys, section, "fixed", FALSE) || field->test_mode;
    field->reg = afe_read_register(chip, section, "register");
    if (!afe_read_bit_range(afe_keys_string(keys, section, "bits", ""), chip->register_bits,
                            &field->shift, &field->width))
        afe_keys_fail(keys, section, "bits", _("Expected HIGH:LOW or one bit, from %u to 0."),
                      chip->register_bits - 1);
    if (afe_keys_failed(keys))
        return;

    read_field_scales(reader, section, field);
    read_options(chip, section, field);
    place_field(chip, section, field, &reader->registers[field->reg - chip->registers]);
}

void afe_read_registers(AfeChip *chip)
{
    Reader reader = {.chip = chip};
    read_registers(&reader);

    const char *const *scales = afe_read_sections(chip, "scale", 1, MAX_SCALES, &reader.n_scales);
    reader.scales = afe_read_new(chip, AfeScale, reader.n_scales);
    for (guint i = 0; i < reader.n_scales; i++)
        afe_read_scale(chip, scales[i], &reader.scales[i]);

    guint count;
    const char *const *sections = afe_read_sections(chip, "field", 1, MAX_FIELDS, &count);
    AfeField *fields = afe_read_new(chip, AfeField, count);
    for (guint i = 0; i < count; i++)
        read_field(&reader, sections[i], &fields[i]);
    if (afe_keys_failed(chip->keys))
        return;
    chip->fields = fields;
    chip->n_fields = count;

    /* Conditions come last, because they name fields. */
    for (guint i = 0; i < reader.n_scales; i++)
        reader.scales[i].when = afe_read_settings(chip, scales[i], "when");
    for (guint i = 0; i < count; i++)
        fields[i].locked_when = afe_read_settings(chip, sections[i], "locked_when");
}
