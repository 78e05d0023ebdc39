/* afebench-cli chips: the list of chips, or one chip's registers and limits. */
#include "base/i18n.h"
#include "bench/checker/chip-check.h"
#include "cli/commands/chip-json.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "result/format.h"
#include "result/json.h"

/* A faulty file of the user's is reported, and does not hide the other chips. */
static GPtrArray *load_all(void)
{
    GPtrArray *chips = g_ptr_array_new_with_free_func((GDestroyNotify)afe_chip_unref);
    g_auto(GStrv) ids = afe_chip_list();
    for (GStrv id = ids; *id; id++) {
        g_autoptr(GError) error = NULL;
        AfeChip *chip = afe_chip_load(*id, &error);
        if (chip)
            g_ptr_array_add(chips, chip);
        else
            afe_cli_warn("%s", error->message);
    }
    return chips;
}

static void list_chips(gboolean json)
{
    g_autoptr(GPtrArray) chips = load_all();
    if (json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        json_builder_begin_array(builder);
        for (guint i = 0; i < chips->len; i++)
            afe_json_add_chip(builder, chips->pdata[i], FALSE);
        json_builder_end_array(builder);
        afe_cli_print_json(builder);
        return;
    }
    g_autoptr(AfeTable) table = afe_table_new("ll");
    for (guint i = 0; i < chips->len; i++) {
        const AfeChip *chip = chips->pdata[i];
        afe_table_add_row(table, chip->id, afe_translate(chip->summary));
    }
    afe_table_print(table);
}

static char *describe_values(const AfeField *field, const AfeRegisters *defaults)
{
    if (field->fixed)
        return g_strdup(_("must not change"));
    if (field->n_options > 0) {
        GString *names = g_string_new(NULL);
        for (guint i = 0; i < field->n_options; i++)
            g_string_append_printf(names, "%s%s", i ? ", " : "", field->options[i].name);
        return g_string_free(names, FALSE);
    }
    int min, max;
    afe_field_step_range(field, defaults, &min, &max);
    g_autofree char *low =
        afe_field_format(field, defaults, afe_field_from_steps(field, defaults, min));
    g_autofree char *high =
        afe_field_format(field, defaults, afe_field_from_steps(field, defaults, max));
    return g_strdup_printf("%s … %s", low, high);
}

static void add_field_row(AfeTable *table, const AfeField *field, const AfeRegisters *defaults)
{
    g_autofree char *bits =
        field->width == 1 ? g_strdup_printf("%u", field->shift)
                          : g_strdup_printf("%u:%u", field->shift + field->width - 1, field->shift);
    g_autofree char *name = g_strconcat("  ", field->name, NULL);
    g_autofree char *initial = afe_field_format(field, defaults, afe_field_get(field, defaults));
    g_autofree char *values = describe_values(field, defaults);
    afe_table_add_row(table, NULL, name, bits, initial, afe_translate(field->label), values);
}

static void print_registers(const AfeChip *chip)
{
    AfeRegisters defaults = afe_chip_defaults(chip);
    g_autoptr(AfeTable) table = afe_table_new("llllll");
    afe_table_add_row(table, _("Address"), _("Name"), _("Bits"), _("Default"), _("Meaning"),
                      _("Values"));
    for (guint r = 0; r < chip->n_registers; r++) {
        const AfeRegister *reg = &chip->registers[r];
        g_autofree char *address = g_strdup_printf("0x%02x", reg->address);
        g_autofree char *initial = reg->reserved ? NULL : g_strdup_printf("0x%02x", reg->initial);
        const char *use = reg->action != AFE_ACTION_NONE ? _("an action") : _("never touched");
        afe_table_add_row(table, address, reg->name, NULL, initial, afe_translate(reg->label),
                          reg->reserved ? use : NULL);
        for (guint f = 0; f < chip->n_fields; f++) {
            if (chip->fields[f].reg == reg)
                add_field_row(table, &chip->fields[f], &defaults);
        }
    }
    afe_table_print(table);
}

static void print_limits(const AfeChip *chip)
{
    g_autoptr(AfeTable) table = afe_table_new("lrrrll");
    afe_table_add_row(table, _("Measurement"), _("Clock"), _("Limit"), _("Typical"), _("Origin"),
                      _("In the datasheet"));
    for (guint i = 0; i < chip->n_limits; i++) {
        const AfeChipLimit *stated = &chip->limits[i];
        double clock_hz = isnan(stated->clock_hz) ? chip->clock_hz : stated->clock_hz;
        g_autofree char *clock = g_strdup_printf("%g MHz", clock_hz / 1e6);
        g_autofree char *limit = afe_format_limit(&stated->limit);
        g_autofree char *typical = afe_format_number(stated->limit.typical);
        afe_table_add_row(table, stated->name, clock, limit, typical,
                          afe_origin_label(stated->limit.origin), stated->source);
    }
    afe_table_print(table);
}

static void print_conditions(const AfeOperatingConditions *stated)
{
    if (!isnan(stated->supply_min_v))
        g_print(_("Supply: %g V to %g V\n"), stated->supply_min_v, stated->supply_max_v);
    if (!isnan(stated->temperature_min_c))
        g_print(_("Temperature: %g °C to %g °C\n"), stated->temperature_min_c,
                stated->temperature_max_c);
    if (!isnan(stated->stated_at_c))
        g_print(_("The figures are stated at %g °C only.\n"), stated->stated_at_c);
}

static void show_chip(const AfeChip *chip)
{
    g_autofree char *name = afe_format_line(chip->name);
    g_autofree char *summary = afe_format_line(afe_translate(chip->summary));
    g_print("%s%s%s\n\n", name, *summary ? ": " : "", summary);
    print_registers(chip);
    g_print("\n");
    print_conditions(&chip->conditions);
    print_limits(chip);
    if (chip->unconfirmed[0])
        g_print("\n%s\n", _("Inferred from the datasheet, and not confirmed on silicon:"));
    for (const char *const *note = chip->unconfirmed; *note; note++) {
        g_autofree char *line = afe_format_line(afe_translate(*note));
        g_print("  - %s\n", line);
    }
}

static AfeExit check_chip(const AfeCli *cli, const AfeChip *chip, GError **error)
{
    g_autoptr(AfeChipCheck) check = afe_chip_check(chip, cli->cancellable, error);
    if (!check)
        return AFE_EXIT_USAGE;
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        json_builder_begin_object(builder);
        afe_json_add_string(builder, "chip", chip->id);
        afe_json_add_int(builder, "modes", check->modes);
        afe_json_add_strings(builder, "problems", check->problems);
        json_builder_end_object(builder);
        afe_cli_print_json(builder);
    } else if (check->problems->len == 0) {
        g_print(_("%s: no problem found. Modes played: %u.\n"), chip->id, check->modes);
    }
    for (guint i = 0; i < check->problems->len; i++) {
        g_autofree char *line = afe_format_line(check->problems->pdata[i]);
        g_printerr("%s, %s\n", chip->id, line);
    }
    return check->problems->len > 0 ? AFE_EXIT_USAGE : AFE_EXIT_OK;
}

AfeExit afe_command_chips(AfeCli *cli, GError **error)
{
    gboolean checks = FALSE;
    const GOptionEntry entries[] = {
        {"check", 0, 0, G_OPTION_ARG_NONE, &checks,
         N_("Play every mode of the chip file, and report what is wrong with it"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_cli_parse(cli, entries, 0, 1, error))
        return AFE_EXIT_USAGE;
    if (checks && cli->n_args == 0) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("--check needs a chip, or a chip file’s path."));
        return AFE_EXIT_USAGE;
    }
    if (cli->n_args == 0) {
        list_chips(cli->json);
        return AFE_EXIT_OK;
    }

    g_autoptr(AfeChip) chip = afe_chip_load(cli->args[0], error);
    if (!chip)
        return AFE_EXIT_USAGE;
    if (checks)
        return check_chip(cli, chip, error);
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_chip(builder, chip, TRUE);
        afe_cli_print_json(builder);
    } else {
        show_chip(chip);
    }
    return AFE_EXIT_OK;
}
