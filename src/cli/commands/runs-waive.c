/* afebench-cli runs waive */
#include "base/i18n.h"
#include "cli/commands/runs.h"
#include "result/describe-standing.h"
#include "result/format.h"
#include "store/parts.h"

/* The run that an argument names, or else the one that decides the one part of the filter. */
static gboolean choose_run(AfeRuns *runs, gint64 *id, GError **error)
{
    gboolean by_number = runs->cli->n_args > 0;
    if (by_number ? !afe_filter_is_empty(&runs->filter) : !runs->filter.serial)
        return afe_fail(error, AFE_ERROR_INPUT, _("Give either a run’s number or --serial."));
    if (by_number)
        return afe_runs_parse_id(runs->cli->args[0], id, error);
    g_autoptr(GPtrArray) parts = afe_store_parts(runs->store, &runs->filter, NULL, error);
    if (!parts)
        return FALSE;
    if (parts->len > 1)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Several parts have this serial number. Give --lot or --chip."));
    *id = ((const AfePartStanding *)parts->pdata[0])->run_id;
    return TRUE;
}

static void print_standing(const AfeCli *cli, const AfePartStanding *part)
{
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_standing(json_builder_begin_object(builder), part);
        afe_cli_print_json(json_builder_end_object(builder));
        return;
    }
    g_autofree char *serial = afe_format_line(part->serial);
    g_autofree char *reason = afe_format_line(part->reason);
    g_print(_("The waiver is logged. %s: %s\n%s\n"), serial, afe_standing_label(part), reason);
}

gboolean afe_runs_waive(AfeRuns *runs, GError **error)
{
    char *name = NULL, *reason = NULL;
    /* As file names, so that UTF-8 gets through in the C locale. */
    const GOptionEntry entries[] = {
        {"name", 0, 0, G_OPTION_ARG_FILENAME, &name, N_("Who accepts the part"), N_("TEXT")},
        {"reason", 0, 0, G_OPTION_ARG_FILENAME, &reason, N_("Why it is accepted"), N_("TEXT")},
        G_OPTION_ENTRY_NULL,
    };
    gint64 id = 0;
    if (!afe_runs_start(runs, AFE_RUNS_FILTER, entries, 0, 1, error) ||
        !choose_run(runs, &id, error))
        return FALSE;
    g_autoptr(AfeStore) store = afe_store_open(runs->options.db, AFE_STORE_WRITE, error);
    g_autoptr(AfeRun) run = store ? afe_store_waive(store, id, name, reason, error) : NULL;
    if (run)
        print_standing(runs->cli, run->part);
    return run != NULL;
}
