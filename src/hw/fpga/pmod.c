#include "hw/fpga/pmod.h"

/* Those of PMOD 1A and 1B. PMOD 2 comes with buttons and LEDs attached, so it is used last. */
#define FIRST_PINS 16

const char *const afe_fpga_ports[AFE_FPGA_PINS + 1] = {
    "P1A1", "P1A2", "P1A3", "P1A4", "P1A7", "P1A8",  "P1A9",  "P1A10", "P1B1",
    "P1B2", "P1B3", "P1B4", "P1B7", "P1B8", "P1B9",  "P1B10", "P2_1",  "P2_2",
    "P2_3", "P2_4", "P2_7", "P2_8", "P2_9", "P2_10", NULL,
};

static int default_port(const AfePins *pins, guint pin)
{
    if (pin >= MIN(pins->count, AFE_FPGA_PINS))
        return -1;
    if (pin < pins->n_data || pin >= FIRST_PINS)
        return (int)pin;
    return (int)(FIRST_PINS - 1 - (pin - pins->n_data));
}

gboolean afe_fpga_wiring_load(AfeWiring *wiring, const AfeChip *chip, const char *path,
                              GError **error)
{
    AfeWiring rule = {0};
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++)
        rule.port[pin] = default_port(&chip->pins, pin);
    return afe_wiring_load(wiring, chip, "fpga", afe_fpga_ports, &rule, path, error);
}

gboolean afe_fpga_wire(AfeWiring *wiring, AfePairPins *pair, const AfeChip *chip,
                       const AfeDeviceOptions *options, GError **error)
{
    const char *path = options->wiring_path;
    if (!afe_fpga_wiring_load(wiring, chip, path, error))
        return FALSE;
    if (!options->sensor || chip->timing.n_phases == 0 ||
        !(wiring->wired & afe_pin_mask(chip->timing.clock)))
        return TRUE;
    int spare[AFE_FPGA_PINS + 1] = {[AFE_FPGA_PINS] = -1};
    for (int i = 0; i < AFE_FPGA_PINS; i++)
        spare[i] = i < FIRST_PINS ? FIRST_PINS - 1 - i : i;
    return afe_pair_pins_init(pair, chip, options->sensor, error) &&
           afe_wiring_add_sensor(wiring, pair, "fpga", afe_fpga_ports, spare, path, error);
}
