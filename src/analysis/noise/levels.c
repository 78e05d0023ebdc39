/* The transitions give the levels, through the mean code at each. The levels in turn give the
 * transitions, through the share of all samples below each. Going to and fro measures the codes'
 * widths against the noise, as far as the noise and not the levels' spread shapes the histogram. */
#include "analysis/noise/levels.h"

#include "analysis/core/estimate.h"

#define GRID 256
#define ROUNDS 4
/* In deviations of the noise: how far it reaches, and the coarsest grid that follows it. */
#define REACH 5.0
#define COARSEST_STEP 0.4
/* Wider noise evens out the codes' widths. */
#define SMOOTH_LSB 4.0
/* Under this gain the codes hide the level. */
#define LEAST_GAIN 0.3

/* The sum of normal steps at `places`, on a grid. */
typedef struct {
    double start;
    double step;
    double sums[GRID];
} Stairs;

static void build(Stairs *stairs, const double *places, gsize count, double sigma)
{
    double low = INFINITY, high = -INFINITY;
    for (gsize i = 0; i < count; i++) {
        low = MIN(low, places[i]);
        high = MAX(high, places[i]);
    }
    *stairs = (Stairs){low - REACH * sigma, (high - low + 2 * REACH * sigma) / (GRID - 1), {0}};
    for (int point = 0; point < GRID; point++) {
        for (gsize i = 0; i < count; i++) {
            double z = (stairs->start + point * stairs->step - places[i]) / sigma;
            stairs->sums[point] += z > REACH ? 1 : z < -REACH ? 0 : afe_normal_share(z);
        }
    }
}

/* Where the stairs reach `sum`. */
static double climb_to(const Stairs *stairs, double sum, double *slope)
{
    int low = 0, high = GRID - 1;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        *(stairs->sums[middle] < sum ? &low : &high) = middle;
    }
    double rise = MAX(stairs->sums[high] - stairs->sums[low], G_MINDOUBLE);
    *slope = rise / stairs->step;
    return stairs->start + stairs->step * (low + CLAMP((sum - stairs->sums[low]) / rise, 0, 1));
}

static double find_levels(const AfeLineCodes *codes, const double *transitions, const double *means,
                          gsize count, double *levels)
{
    guint steps = codes->max - codes->min;
    double gain = 0, slope = 0, least = 0.5 / (double)codes->pixels;
    Stairs stairs;
    build(&stairs, transitions, steps, codes->analog_lsb);
    for (gsize i = 0; i < count; i++) {
        levels[i] = climb_to(&stairs, CLAMP(means[i] - codes->min, least, steps - least), &slope);
        gain += slope / (double)count;
    }
    return gain;
}

static void find_transitions(const AfeLineCodes *codes, const double *levels, gsize count,
                             double *transitions)
{
    double samples = 0, below = 0, slope = 0;
    for (guint code = codes->min; code <= codes->max; code++)
        samples += (double)codes->counts[code];
    Stairs stairs;
    build(&stairs, levels, count, codes->analog_lsb);
    for (guint code = codes->min; code < codes->max; code++) {
        below += (double)codes->counts[code];
        transitions[code - codes->min] = climb_to(&stairs, below / samples * (double)count, &slope);
    }
}

double afe_straighten_levels(const AfeLineCodes *codes, double *means, gsize count)
{
    guint steps = codes->max - codes->min;
    double sigma = codes->analog_lsb;
    if (!(sigma > 0 && sigma < SMOOTH_LSB) || steps == 0 ||
        (steps - 1) / sigma + 2 * REACH > COARSEST_STEP * GRID)
        return 1;

    g_autofree double *transitions = g_new(double, steps);
    g_autofree double *levels = g_new(double, count);
    for (guint i = 0; i < steps; i++) {
        guint code = codes->min + i;
        transitions[i] =
            codes->centres ? (codes->centres[code] + codes->centres[code + 1]) / 2 : code + 1;
    }
    double gain = find_levels(codes, transitions, means, count, levels);
    for (int round = 1; round < ROUNDS; round++) {
        find_transitions(codes, levels, count, transitions);
        gain = find_levels(codes, transitions, means, count, levels);
    }
    if (gain < LEAST_GAIN)
        return 1;
    for (gsize i = 0; i < count; i++)
        means[i] = levels[i];
    return gain;
}
