/* One drawing of a plot: what is shown, and where. Shared by the plot view's files. */
#pragma once

#include "result/plot.h"
#include "ui/plot/axis.h"

#include <gtk/gtk.h>

typedef struct {
    AfePlot *plot;
    AfeAxisRange x;
    AfeAxisRange y;     /* with an image, y grows downwards */
    AfeAxisRange shade; /* a stretch of x to set off; empty for none */
    double cursors[2];  /* NAN for none */
    gboolean hovering;
    graphene_point_t pointer;
    const AfeSeries *singled_out; /* pointed at in the legend, so drawn alone; drawing sets it */
    graphene_rect_t area;         /* inside the axes; drawing sets it */
} AfeScene;

/* From the plot's values to the widget's coordinates, and back to the axes'. */
double afe_scene_x_to_widget(const AfeScene *scene, double x);
double afe_scene_y_to_widget(const AfeScene *scene, double y);
double afe_scene_x_from_widget(const AfeScene *scene, double x);
double afe_scene_y_from_widget(const AfeScene *scene, double y);

/* `corner_width` is kept free at the top right. */
void afe_scene_draw(AfeScene *scene, GtkWidget *widget, GtkSnapshot *snapshot, int corner_width);

/* The image and the series, in the widget's coordinates. `scale` is the screen's pixels for one. */
void afe_scene_draw_data(const AfeScene *scene, cairo_t *cr, int scale);

/* The read-out for the pointer's place, as markup. */
char *afe_scene_describe(const AfeScene *scene);
