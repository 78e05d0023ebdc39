#include "base/i18n.h"
#include "base/number.h"
#include "hw/instruments/generator-driver.h"
#include "hw/instruments/instrument.h"
#include "hw/virtual/virtual.h"

#include <math.h>

/* A caller that aims at the very end of a range may miss it by a rounding error. */
#define ROUNDING 1e-9

#define UNSTATED_OFFSET_ERROR_V 0.005

struct AfeGenerator {
    const AfeGeneratorDriver *driver;
    gpointer state; /* NULL once closed */
    AfeDevice *device;
    AfeGeneratorInfo info;
};

static const AfeGeneratorDriver *find_driver(const char *name)
{
    if (g_ascii_strcasecmp(name, "virtual") == 0)
        return &afe_generator_virtual;
    if (g_ascii_strcasecmp(name, "manual") == 0)
        return &afe_generator_manual;
    return afe_resource_is_meant(name) ? &afe_generator_scpi : NULL;
}

AfeGenerator *afe_generator_open(const char *name, AfeDevice *device, AfePromptFunc prompt,
                                 gpointer prompt_data, GCancellable *cancellable, GError **error)
{
    if (!name)
        name = afe_device_state(device, &afe_virtual_backend) ? "virtual" : "manual";
    AfeGeneratorSetup setup = {name, device, prompt, prompt_data};
    const AfeGeneratorDriver *driver = find_driver(name);
    if (!driver) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("There is no generator “%s”. Use virtual, manual, a VISA resource string or "
                      "scpi:HOST[:PORT]."),
                    name);
        return NULL;
    }

    g_autoptr(AfeGenerator) generator = g_new0(AfeGenerator, 1);
    generator->driver = driver;
    generator->device = device;
    generator->info.max_sine_hz = INFINITY;
    generator->info.max_ramp_hz = INFINITY;
    generator->info.distortion_dbc = AFE_UNSTATED_DISTORTION_DBC;
    generator->info.offset_error_v = UNSTATED_OFFSET_ERROR_V;
    generator->state = driver->open(&setup, &generator->info, cancellable, error);
    return generator->state ? g_steal_pointer(&generator) : NULL;
}

gboolean afe_generator_silence_all(GStrv names, GCancellable *cancellable, GError **error)
{
    gboolean silent = TRUE;
    for (; *names; names++)
        silent &= afe_generator_silence(*names, cancellable, silent ? error : NULL);
    return silent;
}

gboolean afe_generator_close(AfeGenerator *generator, GError **error)
{
    return !generator->state || generator->driver->close(g_steal_pointer(&generator->state), error);
}

void afe_generator_free(AfeGenerator *generator)
{
    if (!generator)
        return;
    afe_generator_close(generator, NULL);
    g_free(generator->info.name);
    g_free(generator);
}

const AfeGeneratorInfo *afe_generator_info(const AfeGenerator *generator)
{
    return &generator->info;
}

void afe_generator_state_distortion(AfeGenerator *generator, double distortion_dbc)
{
    if (distortion_dbc < 0)
        generator->info.distortion_dbc = distortion_dbc;
}

gboolean afe_generator_parse_distortion(const char *text, double *distortion_dbc, GError **error)
{
    const char *unit = NULL;
    double value = NAN;
    if (!afe_number_parse_quantity(text, &value, &unit) ||
        !g_strv_contains((const char *const[]){"", "dB", "dBc", NULL}, unit) ||
        !(value >= AFE_LEAST_DISTORTION_DBC && value <= AFE_MOST_DISTORTION_DBC))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a generator’s distortion. Write its largest harmonic in "
                          "dBc, from %g to %g, like -60."),
                        text, AFE_LEAST_DISTORTION_DBC, AFE_MOST_DISTORTION_DBC);
    *distortion_dbc = value;
    return TRUE;
}

/* The comparisons here and below are written so that NAN is refused. */
static gboolean check_levels(AfeDevice *device, const AfeStimulus *stimulus, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    double max_v = afe_chip_path(chip, afe_device_registers(device))->input_max_v;
    double swing_v = afe_stimulus_is_wave(stimulus) ? fabs(stimulus->amplitude_vpp) / 2 : 0;
    double low_v = stimulus->level_v - swing_v;
    double high_v = stimulus->level_v + swing_v;
    if (low_v >= chip->input_min_v - ROUNDING && high_v <= max_v + ROUNDING)
        return TRUE;
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("A signal from %g V to %g V would leave the %s’s input range, %g V to %g V. "
                      "It was not applied."),
                    low_v, high_v, chip->name, chip->input_min_v, max_v);
}

static gboolean check_wave(const AfeGeneratorInfo *info, const AfeStimulus *wave, GError **error)
{
    double max_hz = wave->kind == AFE_STIMULUS_RAMP ? info->max_ramp_hz : info->max_sine_hz;
    if (!(wave->frequency_hz > 0 && wave->frequency_hz <= max_hz))
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The generator “%s” cannot produce this waveform at %.9g Hz; its limit "
                          "is %.9g Hz. Choose a lower frequency or a slower clock."),
                        info->name, wave->frequency_hz, max_hz);
    if (!(wave->amplitude_vpp >= info->min_amplitude_vpp))
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The generator “%s” cannot produce an amplitude as small as %g Vpp; its "
                          "limit is %g Vpp. Choose a lower gain."),
                        info->name, wave->amplitude_vpp, info->min_amplitude_vpp);
    return TRUE;
}

static gboolean check_stimulus(const AfeGenerator *generator, const AfeStimulus *stimulus,
                               GError **error)
{
    const AfeGeneratorInfo *info = &generator->info;
    if (stimulus->only_inputs && !info->can_route)
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The generator “%s” cannot drive some inputs and ground the others. Use "
                          "the manual generator for that."),
                        info->name);
    if (stimulus->kind == AFE_STIMULUS_SQUARE && !info->has_square)
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The generator’s family file has no “square” command. Add one."));
    if (stimulus->kind == AFE_STIMULUS_SENSOR)
        return info->has_sensor ||
               afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The generator “%s” cannot produce an image sensor’s signal. Connect a "
                          "sensor and use the manual generator."),
                        info->name);
    return check_levels(generator->device, stimulus, error) &&
           (!afe_stimulus_is_wave(stimulus) || check_wave(info, stimulus, error));
}

gboolean afe_generator_apply(AfeGenerator *generator, const AfeStimulus *stimulus,
                             GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(generator->state, FALSE);

    AfeStimulus wanted = *stimulus;
    if (wanted.kind == AFE_STIMULUS_GROUNDED) {
        AfeDevice *device = generator->device;
        wanted.level_v =
            afe_chip_path(afe_device_chip(device), afe_device_registers(device))->zero_v;
    }
    if (!g_cancellable_set_error_if_cancelled(cancellable, error) &&
        check_stimulus(generator, &wanted, error) &&
        generator->driver->apply(generator->state, &wanted, cancellable, error))
        return TRUE;
    GError *still_on = NULL;
    if (generator->driver->switch_off)
        generator->driver->switch_off(generator->state, &still_on);
    afe_instrument_add_failure(error, still_on);
    return FALSE;
}
