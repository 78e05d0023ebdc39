#include "bench/live/monitor-private.h"

#include "analysis/measurements.h"
#include "base/i18n.h"

#include <math.h>
#include <string.h>

AfeMonitor *afe_monitor_new(void)
{
    return g_new0(AfeMonitor, 1);
}

static void forget_histograms(AfeMonitor *monitor)
{
    for (guint i = 0; i < AFE_MAX_CHANNELS; i++)
        g_clear_pointer(&monitor->histograms[i], afe_histogram_free);
}

static void forget_spectra(AfeMonitor *monitor)
{
    for (guint i = 0; i < AFE_MAX_CHANNELS; i++)
        g_clear_pointer(&monitor->spectra[i], afe_spectrum_free);
}

static void forget_frames(AfeMonitor *monitor)
{
    g_clear_pointer(&monitor->trace, afe_scope_trace_free);
    forget_histograms(monitor);
    forget_spectra(monitor);
    afe_monitor_forget_noise(monitor);
    memset(monitor->counted, 0, sizeof monitor->counted);
}

void afe_monitor_free(AfeMonitor *monitor)
{
    forget_frames(monitor);
    g_clear_pointer(&monitor->waterfall, afe_waterfall_free);
    g_clear_pointer(&monitor->reference, afe_plot_unref);
    g_clear_pointer(&monitor->frame, afe_frame_unref);
    g_free(monitor);
}

gboolean afe_monitor_shows(const AfeMonitor *monitor, const AfeMonitorOptions *options,
                           guint channel)
{
    return (afe_pattern_channels(&monitor->frame->pattern) & ~options->hidden) >> channel & 1;
}

gboolean afe_monitor_span_moved(const AfeMonitorOptions *options, AfePixelSpan *span)
{
    gboolean moved = span->first != options->span.first || span->end != options->span.end;
    *span = options->span;
    return moved;
}

/* Whether the view has to start afresh; notes the span that it counts from now on. */
static gboolean must_restart(const AfeMonitorOptions *options, AfePixelSpan *span)
{
    return afe_monitor_span_moved(options, span) || (!options->accumulate && !options->still);
}

static void count_codes(AfeMonitor *monitor, guint channel, AfePixelSpan span)
{
    const AfeFrame *frame = monitor->frame;
    g_autofree guint16 *samples = g_new(guint16, frame->pixels);
    if (!monitor->histograms[channel])
        monitor->histograms[channel] = afe_histogram_new(frame->bits);
    for (gsize line = 0; line < frame->lines; line++)
        afe_histogram_add(monitor->histograms[channel], samples,
                          afe_frame_extract(frame, line, channel, span, samples));
}

static void plot_histogram(AfeHistogram *histogram, const AfeFrameChannel *channel, AfePlot *plot,
                           double *figures)
{
    AfeHistogramSummary summary = afe_histogram_summarise(histogram);
    figures[AFE_FIGURE_SAMPLES] = (double)summary.samples;
    if (summary.samples == 0)
        return;
    const guint64 *counts = afe_histogram_counts(histogram);
    guint top = (1U << afe_histogram_bits(histogram)) - 1;
    figures[AFE_FIGURE_MEAN] = summary.mean;
    figures[AFE_FIGURE_RMS] = summary.deviation;
    figures[AFE_FIGURE_MIN] = summary.min;
    figures[AFE_FIGURE_MAX] = summary.max;
    figures[AFE_FIGURE_PEAK_TO_PEAK] = summary.max - summary.min;
    figures[AFE_FIGURE_CLIPPED] = (double)(counts[0] + counts[top]);

    /* An empty code on each side closes the outline. */
    guint first = summary.min - (summary.min > 0), last = summary.max + (summary.max < top);
    AfeSeries *series =
        afe_plot_add_series(plot, channel->label, channel->colour, last - first + 1);
    series->style = AFE_SERIES_STEPS;
    for (guint code = first; code <= last; code++) {
        series->x[code - first] = code;
        series->y[code - first] = (double)counts[code];
    }
}

static void read_histogram(AfeMonitor *monitor, const AfeMonitorOptions *options,
                           AfeLiveReading *reading)
{
    const AfeFrame *frame = monitor->frame;
    if (must_restart(options, &monitor->histogram_span))
        forget_histograms(monitor);

    reading->plot = afe_plot_new(_("Histogram"), _("Output code"), "LSB", _("Samples"), NULL);
    reading->plot->log_y = options->log_counts;
    for (guint i = 0; i < frame->n_channels; i++) {
        if (!monitor->histograms[i] || !monitor->counted[AFE_LIVE_VIEW_HISTOGRAM])
            count_codes(monitor, i, options->span);
        if (afe_monitor_shows(monitor, options, i))
            plot_histogram(monitor->histograms[i], &frame->channels[i], reading->plot,
                           reading->figures[i]);
    }
}

static void add_records(AfeMonitor *monitor, guint channel, AfePixelSpan span)
{
    const AfeFrame *frame = monitor->frame;
    g_autofree guint16 *samples = g_new(guint16, frame->pixels);
    if (!monitor->spectra[channel])
        monitor->spectra[channel] = afe_spectrum_new(frame->bits, AFE_SPECTRUM_LENGTH);
    for (gsize line = 0; line < frame->lines; line++) {
        if (afe_pattern_count(&frame->pattern, line, channel, frame->pixels) == 0)
            continue;
        afe_spectrum_add(monitor->spectra[channel], samples,
                         afe_frame_extract(frame, line, channel, span, samples));
        afe_spectrum_next_record(monitor->spectra[channel]);
    }
}

void afe_live_reading_note(AfeLiveReading *reading, guint channel, const char *note)
{
    if (!reading->note && note)
        reading->note = g_strdup_printf("%s: %s", reading->frame->channels[channel].label, note);
}

static void measure_tone(const AfeDynamics *dynamics, double rate_hz, double *figures)
{
    figures[AFE_FIGURE_SAMPLES] = (double)dynamics->samples;
    if (dynamics->problem != AFE_PROBLEM_NONE)
        return;
    figures[AFE_FIGURE_TONE_HZ] = dynamics->cycles_per_sample * rate_hz;
    figures[AFE_FIGURE_TONE_DBFS] = dynamics->tone_dbfs.value;
    figures[AFE_FIGURE_SNR_DB] = dynamics->snr.value;
    figures[AFE_FIGURE_SINAD_DB] = dynamics->sinad.value;
    figures[AFE_FIGURE_THD_DB] = dynamics->thd.value;
    figures[AFE_FIGURE_SFDR_DB] = dynamics->sfdr.value;
    figures[AFE_FIGURE_ENOB] = dynamics->enob.value;
}

/* The channels share their harmonics, and one label for each is enough. */
static void keep_highest_marks(GArray *marks)
{
    for (guint i = 0; i < marks->len; i++) {
        AfeMark *kept = &g_array_index(marks, AfeMark, i);
        for (guint k = marks->len - 1; k > i; k--) {
            const AfeMark *other = &g_array_index(marks, AfeMark, k);
            if (!g_str_equal(other->label, kept->label))
                continue;
            if (other->y > kept->y)
                *kept = *other;
            g_array_remove_index(marks, k);
        }
    }
}

AfePlot *afe_monitor_plot_curves(const AfeMonitor *monitor, const AfeRun *run, const char *name)
{
    const AfeFrame *frame = monitor->frame;
    AfePlot *plot = afe_plot_from_run(run, name);
    if (!plot)
        return NULL;
    plot->simulated = frame->simulated;
    keep_highest_marks(plot->marks);
    for (guint i = 0, series = 0; i < frame->n_channels; i++) {
        if (afe_run_find_curve(run, name, frame->channels[i].label))
            ((AfeSeries *)plot->series->pdata[series++])->colour = frame->channels[i].colour;
    }
    return plot;
}

static void read_spectrum(AfeMonitor *monitor, const AfeMonitorOptions *options,
                          AfeLiveReading *reading)
{
    const AfeFrame *frame = monitor->frame;
    if (must_restart(options, &monitor->spectrum_span))
        forget_spectra(monitor);

    g_autoptr(AfeRun) run = afe_run_new();
    for (guint i = 0; i < frame->n_channels; i++) {
        if (!afe_monitor_shows(monitor, options, i))
            continue;
        if (!afe_pattern_spacing(&frame->pattern, i)) {
            afe_live_reading_note(
                reading, i,
                _("Its samples are not evenly spaced in this mode, so it has no spectrum."));
            continue;
        }
        if (!monitor->spectra[i] || !monitor->counted[AFE_LIVE_VIEW_SPECTRUM])
            add_records(monitor, i, options->span);
        g_autoptr(AfeDynamics) dynamics = afe_spectrum_analyse(monitor->spectra[i]);
        double rate_hz = afe_pattern_rate_hz(&frame->pattern, i, frame->sample_rate_hz);
        afe_run_add_dynamics(run, frame->channels[i].label, dynamics, rate_hz);
        measure_tone(dynamics, rate_hz, reading->figures[i]);
        afe_live_reading_note(reading, i, dynamics->note);
    }

    reading->plot = afe_monitor_plot_curves(monitor, run, "spectrum");
}

static gboolean same_layout(const AfeFrame *a, const AfeFrame *b)
{
    return a->pixels == b->pixels && a->bits == b->bits &&
           memcmp(&a->pattern, &b->pattern, sizeof a->pattern) == 0;
}

static void take_frame(AfeMonitor *monitor, AfeFrame *frame, const AfeMonitorOptions *options)
{
    g_autoptr(AfeFrame) before = g_steal_pointer(&monitor->frame);
    monitor->frame = afe_frame_ref(frame);
    if (before == frame && !options->restart)
        return;

    memset(monitor->counted, 0, sizeof monitor->counted);
    gboolean restart = options->restart || options->still || !before;
    gboolean changed = restart || !afe_frame_same_conditions(before, frame);
    if (changed)
        forget_frames(monitor);
    /* The waterfall is a history, so it goes on when a setting changes. But such a step would
     * drown any banding. */
    if (restart || !same_layout(before, frame) || (changed && options->waterfall_view.banding))
        g_clear_pointer(&monitor->waterfall, afe_waterfall_free);
}

AfeLiveReading *afe_monitor_read(AfeMonitor *monitor, AfeFrame *frame,
                                 const AfeMonitorOptions *options)
{
    AfeLiveReading *reading = g_new0(AfeLiveReading, 1);
    reading->view = options->view;
    reading->frame = afe_frame_ref(frame);
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++)
        for (guint figure = 0; figure < AFE_N_FIGURES; figure++)
            reading->figures[channel][figure] = NAN;

    take_frame(monitor, frame, options);
    if (!options->reference)
        g_clear_pointer(&monitor->reference, afe_plot_unref);
    if (options->view == AFE_LIVE_VIEW_SCOPE)
        afe_monitor_read_scope(monitor, options, reading);
    else if (options->view == AFE_LIVE_VIEW_HISTOGRAM)
        read_histogram(monitor, options, reading);
    else if (options->view == AFE_LIVE_VIEW_SPECTRUM)
        read_spectrum(monitor, options, reading);
    else
        afe_monitor_read_noise(monitor, options, reading);
    monitor->counted[options->view] = TRUE;
    /* Lines from before a look at another page would count as drift. */
    if (options->view != AFE_LIVE_VIEW_NOISE && !monitor->counted[AFE_LIVE_VIEW_NOISE])
        afe_monitor_forget_noise(monitor);

    if (reading->plot)
        reading->plot->simulated |= frame->simulated;
    return reading;
}

void afe_live_reading_free(AfeLiveReading *reading)
{
    afe_frame_unref(reading->frame);
    g_clear_pointer(&reading->plot, afe_plot_unref);
    g_clear_pointer(&reading->slow_plot, afe_plot_unref);
    g_clear_pointer(&reading->waterfall, afe_image_unref);
    g_free(reading->note);
    g_free(reading);
}
