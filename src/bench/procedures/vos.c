/* The output with no signal, and the internal offsets that make it up:
 *
 *     level = (vos1 × boost + vos2) × PGA gain + vos3
 *
 * That level is often below the lower rail, so the offset DAC lifts it, and a line through several
 * DAC steps leads back to no offset. */
#include "analysis/core/fit.h"
#include "base/i18n.h"
#include "bench/run/gain-points.h"
#include "bench/run/input-level.h"
#include "bench/run/procedure.h"

#define STEPS 16
/* As shares of full scale: how far the level is lifted above the zero code, and to where at most.
 */
#define LIFT_LEVEL 0.4
#define HIGHEST_LEVEL 0.98
#define GAIN_POINTS 17
/* More gain only uses up the DAC's range. */
#define MOST_GAIN 4
/* Of the gains that the equation is solved with, at 95 %. */
#define NOMINAL_GAIN_UNCERTAINTY 0.08
#define MEASURED_GAIN_UNCERTAINTY 0.02
/* No working part is this share of full scale off, but a wrong zero level is. */
#define DOUBTFUL_SHARE 0.05

typedef struct {
    AfeGainPoint low;
    AfeGainPoint high;
    AfeGainPoint boosted; /* `high` with the boost, or `high` itself */
    double uncertainty;   /* relative */
} Gains;

static gboolean measure_zero(AfeTrial *trial, AfeProbe probe, guint gain_code, AfeEstimate *zero,
                             GError **error)
{
    AfeLevelReading reading;
    afe_probe_set_gain(&probe, gain_code);
    double full_scale = afe_probe_full_scale(&probe);
    double target = fmin(afe_probe_path(&probe)->zero_code + LIFT_LEVEL * full_scale,
                         HIGHEST_LEVEL * full_scale);
    if (!afe_probe_ground(&probe, error) || !afe_probe_lift(&probe, target, &reading, error))
        return FALSE;
    guint room = afe_probe_steps_below(&probe, &reading);
    if (room < 3)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("With no signal, the offset DAC cannot bring the output clear of the "
                          "rails. Check the input’s level against the chip file’s zero level."));

    guint count = MIN(room + 1, STEPS);
    double offset[STEPS];
    double level[STEPS];
    double uncertainty[STEPS];
    for (guint i = 0; i < count; i++) {
        AfeProbe lowered = probe;
        afe_probe_lower(&lowered, (int)(room * i / (count - 1)));
        if (!afe_probe_measure(&lowered, afe_trial_samples(trial, AFE_READING_SAMPLES), &reading,
                               error))
            return FALSE;
        offset[i] = afe_probe_offset_lsb(&lowered, afe_probe_offset(&lowered));
        level[i] = reading.clipped ? NAN : reading.level;
        uncertainty[i] = reading.resolution;
    }
    *zero = afe_fit_line(offset, level, uncertainty, count).intercept;
    zero->value -= afe_probe_path(&probe)->zero_code;
    zero->uncertainty =
        hypot(zero->uncertainty, probe.rig->transfers[probe.channel->adc].residual_lsb);
    return TRUE;
}

/* The offset that `gain` more of amplification turns into the difference of two levels. */
static AfeEstimate offset_from(AfeEstimate more, AfeEstimate less, double gain, const Gains *gains)
{
    return afe_estimate_widen(afe_estimate_scale(afe_estimate_difference(more, less), 1 / gain),
                              gains->uncertainty);
}

static double in_lsb(const AfeProbe *probe, double volts)
{
    return volts * afe_probe_full_scale(probe) / afe_probe_path(probe)->full_scale_v;
}

/* The signal that a generator at rest leaves, since it misses the zero level. Double sampling
 * cancels that. Only a meter gives it a value. */
static gboolean read_stray_signal(const AfeProbe *probe, double codes_per_v, AfeEstimate *stray_lsb,
                                  GError **error)
{
    const AfePath *path = afe_probe_path(probe);
    AfeEstimate level_v = {path->zero_v, 0};
    if (probe->driven && !afe_input_level_read(probe, &level_v, error))
        return FALSE;
    level_v.value -= path->zero_v;
    *stray_lsb = afe_estimate_widen(afe_estimate_scale(level_v, path->polarity * codes_per_v),
                                    NOMINAL_GAIN_UNCERTAINTY);
    return TRUE;
}

/* A sampled input's offset is measured against the zero level that the generator holds. */
static gboolean add_input_offset(AfeTrial *trial, const AfeProbe *probe, const char *name,
                                 AfeEstimate offset, GError **error)
{
    const AfePath *path = afe_chip_path(probe->rig->chip, &probe->registers);
    double full_scale = afe_probe_full_scale(probe);
    double zero_v = path->zero_v;
    AfeEstimate stray;
    if (!read_stray_signal(probe, in_lsb(probe, 1), &stray, error))
        return FALSE;
    offset = afe_estimate_difference(offset, stray);
    AfeMeasurement *measurement = afe_trial_add(trial, name, probe->channel, offset, NULL);
    if (stray.uncertainty > 0 && !probe->rig->meter)
        measurement->note = g_strdup_printf(
            _("It includes the generator’s error at %g V, which a multimeter would remove."),
            zero_v);
    if (probe->driven && path->zero_tolerance_v > 0) {
        double tolerance = in_lsb(probe, path->zero_tolerance_v);
        g_autofree char *cause = g_strdup_printf(
            _("The chip’s reference can explain this: it sets the zero level, and may be %g V from "
              "%g V. Measure it and put it in a copy of the chip file."),
            path->zero_tolerance_v, zero_v);
        afe_trial_excuse(trial, measurement, offset.value - tolerance, offset.value + tolerance,
                         cause);
    }
    if (probe->driven && fabs(offset.value) > DOUBTFUL_SHARE * full_scale)
        afe_measurement_rule(measurement, AFE_VERDICT_INCONCLUSIVE,
                             _("An offset this large suggests that the input’s zero level is not "
                               "%g V, as the chip file has it. Check that, and the generator."),
                             zero_v);
    return TRUE;
}

static Gains choose_gains(const AfeProbe *probe)
{
    g_autoptr(GArray) points = afe_gain_points(probe, GAIN_POINTS);
    Gains gains = {.low = g_array_index(points, AfeGainPoint, 0)};
    AfeGainPoint top = g_array_index(points, AfeGainPoint, points->len - 1);
    for (guint i = 1; i < points->len; i++) {
        AfeGainPoint point = g_array_index(points, AfeGainPoint, i);
        if (point.boost == 1 && (i == 1 || top.boost != 1 || point.nominal <= MOST_GAIN))
            gains.high = point;
    }
    gains.boosted = top.boost != 1 ? top : gains.high;
    gains.uncertainty = NOMINAL_GAIN_UNCERTAINTY;

    /* Gains within their limits can be far enough off to carry an offset past its own. */
    const AfeChannelState *measured = &probe->rig->channels[probe->channel->index];
    if (top.boost != 1 && measured->boost > 0) {
        gains.low.nominal = measured->least_gain;
        gains.high.nominal = measured->most_gain;
        gains.boosted.nominal = measured->most_gain * measured->boost;
        gains.uncertainty = MEASURED_GAIN_UNCERTAINTY;
    }
    return gains;
}

static gboolean measure_vos1(AfeTrial *trial, const AfeProbe *probe, const Gains *gains,
                             AfeEstimate at_high, AfeEstimate *vos1, GError **error)
{
    AfeEstimate boosted;
    if (!measure_zero(trial, *probe, gains->boosted.code, &boosted, error))
        return FALSE;
    *vos1 = offset_from(boosted, at_high, gains->boosted.nominal - gains->high.nominal, gains);
    return TRUE;
}

static gboolean measure_cds(AfeTrial *trial, const AfeChannel *channel, const Gains *gains,
                            GError **error)
{
    AfeProbe probe;
    AfeEstimate at_high;
    AfeEstimate vos1;
    if (!afe_probe_init(&probe, trial, channel, "vos-cds", error) ||
        !measure_zero(trial, probe, gains->high.code, &at_high, error) ||
        !measure_vos1(trial, &probe, gains, at_high, &vos1, error))
        return FALSE;
    return add_input_offset(trial, &probe, "vos1_cds", vos1, error);
}

static gboolean measure_channel(AfeTrial *trial, AfeProbe *probe, AfeEstimate *at_low,
                                GError **error)
{
    Gains gains = choose_gains(probe);
    AfeEstimate at_high;
    if (!measure_zero(trial, *probe, gains.low.code, at_low, error) ||
        !measure_zero(trial, *probe, gains.high.code, &at_high, error))
        return FALSE;
    double gain_span = gains.high.nominal - gains.low.nominal;
    AfeEstimate before_pga = offset_from(at_high, *at_low, gain_span, &gains);

    gboolean has_boost = gains.boosted.code != gains.high.code;
    if (has_boost) {
        AfeEstimate vos1;
        if (!measure_vos1(trial, probe, &gains, at_high, &vos1, error) ||
            !add_input_offset(trial, probe, "vos1", vos1, error))
            return FALSE;
        afe_trial_add(trial, "vos2", probe->channel, afe_estimate_difference(before_pga, vos1),
                      NULL);
    } else if (!add_input_offset(trial, probe, "vos_input", before_pga, error)) {
        return FALSE;
    }

    /* INL near the lower rail cannot be told from an offset after the amplifier. */
    AfeEstimate vos3 =
        afe_estimate_difference(afe_estimate_scale(*at_low, gains.high.nominal / gain_span),
                                afe_estimate_scale(at_high, gains.low.nominal / gain_span));
    vos3.uncertainty = hypot(hypot(vos3.uncertainty, gains.uncertainty * before_pga.value),
                             probe->rig->transfers[probe->channel->adc].inl_lsb);
    afe_trial_add(trial, "vos3", probe->channel, vos3, NULL);
    return TRUE;
}

static gboolean measure_vos(AfeTrial *trial, AfeProbe *probes, guint count, GError **error)
{
    AfeEstimate zeros[AFE_MAX_CHANNELS];
    guint alike = 0;
    for (guint i = 0; i < count; i++) {
        if (!measure_channel(trial, &probes[i], &zeros[alike], error))
            return FALSE;
        /* Channels are compared only when they were measured through the same input path. */
        alike += probes[i].driven == probes[count - 1].driven;
        afe_rig_progress(trial->rig, (i + 1.0) / count);
    }
    for (guint i = 0; i < count && afe_chip_setup(trial->rig->chip, "vos-cds"); i++) {
        Gains gains = choose_gains(&probes[i]);
        if (gains.boosted.code != gains.high.code &&
            !measure_cds(trial, probes[i].channel, &gains, error))
            return FALSE;
    }
    if (alike > 1)
        afe_trial_add(trial, "offset_match", NULL, afe_estimate_spread(zeros, alike), NULL);
    return TRUE;
}

static gboolean measure_level(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    AfeLevelReading reading;
    if (!afe_probe_ground(probe, error) ||
        !afe_probe_measure(probe, afe_trial_samples(trial, AFE_READING_SAMPLES), &reading, error))
        return FALSE;
    if (reading.clipped)
        return afe_fail(
            error, AFE_ERROR_INCONCLUSIVE,
            _("With no signal the output touches a rail. Set an offset that lifts it."));
    AfeEstimate stray;
    if (!read_stray_signal(probe, afe_probe_codes_per_v(probe), &stray, error))
        return FALSE;
    afe_trial_add(
        trial, "mean", probe->channel,
        afe_estimate_difference((AfeEstimate){reading.codes.mean, reading.scatter}, stray), NULL);
    return TRUE;
}

const AfeProcedure afe_procedure_vos = {
    .name = "vos",
    .label = N_("Internal offsets"),
    .figures = (const char *const[]){"vos3", "vos1", "vos1_cds", "vos2", "vos_input",
                                     "offset_match", NULL},
    .setup = "no-signal",
    .flags = AFE_NEEDS_DAC | AFE_MOVES_GAIN | AFE_MOVES_OFFSET,
    .weight = 2,
    .measure_together = measure_vos,
};

const AfeProcedure afe_procedure_level = {
    .name = "level",
    .label = N_("Level with no signal"),
    .figures = (const char *const[]){"mean", NULL},
    .weight = 0.1,
    .measure_channel = measure_level,
};
