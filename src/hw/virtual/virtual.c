/* The virtual board as a back end: its name's keys, its registers and its captures. */
#include "hw/virtual/board.h"

#include "base/i18n.h"
#include "base/number.h"

#define MAX_PIXELS (1U << 20)
#define STREAM_CONVERSIONS 200

typedef struct {
    AfePartSpec spec;
    AfeStimulusKind input;
} Keys;

static gboolean parse_choice(const char *key, const char *value, const char *const *choices,
                             guint *index, GError **error)
{
    for (*index = 0; choices[*index]; ++*index) {
        if (g_ascii_strcasecmp(value, choices[*index]) == 0)
            return TRUE;
    }
    g_autofree char *list = g_strjoinv(", ", (char **)choices);
    return afe_fail(error, AFE_ERROR_INPUT, _("“%s” is not a value of %s. Use one of: %s."), value,
                    key, list);
}

static gboolean parse_key(const char *key, const char *value, Keys *keys, GError **error)
{
    static const char *const inputs[] = {"grounded", "dc", "ramp", "sine", "sensor", NULL};
    gint64 seed;
    if (g_str_equal(key, "seed")) {
        if (!afe_number_parse_int(value, &seed) || seed < 0)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("The seed “%s” is not a whole number from 0 up."), value);
        keys->spec.seed = (guint64)seed;
        return TRUE;
    }
    if (g_str_equal(key, "noise")) {
        double *noise = &keys->spec.noise_lsb;
        if (!afe_number_parse(value, noise) || *noise < 0 || *noise > 1e4)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("The noise “%s” is not a number of LSB from 0 to 10000."), value);
        return TRUE;
    }
    if (g_str_equal(key, "fault")) {
        const char *faults[AFE_N_FAULTS + 1] = {NULL};
        for (AfeFault fault = 0; fault < AFE_N_FAULTS; fault++)
            faults[fault] = afe_fault_name(fault);
        return parse_choice(key, value, faults, &keys->spec.fault, error);
    }
    if (g_str_equal(key, "input"))
        return parse_choice(key, value, inputs, &keys->input, error);
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("The virtual board has no key “%s”. It takes seed, noise, fault and input."),
                    key);
}

static gboolean parse_keys(const char *argument, Keys *keys, GError **error)
{
    g_auto(GStrv) pairs = g_strsplit(argument, ",", -1);
    for (GStrv pair = pairs; *pair; pair++) {
        g_auto(GStrv) parts = g_strsplit(*pair, "=", 2);
        if (g_strv_length(parts) != 2)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("“%s” is not of the form key=value, as in virtual:seed=3,noise=0.5."),
                            *pair);
        if (!parse_key(g_strstrip(parts[0]), g_strstrip(parts[1]), keys, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_options(const AfeChip *chip, const AfeDeviceOptions *options, double clock_hz,
                              GError **error)
{
    if (clock_hz < chip->clock_min_hz || clock_hz > chip->clock_max_hz)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s takes a clock of %g to %g MHz."),
                        chip->name, chip->clock_min_hz / 1e6, chip->clock_max_hz / 1e6);
    if (options->trace_path || options->wiring_path)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The virtual board has no pins to wire or trace. Use a real device."));
    return TRUE;
}

static void power_up(AfeBoard *board)
{
    for (guint i = 0; i < board->chip->n_registers; i++) {
        const AfeRegister *reg = &board->chip->registers[i];
        board->registers.value[reg->address] = (guint16)reg->reset;
    }
}

static gpointer virtual_open(const AfeChip *chip, const char *argument,
                             const AfeDeviceOptions *options, AfeDeviceInfo *info,
                             G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    double clock_hz = options->clock_hz > 0 ? options->clock_hz : chip->clock_hz;
    Keys keys = {{.seed = 1, .noise_lsb = NAN, .clock_hz = clock_hz}, AFE_STIMULUS_SENSOR};
    if (!parse_keys(argument, &keys, error) || !check_options(chip, options, clock_hz, error))
        return NULL;

    AfeBoard *board = g_new0(AfeBoard, 1);
    board->chip = afe_chip_ref(chip);
    board->part = afe_part_new(chip, &keys.spec);
    board->source = afe_input_signal_new(chip, keys.spec.seed, clock_hz * chip->samples_per_clock);
    board->random = afe_random_new(keys.spec.seed, STREAM_CONVERSIONS);
    power_up(board);
    g_mutex_init(&board->lock);
    board->fault = keys.spec.fault;
    AfeRegisters testing = afe_chip_defaults(chip);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &testing);
    board->stimulus = afe_virtual_suggest_stimulus(chip, &testing, keys.input);

    info->name = g_strconcat("virtual", *argument ? ":" : "", argument, NULL);
    info->simulated = TRUE;
    info->clock_hz = clock_hz;
    info->max_pixels = MAX_PIXELS;
    return board;
}

static gboolean virtual_close(gpointer state, G_GNUC_UNUSED GError **error)
{
    AfeBoard *board = state;
    afe_input_signal_free(board->source);
    afe_part_free(board->part);
    afe_chip_unref(board->chip);
    g_mutex_clear(&board->lock);
    g_free(board);
    return TRUE;
}

static gboolean check_chip_present(AfeBoard *board, GError **error)
{
    if (afe_board_part(board)->spec.fault != AFE_FAULT_NO_CHIP)
        return TRUE;
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("No chip answers on the virtual board. Clear its fault “no-chip”."));
}

static void write_register(AfeBoard *board, guint address, guint value)
{
    const AfeChip *chip = board->chip;
    AfeRegisters written = board->registers;
    written.value[address] = (guint16)value;
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->reg->address != address)
            continue;
        if (field->resets && afe_field_get(field, &written)) {
            power_up(board);
            return;
        }
        if (afe_field_is_locked(field, &board->registers))
            afe_field_set(field, &written, afe_field_get(field, &board->registers));
    }
    board->registers = written;
}

static gboolean virtual_write(gpointer state, const AfeRegisterValue *writes, gsize count,
                              GError **error)
{
    if (!check_chip_present(state, error))
        return FALSE;
    for (gsize i = 0; i < count; i++)
        write_register(state, writes[i].address, writes[i].value);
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

static gboolean virtual_capture(gpointer state, AfeCapture *capture, gboolean clamp,
                                GCancellable *cancellable, GError **error)
{
    AfeBoard *board = state;
    if (!check_chip_present(board, error))
        return FALSE;
    g_mutex_lock(&board->lock);
    AfeStimulus stimulus = board->stimulus;
    g_mutex_unlock(&board->lock);

    for (gsize line = 0; line < capture->lines; line++) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        afe_board_convert(board, &stimulus, clamp, line, capture->samples + line * capture->pixels,
                          capture->pixels);
    }
    capture->sample_rate_hz = board->part->spec.clock_hz * board->chip->samples_per_clock;
    return TRUE;
}

const AfeBackend afe_virtual_backend = {
    .scheme = "virtual",
    .open = virtual_open,
    .close = virtual_close,
    .write = virtual_write,
    .read = virtual_read,
    .capture = virtual_capture,
};
