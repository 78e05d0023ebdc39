#include "bench/files/suggest.h"

#include "analysis/core/stats.h"
#include "base/i18n.h"

#include <math.h>

#define MIN_SAMPLES 32
#define MIN_SPAN_LSB 16
/* Channels that take turns, by two, three or four, come round again after this many samples. */
#define TURNS 12

static const struct {
    AfeAnalyzeTest test;
    const char *reason;
} shapes[] = {
    [AFE_SHAPE_UNKNOWN] = {AFE_ANALYZE_NOISE, N_("The data looks like no known stimulus.")},
    [AFE_SHAPE_LEVEL] = {AFE_ANALYZE_NOISE, N_("The data looks like a steady level.")},
    [AFE_SHAPE_RAMP] = {AFE_ANALYZE_RAMP, N_("The data looks like a ramp.")},
    [AFE_SHAPE_CLIPPED_SINE] = {AFE_ANALYZE_SINE,
                                N_("The data looks like a sine that covers all codes.")},
    [AFE_SHAPE_SINE] = {AFE_ANALYZE_SPECTRUM, N_("The data looks like a sine within the range.")},
    [AFE_SHAPE_STEPS] = {AFE_ANALYZE_LAG, N_("The data looks like steps between two levels.")},
    [AFE_SHAPE_SENSOR_LINE] = {AFE_ANALYZE_NOISE,
                               N_("The data looks like a sensor line, to view in the scope.")},
    [AFE_SHAPE_IMAGE_SERIES] = {AFE_ANALYZE_PHOTON_TRANSFER,
                                N_("The file lists a series of images.")},
};

AfeAnalyzeTest afe_suggest_test(AfeSignalShape shape)
{
    return shapes[shape].test;
}

const char *afe_suggest_reason(AfeSignalShape shape)
{
    return _(shapes[shape].reason);
}

typedef struct {
    const guint16 *x;
    gsize count;
    gsize pixels;
    double codes;
    AfeStats stats;
    double low, median, high; /* the ends leave out stray samples */
    gsize crossings;          /* of the middle */
    double *scratch;          /* `count` values */
} Signal;

static void survey(Signal *signal)
{
    afe_stats_add(&signal->stats, signal->x, signal->count);
    for (gsize i = 0; i < signal->count; i++)
        signal->scratch[i] = signal->x[i];
    signal->low = afe_quantile(signal->scratch, signal->count, 0.005);
    signal->median = afe_quantile(signal->scratch, signal->count, 0.5);
    signal->high = afe_quantile(signal->scratch, signal->count, 0.995);
    double middle = (signal->low + signal->high) / 2, band = (signal->high - signal->low) / 10;
    int side = 0;
    for (gsize i = 0; i < signal->count; i++) {
        int now = signal->x[i] > middle + band ? 1 : signal->x[i] < middle - band ? -1 : side;
        signal->crossings += now * side < 0;
        side = now;
    }
}

static gsize share_of_pass(const Signal *signal, double share)
{
    return (gsize)MAX(1, round(share * (double)signal->count / (double)signal->crossings));
}

/* A sample at either extreme may be clipped. */
static gboolean is_inside(const Signal *signal, gsize i)
{
    return signal->x[i] > signal->stats.min && signal->x[i] < signal->stats.max;
}

/* Time may pass between lines. Where they are too short to stay within, it is taken not to. */
static gboolean is_unbroken(const Signal *signal, gsize first, gsize length)
{
    return signal->pixels < 2 * length || first % signal->pixels + length < signal->pixels;
}

/* The median of |x[i + lag] − x[i]|. */
static double usual_step(const Signal *signal, gsize lag)
{
    for (gsize i = 0; i + lag < signal->count; i++)
        signal->scratch[i] = ABS(signal->x[i + lag] - signal->x[i]);
    return afe_quantile(signal->scratch, signal->count - lag, 0.5);
}

static gboolean is_steps(const Signal *signal)
{
    double near = (signal->high - signal->low) / 10;
    gsize low = 0, high = 0, count = signal->count;
    for (gsize i = 0; i < count; i++) {
        low += signal->x[i] < signal->low + near;
        high += signal->x[i] > signal->high - near;
    }
    /* A lit line has two edges of its own. */
    return signal->crossings > 3 * (count / signal->pixels) && count >= 6 * signal->crossings &&
           MIN(low, high) > count / 10 && low + high > count * 4 / 5;
}

/* A sine, and only a sine, has x[i − k] + x[i + k] = 2 cos(ωk) x[i] + c. Here ωk is about 45°,
 * where a straight flank would give a factor of 2 in place of 1.41. */
static gboolean is_sine(const Signal *signal)
{
    gsize k = share_of_pass(signal, 0.25);
    double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (gsize i = k; i + k < signal->count; i++) {
        if (!is_inside(signal, i - k) || !is_inside(signal, i) || !is_inside(signal, i + k) ||
            !is_unbroken(signal, i - k, 2 * k))
            continue;
        double centre = signal->x[i] - signal->stats.mean;
        double sides = signal->x[i - k] + signal->x[i + k] - 2 * signal->stats.mean;
        n++;
        x += centre;
        y += sides;
        xx += centre * centre;
        xy += centre * sides;
        yy += sides * sides;
    }
    if (signal->crossings < 4 || n < MIN_SAMPLES / 2.0 || xx - x * x / n <= 0)
        return FALSE;
    double rms = afe_stats_deviation(&signal->stats), factor = (xy - x * y / n) / (xx - x * x / n);
    double residue = (yy - y * y / n - factor * (xy - x * y / n)) / n;
    /* The levels of two, three or four channels in turn may lie on a sine too. */
    for (gsize lag = 2; k == 1 && lag <= 4; lag++) {
        if (usual_step(signal, lag) < 0.08 * rms)
            return FALSE;
    }
    return factor < 1.8 && residue < pow(0.15 * rms, 2);
}

/* A ramp moves at one speed. */
static gboolean is_ramp(const Signal *signal)
{
    gsize k = share_of_pass(signal, 0.0625), n = 0, steady = 0;
    for (gsize i = 0; i + k < signal->count; i++) {
        if (is_inside(signal, i) && is_inside(signal, i + k) && is_unbroken(signal, i, k))
            signal->scratch[n++] = ABS(signal->x[i + k] - signal->x[i]);
    }
    if (n < signal->count / 8 || signal->count < 16 * signal->crossings)
        return FALSE;
    double usual = afe_quantile(signal->scratch, n, 0.5);
    for (gsize i = 0; i < n; i++)
        steady += fabs(signal->scratch[i] - usual) <= usual / 4;
    return usual > (signal->high - signal->low) / 64 && steady > n * 3 / 4;
}

/* Whether neighbours leave the level together, by far more than the noise. */
static gboolean has_features(const Signal *signal)
{
    double far = MAX(8 * usual_step(signal, TURNS), signal->codes / 32);
    int run = 0;
    for (gsize i = 0; i < signal->count && ABS(run) < 4; i++) {
        double away = signal->x[i] - signal->median;
        run = away > far ? MAX(run, 0) + 1 : away < -far ? MIN(run, 0) - 1 : 0;
    }
    return ABS(run) >= 4;
}

static AfeSignalShape classify_rest(const Signal *signal)
{
    const gsize longest_sensor = 32768;
    if (has_features(signal))
        return signal->pixels <= longest_sensor ? AFE_SHAPE_SENSOR_LINE : AFE_SHAPE_UNKNOWN;
    return usual_step(signal, TURNS) < signal->codes / 16 ? AFE_SHAPE_LEVEL : AFE_SHAPE_UNKNOWN;
}

AfeSignalShape afe_suggest_from_samples(const guint16 *samples, gsize count, gsize pixels,
                                        guint bits)
{
    if (count < MIN_SAMPLES)
        return AFE_SHAPE_UNKNOWN;
    g_autofree double *scratch = g_new(double, count);
    Signal signal = {samples, count, CLAMP(pixels, 1, count), 1u << bits, .scratch = scratch};
    survey(&signal);
    double span = signal.high - signal.low;
    if (span < MIN_SPAN_LSB || signal.crossings == 0)
        return classify_rest(&signal);
    gboolean wide = span >= signal.codes / 16;
    if (wide && is_steps(&signal))
        return AFE_SHAPE_STEPS;
    if (is_sine(&signal))
        return signal.low == 0 && signal.high == signal.codes - 1 ? AFE_SHAPE_CLIPPED_SINE
                                                                  : AFE_SHAPE_SINE;
    return wide && is_ramp(&signal) ? AFE_SHAPE_RAMP : classify_rest(&signal);
}

/* Hits for each code, from one twentieth of the span to another. */
static double density(const guint64 *counts, guint first, guint span, guint from, guint to)
{
    guint start = first + span * from / 20, end = first + span * to / 20;
    double sum = 0;
    for (guint code = start; code <= end; code++)
        sum += (double)counts[code];
    return sum / (end - start + 1);
}

/* At 80 % of its amplitude a sine dwells 1 / √(1 − 0.8²) = 1.67 times as long as in the middle. */
AfeSignalShape afe_suggest_from_histogram(const guint64 *counts, guint bits)
{
    guint first = 0, last = (1u << bits) - 1;
    while (first < last && counts[first] == 0)
        first++;
    while (last > first && counts[last] == 0)
        last--;
    guint span = last - first;
    if (span < MAX(MIN_SPAN_LSB, (1u << bits) / 16))
        return AFE_SHAPE_LEVEL;
    double middle = density(counts, first, span, 8, 12);
    double flank = MIN(density(counts, first, span, 1, 3), density(counts, first, span, 17, 19));
    if (middle == 0 || flank < 0.8 * middle)
        return AFE_SHAPE_LEVEL;
    return flank > 1.15 * middle ? AFE_SHAPE_CLIPPED_SINE : AFE_SHAPE_RAMP;
}
