#include "analysis/core/histogram.h"

#include "analysis/core/narrow.h"

#include <string.h>

/* An increment must wait for the last one of the same counter, so neighbouring samples go to
 * different tables, as long as those leave room in the first-level cache. */
#define TABLES 4
#define TABLE_ENTRIES 4096

struct AfeHistogram {
    guint bits;
    guint codes;
    guint64 samples;
    guint64 *counts;
    AfeCodeRange counted; /* `counts` is 0 outside this */

    guint32 *pending; /* tables of counts that `counts` lacks */
    guint tables;
    guint64 pending_samples;
    AfeCodeRange pending_range;
};

static const AfeCodeRange no_range = {G_MAXUINT16, 0};

AfeHistogram *afe_histogram_new(guint bits)
{
    g_return_val_if_fail(bits >= 1 && bits <= 16, NULL);

    AfeHistogram *histogram = g_new0(AfeHistogram, 1);
    histogram->bits = bits;
    histogram->codes = 1U << bits;
    histogram->counts = g_new0(guint64, histogram->codes);
    histogram->tables = CLAMP(TABLE_ENTRIES / histogram->codes, 1, TABLES);
    histogram->pending = g_new0(guint32, (gsize)histogram->tables * histogram->codes);
    histogram->counted = histogram->pending_range = no_range;
    return histogram;
}

void afe_histogram_free(AfeHistogram *histogram)
{
    if (!histogram)
        return;
    g_free(histogram->counts);
    g_free(histogram->pending);
    g_free(histogram);
}

static void widen(AfeCodeRange *range, AfeCodeRange other)
{
    range->min = MIN(range->min, other.min);
    range->max = MAX(range->max, other.max);
}

static void settle(AfeHistogram *histogram)
{
    AfeCodeRange range = histogram->pending_range;
    for (guint table = 0; table < histogram->tables; table++) {
        guint32 *pending = histogram->pending + (gsize)table * histogram->codes;
        for (guint code = range.min; code <= range.max; code++) {
            histogram->counts[code] += pending[code];
            pending[code] = 0;
        }
    }
    widen(&histogram->counted, range);
    histogram->pending_samples = 0;
    histogram->pending_range = no_range;
}

void afe_histogram_clear(AfeHistogram *histogram)
{
    settle(histogram);
    memset(histogram->counts, 0, histogram->codes * sizeof(guint64));
    histogram->counted = no_range;
    histogram->samples = 0;
}

typedef guint16 Vector __attribute__((vector_size(16), aligned(2), may_alias));

/* A block, and as many samples one and two blocks on, or as far on as the chunk allows. */
typedef struct {
    const guint16 *samples;
    const guint16 *next;
    const guint16 *later;
    gsize count;
} Block;

/* Returns the bits that are set in the next block's samples, but for a last few that fill no
 * vectors. Counting leaves the vector units idle, so that comes free. */
static guint count_wide(AfeHistogram *histogram, Block block)
{
    guint32 *table[TABLES];
    for (guint i = 0; i < TABLES; i++)
        table[i] = histogram->pending + (gsize)(i % histogram->tables) * histogram->codes;

    Vector all = {0};
    gsize i = 0;
    for (; i + 32 <= block.count; i += 32) {
        __builtin_prefetch(block.later + i);
        const Vector *next = (const Vector *)(block.next + i);
        all |= (next[0] | next[1]) | (next[2] | next[3]);
#pragma GCC unroll 8
        for (guint j = 0; j < 32; j += 4) {
            /* One load for four samples leaves the load units to the counters. */
            guint64 four = 0;
            memcpy(&four, block.samples + i + j, sizeof four);
            guint32 low = (guint32)four, high = (guint32)(four >> 32);
            table[0][low & 0xffff]++;
            table[1][low >> 16]++;
            table[2][high & 0xffff]++;
            table[3][high >> 16]++;
        }
    }
    for (; i < block.count; i++)
        table[0][block.samples[i]]++;
    return all[0] | all[1] | all[2] | all[3] | all[4] | all[5] | all[6] | all[7];
}

/* `in_range` says that no sample lies above the top code. Returns the same of the next block, or
 * FALSE if that is not known. */
static gboolean add_block(AfeHistogram *histogram, Block block, gboolean in_range)
{
    const AfeKernels *kernels = afe_kernels();
    const guint16 *samples = block.samples;
    guint top = histogram->codes - 1;
    gboolean wide = (guint)ABS(samples[0] - samples[block.count / 2]) >= kernels->narrow_codes;
    AfeCodeRange range =
        in_range && wide ? (AfeCodeRange){0, top} : kernels->range(samples, block.count);

    if (range.max > top) {
        for (gsize i = 0; i < block.count; i++)
            histogram->counts[MIN(samples[i], top)]++;
        widen(&histogram->counted, (AfeCodeRange){MIN(range.min, top), top});
        return FALSE;
    }
    if (range.max - range.min < kernels->narrow_codes) {
        for (gsize i = 0; i < block.count; i += 32)
            __builtin_prefetch(block.next + i);
        kernels->count_narrow(samples, block.count, range, histogram->counts);
        widen(&histogram->counted, range);
        return FALSE;
    }
    if (histogram->pending_samples + block.count > G_MAXUINT32)
        settle(histogram);
    histogram->pending_samples += block.count;
    widen(&histogram->pending_range, range);
    return count_wide(histogram, block) <= top;
}

void afe_histogram_add(AfeHistogram *histogram, const guint16 *samples, gsize count)
{
    /* Only whole blocks have another after them, and a short last one lies within their `next`. */
    G_STATIC_ASSERT(AFE_KERNEL_BLOCK % 32 == 0);
    gboolean in_range = FALSE;
    for (gsize done = 0; done < count; done += AFE_KERNEL_BLOCK) {
        gsize size = MIN(count - done, AFE_KERNEL_BLOCK), last = count - size;
        Block block = {samples + done, samples + MIN(done + size, last),
                       samples + MIN(done + 2 * size, last), size};
        in_range = add_block(histogram, block, in_range);
    }
    histogram->samples += count;
}

gboolean afe_starts_narrow(const guint16 *samples, gsize count)
{
    if (count == 0)
        return FALSE;
    AfeCodeRange range = afe_kernels()->range(samples, MIN(count, AFE_KERNEL_BLOCK));
    return range.max - range.min < afe_kernels()->narrow_codes;
}

void afe_histogram_add_with_stats(AfeHistogram *histogram, AfeStats *stats, const guint16 *samples,
                                  gsize count)
{
    const AfeKernels *kernels = afe_kernels();
    guint64 *counts = histogram->counts;
    for (gsize n; count > 0; samples += n, count -= n) {
        n = MIN(count, AFE_KERNEL_BLOCK);
        AfeSums sums = {.range = kernels->range(samples, n)};
        AfeCodeRange range = sums.range;
        if (range.max >= histogram->codes || range.max - range.min >= kernels->narrow_codes) {
            afe_histogram_add(histogram, samples, n);
            afe_stats_add(stats, samples, n);
            continue;
        }
        /* The sums over the counts after, less those before: exact modulo 2^64. */
        for (guint64 code = range.min; code <= range.max; code++) {
            sums.sum -= counts[code] * code;
            sums.squares -= counts[code] * code * code;
        }
        kernels->count_narrow(samples, n, range, counts);
        for (guint64 code = range.min; code <= range.max; code++) {
            sums.sum += counts[code] * code;
            sums.squares += counts[code] * code * code;
        }
        widen(&histogram->counted, range);
        histogram->samples += n;
        afe_stats_add_sums(stats, samples, n, sums);
    }
}

void afe_histogram_add_counts(AfeHistogram *histogram, const guint64 *counts)
{
    for (guint code = 0; code < histogram->codes; code++) {
        histogram->samples += counts[code];
        histogram->counts[code] += counts[code];
    }
    histogram->counted = (AfeCodeRange){0, histogram->codes - 1};
}

/* Loops of this fixed length become vector code, even at -O2. */
#define LANES 16

static void add_table(guint32 *restrict sums, const guint32 *restrict table, gsize count)
{
    gsize i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (gsize lane = 0; lane < LANES; lane++)
            sums[i + lane] += table[i + lane];
    }
    for (; i < count; i++)
        sums[i] += table[i];
}

void afe_histogram_snapshot(const AfeHistogram *histogram, guint32 *counts)
{
    gsize codes = histogram->codes;
    memcpy(counts, histogram->pending, codes * sizeof *counts);
    for (guint table = 1; table < histogram->tables; table++)
        add_table(counts, histogram->pending + table * codes, codes);
    for (guint code = histogram->counted.min; code <= histogram->counted.max; code++)
        counts[code] += (guint32)histogram->counts[code];
}

guint afe_histogram_bits(const AfeHistogram *histogram)
{
    return histogram->bits;
}

guint64 afe_histogram_samples(const AfeHistogram *histogram)
{
    return histogram->samples;
}

const guint64 *afe_histogram_counts(AfeHistogram *histogram)
{
    settle(histogram);
    return histogram->counts;
}

AfeHistogramSummary afe_histogram_summarise(AfeHistogram *histogram)
{
    AfeHistogramSummary summary = {histogram->samples, NAN, NAN, 0, 0, NAN, NAN, NAN};
    if (summary.samples == 0)
        return summary;

    const guint64 *counts = afe_histogram_counts(histogram);
    summary.max = histogram->codes - 1;
    while (counts[summary.min] == 0)
        summary.min++;
    while (counts[summary.max] == 0)
        summary.max--;

    double n = (double)summary.samples, sum = 0, squares = 0, fourths = 0;
    for (guint code = summary.min; code <= summary.max; code++)
        sum += (double)counts[code] * (code - summary.min);
    summary.mean = summary.min + sum / n;
    for (guint code = summary.min; code <= summary.max; code++) {
        double square = (code - summary.mean) * (code - summary.mean);
        squares += (double)counts[code] * square;
        fourths += (double)counts[code] * square * square;
    }

    summary.low_share = (double)counts[0] / n;
    summary.high_share = (double)counts[histogram->codes - 1] / n;
    if (n > 1) {
        double variance = squares / (n - 1);
        double excess = fourths / n - squares / n * squares / n * (n - 3) / (n - 1);
        summary.deviation = sqrt(variance);
        summary.variance_error = sqrt(MAX(excess, 0) / n);
    }
    return summary;
}

gboolean afe_histogram_is_clipped(const AfeHistogramSummary *summary)
{
    /* Cutting this much off a normal tail lowers the deviation by 0.1 %. */
    return summary->low_share + summary->high_share > 0.001;
}
