#include "analysis/order/steps.h"

#include <math.h>

/* Shares of the range: the least step, and the change between two samples that marks an edge. */
#define LEAST_STEP (1.0 / 16)
#define EDGE_CHANGE (1.0 / 64)
#define LONGEST_REST 32
#define MOST_SCATTER 0.03 /* of the step */
#define MIDDLE 0.4

/* The samples from `first` to `last` change, and those between two edges rest. */
typedef struct {
    gsize first;
    gsize last;
} Edge;

typedef struct {
    double mean;
    double rms;
    double slope;
    gboolean at_rail;
} Level;

static Edge next_edge(const guint16 *x, gsize count, gsize from, int change)
{
    while (from < count && ABS(x[from] - x[from - 1]) < change)
        from++;
    Edge edge = {from, from};
    while (edge.last + 1 < count && ABS(x[edge.last + 1] - x[edge.last]) >= change)
        edge.last++;
    return edge;
}

static Level read_level(const guint16 *x, gsize count, guint top)
{
    Level level = {0};
    double n = (double)count;
    for (gsize i = 0; i < count; i++) {
        level.mean += x[i] / n;
        level.at_rail |= x[i] == 0 || x[i] >= top;
    }
    for (gsize i = 0; i < count; i++) {
        level.rms += pow(x[i] - level.mean, 2) / (n - 1);
        level.slope += (x[i] - level.mean) * (double)i * 12 / (n * (n * n - 1));
    }
    level.rms = sqrt(level.rms);
    return level;
}

/* A rest's last sample may lie on the next edge already, and its first half is still settling. */
static void add_step(const guint16 *x, guint top, gsize rest_start, Edge edge, gsize rest_end,
                     GArray *steps)
{
    gsize before = MIN(edge.first - 1 - rest_start, LONGEST_REST);
    gsize after = MIN(rest_end - 1 - edge.last, LONGEST_REST);
    if (MIN(before, after) < AFE_STEP_SETTLED)
        return;
    const guint16 *end = x + edge.last + after;
    Level from = read_level(x + edge.first - 1 - before / 2, before / 2, top);
    Level to = read_level(end - after / 2, after / 2, top);
    double height = to.mean - from.mean;
    if (from.at_rail || to.at_rail || fabs(height) < LEAST_STEP * top ||
        MAX(from.rms, to.rms) > MOST_SCATTER * fabs(height))
        return;

    gsize at = edge.first - 1;
    while (at < edge.last && (to.mean - x[at + 1]) / height >= MIDDLE)
        at++;
    AfeStep step = {.height_lsb = (float)height,
                    .before = (float)((to.mean - x[at]) / height),
                    .after = (float)((to.mean - x[at + 1]) / height),
                    .scatter = (float)(to.rms / fabs(height)),
                    .tilt = (float)(to.slope * 0.75 * (double)after / height)};
    for (gsize i = 0; i < MIN(AFE_STEP_SETTLED, after / 2); i++)
        step.settled[i] = (float)((to.mean - *(end - 1 - i)) / height);
    g_array_append_val(steps, step);
}

void afe_steps_find(const guint16 *samples, gsize count, guint bits, GArray *steps)
{
    guint top = (1U << bits) - 1;
    int change = MAX((int)(EDGE_CHANGE * top), 2);
    gsize rest_start = 0;
    for (Edge edge = next_edge(samples, count, 1, change); edge.last + 1 < count;) {
        Edge next = next_edge(samples, count, edge.last + 1, change);
        add_step(samples, top, rest_start, edge, next.first, steps);
        rest_start = edge.last;
        edge = next;
    }
}
