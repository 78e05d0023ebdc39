/* DNL, INL and missing codes, by code density under a wave that just overdrives both rails. */
#include "analysis/core/fit.h"
#include "analysis/measurements.h"
#include "base/i18n.h"
#include "bench/run/input-range.h"
#include "bench/run/procedure.h"

#define DEFAULT_PRECISION_LSB 0.2
#define RECORD_LENGTH 65536
/* The spread between records gives the uncertainty of INL, so there must be several. */
#define LEAST_RECORDS 8
/* The share of measured INL that may be the generator's or the amplifier's, not the converter's. */
#define FOREIGN_INL 0.1

static const AfePeakRange overdrive = {
    .wanted = 1.05, .least = 1.025, .most = 1.09, .least_by_hand = 1.015, .most_by_hand = 1.2};

static void add_record(const guint16 *samples, gsize count, gpointer density)
{
    afe_density_add(density, samples, count);
    afe_density_next_record(density);
}

/* Later tests read their levels through this, so that INL does not pass for a gain error. */
static void keep_transfer(AfeTransferCurve *transfer, const AfeLinearity *linearity)
{
    guint top = (1u << linearity->bits) - 1;
    g_free(transfer->centres);
    transfer->centres = g_new(double, top + 1);
    for (guint code = 0; code <= top; code++) {
        double inl = (linearity->inl[MAX(code, 1)] + linearity->inl[MIN(code + 1, top)]) / 2;
        transfer->centres[code] = code + 0.5 + inl;
    }
    transfer->inl_lsb = fmax(linearity->inl_max.value, -linearity->inl_min.value);
    transfer->residual_lsb = hypot(linearity->inl_max.uncertainty, FOREIGN_INL * transfer->inl_lsb);

    g_autofree double *codes = g_new(double, top + 1);
    for (guint code = 0; code <= top; code++)
        codes[code] = code;
    double best_fit = afe_fit_line(codes, linearity->inl, NULL, top + 1).slope.value;
    double end_point = (linearity->inl[top] - linearity->inl[1]) / (top - 1);
    transfer->scale_error = fabs(best_fit - end_point) + transfer->residual_lsb / top;
}

static gboolean measure_linearity(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    AfeRig *rig = trial->rig;
    const AfePlanTest *test = trial->test;
    if (!afe_input_range_fit_wave(probe, test->ramp ? AFE_STIMULUS_RAMP : AFE_STIMULUS_SINE,
                                  test->frequency_hz, &overdrive, error))
        return FALSE;

    AfeDensityShape shape = test->ramp ? AFE_DENSITY_RAMP : AFE_DENSITY_SINE;
    double precision = isnan(test->precision_lsb) ? DEFAULT_PRECISION_LSB : test->precision_lsb;
    gsize needed = afe_density_samples_needed(rig->chip->bits, shape, precision);
    gsize samples = afe_trial_samples(trial, MAX(needed, LEAST_RECORDS * RECORD_LENGTH));
    g_autoptr(AfeDensity) density = afe_density_new(rig->chip->bits, shape);
    AfeRecordRequest request = {samples, MIN(samples, RECORD_LENGTH), add_record, density, TRUE};
    if (!afe_probe_capture(probe, &request, error))
        return FALSE;

    g_autoptr(AfeLinearity) linearity =
        afe_density_analyse(density, test->end_point ? AFE_INL_END_POINT : AFE_INL_BEST_FIT);
    /* The wave was fitted by its codes, so a faulty bit is why it does not fit. */
    gboolean faulty = afe_linearity_faulty_bits(linearity) != 0;
    if (faulty && linearity->problem == AFE_PROBLEM_MISSES_RAIL) {
        g_free(linearity->note);
        linearity->note = g_strdup(linearity->diagnosis);
    }
    afe_run_add_linearity(trial->results, probe->channel->name, linearity);
    trial->wants_more |= linearity->problem == AFE_PROBLEM_TOO_FEW;

    if (faulty) {
        afe_measurement_rule(
            afe_run_find_measurement(trial->results, "faulty_bits", probe->channel->name),
            AFE_VERDICT_FAIL, "%s", linearity->diagnosis);
        for (guint i = 0; i < rig->chip->n_channels; i++)
            rig->channels[i].broken |= rig->chip->channels[i].adc == probe->channel->adc;
    } else if (linearity->inl && !test->suffix) {
        keep_transfer(&rig->transfers[probe->channel->adc], linearity);
    }
    return TRUE;
}

const AfeProcedure afe_procedure_linearity = {
    .name = "linearity",
    .label = N_("Linearity"),
    .figures = (const char *const[]){"dnl_max", "dnl_min", "inl_min", "inl_max", "missing_codes",
                                     "narrow_codes", "generator_inl", "faulty_bits",
                                     "hits_per_code", NULL},
    .setup = "linearity",
    .flags = AFE_TAKES_WAVE | AFE_TAKES_DENSITY | AFE_NEEDS_GENERATOR,
    .weight = 10,
    .measure_channel = measure_linearity,
};
