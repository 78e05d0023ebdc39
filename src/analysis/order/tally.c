#include "analysis/order/tally.h"

#include "analysis/core/kernels.h"
#include "analysis/order/tally-avx2.h"

#include <math.h>

/* Noise that is all jitter peaks at 1.4 times its rms, and passes this once in 10^8 samples. */
#define FAR_RMS 8
#define LEAST_FAR_LSB 4
/* Clipping would bias a residual this close to it. */
#define CLEAR_RMS 4
#define NEIGHBOURS 6
#define FURTHEST_NEIGHBOUR 256
#define PIECE_END 6
#define MOST_STRAYS 32768

static AfeCellTable table_new(guint bits)
{
    return (AfeCellTable){g_new0(AfeCell, 1U << bits), g_new0(AfeCell, 1U << bits)};
}

AfeTally *afe_tally_new(guint bits)
{
    AfeTally *tally = g_new0(AfeTally, 1);
    tally->bits = bits;
    tally->by_level = table_new(bits);
    tally->by_code = table_new(bits);
    tally->strays = g_array_new(FALSE, FALSE, sizeof(AfeStray));
    tally->stray_stride = 1;
    return tally;
}

void afe_tally_free(AfeTally *tally)
{
    g_free(tally->by_level.near);
    g_free(tally->by_level.far);
    g_free(tally->by_code.near);
    g_free(tally->by_code.far);
    g_array_unref(tally->strays);
    g_free(tally);
}

static float far_distance(double noise_lsb)
{
    return (float)MAX(FAR_RMS * noise_lsb, LEAST_FAR_LSB);
}

static void add_stray(AfeTally *tally, AfeStray stray)
{
    GArray *strays = tally->strays;
    if (tally->n_strays++ % tally->stray_stride != 0)
        return;
    if (strays->len == MOST_STRAYS) {
        for (guint i = 0; i < MOST_STRAYS / 2; i++)
            g_array_index(strays, AfeStray, i) = g_array_index(strays, AfeStray, 2 * i);
        g_array_set_size(strays, MOST_STRAYS / 2);
        tally->stray_stride *= 2;
    }
    g_array_append_val(strays, stray);
}

static float clipped_level(const AfeFitted *fitted, gsize at)
{
    return CLAMP(fitted->levels[at], (float)fitted->span->floor, (float)fitted->span->ceiling);
}

/* How far sample `at` lies from the level of sample `of`. */
static float distance(const AfeFitted *fitted, gsize at, gsize of)
{
    return fabsf((float)fitted->span->samples[fitted->start + at] - clipped_level(fitted, of));
}

/* A piece of a periodic wave may run a few samples into a gap, and more where it is clipped. */
static gsize unchecked_ends(const AfeFitted *fitted)
{
    return fitted->phases ? PIECE_END : 1;
}

/* Beyond a gap the fit is wrong for good, though clipped samples cannot show it. With few others
 * to go by, a sample that lies where the next one belongs is taken for the start of a gap. */
static gboolean side_fits(const AfeFitted *fitted, gsize from, gssize way, float tolerance)
{
    int seen = 0, missed = 0, steps = 0;
    for (gsize at = from + (gsize)way;
         at < fitted->count && seen < NEIGHBOURS && steps < FURTHEST_NEIGHBOUR;
         at += (gsize)way, steps++) {
        gboolean misses = distance(fitted, at, at) > tolerance;
        seen += misses || clipped_level(fitted, at) == fitted->levels[at];
        missed += misses;
    }
    if (seen == NEIGHBOURS)
        return 3 * missed <= seen;
    return steps > 0 && missed == 0 && distance(fitted, from, from + (gsize)way) > tolerance;
}

/* A sample that repeats the one before, or has changed places with a neighbour, is the capture
 * path's doing. */
static gboolean is_misplaced(const AfeFitted *fitted, gsize at, float tolerance)
{
    const guint16 *x = fitted->span->samples + fitted->start;
    if (x[at] == x[at - 1] && distance(fitted, at - 1, at - 1) < tolerance)
        return TRUE;
    return MAX(distance(fitted, at, at + 1), distance(fitted, at + 1, at)) < tolerance ||
           MAX(distance(fitted, at, at - 1), distance(fitted, at - 1, at)) < tolerance;
}

static inline AfeCell cell_of(float value)
{
    return (AfeCell){1, value, value * value, 0};
}

static void add_far(AfeTally *tally, const AfeFitted *fitted, gsize at, guint code)
{
    float level = clipped_level(fitted, at), far = far_distance(fitted->noise_lsb);
    if (fitted->gives_levels && level == fitted->levels[at]) {
        guint bin = (guint)(level + 0.5F);
        tally->by_level.far[bin] += cell_of((float)code - (float)bin);
        tally->by_code.far[code] += cell_of(level - (float)code);
    }
    if (MIN(at, fitted->count - 1 - at) < unchecked_ends(fitted))
        return;
    float tolerance = MAX(distance(fitted, at, at) / 4, far / 2);
    if (side_fits(fitted, at, -1, tolerance) && side_fits(fitted, at, 1, tolerance) &&
        !is_misplaced(fitted, at, far / 2))
        add_stray(tally, (AfeStray){level, (float)fitted->noise_lsb, code});
}

static void add_one(AfeTally *tally, const AfeFitted *fitted, const AfeTallyBounds *bounds,
                    gsize at, gboolean only_far)
{
    int code = MIN(fitted->span->samples[fitted->start + at], (1 << tally->bits) - 1);
    float level = clipped_level(fitted, at), residual = (float)code - level;
    if (fabsf(residual) > bounds->far) {
        add_far(tally, fitted, at, (guint)code);
        return;
    }
    if (only_far || !fitted->gives_levels || level != fitted->levels[at])
        return;
    int bin = (int)(level + 0.5F);
    tally->by_level.near[bin] += cell_of((float)(code - bin));
    tally->by_code.near[code] += cell_of(-residual);
    if (fitted->phases && fabsf(level - bounds->middle) < bounds->clear)
        fitted->phases[(fitted->turns + at * fitted->turns_step) >> (64 - AFE_PHASE_BITS)] +=
            cell_of(residual);
}

void afe_tally_add(AfeTally *tally, const AfeFitted *fitted)
{
    float floor = (float)fitted->span->floor, ceiling = (float)fitted->span->ceiling;
    AfeTallyBounds bounds = {
        .far = far_distance(fitted->noise_lsb),
        .middle = (floor + ceiling) / 2,
        .clear = (ceiling - floor) / 2 - (float)(CLEAR_RMS * fitted->noise_lsb + 1),
    };
    gsize at = 0;
#ifdef __x86_64__
    gboolean wide = afe_kernels() != &afe_kernels_portable && fitted->gives_levels;
    for (; wide && at + AFE_TALLY_BATCH <= fitted->count; at += AFE_TALLY_BATCH) {
        gboolean any_far = afe_tally_add_near_avx2(tally, fitted, &bounds, at);
        for (gsize i = 0; any_far && i < AFE_TALLY_BATCH; i++)
            add_one(tally, fitted, &bounds, at + i, TRUE);
    }
#endif
    for (; at < fitted->count; at++)
        add_one(tally, fitted, &bounds, at, FALSE);

    gsize checked = fitted->count - MIN(fitted->count, 2 * unchecked_ends(fitted));
    tally->checked += checked;
    tally->distance_sum += (double)bounds.far * (double)checked;
}

void afe_tally_add_rest(AfeTally *tally, const AfeSampleSpan *span, gsize start, gsize end,
                        double noise_lsb)
{
    const guint16 *x = span->samples;
    float far = far_distance(noise_lsb);
    for (gsize at = MAX(start, 2); at < end && at + 2 < span->count; at++) {
        guint rail = x[at - 1];
        if ((rail != span->floor && rail != span->ceiling) || x[at - 2] != rail ||
            x[at + 1] != rail || x[at + 2] != rail)
            continue;
        tally->checked++;
        tally->distance_sum += far;
        if (fabsf((float)x[at] - (float)rail) > far)
            add_stray(tally, (AfeStray){(float)rail, (float)noise_lsb, x[at]});
    }
}

static AfeCell merge(const AfeCell *cells, guint width)
{
    AfeCell sum = {0};
    for (guint i = 0; i < width; i++) {
        AfeCell cell = cells[i];
        float shift = (float)i, moved = shift * cell[AFE_CELL_COUNT];
        sum += cell + (AfeCell){0, moved, shift * (moved + 2 * cell[AFE_CELL_SUM]), 0};
    }
    return sum;
}

AfeCell afe_cell_table_get(const AfeCellTable *table, guint first, guint width, float least_far,
                           float close_lsb)
{
    AfeCell near = merge(table->near + first, width), far = merge(table->far + first, width);
    if (far[AFE_CELL_COUNT] > MAX(near[AFE_CELL_COUNT], least_far))
        return near + far;
    float apart =
        near[AFE_CELL_SUM] / near[AFE_CELL_COUNT] - far[AFE_CELL_SUM] / far[AFE_CELL_COUNT];
    return fabsf(apart) < close_lsb ? near + far : near;
}
