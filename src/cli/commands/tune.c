/* afebench-cli tune: finds a sensor's exposure, or its sampling instants. */
#include "base/i18n.h"
#include "bench/tuning/exposure.h"
#include "bench/tuning/sampling.h"
#include "chip/assignment.h"
#include "chip/timing/clamp.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/table.h"
#include "io/plot/plot-file.h"
#include "result/json.h"

static gboolean tune_exposure(const AfeCli *cli, AfeDevice *device, GError **error)
{
    if (!afe_exposure_find(device, cli->cancellable, error))
        return FALSE;
    double exposure_s = afe_device_readout(device).exposure_s;
    if (!cli->json) {
        g_print("--exposure %.4gms\n", exposure_s * 1e3);
        return TRUE;
    }
    g_autoptr(JsonBuilder) json = json_builder_begin_object(json_builder_new());
    afe_json_add_number(json, "exposure_s", exposure_s);
    afe_json_add_bool(json, "simulated", afe_device_info(device)->simulated);
    afe_cli_print_json(json_builder_end_object(json));
    return TRUE;
}

static void add_points(JsonBuilder *json, const char *name, const AfeInstantSweep *sweep)
{
    afe_json_begin_array(json, name);
    for (guint i = 0; i < sweep->count; i++) {
        json_builder_begin_object(json);
        afe_json_add_number(json, "percent", 100 * sweep->at[i]);
        afe_json_add_number(json, "signal_lsb", sweep->signal_lsb[i]);
        afe_json_add_number(json, "noise_lsb", sweep->noise_lsb[i]);
        afe_json_add_bool(json, "best", i == sweep->best);
        json_builder_end_object(json);
    }
    json_builder_end_array(json);
}

static void print_points(const char *title, const AfeInstantSweep *sweep)
{
    if (sweep->count == 0)
        return;
    g_autoptr(AfeTable) table = afe_table_new("rrrl");
    afe_table_add_row(table, title, _("Signal"), _("Noise"), NULL);
    for (guint i = 0; i < sweep->count; i++) {
        afe_table_add(table, "%.0f %%", 100 * sweep->at[i]);
        if (isnan(sweep->signal_lsb[i])) {
            afe_table_add(table, "%s", _("clips"));
            afe_table_add(table, "%s", "");
        } else {
            afe_table_add(table, "%.1f LSB", sweep->signal_lsb[i]);
            afe_table_add(table, "%.2f LSB", sweep->noise_lsb[i]);
        }
        afe_table_add(table, "%s", i == sweep->best ? _("best") : "");
    }
    afe_table_print(table);
    g_print("\n");
}

static gboolean tune_sampling(const AfeCli *cli, AfeDevice *device, const char *plot,
                              GError **error)
{
    AfeSamplingSweep sweep;
    if (!afe_sampling_sweep(device, &sweep, cli->cancellable, error))
        return FALSE;
    g_autoptr(GPtrArray) plots = afe_sampling_plots(&sweep);
    if (plot && !afe_plot_save_all(plots, plot, cli->cancellable, error))
        return FALSE;

    g_autofree char *best = afe_sampling_format(&sweep);
    if (!cli->json) {
        print_points(_("Video instant"), &sweep.video);
        print_points(_("Reset instant"), &sweep.reset);
        g_print("--sample-at %s\n", best);
        return TRUE;
    }
    g_autoptr(JsonBuilder) json = json_builder_begin_object(json_builder_new());
    afe_json_add_string(json, "sample_at", best);
    add_points(json, "video", &sweep.video);
    add_points(json, "reset", &sweep.reset);
    afe_json_add_bool(json, "simulated", sweep.simulated);
    afe_cli_print_json(json_builder_end_object(json));
    return TRUE;
}

static gboolean set_registers(AfeDevice *device, GStrv assignments, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters wanted = *afe_device_registers(device);
    g_autofree char *change = afe_clamp_unblock(chip, &wanted);
    if (change)
        afe_cli_warn("%s", change);
    return afe_assignments_apply(chip, (const char *const *)assignments, &wanted, error) &&
           afe_device_apply(device, &wanted, error);
}

AfeExit afe_command_tune(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    GStrv assignments = NULL;
    char *plot = NULL;
    const GOptionEntry entries[] = {
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &assignments,
         N_("Set a register or field first; may be repeated"), N_("REG=VALUE")},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &plot,
         N_("Save the sampling sweep as .png, .svg or .pdf"), N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    afe_cli_board_add_options(cli, &board);
    if (!afe_cli_parse(cli, entries, 0, 1, error) || (plot && !afe_plot_check_path(plot, error)))
        return AFE_EXIT_USAGE;
    gboolean sampling = g_strcmp0(cli->args[0], "sampling") == 0;
    if (!sampling && (plot || g_strcmp0(cli->args[0], "exposure") != 0)) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT,
                            _("Use “tune exposure”, or “tune sampling”, which can --plot."));
        return AFE_EXIT_USAGE;
    }

    g_autoptr(AfeDevice) device = afe_cli_board_open(cli, &board, error);
    gboolean done =
        device && afe_device_check_sensor_timing(device, error) &&
        set_registers(device, assignments, error) &&
        (sampling ? tune_sampling(cli, device, plot, error) : tune_exposure(cli, device, error));
    return done && afe_device_close(device, error) ? AFE_EXIT_OK : AFE_EXIT_DEVICE;
}
