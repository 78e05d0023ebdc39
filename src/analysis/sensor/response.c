/* A converter's INL scales the noise at each level by its local slope, which the standard's linear
 * model would take for the gain. Where the exposures are exact, the series shows that slope. */
#include "analysis/sensor/steps.h"

/* The weights' deviation, as a share of saturation: a step or two. */
#define WINDOW 0.03

typedef struct {
    double slope;
    double intercept;
} ResponseLine;

/* Signal on light, over the steps that lie near `signal` and short of saturation. */
static ResponseLine fit_near(const AfePhotonTransfer *result, double signal, double window)
{
    double weights = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (const AfeExposureStep *step = result->steps; step < result->steps + result->n_steps;
         step++) {
        if (!afe_step_is_clear(result, step))
            continue;
        double weight = exp(-pow((step->signal - signal) / window, 2) / 2);
        weights += weight;
        x += weight * step->light;
        y += weight * step->signal;
        xx += weight * step->light * step->light;
        xy += weight * step->light * step->signal;
    }
    double slope = (xy * weights - x * y) / (xx * weights - x * x);
    return (ResponseLine){slope, (y - slope * x) / weights};
}

double afe_steps_slope(const AfeExposureSeries *series, const AfePhotonTransfer *result,
                       double signal)
{
    if (!series->bare)
        return 1;
    double range = fmin(result->saturation.value, result->steps[result->n_steps - 1].signal);
    double slope =
        fit_near(result, signal, WINDOW * range).slope / fit_near(result, 0, INFINITY).slope;
    return isfinite(slope) && slope > 0 ? slope : 1;
}

double afe_steps_straight_signal(const AfeExposureSeries *series, const AfePhotonTransfer *result,
                                 const AfeExposurePoint *point, double signal)
{
    return series->bare ? fit_near(result, 0, INFINITY).slope * point->light : signal;
}
