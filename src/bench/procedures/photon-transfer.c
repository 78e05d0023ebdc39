/* EMVA 1288 on a line sensor: the exposure is stepped under steady light, and again in the dark. */
#include "analysis/sensor/photon-transfer.h"

#include "base/i18n.h"
#include "bench/run/procedure.h"
#include "bench/run/sensor-probe.h"

#define STEPS 50
#define OVERDRIVE 1.2 /* the last step's exposure, over the one that saturates */
#define STEP_SAMPLES 65536
#define LEAST_STEP_LINES 8
#define MOST_STEP_LINES 1024
#define STACK_LINES 100
#define FLOORS 8
#define FLOOR_STEP_LSB 3.0

/* Of the converter's range, for the sensor's stated swing; and the cut if that proves too much. */
#define SWING_SHARE 0.8
#define GAIN_CUT 0.6
#define ATTEMPTS 5
/* Saturation over the shortest exposure, as aimed for and as accepted. The first step of the
 * linearity fit is at a twentieth of it. */
#define WANTED_SPAN 22
#define LEAST_SPAN 12
#define LIGHT_JUMP 10

typedef struct {
    AfeProbe *probe;
    AfeExposureSeries *series;
    AfeExposureRange range;
    double dark_level;
    double last_s; /* the last step's exposure */
    double stack_s;
} SensorOutput;

typedef struct {
    AfeTrial *trial;
    SensorOutput outputs[AFE_MAX_CHANNELS];
    guint count;
    gsize step_lines;
    guint steps_done;
} TransferTest;

static gboolean set_light(const TransferTest *test, double light, GError **error)
{
    AfeStimulus stimulus = {.kind = AFE_STIMULUS_SENSOR, .light = light};
    return afe_rig_apply(test->trial->rig, &stimulus, error);
}

static gboolean set_dark_levels(TransferTest *test, GError **error)
{
    if (!set_light(test, 0, error))
        return FALSE;
    for (SensorOutput *output = test->outputs; output < test->outputs + test->count; output++) {
        AfeExposurePoint dark;
        if (!afe_sensor_probe_lift(output->probe, error) ||
            !afe_sensor_probe_expose(output->probe, 0, 2, &dark, error))
            return FALSE;
        output->dark_level = dark.mean;
    }
    return TRUE;
}

static double wanted_full_s(const TransferTest *test)
{
    const AfeExposureRange *range = &test->outputs->range;
    double usual_s = afe_device_sensor(test->trial->rig->device)->exposure.default_s;
    return fmin(fmax(usual_s, WANTED_SPAN * range->shortest_s), range->longest_s / 4);
}

/* The factor that the light should change by; 1 if it will do. */
static double judge_light(const TransferTest *test)
{
    double soonest_s = INFINITY, latest_s = 0, wanted_s = wanted_full_s(test);
    for (guint i = 0; i < test->count; i++) {
        soonest_s = fmin(soonest_s, test->outputs[i].range.full_s);
        latest_s = fmax(latest_s, test->outputs[i].range.full_s);
    }
    if (soonest_s < wanted_s * LEAST_SPAN / WANTED_SPAN &&
        soonest_s < LEAST_SPAN * test->outputs->range.shortest_s)
        return soonest_s > 0 ? soonest_s / wanted_s : 1.0 / LIGHT_JUMP;
    return isinf(latest_s) ? fmax(fmin(soonest_s / wanted_s, LIGHT_JUMP), 1) : 1;
}

/* Finds gains, offsets and a light under which the sensor saturates inside the converter's range,
 * and leaves that light on. What it cannot mend, the analysis names. */
static gboolean find_conditions(TransferTest *test, GError **error)
{
    const AfePlanTest *settings = test->trial->test;
    double usual_s = afe_device_sensor(test->trial->rig->device)->exposure.default_s;
    double light = fmin(usual_s / wanted_full_s(test), 1), share = SWING_SHARE;
    for (guint i = 0; i < test->count; i++)
        afe_sensor_probe_fit_gain(test->outputs[i].probe, settings, share);
    gboolean new_gain = TRUE;
    for (int attempt = 1;; attempt++) {
        if ((new_gain && !set_dark_levels(test, error)) || !set_light(test, light, error))
            return FALSE;
        for (SensorOutput *output = test->outputs; output < test->outputs + test->count; output++) {
            if (!afe_sensor_probe_find_full(output->probe, output->dark_level, &output->range,
                                            error))
                return FALSE;
        }
        if (attempt == ATTEMPTS)
            return TRUE;
        new_gain = FALSE;
        for (const SensorOutput *output = test->outputs; output < test->outputs + test->count;
             output++)
            new_gain |= output->range.converter_clips &&
                        afe_sensor_probe_fit_gain(output->probe, settings, share * GAIN_CUT);
        share *= new_gain ? GAIN_CUT : 1;
        double factor = judge_light(test);
        if (!new_gain && factor == 1)
            return TRUE;
        light *= factor;
    }
}

static gboolean take(const SensorOutput *output, double exposure_s, gsize lines, GArray *points,
                     GError **error)
{
    AfeExposurePoint point;
    if (!afe_sensor_probe_expose(output->probe, exposure_s, lines, &point, error))
        return FALSE;
    point.light = output->probe->rig->stimulus.light > 0 ? point.exposure_s : 0;
    g_array_append_val(points, point);
    return TRUE;
}

static gboolean take_steps(TransferTest *test, const SensorOutput *output, GArray *points,
                           GError **error)
{
    double first_s = output->range.shortest_s;
    for (int step = 0; step <= STEPS; step++) {
        if (!take(output, first_s + (output->last_s - first_s) * step / STEPS, test->step_lines,
                  points, error))
            return FALSE;
        afe_rig_progress(test->trial->rig, ++test->steps_done / (2.2 * STEPS * test->count));
    }
    return TRUE;
}

/* The stack's exposure is taken again at the end, which shows whether the lamp has drifted. */
static gboolean take_lit(TransferTest *test, SensorOutput *output, GError **error)
{
    AfeExposureSeries *series = output->series;
    const AfeExposureRange *range = &output->range;
    output->last_s = CLAMP(OVERDRIVE * range->full_s, 2 * range->shortest_s, range->longest_s);
    output->stack_s = output->last_s / OVERDRIVE / 2;
    AfeExposurePoint again;
    if (!take(output, output->stack_s, STACK_LINES, series->lit_stacks, error) ||
        !take_steps(test, output, series->lit, error) ||
        !afe_sensor_probe_expose(output->probe, output->stack_s, test->step_lines, &again, error))
        return FALSE;
    double before = g_array_index(series->lit_stacks, AfeExposurePoint, 0).mean;
    double change = again.mean - before;
    /* A single code may be the offset's own drift. */
    double chance = fmax(1, 4 * sqrt(again.frame_variance / again.frames));
    series->light_drift = fabs(change) > chance ? change / (before - output->dark_level) : 0;
    return TRUE;
}

/* The dark noise spans few codes, whose widths would scale it: so it is taken at several offsets.
 */
static gboolean take_dark(TransferTest *test, const SensorOutput *output, GError **error)
{
    AfeExposureSeries *series = output->series;
    if (!take_steps(test, output, series->dark, error))
        return FALSE;
    AfeProbe raised = *output->probe;
    SensorOutput shifted = {.probe = &raised};
    double step_lsb = fabs(afe_probe_offset_step_lsb(&raised));
    for (int i = 0; i < FLOORS; i++) {
        if (!take(&shifted, 0, test->step_lines, series->floors, error) ||
            !take(&shifted, output->stack_s, STACK_LINES / FLOORS + 1, series->dark_stacks, error))
            return FALSE;
        if (FLOORS * step_lsb < afe_probe_full_scale(&raised) / 2)
            afe_probe_lower(&raised, -(int)ceil(FLOOR_STEP_LSB / step_lsb));
    }
    return TRUE;
}

static gboolean take_series(TransferTest *test, GError **error)
{
    for (guint i = 0; i < test->count; i++) {
        if (!afe_sensor_probe_range(test->outputs[i].probe, &test->outputs[i].range, error))
            return FALSE;
    }
    if (!find_conditions(test, error))
        return FALSE;
    for (guint i = 0; i < test->count; i++) {
        if (!take_lit(test, &test->outputs[i], error))
            return FALSE;
    }
    if (!set_light(test, 0, error))
        return FALSE;
    for (guint i = 0; i < test->count; i++) {
        if (!take_dark(test, &test->outputs[i], error))
            return FALSE;
    }
    return TRUE;
}

/* The figures hold at the gains that were found, so the run keeps those. */
static void report(const TransferTest *test)
{
    AfeTrial *trial = test->trial;
    AfeRegisters registers = test->outputs->probe->registers;
    for (const SensorOutput *output = test->outputs; output < test->outputs + test->count;
         output++) {
        const AfeChannel *channel = output->probe->channel;
        const AfeRegisters *own = &output->probe->registers;
        afe_field_set(channel->gain, &registers, afe_field_get(channel->gain, own));
        afe_field_set(channel->offset, &registers, afe_field_get(channel->offset, own));
        g_autoptr(AfePhotonTransfer) result = afe_photon_transfer_new(output->series);
        afe_run_add_photon_transfer(trial->results, channel->name, result);

        AfeMeasurement *gain =
            afe_run_find_measurement(trial->results, "system_gain", channel->name);
        g_autofree char *setting =
            afe_field_format(channel->gain, own, afe_field_get(channel->gain, own));
        if (!gain->note)
            gain->note = g_strdup_printf(afe_probe_path(output->probe)->kind == AFE_PATH_CDS
                                             ? _("At a gain of %s, with CDS.")
                                             : _("At a gain of %s, without CDS."),
                                         setting);
    }
    if (trial->test->name && trial->effort == 1)
        afe_rig_record_registers(trial->rig, trial->test->name, &registers);
}

static gboolean measure_photon_transfer(AfeTrial *trial, AfeProbe *probes, guint count,
                                        GError **error)
{
    g_assert(count > 0);
    AfeDevice *device = trial->rig->device;
    gsize lines = afe_trial_samples(trial, STEP_SAMPLES) / afe_device_sensor(device)->active;
    TransferTest test = {.trial = trial,
                         .count = count,
                         .step_lines = CLAMP(lines, LEAST_STEP_LINES, MOST_STEP_LINES)};
    for (guint i = 0; i < count; i++) {
        AfeExposureSeries *series = afe_exposure_series_new(trial->rig->chip->bits);
        series->bare = TRUE;
        test.outputs[i] = (SensorOutput){.probe = &probes[i], .series = series};
    }
    gboolean taken = take_series(&test, error);
    if (taken)
        report(&test);
    for (guint i = 0; i < count; i++)
        afe_exposure_series_free(test.outputs[i].series);
    return taken;
}

const AfeProcedure afe_procedure_photon_transfer = {
    .name = "photon-transfer",
    .label = N_("Photon transfer"),
    .figures = (const char *const[]){"system_gain", "read_noise", "saturation_capacity",
                                     "dynamic_range", "linearity_error", "dsnu", "prnu", NULL},
    .flags = AFE_MOVES_OFFSET | AFE_NEEDS_SENSOR,
    .weight = 8,
    .measure_together = measure_photon_transfer,
};
