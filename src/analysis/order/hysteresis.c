/* At the level x = sin θ, the way down less the way up is
 *
 *     h + cos θ · (a0 + a1·x + a2·x² + …)
 *
 * INL drops out, since both ways meet the same level. A delay gives a0, and the source's k-th
 * harmonic reaches a(k−1). They all vanish toward the peaks, and hysteresis h does not. Each
 * harmonic that is allowed for costs precision, so the fit takes no more than the data call for. */
#include "analysis/order/hysteresis.h"

#include "base/i18n.h"

#define PAIRS (AFE_PHASE_BINS / 2)
#define LOWEST_ORDER 3
#define ORDERS 4 /* 3, 5, 7 and 9 */
#define SPARE_TERMS 10
#define TERMS (LOWEST_ORDER + 2 * (ORDERS - 1) + SPARE_TERMS)
#define FEWEST_PAIRS (TERMS + 12)
#define AGREEMENT_ERRORS 3
/* The χ² by which a turn at the sample before must fit better than a turn at the peak. */
#define CLEARLY_BETTER 16
#define MOST_DISTORTION 0.03
/* The fit's phase and bins, and INL under the source's distortion, are good to about this. */
#define FLOOR_LSB 0.02
#define VAGUEST_SHARE 0.002 /* of the amplitude */

void afe_phase_table_add(AfePhaseTable *table, const AfeCell *residuals, const float *harmonics,
                         const AfeWave *wave)
{
    double weight = 1 / MAX(wave->noise_lsb * wave->noise_lsb, 1.0 / 12), squares = 0, bins = 0;
    for (gsize bin = 0; bin < AFE_PHASE_BINS; bin++) {
        double count = residuals[bin][AFE_CELL_COUNT];
        table->weights[bin] += weight * count;
        table->sums[bin] +=
            weight * (residuals[bin][AFE_CELL_SUM] + count * wave->amplitude * harmonics[bin]);
        squares += count > 0 ? harmonics[bin] * harmonics[bin] : 0;
        bins += count > 0;
    }
    table->frequency = wave->frequency;
    table->amplitude = wave->amplitude;
    table->distortion = sqrt(squares / MAX(bins, 1));
}

/* Vectors over the pairs of bins that meet one level, each divided by the pair's standard error. */
typedef struct {
    gsize count;
    double gap[PAIRS];
    double terms[TERMS][PAIRS]; /* orthonormal */
    double angle[PAIRS];
    double weight[PAIRS];
} Pairs;

static double dot(const Pairs *pairs, const double *a, const double *b)
{
    double sum = 0;
    for (gsize i = 0; i < pairs->count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void remove_along(const Pairs *pairs, double *vector, const double *unit)
{
    double share = dot(pairs, vector, unit);
    for (gsize i = 0; i < pairs->count; i++)
        vector[i] -= share * unit[i];
}

static void pair_bins(Pairs *pairs, const AfePhaseTable *table)
{
    for (int i = -PAIRS / 2; i < PAIRS / 2; i++) {
        int up = (i + AFE_PHASE_BINS) % AFE_PHASE_BINS, down = PAIRS - 1 - i;
        double a = table->weights[up], b = table->weights[down];
        /* Bins that clipping has cut differently do not meet the same levels. */
        if (!(a > b / 2 && b > a / 2))
            continue;
        gsize at = pairs->count++;
        pairs->angle[at] = 2 * G_PI * (i + 0.5) / AFE_PHASE_BINS;
        pairs->weight[at] = sqrt(a * b / (a + b));
        pairs->gap[at] = (table->sums[down] / b - table->sums[up] / a) * pairs->weight[at];
    }
}

static void make_terms(Pairs *pairs)
{
    for (gsize k = 0; k < TERMS; k++) {
        double *term = pairs->terms[k];
        for (gsize i = 0; i < pairs->count; i++) {
            term[i] = k == 0 ? cos(pairs->angle[i]) * pairs->weight[i]
                             : sin(pairs->angle[i]) * pairs->terms[k - 1][i];
        }
        for (gsize before = 0; before < k; before++)
            remove_along(pairs, term, pairs->terms[before]);
        double length = sqrt(dot(pairs, term, term));
        for (gsize i = 0; i < pairs->count; i++)
            term[i] /= length;
    }
}

typedef struct {
    double value;
    double error;
    double chi_squared;
    double excess; /* how many times their standard errors the pairs scatter */
} Fit;

/* Within `blind` radians of a peak both ways count as the same. */
static Fit fit_order(const Pairs *pairs, gsize order, double blind)
{
    double gap[PAIRS], sign[PAIRS], bin = 2 * G_PI / AFE_PHASE_BINS;
    for (gsize i = 0; i < pairs->count; i++) {
        gap[i] = pairs->gap[i];
        sign[i] =
            CLAMP((G_PI / 2 - fabs(pairs->angle[i]) - blind) / bin + 0.5, 0, 1) * pairs->weight[i];
    }
    for (gsize k = 0; k < order; k++) {
        remove_along(pairs, gap, pairs->terms[k]);
        remove_along(pairs, sign, pairs->terms[k]);
    }
    double strength = dot(pairs, sign, sign);
    Fit fit = {.value = dot(pairs, gap, sign) / strength, .error = 1 / sqrt(strength)};
    for (gsize i = 0; i < pairs->count; i++)
        gap[i] -= fit.value * sign[i];
    fit.chi_squared = dot(pairs, gap, gap);

    /* Hum and drift in a slow sine move neighbouring pairs together, which the next terms show. */
    double smooth = 0;
    for (gsize k = order; k < order + SPARE_TERMS; k++)
        smooth += pow(dot(pairs, gap, pairs->terms[k]), 2) / (SPARE_TERMS - 1);
    fit.excess = sqrt(MAX(MAX(smooth, fit.chi_squared / (double)(pairs->count - order - 1)), 1));
    return fit;
}

/* The lowest order that agrees with all above it (Lepski's rule). A harmonic that it has not
 * noticed may still be there, so the uncertainty is that of the next order. */
static AfeEstimate choose_order(const Pairs *pairs, double blind)
{
    Fit fits[ORDERS];
    for (gsize i = 0; i < ORDERS; i++)
        fits[i] = fit_order(pairs, LOWEST_ORDER + 2 * i, blind);

    gsize chosen = 0;
    for (gsize above = 1; above < ORDERS; above++) {
        double apart = sqrt(fabs(pow(fits[above].error, 2) - pow(fits[chosen].error, 2)));
        if (fabs(fits[above].value - fits[chosen].value) >
            AGREEMENT_ERRORS * apart * fits[above].excess)
            above = ++chosen;
    }
    const Fit *next = &fits[MIN(chosen + 1, ORDERS - 1)];
    double uncertainty =
        hypot(AFE_Z95 * next->error * next->excess, next->value - fits[chosen].value);
    return (AfeEstimate){fits[chosen].value, hypot(uncertainty, FLOOR_LSB)};
}

static AfeOrderFigure decline(const char *cause)
{
    return (AfeOrderFigure){AFE_ESTIMATE_NONE, g_strdup(cause)};
}

AfeOrderFigure afe_hysteresis_fit(const AfePhaseTable *table)
{
    g_autofree Pairs *pairs = g_new0(Pairs, 1);
    pair_bins(pairs, table);
    if (pairs->count < FEWEST_PAIRS)
        return decline(_("Too few levels are met both on the way up and on the way down. Take "
                         "records of two cycles or more, of a sine that is not locked to the "
                         "clock."));
    if (table->distortion > MOST_DISTORTION)
        return decline(_("The wave is too far from a sine."));
    make_terms(pairs);

    /* A converter that remembers its last sample sees the wave turn half a sample late. */
    double late = G_PI * table->frequency;
    Fit at_peak = fit_order(pairs, LOWEST_ORDER + 2, 0);
    Fit at_sample = fit_order(pairs, LOWEST_ORDER + 2, late);
    gboolean remembers = at_peak.chi_squared - at_sample.chi_squared >
                         CLEARLY_BETTER * at_sample.excess * at_sample.excess;
    AfeEstimate estimate = choose_order(pairs, remembers ? late : 0);
    if (!(estimate.uncertainty <
          MAX(MAX(VAGUEST_SHARE * table->amplitude, 1), fabs(estimate.value) / 2)))
        return decline(_("It cannot be told from a delay and the source’s distortion. Take more "
                         "samples, or overdrive the rails less."));
    return (AfeOrderFigure){estimate, NULL};
}
