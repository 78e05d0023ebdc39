/* Under normal noise, the share of samples beyond each transition gives its place in deviations,
 * and so each code's width. The last code before a ceiling seems far wider than its neighbours. */
#include "analysis/noise/ceiling.h"

#include "analysis/core/stats.h"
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
/* In LSB, between a pixel's mean and a code: it rests on the code, and it is clear of it. */
#define RESTING 0.1
#define CLEAR 1.5
/* Fewer pixels lower the noise by under 1 %. */
#define RESTING_SHARE 0.02
/* Enough pixels, and degrees of freedom, to stand for the noise. */
#define LEAST_CLEAR 5
#define LEAST_FREEDOM 100
/* In LSB². A pixel that lies on a transition has up to 0.25, however quiet it is. */
#define LEAST_VARIANCE 0.28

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
    int step = 0;
    for (int group = 0; group < 2; group++) {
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
    /* Outliers lie scattered, so the very next codes differ by their DNL alone. */
    gboolean adjacent = widths[1] > 0 && step <= 3 * unit && n - beyond > LEAST_HITS;
    if (wider == 0 || (!short_tail && !adjacent && wider > UNEVEN * MIN(widths[0], widths[1])))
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

gboolean afe_pixels_rest_on(const AfePixelLevels *levels, guint code)
{
    g_autofree double *clear = g_new(double, levels->pixels);
    gsize n_clear = 0;
    double resting = 0, inward = 0;
    for (gsize i = 0; i < levels->pixels; i++) {
        double distance = fabs(levels->means[i] - code);
        if (distance > CLEAR) {
            clear[n_clear++] = levels->variances[i];
        } else if (distance < RESTING) {
            resting++;
            inward += distance;
        }
    }
    double samples = resting * levels->lines;
    if ((double)n_clear < MAX(LEAST_CLEAR, LEAST_FREEDOM / (levels->lines - 1)) ||
        resting < RESTING_SHARE * (double)levels->pixels || samples < 5 * LEAST_HITS)
        return FALSE;
    double variance = afe_quantile(clear, n_clear, 0.5) - levels->shared_variance;
    if (variance * (1 - 1 / levels->lines) < LEAST_VARIANCE)
        return FALSE;
    /* These pixels were picked for staying, so each is given one more departure. */
    double leaving = inward / resting + 1 / (levels->lines + 2);
    double width = -afe_normal_quantile(leaving) - afe_normal_quantile(3 / samples);
    return width * sqrt(variance - 1.0 / 12) > WIDEST;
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
