#include "oracle.h"

#include "hw/virtual/truth.h"
#include "hw/virtual/virtual.h"

#include <math.h>

#define SENSOR_LINES 48
#define WORST_INL_LSB 10

static guint top_code(AfeDevice *device)
{
    return (1u << afe_device_chip(device)->bits) - 1;
}

static double level_lsb(const Oracle *oracle, guint gain, guint offset, double signal_v)
{
    AfeRegisters registers = oracle->registers;
    afe_field_set(oracle->channel->gain, &registers, gain);
    afe_field_set(oracle->channel->offset, &registers, offset);
    guint index = oracle->channel->index;
    return afe_truth_zero_lsb(oracle->device, &registers, index) +
           signal_v * afe_truth_codes_per_v(oracle->device, &registers, index);
}

/* The sum over the true transitions of the chance to lie above each, continued beyond the rails. */
static double mean_code(const Oracle *oracle, guint gain, guint offset, OracleSignal signal)
{
    AfeRegisters registers = oracle->registers;
    afe_field_set(oracle->channel->gain, &registers, gain);
    guint index = oracle->channel->index;
    double level = level_lsb(oracle, gain, offset, signal.mean_v);
    double spread =
        hypot(afe_truth_noise_lsb(oracle->device, &registers, index),
              signal.spread_v * afe_truth_codes_per_v(oracle->device, &registers, index));
    const double *transitions = afe_truth_transitions(oracle->device, index);
    int first = (int)floor(level - 5 * spread - WORST_INL_LSB);
    double mean = first - 1;
    for (int code = first; code < level + 5 * spread + WORST_INL_LSB; code++) {
        int nearest = CLAMP(code, 1, (int)top_code(oracle->device));
        double transition = transitions[nearest - 1] + (code - nearest);
        mean += erfc((transition - level) / spread / G_SQRT2) / 2;
    }
    return mean;
}

static guint best_offset(const Oracle *oracle, guint gain, double black_code)
{
    guint best = 0;
    double least = INFINITY;
    for (guint code = 0; code <= afe_field_max_code(oracle->channel->offset); code++) {
        double miss = fabs(mean_code(oracle, gain, code, oracle->dark) - black_code);
        if (miss < least) {
            least = miss;
            best = code;
        }
    }
    return best;
}

static double span_lsb(const Oracle *oracle, guint gain)
{
    return level_lsb(oracle, gain, 0, oracle->white.mean_v) -
           level_lsb(oracle, gain, 0, oracle->dark.mean_v);
}

static guint best_gain(const Oracle *oracle, double span)
{
    guint best = 0;
    for (guint code = 0; code <= afe_field_max_code(oracle->channel->gain); code++) {
        if (fabs(span_lsb(oracle, code) - span) < fabs(span_lsb(oracle, best) - span))
            best = code;
    }
    return best;
}

/* The step to the next code, or from the one before where a range ends. */
static double gain_step_lsb(const Oracle *oracle, guint gain)
{
    const AfeField *field = oracle->channel->gain;
    int boost_bit = afe_field_scale(field, &oracle->registers)->boost_bit;
    guint last = boost_bit < 0 ? afe_field_max_code(field) : (1u << boost_bit) - 1;
    guint lower = (gain & last) == last ? gain - 1 : gain;
    return span_lsb(oracle, lower + 1) - span_lsb(oracle, lower);
}

OracleVerdict oracle_judge(const Oracle *oracle, const AfeCalibrationOptions *options)
{
    const AfeRegisters *registers = &oracle->registers;
    const AfeField *offsets = oracle->channel->offset;
    guint gain = afe_field_get(oracle->channel->gain, registers);
    guint offset = afe_field_get(offsets, registers);
    OracleVerdict verdict = {
        .black_code = mean_code(oracle, gain, offset, oracle->dark),
        .white_code = mean_code(oracle, gain, offset, oracle->white),
        .offset_step_lsb = fabs(level_lsb(oracle, gain, 2, 0) - level_lsb(oracle, gain, 1, 0)),
        .gain_step_lsb = gain_step_lsb(oracle, gain),
    };

    /* In levels, since neighbouring offsets can give the same mean code on a quiet converter. */
    guint ideal_offset = best_offset(oracle, gain, options->black_code);
    verdict.black_miss_steps =
        fabs(mean_code(oracle, gain, ideal_offset, oracle->dark) - options->black_code) /
        verdict.offset_step_lsb;
    verdict.offset_steps_off =
        fabs(verdict.black_code - options->black_code) / verdict.offset_step_lsb -
        verdict.black_miss_steps;

    /* The span in true LSB that gives the wanted span in codes, on this converter's curve. */
    double span = options->white_code - options->black_code + span_lsb(oracle, gain) -
                  (verdict.white_code - verdict.black_code);
    guint ideal_gain = best_gain(oracle, span);
    double step_lsb = fmax(verdict.gain_step_lsb, gain_step_lsb(oracle, ideal_gain));
    verdict.gain_steps_off =
        round(fabs(span_lsb(oracle, gain) - span_lsb(oracle, ideal_gain)) / step_lsb);
    verdict.span_miss_steps = fabs(span_lsb(oracle, ideal_gain) - span) / step_lsb;
    return verdict;
}

static OracleSignal signal_in(AfeDevice *device, const AfeCapture *capture, guint channel)
{
    const double *transitions = afe_truth_transitions(device, channel);
    double sum = 0, squares = 0, count = 0;
    for (gsize line = 0; line < capture->lines; line++) {
        for (gsize pixel = capture->chip->black_pixels; pixel < capture->pixels; pixel++) {
            if (afe_pattern_channel(&capture->pattern, line, pixel) != channel)
                continue;
            guint code = capture->samples[line * capture->pixels + pixel];
            g_assert_true(code > 0 && code < top_code(device));
            double level = (transitions[code - 1] + transitions[code]) / 2;
            sum += level;
            squares += level * level;
            count++;
        }
    }
    const AfeRegisters *registers = &capture->registers;
    double mean = sum / count;
    double noise = afe_truth_noise_lsb(device, registers, channel);
    double variance = squares / count - mean * mean - noise * noise - 1.0 / 12;
    double codes_per_v = afe_truth_codes_per_v(device, registers, channel);
    return (OracleSignal){(mean - afe_truth_zero_lsb(device, registers, channel)) / codes_per_v,
                          sqrt(fmax(variance, 0)) / codes_per_v};
}

OracleSignal oracle_sensor(AfeDevice *device, const AfeChannel *channel, double light, gsize pixels)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters before = *afe_device_registers(device);
    AfeStimulus found = afe_virtual_get_stimulus(device);
    Oracle oracle = {.device = device, .channel = channel, .registers = before};
    if (chip->black_loop.present)
        afe_field_set(chip->black_loop.when.items[0].field, &oracle.registers, 0);

    /* In dim light a higher gain keeps the converter's own error small. */
    guint gain = light < 0.25 ? afe_field_max_code(channel->gain) / 3 : 0;
    afe_field_set(channel->gain, &oracle.registers, gain);
    afe_field_set(channel->offset, &oracle.registers,
                  best_offset(&oracle, gain, top_code(device) / 16.0));
    g_assert_true(afe_device_apply(device, &oracle.registers, NULL));
    afe_virtual_set_stimulus(device, &(AfeStimulus){.kind = AFE_STIMULUS_SENSOR, .light = light});
    g_autoptr(AfeCapture) capture =
        afe_device_capture(device, &(AfeCaptureRequest){SENSOR_LINES, pixels, TRUE}, NULL, NULL);

    g_assert_true(afe_device_apply(device, &before, NULL));
    afe_virtual_set_stimulus(device, &found);
    return signal_in(device, capture, channel->index);
}
