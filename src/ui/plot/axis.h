/* The arithmetic of a plot's axes: ranges, zoom and ticks. No GTK here. */
#pragma once

#include "result/plot.h"

/* On a logarithmic axis, both ends are powers of ten's exponents. */
typedef struct {
    double min;
    double max;
} AfeAxisRange;

#define AFE_MAX_TICKS 64

typedef struct {
    double at;
    char label[32];
} AfeTick;

typedef struct {
    AfeTick items[AFE_MAX_TICKS];
    guint count;
} AfeTicks;

/* What holds all of the plot's points, limit lines and marks. Never empty. */
AfeAxisRange afe_plot_x_extent(const AfePlot *plot);
/* The same in y with a margin, for the points within `x`. */
AfeAxisRange afe_plot_y_extent(const AfePlot *plot, AfeAxisRange x);

/* Whether a live plot's axis may stay as it is: it holds the data, and the data fills enough. */
gboolean afe_axis_range_suits(AfeAxisRange shown, AfeAxisRange data);

/* Shrinks by `factor` around `pivot`, but not below `min_width`. */
AfeAxisRange afe_axis_range_zoom(AfeAxisRange range, double pivot, double factor, double min_width);
/* Slides it into `bounds`, and cuts it to them. */
AfeAxisRange afe_axis_range_confine(AfeAxisRange range, AfeAxisRange bounds);

/* At most about `wanted` ticks at steps of 1, 2 or 5, and no finer than `min_step`. */
void afe_ticks_linear(AfeTicks *ticks, AfeAxisRange range, guint wanted, double min_step);
void afe_ticks_log(AfeTicks *ticks, AfeAxisRange range, guint wanted);

/* A value and its unit, as in "1.25 MHz". `unit` may be NULL. */
char *afe_format_quantity(double value, const char *unit);
