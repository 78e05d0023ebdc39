#include "analysis/noise/pattern.h"

#include "analysis/core/stats.h"

/* Standard errors that chance does not reach. */
#define SURE 7.0
#define LEAST_PIXELS 32
#define PAIRS 32
#define LONGEST_CYCLE 4
/* In LSB²: what rounding may add to the difference of two quiet lines. */
#define ROUNDING 0.25
/* Of the pattern. A light that flickers takes less away. */
#define LACKING 0.25

/* The variance of two lines' difference, with sparkle clipped off. */
static double change(const guint16 *first, const guint16 *second, gsize pixels)
{
    double mean = 0, size = 0, squares = 0, n = (double)pixels;
    for (gsize i = 0; i < pixels; i++)
        mean += second[i] - first[i];
    mean /= n;
    for (gsize i = 0; i < pixels; i++)
        size += fabs(second[i] - first[i] - mean);
    double most = pow(4 * size / n + 1, 2);
    for (gsize i = 0; i < pixels; i++)
        squares += MIN(pow(second[i] - first[i] - mean, 2), most);
    return squares / (n - 1);
}

static double typical_change(const guint16 *samples, gsize pairs, gsize pixels, gsize lag)
{
    double changes[PAIRS];
    for (gsize i = 0; i < pairs; i++)
        changes[i] = change(samples + i * pixels, samples + (i + lag) * pixels, pixels);
    return afe_quantile(changes, pairs, 0.5);
}

guint afe_find_line_cycle(const guint16 *samples, gsize lines, gsize pixels, double random_lsb)
{
    if (pixels < LEAST_PIXELS || lines < 2)
        return 0;
    double next =
        MIN(typical_change(samples, MIN(lines - 1, PAIRS), pixels, 1), 2 * random_lsb * random_lsb);
    for (guint lag = 2; lag <= LONGEST_CYCLE && 2 * (gsize)lag + 2 <= lines; lag++) {
        gsize pairs = MIN(lines - lag, PAIRS);
        double doubt = SURE * sqrt(2 / (double)(pixels * pairs));
        if (next > typical_change(samples, pairs, pixels, lag) * (1.2 + doubt) + ROUNDING)
            return lag;
    }
    return 0;
}

/* Each line's steps from pixel to pixel are regressed on those of the mean. Noise,
 * hum and banding leave that slope at 1. */
gssize afe_find_foreign_line(const guint16 *samples, gsize lines, gsize pixels, const double *means)
{
    if (pixels < LEAST_PIXELS)
        return -1;
    g_autofree double *steps = g_new(double, pixels);
    double pattern = 0;
    for (gsize i = 1; i < pixels; i++) {
        steps[i] = means[i] - means[i - 1];
        pattern += steps[i] * steps[i];
    }
    for (gsize line = 0; line < lines; line++) {
        const guint16 *codes = samples + line * pixels;
        double shared = 0, scatter = 0;
        for (gsize i = 1; i < pixels; i++) {
            double product = (codes[i] - codes[i - 1] - steps[i]) * steps[i];
            shared += product;
            scatter += product * product;
        }
        /* Neighbouring steps share a pixel, which makes the scatter half as large again. */
        if (-shared > LACKING * pattern && -shared > SURE * sqrt(1.5 * scatter))
            return (gssize)line;
    }
    return -1;
}
