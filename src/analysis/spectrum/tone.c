#include "analysis/spectrum/tone.h"

#define GOLDEN_RATIO 1.6180339887498949
#define TOLERANCE 0.05

/* A ratio whose continued fraction ends in ones stays as far from every fraction as any can.
 * Narrows a pair of Farey neighbours round the target until such a ratio between them is near. */
double afe_tone_choose(double sample_rate_hz, double near_hz)
{
    double target = MIN(near_hz / sample_rate_hz, 0.45);
    if (!(near_hz > 0 && sample_rate_hz > 0 && target > 1e-15))
        return NAN;

    double low_top = 1, low_bottom = floor(1 / target) + 1;
    double high_top = 1, high_bottom = low_bottom - 1;
    for (;;) {
        double a = (low_top * GOLDEN_RATIO + high_top) / (low_bottom * GOLDEN_RATIO + high_bottom);
        double b = (low_top + high_top * GOLDEN_RATIO) / (low_bottom + high_bottom * GOLDEN_RATIO);
        double nearer = fabs(a - target) < fabs(b - target) ? a : b;
        if (fabs(nearer - target) <= TOLERANCE * target)
            return nearer * sample_rate_hz;

        double top = low_top + high_top, bottom = low_bottom + high_bottom;
        if (top / bottom < target) {
            low_top = top;
            low_bottom = bottom;
        } else {
            high_top = top;
            high_bottom = bottom;
        }
    }
}

AfeEstimate afe_tone_ratio_db(AfeEstimate part, AfeEstimate whole, gboolean *is_bound)
{
    AfeEstimate ratio = afe_estimate_ratio(part, whole);
    gboolean lost = ratio.value <= ratio.uncertainty;
    if (is_bound)
        *is_bound = lost;
    if (!lost)
        return afe_estimate_db(ratio);
    double most = ratio.value + ratio.uncertainty;
    return afe_estimate_db((AfeEstimate){most, most});
}
