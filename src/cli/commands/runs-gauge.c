/* afebench-cli runs gauge: repeatability and reproducibility. */
#include "base/i18n.h"
#include "cli/commands/runs.h"
#include "cli/print-run.h"
#include "io/report/report.h"
#include "store/gauge.h"

static gboolean parse_factor(const char *text, AfeGaugeFactor *by, GError **error)
{
    *by = !text                          ? AFE_GAUGE_BY_EITHER
          : g_str_equal(text, "station") ? AFE_GAUGE_BY_STATION
                                         : AFE_GAUGE_BY_OPERATOR;
    if (*by == AFE_GAUGE_BY_OPERATOR && !g_str_equal(text, "operator"))
        return afe_fail(error, AFE_ERROR_INPUT, _("--by takes “station” or “operator”, not “%s”."),
                        text);
    return TRUE;
}

static void print_gauge(const AfeCli *cli, const AfeGauge *gauge)
{
    afe_cli_print_warnings(gauge->warnings);
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_gauge(json_builder_begin_object(builder), gauge);
        afe_cli_print_json(json_builder_end_object(builder));
        return;
    }
    g_autofree char *study = afe_gauge_describe(gauge);
    g_autoptr(AfeGrid) grid = afe_grid_gauge(gauge);
    if (gauge->simulated)
        g_print("%s\n", _("All of these parts are simulated."));
    g_print("%s\n", study);
    afe_cli_print_grid(grid);
    g_print("\n%s\n", afe_gauge_legend());
}

gboolean afe_runs_gauge(AfeRuns *runs, GError **error)
{
    char *factor = NULL;
    const GOptionEntry entries[] = {
        {"by", 0, 0, G_OPTION_ARG_STRING, &factor,
         N_("Compare these (default: the stations, if there are several)"), "station|operator"},
        G_OPTION_ENTRY_NULL,
    };
    AfeGaugeFactor by;
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_MAY_WRITE, entries, 0, 1, error) ||
        !afe_runs_take_lot(runs, error) || !parse_factor(factor, &by, error))
        return FALSE;

    g_autoptr(AfeGauge) gauge = afe_store_gauge(runs->store, &runs->filter, by, error);
    const char *path = runs->options.output;
    if (!gauge || (path && !afe_report_gauge(gauge, path, error)))
        return FALSE;
    print_gauge(runs->cli, gauge);
    return TRUE;
}
