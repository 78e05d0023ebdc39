/* afebench-cli analyze */
#include "bench/files/analyze.h"

#include "base/i18n.h"
#include "bench/files/guess.h"
#include "cli/commands/commands.h"
#include "cli/print-run.h"

typedef struct {
    char *plot;
    char *curve;
    char *db;
    gboolean writes;
    AfeAnalyzeOptions options;
} Arguments;

static void clear_arguments(Arguments *arguments)
{
    afe_analyze_options_clear(&arguments->options);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, clear_arguments)

/* Flags and lists go straight into `options`. The others wait in `text` to be parsed. */
static GOptionEntry entry_for(const AfeAnalyzeOption *option, AfeAnalyzeOptions *options,
                              char **text)
{
    GOptionEntry entry = {option->name,       0, 0, G_OPTION_ARG_STRING, text, option->help,
                          option->placeholder};
    if (option->kind == AFE_OPTION_PATH)
        entry.arg = G_OPTION_ARG_FILENAME;
    if (option->kind == AFE_OPTION_FLAG || option->kind == AFE_OPTION_LIST) {
        entry.arg = option->kind == AFE_OPTION_FLAG ? G_OPTION_ARG_NONE : G_OPTION_ARG_STRING_ARRAY;
        entry.arg_data = G_STRUCT_MEMBER_P(options, option->offset);
    }
    return entry;
}

/* A pipe is left unread: it may never end, and could not be given again. */
static gboolean ask_for_test(const AfeCli *cli, const AfeAnalyzeOptions *options, GError **error)
{
    const char *tests = _("Give --test noise, ramp, sine, spectrum, lag or photon-transfer.");
    g_autoptr(AfeGuess) guess = g_file_test(cli->args[0], G_FILE_TEST_IS_REGULAR)
                                    ? afe_guess_new(cli->args[0], options, TRUE, cli->cancellable)
                                    : NULL;
    if (!guess || guess->shape == AFE_SHAPE_UNKNOWN) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT, tests);
        afe_error_ask(error, "test");
        return FALSE;
    }
    const char *test = afe_analyze_test_choices[afe_suggest_test(guess->shape)].name;
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, _("%s %s Try --test %s."), tests,
                afe_suggest_reason(guess->shape), test);
    afe_error_ask(error, "test");
    return afe_error_offer(error, "test", test, NULL);
}

static gboolean parse(AfeCli *cli, Arguments *arguments, GError **error)
{
    guint count = afe_analyze_option_count();
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(texts, (int)count);
    g_autofree GOptionEntry *entries = g_new0(GOptionEntry, count + 1);
    for (guint i = 0; i < count; i++)
        entries[i] =
            entry_for(&afe_analyze_options[i], &arguments->options, (char **)&texts->pdata[i]);
    g_option_context_add_main_entries(cli->options, entries, GETTEXT_PACKAGE);
    const GOptionEntry others[] = {
        {"db", 0, 0, G_OPTION_ARG_FILENAME, &arguments->db, N_("The run log"), N_("FILE")},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &arguments->plot,
         N_("Save the curves as .png, .svg, .pdf, .csv or .npy"), N_("FILE")},
        {"curve", 0, 0, G_OPTION_ARG_STRING, &arguments->curve,
         N_("Save only this curve, such as inl"), N_("NAME")},
        {"writes", 0, 0, G_OPTION_ARG_NONE, &arguments->writes,
         N_("Only list a recording’s register writes"), NULL},
        {0},
    };
    if (!afe_cli_parse(cli, others, 1, 1, error))
        return FALSE;
    if (arguments->curve && !arguments->plot)
        return afe_fail(error, AFE_ERROR_INPUT, _("--curve needs --plot."));
    for (guint i = 0; i < count; i++) {
        if (texts->pdata[i] &&
            !afe_analyze_options_set(&arguments->options, afe_analyze_options[i].name,
                                     texts->pdata[i], error))
            return FALSE;
    }
    const char *test = texts->pdata[0];
    return (test && *test) || arguments->writes || ask_for_test(cli, &arguments->options, error);
}

static gboolean wants_log(const Arguments *arguments)
{
    const AfeAnalyzeOptions *options = &arguments->options;
    return arguments->db || options->serial || options->lot || options->operator_name;
}

/* The serial port's pins are enough, so what keeps the samples from being read does not count. */
static AfeExit list_writes(const AfeCli *cli, const Arguments *arguments, GError **error)
{
    g_autoptr(AfePreview) preview =
        afe_preview_new(cli->args[0], &arguments->options, 1, cli->cancellable);
    const AfeFileInfo *info = preview->info;
    if (preview->error && !info->writes) {
        g_propagate_error(error, g_steal_pointer(&preview->error));
        return AFE_EXIT_USAGE;
    }
    if (!info->writes) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("%s: No probes are known for the serial port. Name them in --pins."),
                    info->name);
        return AFE_EXIT_USAGE;
    }
    afe_cli_print_warnings(info->warnings);
    if (cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_writes(json_builder_begin_object(builder), info->writes);
        afe_json_add_strings(builder, "warnings", info->warnings);
        afe_cli_print_json(json_builder_end_object(builder));
    } else if (info->writes->n_writes == 0) {
        g_print("%s\n", _("The recording shows no register write."));
    } else {
        g_autoptr(AfeGrid) grid = afe_grid_writes(info->writes, G_MAXUINT);
        afe_cli_print_grid(grid);
    }
    return AFE_EXIT_OK;
}

AfeExit afe_command_analyze(AfeCli *cli, GError **error)
{
    g_auto(Arguments) arguments = {0};
    if (!parse(cli, &arguments, error) ||
        (wants_log(&arguments) && !afe_analyze_check_log(&arguments.options, error)) ||
        (arguments.plot && !afe_analyze_check_plot(arguments.plot, cli->args[0], error)) ||
        (arguments.plot && arguments.options.shifted &&
         !afe_analyze_check_plot(arguments.plot, arguments.options.shifted, error)))
        return AFE_EXIT_USAGE;

    if (arguments.writes)
        return list_writes(cli, &arguments, error);
    g_autoptr(AfeRun) run =
        afe_analyze_file(cli->args[0], &arguments.options, NULL, NULL, cli->cancellable, error);
    if (!run || (wants_log(&arguments) && !afe_analyze_log(run, arguments.db, error)))
        return AFE_EXIT_USAGE;
    AfeExit code = afe_cli_print_run(cli, run);
    if (arguments.plot)
        afe_analyze_save_plot(run, arguments.curve, arguments.plot, cli->cancellable, error);
    return code;
}
