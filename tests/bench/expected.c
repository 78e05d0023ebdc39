#include "expected.h"

#include "hw/virtual/truth.h"

typedef struct {
    AfeDevice *device;
    const AfeChip *chip;
    const AfeChannel *channel;
    AfeRegisters registers; /* the converter set-up, with this channel at unit gain */
    guint last_gain;        /* without the boost */
} Part;

const char *plan_that_catches(AfeFault fault)
{
    return fault == AFE_FAULT_BANDING || fault == AFE_FAULT_SLOW_SETTLING ||
                   fault == AFE_FAULT_OVERCURRENT
               ? "full"
               : "production";
}

gboolean is_caught(const AfeRun *run, AfeFault fault)
{
    /* The bench can cause these two as well as the part. */
    if (fault == AFE_FAULT_BANDING || fault == AFE_FAULT_BENT_INPUT)
        return run->verdict == AFE_VERDICT_INCONCLUSIVE || run->verdict == AFE_VERDICT_FAIL;
    return run->verdict == AFE_VERDICT_FAIL ||
           (fault == AFE_FAULT_NO_CHIP && run->verdict == AFE_VERDICT_ERROR);
}

static Part find_part(AfeDevice *device, const char *channel)
{
    const AfeChip *chip = afe_device_chip(device);
    Part part = {device, chip, afe_chip_channel(chip, channel), afe_chip_defaults(chip), 0};
    const AfePreset *sensor = afe_chip_setup(chip, "sensor");
    if (sensor)
        afe_settings_apply(sensor->settings, &part.registers);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &part.registers);
    gboolean boost = afe_field_scale(part.channel->gain, &part.registers)->boost_bit >= 0;
    part.last_gain = afe_field_max_code(part.channel->gain) >> boost;
    return part;
}

static Part at_gain(Part part, guint code)
{
    afe_field_set(part.channel->gain, &part.registers, code);
    return part;
}

static double slope(Part part)
{
    return afe_truth_codes_per_v(part.device, &part.registers, part.channel->index);
}

/* A channel that the converter set-up leaves out is measured through CDS, which cancels hum. */
static double hum(Part part)
{
    afe_settings_apply(part.channel->select, &part.registers);
    AfePattern pattern = afe_chip_pattern(part.chip, &part.registers);
    if (!afe_pattern_has(&pattern, part.channel->index))
        return 0;
    return afe_truth_hum_lsb(part.device, &part.registers, part.channel->index);
}

static double row_noise(Part part)
{
    return hypot(hum(part), afe_truth_flaws(part.device)->banding_lsb);
}

static double noise(Part part)
{
    return hypot(afe_truth_noise_lsb(part.device, &part.registers, part.channel->index),
                 row_noise(part));
}

/* Least squares; gives y less the line. */
static void subtract_line(double *y, guint count)
{
    double centre = (count - 1) / 2.0;
    double mean = 0;
    double moment = 0;
    double squares = 0;
    for (guint i = 0; i < count; i++) {
        mean += y[i] / count;
        moment += (i - centre) * y[i];
        squares += (i - centre) * (i - centre);
    }
    for (guint i = 0; i < count; i++)
        y[i] -= mean + moment / squares * (i - centre);
}

static double linearity(const Part *part, const char *name)
{
    guint count = (1u << part->chip->bits) - 1;
    const double *transitions = afe_truth_transitions(part->device, part->channel->index);
    double lsb = (transitions[count - 1] - transitions[0]) / (count - 1);
    g_autofree double *errors = g_new0(double, count);
    gboolean dnl = g_str_has_prefix(name, "dnl");
    for (guint i = 0; i < count; i++)
        errors[i] =
            dnl ? (i ? (transitions[i] - transitions[i - 1]) / lsb - 1 : 0) : transitions[i] / lsb;
    if (!dnl)
        subtract_line(errors, count);
    double extreme = 0;
    for (guint i = 0; i < count; i++)
        extreme =
            g_str_has_suffix(name, "max") ? fmax(extreme, errors[i]) : fmin(extreme, errors[i]);
    return extreme;
}

static gboolean in_db(const Part *part)
{
    return g_str_equal(afe_field_scale(part->channel->gain, &part->registers)->unit, "dB");
}

/* A datasheet that limits codes per volt counts gains from its unit gain. */
static double gain(const Part *part, guint code)
{
    const AfeField *field = part->channel->gain;
    double unit = ldexp(1, (int)part->chip->bits) / part->chip->full_scale_v;
    if (afe_chip_limit(part->chip, "codes_per_volt", NAN))
        unit = slope(*part) / afe_field_to_gain(field, &part->registers,
                                                afe_field_get(field, &part->registers), NULL);
    double ratio = slope(at_gain(*part, code)) / unit;
    return in_db(part) ? 20 * log10(ratio) : ratio;
}

static double gain_error(const Part *part)
{
    guint last = part->last_gain;
    g_autofree double *residual = g_new0(double, last + 1);
    for (guint code = 0; code <= last; code++)
        residual[code] = gain(part, code);
    subtract_line(residual, last + 1);

    double worst = 0;
    for (guint code = 0; code <= last; code++) {
        double real = gain(part, code);
        double ideal = real - residual[code];
        if (part->chip->gain_error == AFE_GAIN_ERROR_END_POINT)
            ideal = gain(part, 0) + (gain(part, last) - gain(part, 0)) * code / last;
        else if (part->chip->gain_error == AFE_GAIN_ERROR_NOMINAL)
            ideal = afe_field_to_quantity(part->channel->gain, &part->registers, code);
        double ratio = in_db(part) ? pow(10, (real - ideal) / 20) : real / ideal;
        worst = fmax(worst, 100 * fabs(ratio - 1));
    }
    return worst;
}

/* The output's change from no offset to an end of the DAC. */
static double offset_end(Part part, gboolean top)
{
    const AfeField *field = part.channel->offset;
    afe_field_set(field, &part.registers, afe_field_from_quantity(field, &part.registers, 0));
    double zero = afe_truth_zero_lsb(part.device, &part.registers, part.channel->index);
    afe_field_set(field, &part.registers,
                  afe_field_from_steps(field, &part.registers, top ? 9999 : -9999));
    return afe_truth_zero_lsb(part.device, &part.registers, part.channel->index) - zero;
}

/* The signal, in mV, that an end of the DAC puts one LSB below the first transition. */
static double cancelled(Part part, gboolean greatest)
{
    const AfeField *field = part.channel->offset;
    int steps = greatest == (part.chip->offset_sign < 0) ? 9999 : -9999;
    afe_field_set(field, &part.registers, afe_field_from_steps(field, &part.registers, steps));
    double foot = afe_truth_transitions(part.device, part.channel->index)[0] - 1;
    return 1000 * (foot - afe_truth_zero_lsb(part.device, &part.registers, part.channel->index)) /
           slope(part);
}

static double offset(Part part, const char *name)
{
    if (g_str_has_prefix(name, "offset_cancel"))
        return cancelled(part, g_str_has_suffix(name, "_max"));
    int min = 0;
    int max = 0;
    afe_field_step_range(part.channel->offset, &part.registers, &min, &max);
    if (g_str_equal(name, "offset_step"))
        return fabs(offset_end(part, TRUE) - offset_end(part, FALSE)) / (max - min);
    if (g_str_has_prefix(name, "offset_range"))
        return offset_end(part, g_str_has_suffix(name, "high") == (part.chip->offset_sign > 0));
    if (g_str_has_prefix(name, "offset_alt"))
        afe_settings_apply(afe_chip_setup(part.chip, "offset-alternate")->settings,
                           &part.registers);
    if (!g_str_has_suffix(name, "_min") && !g_str_has_suffix(name, "_max"))
        return NAN;
    /* The WM8196's DAC has no code for 0 mV. */
    const AfeField *field = part.channel->offset;
    double nearest_mv = afe_field_to_quantity(field, &part.registers,
                                              afe_field_from_quantity(field, &part.registers, 0));
    return nearest_mv + 1000 * part.chip->offset_sign *
                            offset_end(part, g_str_has_suffix(name, "_max")) / slope(part);
}

static double vos(const Part *part, guint stage)
{
    return afe_truth_vos_lsb(part->device, part->channel->index, stage);
}

double true_value(AfeDevice *device, const AfeMeasurement *measurement)
{
    const char *name = measurement->name;
    if (!measurement->channel)
        return NAN;
    Part part = find_part(device, measurement->channel);
    if (g_str_has_prefix(name, "dnl_") || g_str_has_prefix(name, "inl_"))
        return linearity(&part, name);
    if (g_str_has_prefix(name, "offset_"))
        return offset(part, name);

    Part top = at_gain(part, afe_field_max_code(part.channel->gain));
    const AfeFlaws *flaws = afe_truth_flaws(device);
    const struct {
        const char *name;
        double value;
    } values[] = {
        {"noise_analog", noise(part)},
        {"row_noise_rms", row_noise(part)},
        {"spur_rms", hum(part)},
        {"spur_frequency", AFE_MAINS_HZ},
        {"input_noise", 1000 * noise(part) / slope(part)},
        {"input_noise_max_gain", 1000 * noise(top) / slope(top)},
        {"codes_per_volt", slope(part)},
        {"gain_min", gain(&part, 0)},
        {"gain_max", gain(&part, part.last_gain)},
        {"gain_step", (gain(&part, part.last_gain) - gain(&part, 0)) / part.last_gain},
        {"gain_range", 20 * log10(slope(at_gain(part, part.last_gain)) / slope(at_gain(part, 0)))},
        {"boost_gain", slope(top) / slope(at_gain(part, part.last_gain))},
        {"gain_error", gain_error(&part)},
        {"vos1", vos(&part, 0)},
        {"vos1_cds", vos(&part, 0)},
        {"vos2", vos(&part, 1)},
        {"vos3", vos(&part, 2)},
        {"vos_input", vos(&part, 0) + vos(&part, 1)},
        {"sparkle_rate", flaws->sparkle_rate},
        {"hysteresis", flaws->hysteresis_lsb},
        {"lag", 100 * flaws->lag},
        {"crosstalk", part.chip->model.crosstalk_db},
        {"clamp_error", 0},
        {"clamp_error_max_gain", 0},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(values); i++) {
        if (g_str_equal(name, values[i].name))
            return values[i].value;
    }
    return NAN;
}
