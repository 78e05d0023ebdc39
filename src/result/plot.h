/* What a plot shows, apart from who draws it: the window's plot widget or gnuplot.
 * Text is translated already. The plot owns everything in it. */
#pragma once

#include "result/image.h"
#include "result/run.h"

typedef enum {
    AFE_SERIES_LINE,
    AFE_SERIES_STEPS, /* a histogram's outline */
    AFE_SERIES_POINTS,
} AfeSeriesStyle;

typedef struct {
    char *label;
    guint32 colour; /* 0xRRGGBB */
    AfeSeriesStyle style;
    gboolean dashed; /* a reference, or the second of two runs */
    gsize length;
    double *x; /* ascending */
    double *y; /* NAN leaves a gap */
} AfeSeries;

/* A limit line: across the plot at y = `value`, or upright at x = `value`. */
typedef struct {
    double value;
    gboolean upright;
    gboolean neutral; /* it marks a place, and is no limit */
    char label[64];
} AfeRule;

typedef struct {
    char *title;
    char *x_label;
    char *x_unit;
    char *y_label;
    char *y_unit;
    gboolean log_y;
    gboolean simulated; /* drawn with a "simulated" label */
    GPtrArray *series;  /* AfeSeries */
    GArray *rules;      /* AfeRule */
    GArray *marks;      /* AfeMark */
    AfeImage *image;    /* in place of series, with y growing downwards; or NULL */
} AfePlot;

/* Reference counts are atomic. */
AfePlot *afe_plot_new(const char *title, const char *x_label, const char *x_unit,
                      const char *y_label, const char *y_unit);
AfePlot *afe_plot_ref(AfePlot *plot);
void afe_plot_unref(AfePlot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePlot, afe_plot_unref)

/* The caller fills x and y. */
AfeSeries *afe_plot_add_series(AfePlot *plot, const char *label, guint32 colour, gsize length);
void afe_plot_add_rule(AfePlot *plot, double value, gboolean upright, const char *label);
/* An upright, neutral rule. */
void afe_plot_add_landmark(AfePlot *plot, double x, const char *label);
/* A rule labelled as a limit; nothing for NAN, or for a rule that the plot has already. */
void afe_plot_add_limit(AfePlot *plot, double value, gboolean upright);

/* A curve "fit_NAME" is a line fitted to the points of the curve NAME, and is drawn with them. */
#define AFE_CURVE_FIT_PREFIX "fit_"

/* The distinct names of a run's curves, in order, without the fits. */
GStrv afe_plot_names(const AfeRun *run);
/* All of a run's curves of one name, or NULL when it has none. */
AfePlot *afe_plot_from_run(const AfeRun *run, const char *name);
/* The same for two runs; the second is dashed. NULL when neither has such a curve. */
AfePlot *afe_plot_overlay(const AfeRun *first, const AfeRun *second, const char *name);

/* A channel's colour everywhere: its own if it is named "red", "green" or "blue", else by index. */
guint32 afe_plot_channel_colour(const char *channel, guint index);

/* "DNL (LSB)". Either part may be NULL or empty. */
char *afe_plot_axis_title(const char *label, const char *unit);
