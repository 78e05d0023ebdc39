#include "hw/virtual/flaws.h"

#include "hw/virtual/lab.h"

/* A fault is this many times the limit that the shipped plans give its figure, … */
#define OVER_LIMIT 5
#define LAG_LIMIT 0.01
#define HYSTERESIS_LIMIT_SHARE 0.001
#define HYSTERESIS_LIMIT_LSB 0.5
#define NOISE_LIMIT_DB (-60.0)
/* … but for sparkle, of which a record must hold enough to count. */
#define SPARKLE_RATE 2e-4
#define SPARKLE_BITS 4
/* A bent input exceeds by this factor what INL's limit and two rated generators could explain. */
#define BENT_INPUT_MARGIN 1.3
/* The input stage's curve is a parabola up to this share of full scale beyond either end. */
#define BENT_OVERRANGE 0.25

double afe_flaws_inl_limit_lsb(const AfeChip *chip)
{
    const AfeChipLimit *stated = afe_chip_limit(chip, "inl_max", NAN);
    return stated && stated->limit.high > 0 ? stated->limit.high
                                            : 2 * fmax(chip->model.inl_high_lsb, 1);
}

static double noise_limit_lsb(const AfeChip *chip)
{
    const AfeModel *model = &chip->model;
    const AfeChipLimit *stated = afe_chip_limit(chip, "noise_floor", NAN);
    double floor_db = stated && !isnan(stated->limit.high) ? stated->limit.high : NOISE_LIMIT_DB;
    return fmax(ldexp(pow(10, floor_db / 20), (int)chip->bits),
                2 * hypot(model->input_noise_v * model->codes_per_v, model->adc_noise_lsb));
}

AfeFlaws afe_flaws_make(const AfeChip *chip, AfeFault fault, guint64 seed)
{
    AfeRandom random = afe_random_new(seed, AFE_STREAM_FAULT);
    guint n_codes = 1U << chip->bits;
    AfeFlaws flaws = {0};
    switch (fault) {
    case AFE_FAULT_NON_MONOTONIC:
        /* Two neighbouring outputs of the coarse decoder are crossed. */
        flaws.swap_width = MAX(n_codes >> 8, 2);
        flaws.swap_code = (guint)(n_codes * afe_random_range(&random, 0.15, 0.85));
        flaws.swap_code -= flaws.swap_code % flaws.swap_width;
        break;
    case AFE_FAULT_SPARKLE:
        flaws.sparkle_rate = SPARKLE_RATE;
        break;
    case AFE_FAULT_HYSTERESIS:
        flaws.hysteresis_lsb =
            OVER_LIMIT * fmax(HYSTERESIS_LIMIT_SHARE * n_codes, HYSTERESIS_LIMIT_LSB);
        break;
    case AFE_FAULT_BANDING:
        flaws.banding_lsb = OVER_LIMIT * noise_limit_lsb(chip);
        break;
    case AFE_FAULT_SLOW_SETTLING:
        flaws.lag = OVER_LIMIT * LAG_LIMIT;
        break;
    case AFE_FAULT_BENT_INPUT:
        flaws.input_bow_lsb = copysign(BENT_INPUT_MARGIN * (afe_flaws_inl_limit_lsb(chip) +
                                                            afe_lab_typical_rated_bend() * n_codes),
                                       afe_random_range(&random, -1, 1));
        break;
    default:
        break;
    }
    return flaws;
}

/* 6u(u − 1) leaves both ends of the range in place, and they lie 1 from its best-fit line. */
void afe_flaws_bend_input(const AfeFlaws *flaws, const AfeChip *chip, const AfePath *path,
                          float *signal_v)
{
    double bow_v = flaws->input_bow_lsb * path->full_scale_v / (1U << chip->bits);
    double per_v = 1 / path->full_scale_v;
    double zero = path->zero_code / (1U << chip->bits);
    for (int i = 0; i < AFE_BLOCK; i++) {
        double share = MAX(MIN(zero + signal_v[i] * per_v, 1 + BENT_OVERRANGE), -BENT_OVERRANGE);
        signal_v[i] += (float)(bow_v * 6 * share * (share - 1));
    }
}

/* The samples that pass before the next sparkle: a geometric distribution. */
static double sound_samples(const AfeFlaws *flaws, AfeRandom *random)
{
    return floor(log1p(-afe_random_range(random, 0, 1)) / log1p(-flaws->sparkle_rate));
}

void afe_flaws_garble(const AfeFlaws *flaws, guint bits, guint16 *codes, AfeRandom *random)
{
    guint width = flaws->swap_width;
    for (gsize i = 0; width > 0 && i < AFE_BLOCK; i++) {
        guint place = codes[i] - flaws->swap_code;
        if (place < 2 * width)
            codes[i] = (guint16)(flaws->swap_code + (place ^ width));
    }
    if (flaws->sparkle_rate == 0)
        return;
    /* A latch of the coarse stage has not decided when it is read. */
    gsize next = (gsize)sound_samples(flaws, random);
    for (; next < AFE_BLOCK; next += 1 + (gsize)sound_samples(flaws, random))
        codes[next] ^= 1U << (bits - 1 - afe_random_next(random) % MIN(bits, SPARKLE_BITS));
}
