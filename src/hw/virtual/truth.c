#include "hw/virtual/truth.h"

#include "hw/virtual/board.h"

static const AfePart *part_of(AfeDevice *device)
{
    return afe_board_part(afe_device_state(device, &afe_virtual_backend));
}

const double *afe_truth_transitions(AfeDevice *device, guint channel)
{
    const AfePart *part = part_of(device);
    return part->adcs[part->chip->channels[channel].adc].transitions;
}

double afe_truth_codes_per_v(AfeDevice *device, const AfeRegisters *registers, guint channel)
{
    return afe_part_response(part_of(device), registers, channel).codes_per_v;
}

double afe_truth_zero_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel)
{
    return afe_part_response(part_of(device), registers, channel).zero_lsb;
}

double afe_truth_noise_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel)
{
    return afe_part_response(part_of(device), registers, channel).noise_lsb;
}

double afe_truth_vos_lsb(AfeDevice *device, guint channel, guint stage)
{
    return part_of(device)->channels[channel].vos_lsb[stage];
}

const AfeFlaws *afe_truth_flaws(AfeDevice *device)
{
    return &part_of(device)->flaws;
}

const AfeLab *afe_truth_lab(AfeDevice *device)
{
    const AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    return &board->lab;
}

double afe_truth_hum_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel)
{
    if (afe_chip_path(afe_device_chip(device), registers)->kind == AFE_PATH_CDS)
        return 0;
    return afe_truth_lab(device)->hum_v * afe_truth_codes_per_v(device, registers, channel);
}

/* The values are evenly spaced. */
static double distance_from_line(const double *values, int count)
{
    double middle = (count - 1) / 2.0;
    double mean = 0;
    double slope = 0;
    for (int i = 0; i < count; i++) {
        mean += values[i] / count;
        slope += values[i] * (i - middle) * 12 / count / ((double)count * count - 1);
    }
    double distance = 0;
    for (int i = 0; i < count; i++)
        distance = fmax(distance, fabs(values[i] - mean - slope * (i - middle)));
    return distance;
}

double afe_truth_bend_lsb(AfeDevice *device, const AfeRegisters *registers, guint channel,
                          const AfeStimulus *wave)
{
    AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    const AfePart *part = afe_board_part(board);
    const AfePath *path = afe_chip_path(part->chip, registers);
    wave = wave ? wave : afe_input_signal_last_wave(board->source);
    double centre_v = afe_lab_level_v(&board->lab, wave->level_v) - path->zero_v;
    double peak_v = afe_lab_peak_v(&board->lab, wave->amplitude_vpp, 0);
    float signal_v[AFE_BLOCK];
    for (int i = 0; i < AFE_BLOCK; i++) {
        double bent = afe_lab_bend(&board->lab, 2.0 * i / (AFE_BLOCK - 1) - 1);
        signal_v[i] = (float)(path->polarity * (centre_v + peak_v * bent));
    }
    afe_flaws_bend_input(&part->flaws, part->chip, path, signal_v);

    AfeChannelResponse response = afe_part_response(part, registers, channel);
    double levels[AFE_BLOCK];
    int count = 0;
    for (int i = 0; i < AFE_BLOCK; i++) {
        levels[count] = signal_v[i] * response.codes_per_v + response.zero_lsb;
        count += levels[count] >= 0 && levels[count] <= response.adc->n_codes;
    }
    return count > 2 ? distance_from_line(levels, count) : 0;
}

const AfePixelModel *afe_truth_pixel_model(AfeDevice *device)
{
    const AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    return afe_pixel_array_model(board->array);
}

AfeChainTruth afe_truth_chain(AfeDevice *device, guint channel)
{
    const AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    const AfeRegisters *registers = afe_device_registers(device);
    const AfePath *path = afe_chip_path(board->chip, registers);
    AfeReadout readout = afe_device_readout(device);
    AfeChannelResponse response = afe_part_response(part_of(device), registers, channel);
    double lsb_per_e = afe_truth_pixel_model(device)->volts_per_e * response.codes_per_v;
    double gain = lsb_per_e * afe_pixel_array_response(&readout, path);
    double noise_lsb =
        hypot(afe_pixel_array_read_noise_e(board->array, path) * lsb_per_e, response.noise_lsb);
    int shared = afe_chip_pattern(board->chip, registers).input;
    guint input = shared >= 0 ? (guint)shared : board->chip->channels[channel].input;
    return (AfeChainTruth){
        gain, noise_lsb / gain,
        afe_pixel_array_dsnu_e(board->array, input % readout.sensor->n_outputs, readout.exposure_s),
        afe_pixel_array_prnu(board->array, input % readout.sensor->n_outputs)};
}
