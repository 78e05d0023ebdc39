/* What a multimeter and a power supply see of the virtual board. */
#include "hw/virtual/board.h"

/* For a chip whose file states no figure: its current, and the share of that in power-down. */
#define UNSTATED_CURRENT_A 0.03
#define ASLEEP_SHARE 0.02
/* Parts differ by up to this share. */
#define SPREAD 0.05
#define OVERCURRENT_FACTOR 4.5

double afe_virtual_input_v(AfeDevice *device)
{
    AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    AfeStimulus stimulus = afe_virtual_get_stimulus(device);
    return afe_lab_level_v(&board->lab, stimulus.level_v);
}

static double asleep_current_a(const AfeChip *chip, double awake_a)
{
    const AfeChipLimit *stated = afe_chip_limit(chip, "power_down_current", NAN);
    if (!stated)
        return ASLEEP_SHARE * awake_a;
    return 1e-3 * (isnan(stated->limit.typical) ? stated->limit.high / 2 : stated->limit.typical);
}

double afe_virtual_current_a(gpointer device, double supply_v)
{
    AfeBoard *board = afe_device_state(device, &afe_virtual_backend);
    const AfeChip *chip = board->chip;
    const AfePartSpec *spec = &afe_board_part(board)->spec;
    if (spec->fault == AFE_FAULT_NO_CHIP)
        return 0;
    double current_a = afe_chip_typical_current_a(chip);
    current_a = isnan(current_a) ? UNSTATED_CURRENT_A : current_a;
    if (spec->fault == AFE_FAULT_OVERCURRENT) {
        const AfeChipLimit *stated = afe_chip_limit(chip, "supply_current", NAN);
        return stated && stated->limit.high > 0 ? OVERCURRENT_FACTOR * 1e-3 * stated->limit.high
                                                : chip->supply_limit_a;
    }
    if (chip->power_down.length > 0 && afe_settings_hold(chip->power_down, &board->registers))
        current_a = asleep_current_a(chip, current_a);
    AfeRandom random = afe_random_new(spec->seed, AFE_STREAM_CURRENT);
    return current_a * (1 + afe_random_range(&random, -SPREAD, SPREAD)) * supply_v / chip->supply_v;
}
