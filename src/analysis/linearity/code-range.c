#include "analysis/linearity/code-range.h"

#include "analysis/core/stats.h"
#include "analysis/linearity/roughness.h"

#define NO_CODES ((AfeCodeSpan){1, 0})
#define NEIGHBOURS 8
#define BLOCKS 128
#define MIN_BLOCK 4
/* A histogram with more than this share of uneven codes is no ramp's. */
#define MAX_UNEVEN 0.2
/* From where the hits begin, 0.7 σ outside the edge. The density there is right to 1e-5. */
#define BLUR_SIGMAS 5
/* In fewer points, a thinned view misses a crest by over 1 % of the range. */
#define MIN_POINTS_A_PASS 100
#define QUANTISATION_LSB 0.2887

/* Whether `code`, and half of those inward of it, have at least `least` hits. */
static gboolean starts_coverage(const AfeLinearity *linearity, guint code, int inward, double least)
{
    guint covered = 0;
    for (guint i = 1; i <= NEIGHBOURS; i++) {
        guint next = code + i * (guint)inward;
        covered += next < 1U << linearity->bits && (double)linearity->counts[next] >= least;
    }
    return (double)linearity->counts[code] >= least && 2 * covered >= NEIGHBOURS;
}

AfeCodeSpan afe_code_range_reached(const AfeLinearity *linearity)
{
    AfeCodeSpan range = {linearity->summary.min, linearity->summary.max};
    if (linearity->summary.samples == 0)
        return NO_CODES;
    g_autofree double *hits = g_new(double, afe_code_range_size(range));
    gsize count = 0;
    for (guint code = range.first; code <= range.last; code++) {
        if (linearity->counts[code] > 0)
            hits[count++] = (double)linearity->counts[code];
    }
    double least = afe_quantile(hits, count, 0.75) / 4;
    while (range.first < range.last && !starts_coverage(linearity, range.first, 1, least))
        range.first++;
    while (range.first < range.last && !starts_coverage(linearity, range.last, -1, least))
        range.last--;
    return range;
}

/* How many codes at one end of a ramp's range have another density than those inward of them. A
 * block's hits are far steadier than a code's, since the errors of its inner transitions cancel. */
static guint count_uneven(const guint64 *counts, AfeCodeSpan range, gboolean at_top)
{
    guint size = afe_code_range_size(range), block = MIN_BLOCK;
    while (2 * block * BLOCKS <= size)
        block *= 2;
    guint blocks = size / block;
    if (blocks <= NEIGHBOURS)
        return 0;
    double sums[2 * BLOCKS] = {0}, steps[2 * BLOCKS] = {0};
    for (guint i = 0; i < blocks * block; i++)
        sums[i / block] += (double)counts[at_top ? range.last - i : range.first + i];
    for (guint i = 0; i + 1 < blocks; i++)
        steps[i] = fabs(sums[i + 1] - sums[i]);
    double usual = afe_quantile(steps, blocks - 1, 0.75);

    guint uneven = 0;
    for (; uneven + NEIGHBOURS < blocks; uneven++) {
        double inward[NEIGHBOURS];
        for (guint i = 0; i < NEIGHBOURS; i++)
            inward[i] = sums[uneven + 1 + i];
        double level = afe_quantile(inward, NEIGHBOURS, 0.5);
        if (fabs(sums[uneven] - level) <= 2 * usual + 0.05 * level / block)
            break;
    }
    return uneven * block;
}

/* Whether the range's middle half has more hits than the rest, as noise gives. */
static gboolean has_hump(const guint64 *counts, AfeCodeSpan range)
{
    guint quarter = afe_code_range_size(range) / 4;
    double outer = 0, inner = 0;
    for (guint i = 0; i < quarter; i++) {
        outer += (double)(counts[range.first + i] + counts[range.last - i]);
        inner += (double)(counts[range.first + quarter + i] + counts[range.last - quarter - i]);
    }
    return inner > (1 + MAX_UNEVEN) * outer;
}

AfeCodeSpan afe_code_range_even(const AfeLinearity *linearity, AfeCodeSpan reached,
                                double noise_lsb)
{
    guint top = (1U << linearity->bits) - 1, blur = (guint)ceil(BLUR_SIGMAS * noise_lsb) + 1;
    if (afe_code_range_size(reached) < 4 * blur + AFE_MIN_CODE_RANGE)
        return NO_CODES;
    AfeCodeSpan range = {reached.first + blur, reached.last - blur};
    if (linearity->shape == AFE_DENSITY_RAMP) {
        guint low = count_uneven(linearity->counts, range, FALSE);
        guint high = count_uneven(linearity->counts, range, TRUE);
        if (low + high > MAX_UNEVEN * afe_code_range_size(range))
            return NO_CODES;
        range = (AfeCodeSpan){range.first + low, range.last - high};
        if (has_hump(linearity->counts, range))
            return NO_CODES;
    }
    /* With neither rail missed, a problem is a ceiling close to one of them. */
    gboolean sound = !linearity->problem || linearity->misses_low || linearity->misses_high;
    if (sound && !linearity->misses_low && reached.first == 0)
        range.first = 1;
    if (sound && !linearity->misses_high && reached.last == top)
        range.last = top - 1;
    return range;
}

AfeCodeSpan afe_code_range_spanned(const AfeWaveform *record)
{
    const AfeThinnedSamples *view = &record->overview;
    g_autofree guint16 *x = afe_thinned_without_spikes(view);
    AfeCodeSpan range = {G_MAXUINT16, 0};
    for (gsize i = 1; i + 1 < view->count; i++)
        range = (AfeCodeSpan){MIN(range.first, x[i]), MAX(range.last, x[i])};
    return range;
}

/* A turn counts once the wave has come back from it by `swing`. Returns how many there are. */
static guint find_turns(const AfeThinnedSamples *view, double swing, AfeCodeSpan *between)
{
    g_autofree guint16 *x = afe_thinned_without_spikes(view);
    guint turns = 0, lowest = G_MAXUINT16, highest = 0;
    int way = 0;
    *between = (AfeCodeSpan){0, G_MAXUINT16};
    for (gsize i = 1; i + 1 < view->count; i++) {
        lowest = MIN(lowest, x[i]);
        highest = MAX(highest, x[i]);
        if (way <= 0 && x[i] - lowest > swing) {
            between->first = way ? MAX(between->first, lowest) : 0;
            way = 1;
        } else if (way >= 0 && highest - x[i] > swing) {
            between->last = way ? MIN(between->last, highest) : G_MAXUINT16;
            way = -1;
        } else {
            continue;
        }
        lowest = highest = x[i];
        turns++;
    }
    return turns;
}

AfeCodeSpan afe_code_range_swept(const AfeWaveform *record, double noise_lsb)
{
    double swing = MAX(afe_code_range_size(afe_code_range_spanned(record)) / 16.0, 12 * noise_lsb);
    AfeCodeSpan between;
    guint turns = find_turns(&record->overview, swing, &between);
    /* So many passes that one short of the others changes a code's hits by 0.2 % at most. */
    return (gsize)turns * MIN_POINTS_A_PASS > record->overview.count ? (AfeCodeSpan){0, G_MAXUINT16}
                                                                     : between;
}

double afe_code_range_noise_lsb(const AfeWaveform *record, AfeCodeSpan range)
{
    if (range.last <= range.first)
        return QUANTISATION_LSB;
    g_auto(AfeWaveform) stretched = afe_waveform_stretch(record, range.first, range.last);
    double scale = (double)(range.last - range.first) / ((1U << record->bits) - 1);
    return MAX(afe_roughness_noise_lsb(&stretched, 0) * scale, QUANTISATION_LSB);
}
