/* The line scope's memory: the running average and the extremes of each pixel. */
#pragma once

#include "bench/live/frame.h"
#include "result/plot.h"

typedef struct AfeTrace AfeTrace;

typedef enum {
    AFE_TRACE_AVERAGE,
    AFE_TRACE_MIN,
    AFE_TRACE_MAX,
} AfeTraceKind;

/* For rounds that are laid out like those of `frame`. */
AfeTrace *afe_trace_new(const AfeFrame *frame);
void afe_trace_free(AfeTrace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeTrace, afe_trace_free)

/* The plain mean of the first `depth` rounds; from then on each new one weighs 1 / depth. */
void afe_trace_average(AfeTrace *trace, const guint16 *round, guint depth);
void afe_trace_restart_average(AfeTrace *trace);
/* How many rounds the average holds, at most `depth`. */
guint afe_trace_averaged(const AfeTrace *trace);

void afe_trace_hold(AfeTrace *trace, const guint16 *round);
void afe_trace_restart_hold(AfeTrace *trace);

/* Adds one channel to a plot, with the pixel's number as x. */
AfeSeries *afe_trace_plot(const AfeTrace *trace, AfeTraceKind kind, guint channel, AfePlot *plot,
                          const char *label, guint32 colour);

/* With no samples, the numbers are NAN. */
typedef struct {
    gsize samples;
    double mean;
    double rms; /* about the mean, with n − 1 */
    double min;
    double max;
} AfeSpanStats;

AfeSpanStats afe_series_measure(const AfeSeries *series, AfeSpan span);

/* The index of the first point at or after `x`; the length if there is none. */
gsize afe_series_search(const AfeSeries *series, double x);
/* The index of the point that is nearest to `x`. The series must not be empty. */
gsize afe_series_nearest(const AfeSeries *series, double x);
