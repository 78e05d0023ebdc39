/* One line through a virtual chip: input, gain, offset, converter and black-level loop. */
#include "chip/black-loop.h"
#include "chip/timing/clamp.h"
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
        if (gate->clamp && afe_settings_hold(gate->when, registers) &&
            !afe_clamp_is_blocked(gate, registers))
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

/* What each pixel of a line meets. A block that starts at place p of the pattern reads the arrays
 * from element p on. */
typedef struct {
    guint period;
    guint channels[AFE_MAX_PATTERN_PIXELS];
    AfeChannelResponse responses[AFE_MAX_PATTERN_PIXELS];
    gboolean plain; /* one converter serves every place, and no data bit is stuck */
    float shares[AFE_BLOCK + AFE_MAX_PATTERN_PIXELS];
    float codes_per_v[AFE_BLOCK + AFE_MAX_PATTERN_PIXELS];
    float zero_lsb[AFE_BLOCK + AFE_MAX_PATTERN_PIXELS];
    float noise_lsb[AFE_BLOCK + AFE_MAX_PATTERN_PIXELS];
    AfeChannelMemory memories[AFE_MAX_CHANNELS];
} Chain;

/* What a black clamp takes from a sensor's line: the mean of its black pixels. */
static double clamped_black_v(const AfeBoard *board, const AfeInputSignalLine *line)
{
    if (line->stimulus->kind != AFE_STIMULUS_SENSOR ||
        !afe_chip_clamp_runs(board->chip, &board->registers))
        return 0;
    gboolean named = line->readout && line->readout->sensor;
    gsize first = named ? line->readout->map.black.first : 0;
    gsize end = MIN(named ? line->readout->map.black.end : board->chip->black_pixels, line->pixels);
    if (end <= first)
        return 0;
    float signal_v[AFE_BLOCK];
    afe_input_signal_fill(board->source, first, signal_v);
    gsize count = MIN(end - first, AFE_BLOCK);
    double sum = 0;
    for (gsize i = 0; i < count; i++)
        sum += signal_v[i];
    return sum / (double)count;
}

static void lay_chain(Chain *chain, AfeBoard *board, const AfeInputSignalLine *line)
{
    const AfePattern *pattern = line->pattern;
    double band_lsb =
        board->part->flaws.banding_lsb * afe_random_noise(&board->random, afe_random_noise_table());
    guint period = pattern->n_pixels[line->line % pattern->n_lines];
    double black_v = clamped_black_v(board, line);
    chain->period = period;
    chain->plain = TRUE;
    for (guint place = 0; place < period; place++) {
        guint channel = afe_pattern_channel(pattern, line->line, place);
        AfeChannelResponse response = afe_part_response(board->part, &board->registers, channel);
        double share = input_share(board->chip, pattern, channel, line->stimulus->only_inputs);
        chain->channels[place] = channel;
        chain->responses[place] = response;
        chain->plain &= response.adc == chain->responses[0].adc &&
                        response.keep_bits == G_MAXUINT && response.set_bits == 0;
        chain->memories[channel] = (AfeChannelMemory){NAN, NAN};
        for (gsize i = place; i < G_N_ELEMENTS(chain->shares); i += period) {
            chain->shares[i] = (float)share;
            chain->codes_per_v[i] = (float)response.codes_per_v;
            chain->zero_lsb[i] =
                (float)(response.zero_lsb + band_lsb - black_v * response.codes_per_v);
            chain->noise_lsb[i] = (float)response.noise_lsb;
        }
    }
}

/* Hum is slow enough to be a straight line within a block. */
AFE_VECTORISED static void couple(float *restrict values, const float *restrict shares,
                                  float hum_from_v, float hum_to_v)
{
    float slope = (hum_to_v - hum_from_v) / AFE_BLOCK;
    for (int i = 0; i < AFE_BLOCK; i++)
        values[i] = values[i] * shares[i] + (hum_from_v + slope * (float)i);
}

AFE_VECTORISED static void amplify(float *restrict values, const float *restrict gains,
                                   const float *restrict offsets)
{
    for (int i = 0; i < AFE_BLOCK; i++)
        values[i] = values[i] * gains[i] + offsets[i];
}

static void remember(Chain *chain, const AfeFlaws *flaws, guint place, float *levels_lsb)
{
    for (int i = 0; i < AFE_BLOCK; i++) {
        levels_lsb[i] =
            afe_flaws_remember(flaws, &chain->memories[chain->channels[place]], levels_lsb[i]);
        place = place + 1 == chain->period ? 0 : place + 1;
    }
}

static void quantise(const Chain *chain, guint place, const float *levels_lsb, guint16 *codes)
{
    if (chain->plain) {
        afe_adc_convert(chain->responses[0].adc, levels_lsb, codes);
        return;
    }
    guint16 converted[AFE_BLOCK];
    const AfeAdc *adc = NULL;
    for (guint first = 0; first < chain->period; first++) {
        const AfeChannelResponse *response = &chain->responses[(place + first) % chain->period];
        if (first == 0 || response->adc != adc)
            afe_adc_convert(response->adc, levels_lsb, converted);
        adc = response->adc;
        for (guint i = first; i < AFE_BLOCK; i += chain->period)
            codes[i] = (guint16)((converted[i] & response->keep_bits) | response->set_bits);
    }
}

static void convert_block(AfeBoard *board, Chain *chain, gsize first, guint16 *codes)
{
    const AfeFlaws *flaws = &board->part->flaws;
    guint place = (guint)(first % chain->period);
    float values[AFE_BLOCK];
    afe_input_signal_fill(board->source, first, values);
    couple(values, chain->shares + place, (float)afe_input_signal_hum_v(board->source, first),
           (float)afe_input_signal_hum_v(board->source, first + AFE_BLOCK));
    if (flaws->input_bow_lsb != 0)
        afe_flaws_bend_input(flaws, board->chip, afe_chip_path(board->chip, &board->registers),
                             values);
    amplify(values, chain->codes_per_v + place, chain->zero_lsb + place);
    if (flaws->lag > 0 || flaws->hysteresis_lsb > 0)
        remember(chain, flaws, place, values);

    float noisy[AFE_BLOCK];
    afe_random_fill_noise(&board->random, noisy);
    amplify(noisy, chain->noise_lsb + place, values);
    quantise(chain, place, noisy, codes);
    afe_flaws_garble(flaws, board->chip->bits, codes, &board->random);
}

/* An integrator: it keeps what is less than a DAC step, so the black level is right on average
 * even where one step is many codes. */
static void run_black_loop(AfeBoard *board, const AfePattern *pattern, gsize line, guint channel,
                           const guint16 *samples, AfePixelSpan black)
{
    AfeRegisters *registers = &board->registers;
    double wanted = afe_black_loop_pixels(board->chip, registers);
    double sum = 0;
    double count = 0;
    for (gsize p = black.first; p < black.end && count < wanted; p++) {
        if (afe_pattern_channel(pattern, line, p) == channel) {
            sum += samples[p];
            count++;
        }
    }
    if (count == 0)
        return;

    double target_lsb = afe_black_loop_target_lsb(board->chip, registers);
    double error_lsb = fmin(target_lsb, board->chip->black_loop.highest_lsb) - sum / count;
    double steps = board->loop_residue[channel] +
                   error_lsb / afe_black_loop_divisor(board->chip, registers) /
                       afe_part_response(board->part, registers, channel).lsb_per_offset_step;
    steps = CLAMP(steps, -G_MAXUINT16, G_MAXUINT16);
    board->loop_residue[channel] = steps - rint(steps);

    const AfeField *offset = board->chip->channels[channel].offset;
    int now = afe_field_to_steps(offset, registers, afe_field_get(offset, registers));
    afe_field_set(offset, registers,
                  afe_field_from_steps(offset, registers, now + (int)rint(steps)));
}

void afe_board_convert(AfeBoard *board, const AfeStimulus *stimulus, gboolean clamp,
                       AfeCapture *capture, gsize line)
{
    gsize pixels = capture->pixels;
    guint16 *samples = capture->samples + line * pixels;
    const AfeChip *chip = board->chip;
    const AfeRegisters *registers = &board->registers;
    if (!is_working(chip, registers)) {
        memset(samples, 0, pixels * sizeof *samples);
        return;
    }

    AfePattern pattern = afe_chip_pattern(chip, registers);
    AfeInputSignalLine request = {
        .stimulus = stimulus,
        .path = afe_chip_path(chip, registers),
        .pattern = &pattern,
        .readout = &capture->readout,
        .line = line,
        .pixels = pixels,
        .tick = board->tick,
        .clamped = is_clamped(chip, registers, clamp),
    };
    afe_input_signal_start(board->source, &request);
    Chain chain;
    lay_chain(&chain, board, &request);
    for (gsize first = 0; first < pixels; first += AFE_BLOCK) {
        guint16 codes[AFE_BLOCK];
        convert_block(board, &chain, first, codes);
        memcpy(samples + first, codes, MIN(AFE_BLOCK, pixels - first) * sizeof *codes);
    }

    if (clamp && afe_black_loop_runs(chip, registers)) {
        for (guint channel = 0; channel < chip->n_channels; channel++)
            run_black_loop(board, &pattern, line, channel, samples, capture->readout.map.black);
    }
}
