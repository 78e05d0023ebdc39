/* Cells may differ in their counts: this is the analysis of unweighted means (Burdick, Borror and
 * Montgomery, Design and Analysis of Gauge R&R Studies), which for equal counts is the usual one.
 */
#include "analysis/core/anova.h"

#define POOLING_P 0.25 /* an interaction likelier than this counts as repeatability */
#define ROUNDING 1e-24
#define MOST_TERMS 2000

/* The regularised incomplete beta function by its continued fraction (DLMF 8.17.22), which
 * converges quickly below x = (a + 1) / (a + b + 2). */
static double beta_below(double x, double a, double b)
{
    double tail = 1;
    for (int term = MOST_TERMS; term > 0; term--) {
        int m = term / 2;
        double above = term % 2 ? -(a + m) * (a + b + m) : m * (b - m);
        tail = 1 + above * x / ((a + term - 1) * (a + term)) / tail;
    }
    int sign;
    double log_beta = lgamma_r(a, &sign) + lgamma_r(b, &sign) - lgamma_r(a + b, &sign);
    return exp(a * log(x) + b * log1p(-x) - log_beta) / (a * tail);
}

/* The chance that an F ratio exceeds that of these two sums of squares. */
static double f_tail(double squares, double freedom, double error_squares, double error_freedom)
{
    double x = error_squares / (error_squares + squares), a = error_freedom / 2, b = freedom / 2;
    return x < (a + 1) / (a + b + 2) ? beta_below(x, a, b) : 1 - beta_below(1 - x, b, a);
}

typedef struct {
    double trials; /* the harmonic mean of the cells' counts */
    double part;
    double appraiser;
    double interaction;
    double error;
    guint error_freedom;
} Squares;

static Squares sum_squares(const AfeSpread *cells, guint parts, guint appraisers)
{
    g_autofree double *of_part = g_new0(double, parts);
    g_autofree double *of_appraiser = g_new0(double, appraisers);
    guint count = parts * appraisers;
    Squares squares = {0};
    /* Around the first cell, so that a large common value costs no digits. */
    double origin = cells[0].mean, grand = 0, reciprocals = 0;
    for (guint i = 0; i < count; i++) {
        double mean = cells[i].mean - origin;
        of_part[i / appraisers] += mean / appraisers;
        of_appraiser[i % appraisers] += mean / parts;
        grand += mean / count;
        reciprocals += 1.0 / cells[i].count;
        squares.error += cells[i].squares;
        squares.error_freedom += (guint)cells[i].count - 1;
    }
    squares.trials = count / reciprocals;
    for (guint i = 0; i < count; i++) {
        double part = of_part[i / appraisers] - grand;
        double appraiser = of_appraiser[i % appraisers] - grand;
        double rest = cells[i].mean - origin - grand - part - appraiser;
        squares.part += squares.trials * part * part;
        squares.appraiser += squares.trials * appraiser * appraiser;
        squares.interaction += squares.trials * rest * rest;
    }
    /* Equal readings must give exactly no spread, and not the rounding of the parts' means. */
    if (squares.appraiser + squares.interaction < ROUNDING * squares.part)
        squares.appraiser = squares.interaction = 0;
    return squares;
}

AfeAnova afe_anova(const AfeSpread *cells, guint parts, guint appraisers)
{
    Squares squares = sum_squares(cells, parts, appraisers);
    guint crossed_freedom = (parts - 1) * (appraisers - 1);
    gboolean repeated = squares.error_freedom > 0, crossed = appraisers > 1;
    AfeAnova anova = {.interaction_p = NAN, .freedom = squares.error_freedom};
    if (repeated && crossed && squares.interaction + squares.error > 0)
        anova.interaction_p =
            f_tail(squares.interaction, crossed_freedom, squares.error, squares.error_freedom);

    double error, interaction; /* mean squares */
    if (anova.interaction_p <= POOLING_P) {
        error = squares.error / squares.error_freedom;
        interaction = squares.interaction / crossed_freedom;
    } else {
        anova.freedom += crossed_freedom;
        error = interaction = (squares.error + squares.interaction) / anova.freedom;
    }

    /* A component that comes out negative counts as zero. */
    double between = 0;
    if (crossed)
        between = (fmax(squares.appraiser / (appraisers - 1) - interaction, 0) / parts +
                   fmax(interaction - error, 0)) /
                  squares.trials;
    anova.repeatability = repeated ? sqrt(error) : NAN;
    anova.reproducibility = repeated && crossed ? sqrt(between) : NAN;
    anova.gauge = sqrt(error + between);
    anova.part =
        sqrt(fmax(squares.part / (parts - 1) - interaction, 0) / (appraisers * squares.trials));
    return anova;
}
