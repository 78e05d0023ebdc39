#include "bench/files/chip-limits.h"

#include "base/i18n.h"
#include "bench/run/gain-points.h"
#include "bench/run/procedure.h"
#include "result/measurements.h"

/* Gains within this ratio count as the same. */
#define SAME_GAIN 1.001

static gboolean has_bound(const AfeChip *chip, const char *figure, double clock_hz)
{
    const AfeChipLimit *stated = afe_chip_limit(chip, figure, clock_hz);
    return stated && afe_limit_has_bound(&stated->limit);
}

static gboolean is_at_most_gain(const AfeFileInfo *info, const AfeChannel *channel)
{
    AfeRig rig = {.chip = info->chip};
    AfeProbe probe = {.rig = &rig, .channel = channel, .registers = info->registers};
    return afe_gain_point_extreme(&probe, TRUE).code == afe_probe_gain_code(&probe);
}

gboolean afe_file_limit_applies(const AfeFileInfo *info, const AfeChannel *channel,
                                const char *figure, double clock_hz)
{
    const AfeProcedure *procedure = afe_procedure_for_figure(figure);
    if (!has_bound(info->chip, figure, clock_hz))
        return FALSE;
    if (procedure == &afe_procedure_noise_gain)
        return is_at_most_gain(info, channel);
    g_autofree char *twin = g_strconcat(figure, "_max_gain", NULL);
    return !has_bound(info->chip, twin, clock_hz) || !is_at_most_gain(info, channel);
}

static const AfeChannel *channel_of(const AfeMeasurement *measurement, const AfeChip *chip)
{
    return measurement->channel ? afe_chip_channel(chip, measurement->channel) : chip->channels;
}

void afe_file_add_unmeasured(AfeRun *run, const AfeFileInfo *info, AfeAnalyzeTest test)
{
    const AfeProcedure *procedure = test == AFE_ANALYZE_NOISE      ? &afe_procedure_noise
                                    : test == AFE_ANALYZE_SPECTRUM ? &afe_procedure_spectrum
                                    : test == AFE_ANALYZE_LAG      ? &afe_procedure_lag
                                                                   : &afe_procedure_linearity;
    if (run->measurements->len == 0)
        return;
    const AfeChannel *channel = channel_of(run->measurements->pdata[0], info->chip);
    for (const char *const *figure = procedure->figures; *figure; figure++) {
        if (afe_measurement_is_spur(*figure) || afe_run_find_measurement(run, *figure, NULL) ||
            !afe_file_limit_applies(info, channel, *figure, run->clock_hz))
            continue;
        afe_measurement_rule(afe_run_add_measurement(run, *figure, NULL, NAN, NAN),
                             AFE_VERDICT_INCONCLUSIVE, "%s",
                             _("The chip has a limit for this, but this file cannot show it."));
    }
}

/* Noise changes by the ratio of the gains at most. */
static gboolean keeps_limit_times(const AfeMeasurement *measurement, double factor)
{
    double value = g_strcmp0(measurement->unit, "dB") == 0 ? measurement->value + 20 * log10(factor)
                                                           : measurement->value * factor;
    return !(value > measurement->limit.high);
}

/* Noise limits are stated at the converter set-up's gain. More gain gives more noise at the output,
 * and less at the input. */
static void check_gain(AfeMeasurement *measurement, const AfeFileInfo *info,
                       const AfeRegisters *stated)
{
    const AfeField *field = channel_of(measurement, info->chip)->gain;
    guint code = afe_field_get(field, &info->registers), stated_code = afe_field_get(field, stated);
    double ratio = afe_field_to_gain(field, &info->registers, code, NULL) /
                   afe_field_to_gain(field, stated, stated_code, NULL);
    double worse = g_str_has_prefix(measurement->name, "input_") ? 1 / ratio : ratio;
    if (!(measurement->verdict == AFE_VERDICT_FAIL && worse > SAME_GAIN) &&
        !(measurement->verdict == AFE_VERDICT_PASS && 1 / worse > SAME_GAIN &&
          !keeps_limit_times(measurement, 1 / worse)))
        return;
    g_autofree char *gain = afe_field_format(field, &info->registers, code);
    g_autofree char *stated_gain = afe_field_format(field, stated, stated_code);
    measurement->marginal = FALSE;
    afe_measurement_rule(
        measurement, AFE_VERDICT_INCONCLUSIVE,
        _("The limit is stated for a gain of %s, but the capture was taken at %s."), stated_gain,
        gain);
}

/* What fails on some codes fails on all. But INL's line is drawn anew for them, which can double
 * it. */
static void check_range(AfeMeasurement *measurement, const AfeRun *run)
{
    const AfeMeasurement *first = afe_run_find_measurement(run, "first_code", measurement->channel);
    const AfeMeasurement *last = afe_run_find_measurement(run, "last_code", measurement->channel);
    const AfeMeasurementInfo *about = afe_measurement_info(measurement->name);
    if (!first || !last || !about || about->group != AFE_GROUP_LINEARITY)
        return;
    gboolean may_keep =
        g_str_has_prefix(measurement->name, "inl_") &&
        afe_limit_judge(&measurement->limit, measurement->value / 2, 0) == AFE_VERDICT_PASS;
    if (measurement->verdict != AFE_VERDICT_PASS &&
        !(measurement->verdict == AFE_VERDICT_FAIL && may_keep))
        return;
    measurement->marginal = FALSE;
    afe_measurement_rule(measurement, AFE_VERDICT_INCONCLUSIVE,
                         _("The limit is for all codes, and only %.0f to %.0f were measured."),
                         first->value, last->value);
}

void afe_file_check_conditions(AfeRun *run, const AfeFileInfo *info)
{
    const AfePreset *setup = afe_chip_setup(info->chip, "converter");
    AfeRegisters stated = afe_chip_defaults(info->chip);
    if (setup)
        afe_settings_apply(setup->settings, &stated);
    run->verdict = AFE_VERDICT_NONE;
    for (guint i = 0; i < run->measurements->len; i++) {
        AfeMeasurement *measurement = run->measurements->pdata[i];
        if (afe_procedure_for_figure(measurement->name) == &afe_procedure_noise)
            check_gain(measurement, info, &stated);
        check_range(measurement, run);
    }
    afe_run_conclude(run);
}
