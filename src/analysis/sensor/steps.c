/* Takes the dark level and the dark noise out of the lit points. */
#include "analysis/sensor/steps.h"

#include "analysis/core/fit.h"
#include "analysis/core/stats.h"

#include <stdlib.h>

static double variance_error(const AfeExposureSeries *series, const AfeExposurePoint *point)
{
    return afe_point_variance(series, point) * sqrt(2 / point->freedom);
}

/* Against the exposure time; level if the dark points have only one. */
static AfeLineFit fit_dark(const AfeExposureSeries *series, gboolean variance)
{
    guint count = series->dark->len;
    g_autofree double *x = g_new(double, count), *y = g_new(double, count);
    g_autofree double *own = g_new(double, count);
    double weights = 0, sum = 0, squares = 0;
    for (guint i = 0; i < count; i++) {
        const AfeExposurePoint *point = afe_point_at(series->dark, i);
        x[i] = point->exposure_s;
        y[i] = variance ? afe_point_variance(series, point) : point->mean;
        own[i] = variance ? AFE_Z95 * variance_error(series, point) : 0;
        weights += point->freedom;
        sum += point->freedom * y[i];
        squares += pow(point->freedom * own[i], 2);
    }
    AfeLineFit fit = afe_fit_line(x, y, own, count);
    if (isfinite(fit.slope.value) && fit.slope.value > (variance ? fit.slope.uncertainty : 0))
        return fit;
    AfeEstimate level = {sum / weights, sqrt(squares) / weights};
    AfeLineFit flat = {.points = count, .intercept = level, .centre_y = level};
    /* A slope too small to be sure of may still be there. */
    if (isfinite(fit.slope.value) && variance)
        flat.intercept = (AfeEstimate){fmin(level.value, (level.value + fit.intercept.value) / 2),
                                       fit.intercept.uncertainty};
    return flat;
}

static double dark_mean(const AfeExposureSeries *series, const AfeLineFit *fit, double exposure_s)
{
    AfeSpread same = {0};
    for (guint i = 0; i < series->dark->len; i++) {
        const AfeExposurePoint *point = afe_point_at(series->dark, i);
        if (fabs(point->exposure_s - exposure_s) <= 1e-6 * exposure_s)
            afe_spread_add(&same, point->mean);
    }
    return same.count > 0 ? same.mean : afe_fit_at(fit, exposure_s).value;
}

static int compare_steps(const void *a, const void *b)
{
    const AfeExposureStep *first = a, *second = b;
    if (first->light != second->light)
        return first->light < second->light ? -1 : 1;
    return (first->signal > second->signal) - (first->signal < second->signal);
}

void afe_steps_build(const AfeExposureSeries *series, AfePhotonTransfer *result)
{
    AfeLineFit level = fit_dark(series, FALSE), noise = fit_dark(series, TRUE);
    result->n_steps = series->lit->len;
    result->steps = g_new(AfeExposureStep, result->n_steps + 1);
    for (guint i = 0; i < result->n_steps; i++) {
        const AfeExposurePoint *point = afe_point_at(series->lit, i);
        double variance = afe_point_variance(series, point);
        result->steps[i] = (AfeExposureStep){
            .point = point,
            .light = point->light,
            .signal = point->mean - dark_mean(series, &level, point->exposure_s),
            .variance = variance,
            .shot_variance = variance - afe_fit_at(&noise, point->exposure_s).value,
            .variance_error = variance_error(series, point),
            .deviation = NAN,
        };
    }
    qsort(result->steps, result->n_steps, sizeof *result->steps, compare_steps);
}

AfeEstimate afe_steps_dark_variance(const AfeExposureSeries *series,
                                    const AfePhotonTransfer *result)
{
    if (series->floors->len < 2)
        return fit_dark(series, TRUE).intercept;
    AfeSpread floors = {0};
    for (guint i = 0; i < series->floors->len; i++) {
        const AfeExposurePoint *point = afe_point_at(series->floors, i);
        double slope =
            afe_steps_slope(series, result, point->mean - afe_point_at(series->dark, 0)->mean);
        double analog = afe_point_variance(series, point) - AFE_QUANTISATION_VARIANCE;
        afe_spread_add(&floors, analog / (slope * slope) + AFE_QUANTISATION_VARIANCE);
    }
    return (AfeEstimate){floors.mean, afe_spread_uncertainty(&floors)};
}
