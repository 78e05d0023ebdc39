#include "bench/run/sensor-probe.h"

#include "base/i18n.h"
#include "chip/assignment.h"
#include "chip/pairing.h"

#define SEARCH_LINES 2
#define LEAST_PIXELS 64
#define LIFT_ATTEMPTS 10
/* The dark level, as a share of the range, and in deviations above code 0. */
#define DARK_SHARE 0.05
#define DARK_CLEARANCE 6
/* No series goes on for longer exposures than the greater of these. */
#define LONGEST_S 1.0
#define LONGEST_RATIO 100
/* A signal under this share of the range shows no saturation. */
#define LEAST_SIGNAL 0.02

gboolean afe_sensor_probe_is_wanted(const AfeTrial *trial, const AfeChannel *channel)
{
    const AfeSensor *sensor = afe_device_sensor(trial->rig->device);
    if (trial->test->channels && *trial->test->channels)
        return TRUE;
    for (const AfeChannel *other = trial->rig->chip->channels; other < channel; other++) {
        if (other->input == channel->input)
            return FALSE;
    }
    return channel->input < (sensor ? sensor->n_outputs : 1);
}

/* 0 if the registers do not suit the channel or the sensor; 2 if the channel gets every pixel. */
static int rate_mode(const AfeProbe *probe, const AfeRegisters *registers)
{
    const AfeChip *chip = probe->rig->chip;
    const AfeDeviceInfo *info = afe_device_info(probe->rig->device);
    AfePattern pattern = afe_chip_pattern(chip, registers);
    AfeReadout readout = afe_readout_plan(afe_device_sensor(probe->rig->device), chip, registers,
                                          (AfeReadoutClock){info->clock_hz, info->step_ticks},
                                          &(AfeSensorSettings){0});
    if (pattern.input >= 0 || !afe_pattern_has(&pattern, probe->channel->index) ||
        !afe_readout_check_speed(&readout, chip, NULL))
        return 0;
    return afe_pattern_spacing(&pattern, probe->channel->index) == readout.map.samples_per_pixel
               ? 2
               : 1;
}

/* The last sequence has no settings of its own, so the defaults stand in for them. */
static void choose_mode(AfeProbe *probe)
{
    const AfeChip *chip = probe->rig->chip;
    AfeRegisters start = probe->registers, defaults = afe_chip_defaults(chip), usual = start;
    for (const AfeSequence *sequence = chip->sequences;
         sequence < chip->sequences + chip->n_sequences; sequence++) {
        for (guint i = 0; i < sequence->when.length; i++) {
            const AfeField *field = sequence->when.items[i].field;
            afe_field_set(field, &usual, afe_field_get(field, &defaults));
        }
        AfeRegisters tried = sequence->when.length > 0 ? start : usual;
        afe_settings_apply(sequence->when, &tried);
        if (rate_mode(probe, &tried) > rate_mode(probe, &probe->registers))
            probe->registers = tried;
    }
}

gboolean afe_sensor_probe_init(AfeProbe *probe, const AfeTrial *trial, const AfeChannel *channel,
                               GError **error)
{
    const AfeChip *chip = trial->rig->chip;
    const AfeSensor *sensor = afe_device_sensor(trial->rig->device);
    if (!sensor)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("This test needs a sensor. Name it with --sensor."));
    if (sensor->active < LEAST_PIXELS)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("This test needs a sensor of %d pixels or more."), LEAST_PIXELS);
    if (!afe_probe_init(probe, trial, channel, NULL, error) ||
        !afe_pairing_choose_best_path(sensor, chip, &probe->registers, error))
        return FALSE;
    choose_mode(probe);
    if (!afe_assignments_apply(chip, trial->test->settings, &probe->registers, error))
        return FALSE;
    AfePattern pattern = afe_chip_pattern(chip, &probe->registers);
    return afe_pattern_has(&pattern, channel->index) ||
           afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    _("The sensor’s video does not reach channel %s. Check the test’s settings."),
                    channel->name);
}

gboolean afe_sensor_probe_range(AfeProbe *probe, AfeExposureRange *range, GError **error)
{
    if (!afe_rig_write(probe->rig, &probe->registers, error))
        return FALSE;
    AfeReadout readout = afe_device_readout(probe->rig->device);
    if (!afe_device_info(probe->rig->device)->clocks_sensor || isnan(readout.exposure_s))
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("This device cannot time the sensor’s exposure. Use --device fpga."));
    *range = (AfeExposureRange){
        .shortest_s = readout.min_exposure_s,
        .longest_s =
            fmin(readout.max_exposure_s, fmax(LONGEST_S, LONGEST_RATIO * readout.min_exposure_s)),
        .full_s = INFINITY,
    };
    return TRUE;
}

static void reduce(const AfeCapture *capture, guint channel, gsize row, AfeExposurePoint *point)
{
    AfePixelSpan active = capture->readout.map.active;
    g_autofree guint16 *samples = g_new(guint16, capture->pixels);
    g_autoptr(AfeFrameStack) stack = NULL;
    for (gsize line = row; line < capture->lines; line += capture->pattern.n_lines) {
        gsize count = afe_pattern_extract(&capture->pattern, line, channel, active.first,
                                          capture->samples + line * capture->pixels + active.first,
                                          active.end - active.first, samples);
        if (!stack)
            stack = afe_frame_stack_new(capture->chip->bits, count, 1);
        afe_frame_stack_add(stack, samples, count);
    }
    *point = afe_frame_stack_take(stack);
    point->exposure_s = capture->readout.exposure_s;
}

gboolean afe_sensor_probe_expose(AfeProbe *probe, double exposure_s, gsize lines,
                                 AfeExposurePoint *point, GError **error)
{
    AfeRig *rig = probe->rig;
    AfeExposureRange range;
    if (g_cancellable_set_error_if_cancelled(rig->cancellable, error) ||
        !afe_sensor_probe_range(probe, &range, error) ||
        !afe_device_set_exposure(rig->device, CLAMP(exposure_s, range.shortest_s, range.longest_s),
                                 error))
        return FALSE;
    /* Only one line of the pattern is used, since another may give the channel other pixels. */
    AfePattern pattern = afe_chip_pattern(rig->chip, &probe->registers);
    guint channel = probe->channel->index, row = 0;
    while (afe_pattern_count(&pattern, row, channel, pattern.n_pixels[row]) == 0)
        row++;
    AfeCaptureRequest request = {.lines = lines * pattern.n_lines, .clamp = TRUE};
    g_autoptr(AfeCapture) capture =
        afe_device_capture(rig->device, &request, rig->cancellable, error);
    if (capture)
        reduce(capture, channel, row, point);
    return capture != NULL;
}

static gboolean sets_gain(const AfeProbe *probe, const char *const *settings)
{
    const AfeField *gain = probe->channel->gain;
    AfeRegisters scratch = probe->registers;
    for (AfeTarget target; settings && *settings; settings++) {
        if (afe_assignment_apply(probe->rig->chip, *settings, &scratch, &target, NULL) &&
            (target.field ? target.field == gain : target.reg == gain->reg))
            return TRUE;
    }
    return FALSE;
}

gboolean afe_sensor_probe_fit_gain(AfeProbe *probe, const AfePlanTest *test, double share)
{
    if (sets_gain(probe, test->settings))
        return FALSE;
    const AfeField *field = probe->channel->gain;
    double wanted = share * afe_probe_path(probe)->full_scale_v /
                    afe_device_sensor(probe->rig->device)->swing_v;
    guint before = afe_field_get(field, &probe->registers), best = before;
    double best_merit = -INFINITY;
    for (guint code = 0; code <= afe_field_max_code(field); code++) {
        double gain = afe_field_to_gain(field, &probe->registers, code, NULL);
        double merit = gain <= wanted ? gain : -gain;
        if (merit > best_merit) {
            best_merit = merit;
            best = code;
        }
    }
    afe_field_set(field, &probe->registers, best);
    return best != before;
}

gboolean afe_sensor_probe_lift(AfeProbe *probe, GError **error)
{
    double step_lsb = afe_probe_offset_step_lsb(probe), full_scale = afe_probe_full_scale(probe);
    for (int attempt = 0; attempt < LIFT_ATTEMPTS; attempt++) {
        AfeExposurePoint dark;
        if (!afe_sensor_probe_expose(probe, 0, SEARCH_LINES, &dark, error))
            return FALSE;
        double least = fmax(DARK_SHARE * full_scale, DARK_CLEARANCE * sqrt(dark.total_variance));
        double miss = least + fabs(step_lsb) / 2 - dark.mean;
        /* A clipped level lies somewhere beyond the rail, so go further than it shows. */
        if (dark.share_at_bottom > 0.5)
            miss = fmax(miss, full_scale / 4);
        else if (fabs(miss) < fmax(fabs(step_lsb), least / 4))
            break;
        int before = afe_probe_offset(probe);
        afe_probe_set_offset(probe, before + (int)lround(CLAMP(miss / step_lsb, -1e6, 1e6)));
        if (afe_probe_offset(probe) == before)
            break;
    }
    return TRUE;
}

/* Doubles the exposure until the signal no longer follows. */
gboolean afe_sensor_probe_find_full(AfeProbe *probe, double dark_level, AfeExposureRange *range,
                                    GError **error)
{
    double least = LEAST_SIGNAL * afe_probe_full_scale(probe);
    double last = 0, last_rate = 0, linear_rate = INFINITY;
    range->full_s = INFINITY;
    range->converter_clips = FALSE;
    for (int n = 0; ldexp(range->shortest_s, n) < 2 * range->longest_s; n++) {
        AfeExposurePoint point;
        if (!afe_sensor_probe_expose(probe, ldexp(range->shortest_s, n), SEARCH_LINES, &point,
                                     error))
            return FALSE;
        double signal = point.mean - dark_level, rate = signal / point.exposure_s;
        if (last > least && signal < 1.1 * last && rate < 0.8 * last_rate) {
            range->full_s = signal / linear_rate;
            range->converter_clips = point.share_at_top > AFE_SATURATED_SHARE;
            break;
        }
        /* This step grew on the last, which was therefore short of saturation. */
        linear_rate = last_rate > 0 ? last_rate : INFINITY;
        last = signal;
        last_rate = rate;
    }
    return TRUE;
}
