#include "analysis/sensor/photon-transfer.h"

#include "analysis/core/stats.h"
#include "analysis/sensor/steps.h"
#include "base/i18n.h"

/* A bare converter, unlike a camera's, has a DNL that under half a code of noise cannot even out.
 */
#define LEAST_BARE_VARIANCE 0.4
#define MAX_DARK_CLIPPING 0.005

/* Of the signal: more is no PRNU, but a picture or a colour mosaic. */
#define MAX_UNEVENNESS 0.15

#define FIGURES(result)                                                                            \
    {                                                                                              \
        &(result)->system_gain, &(result)->read_noise, &(result)->saturation_capacity,             \
            &(result)->dynamic_range, &(result)->linearity_error, &(result)->dsnu, &(result)->prnu \
    }

/* The first cause stays. */
static void doubt(AfeSensorFigure *figure, const char *problem)
{
    if (!figure->problem)
        figure->problem = g_strdup(problem);
}

/* Takes `problem`, and returns whether there is one. */
static gboolean doubt_all(AfePhotonTransfer *result, char *problem)
{
    AfeSensorFigure *figures[] = FIGURES(result);
    gboolean given = problem != NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
        doubt(figures[i], problem);
    g_free(problem);
    return given;
}

static char *check_levels(const AfeExposureSeries *series, const AfePhotonTransfer *result)
{
    double clipped = 0, brightest = 0;
    for (guint i = 0; i < series->dark->len; i++)
        clipped = fmax(clipped, afe_point_at(series->dark, i)->share_at_bottom);
    if (clipped > MAX_DARK_CLIPPING)
        return g_strdup_printf(_("The dark level is clipped: %.3g %% of its samples are at code 0. "
                                 "Raise the offset."),
                               100 * clipped);
    double stuck = afe_point_at(series->dark, 0)->share_at_top;
    if (stuck > AFE_SATURATED_SHARE * 0.9)
        return g_strdup_printf(_("Even in the dark, %.3g %% of the samples are at the last code. "
                                 "Lower the offset, or crop the hot pixels out."),
                               100 * stuck);
    for (guint i = 0; i < result->n_steps; i++)
        brightest = fmax(brightest, result->steps[i].signal);
    if (brightest < 3 + 3 * sqrt(afe_point_at(series->dark, 0)->variance))
        return g_strdup(_("The lit frames are no brighter than the dark ones. Check the lamp, the "
                          "cover and the signal’s polarity."));
    if (result->steps->signal > AFE_GAIN_FIT_RANGE * brightest)
        return g_strdup(_("The signal hardly grows over the series. Start at a short exposure, and "
                          "use less light if even that saturates."));
    return NULL;
}

/* How far the quantiser's share of the variance may be from 1/12, where neither noise nor fixed
 * pattern spreads the level over a code: the first term of its Fourier series (Widrow). */
static double quantiser_doubt(const AfeExposureSeries *series)
{
    const AfeExposurePoint *dark = afe_point_at(series->dark, 0);
    double spread = fmax(dark->total_variance - AFE_QUANTISATION_VARIANCE, 0);
    return (4 * dark->variance + 1 / (G_PI * G_PI)) * exp(-2 * G_PI * G_PI * spread);
}

static void find_noise(const AfeExposureSeries *series, AfePhotonTransfer *result)
{
    AfeEstimate gain = result->system_gain.estimate, dark = afe_steps_dark_variance(series, result);
    if (series->bare && dark.value < LEAST_BARE_VARIANCE) {
        AfeSensorFigure *figures[] = FIGURES(result);
        for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
            if (figures[i] != &result->linearity_error)
                doubt(figures[i], _("The noise is too far under one code to be measured. Raise the "
                                    "gain, or use a chip with more bits."));
        }
        return;
    }
    if (dark.value < AFE_LEAST_VARIANCE) {
        g_autofree char *problem = g_strdup_printf(
            _("The dark noise is too far under one code to be measured: the read noise is below "
              "%.3g e-. Raise the gain, or use more bits."),
            sqrt(AFE_LEAST_VARIANCE - AFE_QUANTISATION_VARIANCE) / gain.value);
        doubt(&result->read_noise, problem);
        doubt(&result->dynamic_range, problem);
        doubt(&result->dsnu, problem);
        return;
    }
    dark.uncertainty += quantiser_doubt(series);
    AfeEstimate analog = {dark.value - AFE_QUANTISATION_VARIANCE, dark.uncertainty};
    result->read_noise.estimate = afe_estimate_ratio(afe_estimate_root(analog), gain);
    /* The signal at an SNR of 1, in codes. */
    AfeEstimate threshold = afe_estimate_root(
        (AfeEstimate){dark.value + gain.value * gain.value / 4, dark.uncertainty});
    threshold.value += gain.value / 2;
    result->dynamic_range.estimate =
        afe_estimate_db(afe_estimate_ratio(result->saturation, threshold));

    double shared = 0;
    for (guint i = 0; series->bare && i < series->floors->len; i++)
        shared += afe_point_at(series->floors, i)->shared.value / series->floors->len;
    result->shared_noise = sqrt(fmax(shared, 0)) / gain.value;
}

static void find_nonuniformity(const AfeExposureSeries *series, AfePhotonTransfer *result)
{
    if (!result->has_dsnu)
        return;
    AfeSpread fixed = {0};
    const AfeExposurePoint *first = afe_point_at(series->dark_stacks, 0);
    for (guint i = 0; i < series->dark_stacks->len; i++) {
        const AfeExposurePoint *stack = afe_point_at(series->dark_stacks, i);
        afe_spread_add(&fixed,
                       stack->fixed.value /
                           pow(afe_steps_slope(series, result, stack->mean - first->mean), 2));
    }
    AfeEstimate dark = {fixed.mean, first->fixed.uncertainty};
    if (series->floors->len > 0)
        dark.uncertainty = hypot(dark.uncertainty, afe_spread_uncertainty(&fixed));
    if (!result->dsnu.problem)
        result->dsnu.estimate =
            afe_estimate_ratio(afe_estimate_root(dark), result->system_gain.estimate);
    result->dsnu_exposure_s = first->exposure_s;
    if (first->share_at_bottom > MAX_DARK_CLIPPING)
        doubt(&result->dsnu, _("The dark stack is clipped at code 0. Raise the offset."));
    if (!result->has_prnu)
        return;

    double half = first->mean + result->saturation.value / 2;
    const AfeExposurePoint *lit = afe_point_at(series->lit_stacks, 0);
    for (guint i = 1; i < series->lit_stacks->len; i++) {
        const AfeExposurePoint *stack = afe_point_at(series->lit_stacks, i);
        lit = fabs(stack->mean - half) < fabs(lit->mean - half) ? stack : lit;
    }
    double signal = lit->mean - first->mean;
    if (!(signal > 0) || signal < 0.1 * result->saturation.value ||
        signal > 0.95 * result->saturation.value) {
        doubt(&result->prnu, _("The lit stack is too dark or too bright for PRNU. Take it at half "
                               "of saturation."));
        return;
    }
    AfeEstimate spread =
        afe_estimate_scale(lit->fixed, pow(afe_steps_slope(series, result, signal), -2));
    result->prnu.estimate =
        afe_estimate_scale(afe_estimate_root(afe_estimate_difference(spread, dark)),
                           100 / afe_steps_straight_signal(series, result, lit, signal));
    if (result->prnu.estimate.value > 100 * MAX_UNEVENNESS)
        doubt(&result->prnu, _("The pixels differ too much for PRNU. Light the sensor evenly, and "
                               "give one colour of a mosaic at a time."));
}

/* The cause, if the mean at saturation says little of a pixel's capacity; or NULL. */
static const char *check_saturation(const AfePhotonTransfer *result)
{
    if (isnan(result->saturation.value))
        return _("The series never saturates. Use more light, or longer exposures.");
    const AfeExposureStep *step = result->steps;
    while (step + 1 < result->steps + result->n_steps &&
           step[1].signal < AFE_GAIN_FIT_RANGE * result->saturation.value)
        step++;
    if (step->point->total_variance - step->variance > pow(MAX_UNEVENNESS * step->signal, 2))
        return _("The light is too uneven: some pixels saturate long before the others. Light the "
                 "sensor evenly, and give one colour of a mosaic at a time.");
    return NULL;
}

AfePhotonTransfer *afe_photon_transfer_new(const AfeExposureSeries *series)
{
    AfePhotonTransfer *result = g_new0(AfePhotonTransfer, 1);
    AfeSensorFigure *figures[] = FIGURES(result);
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
        figures[i]->estimate = AFE_ESTIMATE_NONE;
    result->saturation = AFE_ESTIMATE_NONE;
    result->has_dsnu = series->dark_stacks->len > 0;
    result->has_prnu = result->has_dsnu && series->lit_stacks->len > 0;
    if (series->dark->len == 0 || series->lit->len == 0) {
        doubt_all(result, g_strdup(_("The series needs both lit and dark frames.")));
        return result;
    }
    afe_steps_build(series, result);
    if (doubt_all(result, check_levels(series, result)))
        return result;
    afe_steps_find_saturation(series, result);
    if (doubt_all(result, afe_steps_check_light(series, result)) ||
        doubt_all(result, afe_steps_fit_gain(series, result)))
        return result;

    const char *problem = check_saturation(result);
    doubt(&result->saturation_capacity, problem);
    doubt(&result->dynamic_range, problem);
    doubt(&result->linearity_error, problem);
    result->saturation_capacity.estimate =
        afe_estimate_ratio(result->saturation, result->system_gain.estimate);
    if (series->bare && result->converter_clips) {
        const char *clips = _("The converter clips before the sensor saturates. Lower the gain, or "
                              "attenuate the video.");
        doubt(&result->saturation_capacity, clips);
        doubt(&result->dynamic_range, clips);
    }
    if (!problem)
        afe_steps_fit_linearity(series, result);
    find_noise(series, result);
    find_nonuniformity(series, result);
    return result;
}

void afe_photon_transfer_free(AfePhotonTransfer *result)
{
    AfeSensorFigure *figures[] = FIGURES(result);
    for (gsize i = 0; i < G_N_ELEMENTS(figures); i++)
        g_free(figures[i]->problem);
    g_free(result->steps);
    g_free(result);
}
