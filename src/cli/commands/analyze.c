/* afebench-cli analyze */
#include "bench/files/analyze.h"

#include "base/i18n.h"
#include "cli/commands/commands.h"
#include "cli/print-run.h"

/* Each is set by its name, through afe_analyze_options_set(). */
static const struct {
    const char *name;
    const char *value;
    const char *help;
} settings[] = {
    {"test", "noise|ramp|sine|spectrum", N_("What the capture holds, and so what to measure")},
    {"chip", N_("CHIP"), N_("Split into this chip’s channels, and judge by its limits")},
    {"bits", "N", N_("The converter’s resolution, when no chip is given")},
    {"format", N_("FORMAT"),
     N_("u8, u16le, u16be, hex, histogram or pins; text, npy, wav, pgm, tiff, sr and vcd are "
        "recognised")},
    {"coding", "offset|twos", N_("Offset binary or two’s complement")},
    {"justify", "right|left", N_("Where the codes lie in their words")},
    {"word-bits", "N", N_("The width of those words (the format’s own, or 16)")},
    {"column", N_("NAME|N|all"), N_("The column to read, from 1; “all” takes each as one record")},
    {"layout", "rows|stream", N_("Each row is a sensor line, or all rows are one record")},
    {"separator", "comma|semicolon|tab|space", N_("What stands between columns")},
    {"decimal", "point|comma", N_("The decimal mark; the other one then sets off thousands")},
    {"pixels", "N", N_("The length of a sensor line")},
    {"skip-lines", "N", N_("Leave out the first sensor lines")},
    {"skip-rows", "N", N_("Pass over the first lines of a text file")},
    {"skip-bytes", "N", N_("Pass over a raw file’s header")},
    {"pins", N_("PIN=PROBE,…"), N_("A logic analyser’s probes, as in data=D0..D9,CLK=D10")},
    {"channel", N_("NAME"), N_("All samples are this channel’s")},
    {"clock", N_("HZ"), N_("The chip’s clock, which selects its limits")},
    {"rate", N_("HZ"), N_("The sample rate, for a spectrum’s frequencies")},
    {"inl", "best-fit|end-point", N_("The line that INL is taken from")},
    {"serial", N_("TEXT"), N_("Log the result as a run of this part")},
    {"lot", N_("TEXT"), N_("The part’s lot")},
    {"operator", N_("TEXT"), N_("Who tested it")},
};

typedef struct {
    char *values[G_N_ELEMENTS(settings)];
    GStrv set;
    char *plot;
    char *curve;
    char *db;
    AfeAnalyzeOptions options;
} Arguments;

static void clear_arguments(Arguments *arguments)
{
    for (gsize i = 0; i < G_N_ELEMENTS(settings); i++)
        g_free(arguments->values[i]);
    g_strfreev(arguments->set);
    g_free(arguments->plot);
    g_free(arguments->curve);
    g_free(arguments->db);
    afe_analyze_options_clear(&arguments->options);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Arguments, clear_arguments)

static gboolean parse(AfeCli *cli, Arguments *arguments, GError **error)
{
    GOptionEntry named[G_N_ELEMENTS(settings) + 1] = {0};
    for (gsize i = 0; i < G_N_ELEMENTS(settings); i++)
        named[i] = (GOptionEntry){
            settings[i].name, 0, 0, G_OPTION_ARG_STRING, &arguments->values[i], settings[i].help,
            settings[i].value};
    g_option_context_add_main_entries(cli->options, named, GETTEXT_PACKAGE);
    const GOptionEntry others[] = {
        {"db", 0, 0, G_OPTION_ARG_FILENAME, &arguments->db, N_("The run log"), N_("FILE")},
        {"set", 0, 0, G_OPTION_ARG_STRING_ARRAY, &arguments->set,
         N_("A register as it was during the capture"), N_("REG=VALUE")},
        {"skip-invalid", 0, 0, G_OPTION_ARG_NONE, &arguments->options.read.skip_invalid,
         N_("Leave out what is no code, and say how much"), NULL},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &arguments->plot,
         N_("Save the curves as .png, .svg, .pdf, .csv or .npy"), N_("FILE")},
        {"curve", 0, 0, G_OPTION_ARG_STRING, &arguments->curve,
         N_("Save only this curve, such as inl"), N_("NAME")},
        {0},
    };
    if (!afe_cli_parse(cli, others, 1, 1, error))
        return FALSE;
    if (!arguments->values[0] || !*arguments->values[0])
        return afe_fail(error, AFE_ERROR_INPUT, _("Give --test noise, ramp, sine or spectrum."));
    if (arguments->curve && !arguments->plot)
        return afe_fail(error, AFE_ERROR_INPUT, _("--curve needs --plot."));
    for (gsize i = 0; i < G_N_ELEMENTS(settings); i++) {
        if (!afe_analyze_options_set(&arguments->options, settings[i].name, arguments->values[i],
                                     error))
            return FALSE;
    }
    arguments->options.set = g_steal_pointer(&arguments->set);
    return TRUE;
}

static gboolean wants_log(const Arguments *arguments)
{
    const AfeAnalyzeOptions *options = &arguments->options;
    return arguments->db || options->serial || options->lot || options->operator_name;
}

AfeExit afe_command_analyze(AfeCli *cli, GError **error)
{
    g_auto(Arguments) arguments = {0};
    if (!parse(cli, &arguments, error) ||
        (wants_log(&arguments) && !afe_analyze_check_log(&arguments.options, error)) ||
        (arguments.plot && !afe_analyze_check_plot(arguments.plot, cli->args[0], error)))
        return AFE_EXIT_USAGE;

    g_autoptr(AfeRun) run =
        afe_analyze_file(cli->args[0], &arguments.options, NULL, NULL, cli->cancellable, error);
    if (!run || (wants_log(&arguments) && !afe_analyze_log(run, arguments.db, error)))
        return AFE_EXIT_USAGE;
    AfeExit code = afe_cli_print_run(cli, run);
    if (arguments.plot)
        afe_analyze_save_plot(run, arguments.curve, arguments.plot, cli->cancellable, error);
    return code;
}
