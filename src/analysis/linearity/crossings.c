#include "analysis/linearity/crossings.h"

static void note_crossing(AfeCrossings *crossings, double time)
{
    if (crossings->count == 0) {
        crossings->first = time;
        crossings->shortest = INFINITY;
    } else {
        crossings->shortest = MIN(crossings->shortest, time - crossings->last);
        crossings->longest = MAX(crossings->longest, time - crossings->last);
    }
    crossings->last = time;
    crossings->count++;
}

/* A crossing is timed by the area under it, which averages the noise of all its samples. */
AfeCrossingSurvey afe_crossings_survey(const AfeThinnedSamples *view, guint bits, double most,
                                       GArray *rises)
{
    AfeCrossingSurvey found = {0};
    const guint16 *x = view->samples;
    guint codes = 1U << bits, lower = codes / 4, band = codes < 4 ? 0 : codes / 2;
    int side = -1;
    gsize i = 0;
    while (i < view->count && found.ways[0].count + found.ways[1].count < most) {
        gsize entered = i;
        guint64 sum = 0;
        for (; i < view->count && x[i] - lower < band; i++)
            sum += x[i] - lower;
        if (i == view->count)
            break;
        int now = x[i] >= codes / 2;
        if (side == !now) {
            double inside = (double)(i - entered), area = ((double)sum + inside / 2) * 2 / codes;
            double time =
                ((double)entered - 1 + (now ? inside - area : area)) * (double)view->stride;
            note_crossing(&found.ways[now], time);
            found.sweeps += i > entered;
            if (rises && now)
                g_array_append_val(rises, time);
        }
        side = now;
        guint first = now ? lower + band + (band == 0) : 0,
              size = now ? G_MAXUINT16 : MAX(lower, 1);
        while (++i < view->count && x[i] - first < size)
            continue;
    }
    found.samples_seen = (double)(i * view->stride);
    return found;
}

double afe_crossings_period(const AfeCrossingSurvey *found)
{
    double time = 0, cycles = 0;
    for (int way = 0; way < 2; way++) {
        time += found->ways[way].last - found->ways[way].first;
        cycles += MAX(found->ways[way].count - 1, 0);
    }
    return cycles > 0 ? time / cycles : NAN;
}
