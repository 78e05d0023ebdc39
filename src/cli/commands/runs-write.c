/* The actions of `runs` that write: report, plot and export. */
#include "base/i18n.h"
#include "bench/records.h"
#include "cli/commands/runs.h"
#include "io/report/report.h"

static void print_written(const AfeRuns *runs)
{
    if (!runs->cli->json) {
        afe_cli_print_written(runs->options.output);
        return;
    }
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_string(json_builder_begin_object(builder), "file", runs->options.output);
    afe_json_add_strings(builder, "warnings", runs->warnings);
    afe_cli_print_json(json_builder_end_object(builder));
}

static gboolean check_one_choice(const AfeRuns *runs, GError **error)
{
    if (runs->cli->n_args > 0 && !afe_filter_is_empty(&runs->filter))
        return afe_fail(error, AFE_ERROR_INPUT, _("Choose runs by number or by filter, not both."));
    return TRUE;
}

static gboolean write_report(AfeRuns *runs, GError **error)
{
    const char *path = runs->options.output;
    if (runs->cli->n_args > 0) {
        g_autoptr(AfeRun) run = afe_runs_load(runs, 0, error);
        return run && afe_report_run(run, path, runs->warnings, runs->cli->cancellable, error);
    }
    if (afe_filter_is_empty(&runs->filter))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Give a run’s number, or --lot for a lot’s report."));
    g_autoptr(AfeLot) lot = afe_store_summarize(runs->store, &runs->filter, error);
    for (guint i = 0; lot && i < lot->warnings->len; i++)
        g_ptr_array_add(runs->warnings, g_strdup(lot->warnings->pdata[i]));
    return lot && afe_report_lot(lot, path, runs->warnings, runs->cli->cancellable, error);
}

gboolean afe_runs_report(AfeRuns *runs, GError **error)
{
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_MUST_WRITE, NULL, 0, 1, error) ||
        !check_one_choice(runs, error) || !write_report(runs, error))
        return FALSE;
    print_written(runs);
    return TRUE;
}

static gboolean save_curves(AfeRuns *runs, GError **error)
{
    g_autoptr(AfeRun) first = afe_runs_load(runs, 0, error);
    g_autoptr(AfeRun) second = NULL;
    if (!first || (runs->cli->n_args > 1 && !(second = afe_runs_load(runs, 1, error))))
        return FALSE;
    if (!afe_records_save_curves(first, second, runs->options.curve, runs->options.output,
                                 runs->cli->cancellable, error))
        return FALSE;
    print_written(runs);
    return TRUE;
}

gboolean afe_runs_plot(AfeRuns *runs, GError **error)
{
    const GOptionEntry entries[] = {
        {"curve", 0, 0, G_OPTION_ARG_STRING, &runs->options.curve,
         N_("Only this curve, such as dnl"), N_("NAME")},
        G_OPTION_ENTRY_NULL,
    };
    return afe_runs_start(runs, AFE_RUNS_MUST_WRITE, entries, 1, 2, error) &&
           save_curves(runs, error);
}

static GArray *choose_runs(AfeRuns *runs, GError **error)
{
    if (runs->cli->n_args == 0)
        return afe_store_find(runs->store, &runs->filter, error);

    g_autoptr(GArray) ids = g_array_new(FALSE, TRUE, sizeof(gint64));
    g_array_set_size(ids, runs->cli->n_args);
    for (guint i = 0; i < ids->len; i++)
        if (!afe_runs_parse_id(runs->cli->args[i], &g_array_index(ids, gint64, i), error))
            return NULL;
    return g_steal_pointer(&ids);
}

gboolean afe_runs_export(AfeRuns *runs, GError **error)
{
    const GOptionEntry entries[] = {
        {"curve", 0, 0, G_OPTION_ARG_STRING, &runs->options.curve,
         N_("Write one run’s per-code array, such as dnl, as .csv or .npy"), N_("NAME")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_VERDICT | AFE_RUNS_MUST_WRITE, entries, 0,
                        G_MAXUINT, error) ||
        !check_one_choice(runs, error))
        return FALSE;
    if (runs->options.curve || g_str_has_suffix(runs->options.output, ".npy")) {
        if (runs->cli->n_args != 1)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("A curve comes from one run. Give its number."));
        return save_curves(runs, error);
    }

    g_autoptr(GArray) ids = choose_runs(runs, error);
    if (!ids || !afe_records_export(runs->store, ids, runs->options.output, runs->warnings,
                                    runs->cli->cancellable, error))
        return FALSE;
    print_written(runs);
    return TRUE;
}
