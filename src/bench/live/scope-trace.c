#include "bench/live/scope-trace.h"

#include <math.h>

struct AfeScopeTrace {
    gsize pixels;
    gsize size;
    guint32 *order[AFE_MAX_CHANNELS]; /* each channel's places in a round, by ascending pixel */
    gsize count[AFE_MAX_CHANNELS];
    double *values[AFE_SCOPE_TRACE_MAX + 1];
    guint averaged;
    gboolean holding;
};

AfeScopeTrace *afe_scope_trace_new(const AfeFrame *frame)
{
    AfeScopeTrace *trace = g_new0(AfeScopeTrace, 1);
    trace->pixels = frame->pixels;
    trace->size = afe_frame_round_size(frame);
    for (gsize kind = 0; kind < G_N_ELEMENTS(trace->values); kind++)
        trace->values[kind] = g_new0(double, trace->size);

    for (gsize pixel = 0; pixel < frame->pixels; pixel++) {
        for (gsize line = 0; line < frame->pattern.n_lines; line++) {
            guint channel = afe_pattern_channel(&frame->pattern, line, pixel);
            if (!trace->order[channel])
                trace->order[channel] = g_new(guint32, trace->size);
            trace->order[channel][trace->count[channel]++] =
                (guint32)(line * frame->pixels + pixel);
        }
    }
    return trace;
}

void afe_scope_trace_free(AfeScopeTrace *trace)
{
    for (gsize channel = 0; channel < AFE_MAX_CHANNELS; channel++)
        g_free(trace->order[channel]);
    for (gsize kind = 0; kind < G_N_ELEMENTS(trace->values); kind++)
        g_free(trace->values[kind]);
    g_free(trace);
}

void afe_scope_trace_average(AfeScopeTrace *trace, const guint16 *round, guint depth)
{
    trace->averaged = MIN(trace->averaged + 1, depth);
    double *average = trace->values[AFE_SCOPE_TRACE_AVERAGE];
    double weight = 1.0 / trace->averaged;
    for (gsize i = 0; i < trace->size; i++)
        average[i] = average[i] * (1 - weight) + round[i] * weight;
}

void afe_scope_trace_restart_average(AfeScopeTrace *trace)
{
    trace->averaged = 0;
}

guint afe_scope_trace_averaged(const AfeScopeTrace *trace)
{
    return trace->averaged;
}

void afe_scope_trace_hold(AfeScopeTrace *trace, const guint16 *round)
{
    double *min = trace->values[AFE_SCOPE_TRACE_MIN];
    double *max = trace->values[AFE_SCOPE_TRACE_MAX];
    for (gsize i = 0; i < trace->size; i++) {
        min[i] = trace->holding ? MIN(min[i], round[i]) : round[i];
        max[i] = trace->holding ? MAX(max[i], round[i]) : round[i];
    }
    trace->holding = TRUE;
}

void afe_scope_trace_restart_hold(AfeScopeTrace *trace)
{
    trace->holding = FALSE;
}

AfeSeries *afe_scope_trace_plot(const AfeScopeTrace *trace, AfeScopeTraceKind kind, guint channel,
                                AfePlot *plot, const char *label, guint32 colour)
{
    AfeSeries *series = afe_plot_add_series(plot, label, colour, trace->count[channel]);
    guint32 pixels = (guint32)trace->pixels;
    for (gsize i = 0; i < series->length; i++) {
        guint32 place = trace->order[channel][i];
        series->x[i] = place < pixels ? place : place % pixels;
        series->y[i] = trace->values[kind][place];
    }
    return series;
}

AfeSpanStats afe_series_measure(const AfeSeries *series, AfePixelSpan span)
{
    gsize first = afe_series_search(series, (double)span.first);
    gsize end = afe_series_search(series, (double)span.end);
    if (first >= end)
        return (AfeSpanStats){0, NAN, NAN, NAN, NAN};

    AfeSpanStats stats = {.samples = end - first, .min = INFINITY, .max = -INFINITY};
    double sum = 0;
    for (gsize i = first; i < end; i++) {
        sum += series->y[i];
        stats.min = MIN(stats.min, series->y[i]);
        stats.max = MAX(stats.max, series->y[i]);
    }
    stats.mean = sum / (double)stats.samples;

    double squares = 0;
    for (gsize i = first; i < end; i++)
        squares += (series->y[i] - stats.mean) * (series->y[i] - stats.mean);
    stats.rms = stats.samples > 1 ? sqrt(squares / (double)(stats.samples - 1)) : NAN;
    return stats;
}

gsize afe_series_search(const AfeSeries *series, double x)
{
    gsize low = 0, high = series->length;
    while (low < high) {
        gsize middle = low + (high - low) / 2;
        if (series->x[middle] < x)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

gsize afe_series_nearest(const AfeSeries *series, double x)
{
    gsize after = afe_series_search(series, x);
    if (after == series->length || (after > 0 && x - series->x[after - 1] <= series->x[after] - x))
        return after - 1;
    return after;
}
