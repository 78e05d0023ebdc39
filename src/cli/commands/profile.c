/* afebench-cli profile save | load FILE | export FILE */
#include "cli/commands/profile.h"

#include "base/i18n.h"
#include "base/output.h"
#include "bench/tuning/profile.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "result/json.h"
#include "result/terminal.h"

#include <string.h>

typedef struct {
    AfeCliBoard *board;
    char *output;
    char *note;
    char *name;
} Arguments;

static AfeProfile *load_for(const char *path, AfeDevice *device, GError **error)
{
    AfeProfile *profile = afe_profile_load(path, afe_device_chip(device), error);
    if (profile && profile->warning)
        afe_cli_warn("%s", profile->warning);
    if (profile && profile->simulated && !afe_device_info(device)->simulated)
        afe_cli_warn(
            _("The settings in %s come from the virtual board. Calibrate this board before "
              "you rely on them."),
            path);
    return profile;
}

gboolean afe_cli_read_profile(const char *path, AfeDevice *device, AfeRegisters *registers,
                              GError **error)
{
    g_autoptr(AfeProfile) profile = load_for(path, device, error);
    if (profile)
        *registers = profile->registers;
    return profile != NULL;
}

static void print_json(const AfeProfile *profile)
{
    const AfeChip *chip = profile->chip;
    g_autoptr(JsonBuilder) json = json_builder_new();
    json_builder_begin_object(json);
    afe_json_add_string(json, "chip", chip->id);
    afe_json_add_string(json, "note", profile->note);
    afe_json_add_bool(json, "simulated", profile->simulated);
    afe_json_begin_array(json, "registers");
    for (const AfeRegister *reg = chip->registers; reg < chip->registers + chip->n_registers;
         reg++) {
        if (reg->reserved)
            continue;
        json_builder_begin_object(json);
        afe_json_add_int(json, "address", reg->address);
        afe_json_add_string(json, "name", reg->name);
        afe_json_add_int(json, "value", profile->registers.value[reg->address]);
        json_builder_end_object(json);
    }
    json_builder_end_array(json);
    json_builder_end_object(json);
    afe_cli_print_json(json);
}

static AfeProfile *save(AfeCli *cli, const Arguments *args, GError **error)
{
    g_autoptr(AfeDevice) device = afe_cli_board_open(cli, args->board, error);
    if (!device || !afe_device_check_registers(device, error))
        return NULL;
    g_autoptr(AfeProfile) profile =
        afe_profile_new(afe_device_chip(device), afe_device_registers(device), args->note,
                        afe_device_info(device)->simulated);
    if (!afe_device_reads_back(device))
        afe_cli_warn(
            _("The %s cannot be read, so these are the settings that afebench last wrote."),
            profile->chip->name);
    if (!afe_device_close(device, error) ||
        (args->output && !afe_profile_save(profile, args->output, error)))
        return NULL;
    if (!args->output && !cli->json) {
        g_autofree char *text = afe_profile_to_text(profile);
        afe_terminal_print_file(text);
    }
    return g_steal_pointer(&profile);
}

static AfeProfile *load(AfeCli *cli, const Arguments *args, GError **error)
{
    g_autoptr(AfeDevice) device = afe_cli_board_open(cli, args->board, error);
    g_autoptr(AfeProfile) profile = device ? load_for(cli->args[1], device, error) : NULL;
    if (!profile || !afe_device_check_registers(device, error) ||
        !afe_device_apply(device, &profile->registers, error))
        return NULL;
    /* The chip keeps its own values in the registers that it has locked. */
    profile->registers = *afe_device_registers(device);
    if (afe_device_is_virtual(device))
        afe_cli_warn(_("The virtual board forgets its registers when the command ends. Give the "
                       "profile to another command with --profile."));
    return afe_device_close(device, error) ? g_steal_pointer(&profile) : NULL;
}

static char *name_of(const char *path)
{
    char *name = g_path_get_basename(path);
    char *extension = strrchr(name, '.');
    if (extension)
        *extension = '\0';
    return name;
}

static AfeProfile *export(AfeCli *cli, const Arguments *args, GError **error)
{
    const char *path = cli->args[1];
    if (args->output && !g_str_has_suffix(args->output, ".h")) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("“%s” is not a valid name for a C header. Give one that ends in .h."),
                    args->output);
        return NULL;
    }
    g_autoptr(AfeChip) chip =
        args->board->options.chip ? afe_chip_load(args->board->options.chip, error) : NULL;
    if (args->board->options.chip && !chip)
        return NULL;
    g_autoptr(AfeProfile) profile = afe_profile_load(path, chip, error);
    if (!profile)
        return NULL;
    if (profile->warning)
        afe_cli_warn("%s", profile->warning);

    g_autofree char *name = name_of(args->output ? args->output : path);
    g_autofree char *header = afe_profile_to_c_header(profile, args->name ? args->name : name);
    if (args->output && !afe_output_write(args->output, header, strlen(header), error))
        return NULL;
    if (!args->output && !cli->json)
        afe_terminal_print_file(header);
    return g_steal_pointer(&profile);
}

static AfeProfile *run_action(AfeCli *cli, const Arguments *args, GError **error)
{
    const char *action = cli->args[0];
    gboolean has_file = cli->n_args == 2;
    if (g_str_equal(action, "save") && !has_file && !args->name)
        return save(cli, args, error);
    if (g_str_equal(action, "load") && has_file && !args->output && !args->note && !args->name)
        return load(cli, args, error);
    if (g_str_equal(action, "export") && has_file && !args->note && !args->board->options.device)
        return export(cli, args, error);
    g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                        _("Use one of these:\n"
                          "  profile save --chip C --device D [--note TEXT] [-o FILE]\n"
                          "  profile load FILE --chip C --device D\n"
                          "  profile export FILE [--chip C] [--name NAME] [-o FILE.h]"));
    return NULL;
}

AfeExit afe_command_profile(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    Arguments args = {.board = &board};
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &args.output,
         N_("save, export: the file to write, in place of standard output"), N_("FILE")},
        {"note", 0, 0, G_OPTION_ARG_FILENAME, &args.note, N_("save: a note for the profile"),
         N_("TEXT")},
        {"name", 0, 0, G_OPTION_ARG_FILENAME, &args.name,
         N_("export: the start of the header’s identifiers (default: the file’s name)"),
         N_("NAME")},
        G_OPTION_ENTRY_NULL,
    };
    afe_cli_board_add_options(cli, &board);
    if (!afe_cli_parse(cli, entries, 1, 2, error))
        return AFE_EXIT_USAGE;
    g_autoptr(AfeProfile) profile = run_action(cli, &args, error);
    if (!profile)
        return AFE_EXIT_USAGE;
    if (cli->json)
        print_json(profile);
    else if (args.output)
        afe_cli_print_written(args.output);
    return AFE_EXIT_OK;
}
