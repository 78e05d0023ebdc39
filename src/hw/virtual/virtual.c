/* The virtual board as a back end: its clock, its registers and its captures. */
#include "hw/virtual/board.h"

#include "base/i18n.h"
#include "chip/serial.h"
#include "hw/virtual/keys.h"

#define MAX_PIXELS (1U << 20)
/* The board's clock runs as a bench's would: between a capture's lines, … */
#define LINE_BLANK_S 0.73e-3
/* … and while the host gets a request through USB. */
#define LEAST_LATENCY_S 0.2e-3
#define MOST_LATENCY_S 1.2e-3

static gboolean check_options(const AfeChip *chip, const AfeDeviceOptions *options,
                              const AfeVirtualKeys *keys, double clock_hz, GError **error)
{
    if (clock_hz < chip->clock_min_hz || clock_hz > chip->clock_max_hz)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s takes a clock of %g to %g MHz."),
                        chip->name, chip->clock_min_hz / 1e6, chip->clock_max_hz / 1e6);
    if (options->trace_path || options->wiring_path)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The virtual board has no pins to wire or trace. Use a real device."));
    if (keys->flicker > 0 && !options->sensor)
        return afe_fail(
            error, AFE_ERROR_INPUT,
            _("Only a named sensor sees flicker. Choose a sensor, or leave the key out."));
    return TRUE;
}

static gpointer virtual_open(const AfeChip *chip, const char *argument,
                             const AfeDeviceOptions *options, AfeDeviceInfo *info,
                             G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    double clock_hz = options->clock_hz > 0 ? options->clock_hz : chip->clock_hz;
    AfeVirtualKeys keys;
    if (!afe_virtual_keys_parse(argument, &keys, error) ||
        !check_options(chip, options, &keys, clock_hz, error))
        return NULL;

    AfeBoard *board = g_new0(AfeBoard, 1);
    board->chip = afe_chip_ref(chip);
    keys.part.clock_hz = clock_hz;
    board->part = afe_part_new(chip, &keys.part);
    board->lab = afe_lab_make(&keys.lab, chip, board->part->sound_noise_lsb,
                              keys.bench ? keys.bench : keys.part.seed);
    board->sample_rate_hz = clock_hz * chip->samples_per_clock;
    if (options->sensor)
        board->array =
            afe_pixel_array_new(chip, options->sensor, keys.part.seed, keys.flicker / 100);
    board->source = afe_input_signal_new(chip, &board->lab, board->array, keys.part.seed,
                                         board->sample_rate_hz);
    guint64 noise_seed = keys.part.seed ^ (keys.trial << 40) ^ (keys.bench << 20);
    board->random = afe_random_new(noise_seed, AFE_STREAM_CONVERSIONS);
    board->latencies = afe_random_new(noise_seed, AFE_STREAM_LATENCIES);
    board->registers = afe_chip_power_up(chip);
    g_mutex_init(&board->lock);
    board->fault = keys.part.fault;
    AfeRegisters testing = afe_chip_defaults(chip);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &testing);
    board->stimulus = afe_virtual_suggest_stimulus(chip, &testing, keys.input);
    board->stimulus.light = keys.light;
    board->stimulus.chart = keys.scene == AFE_SCENE_CHART;

    info->name = g_strconcat("virtual", *argument ? ":" : "", argument, NULL);
    info->simulated = TRUE;
    info->clock_hz = clock_hz;
    info->clocks_sensor = TRUE;
    info->max_pixels = MAX_PIXELS;
    return board;
}

static gboolean virtual_close(gpointer state, G_GNUC_UNUSED GError **error)
{
    AfeBoard *board = state;
    afe_input_signal_free(board->source);
    afe_pixel_array_free(board->array);
    afe_part_free(board->part);
    afe_chip_unref(board->chip);
    g_mutex_clear(&board->lock);
    g_free(board);
    return TRUE;
}

/* Time passes in whole samples, so a tone that is locked to the clock stays locked. */
static guint64 ticks_in(const AfeBoard *board, double seconds)
{
    return (guint64)ceil(seconds * board->sample_rate_hz);
}

static double virtual_pass_time(gpointer state, double seconds)
{
    AfeBoard *board = state;
    board->tick += ticks_in(board, seconds);
    return (double)board->tick / board->sample_rate_hz;
}

static double pass_latency(AfeBoard *board)
{
    return virtual_pass_time(board,
                             afe_random_range(&board->latencies, LEAST_LATENCY_S, MOST_LATENCY_S));
}

static gboolean check_chip_present(AfeBoard *board, GError **error)
{
    if (afe_board_part(board)->spec.fault != AFE_FAULT_NO_CHIP)
        return TRUE;
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("No chip answers on the virtual board. Clear its fault “no-chip”."));
}

static gboolean virtual_write(gpointer state, const AfeRegisterValue *writes, gsize count,
                              GError **error)
{
    AfeBoard *board = state;
    if (!check_chip_present(state, error))
        return FALSE;
    pass_latency(state);
    for (gsize i = 0; i < count; i++)
        afe_chip_take_write(board->chip, &board->registers, writes[i].address, writes[i].value);
    return TRUE;
}

static gboolean virtual_read(gpointer state, AfeRegisterValue *reads, gsize count, GError **error)
{
    AfeBoard *board = state;
    if (!check_chip_present(board, error))
        return FALSE;
    gboolean replies = afe_settings_hold(board->chip->serial.reply_when, &board->registers);
    guint floating = (1U << board->chip->register_bits) - 1;
    for (gsize i = 0; i < count; i++)
        reads[i].value = replies ? board->registers.value[reads[i].address] : floating;
    return TRUE;
}

/* Ticks are sample periods, so a mode of another rate counts the same time in other ticks. */
static void follow_sample_rate(AfeBoard *board)
{
    double rate_hz =
        afe_chip_sample_rate_hz(board->chip, &board->registers, board->part->spec.clock_hz);
    if (rate_hz == board->sample_rate_hz)
        return;
    board->tick = (guint64)ceil((double)board->tick * rate_hz / board->sample_rate_hz);
    board->sample_rate_hz = rate_hz;
    afe_input_signal_set_rate(board->source, rate_hz);
}

static gboolean virtual_capture(gpointer state, AfeCapture *capture, gboolean clamp,
                                GCancellable *cancellable, GError **error)
{
    AfeBoard *board = state;
    if (!check_chip_present(board, error))
        return FALSE;
    g_mutex_lock(&board->lock);
    AfeStimulus stimulus = board->stimulus;
    g_mutex_unlock(&board->lock);

    follow_sample_rate(board);
    const AfeReadout *readout = &capture->readout;
    guint64 line_ticks = readout->sensor
                             ? (guint64)llround(readout->line_period_s * board->sample_rate_hz)
                             : capture->pixels + ticks_in(board, LINE_BLANK_S);
    capture->start_s = pass_latency(board);
    capture->line_period_s = (double)line_ticks / board->sample_rate_hz;
    capture->time_error_s = 0;
    for (gsize line = 0; line < capture->lines; line++) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        afe_board_convert(board, &stimulus, clamp, capture, line);
        board->tick += line_ticks;
    }
    capture->sample_rate_hz =
        readout->sensor ? afe_readout_sample_rate_hz(readout) : board->sample_rate_hz;
    return TRUE;
}

const AfeBackend afe_virtual_backend = {
    .scheme = "virtual",
    .open = virtual_open,
    .close = virtual_close,
    .write = virtual_write,
    .read = virtual_read,
    .capture = virtual_capture,
    .pass_time = virtual_pass_time,
};
