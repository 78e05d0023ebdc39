#include "bench/board-options.h"

#include "base/i18n.h"
#include "base/number.h"

void afe_board_options_add(AfeBoardOptions *board, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"chip", 0, 0, G_OPTION_ARG_FILENAME, &board->chip,
         N_("A chip’s name, or a chip file’s path"), N_("CHIP")},
        {"device", 0, 0, G_OPTION_ARG_STRING, &board->device,
         N_("virtual[:key=value,…], ftdi[:SERIAL] or fpga[:SERIAL][,delay=NS]"), N_("DEVICE")},
        {"address", 0, 0, G_OPTION_ARG_INT, &board->address,
         N_("The chip’s address on a shared bus"), "N"},
        {"clock", 0, 0, G_OPTION_ARG_STRING, &board->clock,
         N_("The chip’s clock, such as 10MHz (default: as rated)"), N_("FREQUENCY")},
        {"wiring", 0, 0, G_OPTION_ARG_FILENAME, &board->wiring,
         N_("A file that overrides the default wiring"), N_("FILE")},
        {"reset", 0, 0, G_OPTION_ARG_NONE, &board->reset,
         N_("Return the chip to its defaults first"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

gboolean afe_board_options_parse(const AfeBoardOptions *board, AfeDeviceOptions *options,
                                 GError **error)
{
    if (board->address < 0)
        return afe_fail(error, AFE_ERROR_INPUT, _("The chip’s address cannot be negative."));
    *options = (AfeDeviceOptions){
        .name = board->device,
        .address = (guint)board->address,
        .wiring_path = board->wiring,
        .reset = board->reset,
    };
    if (board->clock && !afe_number_parse_hz(board->clock, &options->clock_hz))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a clock frequency. Write it like 20MHz or 500kHz."),
                        board->clock);
    return TRUE;
}

void afe_board_options_clear(AfeBoardOptions *board)
{
    g_free(board->chip);
    g_free(board->device);
    g_free(board->clock);
    g_free(board->wiring);
}
