/* afebench-cli sweep */
#include "bench/run/sweep.h"

#include "base/i18n.h"
#include "bench/run/powering.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/part.h"
#include "cli/print-run.h"
#include "io/plot/plot-file.h"

typedef struct {
    char *measurement;
    char *field;
    char *from;
    char *to;
    int step;
    char *channel;
    GStrv settings;
    int samples;
    char *plot;
} Arguments;

static gboolean parse_arguments(AfeCli *cli, Arguments *args, GError **error)
{
    const GOptionEntry entries[] = {
        {"measure", 0, 0, G_OPTION_ARG_STRING, &args->measurement,
         N_("The measurement, such as noise_rms"), N_("NAME")},
        {"field", 0, 0, G_OPTION_ARG_STRING, &args->field,
         N_("The register field to sweep, or supply"), N_("FIELD")},
        {"from", 0, 0, G_OPTION_ARG_STRING, &args->from,
         N_("Its first value (default: its minimum)"), N_("VALUE")},
        {"to", 0, 0, G_OPTION_ARG_STRING, &args->to, N_("Its last value (default: its maximum)"),
         N_("VALUE")},
        {"step", 0, 0, G_OPTION_ARG_INT, &args->step,
         N_("Codes between points (default: at most 33 points)"), "N"},
        {"channel", 0, 0, G_OPTION_ARG_STRING, &args->channel, N_("Measure only this channel"),
         N_("CHANNEL")},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &args->settings,
         N_("Set a register at every point"), N_("REG=VALUE")},
        {"samples", 0, 0, G_OPTION_ARG_INT, &args->samples, N_("The record length, as in a plan"),
         "N"},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &args->plot,
         N_("Save the sweep as .png, .svg, .pdf, .csv or .npy"), N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_cli_parse(cli, entries, 0, 0, error))
        return FALSE;
    if (!args->measurement || !args->field)
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("Name a measurement and a field, like --measure noise_rms --field FIELD."));
    if (args->step < 0 || args->samples < 0)
        return afe_fail(error, AFE_ERROR_INPUT, _("--step and --samples cannot be negative."));
    return !args->plot || afe_plot_check_path(args->plot, error);
}

static AfeExit print_sweep(const AfeCli *cli, const AfeRun *run)
{
    if (!cli->json) {
        AfeExit code = afe_cli_print_run(cli, run);
        g_autoptr(AfeGrid) points =
            afe_grid_points(run, AFE_SWEEP_CURVE, AFE_SWEEP_UNCERTAINTY_CURVE);
        afe_cli_print_grid(points);
        return code;
    }
    afe_cli_print_warnings(run->warnings);
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_run(json_builder_begin_object(builder), run, AFE_DETAIL_ALL);
    afe_cli_print_json(json_builder_end_object(builder));
    return afe_cli_exit_for_verdict(run->verdict);
}

AfeExit afe_command_sweep(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    g_auto(AfeCliPart) part = {0};
    Arguments args = {0};
    afe_cli_board_add_options(cli, &board);
    afe_cli_part_add_options(cli, &part);
    AfeRunOptions options;
    if (!parse_arguments(cli, &args, error) || !afe_cli_part_resolve(&part, &options, error))
        return AFE_EXIT_USAGE;
    AfeDeviceOptions where;
    g_autoptr(AfeChip) chip = afe_cli_board_resolve(&board, &where, error);
    if (!chip)
        return AFE_EXIT_USAGE;
    g_autoptr(AfeDevice) device =
        afe_powering_open(chip, &where, &options, cli->cancellable, error);
    if (!device)
        return AFE_EXIT_DEVICE;

    AfeSweep sweep = {
        .measurement = args.measurement,
        .field = args.field,
        .from = args.from,
        .to = args.to,
        .step = (guint)args.step,
        .channel = args.channel,
        .settings = (const char *const *)args.settings,
        .samples = (gsize)args.samples,
    };
    options.powers_down = TRUE;
    g_autoptr(AfeRun) run = afe_sweep_run(device, &sweep, &options, cli->cancellable, error);
    afe_cli_part_end_progress(&part);
    g_autoptr(GError) unclosed = NULL;
    if (!run && !afe_device_close(device, &unclosed))
        afe_cli_warn("%s", unclosed->message);
    if (!run)
        return AFE_EXIT_DEVICE;
    AfeExit code = print_sweep(cli, run);

    /* Not cancellable: a sweep that was cut short still gets its plot. */
    g_autoptr(AfePlot) plot = args.plot ? afe_plot_from_run(run, AFE_SWEEP_CURVE) : NULL;
    if ((plot && !afe_plot_save(plot, args.plot, NULL, error)) || !afe_device_close(device, error))
        return AFE_EXIT_DEVICE;
    return code;
}
