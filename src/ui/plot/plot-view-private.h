/* What plot-view.c shares with input.c and save.c. */
#pragma once

#include "ui/plot/plot-view.h"
#include "ui/plot/scene.h"

struct _AfePlotView {
    GtkWidget parent;
    GtkWidget *placeholder;
    GtkWidget *corner;
    GtkMenuButton *menu_button;

    AfeScene scene;
    AfeAxisRange x_bounds;
    gboolean x_fixed; /* the user has set this axis, so it does not follow the data */
    gboolean y_fixed;

    int dragged_cursor; /* or -1 while a drag pans */
    gboolean drag_pans_y;
    AfeScene drag_start; /* for its ranges and area alone */
};

/* Zooms along x around a value, or along y around a place on that axis. */
void afe_plot_view_zoom_x(AfePlotView *self, double pivot, double factor);
void afe_plot_view_zoom_y(AfePlotView *self, double pivot, double factor);

void afe_plot_view_install_input(GtkWidgetClass *class);
void afe_plot_view_add_input(AfePlotView *self);
void afe_plot_view_install_saving(GtkWidgetClass *class);
