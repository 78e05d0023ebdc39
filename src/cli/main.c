/* afebench-cli: finds the command, runs it, and turns its error into an exit code. */
#include "base/i18n.h"
#include "cli/commands/commands.h"
#include "result/terminal.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *name;
    AfeCommandFunc run;
    const char *arguments;
    const char *summary;
} Command;

static const Command commands[] = {
    {"chips", afe_command_chips, N_("[CHIP]"),
     N_("List the chips, or show one’s registers and limits")},
    {"sensors", afe_command_sensors, N_("[SENSOR]"),
     N_("List the sensors, or show one and its line on a chip")},
    {"devices", afe_command_devices, NULL, N_("List the devices")},
    {"instruments", afe_command_instruments, N_("[RESOURCE]"),
     N_("List the instrument families, or ask an instrument who it is")},
    {"wiring", afe_command_wiring, NULL, N_("Show how to wire a chip to an adapter")},
    {"selftest", afe_command_selftest, NULL, N_("Look for wiring faults")},
    {"reg", afe_command_reg, N_("[REG | REG=VALUE]…"), N_("Read and write registers")},
    {"capture", afe_command_capture, NULL, N_("Capture lines into a file")},
    {"calibrate", afe_command_calibrate, NULL, N_("Find each channel’s offset and gain")},
    {"tune", afe_command_tune, "exposure | sampling",
     N_("Find a sensor’s exposure, or its sampling instants")},
    {"profile", afe_command_profile, N_("save | load FILE | export FILE"),
     N_("Save, load or export register settings")},
    {"plans", afe_command_plans, N_("[PLAN]"), N_("List the test plans, or show one")},
    {"measurements", afe_command_measurements, NULL,
     N_("List the measurements and their meanings")},
    {"run", afe_command_run, NULL, N_("Test a part, judge it and log the run")},
    {"sweep", afe_command_sweep, NULL, N_("Sweep a register field, and plot a measurement")},
    {"analyze", afe_command_analyze, N_("FILE"), N_("Analyse a capture file")},
    {"runs", afe_command_runs, N_("list | show | lot | report | export | merge …"),
     N_("Read the run log")},
};

static GString *usage(void)
{
    GString *text = g_string_new(_("Usage: afebench-cli COMMAND [OPTION…]\n\nCommands:\n"));
    for (gsize i = 0; i < G_N_ELEMENTS(commands); i++)
        g_string_append_printf(text, "  %-12s %s\n", commands[i].name, _(commands[i].summary));
    g_string_append(text, _("\nEvery command takes --json and --help.\n"
                            "Exit codes: 0 done or pass, 1 fail, 2 bad usage or input,\n"
                            "3 device, generator or storage error, 4 inconclusive or aborted.\n"));
    return text;
}

static void stop_signals(sigset_t *signals)
{
    sigemptyset(signals);
    sigaddset(signals, SIGINT);
    sigaddset(signals, SIGTERM);
    sigaddset(signals, SIGHUP);
}

/* A signal only cancels, so that the command still restores the registers, switches the generator
 * off and leaves the pins safe. A third one ends a command that does not stop. */
static gpointer watch_signals(gpointer cancellable)
{
    sigset_t signals;
    stop_signals(&signals);
    for (int count = 0, number; count < 3 && sigwait(&signals, &number) == 0; count++)
        g_cancellable_cancel(cancellable);
    _exit(AFE_EXIT_INCONCLUSIVE);
}

static GCancellable *cancel_on_signals(void)
{
    GCancellable *cancellable = g_cancellable_new();
    sigset_t signals;
    stop_signals(&signals);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    /* These two then become errors of the write. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    g_thread_unref(g_thread_new("signals", watch_signals, g_object_ref(cancellable)));
    return cancellable;
}

/* For when the options cannot be parsed. */
static gboolean has_flag(char **argv, const char *flag)
{
    for (; *argv && !g_str_equal(*argv, "--"); argv++) {
        if (g_str_equal(*argv, flag))
            return TRUE;
    }
    return FALSE;
}

static AfeExit run_command(const Command *command, char **argv, guint position)
{
    g_autofree char *name = g_strconcat("afebench-cli ", command->name, NULL);
    g_set_prgname(name);

    g_autoptr(GOptionContext) options = g_option_context_new(command->arguments);
    g_autoptr(GCancellable) cancellable = cancel_on_signals();
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(GOptionEntry));
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    AfeCli cli = {options, g_strdupv(argv), .cancellable = cancellable, entries, texts};
    afe_cli_remove_word(cli.args, position);
    const GOptionEntry common[] = {
        {"json", 0, 0, G_OPTION_ARG_NONE, &cli.json, N_("Print the result as JSON"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_option_context_set_translation_domain(options, GETTEXT_PACKAGE);
    g_option_context_set_summary(options, command->summary);
    g_option_context_add_main_entries(options, common, GETTEXT_PACKAGE);

    g_autoptr(GError) error = NULL;
    AfeExit code = command->run(&cli, &error);
    g_strfreev(cli.args);
    if (error)
        return afe_cli_report_error(error, has_flag(argv, "--json"));
    if ((fflush(stdout) != 0 || ferror(stdout)) && errno != EPIPE) {
        g_printerr("afebench-cli: %s\n", _("Cannot write the result to standard output."));
        return AFE_EXIT_DEVICE;
    }
    return code;
}

static const Command *find_command(const char *word)
{
    for (gsize i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_strcmp0(word, commands[i].name) == 0)
            return &commands[i];
    }
    return NULL;
}

static AfeExit refuse(const char *word, const char *usage_text, gboolean json)
{
    g_autoptr(GError) error = NULL;
    if (word)
        g_set_error(&error, AFE_ERROR, AFE_ERROR_INPUT, _("There is no command “%s”."), word);
    else
        g_set_error_literal(&error, AFE_ERROR, AFE_ERROR_INPUT, _("Name a command."));
    AfeExit code = afe_cli_report_error(error, json);
    g_printerr("\n%s", usage_text);
    return code;
}

/* For the allocations that afe_memory_check() was not asked about: GLib would abort. */
static void on_glib_error(const char *domain, GLogLevelFlags level, const char *message,
                          gpointer data)
{
    if (strstr(message, "failed to allocate")) {
        fprintf(stderr, "afebench-cli: %s\n",
                _("The memory ran out. Raise its limit, or work on less at a time."));
        _exit(AFE_EXIT_USAGE);
    }
    g_log_default_handler(domain, level, message, data);
}

int main(int argc, char **argv)
{
    afe_i18n_init();
    afe_terminal_protect();
    g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, on_glib_error, NULL);
    if (argc > 2 && g_str_equal(argv[1], "help"))
        argv[1] = (char *)"--help";
    guint position = argc > 0 ? afe_cli_find_word(argv) : 0;
    const char *word = argv[position];
    const Command *command = find_command(word);
    if (command)
        return (int)run_command(command, argv, position);
    if (has_flag(argv, "--version")) {
        g_print("afebench-cli %s\n", AFE_VERSION);
        return AFE_EXIT_OK;
    }

    g_autoptr(GString) text = usage();
    if (word ? g_str_equal(word, "help") : has_flag(argv, "--help") || has_flag(argv, "-h")) {
        g_print("%s", text->str);
        return AFE_EXIT_OK;
    }
    return (int)refuse(word, text->str, has_flag(argv, "--json"));
}
