#include "analysis/core/estimate.h"

double afe_student_95(double degrees_of_freedom)
{
    static const double first[] = {12.7062, 4.3027, 3.1824, 2.7764};
    if (!(degrees_of_freedom >= 1))
        return NAN;
    if (degrees_of_freedom < 5)
        return first[(int)degrees_of_freedom - 1];

    /* Abramowitz and Stegun 26.7.5, at z = AFE_Z95. */
    double r = 1 / degrees_of_freedom;
    return AFE_Z95 + r * (2.37227 + r * (2.82250 + r * (2.55585 + r * 1.58953)));
}

double afe_normal_density(double z)
{
    return exp(-z * z / 2) / sqrt(2 * G_PI);
}

double afe_normal_share(double z)
{
    return erfc(-z / G_SQRT2) / 2;
}

double afe_normal_quantile(double share)
{
    /* Abramowitz and Stegun 26.2.22 in the lower tail, then Newton's method. */
    double tail = MIN(share, 1 - share);
    double t = sqrt(-2 * log(tail));
    double z = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
    for (int i = 0; i < 3; i++)
        z -= (afe_normal_share(z) - tail) / afe_normal_density(z);
    return share < 0.5 ? z : -z;
}

double afe_normal_95_of(double tries)
{
    return -afe_normal_quantile(0.025 / MAX(tries, 1));
}

AfeEstimate afe_estimate_difference(AfeEstimate a, AfeEstimate b)
{
    return (AfeEstimate){a.value - b.value, hypot(a.uncertainty, b.uncertainty)};
}

AfeEstimate afe_estimate_ratio(AfeEstimate a, AfeEstimate b)
{
    if (b.value == 0)
        return AFE_ESTIMATE_NONE;
    double ratio = a.value / b.value;
    return (AfeEstimate){ratio, hypot(a.uncertainty, ratio * b.uncertainty) / fabs(b.value)};
}

AfeEstimate afe_estimate_db(AfeEstimate ratio)
{
    if (!(ratio.value > 0))
        return AFE_ESTIMATE_NONE;

    /* The interval's lower side is the longer one. */
    double lowest = 1 - ratio.uncertainty / ratio.value;
    double uncertainty = lowest <= 0.1 ? AFE_BOUND_UNCERTAINTY_DB : 20 * log10(1 / lowest);
    return (AfeEstimate){20 * log10(ratio.value), uncertainty};
}

AfeEstimate afe_estimate_root(AfeEstimate square)
{
    if (isnan(square.value))
        return AFE_ESTIMATE_NONE;
    double value = MAX(square.value, 0);
    double root = sqrt(value);
    double below = root - sqrt(MAX(value - square.uncertainty, 0));
    double above = sqrt(value + square.uncertainty) - root;
    return (AfeEstimate){root, MAX(below, above)};
}
