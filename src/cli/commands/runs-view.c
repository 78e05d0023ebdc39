/* The actions of `runs` that print: list, show, compare and lot. */
#include "base/i18n.h"
#include "cli/commands/runs.h"
#include "cli/print-run.h"
#include "io/report/report.h"
#include "result/describe.h"
#include "result/format.h"
#include "result/lot-tables.h"
#include "result/terminal.h"

#include <stdio.h>
#include <unistd.h>

#define SCREENFUL 50
#define CPK_ROWS 5

/* One run a line, because a whole log as one tree would take gigabytes. */
static void print_list_as_json(const GPtrArray *list)
{
    fputc('[', stdout);
    for (guint i = 0; i < list->len; i++) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_run(json_builder_begin_object(builder), list->pdata[i], AFE_DETAIL_HEAD);
        g_autofree char *text = afe_json_finish(builder);
        printf("%s\n%s", i > 0 ? "," : "", text);
    }
    puts(list->len > 0 ? "\n]" : "]");
}

static void print_list(const GPtrArray *list)
{
    g_autoptr(AfeGrid) grid = afe_grid_runs(list);
    afe_cli_print_grid(grid);
}

gboolean afe_runs_list(AfeRuns *runs, GError **error)
{
    const GOptionEntry entries[] = {
        {"limit", 0, 0, G_OPTION_ARG_INT, &runs->options.limit, N_("Only the newest N runs"), "N"},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_VERDICT, entries, 0, 0, error))
        return FALSE;
    if (runs->options.limit < 0)
        return afe_fail(error, AFE_ERROR_INPUT, _("--limit cannot be negative."));
    gboolean screenful = runs->options.limit == 0 && !runs->cli->json && isatty(STDOUT_FILENO);
    guint limit = screenful ? SCREENFUL : (guint)runs->options.limit;
    g_autoptr(GPtrArray) list = afe_store_list(runs->store, &runs->filter, 0, limit, error);
    if (!list)
        return FALSE;

    if (runs->cli->json)
        print_list_as_json(list);
    else if (list->len > 0)
        print_list(list);
    else
        g_printerr(_("No run in %s matches.\n"), afe_store_path(runs->store));
    if (screenful && list->len == limit)
        g_printerr(_("These are the newest %u runs. Use --limit or a filter to see others.\n"),
                   limit);
    return TRUE;
}

static gboolean print_file_text(const AfeRun *run, const char *which, GError **error)
{
    gboolean plan = g_str_equal(which, "plan");
    if (!plan && !g_str_equal(which, "chip"))
        return afe_fail(error, AFE_ERROR_INPUT, _("--text takes “plan” or “chip”, not “%s”."),
                        which);
    const char *text = plan ? run->plan_text : run->chip_text;
    if (!text)
        return afe_fail(error, AFE_ERROR_INPUT,
                        plan ? _("Run %lld had no plan.") : _("Run %lld had no chip file."),
                        (long long)run->id);
    afe_terminal_print_file(text);
    return TRUE;
}

gboolean afe_runs_show(AfeRuns *runs, GError **error)
{
    const GOptionEntry entries[] = {
        {"full", 0, 0, G_OPTION_ARG_NONE, &runs->options.full,
         N_("Add the registers; with --json, the curves, the plan and the chip file"), NULL},
        {"text", 0, 0, G_OPTION_ARG_STRING, &runs->options.text,
         N_("Print only the plan or the chip file, as it was"), "plan|chip"},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_runs_start(runs, 0, entries, 1, 1, error))
        return FALSE;
    g_autoptr(AfeRun) run = afe_runs_load(runs, 0, error);
    if (!run)
        return FALSE;
    if (runs->options.text && !runs->cli->json)
        return print_file_text(run, runs->options.text, error);

    if (runs->cli->json && (runs->options.full || runs->options.text)) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_run(json_builder_begin_object(builder), run, AFE_DETAIL_ALL);
        afe_cli_print_json(json_builder_end_object(builder));
        return TRUE;
    }
    afe_cli_print_run(runs->cli, run);
    if (runs->options.full) {
        g_autoptr(AfeGrid) registers = afe_grid_registers(run);
        afe_cli_print_grid(registers);
    }
    return TRUE;
}

static void print_side(const AfeRun *run)
{
    g_autofree char *chip = afe_format_line(run->chip);
    g_autofree char *serial = afe_format_line(run->serial);
    g_autofree char *started = afe_format_time(run->started_us);
    g_print(run->simulated ? _("Run %lld: %s %s, %s: %s (simulated)\n")
                           : _("Run %lld: %s %s, %s: %s\n"),
            (long long)run->id, chip, serial, started,
            afe_format_verdict(run->verdict, run->marginal));
}

static void print_comparison(const AfeCli *cli, const AfeRun *first, const AfeRun *second)
{
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_comparison(json_builder_begin_object(builder), first, second);
        afe_cli_print_json(json_builder_end_object(builder));
        return;
    }
    g_autoptr(AfeGrid) grid = afe_grid_differences(first, second);
    print_side(first);
    print_side(second);
    afe_cli_print_grid(grid);
}

gboolean afe_runs_compare(AfeRuns *runs, GError **error)
{
    if (!afe_runs_start(runs, AFE_RUNS_MAY_WRITE, NULL, 2, 2, error))
        return FALSE;
    g_autoptr(AfeRun) first = afe_runs_load(runs, 0, error);
    g_autoptr(AfeRun) second = first ? afe_runs_load(runs, 1, error) : NULL;
    const char *path = runs->options.output;
    if (!second || (path && !afe_report_comparison(first, second, path, runs->warnings,
                                                   runs->cli->cancellable, error)))
        return FALSE;
    print_comparison(runs->cli, first, second);
    return TRUE;
}

/* Takes the grid. */
static void print_section(const char *heading, AfeGrid *grid)
{
    if (!afe_grid_is_empty(grid))
        g_print("\n%s\n", heading);
    afe_cli_print_grid(grid);
    afe_grid_free(grid);
}

static void print_lot(const AfeCli *cli, const AfeLot *lot)
{
    afe_cli_print_warnings(lot->warnings);
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_lot(json_builder_begin_object(builder), lot);
        afe_cli_print_json(json_builder_end_object(builder));
        return;
    }
    g_autoptr(GPtrArray) facts = afe_describe_lot(lot);
    if (lot->simulated)
        g_print("%s\n\n", _("All of these parts are simulated."));
    afe_cli_print_facts(facts);
    print_section(_("Pareto of failures"), afe_grid_failures(lot, AFE_GRID_EVERY_ROW));
    print_section(_("Parts to pull"), afe_grid_lot_parts(lot, lot->to_pull));
    print_section(_("Parts still undecided"), afe_grid_lot_parts(lot, lot->undecided));
    print_section(_("Passed by a waiver"), afe_grid_lot_parts(lot, lot->waived));
    print_section(_("Yield by station"), afe_grid_stations(lot, AFE_GRID_EVERY_ROW));
    print_section(_("Bins"), afe_grid_bins(lot));
    print_section(_("Lowest Cpk"), afe_grid_least_capable(lot, CPK_ROWS));
    print_section(_("Results of all parts"), afe_grid_statistics(lot, AFE_GRID_ALL));
    print_section(_("Results of passed parts"), afe_grid_passed_statistics(lot));
}

gboolean afe_runs_lot(AfeRuns *runs, GError **error)
{
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_MAY_WRITE, NULL, 0, 1, error) ||
        !afe_runs_take_lot(runs, error))
        return FALSE;

    g_autoptr(AfeLot) lot = afe_store_summarize(runs->store, &runs->filter, error);
    const char *path = runs->options.output;
    if (!lot || (path && !afe_report_lot(lot, path, runs->warnings, runs->cli->cancellable, error)))
        return FALSE;
    print_lot(runs->cli, lot);
    return TRUE;
}
