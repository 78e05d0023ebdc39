/* Noise. It is often under one code, so the level is stepped across many codes. That gives
 * the pixels' noise. What they share comes from bursts at one of those levels. */
#include "analysis/noise/report.h"
#include "base/i18n.h"
#include "bench/run/bursts.h"
#include "bench/run/gain-points.h"
#include "bench/run/input-range.h"
#include "bench/run/listening.h"
#include "bench/run/procedure.h"
#include "result/measurements.h"

#define LEVELS 64
#define SAMPLES_PER_LEVEL 4096
#define LONGEST_RECORD 16384
/* Noise of this many LSB rms does not depend on where the level falls, so steps may be wide. */
#define LARGE_NOISE 0.9
#define LEAST_LEVELS 8
/* Steps of up to FINE_STEP see each transition from several sides, over LEAST_CODES or more. */
#define FINE_STEP 0.65
#define LEAST_CODES 16
#define GENERATOR_STEP 0.382
/* Coarse steps fall near a transition only by chance, so each must show rarer codes. */
#define COARSE_EFFORT 8
/* Noise of σ LSB gives a mean variance of σ / √π. Below UNRESOLVED_RMS it is too rarely seen to be
 * measured, and is surely under RESOLUTION. */
#define UNRESOLVED_RMS 0.15
#define RESOLUTION 0.1
#define GAIN_POINTS 9

/* How the level is stepped: by the generator if `step_v` is set, else down by the offset DAC. */
typedef struct {
    AfeProbe probe; /* at the first level */
    guint levels;
    int stride; /* DAC steps a level */
    double start_v;
    double step_v;
    gboolean coarse;
    gboolean unresolved;   /* found while climbing: the results are only bounds */
    gboolean generator_on; /* a DC level is applied, with whatever noise it has */
} Staircase;

static gboolean go_to_level(const Staircase *stairs, guint level, AfeProbe *probe, GError **error)
{
    *probe = stairs->probe;
    if (stairs->step_v == 0) {
        afe_probe_lower(probe, (int)level * stairs->stride);
        return TRUE;
    }
    double pin_v = afe_input_range_settable_v(probe->rig, stairs->start_v + level * stairs->step_v);
    return afe_rig_apply(probe->rig, &(AfeStimulus){.kind = AFE_STIMULUS_DC, .level_v = pin_v},
                         error);
}

/* Returns whether the DAC's steps below `reading` are enough. */
static gboolean plan_dac_steps(Staircase *stairs, const AfeLevelReading *reading)
{
    double step_lsb = fabs(afe_probe_offset_step_lsb(&stairs->probe));
    guint room = afe_probe_steps_below(&stairs->probe, reading);
    gboolean large = reading->codes.deviation > LARGE_NOISE;
    double wanted_lsb = large ? fmax(reading->codes.deviation, 1) : GENERATOR_STEP;
    stairs->stride = (int)CLAMP(round(wanted_lsb / step_lsb), 1, MAX(room / LEVELS, 1));
    stairs->levels = MIN(room / (guint)stairs->stride + 1, LEVELS);
    stairs->coarse = !large && step_lsb > FINE_STEP;
    if (stairs->coarse)
        return stairs->probe.rig->source->by_hand && stairs->levels >= 2 * LEAST_LEVELS;
    return stairs->levels >= LEAST_LEVELS &&
           step_lsb * stairs->stride * stairs->levels >= 0.8 * LEAST_CODES;
}

static double most_lift_lsb(const AfeProbe *probe)
{
    int min = 0;
    int max = 0;
    afe_probe_offset_range(probe, &min, &max);
    return fmax(afe_probe_offset_lsb(probe, min), afe_probe_offset_lsb(probe, max));
}

/* A grounded input is best, since a generator's own noise would count as the part's. */
static gboolean plan_staircase(Staircase *stairs, const AfeProbe *start, GError **error)
{
    *stairs = (Staircase){.probe = *start};
    AfeProbe *probe = &stairs->probe;
    AfeRig *rig = probe->rig;
    double middle = afe_probe_full_scale(probe) / 2;
    AfeLevelReading reading;
    if (!probe->driven || most_lift_lsb(probe) > 1.5 * LEAST_CODES) {
        if (!afe_probe_ground(probe, error) || !afe_probe_lift(probe, middle, &reading, error))
            return FALSE;
        if (plan_dac_steps(stairs, &reading) || !probe->driven)
            return TRUE;
    }

    *probe = *start;
    stairs->generator_on = TRUE;
    if (!afe_input_range_centre(probe, &reading, error))
        return FALSE;
    if (probe->channel->offset_kind == AFE_OFFSET_NONE ||
        (fabs(afe_probe_offset_step_lsb(probe)) > FINE_STEP && !rig->source->by_hand)) {
        stairs->coarse = FALSE;
        stairs->levels = LEVELS;
        stairs->start_v = rig->stimulus.level_v;
        stairs->step_v =
            -fmax(GENERATOR_STEP / fabs(afe_input_range_slope(probe)), rig->source->level_step_v);
        return TRUE;
    }
    if (!afe_probe_lift(probe, reading.level + LEAST_CODES, &reading, error))
        return FALSE;
    plan_dac_steps(stairs, &reading);
    return TRUE;
}

/* Noise comes out in units of the codes that it was seen in, and INL makes those wider or narrower
 * than 1 LSB. A bow of B LSB changes their width by 6·B / 2^bits at the rails, and not at all in
 * the middle. */
static AfeEstimate in_mean_codes(AfeEstimate noise, const AfeProbe *probe, double low, double high)
{
    const AfeTransferCurve *transfer = &probe->rig->transfers[probe->channel->adc];
    double full_scale = afe_probe_full_scale(probe);
    guint first = (guint)fmax(low - noise.value, 1);
    guint last = (guint)fmin(high + noise.value + 1, full_scale - 2);
    if (transfer->centres && last > first)
        return afe_estimate_scale(noise, (transfer->centres[last] - transfer->centres[first]) /
                                             (last - first));
    double from_middle = fabs((low + high) / full_scale - 1);
    return afe_estimate_widen(noise, from_middle * 6 * transfer->inl_lsb / full_scale);
}

/* Steady codes that follow the staircase come from a quiet part, not from a dead bus. */
static gboolean is_unresolved(const Staircase *stairs, const AfeSubcodeResult *result, double span)
{
    return !stairs->coarse && result->levels >= LEVELS / 2 && span >= LEAST_CODES / 2.0 &&
           (result->problem == AFE_PROBLEM_DEAD || result->rms.value < UNRESOLVED_RMS);
}

static void give_bounds(AfeSubcodeResult *result)
{
    double most_rms = sqrt(RESOLUTION / sqrt(G_PI));
    result->problem = AFE_PROBLEM_NONE;
    g_clear_pointer(&result->note, g_free);
    result->analog = (AfeEstimate){RESOLUTION / 2, RESOLUTION / 2};
    result->rms = (AfeEstimate){most_rms / 2, most_rms / 2};
}

typedef struct {
    AfeHistogram *histogram;
    gsize stretch;  /* as long as a burst, so that what is slower counts once, between the bursts */
    double squares; /* about each stretch's own mean */
    double freedom;
} Step;

static void add_to_step(const guint16 *samples, gsize count, gpointer data)
{
    Step *step = data;
    afe_histogram_add(step->histogram, samples, count);
    for (gsize start = 0; start < count; start += step->stretch) {
        AfeStats stats = {0};
        afe_stats_add(&stats, samples + start, MIN(step->stretch, count - start));
        step->squares += stats.squares;
        step->freedom += (double)stats.samples - 1;
    }
}

/* `noisiest` gets the level at which the codes vary most, of the half further from the rail. */
static AfeSubcodeResult *climb(AfeTrial *trial, Staircase *stairs, guint *noisiest, GError **error)
{
    gsize samples = afe_trial_samples(trial, (gsize)LEVELS * SAMPLES_PER_LEVEL) / LEVELS;
    samples *= stairs->coarse ? COARSE_EFFORT : 1;
    g_autoptr(AfeSubcode) subcode = afe_subcode_new(trial->rig->chip->bits);
    double most = -1;
    double low = INFINITY;
    double high = 0;
    for (guint level = 0; level < stairs->levels; level++) {
        AfeProbe probe;
        if (!go_to_level(stairs, level, &probe, error))
            return NULL;
        g_autoptr(AfeHistogram) histogram = afe_histogram_new(trial->rig->chip->bits);
        Step step = {histogram, afe_bursts_length(&probe), 0, 0};
        AfeRecordRequest request = {.samples = samples,
                                    .length = MIN(samples, LONGEST_RECORD),
                                    .func = add_to_step,
                                    .user_data = &step};
        if (!afe_probe_capture(&probe, &request, error))
            return NULL;
        double setting =
            stairs->step_v != 0 ? trial->rig->stimulus.level_v : afe_probe_offset(&probe);
        afe_subcode_add_level(subcode, histogram, setting, step.squares / step.freedom);
        AfeHistogramSummary codes = afe_histogram_summarise(histogram);
        if (codes.deviation > most && 2 * level < stairs->levels) {
            *noisiest = level;
            most = codes.deviation;
        }
        low = fmin(low, codes.mean);
        high = fmax(high, codes.mean);
    }
    AfeSubcodeResult *result = afe_subcode_analyse(subcode);
    stairs->unresolved = is_unresolved(stairs, result, high - low);
    if (stairs->unresolved)
        give_bounds(result);
    else if (result->problem == AFE_PROBLEM_NONE)
        result->analog = in_mean_codes(result->analog, &stairs->probe, low, high);
    trial->wants_more |= result->problem == AFE_PROBLEM_TOO_FEW;
    return result;
}

typedef struct {
    Staircase stairs;
    AfeSubcodeResult *stepped;
    AfeNoiseResult *level;
} Survey;

static void survey_clear(Survey *survey)
{
    afe_subcode_result_free(survey->stepped);
    afe_noise_result_free(survey->level);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Survey, survey_clear)

static gboolean take_survey(AfeTrial *trial, const AfeProbe *probe, Survey *survey, GError **error)
{
    guint noisiest = 0;
    if (!plan_staircase(&survey->stairs, probe, error))
        return FALSE;
    survey->stepped = climb(trial, &survey->stairs, &noisiest, error);
    AfeProbe steady;
    if (!survey->stepped || !go_to_level(&survey->stairs, noisiest, &steady, error))
        return FALSE;
    double analog_lsb = survey->stairs.unresolved ? NAN : survey->stepped->analog.value;
    survey->level = afe_bursts_measure(&steady, analog_lsb, trial->effort, error);
    return survey->level != NULL;
}

static AfeNoiseReadings readings_of(const Survey *survey)
{
    return (AfeNoiseReadings){survey->level, survey->stepped};
}

static void explain(AfeMeasurement *measurement, const Staircase *stairs)
{
    if (measurement->note)
        return;
    if (stairs->unresolved && !measurement->interference)
        measurement->note = g_strdup(_("The noise is too small to measure. It is at most this "
                                       "value plus its uncertainty."));
    else if (stairs->generator_on)
        measurement->note = g_strdup(_("The generator’s own noise is included."));
}

/* The level was the bench's choice, so what describes it says nothing of the part. Nor does the
 * pattern of lines that hold a single code. */
static void tidy(AfeRun *results, guint first, const Staircase *stairs)
{
    for (guint i = results->measurements->len; i-- > first;) {
        AfeMeasurement *measurement = results->measurements->pdata[i];
        gboolean is_pattern = g_str_equal(measurement->name, "fixed_pattern_rms");
        if (!g_strv_contains(afe_procedure_noise.figures, measurement->name) ||
            (is_pattern && stairs->unresolved))
            g_ptr_array_remove_index(results->measurements, i);
        else if (!is_pattern && !afe_measurement_is_spur(measurement->name))
            explain(measurement, stairs);
    }
}

static void add_line(const guint16 *samples, gsize count, gpointer noise)
{
    afe_noise_add(noise, samples, count);
}

/* At the one level that the board gives, as for a file. */
static gboolean listen_to_noise(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    gsize samples = afe_trial_samples(trial, (gsize)LEVELS * SAMPLES_PER_LEVEL);
    gsize length = afe_probe_record_length(probe, MAX(samples / LEVELS, 1));
    g_autoptr(AfeNoise) noise = afe_noise_new(trial->rig->chip->bits, length);
    AfeRecordRequest request = {samples, length, add_line, noise, TRUE};
    if ((trial->rig->has_stimulus && !afe_probe_ground(probe, error)) ||
        !afe_probe_capture(probe, &request, error))
        return FALSE;
    afe_noise_set_timing(noise, afe_probe_sample_rate_hz(probe), TRUE);
    g_autoptr(AfeNoiseResult) result = afe_noise_analyse(noise);
    afe_run_add_noise(trial->results, probe->channel->name, (AfeNoiseReadings){result, NULL});
    return TRUE;
}

static gboolean measure_noise(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    if (afe_rig_listens(trial->rig))
        return listen_to_noise(trial, probe, error);
    g_auto(Survey) survey = {0};
    if (!take_survey(trial, probe, &survey, error))
        return FALSE;

    const char *channel = probe->channel->name;
    guint first = trial->results->measurements->len;
    afe_run_add_noise(trial->results, channel, readings_of(&survey));
    afe_run_add_noise_total(trial->results, "input_noise", channel, readings_of(&survey),
                            AFE_NOISE_ANALOG, afe_gain_input_mv_per_lsb(probe));
    tidy(trial->results, first, &survey.stairs);
    AfeEstimate pattern = survey.level->fixed_pattern;
    if (pattern.value - pattern.uncertainty > survey.stepped->rms.value / 3)
        afe_run_warn(trial->rig->run,
                     _("Channel %s has a fixed pattern of %.2g LSB rms, which its noise figures "
                       "include."),
                     channel, pattern.value);
    return TRUE;
}

static void add_max_gain(AfeTrial *trial, const AfeProbe *probe, const Survey *survey,
                         const char *name, AfeNoiseForm form, const char *curve)
{
    AfeMeasurement *measurement = afe_run_add_noise_total(
        trial->results, name, probe->channel->name, readings_of(survey), form,
        form == AFE_NOISE_ANALOG ? afe_gain_input_mv_per_lsb(probe) : (AfeEstimate){1, 0});
    g_free(measurement->curve);
    measurement->curve = g_strdup(curve);
    explain(measurement, &survey->stairs);
}

static gboolean measure_noise_against_gain(AfeTrial *trial, AfeProbe *probe, GError **error)
{
    const char *channel = probe->channel->name;
    g_autoptr(GArray) points = afe_gain_points(probe, GAIN_POINTS);
    AfeCurve *output = afe_run_add_curve(trial->results, "noise_gain", channel, points->len);
    afe_curve_set_labels(output, N_("Noise vs. gain"), N_("Gain"), "dB", N_("Noise"), "LSB");
    AfeCurve *input = afe_run_add_curve(trial->results, "input_noise_gain", channel, points->len);
    afe_curve_set_labels(input, N_("Input noise vs. gain"), N_("Gain"), "dB", N_("Noise"), "mV");
    for (guint i = 0; i < points->len; i++)
        output->x[i] = input->x[i] = 20 * log10(g_array_index(points, AfeGainPoint, i).nominal);

    for (guint i = 0; i < points->len; i++) {
        g_auto(Survey) survey = {0};
        afe_probe_set_gain(probe, g_array_index(points, AfeGainPoint, i).code);
        if (!take_survey(trial, probe, &survey, error))
            return FALSE;
        if (survey.stepped->problem == AFE_PROBLEM_NONE) {
            output->y[i] = afe_noise_total(readings_of(&survey), AFE_NOISE_IN_CODES).value;
            input->y[i] = afe_noise_total(readings_of(&survey), AFE_NOISE_ANALOG).value *
                          afe_gain_input_mv_per_lsb(probe).value;
        }
        if (i + 1 == points->len) {
            add_max_gain(trial, probe, &survey, "noise_max_gain", AFE_NOISE_IN_CODES, output->name);
            add_max_gain(trial, probe, &survey, "input_noise_max_gain", AFE_NOISE_ANALOG,
                         input->name);
        }
        afe_rig_progress(trial->rig, (i + 1.0) / points->len);
    }
    return TRUE;
}

const AfeProcedure afe_procedure_noise = {
    .name = "noise",
    .label = N_("Noise"),
    .figures = (const char *const[]){"noise_rms", "noise_analog", "noise_floor", "input_noise",
                                     "row_noise_rms", "pixel_noise_rms", "fixed_pattern_rms",
                                     "spur_rms", "spur_frequency", NULL},
    .flags = AFE_CAN_LISTEN | AFE_MOVES_OFFSET,
    .weight = 3,
    .measure_channel = measure_noise,
};

const AfeProcedure afe_procedure_noise_gain = {
    .name = "noise-gain",
    .label = N_("Noise vs. gain"),
    .figures = (const char *const[]){"noise_max_gain", "input_noise_max_gain", NULL},
    .flags = AFE_MOVES_GAIN | AFE_MOVES_OFFSET,
    .weight = 10,
    .measure_channel = measure_noise_against_gain,
};
