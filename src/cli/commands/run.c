/* afebench-cli run */
#include "base/i18n.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/part.h"
#include "cli/print-run.h"
#include "result/format.h"
#include "store/postgres/pusher.h"

#include <stdio.h>
#include <unistd.h>

/* The most that a dead network delays the next part. */
#define PUSH_PATIENCE_MS 1500

/* A plan is a file that people pass around, so it runs nothing on its own word. */
static gboolean take_command(const AfePlan *plan, gboolean allowed, AfeRunOptions *options,
                             GError **error)
{
    g_autofree char *shown = afe_format_line(plan->command);
    if (plan->command && !allowed)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The plan runs the command “%s” after each part. Give --allow-command if "
                          "you trust it, or --command '' to test without it."),
                        shown);
    options->command = plan->command;
    return TRUE;
}

static void finish_push(AfePusher *pusher)
{
    g_autofree char *cause = NULL;
    fflush(stdout);
    afe_pusher_wake(pusher);
    if (afe_pusher_get_state(pusher, PUSH_PATIENCE_MS, &cause) != AFE_PUSH_DONE)
        afe_cli_warn("%s%s%s", _("Runs are not on the server yet. A later push will send them."),
                     cause ? " " : "", cause ? cause : "");
}

AfeExit afe_command_run(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    g_auto(AfeCliPart) part = {0};
    char *plan_name = NULL, *url = NULL;
    gboolean allowed = FALSE, full = FALSE;
    const GOptionEntry entries[] = {
        {"plan", 0, 0, G_OPTION_ARG_FILENAME, &plan_name,
         N_("A plan’s name, or a plan file’s path (default: production)"), N_("PLAN")},
        {"full", 0, 0, G_OPTION_ARG_NONE, &full,
         N_("Print every figure, and not only what fits one screen"), NULL},
        {"allow-command", 0, 0, G_OPTION_ARG_NONE, &allowed,
         N_("Let the plan run the command that it names"), NULL},
        {"push", 0, 0, G_OPTION_ARG_FILENAME, &url,
         N_("Send new runs to this PostgreSQL database, in the background"), "URL"},
        G_OPTION_ENTRY_NULL,
    };
    afe_cli_board_add_options(cli, &board);
    afe_cli_part_add_options(cli, &part);
    AfeRunOptions options;
    if (!afe_cli_parse(cli, entries, 0, 0, error) || !afe_cli_part_resolve(&part, &options, error))
        return AFE_EXIT_USAGE;

    AfeDeviceOptions where;
    g_autoptr(AfeChip) chip = afe_cli_board_resolve(&board, &where, error);
    g_autoptr(AfePlan) plan = chip ? afe_plan_load(plan_name, error) : NULL;
    if (!plan || !afe_plan_check(plan, chip, error) ||
        (!part.command && !take_command(plan, allowed, &options, error)))
        return AFE_EXIT_USAGE;
    if (!part.serial) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT, _("Name the part with --serial."));
        return AFE_EXIT_USAGE;
    }

    g_autoptr(AfePusher) pusher = NULL;
    if (url && !(pusher = afe_pusher_new(part.db, url, error)))
        return AFE_EXIT_USAGE;

    g_autoptr(GError) unclosed = NULL;
    g_autoptr(AfeRun) run =
        afe_runner_test_socket(chip, &where, plan, &options, cli->cancellable, &unclosed, error);
    afe_cli_part_end_progress(&part);
    /* Any verdict is in the log by now, and the exit code must agree with it. */
    if (unclosed)
        afe_cli_warn("%s", unclosed->message);
    if (!run)
        return AFE_EXIT_DEVICE;
    AfeExit code = (full ? afe_cli_print_run : afe_cli_print_run_briefly)(cli, run);
    if (run->verdict == AFE_VERDICT_ERROR && (cli->json || !isatty(STDOUT_FILENO)))
        g_printerr("afebench-cli: %s\n", run->message);
    if (pusher)
        finish_push(pusher);
    return code;
}
