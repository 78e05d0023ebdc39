#include "analysis/core/fit.h"

static double uncertainty_at(const double *uncertainties, gsize i)
{
    return uncertainties && isfinite(uncertainties[i]) ? uncertainties[i] : 0;
}

static void find_centre(const double *x, const double *y, gsize count, AfeLineFit *fit)
{
    double sum_x = 0, sum_y = 0;
    for (gsize i = 0; i < count; i++) {
        if (isnan(y[i]))
            continue;
        fit->points++;
        sum_x += x[i];
        sum_y += y[i];
    }
    fit->centre_x = sum_x / (double)fit->points;
    fit->centre_y.value = sum_y / (double)fit->points;
}

static void find_residuals(const double *x, const double *y, gsize count, AfeLineFit *fit)
{
    double squares = 0;
    fit->worst_residual = 0;
    for (gsize i = 0; i < count; i++) {
        if (isnan(y[i]))
            continue;
        double residual = y[i] - afe_fit_at(fit, x[i]).value;
        squares += residual * residual;
        if (fabs(residual) > fabs(fit->worst_residual)) {
            fit->worst_residual = residual;
            fit->worst_index = i;
        }
    }
    if (fit->points > 2)
        fit->residual_rms = sqrt(squares / (double)(fit->points - 2));
}

AfeLineFit afe_fit_line(const double *x, const double *y, const double *y_uncertainty, gsize count)
{
    const AfeLineFit none = {0, {NAN, NAN}, {NAN, NAN}, NAN, NAN, 0, NAN, {NAN, NAN}};
    AfeLineFit fit = none;
    find_centre(x, y, count, &fit);

    double xx = 0, xy = 0, own_centre = 0, own_slope = 0;
    for (gsize i = 0; i < count; i++) {
        if (isnan(y[i]))
            continue;
        double dx = x[i] - fit.centre_x, own = uncertainty_at(y_uncertainty, i);
        xx += dx * dx;
        xy += dx * (y[i] - fit.centre_y.value);
        own_centre += own * own;
        own_slope += dx * dx * own * own;
    }
    /* The mean of equal x may be off by a rounding error. */
    double n = (double)fit.points;
    if (!(xx > 1e-24 * n * fit.centre_x * fit.centre_x))
        return none;

    fit.slope.value = xy / xx;
    find_residuals(x, y, count, &fit);
    double scatter = afe_student_95(n - 2) * fit.residual_rms;
    fit.slope.uncertainty = fmax(scatter / sqrt(xx), y_uncertainty ? sqrt(own_slope) / xx : NAN);
    fit.centre_y.uncertainty = fmax(scatter / sqrt(n), y_uncertainty ? sqrt(own_centre) / n : NAN);
    fit.intercept = afe_fit_at(&fit, 0);
    return fit;
}

AfeEstimate afe_fit_at(const AfeLineFit *fit, double x)
{
    double dx = x - fit->centre_x;
    return (AfeEstimate){fit->centre_y.value + fit->slope.value * dx,
                         hypot(fit->centre_y.uncertainty, fit->slope.uncertainty * dx)};
}

typedef struct {
    AfeEstimate size;
    gsize end;
} Step;

/* A step across points that are left out is shared among them. */
static Step step_between(const double *y, const double *y_uncertainty, gsize from, gsize to)
{
    double own = hypot(uncertainty_at(y_uncertainty, from), uncertainty_at(y_uncertainty, to));
    return (Step){{(y[to] - y[from]) / (double)(to - from), own / (double)(to - from)}, to};
}

/* The greatest of `sign` · size, whose uncertainty grows with the steps that come near it. */
static Step extreme_step(const Step *steps, gsize count, double sign)
{
    Step best = steps[0];
    for (gsize i = 1; i < count; i++) {
        if (sign * steps[i].size.value > sign * best.size.value)
            best = steps[i];
    }
    double rivals = 0;
    for (gsize i = 0; i < count; i++) {
        rivals += fabs(best.size.value - steps[i].size.value) <=
                  2 * (best.size.uncertainty + steps[i].size.uncertainty);
    }
    best.size.uncertainty *= afe_normal_95_of(rivals) / AFE_Z95;
    return best;
}

static AfeEstimate count_reversals(const Step *steps, gsize count, double direction)
{
    double widening = afe_normal_95_of((double)count) / AFE_Z95;
    double sure = 0, seen = 0;
    for (gsize i = 0; i < count; i++) {
        double backwards = -direction * steps[i].size.value;
        seen += backwards > 0;
        sure += backwards > widening * steps[i].size.uncertainty;
    }
    return (AfeEstimate){sure, sure > 0 ? 0 : seen};
}

AfeSteps afe_fit_steps(const double *y, const double *y_uncertainty, gsize count)
{
    g_autofree Step *steps = g_new(Step, count + 1);
    gsize found = 0, first = count, last = count;
    for (gsize i = 0; i < count; i++) {
        if (isnan(y[i]))
            continue;
        if (first == count)
            first = i;
        else
            steps[found++] = step_between(y, y_uncertainty, last, i);
        last = i;
    }
    if (found == 0)
        return (AfeSteps){{NAN, NAN}, {NAN, NAN}, {NAN, NAN}, 0, 0, {NAN, NAN}};

    AfeEstimate mean = step_between(y, y_uncertainty, first, last).size;
    Step min = extreme_step(steps, found, -1), max = extreme_step(steps, found, 1);
    return (AfeSteps){
        .mean = mean,
        .min = min.size,
        .max = max.size,
        .min_index = min.end,
        .max_index = max.end,
        .reversals = count_reversals(steps, found, mean.value < 0 ? -1 : 1),
    };
}

gsize afe_fit_settling(const double *y, gsize count, double target, double tolerance)
{
    gsize settled = count;
    for (gsize i = count; i-- > 0 && !(fabs(y[i] - target) > tolerance);) {
        if (!isnan(y[i]))
            settled = i;
    }
    return settled;
}
