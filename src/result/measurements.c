#include "result/measurements.h"

#include "base/i18n.h"
#include "base/text.h"

#include <string.h>

static const struct {
    const char *name;
    const char *label;
} labels[] = {
    {"samples", N_("Samples")},
    {"mean", N_("Mean")},
    {"min", N_("Lowest code")},
    {"max", N_("Highest code")},
    {"min_position", N_("Position of the lowest code")},
    {"max_position", N_("Position of the highest code")},
    {"noise_rms", N_("Noise, rms")},
    {"noise_analog", N_("Noise before quantisation")},
    {"noise_floor", N_("Noise floor")},
    {"fixed_pattern_rms", N_("Fixed pattern, rms")},

    {"dnl_min", N_("DNL, lowest")},
    {"dnl_max", N_("DNL, highest")},
    {"inl_min", N_("INL, lowest")},
    {"inl_max", N_("INL, highest")},
    {"missing_codes", N_("Missing codes")},
    {"faulty_bits", N_("Stuck or swapped bits")},
    {"hits_per_code", N_("Hits a code")},

    {"snr", N_("SNR")},
    {"sinad", N_("SINAD")},
    {"thd", N_("THD")},
    {"sfdr", N_("SFDR")},
    {"enob", N_("ENOB")},
    {"snr_full_scale", N_("SNR at full scale")},
    {"sinad_full_scale", N_("SINAD at full scale")},
    {"sfdr_full_scale", N_("SFDR at full scale")},
    {"enob_full_scale", N_("ENOB at full scale")},
    {"tone_level", N_("Tone level")},
    {"tone_frequency", N_("Tone frequency")},

    {"input_noise", N_("Input noise")},
    {"noise_max_gain", N_("Noise at highest gain")},
    {"input_noise_max_gain", N_("Input noise at highest gain")},
    {"codes_per_volt", N_("Codes per volt")},
    {"gain_min", N_("Gain, lowest")},
    {"gain_max", N_("Gain, highest")},
    {"gain_range", N_("Gain range")},
    {"boost_gain", N_("Boost gain")},
    {"gain_error", N_("Gain error, magnitude")},
    {"gain_step", N_("Gain step")},
    {"gain_reversals", N_("Gain reversals")},
    {"gain_match", N_("Gain mismatch")},
    {"crosstalk", N_("Crosstalk")},

    {"offset_response", N_("Response to the offset DAC")},
    {"offset_step", N_("Offset step")},
    {"offset_range_low", N_("Offset range, down")},
    {"offset_range_high", N_("Offset range, up")},
    {"offset_reversals", N_("Offset reversals")},
    {"offset_min", N_("Offset, lowest")},
    {"offset_max", N_("Offset, highest")},
    {"offset_alt_min", N_("Offset, lowest of second range")},
    {"offset_alt_max", N_("Offset, highest of second range")},
    {"offset_match", N_("Offset mismatch")},
    {"vos1", N_("VOS1, before the boost")},
    {"vos1_cds", N_("VOS1, with CDS")},
    {"vos2", N_("VOS2, before the PGA")},
    {"vos3", N_("VOS3, after the PGA")},
    {"vos_input", N_("Offset before the PGA")},
    {"clamp_error", N_("Black level error")},
    {"clamp_error_max_gain", N_("Black level error at highest gain")},
    {"clamp_settling", N_("Black level settling")},

    {"run_inconclusive", N_("Inconclusive run")},
    {"run_fail", N_("Other failure")},
    {"run_aborted", N_("Aborted run")},
    {"run_error", N_("Run ended by an error")},
};

const char *afe_measurement_nearest(const char *name)
{
    const char *names[G_N_ELEMENTS(labels) + 1] = {NULL};
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++)
        names[i] = labels[i].name;
    return afe_text_nearest(name, names);
}

const char *afe_measurement_label(const char *name)
{
    const char *label = NULL;
    gsize matched = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(labels); i++) {
        gsize length = strlen(labels[i].name);
        if (length > matched && g_str_has_prefix(name, labels[i].name) &&
            (name[length] == '\0' || name[length] == '_')) {
            label = _(labels[i].label);
            matched = length;
        }
    }
    if (!label || name[matched] == '\0')
        return label ? label : name;
    g_autofree char *suffixed = g_strdup_printf("%s [%s]", label, name + matched + 1);
    return g_intern_string(suffixed);
}

char *afe_measurement_title(const char *name, const char *channel)
{
    const char *label = afe_measurement_label(name);
    if (!channel)
        return g_strdup(label);
    if (g_ascii_isdigit(*channel))
        return g_strdup_printf(C_("measurement", "%s (channel %s)"), label, channel);
    /* Translators: a measurement and its channel. */
    return g_strdup_printf(C_("measurement", "%s (%s)"), label, afe_translate(channel));
}
