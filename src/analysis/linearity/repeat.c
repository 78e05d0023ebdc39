/* A period of P samples puts them on a comb of levels up to path / P apart. Noise smears the
 * comb, and so does a drift of the phase, which shows as a difference that grows with time. */
#include "analysis/linearity/repeat.h"

#include "analysis/core/stats.h"

#define PROBES 512
#define SETTLING 16 /* a record's first samples are often odd */
#define MIN_REPEATS 4
#define FINEST_SPACING_LSB 0.02
#define MIN_DEVIATION_LSB 3
#define OUTLIER 16
#define ANCHOR_STRETCH 256
/* Loops of this fixed length become vector code, even at -O2. */
#define LANES 64

/* The mean square of the differences from the first period, over the probes of a view that lie
 * after that period. INFINITY as soon as it is plain that it exceeds `limit`. */
static double difference(const AfeThinnedSamples *head, const AfeThinnedSamples *view,
                         guint64 first, guint64 end, guint period, double limit)
{
    guint64 probes = MIN(end - first, PROBES), step = (end - first) / probes;
    double sum = 0;
    for (guint64 i = 0; i < probes; i++) {
        /* Hops about, so that a stretch on a rail does not delay the answer. */
        guint64 probe = probes == PROBES ? i * 197 % PROBES : i;
        /* Even steps could keep to one phase of the period, and that to a rail. */
        guint64 index = first + probe * step + i % step;
        guint64 origin = SETTLING + (index * view->stride - SETTLING) % period;
        double error = view->samples[index] - head->samples[origin];
        sum += MIN(error * error, OUTLIER * limit);
        if (sum > limit * (2.0 * (double)i + 2.5 * OUTLIER))
            return INFINITY;
    }
    return sum / (double)probes <= limit ? sum / (double)probes : INFINITY;
}

/* The mean square difference between periods beyond which noise has smeared the comb. */
static double difference_limit(double spacing, double deviation)
{
    double most_dither = MIN(0.6 * spacing, 0.15 * deviation);
    return 2 * (most_dither * most_dither + 1.0 / 12);
}

static AfeRepeat try_period(const AfeWaveform *waveform, guint period, double spacing,
                            double deviation)
{
    const AfeThinnedSamples *head = &waveform->head, *overview = &waveform->overview;
    const AfeRepeat none = {0};
    double limit = difference_limit(spacing, deviation);

    guint64 second = SETTLING + period;
    double near = difference(head, head, second, MIN(second + MAX(period, PROBES), head->count),
                             period, limit);
    if (isinf(near))
        return none;
    double far =
        difference(head, overview, second / overview->stride + 1, overview->count, period, limit);
    /* A drift of half the spacing. One of δ < 1 LSB changes a share δ of the codes, not δ². */
    double drift = MAX(pow(0.2 * spacing, 2), 0.2 * MIN(spacing, 5));
    if (far - near > drift + 0.3 * near)
        return none;

    /* The first harmonic of the comb, after normal noise has smeared it. */
    double dither_squared = MAX(far / 2 - 1.0 / 12, 0);
    double ripple = MIN(spacing, 2 * exp(-2 * G_PI * G_PI * dither_squared / (spacing * spacing)));
    return (AfeRepeat){period, ripple, ripple * MAX(spacing / 3, 1) / 2};
}

static double deviation_of(const AfeThinnedSamples *view)
{
    AfeStats stats = {0};
    afe_stats_add(&stats, view->samples, MIN(view->count, 65536));
    return afe_stats_deviation(&stats);
}

/* Two samples off the rails, which a period must bring back: the nearest to mid-scale in each of
 * two stretches. One of them may be wild. */
static void find_anchors(const AfeThinnedSamples *head, int middle, gsize anchors[2])
{
    gsize stretch = MIN(head->count / 32, ANCHOR_STRETCH);
    for (gsize i = 0; i < 2; i++) {
        gsize first = anchors[i] = SETTLING + i * stretch;
        for (gsize at = first; at < first + stretch; at++) {
            if (ABS(head->samples[at] - middle) < ABS(head->samples[anchors[i]] - middle))
                anchors[i] = at;
        }
    }
}

/* Whether any of `lanes` periods from `period` brings an anchor back within `tolerance`. */
static inline gboolean may_repeat(const guint16 *samples, const gsize anchors[2], gsize period,
                                  guint16 tolerance, gsize lanes)
{
    guint16 any = 0;
    for (gsize i = 0; i < 2; i++) {
        const guint16 *later = samples + anchors[i] + period;
        guint16 least = (guint16)(samples[anchors[i]] - tolerance);
        for (gsize lane = 0; lane < lanes; lane++)
            any |= (guint16)(later[lane] - least) <= (guint16)(2 * tolerance);
    }
    return any;
}

AfeRepeat afe_repeat_find(const AfeWaveform *waveform, double path_lsb)
{
    AfeRepeat worst = {0};
    double deviation_lsb = fmax(deviation_of(&waveform->head), deviation_of(&waveform->overview));
    if (waveform->head.count < 16 * SETTLING || !(deviation_lsb >= MIN_DEVIATION_LSB))
        return worst;

    gsize longest = MIN(waveform->samples / MIN_REPEATS, waveform->head.count * 15 / 16 - SETTLING);
    gsize anchors[2];
    find_anchors(&waveform->head, (int)(waveform->low + waveform->high + 1) / 2, anchors);
    const guint16 *samples = waveform->head.samples;
    for (gsize first = 2; first <= longest; first += LANES) {
        if (path_lsb < MAX(FINEST_SPACING_LSB, worst.dnl_error_lsb) * (double)first)
            break;
        double limit = difference_limit(path_lsb / (double)first, deviation_lsb);
        guint16 tolerance = (guint16)MIN(sqrt(OUTLIER * limit), G_MAXINT16);
        if (first + LANES <= longest && !may_repeat(samples, anchors, first, tolerance, LANES))
            continue;
        for (gsize period = first; period < first + LANES && period <= longest; period++) {
            if (!may_repeat(samples, anchors, period, tolerance, 1))
                continue;
            AfeRepeat repeat =
                try_period(waveform, (guint)period, path_lsb / (double)period, deviation_lsb);
            if (repeat.dnl_error_lsb > 1.1 * worst.dnl_error_lsb)
                worst = repeat;
        }
    }
    return worst;
}
