/* A generator's own steps show as a line in the spectrum of DNL. A converter's patterns have
 * periods that are powers of two, and are taken out first. The converter's bow, or a sine from a
 * short table, changes the period along the range, so short stretches at mid-scale are tried as
 * well as long. */
#include "analysis/linearity/evidence.h"
#include "analysis/spectrum/fft.h"

#define SHORTEST 128
#define LONGEST 2048
#define LONGEST_PATTERN 64
/* A slower ripple is more like the converter's. Steps that coarse leave codes empty. */
#define LONGEST_PERIOD_LSB 40
/* In bins on either side: a line under a Hann window, and the floor that it must stand out of. */
#define LOBE 3
#define FLOOR_REACH 28
/* Chance takes one bin in 1e8 this far above the mean of its neighbours. */
#define LINE_FACTOR 27

static void find_dnl(const AfeTransitions *transfer, int first, guint length, double *dnl)
{
    for (guint i = 0; i < length; i++) {
        guint code = (guint)MAX(first + (int)i, 0);
        gboolean inside = code > transfer->low && code < transfer->high;
        dnl[i] = inside ? transfer->level[code + 1] - transfer->level[code] - 1 : 0;
    }
    guint period = MIN(length / 8, LONGEST_PATTERN);
    for (guint place = 0; place < period; place++) {
        double sum = 0;
        for (guint i = place; i < length; i += period)
            sum += dnl[i];
        for (guint i = place; i < length; i += period)
            dnl[i] -= sum * period / length;
    }
}

/* Scaled so that a line's bins add up to the square of its amplitude. */
static void find_power(const double *dnl, gsize length, double *power)
{
    AfeFft *fft = afe_fft_new_plain(length);
    float *input = afe_fft_input(fft);
    for (gsize i = 0; i < length; i++)
        input[i] = (float)dnl[i];
    const float *bins = afe_fft_transform(fft);
    for (gsize bin = 1; bin <= length / 2; bin++) {
        /* A Hann window mixes each bin with its neighbours. Past the last lies a mirror image. */
        const float *at = bins + 2 * bin;
        gboolean last = bin == length / 2;
        double real = at[0] / 2 - (at[-2] + (last ? at[-2] : at[2])) / 4;
        double imaginary = at[1] / 2 - (at[-1] + (last ? -at[-1] : at[3])) / 4;
        power[bin] = (real * real + imaginary * imaginary) * 32 / 3 / (double)(length * length);
    }
    afe_fft_free(fft);
}

/* Transitions that err each by itself give DNL a spectrum that rises as sin². This is how far that
 * lifts a bin above the mean of those from `from` to `to`. */
static double tilt(double bin, double from, double to, double length)
{
    double turn = 2 * G_PI / length;
    double mean = 1 - (sin(turn * to) - sin(turn * from)) / (turn * (to - from));
    return fmax((1 - cos(turn * bin)) / mean, 1);
}

static AfeRipple find_line(const double *dnl, guint length)
{
    double power[LONGEST / 2 + 1] = {0}, sums[LONGEST / 2 + 1] = {0};
    find_power(dnl, length, power);
    guint last = length / 2, reach = MAX(FLOOR_REACH, length / 32);
    for (guint bin = 1; bin <= last; bin++)
        sums[bin] = sums[bin - 1] + power[bin];

    AfeRipple ripple = {0};
    for (guint bin = length / LONGEST_PERIOD_LSB + 1; bin <= last; bin++) {
        guint before = bin - LOBE - 1, end = MIN(bin + LOBE, last);
        guint from = MIN(bin - MIN(bin, reach), last - 2 * reach), to = from + 2 * reach;
        double line = sums[end] - sums[before];
        double floor = (sums[to] - sums[from] - line) / (2 * reach - (end - before));
        if (power[bin] <= LINE_FACTOR * floor || power[bin] < power[bin - 1] ||
            power[bin] < power[MIN(bin + 1, last)])
            continue;
        /* The last bin has no imaginary part, so chance takes it twice as far. */
        if (power[bin] <= LINE_FACTOR * floor * tilt(bin, from, to, length) * (bin == last ? 2 : 1))
            continue;
        double amplitude = sqrt(line - floor * (end - before));
        if (amplitude > ripple.dnl_lsb)
            ripple = (AfeRipple){(double)length / bin, amplitude};
    }
    return ripple;
}

AfeRipple afe_ripple_find(const AfeTransitions *transfer)
{
    AfeRipple worst = {0};
    guint codes = 1U << g_bit_storage(transfer->high - transfer->low),
          longest = MIN(codes, LONGEST);
    if (longest < SHORTEST)
        return worst;
    double dnl[LONGEST];
    find_dnl(transfer, ((int)(transfer->low + transfer->high + 1) - (int)longest) / 2, longest,
             dnl);
    for (guint length = longest; length >= SHORTEST; length /= 2) {
        AfeRipple ripple = find_line(dnl + (longest - length) / 2, length);
        /* A shorter stretch tells the period less well. */
        if (ripple.dnl_lsb > 1.2 * worst.dnl_lsb)
            worst = ripple;
    }
    return worst;
}
