/* One line through a virtual chip: input, gain, offset, converter and black-level loop. */
#include "hw/virtual/board.h"

#include <math.h>
#include <string.h>

static gboolean is_working(const AfeChip *chip, const AfeRegisters *registers)
{
    AfeRegisters defaults = afe_chip_defaults(chip);
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->fixed && afe_field_get(field, registers) != afe_field_get(field, &defaults))
            return FALSE;
    }
    return afe_chip_is_converting(chip, registers);
}

static gboolean is_clamped(const AfeChip *chip, const AfeRegisters *registers, gboolean clamp)
{
    for (guint i = 0; clamp && i < chip->timing.n_gates; i++) {
        const AfeGate *gate = &chip->timing.gates[i];
        if (gate->clamp && afe_settings_hold(gate->when, registers))
            return TRUE;
    }
    return afe_chip_path(chip, registers)->kind == AFE_PATH_CLAMPED;
}

/* The share of the stimulus that reaches a channel: all of it, or only what leaks across. */
static double input_share(const AfeChip *chip, const AfePattern *pattern, guint channel,
                          guint only_inputs)
{
    guint input = pattern->input >= 0 ? (guint)pattern->input : chip->channels[channel].input;
    if (only_inputs == 0 || (only_inputs >> input & 1))
        return 1;
    return isnan(chip->model.crosstalk_db) ? 0 : pow(10, chip->model.crosstalk_db / 20);
}

static void quantise(const AfeChannelResponse *shared, const double *signal_v, guint16 *samples,
                     gsize first, gsize stride, gsize pixels, AfeRandom *shared_random)
{
    /* Local copies stay in registers. */
    const AfeChannelResponse transfer = *shared;
    const AfeAdc adc = *transfer.adc;
    AfeRandom random = *shared_random;
    const float *table = afe_random_noise_table();
    for (gsize p = first; p < pixels; p += stride) {
        double level = signal_v[p] * transfer.codes_per_v + transfer.zero_lsb +
                       transfer.noise_lsb * afe_random_noise(&random, table);
        samples[p] =
            (guint16)((afe_adc_convert(&adc, level) & transfer.keep_bits) | transfer.set_bits);
    }
    *shared_random = random;
}

static double chosen_number(const AfeField *field, const AfeRegisters *registers, double fallback)
{
    const AfeOption *option =
        field ? afe_field_option(field, afe_field_get(field, registers)) : NULL;
    return option ? option->number : fallback;
}

/* An integrator: it keeps what is less than a DAC step, so the black level is right on average
 * even where one step is many codes. */
static void run_black_loop(AfeBoard *board, const AfePattern *pattern, gsize line, guint channel,
                           const guint16 *samples, gsize pixels)
{
    const AfeBlackLoop *loop = &board->chip->black_loop;
    AfeRegisters *registers = &board->registers;
    double wanted = chosen_number(loop->averaging, registers, loop->pixels);
    double sum = 0;
    double count = 0;
    for (gsize p = 0; p < MIN(pixels, board->chip->black_pixels) && count < wanted; p++) {
        if (afe_pattern_channel(pattern, line, p) == channel) {
            sum += samples[p];
            count++;
        }
    }
    if (count == 0)
        return;

    double error_lsb = afe_field_get(loop->target, registers) - sum / count;
    double steps = board->loop_residue[channel] +
                   error_lsb / chosen_number(loop->integration, registers, 1) /
                       afe_part_response(board->part, registers, channel).lsb_per_offset_step;
    steps = CLAMP(steps, -G_MAXUINT16, G_MAXUINT16);
    board->loop_residue[channel] = steps - rint(steps);

    const AfeField *offset = board->chip->channels[channel].offset;
    int now = afe_field_to_steps(offset, registers, afe_field_get(offset, registers));
    afe_field_set(offset, registers,
                  afe_field_from_steps(offset, registers, now + (int)rint(steps)));
}

void afe_board_convert(AfeBoard *board, const AfeStimulus *stimulus, gboolean clamp, gsize line,
                       guint16 *samples, gsize pixels)
{
    const AfeChip *chip = board->chip;
    const AfeRegisters *registers = &board->registers;
    if (!is_working(chip, registers)) {
        memset(samples, 0, pixels * sizeof *samples);
        return;
    }

    AfePattern pattern = afe_chip_pattern(chip, registers);
    AfeInputSignalLine request = {stimulus, afe_chip_path(chip, registers), &pattern, line,
                                  is_clamped(chip, registers, clamp)};
    const double *signal_v = afe_input_signal_next(board->source, &request, pixels);

    guint period = pattern.n_pixels[line % pattern.n_lines];
    for (guint place = 0; place < period; place++) {
        guint channel = afe_pattern_channel(&pattern, line, place);
        AfeChannelResponse transfer = afe_part_response(board->part, registers, channel);
        transfer.codes_per_v *= input_share(chip, &pattern, channel, stimulus->only_inputs);
        quantise(&transfer, signal_v, samples, place, period, pixels, &board->random);
    }

    if (clamp && chip->black_loop.present && afe_settings_hold(chip->black_loop.when, registers)) {
        for (guint channel = 0; channel < chip->n_channels; channel++)
            run_black_loop(board, &pattern, line, channel, samples, pixels);
    }
}
