#include "analysis/linearity/roughness.h"

#define MAX_TRIPLES 4096
#define MIN_TRIPLES 32
#define LAGS_TRIED 6
#define LAG_THINNING 7
/* Of the range's 64 zones. Fewer phases of a wave might fit any wiring. */
#define MIN_ZONES 14
#define QUANTISATION_LSB 0.2887
#define ASSUMED_NOISE_LSB 0.5
/* Of a wave with 14 samples a cycle. */
#define SLOW_FACTOR 1.8
/* Roughness of this share of the range comes from samples in random order, and hides the noise. */
#define UNORDERED_SHARE 0.2

typedef struct {
    guint before, middle, after;
} Triple;

struct AfeRoughness {
    gsize count;
    Triple triples[MAX_TRIPLES];
};

static gsize probe_step(const AfeThinnedSamples *view)
{
    return (view->count / MAX_TRIPLES + 1) | 1;
}

static gboolean is_off_rails(guint code, guint top)
{
    return code > 0 && code < top;
}

/* The distance at which samples lie a few codes apart. Closer ones would look smooth however
 * the bits were wired. In a slow view the triples also leave no gaps for a jump to hide in. */
static gsize find_lag(const AfeThinnedSamples *view, guint top)
{
    gsize lag = 1;
    for (; lag * 64 < view->count; lag *= 3) {
        double pairs = 0, travel = 0;
        for (gsize i = 0, step = probe_step(view) * LAG_THINNING; i + lag < view->count;
             i += step) {
            if (is_off_rails(view->samples[i], top)) {
                pairs++;
                travel += ABS(view->samples[i + lag] - view->samples[i]);
            }
        }
        gboolean no_gaps = 2 * lag >= probe_step(view) || travel >= pairs * top / 128;
        if (travel >= pairs * MIN(3, top / 32.0) && no_gaps)
            break;
    }
    return lag;
}

static gboolean find_triples(AfeRoughness *roughness, const AfeThinnedSamples *view, guint bits,
                             gsize lag)
{
    guint top = (1U << bits) - 1;
    gsize off_rails = 0, step = probe_step(view);
    guint64 zones = 0;
    roughness->count = 0;
    for (gsize i = 0; i + 2 * lag < view->count; i += step) {
        Triple x = {view->samples[i], view->samples[i + lag], view->samples[i + 2 * lag]};
        guint low = MIN(MIN(x.before, x.middle), x.after);
        guint high = MAX(MAX(x.before, x.middle), x.after);
        gboolean flies_back = high - low > top - top / 8;
        off_rails += is_off_rails(x.middle, top);
        if (is_off_rails(low, top) && is_off_rails(high, top) && !flies_back) {
            roughness->triples[roughness->count++] = x;
            zones |= G_GUINT64_CONSTANT(1) << (x.middle * 64 >> bits);
        }
    }
    return roughness->count >= MAX(MIN_TRIPLES, off_rails / 3) &&
           __builtin_popcountll(zones) >= MIN_ZONES;
}

AfeRoughness *afe_roughness_new(const AfeThinnedSamples *view, guint bits)
{
    g_autoptr(AfeRoughness) roughness = g_new(AfeRoughness, 1);
    gsize lag = find_lag(view, (1U << bits) - 1);
    for (gsize i = 0; i < LAGS_TRIED; i++) {
        if (find_triples(roughness, view, bits, lag + i))
            return g_steal_pointer(&roughness);
    }
    return NULL;
}

/* Any sine, aliased or not, obeys x[n − 1] + x[n + 1] = a·x[n] + c, and a ramp with a = 2. */
static double fit_triples(const AfeRoughness *roughness, guint swapped, gsize most, double *factor)
{
    int middles[MAX_TRIPLES], sums[MAX_TRIPLES];
    gsize count = 0, step = (roughness->count - 1) / most + 1;
    gint64 sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
    for (gsize i = 0; i < roughness->count; i += step, count++) {
        Triple triple = roughness->triples[i];
        if (swapped) {
            triple = (Triple){afe_swap_bits(triple.before, swapped),
                              afe_swap_bits(triple.middle, swapped),
                              afe_swap_bits(triple.after, swapped)};
        }
        gint64 middle = middles[count] = (int)triple.middle;
        gint64 sum = sums[count] = (int)(triple.before + triple.after);
        sum_x += middle;
        sum_y += sum;
        sum_xx += middle * middle;
        sum_xy += middle * sum;
    }
    double n = (double)count, x = (double)sum_x, y = (double)sum_y, distance = 0;
    double a = ((double)sum_xy - x * y / n) / ((double)sum_xx - x * x / n), c = (y - a * x) / n;
    for (gsize i = 0; i < count; i++)
        distance += fabs(sums[i] - a * middles[i] - c);
    *factor = a;

    /* From the mean distance, which a triangle's corners disturb less than the rms. */
    return distance / n * sqrt(G_PI / 2 / (2 + a * a));
}

double afe_roughness_lsb(const AfeRoughness *roughness, guint swapped, gsize samples)
{
    double factor = 0;
    return fit_triples(roughness, swapped, samples, &factor);
}

static double roughness_of(const AfeThinnedSamples *view, guint bits, guint swapped, gboolean *slow)
{
    g_autoptr(AfeRoughness) roughness = afe_roughness_new(view, bits);
    if (!roughness)
        return NAN;
    double factor = 0;
    double lsb = fit_triples(roughness, swapped, G_MAXSIZE, &factor);
    *slow |= factor > SLOW_FACTOR;
    return lsb;
}

double afe_roughness_noise_lsb(const AfeWaveform *waveform, guint swapped)
{
    gboolean slow = FALSE;
    double head = roughness_of(&waveform->head, waveform->bits, swapped, &slow);
    double least = fmin(head, roughness_of(&waveform->overview, waveform->bits, swapped, &slow));
    double codes = 1U << waveform->bits;
    if (isnan(least) || (!slow && least > UNORDERED_SHARE * codes))
        return ASSUMED_NOISE_LSB;
    /* In a fast wave, more than 1 % of the range is distortion or a triangle's corners. */
    return MAX(slow ? least : MIN(least, codes / 100), QUANTISATION_LSB);
}
