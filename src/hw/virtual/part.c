#include "hw/virtual/part.h"

#include <math.h>

#define NOISY_FACTOR 8
#define GAP_FACTOR 4.5
#define BOWED_FACTOR 2.2
#define FAULTY_TOP_ERROR (-0.15)
#define FAULTY_BEND_ERROR (-0.22)
/* The offset DAC loads the signal path: up to 15 ppm of gain for a shift of 2 % of full scale, even
 * at a gain a little under 1. */
#define MOST_OFFSET_COUPLING (13.5e-6 / 0.02)
/* Each step of a bias field below its default adds this share of noise. */
#define NOISE_PER_BIAS_STEP 0.12

/* How a typical error at the part's clock compares with that at the rated clock. */
static double clock_factor(const AfePart *part, const char *name, gboolean in_db)
{
    const AfeChipLimit *rated = afe_chip_limit(part->chip, name, NAN);
    const AfeChipLimit *actual = afe_chip_limit(part->chip, name, part->spec.clock_hz);
    if (!rated || !actual)
        return 1;
    double factor = in_db ? pow(10, (actual->limit.typical - rated->limit.typical) / 20)
                          : actual->limit.typical / rated->limit.typical;
    return factor > 0.01 && factor < 4 ? factor : 1;
}

static double bowed_inl_lsb(const AfeChip *chip)
{
    return fmin(BOWED_FACTOR * afe_flaws_inl_limit_lsb(chip), (1U << chip->bits) / 8.0);
}

/* Where a missing code is allowed, the fault is a gap that makes its neighbours far too wide. */
static guint missing_codes(const AfeChip *chip)
{
    const AfeChipLimit *missing = afe_chip_limit(chip, "missing_codes", NAN);
    const AfeChipLimit *dnl = afe_chip_limit(chip, "dnl_max", NAN);
    if (!missing || !missing->waived || !dnl || !(dnl->limit.high > 0))
        return 1;
    return (guint)fmin(ceil(2 * GAP_FACTOR * dnl->limit.high), (1U << chip->bits) / 16.0);
}

static void make_adc(AfePart *part, guint index)
{
    const AfeModel *model = &part->chip->model;
    AfeRandom random = afe_random_new(part->spec.seed, AFE_STREAM_ADCS + index);
    /* A datasheet that gives unequal sides says which way the transfer curve bends. */
    double lean = model->inl_high_lsb + model->inl_low_lsb + afe_random_range(&random, -1e-6, 1e-6);
    double inl_lsb = (lean > 0 ? model->inl_high_lsb : model->inl_low_lsb) *
                     fmin(clock_factor(part, "inl_max", FALSE), clock_factor(part, "thd", TRUE));
    AfeAdcErrors errors = {
        .dnl_lsb = model->dnl_lsb * clock_factor(part, "dnl_max", FALSE),
        .inl_lsb = inl_lsb * afe_random_range(&random, 0.7, 1),
        .missing = part->spec.fault == AFE_FAULT_MISSING_CODE ? missing_codes(part->chip) : 0,
    };
    errors.dnl_lsb *= afe_random_range(&random, 0.8, 1);
    if (part->spec.fault == AFE_FAULT_BOWED)
        errors.inl_lsb = bowed_inl_lsb(part->chip);
    afe_adc_init(&part->adcs[index], part->chip->bits, &errors, &random);
}

static void make_channel(const AfePart *part, AfeChannelErrors *errors, AfeRandom *random)
{
    const AfeModel *model = &part->chip->model;
    double spread = model->gain_spread;
    errors->scale_error = afe_random_range(random, -spread, spread);
    errors->top_error = afe_random_range(random, -spread, spread);
    errors->bend_error = afe_random_range(random, -spread, spread);
    errors->boost_error = afe_random_range(random, -spread, spread);
    errors->offset_error = afe_random_range(random, -spread, spread);
    for (gsize i = 0; i < G_N_ELEMENTS(errors->vos_lsb); i++)
        errors->vos_lsb[i] =
            model->vos_lsb[i] + afe_random_range(random, -1, 1) * model->vos_spread_lsb;
    if (part->spec.fault == AFE_FAULT_GAIN) {
        errors->top_error = FAULTY_TOP_ERROR;
        errors->bend_error = FAULTY_BEND_ERROR;
    }
}

static void make_noise(AfePart *part)
{
    const AfeModel *model = &part->chip->model;
    AfeRandom random = afe_random_new(part->spec.seed, AFE_STREAM_NOISE);
    double factor = afe_random_range(&random, 0.9, 1.1) * clock_factor(part, "noise_floor", TRUE);
    gboolean chosen = !isnan(part->spec.noise_lsb);
    part->input_noise_v = chosen ? 0 : model->input_noise_v * factor;
    part->adc_noise_lsb = chosen ? part->spec.noise_lsb : model->adc_noise_lsb * factor;
    part->sound_noise_lsb = hypot(part->input_noise_v * model->codes_per_v, part->adc_noise_lsb);
    if (part->spec.fault == AFE_FAULT_NOISY) {
        part->input_noise_v *= NOISY_FACTOR;
        part->adc_noise_lsb *= NOISY_FACTOR;
    }
}

AfePart *afe_part_new(const AfeChip *chip, const AfePartSpec *spec)
{
    AfePart *part = g_new0(AfePart, 1);
    part->chip = chip;
    part->spec = *spec;
    part->flaws = afe_flaws_make(chip, spec->fault, spec->seed);
    make_noise(part);

    AfeRandom random = afe_random_new(spec->seed, AFE_STREAM_CHANNELS);
    AfeRandom couplings = afe_random_new(spec->seed, AFE_STREAM_COUPLING);
    for (guint i = 0; i < chip->n_channels; i++) {
        make_channel(part, &part->channels[i], &random);
        part->channels[i].offset_coupling =
            MOST_OFFSET_COUPLING * afe_random_range(&couplings, -1, 1);
        if (!part->adcs[chip->channels[i].adc].transitions)
            make_adc(part, chip->channels[i].adc);
    }

    if (spec->fault == AFE_FAULT_STUCK_BIT) {
        random = afe_random_new(spec->seed, AFE_STREAM_FAULT);
        guint bit = 1U << afe_random_next(&random) % chip->bits;
        *(afe_random_next(&random) & 1 ? &part->stuck_high : &part->stuck_low) = bit;
    }
    return part;
}

void afe_part_free(AfePart *part)
{
    for (gsize i = 0; i < G_N_ELEMENTS(part->adcs); i++)
        afe_adc_clear(&part->adcs[i]);
    g_free(part);
}

/* How far up the PGA's own range a gain code lies, from 0 to 1. */
static double pga_position(const AfeField *field, const AfeRegisters *registers)
{
    int min, max;
    afe_field_step_range(field, registers, &min, &max);
    int steps = afe_field_to_steps(field, registers, afe_field_get(field, registers));
    if (afe_field_scale(field, registers)->boost_bit >= 0) {
        max /= 2;
        steps %= max + 1;
    }
    return max > min ? (double)(steps - min) / (max - min) : 0;
}

static double bias_noise_factor(const AfeChip *chip, const AfeRegisters *registers)
{
    double factor = 1;
    for (guint i = 0; i < chip->model.n_bias; i++) {
        const AfeField *field = chip->model.bias[i];
        guint best = field->reg->initial >> field->shift & afe_field_max_code(field);
        guint code = afe_field_get(field, registers);
        factor += code < best ? NOISE_PER_BIAS_STEP * (best - code) : 0;
    }
    return factor;
}

/* level = (((signal + vos1) × boost + offset + vos2) × pga + vos3) × codes per volt. */
AfeChannelResponse afe_part_response(const AfePart *part, const AfeRegisters *registers,
                                     guint channel)
{
    const AfeChip *chip = part->chip;
    const AfeField *gain = chip->channels[channel].gain;
    const AfeField *offset = chip->channels[channel].offset;
    const AfeChannelErrors *errors = &part->channels[channel];

    double boost;
    double pga = afe_field_to_gain(gain, registers, afe_field_get(gain, registers), &boost);
    double position = pga_position(gain, registers);
    pga *= (1 + errors->top_error * position) *
           (1 + errors->bend_error * 4 * position * (1 - position)) / boost;
    if (boost != 1)
        boost *= 1 + errors->boost_error;

    const AfePath *path = afe_chip_path(chip, registers);
    double codes_per_v = chip->model.codes_per_v * (chip->full_scale_v / path->full_scale_v) *
                         (1 + errors->scale_error);
    double lsb_per_mv = path->offset_sign * chip->model.offset_step * (1 + errors->offset_error) *
                        codes_per_v * pga / 1000;
    double setting = afe_field_to_quantity(offset, registers, afe_field_get(offset, registers));
    gboolean has_clamp = chip->channels[channel].offset_kind == AFE_OFFSET_CLAMP;
    double offset_mv = has_clamp ? 0 : setting;
    double loading = 1 + errors->offset_coupling * offset_mv / 1000 / chip->full_scale_v;

    AfeChannelResponse transfer = {
        .codes_per_v = codes_per_v * boost * pga * loading,
        .zero_lsb = (errors->vos_lsb[0] * boost + errors->vos_lsb[1]) * pga + errors->vos_lsb[2] +
                    offset_mv * lsb_per_mv + path->zero_code,
        .lsb_per_offset_step = afe_field_scale(offset, registers)->step * lsb_per_mv,
        .adc = &part->adcs[chip->channels[channel].adc],
        .keep_bits = ~part->stuck_low,
        .set_bits = part->stuck_high,
    };
    /* The clamp takes out the part's own offsets. Codes are rounded down, hence the half. */
    if (has_clamp && afe_chip_clamp_runs(chip, registers))
        transfer.zero_lsb = setting + 0.5;
    transfer.noise_lsb = hypot(part->input_noise_v * transfer.codes_per_v, part->adc_noise_lsb) *
                         bias_noise_factor(chip, registers);
    if (part->spec.fault == AFE_FAULT_DEAD_CHANNEL && channel + 1 == chip->n_channels) {
        transfer.keep_bits = 0;
        transfer.set_bits = 1U << (chip->bits - 3);
    }
    return transfer;
}
