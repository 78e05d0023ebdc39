#include "analysis/core/stats.h"

#include "analysis/core/narrow.h"

static gsize find_code(const guint16 *samples, guint code)
{
    gsize i = 0;
    while (samples[i] != code)
        i++;
    return i;
}

void afe_stats_merge(AfeStats *stats, const AfeStats *later)
{
    if (later->samples == 0)
        return;
    if (stats->samples == 0 || later->min < stats->min) {
        stats->min = later->min;
        stats->min_at = stats->samples + later->min_at;
    }
    if (stats->samples == 0 || later->max > stats->max) {
        stats->max = later->max;
        stats->max_at = stats->samples + later->max_at;
    }

    /* Chan, Golub and LeVeque's update, which subtracts no large sums. */
    double step = later->mean - stats->mean;
    double share = (double)later->samples / (double)(stats->samples + later->samples);
    stats->squares += later->squares + step * step * (double)stats->samples * share;
    stats->mean += step * share;
    stats->samples += later->samples;
}

void afe_stats_add_sums(AfeStats *stats, const guint16 *samples, gsize count, AfeSums sums)
{
    AfeStats block = {
        .samples = count,
        .min = sums.range.min,
        .max = sums.range.max,
        .mean = (double)sums.sum / (double)count,
        .squares = (double)(count * sums.squares - sums.sum * sums.sum) / (double)count,
    };
    if (stats->samples == 0 || block.min < stats->min)
        block.min_at = find_code(samples, block.min);
    if (stats->samples == 0 || block.max > stats->max)
        block.max_at = find_code(samples, block.max);
    afe_stats_merge(stats, &block);
}

void afe_stats_add(AfeStats *stats, const guint16 *samples, gsize count)
{
    for (gsize done = 0; done < count; done += AFE_KERNEL_BLOCK) {
        gsize n = MIN(count - done, AFE_KERNEL_BLOCK);
        afe_stats_add_sums(stats, samples + done, n, afe_kernels()->sums(samples + done, n));
    }
}

double afe_stats_deviation(const AfeStats *stats)
{
    return stats->samples < 2 ? NAN : sqrt(stats->squares / (double)(stats->samples - 1));
}

AfeEstimate afe_stats_mean(const AfeStats *stats)
{
    if (stats->samples == 0)
        return AFE_ESTIMATE_NONE;
    double n = (double)stats->samples;
    return (AfeEstimate){stats->mean, afe_student_95(n - 1) * afe_stats_deviation(stats) / sqrt(n)};
}

void afe_spread_add(AfeSpread *spread, double value)
{
    double step = value - spread->mean;
    spread->count++;
    spread->mean += step / spread->count;
    spread->squares += step * (value - spread->mean);
}

double afe_spread_variance(const AfeSpread *spread)
{
    return spread->count < 2 ? 0 : spread->squares / (spread->count - 1);
}

double afe_spread_uncertainty(const AfeSpread *spread)
{
    if (spread->count < 2)
        return 0;
    return afe_student_95(spread->count - 1) * sqrt(afe_spread_variance(spread) / spread->count);
}

/* Hoare's selection. */
double afe_quantile(double *values, gsize count, double share)
{
    if (count == 0)
        return NAN;
    gssize wanted = (gssize)(share * (double)count);
    for (gssize low = 0, high = (gssize)count - 1; low < high;) {
        double pivot = values[wanted];
        gssize i = low, j = high;
        while (i <= j) {
            while (values[i] < pivot)
                i++;
            while (pivot < values[j])
                j--;
            if (i <= j) {
                double swapped = values[i];
                values[i++] = values[j];
                values[j--] = swapped;
            }
        }
        low = j < wanted ? i : low;
        high = wanted < i ? j : high;
    }
    return values[wanted];
}
