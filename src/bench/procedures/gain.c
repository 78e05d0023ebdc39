/* The gain's ends, step, error and monotonicity, and codes per volt. */
#include "analysis/core/fit.h"
#include "base/i18n.h"
#include "bench/run/gain-points.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

#include <string.h>

/* Enough to show a bent law, and to keep neighbours within one range of a 32 dB amplifier. */
#define FEW_CODES 9

/* One channel's measured gains, either without the boost or with it. */
typedef struct {
    gboolean in_db;
    gsize length;
    double *code;
    double *nominal; /* these five are in the gain field's unit */
    double *gain;
    double *uncertainty;
    double *step_uncertainty;
    double *scatter;
} Law;

typedef struct {
    AfeTrial *trial;
    const AfeProbe *probe;
    const GArray *points;
    const AfeGainSlope *slopes;
    const char *unit;
    guint start;           /* the point that the set-up chose: unit gain */
    AfeEstimate reference; /* the slope that stands for 1 V/V */
    gboolean absolute;     /* `reference` is the nominal one, so the generator's scale counts */
} Sweep;

static const AfeGainPoint *point_at(const Sweep *sweep, guint index)
{
    return &g_array_index(sweep->points, AfeGainPoint, index);
}

static void law_clear(Law *law)
{
    g_free(law->code);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Law, law_clear)

static Law collect(const Sweep *sweep, gboolean boosted)
{
    gsize room = sweep->points->len;
    double *block = g_new0(double, 6 * room);
    Law law = {g_str_equal(sweep->unit, "dB"),
               0,
               block,
               block + room,
               block + 2 * room,
               block + 3 * room,
               block + 4 * room,
               block + 5 * room};
    for (guint i = 0; i < room; i++) {
        const AfeGainPoint *point = point_at(sweep, i);
        if ((point->boost != 1) != boosted)
            continue;
        const AfeGainSlope *measured = &sweep->slopes[i];
        AfeEstimate gain = afe_estimate_scale(measured->slope, 1 / sweep->reference.value);
        gain = law.in_db ? afe_estimate_db(gain) : gain;
        law.code[law.length] = point->code;
        law.nominal[law.length] = law.in_db ? 20 * log10(point->nominal) : point->nominal;
        law.gain[law.length] = gain.value;
        law.uncertainty[law.length] = gain.uncertainty;
        law.scatter[law.length] =
            gain.uncertainty * measured->scatter / measured->slope.uncertainty;
        law.step_uncertainty[law.length++] =
            gain.uncertainty * measured->step_uncertainty / measured->slope.uncertainty;
    }
    return law;
}

/* The change in the law's unit that a small relative change of a gain makes. */
static double in_unit(const Law *law, double gain, double relative)
{
    return relative * (law->in_db ? 20 / G_LN10 : gain);
}

static void doubt(const Sweep *sweep, AfeMeasurement *measurement)
{
    g_autofree char *why =
        afe_input_range_check_slope(sweep->probe, sweep->slopes[sweep->start].slope.value);
    if (why)
        afe_measurement_rule(measurement, AFE_VERDICT_INCONCLUSIVE, "%s", why);
}

/* Codes cannot tell gain from the converter's reference. A measured gain is the true one divided
 * by a factor in this range. */
typedef struct {
    double least;
    double most;
} Reference;

static Reference reference_range(const Sweep *sweep)
{
    const AfeChip *chip = sweep->probe->rig->chip;
    return (Reference){chip->full_scale_min_v / chip->full_scale_v,
                       chip->full_scale_max_v / chip->full_scale_v};
}

static void blame_reference(const Sweep *sweep, AfeMeasurement *measurement, double low,
                            double high)
{
    const AfeChip *chip = sweep->probe->rig->chip;
    if (!sweep->absolute || chip->full_scale_min_v == chip->full_scale_max_v)
        return;
    g_autofree char *cause = g_strdup_printf(
        _("The chip’s reference can explain this: its full scale may be %g V to %g V, and codes "
          "cannot tell that from gain. Measure the reference and put the full scale in a copy of "
          "the chip file, or give the plan a limit of its own."),
        chip->full_scale_min_v, chip->full_scale_max_v);
    afe_trial_excuse(sweep->trial, measurement, low, high, cause);
}

static double times(const Law *law, double gain, double factor)
{
    return law->in_db ? gain + 20 * log10(factor) : gain * factor;
}

static void add_end(const Sweep *sweep, const Law *law, const char *name, gsize index)
{
    double shared = sweep->reference.uncertainty / sweep->reference.value;
    AfeEstimate gain = {law->gain[index],
                        hypot(law->uncertainty[index], in_unit(law, law->gain[index], shared))};
    AfeMeasurement *end = afe_trial_add(sweep->trial, name, sweep->probe->channel, gain, "gain");
    afe_measurement_set_unit(end, sweep->unit);
    if (sweep->absolute)
        doubt(sweep, end);
    Reference range = reference_range(sweep);
    blame_reference(sweep, end, times(law, gain.value, range.least),
                    times(law, gain.value, range.most));
}

/* The least that the worst of `errors`, in %, can be with one reference for them all. */
static double least_error(const Sweep *sweep, const AfeCurve *errors)
{
    double low = INFINITY;
    double high = 0;
    for (gsize i = 0; i < errors->length; i++) {
        low = fmin(low, 1 + errors->y[i] / 100);
        high = fmax(high, 1 + errors->y[i] / 100);
    }
    Reference range = reference_range(sweep);
    double factor = CLAMP(2 / (low + high), range.least, range.most);
    return 100 * fmax(high * factor - 1, 1 - low * factor);
}

/* What the datasheet measures a point's error from. */
static AfeEstimate ideal_at(const Sweep *sweep, const Law *law, const AfeLineFit *fit, gsize i)
{
    gsize last = law->length - 1;
    double along = (law->nominal[i] - law->nominal[0]) / (law->nominal[last] - law->nominal[0]);
    switch (sweep->probe->rig->chip->gain_error) {
    case AFE_GAIN_ERROR_END_POINT:
        return (AfeEstimate){
            law->gain[0] + along * (law->gain[last] - law->gain[0]),
            hypot((1 - along) * law->uncertainty[0], along * law->uncertainty[last])};
    case AFE_GAIN_ERROR_NOMINAL:
        return (AfeEstimate){
            law->nominal[i],
            in_unit(law, law->nominal[i], sweep->reference.uncertainty / sweep->reference.value)};
    default:
        return (AfeEstimate){afe_fit_at(fit, law->nominal[i]).value, 0};
    }
}

static void add_error(const Sweep *sweep, const Law *law)
{
    const AfeChannel *channel = sweep->probe->channel;
    AfeCurve *curve =
        afe_run_add_curve(sweep->trial->results, "gain_error", channel->name, law->length);
    afe_curve_set_labels(curve, N_("Gain error"), N_("Gain code"), NULL, N_("Error"), "%");
    AfeLineFit fit = afe_fit_line(law->nominal, law->gain, NULL, law->length);
    AfeEstimate worst = {-1, 0};
    gsize worst_at = 0;
    /* The worst of many codes picks up the largest of their random errors. */
    double selection = afe_normal_95_of((double)law->length) / AFE_Z95 - 1;
    for (gsize i = 0; i < law->length; i++) {
        AfeEstimate ideal = ideal_at(sweep, law, &fit, i);
        double ratio =
            law->in_db ? pow(10, (law->gain[i] - ideal.value) / 20) : law->gain[i] / ideal.value;
        double uncertainty =
            hypot(law->uncertainty[i], ideal.uncertainty) + selection * law->scatter[i];
        curve->x[i] = law->code[i];
        curve->y[i] = 100 * (ratio - 1);
        if (fabs(curve->y[i]) > worst.value) {
            worst =
                (AfeEstimate){fabs(curve->y[i]), 100 * uncertainty / in_unit(law, law->gain[i], 1)};
            worst_at = i;
        }
    }
    AfeMeasurement *error = afe_trial_add(sweep->trial, "gain_error", channel, worst, "gain_error");
    error->note = g_strdup_printf(_("Gain code %.0f has the largest error, %+.1f %%."),
                                  law->code[worst_at], curve->y[worst_at]);
    if (sweep->probe->rig->chip->gain_error == AFE_GAIN_ERROR_NOMINAL) {
        doubt(sweep, error);
        blame_reference(sweep, error, least_error(sweep, curve), worst.value);
    }
}

static void add_curve(const Sweep *sweep, const Law *plain, const Law *boosted)
{
    AfeCurve *curve = afe_run_add_curve(sweep->trial->results, "gain", sweep->probe->channel->name,
                                        plain->length);
    afe_curve_set_labels(curve, N_("Gain"), N_("Gain code"), NULL, N_("Gain"), sweep->unit);
    memcpy(curve->x, plain->code, plain->length * sizeof(double));
    memcpy(curve->y, plain->gain, plain->length * sizeof(double));
    if (!boosted->length)
        return;
    curve = afe_run_add_curve(sweep->trial->results, "gain_boosted", sweep->probe->channel->name,
                              boosted->length);
    afe_curve_set_labels(curve, N_("Gain with boost"), N_("Gain code"), NULL, N_("Gain"),
                         sweep->unit);
    memcpy(curve->x, boosted->code, boosted->length * sizeof(double));
    memcpy(curve->y, boosted->gain, boosted->length * sizeof(double));
}

static void add_steps(const Sweep *sweep, const Law *plain, const Law *boosted)
{
    AfeSteps steps = afe_fit_steps(plain->gain, plain->step_uncertainty, plain->length);
    AfeEstimate reversals = steps.reversals;
    if (boosted->length) {
        AfeSteps more = afe_fit_steps(boosted->gain, boosted->step_uncertainty, boosted->length);
        reversals.value += more.reversals.value;
        reversals.uncertainty += more.reversals.uncertainty;
    }
    AfeEstimate mean = {steps.mean.value,
                        hypot(plain->uncertainty[0], plain->uncertainty[plain->length - 1]) /
                            (double)(plain->length - 1)};
    /* An error of scale drops out of a step in dB, but not of one in V/V. */
    if (!plain->in_db)
        mean = afe_estimate_widen(mean, sweep->reference.uncertainty / sweep->reference.value);
    afe_measurement_set_unit(
        afe_trial_add(sweep->trial, "gain_step", sweep->probe->channel, mean, "gain"), sweep->unit);
    AfeMeasurement *count =
        afe_trial_add(sweep->trial, "gain_reversals", sweep->probe->channel, reversals, "gain");
    if (steps.reversals.value > 0)
        count->note = g_strdup_printf(_("The largest gain reversal is at code %.0f."),
                                      plain->code[steps.min_index]);
}

static AfeEstimate ratio_of(const Sweep *sweep, guint code, guint to_code)
{
    AfeEstimate slopes[2] = {AFE_ESTIMATE_NONE, AFE_ESTIMATE_NONE};
    for (guint i = 0; i < sweep->points->len; i++) {
        if (point_at(sweep, i)->code == code)
            slopes[0] = sweep->slopes[i].slope;
        if (point_at(sweep, i)->code == to_code)
            slopes[1] = sweep->slopes[i].slope;
    }
    return afe_estimate_ratio(slopes[0], slopes[1]);
}

static void add_ratios(const Sweep *sweep, const Law *plain, const Law *boosted)
{
    const AfeChannel *channel = sweep->probe->channel;
    guint least = (guint)plain->code[0];
    guint most = (guint)plain->code[plain->length - 1];
    afe_trial_add(sweep->trial, "gain_range", channel,
                  afe_estimate_db(ratio_of(sweep, most, least)), "gain");
    /* An offset DAC comes after the boost, so only a generator can show it. */
    if (!boosted->length || !sweep->probe->driven)
        return;
    AfeEstimate boost = ratio_of(sweep, (guint)boosted->code[0], least);
    afe_trial_add(sweep->trial, "boost_gain", channel, boost, "gain_boosted");
    if (sweep->trial->test->suffix)
        return;
    AfeChannelState *state = &sweep->trial->rig->channels[channel->index];
    const AfeGainPoint *start = point_at(sweep, sweep->start);
    state->least_gain = start->nominal * ratio_of(sweep, least, start->code).value;
    state->most_gain = start->nominal * ratio_of(sweep, most, start->code).value;
    state->boost = boost.value;
}

/* Output codes show only the product of the gain and the converter's scale. A datasheet that
 * limits codes per volt gives the scale's error to that figure, and counts gains from unit gain. */
static void choose_reference(Sweep *sweep)
{
    const AfeProbe *probe = sweep->probe;
    const AfeChip *chip = probe->rig->chip;
    while (point_at(sweep, sweep->start)->code != afe_probe_gain_code(probe))
        sweep->start++;
    sweep->absolute =
        probe->driven && (sweep->start == 0 || !afe_chip_limit(chip, "codes_per_volt", NAN));
    if (sweep->absolute)
        sweep->reference = afe_estimate_widen(
            (AfeEstimate){afe_probe_full_scale(probe) / afe_probe_path(probe)->full_scale_v, 0},
            afe_gain_scale_error(probe));
    else
        sweep->reference = afe_estimate_scale(sweep->slopes[sweep->start].slope,
                                              1 / point_at(sweep, sweep->start)->nominal);
}

/* Returns the slope at the set-up's own gain. */
static AfeEstimate report(AfeTrial *trial, const AfeProbe *probe, const GArray *points,
                          const AfeGainSlope *slopes)
{
    Sweep sweep = {.trial = trial, .probe = probe, .points = points, .slopes = slopes};
    sweep.unit = afe_field_scale(probe->channel->gain, &probe->registers)->unit;
    choose_reference(&sweep);
    g_auto(Law) plain = collect(&sweep, FALSE);
    g_auto(Law) boosted = collect(&sweep, TRUE);

    if (probe->driven) {
        AfeEstimate scale =
            afe_estimate_widen(slopes[sweep.start].slope, afe_gain_scale_error(probe));
        doubt(&sweep, afe_trial_add(trial, "codes_per_volt", probe->channel, scale, NULL));
        if (!trial->test->suffix)
            trial->rig->channels[probe->channel->index].codes_per_v = scale;
        add_end(&sweep, &plain, "gain_min", 0);
        add_end(&sweep, &plain, "gain_max", plain.length - 1);
    }
    add_ratios(&sweep, &plain, &boosted);
    add_curve(&sweep, &plain, &boosted);
    add_error(&sweep, &plain);
    if (trial->test->every_code)
        add_steps(&sweep, &plain, &boosted);
    return slopes[sweep.start].slope;
}

/* How many probes, from the first, can share their levels and points. */
static guint count_alike(const AfeProbe *probes, guint count)
{
    const AfeField *field = probes->channel->gain;
    guint alike = 1;
    for (; alike < count && probes->driven && probes[alike].driven; alike++) {
        const AfeProbe *other = &probes[alike];
        if (other->channel->gain->width != field->width ||
            afe_field_scale(other->channel->gain, &other->registers) !=
                afe_field_scale(field, &probes->registers) ||
            afe_probe_gain_code(other) != afe_probe_gain_code(probes))
            break;
    }
    return alike;
}

static void drop_boosted(GArray *points)
{
    for (guint i = points->len; i-- > 0;) {
        if (g_array_index(points, AfeGainPoint, i).boost != 1)
            g_array_remove_index(points, i);
    }
}

static gboolean measure_gain(AfeTrial *trial, AfeProbe *probes, guint count, GError **error)
{
    AfeEstimate unit_slopes[AFE_MAX_CHANNELS];
    guint n_driven = 0;
    for (guint first = 0, alike = 0; first < count; first += alike) {
        const AfeProbe *group = &probes[first];
        alike = count_alike(group, count - first);
        g_autoptr(GArray) points =
            afe_gain_points(group, trial->test->every_code ? AFE_EVERY_CODE : FEW_CODES);
        if (!group->driven)
            drop_boosted(points);
        g_autofree AfeGainSlope *slopes = g_new0(AfeGainSlope, alike * points->len);
        if (!afe_gain_measure_slopes(trial, group, alike, points, slopes, error))
            return FALSE;
        for (guint i = 0; i < alike; i++) {
            AfeEstimate slope = report(trial, &group[i], points, slopes + i * points->len);
            if (group->driven)
                unit_slopes[n_driven++] = slope;
        }
    }
    if (n_driven > 1) {
        AfeEstimate spread = afe_estimate_spread(unit_slopes, n_driven);
        double sum = 0;
        for (guint i = 0; i < n_driven; i++)
            sum += unit_slopes[i].value;
        afe_trial_add(trial, "gain_match", NULL, afe_estimate_scale(spread, 100 * n_driven / sum),
                      "gain");
    }
    return TRUE;
}

const AfeProcedure afe_procedure_gain = {
    .name = "gain",
    .label = N_("Gain"),
    .figures =
        (const char *const[]){"gain_error", "codes_per_volt", "gain_min", "gain_max", "gain_range",
                              "boost_gain", "gain_step", "gain_reversals", "gain_match", NULL},
    .flags = AFE_NEEDS_LEVELS | AFE_TAKES_CODES | AFE_MOVES_GAIN | AFE_MOVES_OFFSET,
    .weight = 2,
    .measure_together = measure_gain,
};
