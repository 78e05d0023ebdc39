/* What the monitor's views share. */
#pragma once

#include "analysis/core/histogram.h"
#include "analysis/spectrum/spectrum.h"
#include "bench/live/monitor.h"
#include "bench/live/recent-lines.h"

struct AfeMonitor {
    AfeFrame *frame;
    gboolean counted[AFE_LIVE_VIEW_NOISE + 1]; /* whether a view has taken in `frame` */

    AfeScopeTrace *trace;
    guint average;
    gboolean holding;
    AfeWaterfall *waterfall;
    AfePlot *reference; /* a series for each channel, in their order */

    AfeHistogram *histograms[AFE_MAX_CHANNELS];
    AfePixelSpan histogram_span;
    AfeSpectrum *spectra[AFE_MAX_CHANNELS];
    AfePixelSpan spectrum_span;
    AfeRecentLines *recent[AFE_MAX_CHANNELS];
    AfePixelSpan noise_span;
};

void afe_monitor_read_scope(AfeMonitor *monitor, const AfeMonitorOptions *options,
                            AfeLiveReading *reading);

void afe_monitor_read_noise(AfeMonitor *monitor, const AfeMonitorOptions *options,
                            AfeLiveReading *reading);
void afe_monitor_forget_noise(AfeMonitor *monitor);

/* Whether the options' span is another than `span`, which then becomes it. */
gboolean afe_monitor_span_moved(const AfeMonitorOptions *options, AfePixelSpan *span);
/* The run's curves of one name, whose channels are the frame's labels; or NULL. */
AfePlot *afe_monitor_plot_curves(const AfeMonitor *monitor, const AfeRun *run, const char *name);
/* The first note stays. `note` may be NULL. */
void afe_live_reading_note(AfeLiveReading *reading, guint channel, const char *note);

/* Whether the frame has the channel, and the user wants to see it. */
gboolean afe_monitor_shows(const AfeMonitor *monitor, const AfeMonitorOptions *options,
                           guint channel);
