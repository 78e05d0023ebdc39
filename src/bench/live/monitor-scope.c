#include "bench/live/monitor-private.h"

#include "base/i18n.h"

#include <math.h>
#include <string.h>

#define LIVE_WATERFALL_ROWS 200
#define CLIPPED_COLOUR 0xd020c0

static guint32 blend(guint32 a, guint32 b)
{
    return ((a & 0xfefefe) >> 1) + ((b & 0xfefefe) >> 1);
}

/* Returns the newest round in the average. */
static gsize update_average(AfeMonitor *monitor, const AfeMonitorOptions *options, gboolean fresh)
{
    const AfeFrame *frame = monitor->frame;
    gsize first = 0, end = afe_frame_rounds(frame);
    if (options->still) {
        first = MIN(options->line / frame->pattern.n_lines, end - 1);
        end = MIN(first + options->average, end);
    }
    if (options->still || monitor->average != options->average)
        afe_scope_trace_restart_average(monitor->trace);
    monitor->average = options->average;
    if (fresh || afe_scope_trace_averaged(monitor->trace) == 0)
        for (gsize round = first; round < end; round++)
            afe_scope_trace_average(monitor->trace, afe_frame_round(frame, round),
                                    options->average);
    return end - 1;
}

static void update_hold(AfeMonitor *monitor, const AfeMonitorOptions *options, gboolean fresh)
{
    if (!monitor->holding)
        afe_scope_trace_restart_hold(monitor->trace);
    if (options->hold && (fresh || !monitor->holding))
        for (gsize round = 0; round < afe_frame_rounds(monitor->frame); round++)
            afe_scope_trace_hold(monitor->trace, afe_frame_round(monitor->frame, round));
    monitor->holding = options->hold;
}

static void update_waterfall(AfeMonitor *monitor, const AfeMonitorOptions *options, gboolean fresh)
{
    const AfeFrame *frame = monitor->frame;
    gsize rounds = afe_frame_rounds(frame);
    if (!options->waterfall) {
        g_clear_pointer(&monitor->waterfall, afe_waterfall_free);
        return;
    }
    if (monitor->waterfall && !fresh)
        return;
    if (!monitor->waterfall)
        monitor->waterfall =
            afe_waterfall_new(frame, options->still ? rounds : MAX(rounds, LIVE_WATERFALL_ROWS));
    /* A file reads from the top down. */
    for (gsize i = 0; i < rounds; i++)
        afe_waterfall_add(monitor->waterfall,
                          afe_frame_round(frame, options->still ? rounds - 1 - i : i));
}

static void update_reference(AfeMonitor *monitor, const AfeMonitorOptions *options)
{
    if (!options->reference || monitor->reference)
        return;
    monitor->reference = afe_plot_new(NULL, NULL, NULL, NULL, NULL);
    monitor->reference->simulated = monitor->frame->simulated;
    for (guint i = 0; i < monitor->frame->n_channels; i++) {
        const AfeFrameChannel *channel = &monitor->frame->channels[i];
        /* TRANSLATORS: %s is a channel, as in the next two. */
        g_autofree char *label = g_strdup_printf(_("%s reference"), channel->label);
        afe_scope_trace_plot(monitor->trace, AFE_SCOPE_TRACE_AVERAGE, i, monitor->reference, label,
                             blend(channel->colour, 0x808080));
    }
}

static void plot_reference(const AfeMonitor *monitor, guint hidden, AfePlot *plot)
{
    plot->simulated = monitor->reference->simulated;
    for (guint i = 0; i < monitor->reference->series->len; i++) {
        const AfeSeries *frozen = monitor->reference->series->pdata[i];
        if (hidden >> i & 1 || frozen->length == 0)
            continue;
        AfeSeries *series =
            afe_plot_add_series(plot, frozen->label, frozen->colour, frozen->length);
        memcpy(series->x, frozen->x, frozen->length * sizeof *frozen->x);
        memcpy(series->y, frozen->y, frozen->length * sizeof *frozen->y);
        series->dashed = TRUE;
    }
}

static void plot_hold(const AfeMonitor *monitor, guint index, AfePlot *plot)
{
    const AfeFrameChannel *channel = &monitor->frame->channels[index];
    guint32 colour = blend(channel->colour, 0xffffff);
    g_autofree char *min = g_strdup_printf(_("%s min"), channel->label);
    g_autofree char *max = g_strdup_printf(_("%s max"), channel->label);
    afe_scope_trace_plot(monitor->trace, AFE_SCOPE_TRACE_MIN, index, plot, min, colour);
    afe_scope_trace_plot(monitor->trace, AFE_SCOPE_TRACE_MAX, index, plot, max, colour);
}

static double value_at(const AfeSeries *series, double pixel)
{
    gboolean inside = series->length && pixel > series->x[0] - AFE_MAX_PATTERN_PIXELS &&
                      pixel < series->x[series->length - 1] + AFE_MAX_PATTERN_PIXELS;
    return inside ? series->y[afe_series_nearest(series, pixel)] : NAN;
}

static void measure(const AfeSeries *series, const AfeMonitorOptions *options, double *figures)
{
    AfeSpanStats stats = afe_series_measure(series, options->span);
    figures[AFE_FIGURE_SAMPLES] = (double)stats.samples;
    figures[AFE_FIGURE_MEAN] = stats.mean;
    figures[AFE_FIGURE_RMS] = stats.rms;
    figures[AFE_FIGURE_MIN] = stats.min;
    figures[AFE_FIGURE_MAX] = stats.max;
    figures[AFE_FIGURE_PEAK_TO_PEAK] = stats.max - stats.min;
    figures[AFE_FIGURE_CURSOR_A] = value_at(series, options->cursors[0]);
    figures[AFE_FIGURE_CURSOR_B] = value_at(series, options->cursors[1]);
    figures[AFE_FIGURE_CURSOR_DIFFERENCE] =
        figures[AFE_FIGURE_CURSOR_B] - figures[AFE_FIGURE_CURSOR_A];
    figures[AFE_FIGURE_CLIPPED] = 0;
}

/* From the samples themselves, since an average hides clipping. */
static void mark_clipping(const AfeFrame *frame, gsize round, const AfeMonitorOptions *options,
                          AfeLiveReading *reading)
{
    const guint16 *samples = afe_frame_round(frame, round);
    guint top = (1U << frame->bits) - 1;
    AfeSeries *series = NULL;
    gsize count = 0;
    for (gsize pixel = 0; pixel < frame->pixels; pixel++) {
        for (gsize line = 0; line < frame->pattern.n_lines; line++) {
            guint code = samples[line * frame->pixels + pixel];
            if (code > 0 && code < top)
                continue;
            guint channel = afe_pattern_channel(&frame->pattern, line, pixel);
            if (options->hidden >> channel & 1)
                continue;
            if (!series)
                series = afe_plot_add_series(reading->plot, _("clipped"), CLIPPED_COLOUR,
                                             afe_frame_round_size(frame));
            series->x[count] = (double)pixel;
            series->y[count++] = code;
            if (pixel >= options->span.first && pixel < options->span.end)
                reading->figures[channel][AFE_FIGURE_CLIPPED]++;
        }
    }
    if (series) {
        series->length = count;
        series->style = AFE_SERIES_POINTS;
    }
}

/* What comes later is drawn on top. */
static void plot_traces(const AfeMonitor *monitor, const AfeMonitorOptions *options,
                        AfeLiveReading *reading)
{
    const AfeFrame *frame = monitor->frame;
    if (monitor->reference)
        plot_reference(monitor, options->hidden, reading->plot);
    for (guint i = 0; options->hold && i < frame->n_channels; i++)
        if (afe_monitor_shows(monitor, options, i))
            plot_hold(monitor, i, reading->plot);
    for (guint i = 0; i < frame->n_channels; i++)
        if (afe_monitor_shows(monitor, options, i))
            measure(afe_scope_trace_plot(monitor->trace, AFE_SCOPE_TRACE_AVERAGE, i, reading->plot,
                                         frame->channels[i].label, frame->channels[i].colour),
                    options, reading->figures[i]);
}

static void mark_pixel_map(const AfePixelMap *map, AfePlot *plot)
{
    if (map->black.end > map->black.first)
        afe_plot_add_landmark(plot, (double)map->black.end - 0.5, _("end of black pixels"));
    if (map->active.end < map->samples)
        afe_plot_add_landmark(plot, (double)map->active.end - 0.5, _("end of active pixels"));
}

void afe_monitor_read_scope(AfeMonitor *monitor, const AfeMonitorOptions *options,
                            AfeLiveReading *reading)
{
    const AfeFrame *frame = monitor->frame;
    gboolean fresh = !monitor->counted[AFE_LIVE_VIEW_SCOPE];
    if (!monitor->trace)
        monitor->trace = afe_scope_trace_new(frame);
    gsize round = update_average(monitor, options, fresh);
    update_hold(monitor, options, fresh);
    update_waterfall(monitor, options, fresh);
    update_reference(monitor, options);

    reading->averaged = afe_scope_trace_averaged(monitor->trace);
    reading->plot = afe_plot_new(_("Line scope"), _("Pixel"), NULL, _("Output code"), "LSB");
    plot_traces(monitor, options, reading);
    mark_clipping(frame, round, options, reading);
    mark_pixel_map(&frame->map, reading->plot);

    if (monitor->waterfall) {
        AfeWaterfallView view = options->waterfall_view;
        view.hidden = options->hidden;
        reading->waterfall = afe_waterfall_render(monitor->waterfall, &view);
    }
}
