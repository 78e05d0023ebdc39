#include "analysis/spectrum/bins.h"

/* Wider than a line, so that a spur never fills a group and both of its neighbours. */
#define GROUP 32
/* Noise alone makes one group in some hundreds this much stronger than a neighbour. */
#define LINE_FACTOR 5
#define LANES 16
#define STRETCH 256

typedef struct {
    gsize bin;
    double power;
} Taken;

void afe_bins_init(AfeBins *bins, AfePeriodogram *periodogram)
{
    double blocks = (double)periodogram->blocks;
    *bins = (AfeBins){
        .power = periodogram->power,
        .count = periodogram->length / 2 + 1,
        .scale = periodogram->window.scale / blocks,
        .correlation = periodogram->window.correlation / blocks,
        .taken = g_array_new(FALSE, FALSE, sizeof(Taken)),
    };
}

void afe_bins_clear(AfeBins *bins)
{
    for (guint i = 0; i < bins->taken->len; i++) {
        const Taken *taken = &g_array_index(bins->taken, Taken, i);
        bins->power[taken->bin] = taken->power;
    }
    g_array_unref(bins->taken);
}

static double group_power(const AfeBins *bins, gsize group)
{
    gsize first = group * GROUP;
    const double *power = bins->power + first;
    double lanes[4] = {0};
    if (first + GROUP > bins->count) {
        for (gsize i = 0; first + i < bins->count; i++)
            lanes[0] += power[i];
        return lanes[0];
    }
#pragma GCC unroll 32
    for (gsize i = 0; i < GROUP; i++)
        lanes[i % 4] += power[i];
    return lanes[0] + lanes[1] + lanes[2] + lanes[3];
}

/* Separate lanes spare each comparison the wait for the one before. */
static double highest_of_stretch(const double *power)
{
    double lanes[LANES] = {0}, highest = 0;
    for (gsize bin = 0; bin < STRETCH; bin += LANES) {
#pragma GCC unroll 8
        for (gsize lane = 0; lane < LANES; lane++)
            lanes[lane] = MAX(lanes[lane], power[bin + lane]);
    }
    for (gsize lane = 0; lane < LANES; lane++)
        highest = MAX(highest, lanes[lane]);
    return highest;
}

gsize afe_bins_peak(const double *power, gsize count)
{
    gsize peak = 0;
    for (gsize first = 0; first < count; first += STRETCH) {
        if (first + STRETCH <= count && highest_of_stretch(power + first) <= power[peak])
            continue;
        double highest = power[peak];
        for (gsize bin = first; bin < MIN(first + STRETCH, count); bin++) {
            if (G_UNLIKELY(power[bin] > highest)) {
                highest = power[bin];
                peak = bin;
            }
        }
    }
    return peak;
}

AfeLobe afe_bins_take(AfeBins *bins, double centre, gsize reach)
{
    gsize middle = (gsize)lround(centre);
    gsize end = MIN(middle + reach + 1, bins->count);
    double sum = 0, moment = 0, count = 0;
    for (gsize bin = middle - MIN(middle, reach); bin < end; bin++) {
        Taken taken = {bin, bins->power[bin]};
        if (taken.power == 0)
            continue;
        g_array_append_val(bins->taken, taken);
        bins->power[bin] = 0;
        sum += taken.power;
        moment += taken.power * (double)bin;
        count++;
    }
    return (AfeLobe){sum > 0 ? moment / sum : centre, sum * bins->scale, count};
}

typedef struct {
    double power;
    double bins; /* those that are left */
} Group;

static Group *new_groups(const AfeBins *bins, gsize count)
{
    Group *groups = g_new0(Group, count);
    for (gsize i = 0; i < count; i++)
        groups[i] = (Group){group_power(bins, i), (double)MIN(GROUP, bins->count - i * GROUP)};
    for (guint i = 0; i < bins->taken->len; i++)
        groups[g_array_index(bins->taken, Taken, i).bin / GROUP].bins--;
    return groups;
}

/* NAN for a group that does not exist, or has too few bins left to tell. */
static double density_of(const Group *groups, gsize count, gsize index)
{
    if (index >= count || groups[index].bins < GROUP / 2.0)
        return NAN;
    return groups[index].power / groups[index].bins;
}

/* A bin of noise with density d has the variance d², and a line of power p in that noise 2·p·d.
 * The bins that are taken held their share of the noise, but none of the lines'. */
AfeNoiseFloor afe_bins_noise(const AfeBins *bins)
{
    gsize count = (bins->count + GROUP - 1) / GROUP;
    g_autofree Group *groups = new_groups(bins, count);
    double noise = 0, lines = 0, left = 0, variance = 0;
    for (gsize i = 0; i < count; i++) {
        if (groups[i].bins == 0)
            continue;
        double density = groups[i].power / groups[i].bins;
        double around = fmin(density_of(groups, count, i - 1), density_of(groups, count, i + 1));
        /* A line at half the rate lies in the last two groups. */
        if (i + 1 == count)
            around = fmin(around, density_of(groups, count, i - 2));
        if (density > LINE_FACTOR * around)
            density = around;
        double line = groups[i].power - density * groups[i].bins;
        noise += density * groups[i].bins;
        lines += line;
        left += groups[i].bins;
        variance += density * (density * groups[i].bins + 2 * line);
    }

    double widening = (double)(bins->count - 1) / MAX(left, 1);
    return (AfeNoiseFloor){
        .power = (noise * widening + lines) * bins->scale,
        .variance = bins->correlation * variance * pow(widening * bins->scale, 2),
        .density = noise / MAX(left, 1) * bins->scale,
    };
}

AfeEstimate afe_bins_line(const AfeBins *bins, AfeLobe lobe, double density)
{
    double power = lobe.power - lobe.bins * density;
    double variance = bins->correlation * density * (2 * MAX(power, 0) + lobe.bins * density);
    return (AfeEstimate){power, AFE_Z95 * sqrt(variance)};
}
