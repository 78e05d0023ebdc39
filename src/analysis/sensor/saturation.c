/* The signal at which AFE_SATURATED_SHARE of the pixels clip, found between the steps. A converter
 * clips at its last code. A full well shows only by the fall of the shot noise. */
#include "analysis/sensor/steps.h"

/* Standard deviations from the mean to that share. */
#define TAIL 2.968
/* Of the shot variance that the signal should have: past the knee, and wholly saturated. */
#define FALLEN 0.8
#define FLAT 0.15

/* How far the brightest pixels lie above the mean, at a step that does not clip. */
typedef struct {
    double signal;
    double margin;
} Lead;

static Lead find_lead(const AfePhotonTransfer *result, guint knee)
{
    guint i = knee - 1;
    while (i > 0 && result->steps[i].signal > 0.9 * result->steps[knee].signal)
        i--;
    const AfeExposureStep *step = &result->steps[i];
    return (Lead){step->signal, fmax(step->point->bright_level - step->point->mean, 0)};
}

/* The total variance, less what a few dead or hot pixels add. */
static double usual_variance(const AfeExposurePoint *point)
{
    return fmin(point->total_variance, pow((point->bright_level - point->mean) / TAIL, 2));
}

/* `extra` is added to the margin's square. */
static AfeEstimate reach(Lead lead, double ceiling, double extra)
{
    double signal = ceiling, margin = 0;
    for (int i = 0; i < 8; i++) {
        /* Shot noise grows with the signal's root, and PRNU with the signal. */
        margin = lead.margin * pow(fmax(signal / lead.signal, 1), 0.85);
        margin = sqrt(fmax(margin * margin + extra, margin * margin / 4));
        signal = (signal + ceiling - margin) / 2;
    }
    return (AfeEstimate){signal, 0.2 * margin + 0.5};
}

static AfeEstimate at_last_code(const AfeExposureSeries *series, const AfePhotonTransfer *result)
{
    guint knee = result->n_steps;
    double stuck = afe_point_at(series->dark, 0)->share_at_top;
    for (guint i = result->n_steps; i-- > 0;) {
        if (result->steps[i].point->share_at_top - stuck >= AFE_SATURATED_SHARE / 1.5)
            knee = i;
    }
    if (knee == result->n_steps)
        return AFE_ESTIMATE_NONE;
    const AfeExposureStep *step = &result->steps[knee];
    if (knee == 0)
        return (AfeEstimate){step->signal, step->signal};
    double dark = step->point->mean - step->signal;
    return reach(find_lead(result, knee), ldexp(1, (int)series->bits) - 1.5 - dark, 0);
}

static AfeEstimate at_full_well(const AfeExposureSeries *series, const AfePhotonTransfer *result)
{
    const AfeExposureStep *steps = result->steps, *peak = steps, *top = steps;
    for (const AfeExposureStep *step = steps; step < steps + result->n_steps; step++) {
        peak = step->shot_variance > peak->shot_variance ? step : peak;
        top = step->signal > top->signal ? step : top;
    }
    double variances = 0, signals = 0;
    for (const AfeExposureStep *step = steps; step < peak || step == steps; step++) {
        variances += step->shot_variance;
        signals += step->signal;
    }
    double gain = variances / signals;
    guint knee = result->n_steps;
    while (knee > 0 && steps[knee - 1].shot_variance + 3 * steps[knee - 1].variance_error <
                           FALLEN * gain * steps[knee - 1].signal)
        knee--;
    if (knee == result->n_steps || knee == 0 || !(gain > 0))
        return AFE_ESTIMATE_NONE;

    /* Dark noise and DSNU are added after the well has clipped, and wells differ in size. */
    const AfeExposurePoint *dark = afe_point_at(series->dark, 0), *full = top->point;
    double extra = -usual_variance(dark), ceiling = top->signal;
    if (top->shot_variance < FLAT * gain * top->signal)
        extra += fmax(usual_variance(full) - usual_variance(dark), 0);
    else
        ceiling += fmax(full->bright_level - full->mean - 2.5 * sqrt(usual_variance(dark)), 0);
    AfeEstimate signal = reach(find_lead(result, knee), ceiling, TAIL * TAIL * extra);
    if (signal.value <= steps[knee].signal)
        return signal;
    /* The noise falls while the signal still grows, as when a CCD blooms. */
    const AfeExposureStep *last = MIN(peak, steps + knee - 1);
    return (AfeEstimate){last->signal, steps[knee].signal - last->signal};
}

void afe_steps_find_saturation(const AfeExposureSeries *series, AfePhotonTransfer *result)
{
    AfeEstimate converter = at_last_code(series, result), well = at_full_well(series, result);
    /* Clipping at the last code lowers the noise too. */
    result->converter_clips =
        isfinite(converter.value) && !(well.value + well.uncertainty < converter.value);
    result->saturation = result->converter_clips ? converter : well;
}
