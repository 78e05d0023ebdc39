/* The photon-transfer figures as a run's measurements and curves. */
#include "analysis/sensor/photon-transfer.h"

#include "base/i18n.h"
#include "result/plot.h"

#include <stdlib.h>

#define TRANSFER "photon_transfer"
#define LINEARITY "linearity_error"

static AfeMeasurement *add(AfeRun *run, const char *channel, const char *name,
                           const AfeSensorFigure *figure, const char *curve)
{
    AfeMeasurement *measurement = afe_run_add_measurement(
        run, name, channel, figure->estimate.value, figure->estimate.uncertainty);
    if (curve && afe_run_find_curve(run, curve, channel))
        measurement->curve = g_strdup(curve);
    measurement->note = g_strdup(figure->problem);
    if (figure->problem)
        measurement->verdict = AFE_VERDICT_INCONCLUSIVE;
    return measurement;
}

static int compare_signals(const void *a, const void *b)
{
    const AfeExposureStep *first = a, *second = b;
    return (first->signal > second->signal) - (first->signal < second->signal);
}

static void add_transfer(AfeRun *run, const char *channel, const AfePhotonTransfer *result,
                         const AfeExposureStep *steps)
{
    AfeCurve *curve = afe_run_add_curve(run, TRANSFER, channel, result->n_steps);
    afe_curve_set_labels(curve, N_("Photon transfer"), N_("Signal above dark"), "LSB",
                         N_("Temporal variance above dark"), "LSB²");
    for (guint i = 0; i < result->n_steps; i++) {
        curve->x[i] = steps[i].signal;
        curve->y[i] = steps[i].shot_variance;
    }
    double gain = result->system_gain.estimate.value, saturation = result->saturation.value;
    if (isnan(gain))
        return;
    double end = isnan(saturation) ? steps[result->n_steps - 1].signal : saturation;
    AfeCurve *fit = afe_run_add_curve(run, AFE_CURVE_FIT_PREFIX TRANSFER, channel, 2);
    afe_curve_set_labels(fit, curve->title, curve->x_label, curve->x_unit, curve->y_label,
                         curve->y_unit);
    fit->x[1] = end;
    fit->y[0] = result->fit_intercept;
    fit->y[1] = result->fit_intercept + gain * end;
    if (isfinite(saturation))
        afe_curve_add_mark(curve, end, fit->y[1], _("saturation"));
}

static void add_deviations(AfeRun *run, const char *channel, const AfeExposureStep *steps,
                           guint n_steps)
{
    gsize count = 0;
    for (guint i = 0; i < n_steps; i++)
        count += !isnan(steps[i].deviation);
    if (count == 0)
        return;
    AfeCurve *curve = afe_run_add_curve(run, LINEARITY, channel, count);
    afe_curve_set_labels(curve, N_("Linearity error"), N_("Signal above dark"), "LSB",
                         N_("Deviation from the straight line"), "%");
    for (guint i = 0, at = 0; i < n_steps; i++) {
        if (isnan(steps[i].deviation))
            continue;
        curve->x[at] = steps[i].signal;
        curve->y[at++] = steps[i].deviation;
    }
}

void afe_run_add_photon_transfer(AfeRun *run, const char *channel, const AfePhotonTransfer *result)
{
    if (result->n_steps > 0) {
        g_autofree AfeExposureStep *steps =
            g_memdup2(result->steps, result->n_steps * sizeof *steps);
        qsort(steps, result->n_steps, sizeof *steps, compare_signals);
        add_transfer(run, channel, result, steps);
        add_deviations(run, channel, steps, result->n_steps);
    }
    add(run, channel, "system_gain", &result->system_gain, TRANSFER);
    AfeMeasurement *noise = add(run, channel, "read_noise", &result->read_noise, NULL);
    if (!noise->note && result->shared_noise > 0.3 * noise->value)
        noise->note = g_strdup_printf(_("Neighbouring pixels share a further %.3g e- rms, such as "
                                        "hum or row noise."),
                                      result->shared_noise);
    AfeMeasurement *capacity =
        add(run, channel, "saturation_capacity", &result->saturation_capacity, TRANSFER);
    if (!capacity->note && result->converter_clips)
        capacity->note = g_strdup(_("The converter clips first, so the well may hold more."));
    add(run, channel, "dynamic_range", &result->dynamic_range, NULL);
    add(run, channel, "linearity_error", &result->linearity_error, LINEARITY);
    AfeMeasurement *dsnu = result->has_dsnu ? add(run, channel, "dsnu", &result->dsnu, NULL) : NULL;
    if (dsnu && !dsnu->note)
        dsnu->note =
            g_strdup_printf(_("At an exposure of %.4g ms."), 1e3 * result->dsnu_exposure_s);
    if (result->has_prnu)
        add(run, channel, "prnu", &result->prnu, NULL);
}
