#include "analysis/order/span.h"

#define PICKS 512
/* The codes pile up when this many picks and the outermost but two read alike. */
#define PILE 12
#define STRAYS 2
#define LEAST_CROSSINGS 5

/* Keeps the PILE least values, ascending. */
static void keep_least(int *least, int value)
{
    if (value >= least[PILE - 1])
        return;
    int at = PILE - 1;
    for (; at > 0 && least[at - 1] > value; at--)
        least[at] = least[at - 1];
    least[at] = value;
}

/* Two picks in a row must agree, so that sparkle makes no crossing. */
static gboolean has_cycles(const AfeSampleSpan *span, const int *picks, gsize count)
{
    int range = (int)span->high - (int)span->low;
    int lower = (int)span->low + range * 3 / 8, upper = (int)span->high - range * 3 / 8;
    int side = 0, crossings = 0;
    for (gsize i = 1; i < count; i++) {
        int now = MAX(picks[i - 1], picks[i]) < lower ? -1 : MIN(picks[i - 1], picks[i]) > upper;
        crossings += now * side < 0;
        side = now ? now : side;
    }
    return range >= 1 << span->bits >> 3 && crossings >= LEAST_CROSSINGS;
}

AfeSampleSpan afe_sample_span_make(const guint16 *samples, gsize count, guint bits,
                                   gboolean decimated)
{
    int top = (1 << bits) - 1, picks[PICKS], least[PILE], most[PILE];
    for (int i = 0; i < PILE; i++)
        least[i] = most[i] = G_MAXINT;
    gsize n_picks = MIN(count, PICKS);
    for (gsize i = 0; i < n_picks; i++) {
        picks[i] = MIN(samples[afe_pick_position(i, n_picks, count)], top);
        keep_least(least, picks[i]);
        keep_least(most, -picks[i]);
    }

    AfeSampleSpan span = {
        samples, count, bits, decimated, .low = (guint)least[STRAYS], .high = (guint)-most[STRAYS]};
    span.floor = least[STRAYS] == least[PILE - 1] ? span.low : 0;
    span.ceiling = most[STRAYS] == most[PILE - 1] ? span.high : (guint)top;
    span.has_cycles = has_cycles(&span, picks, n_picks);
    return span;
}
