#include "analysis/spectrum/level-faults.h"

#include <complex.h>
#include <string.h>

/* Runs of samples from all over the block. */
#define RUNS 64
#define RUN 32
#define MOST_PICKS (RUNS * RUN)

/* Each zone reaches twice as far down from a peak as the one before. */
#define ZONES 16
/* In steps between codes: a wide code is flat over less than this. */
#define FIRST_ZONE 3.0
#define FEWEST_IN_ZONE 12
#define FLAT_SLOPE 0.5
#define SLOPE_ERRORS 4
/* Samples that go on further than this share of the amplitude were not clipped, but badly fitted.
 */
#define NEAR_EXTREME 0.08

#define LEVELS_PER_CODE 2
/* With more codes than this, only those next to the upper peak are searched for steps. */
#define MOST_CODES 8192U
/* Fewer steps across the range could be the converter's own smooth bends. */
#define FEWEST_STAIRS 12
/* Over the mean power of a bin, which noise reaches once in 10^10. */
#define STAIR_POWER 23

typedef struct {
    gsize count;
    float levels[MOST_PICKS]; /* of the fitted tone, from its centre */
    float left[MOST_PICKS];   /* the sample less that */
    double centre;
    guint code_step; /* more than 1 when low bits are unused */
} Picks;

static void pick(Picks *picks, const guint16 *samples, const AfeStats *stats, AfeBlockTone tone)
{
    gsize runs = MIN(stats->samples / RUN, RUNS), spacing = stats->samples / runs;
    double omega = 2 * G_PI * tone.frequency, twice_cosine = 2 * cos(omega), sum = 0;
    guint changes = 0, jitter = 0;
    picks->count = 0;
    for (gsize run = 0; run < runs; run++) {
        jitter = jitter * 1664525 + 1013904223;
        gsize start = run * spacing + (jitter >> 8) % (spacing - RUN + 1);
        double level = tone.amplitude * cos(tone.phase + omega * (double)start);
        double before = tone.amplitude * cos(tone.phase + omega * ((double)start - 1));
        for (gsize i = start; i < start + RUN; i++) {
            picks->levels[picks->count] = (float)level;
            double left = samples[i] - stats->mean - level;
            picks->left[picks->count++] = (float)left;
            sum += left;
            changes |= samples[i] - stats->min;
            double next = twice_cosine * level - before;
            before = level;
            level = next;
        }
    }
    /* The block's mean holds the tone's unfinished cycle. */
    for (gsize i = 0; i < picks->count; i++)
        picks->left[i] -= (float)(sum / (double)picks->count);
    picks->centre = stats->mean + sum / (double)picks->count;
    picks->code_step = MAX(changes & -changes, 1);
}

/* Of x, the depth below the peak, and y, that of the sample. */
typedef struct {
    double n, x, y, xx, xy, yy;
} Zone;

static gboolean is_flat(const Zone *z)
{
    if (z->n < FEWEST_IN_ZONE)
        return FALSE;
    double xx = z->xx - z->x * z->x / z->n, xy = z->xy - z->x * z->y / z->n;
    double left = MAX(z->yy - z->y * z->y / z->n - xy * xy / xx, 0);
    return xy / xx + SLOPE_ERRORS * sqrt(left / (z->n - 2) / xx) < FLAT_SLOPE;
}

/* Noise that comes after a clip leaves no pile at one code, but the slope is gone all the same. */
static void find_flat_peak(AfeLevelFaults *faults, const Picks *picks, double amplitude,
                           const AfeStats *stats)
{
    Zone zones[2][ZONES] = {0};
    double per_lsb = 1 / (FIRST_ZONE * picks->code_step);
    for (gsize i = 0; i < picks->count; i++) {
        gboolean top = picks->levels[i] > 0;
        double x = MAX(amplitude - fabsf(picks->levels[i]), 0);
        if (x > amplitude / 2)
            continue;
        double y = top ? x - picks->left[i] : x + picks->left[i];
        Zone *z = &zones[top][g_bit_storage(2 * (gulong)(x * per_lsb) + 1) - 1];
        *z = (Zone){z->n + 1, z->x + x, z->y + y, z->xx + x * x, z->xy + x * y, z->yy + y * y};
    }
    for (int top = 0; top < 2; top++) {
        Zone sum = {0};
        for (const Zone *z = zones[top]; z < zones[top] + ZONES && !faults->flat; z++) {
            sum = (Zone){sum.n + z->n,   sum.x + z->x,   sum.y + z->y,
                         sum.xx + z->xx, sum.xy + z->xy, sum.yy + z->yy};
            if (!is_flat(&sum))
                continue;
            faults->flat_code = picks->centre + (top ? 1 : -1) * (amplitude - sum.y / sum.n);
            faults->flat = fabs(faults->flat_code - (top ? stats->max : stats->min)) <
                           NEAR_EXTREME * amplitude;
        }
    }
}

/* The second and third harmonics of a level, as Chebyshev polynomials in the two parts. */
static double complex bends_at(double x)
{
    return 2 * x * x - 1 + (4 * x * x - 3) * x * (double complex)I;
}

/* On the few levels of a short coherent record, a smooth bend aliases to a ripple. */
static double complex fit_bends(const Picks *picks, double peak)
{
    double complex sum = 0;
    for (gsize i = 0; i < picks->count; i++)
        sum += picks->left[i] * bends_at(picks->levels[i] / peak);
    return 2 * sum / (double)picks->count;
}

/* Of the sine that the residual holds, with this many periods over one LSB of the level. The
 * peaks are left out, where the many samples of a clip could pass for one. */
static double ripple_amplitude(const Picks *picks, double peak, double range, double per_lsb)
{
    double complex sum = 0, bends = conj(fit_bends(picks, peak));
    double count = 0;
    for (gsize i = 0; i < picks->count; i++) {
        if (picks->levels[i] < peak - range || fabsf(picks->levels[i]) > peak - 1 / per_lsb)
            continue;
        double left = picks->left[i] - creal(bends * bends_at(picks->levels[i] / peak));
        sum += left * cexp(2 * G_PI * per_lsb * picks->levels[i] * (double complex)I);
        count++;
    }
    return 2 * cabs(sum) / count;
}

/* Steps of height h leave a sawtooth against the level, whose fundamental is h / π. The converter's
 * own have a period that is a power of two. */
static double find_stairs(const Picks *picks, double peak, guint bits)
{
    gsize levels = LEVELS_PER_CODE * MIN(1U << bits, MOST_CODES), best = 0;
    double range = (double)levels / LEVELS_PER_CODE;
    float squares = 0;
    AfeFft *fft = afe_fft_new_plain(levels);
    float *table = memset(afe_fft_input(fft), 0, levels * sizeof(float));
    for (gsize i = 0; i < picks->count; i++) {
        gsize depth = (gsize)(int)(((float)peak - picks->levels[i]) * LEVELS_PER_CODE);
        if (depth >= levels)
            continue;
        table[depth] += picks->left[i];
        squares += picks->left[i] * picks->left[i];
    }
    const float *bins = afe_fft_transform(fft);
    double most = STAIR_POWER * squares;
    for (gsize bin = FEWEST_STAIRS; bin < levels * 7 / 16; bin++) {
        double power = bins[2 * bin] * bins[2 * bin] + bins[2 * bin + 1] * bins[2 * bin + 1];
        best = power > most ? bin : best;
        most = MAX(most, power);
    }
    afe_fft_free(fft);
    if (best == 0)
        return 0;

    double height = 0, amplitude = 0;
    for (int quarter = -2; quarter <= 2; quarter++) {
        double per_lsb = ((double)best + quarter / 4.0) / range;
        double found = ripple_amplitude(picks, peak, range, per_lsb);
        height = found > amplitude ? 1 / per_lsb : height;
        amplitude = MAX(amplitude, found);
    }
    double stairs = range / height;
    gboolean own = fabs(stairs - exp2(rint(log2(stairs)))) < 0.6;
    return !own && 2 * peak > FEWEST_STAIRS * height && fabs(log2(amplitude * G_PI / height)) < 0.75
               ? height
               : 0;
}

AfeLevelFaults afe_level_faults_find(const guint16 *samples, const AfeStats *stats,
                                     AfeBlockTone tone, guint bits)
{
    Picks picks;
    pick(&picks, samples, stats, tone);
    AfeLevelFaults faults = {.stair_lsb = find_stairs(&picks, tone.amplitude, bits),
                             .code_step = picks.code_step};
    if (faults.stair_lsb == 0)
        find_flat_peak(&faults, &picks, tone.amplitude, stats);
    return faults;
}
