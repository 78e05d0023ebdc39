/* The system gain: the slope of the photon-transfer curve. */
#include "analysis/sensor/steps.h"

#include "analysis/core/fit.h"
#include "base/i18n.h"

#define LEAST_STEPS 4
#define MAX_GAIN_UNCERTAINTY 0.1
/* Of the gain, from one end of the fit to the other. */
#define MAX_RISE 0.08
#define MAX_FALL 0.25
#define MAX_CORRELATION 0.02

/* The parabola's share of the fit: by how much, relative to `slope`, the variance per code of
 * signal changes from no signal to the last step's. */
static AfeEstimate find_bend(const double *x, const double *y, const double *own, guint count,
                             double slope)
{
    g_autofree double *squares = g_new(double, count);
    for (guint i = 0; i < count; i++)
        squares[i] = x[i] * x[i];
    AfeLineFit straight = afe_fit_line(x, squares, NULL, count);
    g_autofree double *rest = g_new(double, count);
    double last = 0;
    for (guint i = 0; i < count; i++) {
        squares[i] -= afe_fit_at(&straight, x[i]).value;
        rest[i] = y[i] - slope * x[i];
        last = fmax(last, x[i]);
    }
    return afe_estimate_scale(afe_fit_line(squares, rest, own, count).slope, last / slope);
}

/* Of the shot noise, between neighbours, over the first `count` steps. Lag and smoothing both
 * cause it, and take twice that share off the variance. */
static AfeEstimate find_correlation(const AfeExposureSeries *series,
                                    const AfePhotonTransfer *result, guint count)
{
    double dark = 0, freedom = 0, shared = 0, shot = 0, squares = 0;
    for (guint i = 0; i < series->dark->len; i++) {
        dark += afe_point_at(series->dark, i)->covariance / series->dark->len;
        freedom += afe_point_at(series->dark, i)->freedom;
    }
    for (const AfeExposureStep *step = result->steps; step < result->steps + count; step++) {
        shared += step->point->covariance - dark;
        shot += step->shot_variance;
        squares += step->variance_error * step->variance_error / 2;
    }
    squares += pow(count * afe_point_at(series->dark, 0)->local_variance, 2) / freedom;
    return (AfeEstimate){shared / shot, AFE_Z95 * sqrt(squares) / shot};
}

char *afe_steps_fit_gain(const AfeExposureSeries *series, AfePhotonTransfer *result)
{
    g_autofree double *x = g_new(double, result->n_steps), *y = g_new(double, result->n_steps);
    g_autofree double *own = g_new(double, result->n_steps);
    guint count = 0, in_range = 0;
    for (guint i = 0; i < result->n_steps; i++) {
        const AfeExposureStep *step = &result->steps[i];
        if (step->signal > AFE_GAIN_FIT_RANGE * result->saturation.value)
            break;
        in_range++;
        if (step->variance < AFE_LEAST_VARIANCE)
            continue;
        double slope = afe_steps_slope(series, result, step->signal);
        x[count] = afe_steps_straight_signal(series, result, step->point, step->signal);
        y[count] = step->shot_variance +
                   (step->variance - AFE_QUANTISATION_VARIANCE) * (1 / (slope * slope) - 1);
        own[count++] = AFE_Z95 * step->variance_error;
    }
    if (in_range < LEAST_STEPS)
        return g_strdup_printf(_("Too few steps lie below 70 %% of saturation: %u. Take 50 even "
                                 "steps from the dark to saturation, or use less light."),
                               in_range);
    if (count < LEAST_STEPS || count < in_range / 3)
        return g_strdup(_("Even the shot noise is too far under one code to be measured. Raise the "
                          "gain, or use more bits."));

    AfeLineFit fit = afe_fit_line(x, y, own, count);
    AfeEstimate gain = fit.slope;
    if (!(gain.uncertainty < MAX_GAIN_UNCERTAINTY * gain.value))
        return g_strdup(_("The noise does not grow clearly enough with the signal. Take more steps "
                          "or more pixels, and switch off any noise reduction."));
    /* If the output is bent by a share a, the variance is bent by 3a and the slope is off by 2a. */
    AfeEstimate bend = find_bend(x, y, own, count, gain.value);
    double sure = sqrt(fmax(pow(bend.value, 2) - pow(bend.uncertainty / AFE_Z95, 2), 0));
    gain.uncertainty += gain.value * sure * 2 / 3;
    AfeEstimate correlation = find_correlation(series, result, in_range);
    if (fabs(correlation.value) > 1.5 * correlation.uncertainty) {
        if (fabs(correlation.value) > MAX_CORRELATION)
            return g_strdup_printf(
                _("Neighbouring pixels share %.2g %% of their shot noise, which falsifies the "
                  "gain. Use a slower clock, and switch off any smoothing or sharpening."),
                100 * fabs(correlation.value));
        gain.uncertainty += 2 * fabs(correlation.value) * gain.value;
    }
    result->system_gain.estimate = gain;
    result->fit_intercept = fit.intercept.value;
    if (bend.value - 1.5 * bend.uncertainty > MAX_RISE)
        return g_strdup(_("The noise grows faster than shot noise does: the light flickers, or the "
                          "picture moves. Use a lamp on a steady DC supply."));
    if (bend.value + 1.5 * bend.uncertainty < -MAX_FALL)
        return g_strdup(_("The photon-transfer curve is not straight. Switch off gamma and any "
                          "noise reduction."));
    return NULL;
}
