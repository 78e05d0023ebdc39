/* The line scope's memory: the running average and the extremes of each pixel. */
#pragma once

#include "bench/live/frame.h"
#include "result/plot.h"

typedef struct AfeScopeTrace AfeScopeTrace;

typedef enum {
    AFE_SCOPE_TRACE_AVERAGE,
    AFE_SCOPE_TRACE_MIN,
    AFE_SCOPE_TRACE_MAX,
} AfeScopeTraceKind;

/* For rounds that are laid out like those of `frame`. */
AfeScopeTrace *afe_scope_trace_new(const AfeFrame *frame);
void afe_scope_trace_free(AfeScopeTrace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeScopeTrace, afe_scope_trace_free)

/* The plain mean of the first `depth` rounds; from then on each new one weighs 1 / depth. */
void afe_scope_trace_average(AfeScopeTrace *trace, const guint16 *round, guint depth);
void afe_scope_trace_restart_average(AfeScopeTrace *trace);
/* How many rounds the average holds, at most `depth`. */
guint afe_scope_trace_averaged(const AfeScopeTrace *trace);

void afe_scope_trace_hold(AfeScopeTrace *trace, const guint16 *round);
void afe_scope_trace_restart_hold(AfeScopeTrace *trace);

/* Adds one channel to a plot, with the pixel's number as x. */
AfeSeries *afe_scope_trace_plot(const AfeScopeTrace *trace, AfeScopeTraceKind kind, guint channel,
                                AfePlot *plot, const char *label, guint32 colour);

/* With no samples, the numbers are NAN. */
typedef struct {
    gsize samples;
    double mean;
    double rms; /* about the mean, with n − 1 */
    double min;
    double max;
} AfeSpanStats;

AfeSpanStats afe_series_measure(const AfeSeries *series, AfePixelSpan span);

/* The index of the first point at or after `x`; the length if there is none. */
gsize afe_series_search(const AfeSeries *series, double x);
/* The index of the point that is nearest to `x`. The series must not be empty. */
gsize afe_series_nearest(const AfeSeries *series, double x);
