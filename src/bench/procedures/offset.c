/* The offset DAC's step, range and monotonicity. */
#include "analysis/core/fit.h"
#include "base/i18n.h"
#include "bench/run/gain-points.h"
#include "bench/run/input-level.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

#define FEW_CODES 9
/* As shares of full scale: the second level that gives codes per volt, and its tolerance. */
#define SECOND_LEVEL 0.85
#define TOLERANCE 0.08
/* A wrong number format turns half of the range round, or makes the output jump by all of it. */
#define WRONG_CODING_SHARE 0.3

/* A level for each of some DAC steps. */
typedef struct {
    gsize length;
    gsize zero;        /* the index of no offset */
    AfeEstimate pin_v; /* the generator's level meanwhile */
    double *steps;
    double *level;
    double *scatter;
    AfeLevelReading *readings;
} Sweep;

static void sweep_clear(Sweep *sweep)
{
    g_free(sweep->steps);
    g_free(sweep->readings);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sweep, sweep_clear)

/* A channel that only its DAC can move shows just the part above the lower rail. */
static gboolean find_steps(AfeProbe *probe, int *first, int *last, GError **error)
{
    AfeLevelReading reading;
    afe_probe_offset_range(probe, first, last);
    if (probe->driven)
        return afe_input_range_centre(probe, &reading, error);
    if (!afe_probe_ground(probe, error) ||
        !afe_probe_lift(probe, SECOND_LEVEL * afe_probe_full_scale(probe), &reading, error))
        return FALSE;
    int top = afe_probe_offset(probe);
    for (guint room; (room = afe_probe_steps_below(probe, &reading)) > 0;) {
        afe_probe_lower(probe, (int)room);
        if (!afe_probe_read(probe, AFE_READING_SAMPLES, &reading, error))
            return FALSE;
    }
    *first = MIN(top, afe_probe_offset(probe));
    *last = MAX(top, afe_probe_offset(probe));
    return *last - *first >= 2 ||
           afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    _("The offset DAC cannot lift this channel clear of the lower rail. Its noise "
                      "or its offset is too large."));
}

static void choose_steps(Sweep *sweep, int first, int last, int zero, gboolean every_code)
{
    int intervals = every_code ? last - first : MIN(FEW_CODES - 1, last - first);
    gsize room = (gsize)intervals + 2;
    double *block = g_new0(double, 3 * room);
    *sweep = (Sweep){0,
                     0,
                     AFE_ESTIMATE_NONE,
                     block,
                     block + room,
                     block + 2 * room,
                     g_new0(AfeLevelReading, room)};
    for (int i = 0, before = first; i <= intervals; i++) {
        int steps = first + (int)lround((double)(last - first) * i / intervals);
        if (before < zero && zero <= steps)
            sweep->zero = sweep->length;
        if (before < zero && zero < steps)
            sweep->steps[sweep->length++] = zero;
        sweep->steps[sweep->length++] = before = steps;
    }
}

static gboolean take_sweep(AfeTrial *trial, AfeProbe probe, gboolean every_code, Sweep *sweep,
                           GError **error)
{
    int first = 0;
    int last = 0;
    afe_probe_set_offset(&probe, afe_probe_zero_offset(&probe));
    if (!find_steps(&probe, &first, &last, error))
        return FALSE;
    choose_steps(sweep, first, last, afe_probe_zero_offset(&probe), every_code);
    if (!afe_input_level_read(&probe, &sweep->pin_v, error))
        return FALSE;
    for (gsize i = 0; i < sweep->length; i++) {
        AfeLevelReading reading;
        afe_probe_set_offset(&probe, (int)sweep->steps[i]);
        if (!afe_probe_measure(&probe, afe_trial_samples(trial, AFE_READING_SAMPLES), &reading,
                               error))
            return FALSE;
        if (reading.clipped)
            return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                            _("The output reaches a rail at offset step %.0f. The DAC’s range or "
                              "the noise is too large for the converter at this gain."),
                            sweep->steps[i]);
        sweep->level[i] = reading.level;
        sweep->scatter[i] = reading.scatter;
        sweep->readings[i] = reading;
        afe_rig_progress(trial->rig, (double)i / (double)sweep->length);
    }
    return TRUE;
}

static AfeEstimate rise(const AfeProbe *probe, const Sweep *sweep, gsize from, gsize to)
{
    return from == to ? (AfeEstimate){0, 0}
                      : afe_probe_rise(probe, &sweep->readings[from], &sweep->readings[to]);
}

/* The chip file's sign and number format may be inferred, and a good part must not fail for it. */
static gboolean check_direction(const AfeProbe *probe, const Sweep *sweep, GError **error)
{
    double direction = copysign(1, afe_probe_offset_step_lsb(probe));
    double forward = 0;
    double backward = 0;
    for (gsize i = 1; i < sweep->length; i++) {
        double change = direction * (sweep->level[i] - sweep->level[i - 1]);
        *(change > 0 ? &forward : &backward) += fabs(change);
    }
    if (backward <= WRONG_CODING_SHARE * (forward + backward))
        return TRUE;
    return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    _("Over much of its range the offset DAC moves the output the wrong way. The "
                      "chip file’s sign or number format for it is probably wrong."));
}

static gboolean find_codes_per_v(AfeTrial *trial, AfeProbe probe, AfeEstimate *slope,
                                 GError **error)
{
    AfeRig *rig = probe.rig;
    *slope = rig->channels[probe.channel->index].codes_per_v;
    if (!isnan(slope->value) && !trial->test->suffix)
        return TRUE;

    AfeLevelReading centre;
    AfeLevelReading second;
    double full_scale = afe_probe_full_scale(&probe);
    if (!afe_input_range_centre(&probe, &centre, error))
        return FALSE;
    double centre_v = rig->stimulus.level_v;
    AfeAim aim = {SECOND_LEVEL * full_scale, TOLERANCE * full_scale, 0};
    if (!afe_input_range_seek(&probe, &aim, &second, error))
        return FALSE;
    AfeEstimate span = afe_probe_rise(&probe, &centre, &second);
    *slope =
        afe_estimate_widen(afe_estimate_scale(span, 1 / fabs(rig->stimulus.level_v - centre_v)),
                           afe_gain_scale_error(&probe));
    return TRUE;
}

/* The DAC's own voltage at one end. */
static void add_end_mv(AfeTrial *trial, const AfeProbe *probe, const Sweep *sweep, gsize index,
                       AfeEstimate codes_per_v, const char *name)
{
    AfeEstimate lsb = rise(probe, sweep, sweep->zero, index);
    lsb.value += afe_probe_offset_lsb(probe, (int)sweep->steps[sweep->zero]);
    AfeEstimate mv = afe_estimate_scale(afe_estimate_ratio(lsb, codes_per_v),
                                        1000.0 * afe_probe_path(probe)->offset_sign);
    AfeMeasurement *end = afe_trial_add(trial, name, probe->channel, mv, "offset");
    g_autofree char *why = afe_input_range_check_slope(probe, codes_per_v.value);
    if (why)
        afe_measurement_rule(end, AFE_VERDICT_INCONCLUSIVE, "%s", why);
}

/* The black level that one end of the DAC brings to code 0. The chip's own offset uses up some of
 * the DAC's range. It rests on the path's zero level, so only a chip that limits it gets it. */
static void add_cancelled(AfeTrial *trial, const AfeProbe *probe, const Sweep *sweep,
                          AfeEstimate codes_per_v, gboolean greatest)
{
    const AfeRig *rig = probe->rig;
    const char *name = greatest ? "offset_cancel_max" : "offset_cancel_min";
    if (!afe_chip_limit(rig->chip, name, NAN))
        return;
    gsize end = greatest == (afe_probe_offset_step_lsb(probe) > 0) ? 0 : sweep->length - 1;
    const AfeLevelReading *reading = &sweep->readings[end];
    const AfeTransferCurve *transfer = &rig->transfers[probe->channel->adc];
    /* Levels are counted from the best-fit line, which misses code 0 by the INL there. */
    double foot_lsb = transfer->centres ? transfer->centres[1] - 1.5 : 0;
    AfeEstimate above = {reading->level - foot_lsb - afe_probe_path(probe)->zero_code,
                         hypot(reading->resolution, transfer->residual_lsb)};

    const AfePath *path = afe_chip_path(rig->chip, &probe->registers);
    AfeEstimate signal = {path->polarity * (sweep->pin_v.value - path->zero_v),
                          sweep->pin_v.uncertainty};
    AfeEstimate black = afe_estimate_difference(signal, afe_estimate_ratio(above, codes_per_v));
    AfeMeasurement *cancelled =
        afe_trial_add(trial, name, probe->channel, afe_estimate_scale(black, 1000), NULL);
    g_autofree char *why = afe_input_range_check_slope(probe, codes_per_v.value);
    if (why)
        afe_measurement_rule(cancelled, AFE_VERDICT_INCONCLUSIVE, "%s", why);
}

static void add_codes(AfeTrial *trial, const AfeProbe *probe, const Sweep *sweep)
{
    const AfeChannel *channel = probe->channel;
    gsize last = sweep->length - 1;
    gboolean rising = afe_probe_offset_step_lsb(probe) > 0;
    double per_step = (rising ? 1 : -1) / (sweep->steps[last] - sweep->steps[0]);
    afe_trial_add(trial, "offset_step", channel,
                  afe_estimate_scale(rise(probe, sweep, 0, last), per_step), "offset");
    if (probe->driven) {
        afe_trial_add(trial, "offset_range_low", channel,
                      rise(probe, sweep, sweep->zero, rising ? 0 : last), "offset");
        afe_trial_add(trial, "offset_range_high", channel,
                      rise(probe, sweep, sweep->zero, rising ? last : 0), "offset");
    }
    if (trial->test->every_code) {
        /* The converter is monotonic, so only noise can fake a reversal. */
        AfeSteps steps = afe_fit_steps(sweep->level, sweep->scatter, sweep->length);
        AfeMeasurement *count =
            afe_trial_add(trial, "offset_reversals", channel, steps.reversals, "offset");
        if (steps.reversals.value > 0)
            count->note = g_strdup_printf(_("The largest offset reversal is at step %.0f."),
                                          sweep->steps[rising ? steps.min_index : steps.max_index]);
    }

    AfeCurve *curve = afe_run_add_curve(trial->results, "offset", channel->name, sweep->length);
    afe_curve_set_labels(curve, N_("Offset"), N_("Offset step"), NULL, N_("Output change"), "LSB");
    double origin =
        sweep->level[sweep->zero] - afe_probe_offset_lsb(probe, (int)sweep->steps[sweep->zero]);
    for (gsize i = 0; i < sweep->length; i++) {
        curve->x[i] = sweep->steps[i];
        curve->y[i] = sweep->level[i] - origin;
    }
}

static gboolean measure_alternate(AfeTrial *trial, const AfeChannel *channel,
                                  AfeEstimate codes_per_v, GError **error)
{
    AfeProbe probe;
    g_auto(Sweep) sweep = {0};
    if (!afe_probe_init(&probe, trial, channel, "offset-alternate", error) ||
        !take_sweep(trial, probe, FALSE, &sweep, error) || !check_direction(&probe, &sweep, error))
        return FALSE;
    add_end_mv(trial, &probe, &sweep, 0, codes_per_v, "offset_alt_min");
    add_end_mv(trial, &probe, &sweep, sweep.length - 1, codes_per_v, "offset_alt_max");
    return TRUE;
}

static gboolean measure_offset(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    g_auto(Sweep) sweep = {0};
    if (!take_sweep(trial, *probe, trial->test->every_code, &sweep, error) ||
        !check_direction(probe, &sweep, error))
        return FALSE;
    add_codes(trial, probe, &sweep);
    if (!probe->driven)
        return TRUE;

    AfeEstimate codes_per_v;
    if (!find_codes_per_v(trial, *probe, &codes_per_v, error))
        return FALSE;
    add_end_mv(trial, probe, &sweep, 0, codes_per_v, "offset_min");
    add_end_mv(trial, probe, &sweep, sweep.length - 1, codes_per_v, "offset_max");
    add_cancelled(trial, probe, &sweep, codes_per_v, FALSE);
    add_cancelled(trial, probe, &sweep, codes_per_v, TRUE);
    return !afe_chip_setup(trial->rig->chip, "offset-alternate") ||
           measure_alternate(trial, probe->channel, codes_per_v, error);
}

const AfeProcedure afe_procedure_offset = {
    .name = "offset",
    .label = N_("Offset DAC"),
    .figures =
        (const char *const[]){"offset_step", "offset_range_low", "offset_range_high",
                              "offset_reversals", "offset_min", "offset_max", "offset_alt_min",
                              "offset_alt_max", "offset_cancel_min", "offset_cancel_max", NULL},
    .flags = AFE_NEEDS_DAC | AFE_TAKES_CODES | AFE_MOVES_OFFSET,
    .weight = 1,
    .measure_channel = measure_offset,
};
