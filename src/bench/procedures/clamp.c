/* The black-level loop: how near its target it holds black, and how many lines it takes. */
#include "analysis/core/fit.h"
#include "analysis/core/stats.h"
#include "base/i18n.h"
#include "bench/run/gain-points.h"
#include "bench/run/procedure.h"
#include "chip/black-loop.h"

#include <string.h>

/* Lines follow each other only within one burst, and the capture bridge's holds 65,536 pixels. */
#define BURST_PIXELS 65536
#define SIGNAL_PIXELS 64
/* The settled lines are cut into batches, since the loop makes neighbouring lines alike. */
#define BATCHES 16
#define SETTLED_LSB 1.0
#define SETTLED_DEVIATIONS 4.5

/* Each line's mean code, for one channel. */
typedef struct {
    double *line;
    double *error;
    gsize length;
} Trace;

static void trace_clear(Trace *trace)
{
    g_free(trace->line);
    g_free(trace->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trace, trace_clear)

/* Starts the loop from no offset, which leaves black far below its target. */
static AfeCapture *run_loop(AfeTrial *trial, const AfeProbe *probes, guint count, gboolean top_gain,
                            GError **error)
{
    AfeRig *rig = trial->rig;
    AfeProbe closed = probes[0];
    for (guint i = 0; i < count; i++) {
        closed.channel = probes[i].channel;
        afe_probe_set_gain(&closed, afe_gain_point_extreme(&closed, top_gain).code);
        afe_probe_set_offset(&closed, afe_probe_zero_offset(&closed));
    }
    AfeProbe open = closed;
    if (!afe_black_loop_stop(rig->chip, &open.registers, error) ||
        !afe_probe_ground(&open, error) || !afe_rig_write(rig, &open.registers, error) ||
        !afe_rig_write(rig, &closed.registers, error))
        return NULL;
    gsize pixels = rig->chip->black_pixels + SIGNAL_PIXELS;
    AfeCaptureRequest request = {BURST_PIXELS / pixels, pixels, .clamp = TRUE};
    return afe_device_capture_unsettled(rig->device, &request, rig->cancellable, error);
}

static Trace follow(const AfeCapture *capture, const AfeChannel *channel)
{
    double target = afe_black_loop_target_lsb(capture->chip, &capture->registers);
    Trace trace = {g_new(double, capture->lines), g_new(double, capture->lines), 0};
    g_autofree guint16 *samples = g_new(guint16, capture->pixels);
    for (gsize line = 0; line < capture->lines; line++) {
        AfeStats stats = {0};
        afe_stats_add(&stats, samples,
                      afe_pattern_extract(&capture->pattern, line, channel->index, 0,
                                          capture->samples + line * capture->pixels,
                                          capture->pixels, samples));
        if (stats.samples == 0)
            continue;
        trace.line[trace.length] = (double)line;
        trace.error[trace.length++] = stats.mean - target;
    }
    return trace;
}

static double mean_of(const double *values, gsize count)
{
    double sum = 0;
    for (gsize i = 0; i < count; i++)
        sum += values[i];
    return sum / (double)count;
}

static double deviation_of(const double *values, gsize count)
{
    double mean = mean_of(values, count);
    double squares = 0;
    for (gsize i = 0; i < count; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    return sqrt(squares / (double)(count - 1));
}

/* Over the second half of the lines. */
static AfeEstimate settled_error(const Trace *trace)
{
    gsize size = trace->length / 2 / BATCHES;
    double batches[BATCHES];
    for (gsize i = 0; i < BATCHES; i++)
        batches[i] = mean_of(trace->error + trace->length - (i + 1) * size, size);
    return (AfeEstimate){mean_of(batches, BATCHES), afe_student_95(BATCHES - 1) *
                                                        deviation_of(batches, BATCHES) /
                                                        sqrt(BATCHES)};
}

/* Each line's median with its neighbours, so that one noisy line does not count as unsettled. */
static double *without_outliers(const double *values, gsize count)
{
    double *medians = g_memdup2(values, count * sizeof *values);
    for (gsize i = 1; i + 1 < count; i++)
        medians[i] = CLAMP(values[i], fmin(values[i - 1], values[i + 1]),
                           fmax(values[i - 1], values[i + 1]));
    return medians;
}

static void add_settling(AfeTrial *trial, const AfeChannel *channel, const Trace *trace,
                         double final)
{
    gsize half = trace->length / 2;
    double wander = deviation_of(trace->error + half, trace->length - half);
    g_autofree double *errors = without_outliers(trace->error, trace->length);
    gsize settled =
        afe_fit_settling(errors, half, final, fmax(SETTLED_LSB, SETTLED_DEVIATIONS * wander));
    /* Noise blurs the line at which an exponential approach enters the band. */
    double lines = trace->line[settled];
    double spacing = trace->line[1] - trace->line[0];
    AfeMeasurement *settling = afe_trial_add(trial, "clamp_settling", channel,
                                             (AfeEstimate){lines, spacing + lines / 8}, "clamp");
    if (settled == half)
        afe_measurement_rule(settling, AFE_VERDICT_INCONCLUSIVE,
                             _("The loop had not settled after %.0f lines. Try a faster "
                               "integration setting."),
                             lines);

    gsize shown = MIN(trace->length, MAX(4 * settled, 32));
    AfeCurve *curve = afe_run_add_curve(trial->results, "clamp", channel->name, shown);
    afe_curve_set_labels(curve, N_("Black-level loop"), N_("Line"), NULL, N_("Error"), "LSB");
    memcpy(curve->x, trace->line, shown * sizeof(double));
    memcpy(curve->y, trace->error, shown * sizeof(double));
}

/* `errors` gets each channel's, averaged over as many bursts as the trial asks for. */
static gboolean measure_at(AfeTrial *trial, const AfeProbe *probes, guint count, gboolean top_gain,
                           AfeEstimate *errors, GError **error)
{
    gsize fallback = (top_gain ? 8 : 1) * BURST_PIXELS / count;
    gsize bursts = (afe_trial_samples(trial, fallback) * count + BURST_PIXELS - 1) / BURST_PIXELS;
    for (gsize burst = 0; burst < bursts; burst++) {
        g_autoptr(AfeCapture) capture = run_loop(trial, probes, count, top_gain, error);
        if (!capture)
            return FALSE;
        for (guint i = 0; i < count; i++) {
            g_auto(Trace) trace = follow(capture, probes[i].channel);
            if (trace.length < 4 * BATCHES)
                return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                                _("The set-up “black-loop” gives too few lines of channel %s."),
                                probes[i].channel->name);
            AfeEstimate settled = settled_error(&trace);
            if (burst == 0 && !top_gain)
                add_settling(trial, probes[i].channel, &trace, settled.value);
            AfeEstimate share = afe_estimate_scale(settled, 1 / (double)bursts);
            errors[i].value += share.value;
            errors[i].uncertainty = hypot(errors[i].uncertainty, share.uncertainty);
        }
    }
    return TRUE;
}

/* A loop that does not dither between two DAC steps can stay up to half a step off. */
static void add_error_at_top_gain(AfeTrial *trial, AfeProbe probe, AfeEstimate error)
{
    AfeMeasurement *measurement =
        afe_trial_add(trial, "clamp_error_max_gain", probe.channel, error, NULL);
    afe_probe_set_gain(&probe, afe_gain_point_extreme(&probe, TRUE).code);
    double step_lsb = fabs(afe_probe_offset_step_lsb(&probe));
    g_autofree char *cause = g_strdup_printf(_("One step of the offset DAC is %.1f LSB at this "
                                               "gain, so this may be the loop’s resolution limit."),
                                             step_lsb);
    afe_trial_excuse(trial, measurement, error.value - step_lsb / 2, error.value + step_lsb / 2,
                     cause);
}

static gboolean measure_clamp(AfeTrial *trial, AfeProbe *probes, guint count, GError **error)
{
    if (!afe_black_loop_runs(trial->rig->chip, &probes->registers))
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("This test’s settings switch the black-level loop off."));
    AfeEstimate least[AFE_MAX_CHANNELS] = {0};
    AfeEstimate most[AFE_MAX_CHANNELS] = {0};
    if (!measure_at(trial, probes, count, FALSE, least, error) ||
        !measure_at(trial, probes, count, TRUE, most, error))
        return FALSE;
    for (guint i = 0; i < count; i++) {
        afe_trial_add(trial, "clamp_error", probes[i].channel, least[i], "clamp");
        add_error_at_top_gain(trial, probes[i], most[i]);
    }
    return TRUE;
}

const AfeProcedure afe_procedure_clamp = {
    .name = "clamp",
    .label = N_("Black-level loop"),
    .figures = (const char *const[]){"clamp_error", "clamp_error_max_gain", "clamp_settling", NULL},
    .setup = "black-loop",
    .flags = AFE_MOVES_GAIN | AFE_MOVES_OFFSET | AFE_NEEDS_LOOP,
    .weight = 1,
    .measure_together = measure_clamp,
};
