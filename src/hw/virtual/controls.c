/* The virtual bench's controls: the stimulus and the fault. */
#include "hw/virtual/board.h"

#include "base/i18n.h"

static const struct {
    const char *name;
    const char *label;
} faults[AFE_N_FAULTS] = {
    [AFE_FAULT_NONE] = {"none", N_("No fault")},
    [AFE_FAULT_MISSING_CODE] = {"missing-code", N_("Missing code")},
    [AFE_FAULT_STUCK_BIT] = {"stuck-bit", N_("Stuck bit")},
    [AFE_FAULT_BOWED] = {"bowed", N_("Bowed transfer curve")},
    [AFE_FAULT_NOISY] = {"noisy", N_("Excess noise")},
    [AFE_FAULT_GAIN] = {"gain", N_("Wrong gain")},
    [AFE_FAULT_DEAD_CHANNEL] = {"dead-channel", N_("Dead channel")},
    [AFE_FAULT_NO_CHIP] = {"no-chip", N_("No chip")},
    [AFE_FAULT_NON_MONOTONIC] = {"non-monotonic", N_("Non-monotonic codes")},
    [AFE_FAULT_SPARKLE] = {"sparkle", N_("Sparkle codes")},
    [AFE_FAULT_HYSTERESIS] = {"hysteresis", N_("Hysteresis")},
    [AFE_FAULT_BANDING] = {"banding", N_("Banding")},
    [AFE_FAULT_SLOW_SETTLING] = {"slow-settling", N_("Slow settling")},
    [AFE_FAULT_BENT_INPUT] = {"bent-input", N_("Nonlinear input stage")},
    [AFE_FAULT_OVERCURRENT] = {"overcurrent", N_("Excess supply current")},
};

const char *afe_fault_name(AfeFault fault)
{
    return faults[fault].name;
}

const char *afe_fault_label(AfeFault fault)
{
    return _(faults[fault].label);
}

void afe_virtual_set_stimulus(AfeDevice *device, const AfeStimulus *stimulus)
{
    AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&board->lock);
    board->stimulus = *stimulus;
}

AfeStimulus afe_virtual_get_stimulus(AfeDevice *device)
{
    AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&board->lock);
    return board->stimulus;
}

void afe_virtual_set_fault(AfeDevice *device, AfeFault fault)
{
    AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&board->lock);
    board->fault = fault;
}

static AfeFault wanted_fault(AfeBoard *board)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&board->lock);
    return board->fault;
}

AfeFault afe_virtual_get_fault(AfeDevice *device)
{
    return wanted_fault(afe_device_state(device, &afe_virtual_backend));
}

AfeVirtualRating afe_virtual_get_rating(AfeDevice *device)
{
    const AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    return board->lab.rating;
}

const AfePart *afe_board_part(AfeBoard *board)
{
    AfePartSpec spec = board->part->spec;
    spec.fault = wanted_fault(board);
    if (spec.fault != board->part->spec.fault) {
        afe_part_free(board->part);
        board->part = afe_part_new(board->chip, &spec);
    }
    return board->part;
}

AfeStimulus afe_virtual_suggest_stimulus(const AfeChip *chip, const AfeRegisters *registers,
                                         AfeStimulusKind kind)
{
    AfePattern pattern = afe_chip_pattern(chip, registers);
    const AfeChannel *channel = &chip->channels[pattern.channel[0][0]];
    const AfePath *path = afe_chip_path(chip, registers);
    double boost;
    double gain = afe_field_to_gain(channel->gain, registers,
                                    afe_field_get(channel->gain, registers), &boost);
    double offset = afe_field_to_quantity(channel->offset, registers,
                                          afe_field_get(channel->offset, registers));
    gboolean in_lsb = channel->offset_kind == AFE_OFFSET_CLAMP;
    double span_v = path->full_scale_v / gain;
    double middle_v =
        span_v * (0.5 - (path->zero_code + (in_lsb ? offset : 0)) / (1U << chip->bits)) -
        (in_lsb ? 0 : path->offset_sign * offset / 1000 / boost);

    /* Each of a channel's samples falls on another phase of these. */
    double cycles_per_sample = kind == AFE_STIMULUS_SINE ? 0.01237911 : 0.000371773;
    return (AfeStimulus){
        .kind = kind,
        .level_v = path->zero_v + path->polarity * middle_v,
        .amplitude_vpp = 0.88 * span_v,
        .frequency_hz =
            afe_chip_sample_rate_hz(chip, registers, chip->clock_hz) * cycles_per_sample,
        .light = 1,
        .chart = TRUE,
    };
}
