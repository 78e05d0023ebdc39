/* afebench-cli calibrate */
#include "bench/tuning/calibrate.h"

#include "base/i18n.h"
#include "base/number.h"
#include "base/output.h"
#include "bench/tuning/profile.h"
#include "chip/assignment.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/commands/profile.h"
#include "cli/prompt.h"
#include "cli/table.h"
#include "hw/virtual/virtual.h"
#include "result/json.h"

#include <math.h>

typedef struct {
    char *black;
    char *white;
    char *white_volts;
    int lines;
    int pixels;
    char *generator;
    char *profile;
    GStrv settings;
    char *output;
    char *note;
} Arguments;

static gboolean parse_arguments(AfeCli *cli, Arguments *args, GError **error)
{
    const GOptionEntry entries[] = {
        {"black", 0, 0, G_OPTION_ARG_STRING, &args->black,
         N_("The black level, as a code or as a percentage of full scale such as 3%"), N_("LEVEL")},
        {"white", 0, 0, G_OPTION_ARG_STRING, &args->white, N_("The white level (default: 90%)"),
         N_("LEVEL")},
        {"white-volts", 0, 0, G_OPTION_ARG_STRING, &args->white_volts,
         N_("Use a DC signal of this amplitude as white, instead of a sensor"), N_("VOLTS")},
        {"lines", 0, 0, G_OPTION_ARG_INT, &args->lines, N_("Lines per capture"), "N"},
        {"pixels", 0, 0, G_OPTION_ARG_INT, &args->pixels,
         N_("Pixels per line, including the black pixels"), "N"},
        {"generator", 0, 0, G_OPTION_ARG_STRING, &args->generator,
         N_("virtual, manual, a VISA resource string or scpi:HOST[:PORT]"), N_("GENERATOR")},
        {"profile", 0, 0, G_OPTION_ARG_FILENAME, &args->profile, N_("Load this profile first"),
         N_("FILE")},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &args->settings, N_("Set a register first"),
         N_("REG=VALUE")},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &args->output,
         N_("Save the result as a profile, or as a C header if the name ends in .h"), N_("FILE")},
        {"note", 0, 0, G_OPTION_ARG_FILENAME, &args->note, N_("A note for the saved profile"),
         N_("TEXT")},
        G_OPTION_ENTRY_NULL,
    };
    return afe_cli_parse(cli, entries, 0, 0, error);
}

static gboolean parse_level(const AfeChip *chip, const char *text, double *code, GError **error)
{
    if (!text)
        return TRUE;
    gint64 whole;
    if (afe_number_parse_int(text, &whole)) {
        *code = (double)whole;
        return TRUE;
    }
    const char *unit;
    if (!afe_number_parse_quantity(text, code, &unit) || (*unit && !g_str_equal(unit, "%")))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a valid level. Write an output code, such as 32, or a "
                          "percentage of full scale."),
                        text);
    if (*unit)
        *code = round(*code / 100 * (1u << chip->bits));
    return TRUE;
}

static gboolean parse_volts(const char *text, double *volts, GError **error)
{
    if (!text)
        return TRUE;
    const char *unit;
    if (!afe_number_parse_quantity(text, volts, &unit) || *volts <= 0 ||
        !g_strv_contains((const char *const[]){"", "V", "mV", NULL}, unit))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a valid signal amplitude. Write a positive voltage, such as "
                          "0.5 or 500mV."),
                        text);
    if (g_str_equal(unit, "mV"))
        *volts /= 1000;
    return TRUE;
}

static gboolean read_options(const Arguments *args, const AfeChip *chip,
                             const AfeRegisters *registers, AfeCalibrationOptions *options,
                             GError **error)
{
    *options = afe_calibration_defaults(chip, registers);
    if (args->lines != G_MININT)
        options->lines = (gsize)MAX(args->lines, 0);
    if (args->pixels != G_MININT)
        options->pixels = (gsize)MAX(args->pixels, 0);
    return parse_level(chip, args->black, &options->black_code, error) &&
           parse_level(chip, args->white, &options->white_code, error) &&
           parse_volts(args->white_volts, &options->white_v, error);
}

static AfeCalibration *calibrate(AfeCli *cli, const Arguments *args, AfeDevice *device,
                                 GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters mode = *afe_device_registers(device);
    AfeCalibrationRequest request = {.mode = &mode,
                                     .generator = args->generator,
                                     .prompt = afe_cli_prompt,
                                     .prompt_data = cli->cancellable};
    if ((args->profile && !afe_cli_read_profile(args->profile, device, &mode, error)) ||
        !afe_assignments_apply(chip, (const char *const *)args->settings, &mode, error) ||
        !read_options(args, chip, &mode, &request.options, error))
        return NULL;
    if (afe_device_is_virtual(device))
        request.options.light = afe_virtual_get_stimulus(device).light;
    return afe_calibrate_board(device, &request, cli->cancellable, error);
}

static void add_level(JsonBuilder *json, const char *name, double code)
{
    afe_json_add_number(json, name, round(code * 100) / 100);
}

static void add_trim(JsonBuilder *json, const char *name, const AfeField *field,
                     const AfeRegisters *registers, guint code)
{
    const AfeScale *scale = afe_field_scale(field, registers);
    afe_json_begin_object(json, name);
    afe_json_add_string(json, "field", field->name);
    afe_json_add_int(json, "code", code);
    afe_json_add_number(json, "value", afe_field_to_quantity(field, registers, code));
    afe_json_add_string(json, "unit", scale ? scale->unit : NULL);
    json_builder_end_object(json);
}

static void add_channel(JsonBuilder *json, const AfeChannelCalibration *result,
                        const AfeRegisters *registers)
{
    const AfeChannel *channel = result->channel;
    json_builder_begin_object(json);
    afe_json_add_string(json, "channel", channel->name);
    add_trim(json, "gain", channel->gain, registers, result->gain_code);
    add_trim(json, "offset", channel->offset, registers, result->offset_code);
    add_level(json, "black", result->black_code);
    add_level(json, "white", result->white_code);
    afe_json_add_bool(json, "reached", result->reached);
    afe_json_add_string(json, "problem", result->problem);
    json_builder_end_object(json);
}

static void print_json(const AfeCalibration *result)
{
    g_autoptr(JsonBuilder) json = json_builder_new();
    json_builder_begin_object(json);
    afe_json_add_string(json, "chip", result->chip->id);
    afe_json_add_bool(json, "simulated", result->simulated);
    afe_json_add_bool(json, "reached", result->reached);
    add_level(json, "black_target", result->options.black_code);
    add_level(json, "white_target", result->options.white_code);
    afe_json_add_int(json, "captures", result->captures);
    afe_json_begin_array(json, "channels");
    for (guint i = 0; i < result->n_channels; i++)
        add_channel(json, &result->channels[i], &result->registers);
    json_builder_end_array(json);
    afe_json_add_strings(json, "warnings", result->warnings);
    json_builder_end_object(json);
    afe_cli_print_json(json);
}

static void add_trim_cells(AfeTable *table, const AfeField *field, const AfeRegisters *registers,
                           guint code)
{
    g_autofree char *quantity = afe_field_format(field, registers, code);
    afe_table_add(table, "%s", quantity);
    afe_table_add(table, "%u", code);
}

static void add_level_cell(AfeTable *table, double code)
{
    if (isnan(code))
        afe_table_add(table, "-");
    else
        afe_table_add(table, "%.1f", code);
}

static void print_text(const AfeCalibration *result)
{
    if (result->simulated)
        g_print("%s\n", _("SIMULATED: this is the virtual board, not a real part."));
    g_print(ngettext("%s, black %g, white %g, %u capture\n\n",
                     "%s, black %g, white %g, %u captures\n\n", result->captures),
            result->chip->name, result->options.black_code, result->options.white_code,
            result->captures);

    g_autoptr(AfeTable) table = afe_table_new("lrrrrrrl");
    afe_table_add_row(table, _("Channel"), _("Gain"), _("Code"), _("Offset"), _("Code"), _("Black"),
                      _("White"), _("Target"));
    for (guint i = 0; i < result->n_channels; i++) {
        const AfeChannelCalibration *row = &result->channels[i];
        afe_table_add(table, "%s", row->channel->name);
        add_trim_cells(table, row->channel->gain, &result->registers, row->gain_code);
        add_trim_cells(table, row->channel->offset, &result->registers, row->offset_code);
        add_level_cell(table, row->black_code);
        add_level_cell(table, row->white_code);
        afe_table_add(table, "%s", row->reached ? _("reached") : _("MISSED"));
    }
    afe_table_print(table);

    if (!result->reached)
        g_print("\n");
    for (guint i = 0; i < result->n_channels; i++) {
        const AfeChannelCalibration *row = &result->channels[i];
        if (row->problem)
            g_print(_("Channel %s: %s\n"), row->channel->name, row->problem);
    }
}

static gboolean save(const AfeCalibration *result, const Arguments *args, GError **error)
{
    g_autoptr(AfeProfile) profile =
        afe_profile_new(result->chip, &result->registers, args->note, result->simulated);
    return afe_profile_save(profile, args->output, error);
}

AfeExit afe_command_calibrate(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    Arguments args = {.lines = G_MININT, .pixels = G_MININT};
    afe_cli_board_add_options(cli, &board);
    if (!parse_arguments(cli, &args, error))
        return AFE_EXIT_USAGE;
    if (args.output && !afe_output_check(args.output, error))
        return AFE_EXIT_DEVICE;
    g_autoptr(AfeDevice) device = afe_cli_board_open(cli, &board, error);
    g_autoptr(AfeCalibration) result = device ? calibrate(cli, &args, device, error) : NULL;
    if (!result)
        return AFE_EXIT_DEVICE;

    for (guint i = 0; i < result->warnings->len; i++)
        afe_cli_warn("%s", (const char *)result->warnings->pdata[i]);
    if (cli->json)
        print_json(result);
    else
        print_text(result);
    if ((args.output && !save(result, &args, error)) || !afe_device_close(device, error))
        return AFE_EXIT_DEVICE;
    if (args.output && !cli->json)
        afe_cli_print_written(args.output);
    return result->reached ? AFE_EXIT_OK : AFE_EXIT_FAIL;
}
