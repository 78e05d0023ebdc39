#include "bench/run/rig-control.h"

#include "analysis/core/fit.h"

#include <string.h>

/* The INL assumed of a chip whose file gives no figure, as a share of full scale. */
#define UNKNOWN_INL 0.004
/* Callers redraw on every report, so smaller advances are kept back. */
#define PROGRESS_STEP 0.005

static double expected_inl_lsb(const AfeChip *chip)
{
    const AfeChipLimit *stated = afe_chip_limit(chip, "inl_max", NAN);
    double inl_lsb = NAN;
    if (stated)
        inl_lsb = isnan(stated->limit.typical) ? stated->limit.high : stated->limit.typical;
    return isnan(inl_lsb) ? ldexp(UNKNOWN_INL, (int)chip->bits) : fabs(inl_lsb);
}

void afe_rig_init(AfeRig *rig, AfeDevice *device, AfeGenerator *generator,
                  const AfeRunOptions *options, AfeRun *run, GCancellable *cancellable)
{
    *rig = (AfeRig){
        .device = device,
        .chip = afe_device_chip(device),
        .generator = generator,
        .source = afe_generator_info(generator),
        .supply_v = afe_device_supply(device) ? afe_supply_voltage(afe_device_supply(device)) : NAN,
        .cancellable = cancellable,
        .options = options,
        .run = run,
        .unsettled = TRUE,
        .clock_hz = NAN,
    };
    double inl_lsb = expected_inl_lsb(rig->chip);
    for (guint i = 0; i < AFE_MAX_CHANNELS; i++) {
        rig->transfers[i] =
            (AfeTransferCurve){.inl_lsb = inl_lsb,
                               .residual_lsb = inl_lsb,
                               .scale_error = ldexp(inl_lsb, -(int)rig->chip->bits)};
        rig->channels[i].codes_per_v = AFE_ESTIMATE_NONE;
    }
}

void afe_rig_clear(AfeRig *rig)
{
    for (guint i = 0; i < AFE_MAX_CHANNELS; i++)
        g_clear_pointer(&rig->transfers[i].centres, g_free);
    g_clear_pointer(&rig->activity, g_free);
}

gboolean afe_rig_write(AfeRig *rig, const AfeRegisters *registers, GError **error)
{
    if (memcmp(registers, afe_device_registers(rig->device), sizeof *registers) == 0)
        return TRUE;
    rig->unsettled = TRUE;
    /* The same signal may now be wanted on another pin, which an operator must be told. */
    if (afe_chip_path(rig->chip, registers)->kind == AFE_PATH_SAMPLED &&
        afe_chip_sampled_pin(rig->chip, registers) !=
            afe_chip_sampled_pin(rig->chip, afe_device_registers(rig->device)))
        rig->has_stimulus = FALSE;
    return afe_device_apply(rig->device, registers, error);
}

static gboolean same_stimulus(const AfeStimulus *a, const AfeStimulus *b)
{
    return a->kind == b->kind && a->level_v == b->level_v && a->amplitude_vpp == b->amplitude_vpp &&
           a->frequency_hz == b->frequency_hz && a->only_inputs == b->only_inputs &&
           a->light == b->light && a->chart == b->chart;
}

gboolean afe_rig_apply(AfeRig *rig, const AfeStimulus *stimulus, GError **error)
{
    if (rig->has_stimulus && same_stimulus(&rig->stimulus, stimulus))
        return TRUE;
    rig->stimulus = *stimulus;
    rig->unsettled = TRUE;
    rig->has_stimulus = afe_generator_apply(rig->generator, stimulus, rig->cancellable, error);
    return rig->has_stimulus;
}

static void report(AfeRig *rig, double fraction)
{
    rig->reported = CLAMP(fraction, rig->reported, 1);
    if (rig->options->progress)
        rig->options->progress(rig->reported, rig->activity, rig->options->user_data);
}

void afe_rig_begin_step(AfeRig *rig, double start, double size, char *activity)
{
    g_free(rig->activity);
    rig->activity = activity;
    rig->step_start = start;
    rig->step_size = size;
    report(rig, start);
}

void afe_rig_progress(AfeRig *rig, double fraction)
{
    double overall = rig->step_start + rig->step_size * fraction;
    if (overall >= rig->reported + PROGRESS_STEP)
        report(rig, overall);
}

void afe_rig_record_registers(AfeRig *rig, const char *test, const AfeRegisters *registers)
{
    for (guint i = 0; i < rig->chip->n_registers; i++) {
        const AfeRegister *reg = &rig->chip->registers[i];
        if (!reg->reserved)
            afe_run_add_register(rig->run, test, reg->name, reg->address,
                                 registers->value[reg->address]);
    }
}

gsize afe_trial_samples(const AfeTrial *trial, gsize fallback)
{
    return (trial->test->samples ? trial->test->samples : fallback) * trial->effort;
}

AfeMeasurement *afe_trial_add(AfeTrial *trial, const char *name, const AfeChannel *channel,
                              AfeEstimate estimate, const char *curve)
{
    AfeMeasurement *measurement = afe_run_add_measurement(
        trial->results, name, channel ? channel->name : NULL, estimate.value, estimate.uncertainty);
    measurement->curve = g_strdup(curve);
    return measurement;
}

void afe_trial_excuse(AfeTrial *trial, AfeMeasurement *measurement, double low, double high,
                      const char *cause)
{
    if (measurement->verdict != AFE_VERDICT_NONE)
        return;
    AfeExcuse excuse = {measurement, low, high, g_strdup(cause)};
    g_array_append_val(trial->excuses, excuse);
}

void afe_measurement_rule(AfeMeasurement *measurement, AfeVerdict verdict, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *note = g_strdup_vprintf(format, args);
    va_end(args);
    g_free(measurement->note);
    measurement->note = note;
    measurement->verdict = verdict;
}

AfeEstimate afe_estimate_spread(const AfeEstimate *estimates, guint count)
{
    const AfeEstimate *least = estimates;
    const AfeEstimate *most = estimates;
    for (guint i = 1; i < count; i++) {
        least = estimates[i].value < least->value ? &estimates[i] : least;
        most = estimates[i].value >= most->value ? &estimates[i] : most;
    }
    return afe_estimate_difference(*most, *least);
}
