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
