/* afebench-cli capture: sets registers, captures lines and saves them. */
#include "base/i18n.h"
#include "chip/assignment.h"
#include "chip/timing/clamp.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/commands/profile.h"
#include "cli/print-run.h"
#include "io/capture/writer.h"
#include "result/json.h"

#include <string.h>

#define NOT_GIVEN G_MININT
#define DEFAULT_PIXELS 2048

typedef struct {
    int lines;
    int pixels;
    GStrv assignments;
    char *profile;
    gboolean converter;
    char *output;
} Options;

static gboolean parse(AfeCli *cli, Options *options, GError **error)
{
    const GOptionEntry entries[] = {
        {"lines", 0, 0, G_OPTION_ARG_INT, &options->lines, N_("Lines to capture (default: 1)"),
         "N"},
        {"pixels", 0, 0, G_OPTION_ARG_INT, &options->pixels,
         N_("Pixels per line (default: 2048, or a sensor’s or a running board’s whole line)"), "N"},
        {"profile", 0, 0, G_OPTION_ARG_FILENAME, &options->profile,
         N_("Load these register settings first"), N_("FILE")},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->assignments,
         N_("Set a register or field first; may be repeated"), N_("REG=VALUE")},
        {"converter", 0, 0, G_OPTION_ARG_NONE, &options->converter,
         N_("For a generator’s signal: sample and hold with no clamp, then restore the registers"),
         NULL},
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &options->output,
         N_("The file to write; its extension gives the format"), N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_cli_parse(cli, entries, 0, 0, error))
        return FALSE;
    if (!options->output)
        return afe_fail(error, AFE_ERROR_INPUT, _("Name the output file with -o."));
    if (options->lines < 1 || (options->pixels < 1 && options->pixels != NOT_GIVEN))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("A capture needs at least one line of one pixel."));
    return afe_capture_check_path(options->output, error);
}

/* Every setting is checked before any is written. */
static gboolean choose_registers(AfeDevice *device, const Options *options, AfeRegisters *wanted,
                                 GPtrArray *warnings, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    *wanted = *afe_device_registers(device);
    if (options->profile && !afe_cli_read_profile(options->profile, device, wanted, error))
        return FALSE;
    if (options->converter)
        afe_settings_apply(afe_chip_setup(chip, "converter")->settings, wanted);
    AfeRegisters unblocked = *wanted;
    gboolean clamps = !options->converter && !afe_device_info(device)->listens;
    g_autofree char *change = !clamps ? NULL : afe_clamp_unblock(chip, &unblocked);
    const char *const *assignments = (const char *const *)options->assignments;
    if (!afe_assignments_apply(chip, assignments, wanted, error) ||
        !afe_assignments_apply(chip, assignments, &unblocked, error))
        return FALSE;
    /* The user's own choice of a clamp mode stands. */
    if (memcmp(wanted, &unblocked, sizeof unblocked) != 0)
        g_ptr_array_add(warnings, g_steal_pointer(&change));
    *wanted = unblocked;
    return TRUE;
}

static gsize default_pixels(const AfeDevice *device)
{
    const AfeDeviceInfo *info = afe_device_info(device);
    return info->listens ? info->max_pixels : DEFAULT_PIXELS;
}

static AfeCapture *set_and_take(AfeDevice *device, const Options *options, GPtrArray *warnings,
                                GCancellable *cancellable, GError **error)
{
    const char *no_capture = afe_device_info(device)->no_capture;
    if (no_capture) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_DEVICE, no_capture);
        return NULL;
    }
    AfeRegisters found = *afe_device_registers(device);
    AfeRegisters wanted;
    if (!choose_registers(device, options, &wanted, warnings, error))
        return NULL;

    AfeCaptureRequest request = {(gsize)options->lines, (gsize)options->pixels,
                                 .clamp = !options->converter};
    if (options->pixels == NOT_GIVEN)
        request.pixels = request.clamp && afe_device_sensor(device) ? 0 : default_pixels(device);
    g_autoptr(AfeCapture) capture = afe_device_apply(device, &wanted, error)
                                        ? afe_device_capture(device, &request, cancellable, error)
                                        : NULL;
    if (options->converter && !afe_device_apply(device, &found, capture ? error : NULL))
        return NULL;
    return g_steal_pointer(&capture);
}

static void report(const AfeCli *cli, const AfeCapture *capture, const char *path,
                   const GPtrArray *warnings)
{
    afe_cli_print_warnings(warnings);
    if (!cli->json) {
        g_autofree char *name = g_filename_display_name(path);
        g_print(capture->simulated ? _("Saved %zu × %zu simulated samples to %s\n")
                                   : _("Saved %zu × %zu samples to %s\n"),
                capture->lines, capture->pixels, name);
        return;
    }
    g_autoptr(JsonBuilder) builder = json_builder_new();
    json_builder_begin_object(builder);
    afe_json_add_string(builder, "file", path);
    afe_json_add_string(builder, "chip", capture->chip->id);
    afe_json_add_bool(builder, "simulated", capture->simulated);
    afe_json_add_int(builder, "lines", (gint64)capture->lines);
    afe_json_add_int(builder, "pixels", (gint64)capture->pixels);
    afe_json_add_number(builder, "sample_rate_hz", capture->sample_rate_hz);
    if (capture->readout.sensor) {
        afe_json_add_string(builder, "sensor", capture->readout.sensor->id);
        afe_json_add_number(builder, "exposure_s", capture->readout.exposure_s);
        afe_json_add_number(builder, "line_period_s", capture->readout.line_period_s);
    }
    afe_json_add_strings(builder, "warnings", warnings);
    json_builder_end_object(builder);
    afe_cli_print_json(builder);
}

AfeExit afe_command_capture(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    Options options = {.lines = 1, .pixels = NOT_GIVEN};
    afe_cli_board_add_options(cli, &board);
    if (!parse(cli, &options, error))
        return AFE_EXIT_USAGE;

    g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(AfeDevice) device = afe_cli_board_open(cli, &board, error);
    g_autoptr(AfeCapture) capture =
        device ? set_and_take(device, &options, warnings, cli->cancellable, error) : NULL;
    if (!capture || !afe_capture_save(capture, options.output, error))
        return AFE_EXIT_DEVICE;
    const char *caveat = afe_chip_is_converting(capture->chip, &capture->registers)
                             ? afe_device_info(device)->caveat
                             : _("The chip is powered down or its outputs are off: these samples "
                                 "are not conversions.");
    if (caveat)
        g_ptr_array_add(warnings, g_strdup(caveat));
    if (!afe_device_close(device, error))
        return AFE_EXIT_DEVICE;
    report(cli, capture, options.output, warnings);
    return AFE_EXIT_OK;
}
