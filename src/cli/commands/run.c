/* afebench-cli run */
#include "base/i18n.h"
#include "cli/board.h"
#include "cli/commands/commands.h"
#include "cli/part.h"
#include "cli/print-run.h"

#include <unistd.h>

AfeExit afe_command_run(AfeCli *cli, GError **error)
{
    g_auto(AfeCliBoard) board = {0};
    g_auto(AfeCliPart) part = {0};
    char *plan_name = NULL;
    const GOptionEntry entries[] = {
        {"plan", 0, 0, G_OPTION_ARG_FILENAME, &plan_name,
         N_("A plan’s name, or a plan file’s path (default: production)"), N_("PLAN")},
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
    if (!plan || !afe_plan_check(plan, chip, error))
        return AFE_EXIT_USAGE;
    if (!part.serial) {
        g_set_error_literal(error, AFE_ERROR, AFE_ERROR_INPUT, _("Name the part with --serial."));
        return AFE_EXIT_USAGE;
    }

    g_autoptr(GError) unclosed = NULL;
    g_autoptr(AfeRun) run =
        afe_runner_test_socket(chip, &where, plan, &options, cli->cancellable, &unclosed, error);
    afe_cli_part_end_progress(&part);
    /* Any verdict is in the log by now, and the exit code must agree with it. */
    if (unclosed)
        afe_cli_warn("%s", unclosed->message);
    if (!run)
        return AFE_EXIT_DEVICE;
    AfeExit code = afe_cli_print_run(cli, run);
    if (run->verdict == AFE_VERDICT_ERROR && (cli->json || !isatty(STDOUT_FILENO)))
        g_printerr("afebench-cli: %s\n", run->message);
    return code;
}
