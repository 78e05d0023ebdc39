/* Five estimators, each sound under its own conditions. The surest of those that apply is taken. */
#include "analysis/noise/subcode.h"

#include "analysis/core/fit.h"
#include "analysis/core/stats.h"
#include "analysis/noise/analog.h"
#include "base/i18n.h"

/* Wider noise covers so many codes that their widths matter little. */
#define MAX_SIGHTED_DEVIATION 8
#define MIN_TAIL 8
#define BATCHES 8
/* Of the variance: more wander makes a histogram too unlike a normal one. */
#define MAX_WANDER 0.2
/* In LSB: more scatter about the staircase is the bench's, and not the converter's DNL. */
#define MAX_DNL_RESIDUAL 0.5
#define MAX_RELATIVE_UNCERTAINTY 0.3

typedef struct {
    double setting;
    AfeHistogramSummary summary;
    double variance; /* without slow changes */
    double gini;     /* Σ p(1 − p) over the transitions, where p is the share below each */
    double nearest;  /* the greatest term of that sum */
} Level;

/* A transition as one level sees it: z = (transition − level) / σ. */
typedef struct {
    guint code;
    guint level;
    double z;
    double weight; /* 1 / the variance of z */
} Sighting;

struct AfeSubcode {
    guint bits;
    GArray *levels;    /* Level */
    GArray *sightings; /* Sighting: by level, then by code */
    guint clipped;
};

AfeSubcode *afe_subcode_new(guint bits)
{
    AfeSubcode *subcode = g_new0(AfeSubcode, 1);
    subcode->bits = bits;
    subcode->levels = g_array_new(FALSE, FALSE, sizeof(Level));
    subcode->sightings = g_array_new(FALSE, FALSE, sizeof(Sighting));
    return subcode;
}

void afe_subcode_free(AfeSubcode *subcode)
{
    if (!subcode)
        return;
    g_array_unref(subcode->levels);
    g_array_unref(subcode->sightings);
    g_free(subcode);
}

void afe_subcode_add_level(AfeSubcode *subcode, AfeHistogram *histogram, double setting,
                           double fast_variance)
{
    g_return_if_fail(afe_histogram_bits(histogram) == subcode->bits);

    Level level = {.setting = setting, .summary = afe_histogram_summarise(histogram)};
    if (level.summary.samples < 2)
        return;
    if (afe_histogram_is_clipped(&level.summary)) {
        subcode->clipped++;
        return;
    }

    level.variance = isnan(fast_variance) ? pow(level.summary.deviation, 2) : fast_variance;
    const guint64 *counts = afe_histogram_counts(histogram);
    double n = (double)level.summary.samples, below = 0;
    for (guint code = level.summary.min + 1; code <= level.summary.max; code++) {
        below += (double)counts[code - 1];
        double term = below / n * (n - below) / (n - 1);
        level.gini += term;
        level.nearest = MAX(level.nearest, term);
        if (MIN(below, n - below) < MIN_TAIL || level.summary.deviation > MAX_SIGHTED_DEVIATION)
            continue;
        double z = afe_normal_quantile(below / n);
        Sighting sighting = {code, subcode->levels->len, z,
                             n * pow(afe_normal_density(z), 2) / term};
        g_array_append_val(subcode->sightings, sighting);
    }
    g_array_append_val(subcode->levels, level);
}

static const Level *level_at(const AfeSubcode *subcode, guint index)
{
    return &g_array_index(subcode->levels, Level, index);
}

static double span_lsb(const AfeSubcode *subcode)
{
    double low = INFINITY, high = -INFINITY;
    for (guint i = 0; i < subcode->levels->len; i++) {
        low = MIN(low, level_at(subcode, i)->summary.mean);
        high = MAX(high, level_at(subcode, i)->summary.mean);
    }
    return high - low;
}

static double variance_of(const Level *level)
{
    return level->variance;
}

static double wander_of(const Level *level)
{
    return pow(level->summary.deviation, 2) - level->variance;
}

static double gini_of(const Level *level)
{
    return level->gini;
}

/* Neighbouring levels are not independent, so the uncertainty comes from runs of them. */
static AfeEstimate mean_over_levels(const AfeSubcode *subcode, double (*value_of)(const Level *))
{
    guint count = subcode->levels->len, batches = MIN(count, BATCHES);
    AfeSpread all = {0}, between = {0};
    for (guint batch = 0; batch < batches; batch++) {
        AfeSpread within = {0};
        for (guint i = batch * count / batches; i < (batch + 1) * count / batches; i++) {
            afe_spread_add(&within, value_of(level_at(subcode, i)));
            afe_spread_add(&all, value_of(level_at(subcode, i)));
        }
        afe_spread_add(&between, within.mean);
    }
    return (AfeEstimate){all.mean, afe_spread_uncertainty(&between)};
}

static AfeEstimate mean_variance(const AfeSubcode *subcode)
{
    AfeEstimate variance = mean_over_levels(subcode, variance_of);
    double squares = 0;
    for (guint i = 0; i < subcode->levels->len; i++)
        squares += pow(level_at(subcode, i)->summary.variance_error, 2);
    variance.uncertainty =
        MAX(variance.uncertainty, AFE_Z95 * sqrt(squares) / subcode->levels->len);
    return variance;
}

/* Sheppard's correction, for noise of any distribution. At a DNL of ±0.5 LSB, uneven codes add up
 * to 0.05·σ to the 1/12, and the few codes in use need not be 1 LSB wide on average. */
static AfeEstimate by_variance(const AfeSubcode *subcode, AfeEstimate variance)
{
    if (variance.value < AFE_SMOOTH_VARIANCE)
        return AFE_ESTIMATE_NONE;
    double sigma = sqrt(variance.value);
    double uneven = 0.05 * sigma + variance.value / (span_lsb(subcode) + 3 * sigma);
    return afe_estimate_root(
        (AfeEstimate){variance.value - 1.0 / 12, variance.uncertainty + uneven});
}

/* DNL adds up like a random walk, which tilts a line over S codes by √18 · residual / S. A
 * walk's residual has only about three degrees of freedom. */
static AfeEstimate lsb_per_setting(const AfeSubcode *subcode, double most_residual)
{
    guint count = subcode->levels->len;
    g_autofree double *settings = g_new(double, count);
    g_autofree double *means = g_new(double, count);
    for (guint i = 0; i < count; i++) {
        settings[i] = level_at(subcode, i)->setting;
        means[i] = isnan(settings[i]) ? NAN : level_at(subcode, i)->summary.mean;
    }
    AfeLineFit fit = afe_fit_line(settings, means, NULL, count);
    double tilt =
        afe_student_95(3) * sqrt(18) * MIN(fit.residual_rms, most_residual) / span_lsb(subcode);
    return (AfeEstimate){fabs(fit.slope.value), fabs(fit.slope.value) * tilt};
}

/* Weighted sums for a line through one transition's sightings, or a mean of one code's widths. */
typedef struct {
    double w, x, y, xx, xy, yy;
} Sums;

static void add_point(Sums *sums, double weight, double x, double y)
{
    double total = sums->w + weight, dx = x - sums->x, dy = y - sums->y;
    sums->xx += weight * sums->w / total * dx * dx;
    sums->xy += weight * sums->w / total * dx * dy;
    sums->yy += weight * sums->w / total * dy * dy;
    sums->x += weight / total * dx;
    sums->y += weight / total * dy;
    sums->w = total;
}

/* As the level moves, each transition's z falls by 1 for every σ, wherever the transition is. */
static AfeEstimate by_slope(const AfeSubcode *subcode, double deviation)
{
    guint codes = 1U << subcode->bits;
    g_autofree Sums *lines = g_new0(Sums, codes);
    for (guint i = 0; i < subcode->sightings->len; i++) {
        const Sighting *sighting = &g_array_index(subcode->sightings, Sighting, i);
        double setting = level_at(subcode, sighting->level)->setting;
        if (!isnan(setting))
            add_point(&lines[sighting->code], sighting->weight, setting, sighting->z);
    }

    double xx = 0, xy = 0, yy = 0, weights = 0, used = 0, scatter = 0;
    for (guint code = 0; code < codes; code++) {
        xx += lines[code].xx;
        xy += lines[code].xy;
        yy += lines[code].yy;
        weights += lines[code].w;
        used += lines[code].xx > 0;
    }
    if (used < 3)
        return AFE_ESTIMATE_NONE;
    for (guint code = 0; code < codes; code++)
        scatter += pow(lines[code].xy - xy / xx * lines[code].xx, 2);
    /* The transitions that one level sees share its samples. */
    double error = sqrt(MAX(scatter * used / (used - 1), xx) * (1 + 2 * deviation)) / xx;
    /* Hum moves each level off its setting. The weights follow it, which flattens the slope by
     * about the variance that it adds to z. */
    double flattening = MAX(yy - xy * xy / xx - subcode->sightings->len, 0) / weights;
    AfeEstimate z_per_setting = {fabs(xy / xx),
                                 afe_student_95(used - 1) * error + 2 * flattening * fabs(xy / xx)};
    return afe_estimate_ratio(lsb_per_setting(subcode, INFINITY), z_per_setting);
}

/* A level that sees both ends of a code gives its width in σ, and the mean width is 1 LSB. */
static AfeEstimate by_widths(const AfeSubcode *subcode)
{
    guint codes = 1U << subcode->bits, last_level = G_MAXUINT;
    g_autofree Sums *widths = g_new0(Sums, codes);
    double seeing = 0;
    for (guint i = 1; i < subcode->sightings->len; i++) {
        const Sighting *end = &g_array_index(subcode->sightings, Sighting, i), *start = end - 1;
        if (start->level != end->level)
            continue;
        double weight = 1 / (1 / start->weight + 1 / end->weight);
        add_point(&widths[start->code], weight, 0, end->z - start->z);
        seeing += end->level != last_level;
        last_level = end->level;
    }

    AfeSpread spread = {0};
    for (guint code = 0; code < codes; code++) {
        if (widths[code].w > 0)
            afe_spread_add(&spread, widths[code].y);
    }
    if (spread.count < 4)
        return AFE_ESTIMATE_NONE;

    /* The levels that see no whole code lie in the wider codes, and those that barely do had
     * lucky tails. Both make the mean too narrow. */
    double unseen = 1 - seeing / subcode->levels->len;
    double bias = unseen * (2 * sqrt(afe_spread_variance(&spread)) + 0.05 * spread.mean) +
                  0.015 * spread.mean;
    AfeEstimate width = {spread.mean, afe_spread_uncertainty(&spread) + bias};
    return afe_estimate_ratio((AfeEstimate){1, 0}, width);
}

/* Over levels that fall everywhere alike, Σ p(1 − p) averages σ / √π, since ∫Φ(1 − Φ) = 1 / √π. */
static AfeEstimate by_gini(const AfeSubcode *subcode)
{
    double most = 0, least = 1;
    for (guint i = 0; i < subcode->levels->len; i++) {
        most = MAX(most, level_at(subcode, i)->nearest);
        least = MIN(least, level_at(subcode, i)->nearest);
    }
    gboolean all_places = most > 0.24 && least < 0.05;
    if (!all_places || subcode->levels->len < 2 * BATCHES)
        return AFE_ESTIMATE_NONE;

    /* The levels may favour some places within a code, by a few levels' worth. */
    AfeEstimate gini = mean_over_levels(subcode, gini_of);
    double uncertainty = hypot(gini.uncertainty,
                               gini.value * MAX(1 / span_lsb(subcode), 4.0 / subcode->levels->len));
    return (AfeEstimate){sqrt(G_PI) * gini.value, sqrt(G_PI) * uncertainty};
}

/* A level that wanders falls everywhere alike, though in codes of unknown widths. */
static AfeEstimate by_wander(const AfeSubcode *subcode, AfeEstimate variance, double wander)
{
    if (wander < MAX_WANDER * variance.value / 2 || variance.value >= AFE_SMOOTH_VARIANCE)
        return AFE_ESTIMATE_NONE;
    double sigma = afe_analog_of_variance(variance.value);
    double error = afe_analog_of_variance(variance.value + variance.uncertainty) - sigma;
    return (AfeEstimate){sigma, hypot(error, sigma / MAX(span_lsb(subcode), 1) + 0.05 * sigma)};
}

static AfeEstimate less_wander(AfeEstimate found, double wander)
{
    double square = found.value * found.value, slow = wander / afe_analog_gain_squared(found.value);
    if (!(slow < MAX_WANDER * square))
        return AFE_ESTIMATE_NONE;
    double value = sqrt(square - slow);
    return (AfeEstimate){value, found.uncertainty + fabs(found.value - value) / 4};
}

static AfeEstimate find_analog(const AfeSubcode *subcode, AfeEstimate variance)
{
    double wander = mean_over_levels(subcode, wander_of).value;
    AfeEstimate plain = by_variance(subcode, variance);
    AfeEstimate found[] = {
        plain,
        less_wander(by_slope(subcode, sqrt(variance.value)), wander),
        less_wander(by_widths(subcode), wander),
        less_wander(by_gini(subcode), wander),
        by_wander(subcode, variance, wander),
    };
    AfeEstimate best = AFE_ESTIMATE_NONE;
    double best_share = MAX_RELATIVE_UNCERTAINTY;
    for (gsize i = 0; i < G_N_ELEMENTS(found); i++) {
        double share = found[i].uncertainty / found[i].value;
        /* All but the first take the noise to be normal. Hum or spikes make them disagree. */
        gboolean disagrees = fabs(found[i].value - plain.value) > plain.uncertainty;
        if (share < best_share && !disagrees) {
            best = found[i];
            best_share = share;
        }
    }

    /* Every method counts in the codes that it saw. Where noise smooths the quantiser's stairs,
     * what is left of them shows how far those codes may be from the mean width. */
    if (!isnan(plain.value)) {
        AfeEstimate scale = lsb_per_setting(subcode, MAX_DNL_RESIDUAL);
        best.uncertainty = fmax(best.uncertainty, best.value * scale.uncertainty / scale.value);
    }
    return best;
}

static AfeSubcodeResult *refuse(AfeSubcodeResult *result, AfeProblem problem, const char *note)
{
    result->problem = problem;
    result->note = g_strdup(note);
    return result;
}

AfeSubcodeResult *afe_subcode_analyse(const AfeSubcode *subcode)
{
    AfeSubcodeResult *result = g_new0(AfeSubcodeResult, 1);
    result->levels = subcode->levels->len;
    result->rms = result->analog = AFE_ESTIMATE_NONE;
    if (result->levels == 0 && subcode->clipped > 0) {
        return refuse(result, AFE_PROBLEM_CLIPPED,
                      _("Every level is clipped at a rail, or the bus is dead. Check the wiring, "
                        "and move the levels away from the rail."));
    }

    if (result->levels > 0) {
        AfeEstimate variance = mean_variance(subcode);
        if (variance.value == 0) {
            return refuse(result, AFE_PROBLEM_DEAD,
                          _("The code never changes at any level, so no noise can be seen. Check "
                            "the wiring and the clock, and that the channel is on."));
        }
        result->rms = afe_estimate_root(variance);
        result->analog = find_analog(subcode, variance);
    }
    if (isnan(result->analog.value)) {
        return refuse(result, AFE_PROBLEM_TOO_FEW,
                      _("The levels do not show the noise within a code. Take more levels, in "
                        "steps of half a code or less."));
    }
    return result;
}

void afe_subcode_result_free(AfeSubcodeResult *result)
{
    if (!result)
        return;
    g_free(result->note);
    g_free(result);
}
