/* A hash proposes stretches that are alike, and each is then weighed: quiet codes agree for a long
 * time by chance, so what counts is how many steps of the code were repeated, and how often such
 * steps agree in fresh data at the same distance. */
#include "analysis/noise/repeats.h"

#include "analysis/core/stats.h"

#include <string.h>

#define TABLE_BITS 17
/* The length of what is hashed holds about this many bits of noise. */
#define KEY_BITS 26.0
#define LONGEST_KEY 2048
/* Chance gives this much evidence once in 2^48 tries. */
#define EVIDENCE_BITS 48.0
/* Less stale data changes no figure by 1 %. */
#define LEAST_SHARE 0.02
/* A multiple of 2, 3 and 4. */
#define SHORT_PERIODS ((gsize)12)
#define SURVEYED 32768

typedef struct {
    double steps;
    double repeated;
} Agreement;

/* Of the steps from `from` to `to`, those that are the same `lag` earlier. Runs of `copied` samples
 * or more are other copies, and are left out. */
static void survey(const guint16 *samples, gsize lag, gsize from, gsize to, gsize copied,
                   Agreement *agreement)
{
    gsize run = 0;
    double steps_in_run = 0;
    for (gsize i = from + 1; i < to; i++) {
        int step = samples[i] - samples[i - 1], earlier = samples[i - lag] - samples[i - lag - 1];
        if (step == earlier) {
            run++;
            steps_in_run += step != 0;
        }
        if (step != earlier || i + 1 == to) {
            steps_in_run = run < copied ? steps_in_run : 0;
            agreement->repeated += steps_in_run;
            agreement->steps += steps_in_run + (step != earlier && step != 0);
            run = 0;
            steps_in_run = 0;
        }
    }
}

static gboolean is_copy(const guint16 *samples, gsize count, gsize lag, gsize start, gsize end)
{
    double steps = 0;
    for (gsize i = start + 1; i < end; i++)
        steps += samples[i] != samples[i - 1];
    if (steps < 8)
        return FALSE;
    gsize length = end - start, flank = CLAMP(length, 128, 4096);
    /* A quiet level with an odd-even offset repeats itself for long stretches by nature. */
    gsize odd = 0;
    for (gsize i = start + SHORT_PERIODS; i < end; i++)
        odd += samples[i] != samples[i - SHORT_PERIODS];
    gsize copied = (double)odd < steps / 16 ? G_MAXSIZE : length * 3 / 4;
    Agreement fresh = {0};
    survey(samples, lag, start - MIN(start - lag, flank), start, copied, &fresh);
    survey(samples, lag, end, MIN(end + flank, count), copied, &fresh);
    /* The share that agrees is taken high, by two standard errors. */
    double chance = (fresh.repeated + 2 * sqrt(fresh.repeated) + 2) / (fresh.steps + 4);
    return steps * -log2(MIN(chance, 1)) > EVIDENCE_BITS;
}

/* From how often neighbours differ, or a pixel differs from line to line. Stale data hides such
 * differences, so the liveliest of several distances counts. */
static gsize key_length(const guint16 *samples, gsize count, gsize pixels)
{
    double most = 0;
    for (gsize lines = 1; lines <= (pixels ? 64 : 1); lines = 2 * lines + 1) {
        gsize lag = pixels ? lines * pixels : 1, stride = count / SURVEYED * 8 + 1;
        double differ = 0, tried = 1;
        for (gsize i = lag + 1; i < count; i += stride, tried++)
            differ += samples[i] - samples[i - lag] !=
                      (pixels ? samples[i - 1] - samples[i - 1 - lag] : 0);
        most = MAX(most, differ / tried);
    }
    /* In lines, one sample that differs spoils two steps. */
    double bits = -log2(1 - MIN(most, 0.9)) / (pixels ? 1.5 : 1);
    return (gsize)MIN(KEY_BITS / MAX(bits, 1e-3) + 1, LONGEST_KEY);
}

AfeStaleData afe_find_stale_data(const guint16 *samples, gsize count, gsize pixels)
{
    const guint64 factor = 0x9e3779b97f4a7c15;
    gsize key = key_length(samples, count, pixels), copied = 0, done = 0;
    guint64 hash = 0, leaving = 1;
    for (gsize i = 0; i < key; i++)
        leaving *= factor;
    /* Only some keys are entered, chosen by their hash, so that a copy has the same ones. */
    guint64 chosen = count > 1U << 16 ? 3 : 0;
    g_autofree guint32 *ends = g_new0(guint32, (gsize)1 << TABLE_BITS);
    /* More bits of each key's hash spare most looks at its samples, which lie far apart. */
    g_autofree guint8 *marks = g_new0(guint8, (gsize)1 << TABLE_BITS);
    AfeStaleData stale = {0};
    for (gsize i = 0; i < count; i++) {
        hash = hash * factor + (samples[i] - (i >= key ? samples[i - key] * leaving : 0));
        guint64 mixed = (hash ^ hash >> 29) * factor;
        if (i + 1 < key || (mixed >> 40 & chosen) != 0)
            continue;
        guint32 *slot = &ends[mixed >> (64 - TABLE_BITS)];
        gsize end = i + 1, lag = end - *slot;
        guint8 mark = (guint8)(mixed >> 32);
        gboolean used = marks[slot - ends] == mark && *slot > 0;
        marks[slot - ends] = mark;
        *slot = (guint32)end;
        if (!used || i < done ||
            memcmp(samples + end - key, samples + end - key - lag, key * sizeof *samples) != 0)
            continue;

        gsize start = end - key;
        while (start > MAX(lag, done) && samples[start - 1] == samples[start - 1 - lag])
            start--;
        while (end < count && samples[end] == samples[end - lag])
            end++;
        if (is_copy(samples, count, lag, start, end)) {
            stale = copied ? stale : (AfeStaleData){0, start, start - lag};
            copied += end - MAX(start, done);
        }
        done = end;
    }
    stale.share =
        (double)copied >= LEAST_SHARE * (double)count ? (double)copied / (double)count : 0;
    return stale;
}

/* Noise that is merely correlated has smaller steps as well as more zeros among them: their share
 * grows as one over the steps' deviation. Copies add zeros alone. */
double afe_find_held_samples(const guint16 *samples, gsize count)
{
    gsize stride = count / SURVEYED | 1, tried = 0, moved = 0;
    g_autofree double *sizes = g_new(double, count / stride + 1);
    g_autoptr(GHashTable) hits = g_hash_table_new(NULL, NULL);
    AfeSpread codes = {0};
    double pairs = 0;
    for (gsize i = 1; i < count; i += stride, tried++) {
        gpointer code = GUINT_TO_POINTER(samples[i]);
        guint before = GPOINTER_TO_UINT(g_hash_table_lookup(hits, code));
        g_hash_table_insert(hits, code, GUINT_TO_POINTER(before + 1));
        pairs += before;
        afe_spread_add(&codes, samples[i]);
        if (samples[i] != samples[i - 1])
            sizes[moved++] = abs(samples[i] - samples[i - 1]);
    }
    if (moved < 32)
        return 0;

    /* A few large steps, such as edges or sparkle, say nothing of the small ones. */
    double n = (double)tried, largest = 4 * afe_quantile(sizes, moved, 0.5), squares = 0;
    for (gsize i = 0; i < moved; i++)
        squares += pow(MIN(sizes[i], largest), 2);
    double unrelated = 2 * pairs / (n * (n - 1));
    double expected = unrelated * MAX(sqrt(2 * afe_spread_variance(&codes) * n / squares), 1);
    double equal = 1 - (double)moved / n;
    if (equal < 1.25 * expected + LEAST_SHARE + 5 * sqrt(expected / n))
        return 0;
    return (equal - unrelated) / (1 - unrelated);
}
