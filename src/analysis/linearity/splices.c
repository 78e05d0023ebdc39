#include "analysis/linearity/splices.h"

#include "analysis/core/stats.h"
#include "analysis/linearity/crossings.h"

#include <string.h>

#define MIN_POINTS_A_CYCLE 12
#define MIN_CYCLES 3
#define ZONES 64
/* A finer view shows smaller breaks, in a shorter stretch. */
#define FINER 9
#define MOST_POINTS 73728
/* From part of a record, breaks count as alike only if this many agree to this many standard
 * errors. */
#define MIN_ALIKE 5
#define ALIKE_Z 5

typedef struct {
    AfeThinnedSamples view;
    guint bits;
    gboolean skips_rails; /* a ramp's time on the rails does not matter */
    GArray *rises;
    double period;
    double tolerance;
} Wave;

static double rise(const Wave *wave, guint i)
{
    return g_array_index(wave->rises, double, i);
}

static gboolean is_broken(const Wave *wave, guint cycle)
{
    return fabs(rise(wave, cycle + 1) - rise(wave, cycle) - wave->period) > wave->tolerance;
}

/* Returns whether some cycles are longer or shorter than most. */
static gboolean time_cycles(Wave *wave)
{
    g_array_set_size(wave->rises, 0);
    AfeCrossingSurvey found = afe_crossings_survey(&wave->view, wave->bits, INFINITY, wave->rises);
    double least = 0.5 * (double)wave->view.stride;
    if (wave->rises->len <= MIN_CYCLES || found.ways[1].longest - found.ways[1].shortest <= least)
        return FALSE;

    guint cycles = wave->rises->len - 1;
    g_autofree double *lengths = g_new(double, cycles);
    for (guint i = 0; i < cycles; i++)
        lengths[i] = rise(wave, i + 1) - rise(wave, i);
    wave->period = afe_quantile(lengths, cycles, 0.5);
    for (guint i = 0; i < cycles; i++)
        lengths[i] = fabs(lengths[i] - wave->period);
    /* The lower quartile of normal jitter is a third of its deviation. */
    wave->tolerance = least + 12 * afe_quantile(lengths, cycles, 0.25);
    return wave->period >= (MIN_POINTS_A_CYCLE - 1) * (double)wave->view.stride &&
           fmax(found.ways[1].longest - wave->period, wave->period - found.ways[1].shortest) >
               wave->tolerance;
}

static void count_cycle(const Wave *wave, const guint16 *samples, guint cycle, double *counts)
{
    guint top = (1U << wave->bits) - 1;
    double stride = (double)wave->view.stride;
    gsize end = (gsize)(rise(wave, cycle + 1) / stride + 1);
    for (gsize i = (gsize)(rise(wave, cycle) / stride + 1); i < end; i++) {
        guint code = MIN(samples[i], top);
        if (!wave->skips_rails || (code > 0 && code < top))
            counts[code * ZONES >> wave->bits] += stride;
    }
}

static void accumulate(double *counts)
{
    for (guint zone = 1; zone < ZONES; zone++)
        counts[zone] += counts[zone - 1];
}

/* Raises `most` to the whole record's error, from that of the breaks in the share `seen` of it. */
static void extrapolate(const AfeSpread *breaks, double seen, AfeSplices *most)
{
    double sum = fabs(breaks->mean) * breaks->count, variance = afe_spread_variance(breaks);
    if (breaks->count >= MIN_ALIKE && sum > ALIKE_Z * sqrt(variance * breaks->count))
        most->alike = fmax(most->alike, sum / seen);
    else if (seen <= 0.9)
        sum = hypot(sum, sqrt(variance * breaks->count * (1 / seen - 1)) / 2);
    most->misplaced = fmax(fmax(most->misplaced, sum), most->alike);
}

static AfeSplices find_in_view(const AfeThinnedSamples *view, const AfeWaveform *record,
                               AfeDensityShape shape)
{
    g_autoptr(GArray) rises = g_array_new(FALSE, FALSE, sizeof(double));
    Wave wave = {*view, record->bits, shape == AFE_DENSITY_RAMP, .rises = rises};
    wave.view.count = MIN(view->count, MOST_POINTS);
    if (!time_cycles(&wave))
        return (AfeSplices){0};
    g_autofree guint16 *smooth = wave.view.samples = afe_thinned_without_spikes(&wave.view);
    if (!time_cycles(&wave))
        return (AfeSplices){0};

    double regular[ZONES] = {0};
    for (guint cycle = 0; cycle + 1 < rises->len; cycle++) {
        if (!is_broken(&wave, cycle))
            count_cycle(&wave, view->samples, cycle, regular);
    }
    accumulate(regular);

    /* A break can split one cycle into several, so each run of odd cycles counts as one. */
    AfeSpread breaks[ZONES] = {0};
    for (guint cycle = 0; cycle + 1 < rises->len && regular[ZONES - 1] > 0; cycle++) {
        if (!is_broken(&wave, cycle))
            continue;
        double below[ZONES] = {0};
        for (; cycle + 1 < rises->len && is_broken(&wave, cycle); cycle++)
            count_cycle(&wave, view->samples, cycle, below);
        accumulate(below);
        for (guint zone = 0; zone < ZONES; zone++) {
            afe_spread_add(&breaks[zone],
                           below[zone] - regular[zone] * below[ZONES - 1] / regular[ZONES - 1]);
        }
    }
    double seen = (double)(wave.view.count * view->stride) / (double)record->samples;
    AfeSplices most = {0};
    for (guint zone = 0; zone < ZONES; zone++)
        extrapolate(&breaks[zone], seen, &most);
    return most;
}

/* The view of the longest stretch whose stride is at most `stride`; the head if there is none. */
static const AfeThinnedSamples *widest_view(const AfeWaveform *record, double stride)
{
    const AfeThinnedSamples *view = &record->head;
    for (guint i = 0; i < record->n_stages && (double)record->stages[i].stride <= stride; i++)
        view = &record->stages[i];
    return (double)record->overview.stride <= stride ? &record->overview : view;
}

AfeSplices afe_splices_find(const AfeWaveform *record, AfeDensityShape shape, double period)
{
    if (!(period >= MIN_POINTS_A_CYCLE && period * MIN_CYCLES <= (double)record->samples))
        return (AfeSplices){0};
    const AfeThinnedSamples *view = widest_view(record, period / MIN_POINTS_A_CYCLE);
    AfeSplices most = find_in_view(view, record, shape);
    while (most.misplaced == 0 && view->stride >= FINER) {
        view = widest_view(record, (double)view->stride / FINER);
        most = find_in_view(view, record, shape);
    }
    return most;
}

gsize afe_splices_cut(const guint16 *samples, gsize count, guint bits, guint16 *kept)
{
    g_autoptr(GArray) rises = g_array_new(FALSE, FALSE, sizeof(double));
    memcpy(kept, samples, count * sizeof *kept);
    Wave wave = {{kept, count, count, 1}, bits, .rises = rises};
    if (!time_cycles(&wave))
        return count;

    gsize size = 0;
    for (guint cycle = 0; cycle + 1 < rises->len; cycle++) {
        gsize first = (gsize)(rise(&wave, cycle) + 1), end = (gsize)(rise(&wave, cycle + 1) + 1);
        if (is_broken(&wave, cycle))
            continue;
        memcpy(kept + size, samples + first, (end - first) * sizeof *kept);
        size += end - first;
    }
    if (size >= count / 2)
        return size;
    memcpy(kept, samples, count * sizeof *kept);
    return count;
}
