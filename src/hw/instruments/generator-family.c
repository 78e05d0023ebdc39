#include "hw/instruments/generator-family.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

/* Instruments keep four digits of a voltage, and some report only seven of a frequency. */
#define VOLTAGE_TOLERANCE 1e-3
#define FREQUENCY_TOLERANCE 1e-6

/* The word after so many others, in a reply such as "SIN +5.0E+03,+3.0E+00,-2.5E+00". */
#define WORD_AFTER(count) "^[\", ]*(?:[^\", ]+[\", ]+){" #count "}([^\", ]+)"

static void read_figures(const AfeFamily *file, AfeGeneratorInfo *info)
{
    info->min_amplitude_vpp = afe_family_figure(file, "min_amplitude_vpp", 1e-6, 1, NAN);
    info->level_error = afe_family_figure(file, "level_error", 0, 1, NAN);
    info->level_step_v = afe_family_figure(file, "level_step_v", 0, 0.1, NAN);
    info->offset_error_v = afe_family_figure(file, "offset_error_v", 0, 1, info->offset_error_v);
    info->distortion_dbc = afe_family_figure(file, "distortion_dbc", AFE_LEAST_DISTORTION_DBC,
                                             AFE_MOST_DISTORTION_DBC, info->distortion_dbc);
    info->max_sine_hz = afe_family_figure(file, "max_sine_hz", 1, 1e10, INFINITY);
    info->max_ramp_hz = afe_family_figure(file, "max_ramp_hz", 1, 1e10, INFINITY);
}

static void read_queries(AfeGeneratorFamily *family, const AfeFamily *file)
{
    family->load = afe_family_query(file, "load", TRUE);
    family->max_frequency = afe_family_query(file, "max_frequency", file->format == 1);
    /* In format 1 a semicolon is SCPI's own. */
    family->whole_signal[0] = afe_family_query(file, "signal", TRUE).text;
    family->signal = file->format == 1 ? family->whole_signal
                                       : afe_keys_verbatim_list(file->keys, "queries", "signal");
    family->shape = afe_family_pattern(file, "shape", WORD_AFTER(0));
    family->frequency = afe_family_pattern(file, "frequency", WORD_AFTER(1));
    family->amplitude = afe_family_pattern(file, "amplitude", WORD_AFTER(2));
    family->level = afe_family_pattern(file, "level", WORD_AFTER(3));
    family->dc_shape = afe_keys_verbatim(file->keys, "replies", "dc_shape", NULL);
}

gboolean afe_generator_family_read(AfeGeneratorFamily *family, const AfeInstrument *instrument,
                                   AfeGeneratorInfo *info, GError **error)
{
    const AfeFamily *file = instrument->family;
    const AfeStimulus any = {0};
    const AfePlaceholder *values = AFE_SIGNAL_VALUES(&any);
    read_figures(file, info);
    family->level_step_v = info->level_step_v;
    family->output = afe_instrument_read_switch(instrument);
    family->plain = afe_family_commands(file, "plain", FALSE, NULL);
    family->prepare = afe_family_commands(file, "prepare", TRUE, values);
    family->dc = afe_family_commands(file, "dc", TRUE, values);
    family->sine = afe_family_commands(file, "sine", TRUE, values);
    family->ramp = afe_family_commands(file, "ramp", TRUE, values);
    family->square = afe_family_commands(file, "square", FALSE, values);
    info->has_square = *family->square != NULL;
    read_queries(family, file);
    return afe_keys_finish(file->keys, error);
}

static gboolean reads_as(const char *pattern, const char *reply, double wanted, double tolerance,
                         double step)
{
    g_autofree char *text = afe_family_extract(pattern, reply);
    double value;
    return afe_number_parse(text, &value) &&
           fabs(value - wanted) <= MAX(tolerance * fabs(wanted), step);
}

gboolean afe_generator_family_confirms(const AfeGeneratorFamily *family, const char *reply,
                                       const AfeStimulus *stimulus)
{
    double step_v = family->level_step_v;
    g_autofree char *shape = afe_family_extract(family->shape, reply);
    if (!reads_as(family->level, reply, stimulus->level_v, VOLTAGE_TOLERANCE, step_v))
        return FALSE;
    if (!afe_stimulus_is_wave(stimulus))
        return !g_ascii_strcasecmp(shape, "DC") ||
               (family->dc_shape && !g_ascii_strcasecmp(shape, family->dc_shape));
    const char *wanted = stimulus->kind == AFE_STIMULUS_SINE   ? "SINUSOID"
                         : stimulus->kind == AFE_STIMULUS_RAMP ? "RAMP"
                                                               : "SQUARE";
    /* SCPI may shorten a word to three letters. */
    return strlen(shape) >= 3 && g_ascii_strncasecmp(wanted, shape, strlen(shape)) == 0 &&
           reads_as(family->frequency, reply, stimulus->frequency_hz, FREQUENCY_TOLERANCE, 0) &&
           reads_as(family->amplitude, reply, stimulus->amplitude_vpp, VOLTAGE_TOLERANCE, step_v);
}
