#include "cli/board.h"

#include "base/i18n.h"

void afe_cli_board_add_options(AfeCli *cli, AfeCliBoard *board)
{
    afe_board_options_add(&board->options, cli->options);
    const GOptionEntry entries[] = {
        {"trace", 0, 0, G_OPTION_ARG_FILENAME, &board->trace, N_("Record the pins in a VCD file"),
         N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    afe_cli_add_options(cli, entries);
}

static gboolean read_options(const AfeCliBoard *board, AfeDeviceOptions *options, GError **error)
{
    if (!board->options.chip)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Name the chip with --chip. “afebench-cli chips” lists them."));
    if (!board->options.device)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Name the device with --device. “afebench-cli devices” lists them."));
    if (!afe_board_options_parse(&board->options, options, error))
        return FALSE;
    options->trace_path = board->trace;
    return TRUE;
}

AfeChip *afe_cli_board_resolve(const AfeCliBoard *board, AfeDeviceOptions *options, GError **error)
{
    return read_options(board, options, error) ? afe_chip_load(board->options.chip, error) : NULL;
}

AfeDevice *afe_cli_board_open(AfeCli *cli, const AfeCliBoard *board, GError **error)
{
    AfeDeviceOptions options;
    g_autoptr(AfeChip) chip = afe_cli_board_resolve(board, &options, error);
    return chip ? afe_device_open(chip, &options, cli->cancellable, error) : NULL;
}

void afe_cli_board_clear(AfeCliBoard *board)
{
    afe_board_options_clear(&board->options);
}
