/* Turns frames into what the live pages show. One thread at a time may use a monitor.
 * Averages, holds and counts start afresh whenever the settings behind the frames change. */
#pragma once

#include "bench/live/scope-trace.h"
#include "bench/live/waterfall.h"

typedef struct AfeMonitor AfeMonitor;

typedef enum {
    AFE_LIVE_VIEW_SCOPE,
    AFE_LIVE_VIEW_HISTOGRAM,
    AFE_LIVE_VIEW_SPECTRUM,
    AFE_LIVE_VIEW_NOISE,
} AfeLiveView;

typedef struct {
    AfeLiveView view;
    guint hidden;      /* a mask of channels */
    AfePixelSpan span; /* what the figures, the histogram and the spectra are taken from */
    gboolean restart;  /* forget all earlier frames */
    gboolean still;    /* a file: all of its lines count, and the scope shows `line` */
    gsize line;

    guint average; /* rounds; at least 1 */
    gboolean hold;
    gboolean reference; /* going from FALSE to TRUE freezes the trace */
    double cursors[2];  /* pixels, or NAN */
    gboolean waterfall;
    AfeWaterfallView waterfall_view;

    gboolean accumulate; /* for the histogram and the spectrum */
    gboolean log_counts;
} AfeMonitorOptions;

/* What a figure cannot be given for is NAN. The first ones are in LSB. */
typedef enum {
    AFE_FIGURE_MEAN,
    AFE_FIGURE_RMS,
    AFE_FIGURE_PEAK_TO_PEAK,
    AFE_FIGURE_MIN,
    AFE_FIGURE_MAX,
    AFE_FIGURE_CURSOR_A,
    AFE_FIGURE_CURSOR_B,
    AFE_FIGURE_CURSOR_DIFFERENCE,
    AFE_FIGURE_SAMPLES,
    AFE_FIGURE_CLIPPED, /* samples at either rail */
    AFE_FIGURE_TONE_HZ,
    AFE_FIGURE_TONE_DBFS,
    AFE_FIGURE_SNR_DB,
    AFE_FIGURE_SINAD_DB,
    AFE_FIGURE_THD_DB,
    AFE_FIGURE_SFDR_DB,
    AFE_FIGURE_ENOB,
    AFE_FIGURE_NOISE,
    AFE_FIGURE_FLOOR_DB,
    AFE_FIGURE_ROW_NOISE,
    AFE_FIGURE_PIXEL_NOISE,
    AFE_FIGURE_FIXED_PATTERN,
    AFE_FIGURE_SPUR,
    AFE_FIGURE_SPUR_FREQUENCY, /* its unit is in `spur_frequencies` */
    AFE_N_FIGURES,
} AfeFigure;

typedef struct {
    AfeLiveView view;
    AfeFrame *frame;
    AfePlot *plot;       /* NULL when there is nothing to draw; `note` says why */
    AfePlot *slow_plot;  /* the noise view's low frequencies, or NULL */
    AfeImage *waterfall; /* or NULL */
    double figures[AFE_MAX_CHANNELS][AFE_N_FIGURES];
    char spur_frequencies[AFE_MAX_CHANNELS][48]; /* "50 Hz" */
    guint averaged;                              /* rounds in the scope's trace */
    char *note; /* why figures are missing or what the noise includes, or NULL */
} AfeLiveReading;

AfeMonitor *afe_monitor_new(void);
void afe_monitor_free(AfeMonitor *monitor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeMonitor, afe_monitor_free)

/* A frame counts once, however often it is read. */
AfeLiveReading *afe_monitor_read(AfeMonitor *monitor, AfeFrame *frame,
                                 const AfeMonitorOptions *options);

void afe_live_reading_free(AfeLiveReading *reading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeLiveReading, afe_live_reading_free)
