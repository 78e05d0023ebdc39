#include "analysis/noise/swaps.h"

#include "analysis/core/stats.h"

/* Standard errors that chance does not reach. */
#define SURE 7.0
/* In LSB²: rounding alone moves quiet channels against each other by less. */
#define ROUNDING 0.5
#define MOST_CHANNELS 16

static int ascending(gconstpointer a, gconstpointer b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Each channel's mean over a block, less that of all channels. */
static void read_levels(const guint16 *const *channels, guint n_channels, gsize start, gsize block,
                        double *levels, double *sorted)
{
    double common = 0;
    for (guint i = 0; i < n_channels; i++) {
        guint64 sum = 0;
        for (gsize k = start; k < start + block; k++)
            sum += channels[i][k];
        levels[i] = (double)sum / (double)block;
        common += levels[i] / n_channels;
    }
    for (guint i = 0; i < n_channels; i++)
        sorted[i] = levels[i] -= common;
    qsort(sorted, n_channels, sizeof *sorted, ascending);
}

/* After a swap the levels are far from the first block's, but the same ones in another order. */
static gssize find_swap(const guint16 *const *channels, guint n_channels, gsize count, gsize block)
{
    gsize blocks = MIN(count / block, 1024), spacing = count / blocks;
    double first[MOST_CHANNELS], first_sorted[MOST_CHANNELS];
    read_levels(channels, n_channels, 0, block, first, first_sorted);
    g_autofree double *distances = g_new0(double, 3 * blocks);
    double *unordered = distances + blocks, *copy = unordered + blocks;
    for (gsize k = 0; k < blocks; k++) {
        double levels[MOST_CHANNELS], sorted[MOST_CHANNELS];
        read_levels(channels, n_channels, k * spacing, block, levels, sorted);
        for (guint i = 0; i < n_channels; i++) {
            distances[k] += pow(levels[i] - first[i], 2);
            unordered[k] += pow(sorted[i] - first_sorted[i], 2);
        }
        copy[k] = unordered[k];
    }
    double least = MAX(4 * SURE * SURE * afe_quantile(copy, blocks, 0.5), ROUNDING);
    for (gsize k = 1; k + 1 < blocks; k++) {
        if (distances[k] > MAX(least, 16 * unordered[k]) &&
            distances[k + 1] > MAX(least, 16 * unordered[k + 1]))
            return (gssize)(k * spacing);
    }
    return -1;
}

gssize afe_find_swapped_channels(const guint16 *const *channels, guint n_channels, gsize count)
{
    g_return_val_if_fail(n_channels <= MOST_CHANNELS, -1);
    gssize found = -1;
    for (gsize block = 8; found < 0 && count / block >= 16; block *= 4)
        found = find_swap(channels, n_channels, count, block);
    return found;
}
