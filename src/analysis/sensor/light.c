/* The signal against the light: whether the light was steady, and how straight the response is. */
#include "analysis/sensor/steps.h"

#include "analysis/core/stats.h"
#include "base/i18n.h"

/* Relative. Flicker of this size is a tenth of the shot variance of 25,000 electrons. */
#define MAX_FLICKER 0.002
#define MAX_DRIFT 0.005
#define MAX_ROUGHNESS 0.004
#define LEAST_STEPS 5

static AfeEstimate shared_by_rows(const AfeExposurePoint *point)
{
    return point->shared;
}

static AfeEstimate shared_by_frames(const AfeExposurePoint *point)
{
    double chance = point->variance / point->pixels;
    return (AfeEstimate){point->frame_variance - chance,
                         AFE_Z95 * chance * sqrt(2.0 / (point->frames - 1))};
}

/* Shared variance is what the dark has, plus the square of flicker times signal. */
typedef struct {
    double dark;
    AfeEstimate flicker_squared;
} Sharing;

static Sharing find_sharing(const AfeExposureSeries *series, const AfePhotonTransfer *result,
                            AfeEstimate (*shared)(const AfeExposurePoint *), double up_to)
{
    Sharing sharing = {0};
    for (guint i = 0; i < series->dark->len; i++)
        sharing.dark += shared(afe_point_at(series->dark, i)).value / series->dark->len;
    sharing.dark = fmax(sharing.dark, 0);
    double squares = 0, sum = 0, doubt = 0;
    for (guint i = 0; i < result->n_steps; i++) {
        const AfeExposureStep *step = &result->steps[i];
        if (!afe_step_is_clear(result, step) || step->signal > up_to)
            continue;
        AfeEstimate own = shared(step->point);
        squares += step->signal * step->signal;
        sum += own.value - sharing.dark;
        doubt += pow(own.uncertainty + sharing.dark, 2);
    }
    sharing.flicker_squared = (AfeEstimate){fmax(sum / squares, 0), sqrt(doubt) / squares};
    return sharing;
}

char *afe_steps_check_light(const AfeExposureSeries *series, const AfePhotonTransfer *result)
{
    /* A long exposure evens out a lamp's ripple, which then shows only at the first steps. */
    const double ends[] = {INFINITY, result->saturation.value / 4};
    for (gsize i = 0; i < G_N_ELEMENTS(ends); i++) {
        AfeEstimate flicker = find_sharing(series, result, shared_by_rows, ends[i]).flicker_squared;
        if (flicker.value > MAX_FLICKER * MAX_FLICKER && flicker.value > 2 * flicker.uncertainty)
            return g_strdup_printf(_("The light flickers by %.2g %% rms. Use a lamp on a steady DC "
                                     "supply, with no PWM dimming, and shut out the room’s light."),
                                   100 * sqrt(flicker.value));
    }
    if (fabs(series->light_drift) > MAX_DRIFT)
        return g_strdup_printf(_("The light drifted by %.2g %% during the series. Let the lamp "
                                 "warm up, and shut out the room’s light."),
                               100 * fabs(series->light_drift));
    return NULL;
}

static gboolean is_fitted(const AfePhotonTransfer *result, const AfeExposureStep *step)
{
    return step->signal >= 0.05 * result->saturation.value && afe_step_is_clear(result, step);
}

/* Least squares of the relative deviations. FALSE if the light is the same at every step. */
static gboolean fit_line(AfePhotonTransfer *result)
{
    AfeExposureStep *end = result->steps + result->n_steps;
    double weights = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (const AfeExposureStep *step = result->steps; step < end; step++) {
        double weight = is_fitted(result, step) ? 1 / (step->signal * step->signal) : 0;
        weights += weight;
        x += weight * step->light;
        y += weight * step->signal;
        xx += weight * step->light * step->light;
        xy += weight * step->light * step->signal;
    }
    if (!(xx * weights - x * x > 1e-9 * x * x))
        return FALSE;
    double slope = (xy * weights - x * y) / (xx * weights - x * x);
    double intercept = (y - slope * x) / weights;
    for (AfeExposureStep *step = result->steps; step < end; step++) {
        if (is_fitted(result, step))
            step->deviation = 100 * (step->signal / (intercept + slope * step->light) - 1);
    }
    return TRUE;
}

/* The relative rms of what changes from step to step, where the converter's DNL counts least. */
static double roughness(const AfePhotonTransfer *result)
{
    AfeSpread bends = {0};
    for (guint i = 2; i < result->n_steps; i++) {
        const AfeExposureStep *step = &result->steps[i];
        double bend = step[0].deviation - 2 * step[-1].deviation + step[-2].deviation;
        if (isfinite(bend) && step[-2].signal > 0.3 * result->saturation.value)
            afe_spread_add(&bends, bend / 100);
    }
    return sqrt(afe_spread_variance(&bends) / 6);
}

static AfeEstimate mean_deviation(const AfeExposureSeries *series, const AfePhotonTransfer *result)
{
    Sharing sharing = find_sharing(series, result, shared_by_frames, INFINITY);
    double count = 0, sum = 0, squares = 0, bias = 0;
    for (guint i = 0; i < result->n_steps; i++) {
        const AfeExposureStep *step = &result->steps[i];
        if (isnan(step->deviation))
            continue;
        /* Twice: the dark mean has its noise too. */
        double own = 2 * (step->variance / step->point->pixels + sharing.dark);
        double noise = 100 * sqrt((own / pow(step->signal, 2) + sharing.flicker_squared.value) /
                                      step->point->frames +
                                  pow(series->light_drift, 2) / 12);
        count++;
        sum += fabs(step->deviation);
        squares += noise * noise;
        /* Noise adds to the size of a deviation that is not well above it. */
        if (noise > 0)
            bias += noise * exp(-pow(step->deviation / noise, 2) / 8);
    }
    /* The lowest steps weigh most, so their noise tilts the line for all. */
    return (AfeEstimate){sum / count, (2 * AFE_Z95 * sqrt(squares) + bias) / count};
}

void afe_steps_fit_linearity(const AfeExposureSeries *series, AfePhotonTransfer *result)
{
    AfeSensorFigure *figure = &result->linearity_error;
    guint count = 0;
    double lowest = INFINITY;
    for (guint i = 0; i < result->n_steps; i++) {
        if (is_fitted(result, &result->steps[i])) {
            count++;
            lowest = fmin(lowest, result->steps[i].signal);
        }
    }
    if (count < LEAST_STEPS || lowest > 0.25 * result->saturation.value) {
        /* xgettext: no-c-format */
        figure->problem = g_strdup(_("Too few steps cover 5 to 95 % of saturation. Take 50 even "
                                     "steps from the dark to saturation."));
        return;
    }
    if (!fit_line(result)) {
        figure->problem = g_strdup(_("Every step has the same exposure time and photon count. "
                                     "Give each step’s own."));
        return;
    }
    figure->estimate = mean_deviation(series, result);
    /* A converter of few bits is rough by itself: half a code, at half of saturation. */
    double rough = roughness(result);
    if (rough > fmax(MAX_ROUGHNESS, 1 / result->saturation.value) &&
        rough > figure->estimate.uncertainty / 50)
        figure->problem = g_strdup_printf(
            _("The signal jumps by %.2g %% rms from step to step: the light flickers, or the "
              "steps’ exposures are not as stated. Use a lamp on a steady DC supply."),
            100 * rough);
}
