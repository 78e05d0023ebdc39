/* afebench-cli runs parts */
#include "base/i18n.h"
#include "cli/commands/runs.h"
#include "cli/print-run.h"
#include "io/export/parts.h"
#include "result/describe-standing.h"
#include "store/parts.h"

gboolean afe_runs_parts(AfeRuns *runs, GError **error)
{
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &runs->options.output,
         N_("Write the list as .csv, .xlsx or .json"), N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_VERDICT, entries, 0, 1, error) ||
        !afe_runs_take_lot(runs, error))
        return FALSE;
    g_autoptr(GPtrArray) parts = afe_store_parts(runs->store, &runs->filter, runs->warnings, error);
    const char *path = runs->options.output;
    if (!parts || (path && !afe_export_parts(parts, path, error)))
        return FALSE;

    if (runs->cli->json) {
        afe_export_parts_json(parts, stdout);
    } else if (path) {
        afe_cli_print_written(path);
    } else if (parts->len == 0) {
        g_printerr("%s\n", _("No part has that standing."));
    } else {
        g_autoptr(AfeGrid) grid = afe_grid_standings(parts, FALSE);
        if (((const AfePartStanding *)parts->pdata[0])->simulated)
            g_print("%s\n", _("All of these parts are simulated."));
        afe_cli_print_grid(grid);
    }
    return TRUE;
}
