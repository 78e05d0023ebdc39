/* Scans a few samples for their strongest tone, and spreads them further apart until they hold
 * whole cycles. Starting from neighbours rules out an alias. */
#include "analysis/order/frequency.h"

#include <math.h>

#define POINTS 256
#define STEPS_PER_CYCLE 8
#define WIDENING 4
#define ENOUGH_CYCLES 1.75
#define FEWEST_CYCLES 1.1

/* Goertzel's recurrence. Returns the tone's mean square. */
static double tone_power(const double *values, gsize count, double cycles)
{
    double twice_cosine = 2 * cos(2 * G_PI * cycles / (double)count), last = 0, before = 0;
    for (gsize i = 0; i < count; i++) {
        double next = values[i] - before + twice_cosine * last;
        before = last;
        last = next;
    }
    return 2 * (last * last + before * before - twice_cosine * last * before) /
           (double)(count * count);
}

/* The cycles that `count` samples hold, `stride` apart; 0 without a clear tone. */
static double scan(const AfeSampleSpan *span, const guint16 *samples, gsize count, gsize stride)
{
    double values[POINTS], mean = 0, variance = 0;
    for (gsize i = 0; i < count; i++)
        mean += samples[i * stride] / (double)count;
    for (gsize i = 0; i < count; i++) {
        values[i] = samples[i * stride] - mean;
        variance += values[i] * values[i] / (double)count;
    }
    if (sqrt(variance) < (span->high - span->low) / 8.0)
        return 0;

    double most = stride == 1 ? (double)count / 2 : 2 * WIDENING * ENOUGH_CYCLES;
    double best = 0, best_power = variance / 2;
    for (int step = STEPS_PER_CYCLE / 2; step < most * STEPS_PER_CYCLE; step++) {
        double cycles = (double)step / STEPS_PER_CYCLE, power = tone_power(values, count, cycles);
        if (power > best_power) {
            best = cycles;
            best_power = power;
        }
    }
    return best;
}

double afe_frequency_guess(const AfeSampleSpan *span, gsize start)
{
    gsize count = MIN(span->count - start, POINTS), widest = (span->count - start) / count;
    for (gsize stride = 1;; stride = MIN(stride * WIDENING, widest)) {
        double cycles = scan(span, span->samples + start, count, stride);
        if (cycles >= (stride == widest ? FEWEST_CYCLES : ENOUGH_CYCLES))
            return cycles / (double)(count * stride);
        if (stride == widest)
            return NAN;
    }
}
