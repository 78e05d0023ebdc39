#include "analysis/spectrum/lobes.h"

#include <complex.h>

#define LOBE_BINS (2 * AFE_FFT_LOBE + 1)
#define SLOPE_STEP 1e-3

typedef struct {
    const float *bins;
    gssize length;
    double scale;
} Block;

/* Any bin, also beyond DC or half the rate, with its phase counted at the block's middle. */
static double complex bin_at(const Block *block, gssize bin)
{
    gssize at = (bin % block->length + block->length) % block->length;
    gboolean mirrored = 2 * at > block->length;
    const float *parts = block->bins + 2 * (mirrored ? block->length - at : at);
    return (bin % 2 ? -1 : 1) * (parts[0] + (mirrored ? -parts[1] : parts[1]) * (double complex)I);
}

static double power_of(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

/* Takes the best multiple of `shape` out of `values`, and returns it. */
static double complex remove_shape(double complex *values, const double *shape, gssize count,
                                   double *power)
{
    double complex sum = 0;
    double squares = 0;
    for (gssize i = 0; i < count; i++) {
        sum += values[i] * shape[i];
        squares += shape[i] * shape[i];
    }
    for (gssize i = 0; i < count; i++)
        values[i] -= sum / squares * shape[i];
    *power = power_of(sum) / squares;
    return sum / squares;
}

typedef struct {
    double complex line; /* its peak bin, had it been centred on one */
    double drift;
    double rest;
} Lobe;

static Lobe read_lobe(const Block *block, double centre, gssize reach, gboolean drifts)
{
    gssize first = lround(centre) - reach, count = 2 * reach + 1;
    double complex values[LOBE_BINS];
    double shape[LOBE_BINS], slope[LOBE_BINS], power = 0;
    for (gssize i = 0; i < count; i++)
        values[i] = bin_at(block, first + i);
    afe_fft_lobe_shape((double)first - centre, (gsize)count, shape);
    Lobe lobe = {.line = remove_shape(values, shape, count, &power)};
    if (drifts) {
        afe_fft_lobe_shape((double)first - centre + SLOPE_STEP, (gsize)count, slope);
        afe_fft_lobe_shape((double)first - centre - SLOPE_STEP, (gsize)count, shape);
        for (gssize i = 0; i < count; i++)
            slope[i] -= shape[i];
        remove_shape(values, slope, count, &lobe.drift);
    }
    for (gssize i = 0; i < count; i++)
        lobe.rest += power_of(values[i]) * block->scale;
    lobe.drift *= block->scale;
    return lobe;
}

static double find_centre(const Block *block, gssize peak)
{
    double sum = 0, moment = 0;
    for (gssize i = -AFE_FFT_LOBE; i <= AFE_FFT_LOBE; i++) {
        double power = power_of(bin_at(block, peak + i));
        sum += power;
        moment += power * (double)i;
    }
    return (double)peak + moment / sum;
}

AfeBlockTone afe_lobes_read(const float *bins, gsize length, AfeWindowFacts window, gsize peak,
                            AfeLobeExcess *excess)
{
    Block block = {bins, (gssize)length, window.scale};
    double centre = find_centre(&block, (gssize)peak), n = (double)length;
    if (!(centre > AFE_FFT_LOBE && centre < n / 2 - AFE_FFT_LOBE / 2.0))
        return (AfeBlockTone){NAN, NAN, NAN};

    /* The lobe of DC is read on both sides, which hold the same power. */
    Lobe dc = read_lobe(&block, 0, AFE_FFT_LOBE - 1, TRUE);
    Lobe tone = read_lobe(&block, centre, AFE_FFT_LOBE, TRUE);
    excess->dc += dc.rest / 2;
    excess->dc_drift += dc.drift / 2;
    excess->tone += tone.rest;
    excess->tone_drift += tone.drift;
    for (int i = 0; i < AFE_SPECTRUM_HARMONICS; i++)
        excess->harmonics[i] += read_lobe(&block, (i + 2) * centre, AFE_HARMONIC_REACH, FALSE).rest;
    return (AfeBlockTone){centre / n, 2 * cabs(tone.line) / n, carg(tone.line) - G_PI * centre};
}
