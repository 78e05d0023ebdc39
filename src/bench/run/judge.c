#include "bench/run/judge.h"

#include "analysis/core/estimate.h"
#include "base/i18n.h"
#include "result/format.h"

#include <string.h>

/* How much worse than its value a level can be that is lost in the noise. */
#define BOUND_WORSE_DB 6.0
/* Datasheets state a tone's figures near full scale. A weaker tone is refused. */
#define WEAKEST_TONE_DBFS (-3.0)

typedef struct {
    AfeLimit limit;
    double guard;
    double failing_guard; /* the same if a value in the guard band fails, and otherwise 0 */
    gboolean ignore;
} Rule;

static void apply_user_limit(Rule *rule, const AfePlanLimit *user, const AfeChip *chip)
{
    double high =
        chip ? fmax(user->high, ldexp(user->high_percent / 100, (int)chip->bits)) : user->high;
    rule->ignore = user->ignore;
    rule->guard = user->guard > 0 ? user->guard : rule->guard;
    if (isnan(user->low) && isnan(high))
        return;
    rule->limit.origin = AFE_ORIGIN_USER;
    rule->limit.low = isnan(user->low) ? rule->limit.low : user->low;
    rule->limit.high = isnan(high) ? rule->limit.high : high;
}

static Rule find_rule(const AfeMeasurement *measurement, const AfeChip *chip, const AfePlan *plan,
                      double clock_hz)
{
    const AfeChipLimit *stated = chip ? afe_chip_limit(chip, measurement->name, clock_hz) : NULL;
    Rule rule = {.limit = stated ? stated->limit : AFE_LIMIT_NONE};
    gboolean chip_has_bound = afe_limit_has_bound(&rule.limit) || (stated && stated->waived);
    for (guint i = 0; plan && i < plan->n_limits; i++) {
        const AfePlanLimit *user = &plan->limits[i];
        if (g_str_equal(user->name, measurement->name) && !(user->fallback && chip_has_bound) &&
            afe_plan_list_admits(user->chips, chip ? chip->id : NULL) &&
            afe_plan_list_admits(user->channels, measurement->channel))
            apply_user_limit(&rule, user, chip);
    }
    rule.ignore |= stated && stated->waived && !afe_limit_has_bound(&rule.limit);
    if (rule.ignore)
        rule.limit = (AfeLimit){NAN, NAN, rule.limit.typical, AFE_ORIGIN_NONE};
    rule.failing_guard = plan && plan->guard_fails ? rule.guard : 0;
    return rule;
}

/* How far the value lies inside its nearer bound; negative outside. */
static double margin(const AfeMeasurement *measurement)
{
    return fmin(measurement->value - measurement->limit.low,
                measurement->limit.high - measurement->value);
}

/* The room that the limit gives a part: half its width, or else the way to it from the typical
 * value or from zero. */
static double tolerance(const AfeLimit *limit)
{
    if (!isnan(limit->low) && !isnan(limit->high))
        return (limit->high - limit->low) / 2;
    double bound = isnan(limit->low) ? limit->high : limit->low;
    return fabs(bound - (isnan(limit->typical) ? 0 : limit->typical));
}

/* The uncertainty toward the limit, of a value that keeps it. That of a level lost in the noise is
 * wide only on the good side. */
static double reach_from_inside(const AfeMeasurement *measurement)
{
    gboolean one_sided = isnan(measurement->limit.low) || isnan(measurement->limit.high);
    return one_sided && measurement->uncertainty == AFE_BOUND_UNCERTAINTY_DB &&
                   g_strcmp0(measurement->unit, "dB") == 0
               ? BOUND_WORSE_DB
               : measurement->uncertainty;
}

static double reach(const AfeMeasurement *measurement)
{
    return margin(measurement) >= 0 ? reach_from_inside(measurement) : measurement->uncertainty;
}

/* A value whose uncertainty is more than that room, and reaches the limit, proves nothing. */
static gboolean is_too_vague(const AfeMeasurement *measurement)
{
    double room = tolerance(&measurement->limit);
    return room > 0 && reach(measurement) > fmax(room, margin(measurement));
}

/* `guard` is the width of a guard band that fails, or 0. Such a band takes the uncertainty's place:
 * all that lies beyond its inner edge fails, unless the value is too vague to tell. So a worse
 * value never gets a milder verdict. */
static AfeVerdict verdict_of(const AfeMeasurement *measurement, double guard)
{
    double depth = guard - margin(measurement);
    if (guard > 0 && depth > 0) {
        double room = tolerance(&measurement->limit);
        gboolean vague = room > 0 && reach_from_inside(measurement) > room;
        return vague && depth < measurement->uncertainty ? AFE_VERDICT_INCONCLUSIVE
                                                         : AFE_VERDICT_FAIL;
    }
    AfeVerdict verdict =
        afe_limit_judge(&measurement->limit, measurement->value, measurement->uncertainty);
    return verdict == AFE_VERDICT_PASS && is_too_vague(measurement) ? AFE_VERDICT_INCONCLUSIVE
                                                                    : verdict;
}

/* NULL when the value, the limit and the diagnosis say it all. */
static char *explain(const AfeMeasurement *measurement)
{
    if (isnan(measurement->value))
        return g_strdup(_("There is no value to judge."));
    if (measurement->verdict == AFE_VERDICT_PASS)
        return g_strdup(_("It is close to the limit."));
    if (measurement->verdict == AFE_VERDICT_INCONCLUSIVE &&
        (is_too_vague(measurement) || margin(measurement) >= 0))
        return g_strdup(_("The uncertainty is too wide for this limit. Take more samples, or use a "
                          "better stimulus."));
    if (measurement->verdict == AFE_VERDICT_INCONCLUSIVE)
        return g_strdup(_("It exceeds the limit by less than its uncertainty. Take more samples, "
                          "or use a better stimulus."));
    if (margin(measurement) >= 0)
        return g_strdup(_("It is in the guard band."));
    if (measurement->note)
        return NULL;
    const char *unit = measurement->unit && *measurement->unit ? measurement->unit : NULL;
    g_autofree char *number = afe_format_number(-margin(measurement));
    g_autofree char *excess = g_strjoin(" ", number, unit, NULL);
    return measurement->value < measurement->limit.low
               ? g_strdup_printf(_("It is too low by %s."), excess)
               : g_strdup_printf(_("It is too high by %s."), excess);
}

/* Whether the value would not have failed without its interference. */
static gboolean is_only_disturbed(const AfeMeasurement *measurement, double guard)
{
    if (!measurement->interference || !(measurement->value > measurement->limit.high - guard))
        return FALSE;
    double scale =
        g_strcmp0(measurement->unit, "dB") == 0 ? 1 : measurement->undisturbed / measurement->value;
    return measurement->undisturbed - scale * measurement->uncertainty <=
           measurement->limit.high - guard;
}

void afe_judge_measurement(AfeMeasurement *measurement, const AfeChip *chip, const AfePlan *plan,
                           double clock_hz)
{
    Rule rule = find_rule(measurement, chip, plan, clock_hz);
    measurement->limit = rule.limit;
    measurement->marginal = FALSE;
    if (rule.ignore)
        measurement->verdict = AFE_VERDICT_NONE;
    if (rule.ignore || measurement->verdict >= AFE_VERDICT_INCONCLUSIVE)
        return;

    measurement->verdict = verdict_of(measurement, rule.failing_guard);
    if (measurement->verdict == AFE_VERDICT_PASS &&
        margin(measurement) < measurement->unexplained) {
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
        return;
    }
    measurement->marginal = measurement->verdict == AFE_VERDICT_PASS &&
                            margin(measurement) < fmax(rule.guard, reach(measurement));
    if (measurement->verdict < AFE_VERDICT_INCONCLUSIVE && !measurement->marginal)
        return;
    if (measurement->verdict >= AFE_VERDICT_INCONCLUSIVE &&
        is_only_disturbed(measurement, rule.failing_guard)) {
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
        g_free(measurement->note);
        measurement->note = g_strjoin(" ", measurement->interference,
                                      _("That may come from the bench: check its grounding, "
                                        "shielding and supplies."),
                                      NULL);
        return;
    }
    g_autofree char *why = explain(measurement);
    if (!why)
        return;
    g_autofree char *diagnosis = g_steal_pointer(&measurement->note);
    measurement->note = g_strjoin(" ", why, diagnosis, NULL);
}

void afe_judge_excuse(const AfeExcuse *excuse, const AfeChip *chip, const AfePlan *plan,
                      double clock_hz)
{
    AfeMeasurement *measurement = excuse->measurement;
    const AfeLimit *limit = &measurement->limit;
    double guard = find_rule(measurement, chip, plan, clock_hz).failing_guard;
    if (limit->origin == AFE_ORIGIN_USER || !(margin(measurement) < guard))
        return;
    AfeMeasurement best = *measurement;
    best.value = measurement->value < limit->low + guard
                     ? fmin(excuse->high, nextafter(limit->low + guard, INFINITY))
                     : fmax(excuse->low, nextafter(limit->high - guard, -INFINITY));
    if (margin(&best) > margin(measurement) && verdict_of(&best, guard) != AFE_VERDICT_FAIL) {
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
        g_free(measurement->note);
        measurement->note = g_strdup(excuse->cause);
    }
}

/* Whether `name` is the curve's own with `end` in it: "dnl_min_hot" is an end of "dnl_hot". */
static gboolean names_end(const char *name, const char *end, const AfeCurve *curve)
{
    const char *at = strstr(name, end);
    /* A value at the most gain is one point of its curve, and its limit holds only there. */
    if (!at || g_str_has_prefix(at, "_max_gain"))
        return FALSE;
    g_autofree char *rest = g_strdup_printf("%.*s%s", (int)(at - name), name, at + strlen(end));
    return g_str_equal(rest, curve->name);
}

/* A curve shows the limits of the measurements that are its least and its greatest value. */
static void draw_limits(AfeCurve *curve, const AfeRun *run)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (g_strcmp0(measurement->channel, curve->channel) != 0 ||
            g_strcmp0(measurement->unit, curve->y_unit) != 0)
            continue;
        if (names_end(measurement->name, "_min", curve))
            curve->low = measurement->limit.low;
        if (names_end(measurement->name, "_max", curve))
            curve->high = measurement->limit.high;
        if (g_str_equal(measurement->name, curve->name)) {
            curve->low = -measurement->limit.high;
            curve->high = measurement->limit.high;
        }
    }
}

void afe_judge_curves(AfeRun *run)
{
    for (guint i = 0; i < run->curves->len; i++)
        draw_limits(run->curves->pdata[i], run);
}

/* A weak tone hides distortion, and costs effective bits that the part has. */
static void check_tone_level(AfeMeasurement *measurement, const AfeRun *run)
{
    static const char *const against_tone[] = {"snr", "sinad", "thd", "sfdr", "enob", NULL};
    const AfeMeasurement *tone = afe_run_find_measurement(run, "tone_level", measurement->channel);
    if (!tone || !afe_limit_has_bound(&measurement->limit) ||
        measurement->limit.origin == AFE_ORIGIN_USER ||
        !g_strv_contains(against_tone, measurement->name))
        return;
    double lost = -tone->value / (g_str_equal(measurement->name, "enob") ? 6.02 : 1);
    double shortfall = measurement->limit.low - measurement->value;
    if (tone->value < WEAKEST_TONE_DBFS || (shortfall > 0 && shortfall < lost)) {
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
        measurement->marginal = FALSE;
        g_free(measurement->note);
        measurement->note =
            g_strdup_printf(_("The limit is for a tone near full scale, and this one is at "
                              "%.1f dBFS. Raise it to about −0.5 dBFS."),
                            tone->value);
    }
}

void afe_judge_run(AfeRun *run, const AfeChip *chip, const AfePlan *plan)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        AfeMeasurement *measurement = run->measurements->pdata[i];
        /* Swapped low bits keep every limit of DNL and INL. */
        if (chip && g_str_equal(measurement->name, "faulty_bits") && measurement->value > 0)
            measurement->verdict = AFE_VERDICT_FAIL;
        gboolean open = measurement->verdict < AFE_VERDICT_INCONCLUSIVE;
        afe_judge_measurement(measurement, chip, plan, run->clock_hz);
        if (open)
            check_tone_level(measurement, run);
    }
    afe_judge_curves(run);
    afe_run_conclude(run);
}

static gboolean decided(const AfeMeasurement *measurement, const AfeRun *run)
{
    return measurement->verdict == run->verdict &&
           (run->verdict > AFE_VERDICT_PASS || measurement->marginal);
}

static gboolean bin_takes(const AfePlanBin *bin, const AfeRun *run)
{
    if (bin->verdict != run->verdict || (bin->marginal && !run->marginal))
        return FALSE;
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        for (const char *const *pattern = bin->measurements; *pattern; pattern++) {
            if (decided(measurement, run) && g_pattern_match_simple(*pattern, measurement->name))
                return TRUE;
        }
    }
    return !*bin->measurements;
}

void afe_judge_assign_bin(AfeRun *run, const AfePlan *plan)
{
    run->bin = 0;
    g_clear_pointer(&run->bin_name, g_free);
    for (guint i = 0; i < plan->n_bins; i++) {
        if (bin_takes(&plan->bins[i], run)) {
            run->bin = plan->bins[i].number;
            run->bin_name = g_strdup(plan->bins[i].name);
            return;
        }
    }
}
