/* DNL, INL and missing codes, by code density under a wave that just overdrives both rails. The
 * offset DAC shifts the wave between two histograms, which tells its bend from the converter's. */
#include "analysis/core/fit.h"
#include "analysis/linearity/shifted.h"
#include "analysis/linearity/splices.h"
#include "analysis/measurements.h"
#include "analysis/order/order.h"
#include "base/i18n.h"
#include "bench/run/input-bend.h"
#include "bench/run/input-range.h"
#include "bench/run/listening.h"
#include "bench/run/procedure.h"

#define DEFAULT_PRECISION_LSB 0.2
#define RECORD_LENGTH 65536
#define SLOWER 4
/* The share of measured INL that may be the generator's or the amplifier's, not the converter's. */
#define FOREIGN_INL 0.1

/* As shares of full scale. The errors of the bend fall as the shift grows. */
#define LEAST_SHIFT 0.009
#define MOST_SHIFT 0.04
/* The overdrive that must be left at each rail, with DAC steps a third larger than nominal. */
#define SPARE_OVERDRIVE 0.004
#define STEP_TOLERANCE (4.0 / 3)
#define LOOK_SAMPLES 16384
#define SHORTEST_TURN 4096

/* The two offsets take turns in the Thue–Morse order, which cancels linear and quadratic drift.
 * A generator's warming is neither over a long record, which therefore takes more turns. */
#define TURNS ((gsize)8)
#define LONGEST_TURN 1048576

static const AfePeakRange overdrive = {
    .wanted = 1.065, .least = 1.04, .most = 1.1, .least_by_hand = 1.03, .most_by_hand = 1.2};

typedef struct {
    AfeRig *rig;
    AfeDensity *density; /* of the present turn */
    AfeOrder *order;
    gboolean has_gaps; /* the clock pauses within a record */
    gsize done;
    gsize samples;
} Recording;

static void add_record(const guint16 *samples, gsize count, gpointer data)
{
    Recording *recording = data;
    if (recording->has_gaps) {
        /* Comparing two histograms would multiply what each pause leaves of an unfinished cycle. */
        g_autofree guint16 *kept = g_new(guint16, count);
        gsize size = afe_splices_cut(samples, count, recording->rig->chip->bits, kept);
        afe_density_add(recording->density, kept, size);
    } else {
        afe_density_add(recording->density, samples, count);
    }
    afe_density_next_record(recording->density);
    afe_order_add(recording->order, samples, count);
    afe_order_next_record(recording->order);
    recording->done += count;
    afe_rig_progress(recording->rig, fmin((double)recording->done / (double)recording->samples, 1));
}

/* The offset DAC's steps to either side that shift the wave by at most `share` of full scale. */
static int steps_within(const AfeProbe *probe, double share)
{
    if (afe_rig_listens(probe->rig))
        return 0;
    int min = 0;
    int max = 0;
    afe_probe_offset_range(probe, &min, &max);
    double steps = share / 2 * afe_probe_full_scale(probe) / fabs(afe_probe_offset_step_lsb(probe));
    return (int)CLAMP(steps, 0, (max - min) / 2.0);
}

static void make_room_for_shift(AfeProbe *probe)
{
    int min = 0;
    int max = 0;
    afe_probe_offset_range(probe, &min, &max);
    int steps = steps_within(probe, MOST_SHIFT);
    int offset = afe_probe_offset(probe);
    if (offset < min + steps || offset > max - steps)
        afe_probe_set_offset(probe, CLAMP(offset, min + steps, max - steps));
}

/* The steps to either side that leave both rails overdriven; 0 if that is too small a shift. */
static gboolean choose_shift(AfeProbe *probe, AfeDensityShape shape, int *steps, GError **error)
{
    g_autoptr(AfeHistogram) histogram = afe_probe_histogram(probe, LOOK_SAMPLES, error);
    if (!histogram)
        return FALSE;
    AfeHistogramSummary codes = afe_histogram_summarise(histogram);
    double below = afe_shape_position(shape, codes.low_share);
    double above = afe_shape_position(shape, codes.high_share);
    double room = fmin(below, above) / (1 - below - above) - SPARE_OVERDRIVE;
    *steps = steps_within(probe, fmin(2 * room / STEP_TOLERANCE, MOST_SHIFT));
    double shift_lsb = 2 * *steps * fabs(afe_probe_offset_step_lsb(probe));
    if (shift_lsb < LEAST_SHIFT * afe_probe_full_scale(probe))
        *steps = 0;
    return TRUE;
}

/* Records of equal length, and of whole cycles if the sample rate is steady. */
static AfeRecordRequest plan_turn(const AfeProbe *probe, gsize samples, Recording *recording)
{
    double longest = (double)afe_probe_record_length(probe, RECORD_LENGTH);
    double records = ceil((double)samples / longest);
    double length = ceil((double)samples / records);
    double period = afe_probe_sample_rate_hz(probe) / probe->rig->stimulus.frequency_hz;
    if (period <= length)
        length = round(fmin(ceil(length / period), floor(longest / period)) * period);
    return (AfeRecordRequest){.samples = (gsize)(records * length),
                              .length = (gsize)length,
                              .func = add_record,
                              .user_data = recording};
}

static gboolean record_turns(AfeProbe *probe, int steps, gsize samples,
                             AfeDensity *const densities[2], AfeOrder *order, GError **error)
{
    Recording recording = {.rig = probe->rig,
                           .order = order,
                           .has_gaps = isnan(probe->rig->clock_hz),
                           .samples = samples};
    gsize count = steps > 0 || samples >= TURNS * RECORD_LENGTH ? TURNS : 1;
    while (steps > 0 && samples / count > LONGEST_TURN)
        count *= 2;
    AfeRecordRequest request = plan_turn(probe, (samples + count - 1) / count, &recording);
    int centre = afe_probe_offset(probe);
    for (gsize turn = 0; turn < count; turn++) {
        gboolean second = steps > 0 && __builtin_parityl(turn);
        if (steps > 0)
            afe_probe_set_offset(probe, second ? centre + steps : centre - steps);
        recording.density = densities[second];
        if (!afe_probe_capture(probe, &request, error))
            return FALSE;
    }
    afe_probe_set_offset(probe, centre);
    return TRUE;
}

static gsize count_samples(const AfeTrial *trial, AfeDensityShape shape)
{
    double precision = trial->test->precision_lsb;
    gsize needed = afe_density_samples_needed(trial->rig->chip->bits, shape,
                                              isnan(precision) ? DEFAULT_PRECISION_LSB : precision);
    needed = MAX(needed, TURNS * RECORD_LENGTH);
    gsize most = trial->test->most_samples;
    return afe_trial_samples(trial, most ? MIN(needed, most) : needed);
}

static AfeLinearity *find_linearity(const AfeTrial *trial, AfeProbe *probe, AfeOrder *order,
                                    GError **error)
{
    const AfeRig *rig = trial->rig;
    AfeDensityShape shape = trial->test->ramp ? AFE_DENSITY_RAMP : AFE_DENSITY_SINE;
    gsize samples = count_samples(trial, shape);
    int steps = 0;
    if (samples >= TURNS * SHORTEST_TURN && !choose_shift(probe, shape, &steps, error))
        return NULL;

    guint bits = rig->chip->bits;
    g_autoptr(AfeDensity) first = (steps ? afe_density_new_shifted : afe_density_new)(bits, shape);
    g_autoptr(AfeDensity) second = steps ? afe_density_new_shifted(bits, shape) : NULL;
    if (!record_turns(probe, steps, samples, (AfeDensity *[]){first, second}, order, error))
        return NULL;

    AfeShiftOptions options = {
        .line = trial->test->end_point ? AFE_INL_END_POINT : AFE_INL_BEST_FIT,
        .distortion_dbc = rig->source->distortion_dbc,
        .offset_gain_ppm = rig->chip->offset_gain_ppm,
        .interleaved = TRUE,
    };
    if (second)
        return afe_density_analyse_shifted(first, second, &options);
    AfeLinearity *linearity = afe_density_analyse(first, options.line);
    afe_linearity_allow_for_source(linearity, options.distortion_dbc);
    linearity->source.failure = g_strdup(
        afe_rig_listens(rig) ? _("The offset is the board’s own, and was not shifted.")
        : samples < TURNS * SHORTEST_TURN
            ? _("There are too few samples to share between two offsets.")
            /* xgettext: no-c-format */
            : _("The offset DAC cannot shift the wave by 1 % with both rails overdriven."));
    return linearity;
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

/* With a meter, the bend ahead of the shift is split between the generator and the input stage. */
static gboolean report_with_meter(AfeTrial *trial, AfeProbe *probe, AfeLinearity *linearity,
                                  GError **error)
{
    AfeTransferCurve *transfer = &probe->rig->transfers[probe->channel->adc];
    AfeTransferCurve earlier = *transfer;
    transfer->centres = NULL;
    keep_transfer(transfer, linearity);
    AfeInputBend bend;
    g_autoptr(GError) cause = NULL;
    gboolean measured = afe_input_bend_measure(trial, probe, &bend, &cause);
    g_free(transfer->centres);
    *transfer = earlier;
    if (measured) {
        afe_input_bend_report(trial, probe, &bend, linearity);
    } else if (g_error_matches(cause, AFE_ERROR, AFE_ERROR_INCONCLUSIVE)) {
        afe_run_warn(trial->results, _("The input stage’s bend could not be measured. %s"),
                     cause->message);
        afe_run_add_linearity(trial->results, probe->channel->name, linearity);
    } else {
        g_propagate_error(error, g_steal_pointer(&cause));
        return FALSE;
    }
    return TRUE;
}

static gboolean measure_linearity(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    AfeRig *rig = trial->rig;
    const AfePlanTest *test = trial->test;
    make_room_for_shift(probe);
    AfeStimulusKind kind = test->ramp ? AFE_STIMULUS_RAMP : AFE_STIMULUS_SINE;
    if (!afe_input_range_fit_wave(probe, kind, test->frequency_hz, &overdrive, error))
        return FALSE;
    g_autoptr(AfeOrder) order = afe_order_new(rig->chip->bits, test->ramp);
    g_autoptr(AfeLinearity) linearity = find_linearity(trial, probe, order, error);
    /* The generator's crystal and the board's differ by some ppm, which can lock them by chance.
     * A slower wave lies further from the fractions that do. */
    if (linearity && linearity->problem == AFE_PROBLEM_LOCKED && isnan(test->frequency_hz)) {
        g_clear_pointer(&linearity, afe_linearity_free);
        afe_order_free(order);
        order = afe_order_new(rig->chip->bits, test->ramp);
        if (afe_input_range_fit_wave(probe, kind, rig->stimulus.frequency_hz / SLOWER, &overdrive,
                                     error))
            linearity = find_linearity(trial, probe, order, error);
    }
    if (!linearity)
        return FALSE;

    /* The wave was fitted by its codes, so a faulty bit is why it does not fit. */
    gboolean faulty = afe_linearity_faulty_bits(linearity) != 0;
    if (faulty && linearity->problem == AFE_PROBLEM_MISSES_RAIL) {
        g_free(linearity->note);
        linearity->note = g_strdup(linearity->diagnosis);
    }
    if (!faulty && linearity->inl && !test->suffix)
        keep_transfer(&rig->transfers[probe->channel->adc], linearity);
    if (!rig->meter || faulty || !linearity->inl || !linearity->source.bend)
        afe_run_add_linearity(trial->results, probe->channel->name, linearity);
    else if (!report_with_meter(trial, probe, linearity, error))
        return FALSE;
    g_autoptr(AfeOrderResult) in_order = afe_order_analyse(order);
    afe_run_add_order(trial->results, probe->channel->name, in_order);
    trial->wants_more |= linearity->problem == AFE_PROBLEM_TOO_FEW;

    if (faulty) {
        afe_measurement_rule(
            afe_run_find_measurement(trial->results, "faulty_bits", probe->channel->name),
            AFE_VERDICT_FAIL, "%s", linearity->diagnosis);
        for (guint i = 0; i < rig->chip->n_channels; i++)
            rig->channels[i].broken |= rig->chip->channels[i].adc == probe->channel->adc;
    }
    return TRUE;
}

const AfeProcedure afe_procedure_linearity = {
    .name = "linearity",
    .label = N_("Linearity"),
    .figures =
        (const char *const[]){"dnl_max", "dnl_min", "inl_min", "inl_max", "missing_codes",
                              "narrow_codes", "generator_inl", "faulty_bits", "hits_per_code",
                              "code_reversals", "sparkle_rate", "hysteresis", "input_inl", NULL},
    .setup = "linearity",
    .flags = AFE_CAN_LISTEN | AFE_TAKES_WAVE | AFE_TAKES_DENSITY | AFE_NEEDS_GENERATOR,
    .weight = 10,
    .measure_channel = measure_linearity,
};
