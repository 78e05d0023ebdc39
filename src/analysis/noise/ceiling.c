/* Under normal noise, the share of samples beyond each transition gives its place in deviations,
 * and so each code's width. The last code before a ceiling seems far wider than its neighbours. */
#include "analysis/noise/ceiling.h"

#include "base/i18n.h"

/* Enough samples to place a transition. */
#define LEAST_HITS 20
/* Cutting off less lowers the deviation by under 0.5 %. */
#define LEAST_SHARE 0.005
/* No DNL makes a code this much wider than the wider of the next two. */
#define WIDEST 2.2
/* Neighbours that differ more are no normal tail, but outliers. */
#define UNEVEN 4.0
#define SHORT_TAIL_SHARE 0.5
#define LONE_WIDTH 1.6

typedef struct {
    gboolean sharp;
    gboolean piled; /* it holds clearly more than the next code */
} Edge;

static Edge examine(const guint64 *counts, const AfeHistogramSummary *summary, int inward,
                    double least_width)
{
    int edge = (int)(inward > 0 ? summary->min : summary->max);
    int codes = (int)(summary->max - summary->min);
    double n = (double)summary->samples, hits = (double)counts[edge], beyond = hits;
    if (hits < LEAST_HITS || hits < LEAST_SHARE * n || hits > n - LEAST_HITS)
        return (Edge){0};

    /* Widths are per code that occurs at all, so that unused low bits do not count. */
    int unit = 0;
    for (int step = 1; step <= codes; step++)
        unit |= counts[edge + inward * step] > 0 ? step : 0;
    unit &= -unit;

    double start = afe_normal_quantile(hits / n), z = start, widths[2] = {0}, next_hits = 0;
    for (int group = 0, step = 0; group < 2; group++) {
        double before = beyond, enough = MIN(MAX(LEAST_HITS, hits / 16), (n - beyond) / 3);
        int first = step;
        while (step < codes && (beyond - before < MAX(enough, 5)))
            beyond += (double)counts[edge + inward * ++step];
        if (beyond > n - 3)
            break;
        double span = (double)(step - first) / unit, end = afe_normal_quantile(beyond / n);
        widths[group] = (end - z) / span;
        next_hits = group == 0 ? (beyond - before) / span : next_hits;
        z = end;
    }
    /* A tail that soon runs out gives one width, which may be a narrow code's. */
    gboolean short_tail = widths[1] == 0 && hits > SHORT_TAIL_SHARE * n && codes <= 4 * unit;
    double wider = short_tail ? widths[0] * LONE_WIDTH : MAX(widths[0], widths[1]);
    if (wider == 0 || (!short_tail && wider > UNEVEN * MIN(widths[0], widths[1])))
        return (Edge){0};

    /* Ten samples were due beyond this point, and there are none. */
    double seeming = start - afe_normal_quantile(10 / n);
    return (Edge){seeming > WIDEST * MAX(wider, least_width * unit), hits > 1.5 * next_hits};
}

int afe_find_ceiling(const guint64 *counts, const AfeHistogramSummary *summary, double random_lsb)
{
    /* Where a tone or a pattern fills the histogram, only the random noise shapes its edges. */
    double analog = sqrt(MAX(random_lsb * random_lsb - 1.0 / 12, 1e-6));
    double least_width = random_lsb < 0.85 * summary->deviation ? 1 / analog : 0;
    Edge low = examine(counts, summary, 1, least_width);
    Edge high = examine(counts, summary, -1, least_width);
    /* Noise that is bounded by nature, such as dither, ends sharply on both sides. */
    double lean = (double)counts[summary->min] / (double)counts[summary->max];
    if (!low.piled && !high.piled && lean > 0.5 && lean < 2)
        return -1;
    if (high.sharp && (!low.sharp || lean < 1))
        return (int)summary->max;
    return low.sharp ? (int)summary->min : -1;
}

char *afe_describe_ceiling(guint code, gboolean upper)
{
    return g_strdup_printf(
        upper ? _("The signal is clipped at code %u, short of the top rail, which hides noise. "
                  "Move the level down, or look for a clamp or a limit in the capture.")
              : _("The signal is clipped at code %u, short of the bottom rail, which hides noise. "
                  "Move the level up, or look for a clamp or a limit in the capture."),
        code);
}
