#include "bench/files/dark.h"

#include "analysis/noise/report.h"
#include "bench/files/chip-limits.h"
#include "bench/run/gain-points.h"

static void add_limited_forms(const AfeDarkChannel *dark, AfeNoiseReadings readings,
                              const AfeFileInfo *info, AfeRun *run)
{
    static const struct {
        const char *name;
        AfeNoiseForm form;
        gboolean at_input;
    } figures[] = {
        {"noise_analog", AFE_NOISE_ANALOG, FALSE},
        {"input_noise", AFE_NOISE_ANALOG, TRUE},
        {"noise_max_gain", AFE_NOISE_IN_CODES, FALSE},
        {"input_noise_max_gain", AFE_NOISE_ANALOG, TRUE},
    };
    AfeRig rig = {.chip = info->chip};
    AfeProbe probe = {.rig = &rig, .channel = dark->channel, .registers = info->registers};
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
        if (afe_file_limit_applies(info, dark->channel, figures[i].name, run->clock_hz))
            afe_run_add_noise_total(run, figures[i].name, dark->name, readings, figures[i].form,
                                    figures[i].at_input ? afe_gain_input_mv_per_lsb(&probe)
                                                        : (AfeEstimate){1, 0});
    }
}

void afe_dark_report(const AfeDarkChannel *channels, guint count, const AfeFileInfo *info,
                     AfeRun *run)
{
    AfeNoise *noises[AFE_MAX_CHANNELS] = {0};
    AfeNoiseResult *results[AFE_MAX_CHANNELS] = {0};
    for (guint i = 0; i < count; i++) {
        noises[i] = channels[i].noise;
        afe_noise_set_timing(noises[i], channels[i].rate_hz, info->lines_apart);
        results[i] = afe_noise_analyse(noises[i]);
    }
    afe_noise_check_channels(noises, results, count);
    for (guint i = 0; i < count; i++) {
        afe_noise_check_steady(noises[i], results[i]);
        AfeNoiseReadings readings = {results[i], NULL};
        afe_run_add_noise(run, channels[i].name, readings);
        if (channels[i].channel)
            add_limited_forms(&channels[i], readings, info, run);
        afe_noise_result_free(results[i]);
    }
}
