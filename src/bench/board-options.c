#include "bench/board-options.h"

#include "base/i18n.h"
#include "base/number.h"

void afe_board_options_add(AfeBoardOptions *board, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"chip", 0, 0, G_OPTION_ARG_FILENAME, &board->chip,
         N_("A chip’s name, or a chip file’s path"), N_("CHIP")},
        {"device", 0, 0, G_OPTION_ARG_STRING, &board->device,
         N_("virtual[:key=value,…], ftdi[:SERIAL], fpga[:SERIAL][,delay=NS], fpga[:SERIAL]:listen "
            "or sigrok:DRIVER[:key=value,…]"),
         N_("DEVICE")},
        {"address", 0, 0, G_OPTION_ARG_INT, &board->address,
         N_("The chip’s address on a shared bus"), "N"},
        {"clock", 0, 0, G_OPTION_ARG_STRING, &board->clock,
         N_("The chip’s clock, such as 10MHz (default: as rated)"), N_("FREQUENCY")},
        {"wiring", 0, 0, G_OPTION_ARG_FILENAME, &board->wiring,
         N_("A file that overrides the default wiring"), N_("FILE")},
        {"reset", 0, 0, G_OPTION_ARG_NONE, &board->reset,
         N_("Return the chip to its defaults first"), NULL},
        {"sensor", 0, 0, G_OPTION_ARG_FILENAME, &board->sensor,
         N_("A sensor’s name, or a sensor file’s path"), N_("SENSOR")},
        {"exposure", 0, 0, G_OPTION_ARG_STRING, &board->exposure,
         N_("The sensor’s exposure, such as 10ms"), N_("TIME")},
        {"sample-at", 0, 0, G_OPTION_ARG_STRING, &board->sample_at,
         /* xgettext: no-c-format */
         N_("The sampling instants, in % of a pixel"), N_("[RESET,]VIDEO")},
        {"pins", 0, 0, G_OPTION_ARG_STRING, &board->pins,
         N_("A listening device’s probes, as in data=D0..D9,CLK=D10"), N_("PIN=PROBE,…")},
        {"control", 0, 0, G_OPTION_ARG_STRING, &board->control,
         N_("While listening, reach the registers through this module"), "ftdi[:SERIAL]"},
        {"assume", 0, 0, G_OPTION_ARG_STRING, &board->assume,
         N_("While listening without --control, the registers that the board has set"),
         N_("REG=VALUE,…")},
        G_OPTION_ENTRY_NULL,
    };
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

static gboolean parse_instants(const char *text, AfeSensorSettings *settings)
{
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    guint count = g_strv_length(items);
    if (count < 1 || count > 2)
        return FALSE;
    for (guint i = 0; i < count; i++) {
        double percent;
        const char *unit;
        if (!afe_number_parse_quantity(items[i], &percent, &unit) || percent <= 0 ||
            percent > 100 || (*unit && !g_str_equal(unit, "%")))
            return FALSE;
        *(i + 1 == count ? &settings->video_at : &settings->reset_at) = percent / 100;
    }
    return TRUE;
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
        .pins = board->pins,
        .control = board->control,
        .assume = board->assume,
        .sensor_name = board->sensor,
    };
    AfeSensorSettings *settings = &options->sensor_settings;
    if (board->exposure && !afe_number_parse_seconds(board->exposure, &settings->exposure_s))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not an exposure. Write it like 10ms, 250us or 1s."),
                        board->exposure);
    if (board->sample_at && !parse_instants(board->sample_at, settings))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a sampling instant. Write it in %% of a pixel, like 85, or "
                          "like 40,85 with the reset instant."),
                        board->sample_at);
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
    g_free(board->pins);
    g_free(board->control);
    g_free(board->assume);
    g_free(board->sensor);
    g_free(board->exposure);
    g_free(board->sample_at);
}
