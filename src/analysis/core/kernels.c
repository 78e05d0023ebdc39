#include "analysis/core/kernels.h"

/* Loops of this fixed length become vector code on any processor, even at -O2. */
#define LANES 16

static AfeCodeRange find_range(const guint16 *samples, gsize count)
{
    /* Signed, because SSE2 has no unsigned minimum. */
    gint16 low[LANES], high[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        low[lane] = G_MAXINT16;
        high[lane] = G_MININT16;
    }
    gsize i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            gint16 value = (gint16)(samples[i + lane] - 32768);
            low[lane] = MIN(low[lane], value);
            high[lane] = MAX(high[lane], value);
        }
    }

    AfeCodeRange range = {G_MAXUINT16, 0};
    for (int lane = 0; lane < LANES; lane++) {
        range.min = MIN(range.min, (guint)(low[lane] + 32768));
        range.max = MAX(range.max, (guint)(high[lane] + 32768));
    }
    for (; i < count; i++) {
        range.min = MIN(range.min, samples[i]);
        range.max = MAX(range.max, samples[i]);
    }
    return range;
}

static AfeSums find_sums(const guint16 *samples, gsize count)
{
    AfeSums sums = {.range = find_range(samples, count)};
    for (gsize i = 0; i < count; i++) {
        guint64 value = samples[i];
        sums.sum += value;
        sums.squares += value * value;
    }
    return sums;
}

static void count_narrow(const guint16 *samples, gsize count, AfeCodeRange range, guint64 *counts)
{
    gsize whole = count - count % LANES;
    gsize rest = whole;
    for (guint code = range.min; code < range.max; code++) {
        guint16 hits[LANES] = {0};
        for (gsize i = 0; i < whole; i += LANES) {
            for (int lane = 0; lane < LANES; lane++)
                hits[lane] = (guint16)(hits[lane] + (samples[i + lane] == (guint16)code));
        }
        for (int lane = 0; lane < LANES; lane++) {
            counts[code] += hits[lane];
            rest -= hits[lane];
        }
    }
    counts[range.max] += rest;
    for (gsize i = whole; i < count; i++)
        counts[samples[i]]++;
}

static void apply_window(const guint16 *samples, float mean, const float *window, gsize count,
                         float *out)
{
    for (gsize i = 0; i < count; i++)
        out[i] = ((float)samples[i] - mean) * window[i];
}

static void add_power(const float *bins, gsize count, double *power)
{
    for (gsize i = 0; i < count; i++)
        power[i] += bins[2 * i] * bins[2 * i] + bins[2 * i + 1] * bins[2 * i + 1];
}

static AfeStepSums step_sums(const guint16 *samples, gsize count)
{
    AfeStepSums sums = {0};
    for (gsize i = 0; i < count; i++) {
        gint64 u = samples[i + 2] - samples[i + 1], v = samples[i + 3] - samples[i] - u;
        sums.inner += u * u;
        sums.cross += u * v;
        sums.outer += v * v;
    }
    return sums;
}

const AfeKernels afe_kernels_portable = {
    .name = "portable",
    .range = find_range,
    .sums = find_sums,
    .count_narrow = count_narrow,
    .narrow_codes = 4,
    .window = apply_window,
    .add_power = add_power,
    .step_sums = step_sums,
};

static gpointer choose_kernels(G_GNUC_UNUSED gpointer unused)
{
    const AfeKernels *vector = g_getenv("AFEBENCH_PORTABLE") ? NULL : afe_kernels_avx2();
    return (gpointer)(vector ? vector : &afe_kernels_portable);
}

const AfeKernels *afe_kernels(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, choose_kernels, NULL);
}
