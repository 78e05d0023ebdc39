/* The widget that draws any AfePlot: ticks, units, legend, limit lines, marks and a read-out under
 * the pointer. It zooms and pans, and its menu saves the picture or the data.
 * Give it an accessible label. In a template it is "AfePlotView", after g_type_ensure(). */
#pragma once

#include "result/plot.h"
#include "ui/plot/axis.h"

#include <gtk/gtk.h>

#define AFE_TYPE_PLOT_VIEW (afe_plot_view_get_type())
G_DECLARE_FINAL_TYPE(AfePlotView, afe_plot_view, AFE, PLOT_VIEW, GtkWidget)

/* Takes a reference; the plot must not change afterwards. The zoom stays if the title does.
 * With NULL, the view shows its "placeholder" property, a sentence that says why it is empty. */
void afe_plot_view_set_plot(AfePlotView *self, AfePlot *plot);
void afe_plot_view_set_placeholder(AfePlotView *self, const char *text);

/* Shows all of the data. */
void afe_plot_view_fit(AfePlotView *self);

/* The rest serves the scope. The signal "view-changed" follows a zoom or pan along x;
 * "cursor-moved" (index, x) asks for a cursor to be put there. */
AfeAxisRange afe_plot_view_get_x_range(AfePlotView *self);
AfeAxisRange afe_plot_view_get_x_bounds(AfePlotView *self);
/* If not, the x axis follows the data. */
gboolean afe_plot_view_is_zoomed(AfePlotView *self);
void afe_plot_view_set_x_range(AfePlotView *self, AfeAxisRange range);
/* Fixes the y axis, which otherwise follows the data. */
void afe_plot_view_set_y_range(AfePlotView *self, AfeAxisRange range);
/* NAN hides one. */
void afe_plot_view_set_cursors(AfePlotView *self, double a, double b);
void afe_plot_view_set_shade(AfePlotView *self, AfeAxisRange shade);
/* Shows a plot that holds an image; x can reach across `bounds`. */
void afe_plot_view_set_image(AfePlotView *self, AfePlot *plot, AfeAxisRange bounds);
