/* apply-signals RESOURCE: gives a generator each kind of signal, and prints what it states. */
#include "hw/instruments/generator.h"

int main(int argc G_GNUC_UNUSED, char **argv)
{
    static const AfeStimulus signals[] = {
        {AFE_STIMULUS_DC, .level_v = 0.25},
        {AFE_STIMULUS_DC, .level_v = 1.5},
        {AFE_STIMULUS_SINE, .level_v = 1.2, .amplitude_vpp = 0.8, .frequency_hz = 1234567.891},
        {AFE_STIMULUS_RAMP, .level_v = 1, .amplitude_vpp = 0.5, .frequency_hz = 5000},
        {AFE_STIMULUS_SQUARE, .level_v = 0.9, .amplitude_vpp = 0.4, .frequency_hz = 4e5},
    };
    g_autoptr(GError) error = NULL;
    g_autoptr(AfeChip) chip = afe_chip_load("xrd98l23", NULL);
    g_autoptr(AfeDevice) device =
        afe_device_open(chip, &(AfeDeviceOptions){.name = "virtual"}, NULL, NULL);
    g_autoptr(AfeGenerator) generator =
        afe_generator_open(argv[1], device, NULL, NULL, NULL, &error);
    for (gsize i = 0; i < G_N_ELEMENTS(signals) && !error; i++)
        afe_generator_apply(generator, &signals[i], NULL, &error);
    if (error) {
        g_printerr("%s\n", error->message);
        return 3;
    }
    const AfeGeneratorInfo *info = afe_generator_info(generator);
    g_print("%g %g %g\n", info->distortion_dbc, info->level_error, info->offset_error_v);
    return 0;
}
