/* The squared error of a quantiser at x LSB is 1/12 + cos(2πx) / π² + …. With x = A·sin θ, its
 * q-th harmonic in θ has the amplitude 2·J_q(2πA) / π², and its mean is J_0(2πA) / π². A harmonic
 * averages out unless the tone nearly repeats after q samples. Noise of σ damps them all by
 * exp(−2π²σ²). */
#include "analysis/spectrum/quantisation.h"

/* The squared window passes what slips by d cycles a block as exp(−WINDOW_DECAY·d²). */
#define WINDOW_DECAY 0.113
#define MOST_SLIP 8
#define MOST_MULTIPLES 64
/* For the series' higher terms, and for lines that fall on the tone or its harmonics. */
#define ALLOWANCE 1.5
/* Measured noise up to this power may be quantisation alone. */
#define UNDITHERED (1.15 / 12)

/* A bound on |J_q(z)|: its envelope, up to the peak near q = z. Further on, only the series' higher
 * terms remain, each 1/m² as strong and reaching m times as far. */
static double bessel_bound(double q, double z)
{
    double term = MAX(ceil(q / (z + 2 * cbrt(z))), 1);
    z *= term;
    double envelope = q < z ? sqrt(2 / G_PI / sqrt(z * z - q * q)) : INFINITY;
    return MIN(envelope, 0.675 / cbrt(z)) / (term * term);
}

/* The fewest samples after which the tone slips by under MOST_SLIP cycles a block. It is the
 * denominator of one of the frequency's convergents. */
static double near_period(double cycles_per_sample, double length)
{
    double before = 0, period = 1, rest = cycles_per_sample;
    while (fabs(remainder(period * cycles_per_sample, 1)) * length >= MOST_SLIP &&
           period < length) {
        double whole = floor(1 / rest), next = whole * period + before;
        rest = 1 / rest - whole;
        before = period;
        period = next;
    }
    return period;
}

double afe_quantisation_doubt(double amplitude, double cycles_per_sample, gsize length,
                              double noise)
{
    if (!(amplitude > 0 && cycles_per_sample > 0))
        return 0;
    double z = 2 * G_PI * amplitude, period = near_period(cycles_per_sample, (double)length);
    double slip = fabs(remainder(period * cycles_per_sample, 1)) * (double)length;
    double squares = 0;
    for (guint k = 1; k <= MOST_MULTIPLES && k * slip < MOST_SLIP; k++)
        squares += pow(2 * bessel_bound(k * period, z) * exp(-WINDOW_DECAY * pow(k * slip, 2)), 2);
    double damping = exp(-2 * G_PI * G_PI * MAX(noise - UNDITHERED, 0));
    return damping * (bessel_bound(0, z) + ALLOWANCE * sqrt(squares)) / (G_PI * G_PI);
}
