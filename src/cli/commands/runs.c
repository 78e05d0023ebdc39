/* afebench-cli runs: finds the action, and parses what the actions share. */
#include "cli/commands/runs.h"

#include "base/i18n.h"
#include "base/number.h"
#include "cli/commands/commands.h"
#include "cli/print-run.h"

typedef struct {
    const char *name;
    gboolean (*run)(AfeRuns *runs, GError **error);
    const char *arguments;
    const char *summary;
} Action;

static const Action actions[] = {
    {"list", afe_runs_list, NULL, N_("List runs, the newest first")},
    {"show", afe_runs_show, N_("ID"), N_("Show one run")},
    {"compare", afe_runs_compare, N_("ID ID"), N_("Compare two runs")},
    {"lot", afe_runs_lot, N_("[LOT]"), N_("Summarise a lot: yield, failures and Cpk")},
    {"parts", afe_runs_parts, N_("[LOT]"), N_("List each part’s standing, and why")},
    {"waive", afe_runs_waive, N_("ID | --serial TEXT"),
     N_("Accept a part in spite of a run, with a --name and a --reason")},
    {"gauge", afe_runs_gauge, N_("[LOT]"),
     N_("Work out repeatability and reproducibility from repeated runs of the same parts")},
    {"report", afe_runs_report, N_("ID | --lot LOT -o FILE"),
     N_("Write a run’s or a lot’s report as .html or .pdf")},
    {"plot", afe_runs_plot, N_("ID [ID] -o FILE"),
     N_("Draw a run’s curves, or overlay two runs’, as .png, .svg or .pdf")},
    {"export", afe_runs_export, N_("[ID…] -o FILE"),
     N_("Write runs as .csv, .xlsx, .json, .stdf or JUnit .xml")},
    {"merge", afe_runs_merge, N_("OTHER.db…"), N_("Add the runs of other logs")},
    {"push", afe_runs_push, "URL", N_("Send new runs to a PostgreSQL database")},
    {"check", afe_runs_check, NULL, N_("Look for damage in the log")},
    {"backup", afe_runs_backup, N_("-o FILE"), N_("Copy the log, even while it is in use")},
    {"prune", afe_runs_prune, N_("--curves --until DATE"),
     N_("Drop old curves, and keep every verdict and figure")},
};

static void add_filter_options(AfeCli *cli, AfeRunsOptions *options)
{
    const GOptionEntry entries[] = {
        {"chip", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->chip, N_("Only this chip"), N_("CHIP")},
        {"lot", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->lot, N_("Only this lot"), N_("TEXT")},
        {"serial", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->serial, N_("Only this serial number"),
         N_("TEXT")},
        {"station", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->station, N_("Only this station"),
         N_("TEXT")},
        {"operator", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->operator_name,
         N_("Only this operator"), N_("TEXT")},
        {"plan", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->plan, N_("Only this plan"), N_("NAME")},
        {"search", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->search,
         N_("Only with this in the serial number, lot, operator or note"), N_("TEXT")},
        {"since", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->since,
         N_("Only from this date or time on (UTC)"), N_("DATE")},
        {"until", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->until,
         N_("Only through this date, or before this time (UTC)"), N_("DATE")},
        {"real", 0, 0, G_OPTION_ARG_NONE, &options->real, N_("Only real runs"), NULL},
        {"simulated", 0, 0, G_OPTION_ARG_NONE, &options->simulated, N_("Only simulated runs"),
         NULL},
        G_OPTION_ENTRY_NULL,
    };
    afe_cli_add_options(cli, entries);
}

static void add_option(AfeCli *cli, GOptionEntry entry)
{
    const GOptionEntry entries[] = {entry, G_OPTION_ENTRY_NULL};
    afe_cli_add_options(cli, entries);
}

static void add_options(AfeCli *cli, AfeRunsOptions *options, AfeRunsFlags flags)
{
    add_option(cli, (GOptionEntry){"db", 0, 0, G_OPTION_ARG_FILENAME, &options->db,
                                   N_("The run log, if not the default one"), N_("FILE")});
    if (flags & AFE_RUNS_FILTER)
        add_filter_options(cli, options);
    if (flags & AFE_RUNS_VERDICT)
        add_option(cli,
                   (GOptionEntry){"verdict", 0, 0, G_OPTION_ARG_STRING_ARRAY, &options->verdict,
                                  N_("Only these verdicts, such as fail,error"), N_("LIST")});
    if (flags & (AFE_RUNS_MAY_WRITE | AFE_RUNS_MUST_WRITE))
        add_option(cli,
                   (GOptionEntry){"output", 'o', 0, G_OPTION_ARG_FILENAME, &options->output,
                                  flags & AFE_RUNS_MAY_WRITE
                                      ? N_("Write a report too, as .html or .pdf")
                                      : N_("The file to write; its extension gives the format"),
                                  N_("FILE")});
}

static gboolean take_one(const char *name, GStrv values, const char **value, GError **error)
{
    *value = values ? values[0] : NULL;
    if (values && values[1])
        return afe_fail(error, AFE_ERROR_INPUT, _("Give --%s only once."), name);
    return TRUE;
}

static gboolean make_filter(AfeRuns *runs, GError **error)
{
    const AfeRunsOptions *options = &runs->options;
    AfeFilter *filter = &runs->filter;
    if (options->real && options->simulated)
        return afe_fail(error, AFE_ERROR_INPUT, _("Give --real or --simulated, not both."));
    filter->source = options->real        ? AFE_RUN_SOURCE_REAL
                     : options->simulated ? AFE_RUN_SOURCE_SIMULATED
                                          : AFE_RUN_SOURCE_ANY;
    const char *since = NULL, *until = NULL;
    g_autofree char *verdicts = options->verdict ? g_strjoinv(",", options->verdict) : NULL;
    return take_one("chip", options->chip, &filter->chip, error) &&
           take_one("lot", options->lot, &filter->lot, error) &&
           take_one("serial", options->serial, &filter->serial, error) &&
           take_one("station", options->station, &filter->station, error) &&
           take_one("operator", options->operator_name, &filter->operator_name, error) &&
           take_one("plan", options->plan, &filter->plan, error) &&
           take_one("search", options->search, &filter->search, error) &&
           take_one("since", options->since, &since, error) &&
           take_one("until", options->until, &until, error) &&
           (!verdicts || afe_filter_parse_verdicts(verdicts, &filter->verdicts, error)) &&
           (!since || afe_filter_parse_time(since, FALSE, &filter->since_us, error)) &&
           (!until || afe_filter_parse_time(until, TRUE, &filter->until_us, error));
}

gboolean afe_runs_start(AfeRuns *runs, AfeRunsFlags flags, const GOptionEntry *entries,
                        guint min_args, guint max_args, GError **error)
{
    add_options(runs->cli, &runs->options, flags);
    if (!afe_cli_parse(runs->cli, entries, min_args, max_args, error) || !make_filter(runs, error))
        return FALSE;
    if (flags & AFE_RUNS_MUST_WRITE && !runs->options.output)
        return afe_fail(error, AFE_ERROR_INPUT, _("Name the file to write with -o FILE."));

    if (flags & AFE_RUNS_OPENS_LOG)
        return TRUE;
    runs->store = afe_store_open(runs->options.db, AFE_STORE_READ, error);
    return runs->store != NULL;
}

gboolean afe_runs_take_lot(AfeRuns *runs, GError **error)
{
    if (runs->cli->n_args > 0 && runs->filter.lot)
        return afe_fail(error, AFE_ERROR_INPUT, _("Name the lot only once."));
    if (runs->cli->n_args > 0)
        runs->filter.lot = runs->cli->args[0];
    return TRUE;
}

gboolean afe_runs_parse_id(const char *text, gint64 *id, GError **error)
{
    if (afe_number_parse_int(text, id) && *id > 0)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("“%s” is not a run’s number. “afebench-cli runs list” shows them."), text);
}

AfeRun *afe_runs_load(AfeRuns *runs, guint argument, GError **error)
{
    gint64 id;
    if (!afe_runs_parse_id(runs->cli->args[argument], &id, error))
        return NULL;
    return afe_store_load(runs->store, id, AFE_DETAIL_ALL, error);
}

static AfeExit run_action(AfeCli *cli, const Action *action, guint position, GError **error)
{
    afe_cli_remove_word(cli->args, position);
    g_autofree char *name = g_strjoin(" ", g_get_prgname(), action->name, NULL);
    g_set_prgname(name);

    /* A context of its own, so that --help shows this action's arguments. */
    g_autoptr(GOptionContext) options = cli->options = g_option_context_new(action->arguments);
    g_option_context_set_translation_domain(options, GETTEXT_PACKAGE);
    g_option_context_set_summary(options, action->summary);
    add_option(cli, (GOptionEntry){"json", 0, 0, G_OPTION_ARG_NONE, &cli->json,
                                   N_("Print the result as JSON"), NULL});

    AfeRuns runs = {.cli = cli, .warnings = g_ptr_array_new_with_free_func(g_free)};
    action->run(&runs, error);
    afe_cli_print_warnings(runs.warnings);
    g_clear_pointer(&runs.store, afe_store_close);
    g_ptr_array_unref(runs.warnings);
    return AFE_EXIT_OK;
}

AfeExit afe_command_runs(AfeCli *cli, GError **error)
{
    guint position = afe_cli_find_word(cli->args);
    const char *word = cli->args[position];
    g_autoptr(GString) usage = g_string_new(_("Actions:"));
    for (gsize i = 0; i < G_N_ELEMENTS(actions); i++) {
        if (g_strcmp0(word, actions[i].name) == 0)
            return run_action(cli, &actions[i], position, error);
        g_string_append_printf(usage, "\n  %s %s\n      %s", actions[i].name,
                               afe_translate(actions[i].arguments), _(actions[i].summary));
    }

    if (word) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, _("There is no action “%s”.\n%s"), word,
                    usage->str);
    } else if (g_strv_contains((const char *const *)cli->args, "--help") ||
               g_strv_contains((const char *const *)cli->args, "-h")) {
        g_print(_("Usage: afebench-cli runs ACTION [OPTION…]\n\n%s\n\nEach action takes --db FILE, "
                  "--json and --help.\n"),
                usage->str);
    } else {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, _("Name an action.\n%s"), usage->str);
    }
    return AFE_EXIT_OK;
}
