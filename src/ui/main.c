#include "base/error.h"
#include "base/i18n.h"
#include "result/terminal.h"
#include "store/postgres/push.h"
#include "ui/app/application.h"

#include <signal.h>

#define EXIT_USAGE 2

static void clear_arguments(AfeArguments *arguments)
{
    afe_board_options_clear(&arguments->board);
    g_free(arguments->db);
    g_free(arguments->push);
    g_free(arguments->file);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeArguments, clear_arguments)

static gboolean parse(int argc, char **argv, AfeArguments *arguments, gboolean *version,
                      GError **error)
{
    g_auto(GStrv) files = NULL;
    const GOptionEntry entries[] = {
        {"db", 0, 0, G_OPTION_ARG_FILENAME, &arguments->db, N_("The run log"), N_("FILE")},
        {"push", 0, 0, G_OPTION_ARG_FILENAME, &arguments->push,
         N_("Send new runs to this PostgreSQL database, in the background"), "URL"},
        {"station", 0, 0, G_OPTION_ARG_NONE, &arguments->station,
         N_("Show the production station alone, full screen"), NULL},
        {"version", 0, 0, G_OPTION_ARG_NONE, version, N_("Print the version"), NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &files, NULL, N_("[CAPTURE-FILE]")},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_summary(context, _("A bench for analog front ends"));
    afe_board_options_add(&arguments->board, context);
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    if (!g_option_context_parse(context, &argc, &argv, error))
        return FALSE;
    if (files && files[1])
        return afe_fail(error, AFE_ERROR_INPUT, _("Name one capture file at a time."));
    if (files && arguments->station)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The station opens no capture file. Omit --station."));
    arguments->file = files ? g_strdup(files[0]) : NULL;
    g_autofree char *shown = arguments->push ? afe_push_check_url(arguments->push, error) : NULL;
    return !arguments->push || shown;
}

static int refuse(const char *message)
{
    g_printerr("afebench: %s\n", message);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    afe_i18n_init();
    afe_terminal_protect();
    gtk_disable_setlocale();
    (void)signal(SIGPIPE, SIG_IGN);

    g_auto(AfeArguments) arguments = {.board.address = -1};
    g_autoptr(GError) error = NULL;
    gboolean version = FALSE;
    if (!parse(argc, argv, &arguments, &version, &error))
        return refuse(error->message);
    if (version) {
        g_print("afebench %s\n", AFE_VERSION);
        return 0;
    }

    g_autoptr(AfeApplication) application = afe_application_new(&arguments, &error);
    if (!application)
        return refuse(error->message);
    if (!gtk_init_check())
        return refuse(
            _("There is no display to open a window on. afebench-cli works without one."));
    return g_application_run(G_APPLICATION(application), 1, argv);
}
