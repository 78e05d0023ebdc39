/* What the monitor's three views share. */
#pragma once

#include "analysis/core/histogram.h"
#include "analysis/spectrum/spectrum.h"
#include "bench/live/monitor.h"

struct AfeMonitor {
    AfeFrame *frame;
    gboolean counted[AFE_LIVE_VIEW_SPECTRUM + 1]; /* whether a view has taken in `frame` */

    AfeScopeTrace *trace;
    guint average;
    gboolean holding;
    AfeWaterfall *waterfall;
    AfePlot *reference; /* a series for each channel, in their order */

    AfeHistogram *histograms[AFE_MAX_CHANNELS];
    AfePixelSpan histogram_span;
    AfeSpectrum *spectra[AFE_MAX_CHANNELS];
    AfePixelSpan spectrum_span;
};

void afe_monitor_read_scope(AfeMonitor *monitor, const AfeMonitorOptions *options,
                            AfeLiveReading *reading);

/* Whether the frame has the channel, and the user wants to see it. */
gboolean afe_monitor_shows(const AfeMonitor *monitor, const AfeMonitorOptions *options,
                           guint channel);
