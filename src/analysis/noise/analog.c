#include "analysis/noise/analog.h"

/* How far the few codes under the noise may be from the mean width, at 95 %. */
#define WIDTH_UNCERTAINTY 0.25
/* A pattern of this many LSB rms puts the pixels at all places within a code. */
#define SPREADING_PATTERN 0.4
/* The share of the samples beyond the transitions that are taken for the histogram's flanks. */
#define FLANK 0.1
#define TERMS 64

/* The mean code follows the level with a ripple, whose harmonic k has the amplitude
 * exp(−2π²k²σ²) / πk (Widrow and Kollár). Gives the sum of exp(−4π²k²σ²) / k^`power`. */
static double ripple(double sigma, double power)
{
    double sum = 0;
    for (int k = 1; k <= TERMS; k++)
        sum += exp(-pow(2 * G_PI * k * sigma, 2)) / pow(k, power);
    return sum;
}

double afe_analog_of_variance(double variance)
{
    if (!(variance < AFE_SMOOTH_VARIANCE))
        return sqrt(variance - 1.0 / 12);
    double low = 0, high = 0.51;
    for (int i = 0; i < 16; i++) {
        double sigma = (low + high) / 2;
        double reached = sigma * sigma + 1.0 / 12 - ripple(sigma, 2) / (2 * G_PI * G_PI);
        *(reached < variance ? &low : &high) = sigma;
    }
    return low;
}

double afe_analog_gain_squared(double analog_lsb)
{
    return 1 + 2 * ripple(analog_lsb, 0);
}

/* How many deviations out a transition lies that has `beyond` of `n` samples past it. */
static double distance(double beyond, double n, double errors)
{
    double count = errors > 0 ? beyond + errors * sqrt(beyond) + 3 : beyond + errors * sqrt(beyond);
    return count > 0 ? -afe_normal_quantile(MIN(count / n, 0.5)) : INFINITY;
}

/* Two transitions lie a known number of codes apart, and their tails say how many deviations. */
static void bound_by_flanks(const guint64 *counts, guint codes, double *least, double *most)
{
    double n = 0, below = 0, above = 0;
    for (guint code = 0; code < codes; code++)
        n += (double)counts[code];
    guint first = 0, last = codes - 1;
    for (; below + (double)counts[first] < FLANK * n; first++)
        below += (double)counts[first];
    for (; above + (double)counts[last] < FLANK * n; last--)
        above += (double)counts[last];
    double width = last - first + 1;
    *least = (width - WIDTH_UNCERTAINTY) / (distance(below, n, -2) + distance(above, n, -2));
    *most = (width + WIDTH_UNCERTAINTY) / (distance(below, n, 2) + distance(above, n, 2));
}

AfeEstimate afe_analog_of_level(AfeEstimate rms, double pattern_lsb, const guint64 *counts,
                                guint bits)
{
    if (!(rms.value > 0))
        return AFE_ESTIMATE_NONE;
    double variance = rms.value * rms.value;
    if (variance >= AFE_SMOOTH_VARIANCE || pattern_lsb >= SPREADING_PATTERN) {
        double sigma = afe_analog_of_variance(variance);
        double error = afe_analog_of_variance(pow(rms.value + rms.uncertainty, 2)) - sigma;
        double codes = 1 + 4 * hypot(sigma, pattern_lsb);
        return (AfeEstimate){sigma, hypot(error, 2 * WIDTH_UNCERTAINTY * sigma / codes)};
    }

    double least = 0, most = 0;
    bound_by_flanks(counts, 1U << bits, &least, &most);
    /* Rounding adds a variance of 1/4 at most, so spikes that the flanks miss still count. */
    double surely = sqrt(MAX(variance - 0.25, 0));
    least = MAX(sqrt(MAX(least * least - pattern_lsb * pattern_lsb, 0)), surely);
    most = MAX(most, least);
    return (AfeEstimate){(least + most) / 2, (most - least) / 2};
}
