#include "ui/plot/plot-view-private.h"

#include "ui/widgets/widgets.h"

#include <math.h>

/* Room that a live axis takes on when it has to move, so that it need not move again at once. */
#define HEADROOM 0.08

G_DEFINE_FINAL_TYPE(AfePlotView, afe_plot_view, GTK_TYPE_WIDGET)

enum {
    PROP_PLACEHOLDER = 1,
};

static AfeAxisRange follow(AfeAxisRange shown, AfeAxisRange data, gboolean grounded)
{
    if (afe_axis_range_suits(shown, data))
        return shown;
    double room = (data.max - data.min) * HEADROOM;
    return (AfeAxisRange){grounded ? data.min : data.min - room, data.max + room};
}

static void fit_y(AfePlotView *self)
{
    AfeScene *scene = &self->scene;
    if (scene->plot && scene->plot->image)
        scene->y = (AfeAxisRange){0, scene->plot->image->lines_room};
    else if (scene->plot && !self->y_fixed)
        scene->y = afe_plot_y_extent(scene->plot, scene->x);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void move_x(AfePlotView *self, AfeAxisRange range)
{
    if (range.min == self->scene.x.min && range.max == self->scene.x.max)
        return;
    self->scene.x = range;
    gtk_widget_queue_draw(GTK_WIDGET(self));
    g_signal_emit_by_name(self, "view-changed");
}

static void replace_plot(AfePlotView *self, AfePlot *plot)
{
    g_autoptr(AfePlot) old_plot = self->scene.plot;
    self->scene.plot = plot ? afe_plot_ref(plot) : NULL;
    gtk_widget_queue_draw(GTK_WIDGET(self));
    if (!plot == !old_plot)
        return;
    gtk_widget_set_visible(self->placeholder, !plot);
    gtk_widget_set_visible(self->corner, plot != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.save-picture", plot != NULL);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.save-data", plot != NULL);
}

static gboolean is_histogram(const AfePlot *plot)
{
    return plot->series->len && ((AfeSeries *)plot->series->pdata[0])->style == AFE_SERIES_STEPS;
}

void afe_plot_view_set_plot(AfePlotView *self, AfePlot *plot)
{
    AfeScene *scene = &self->scene;
    gboolean update = plot && scene->plot && g_strcmp0(plot->title, scene->plot->title) == 0;
    gboolean same_y = update && plot->log_y == scene->plot->log_y;
    replace_plot(self, plot);
    if (!plot)
        return;

    self->x_fixed &= update;
    self->y_fixed &= same_y;
    AfeAxisRange extent = afe_plot_x_extent(plot);
    if (plot->series->len || !update)
        self->x_bounds =
            update && is_histogram(plot) ? follow(self->x_bounds, extent, FALSE) : extent;
    move_x(self, self->x_fixed ? afe_axis_range_confine(scene->x, self->x_bounds) : self->x_bounds);
    if (same_y && !self->y_fixed)
        scene->y = follow(scene->y, afe_plot_y_extent(plot, scene->x), is_histogram(plot));
    else
        fit_y(self);
}

void afe_plot_view_set_image(AfePlotView *self, AfePlot *plot, AfeAxisRange bounds)
{
    replace_plot(self, plot);
    self->x_bounds = bounds;
    fit_y(self);
}

void afe_plot_view_set_placeholder(AfePlotView *self, const char *text)
{
    if (g_strcmp0(text, gtk_label_get_text(GTK_LABEL(self->placeholder))) != 0)
        gtk_label_set_text(GTK_LABEL(self->placeholder), text ? text : "");
}

void afe_plot_view_fit(AfePlotView *self)
{
    self->x_fixed = self->y_fixed = FALSE;
    move_x(self, self->x_bounds);
    fit_y(self);
}

AfeAxisRange afe_plot_view_get_x_range(AfePlotView *self)
{
    return self->scene.x;
}

AfeAxisRange afe_plot_view_get_x_bounds(AfePlotView *self)
{
    return self->x_bounds;
}

gboolean afe_plot_view_is_zoomed(AfePlotView *self)
{
    return self->x_fixed;
}

void afe_plot_view_set_x_range(AfePlotView *self, AfeAxisRange range)
{
    self->x_fixed = range.max - range.min < self->x_bounds.max - self->x_bounds.min;
    move_x(self, afe_axis_range_confine(range, self->x_bounds));
    fit_y(self);
}

void afe_plot_view_set_y_range(AfePlotView *self, AfeAxisRange range)
{
    self->y_fixed = TRUE;
    self->scene.y = range;
    fit_y(self);
}

void afe_plot_view_set_cursors(AfePlotView *self, double a, double b)
{
    self->scene.cursors[0] = a;
    self->scene.cursors[1] = b;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void afe_plot_view_set_shade(AfePlotView *self, AfeAxisRange shade)
{
    self->scene.shade = shade;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void afe_plot_view_zoom_x(AfePlotView *self, double pivot, double factor)
{
    if (!self->scene.plot)
        return;
    double width = self->x_bounds.max - self->x_bounds.min;
    double points = self->scene.plot->image ? width / 2 : 1;
    for (guint i = 0; i < self->scene.plot->series->len; i++)
        points = MAX(points, (double)((AfeSeries *)self->scene.plot->series->pdata[i])->length);
    afe_plot_view_set_x_range(
        self, afe_axis_range_zoom(self->scene.x, pivot, factor, 3 * width / points));
}

void afe_plot_view_zoom_y(AfePlotView *self, double pivot, double factor)
{
    if (!self->scene.plot)
        return;
    AfeAxisRange all = afe_plot_y_extent(self->scene.plot, self->x_bounds);
    AfeAxisRange range =
        afe_axis_range_zoom(self->scene.y, pivot, factor, (all.max - all.min) * 1e-4);
    double widest = (all.max - all.min) * (self->scene.plot->log_y ? 4 : 1e5);
    if (factor > 1 || range.max - range.min < widest)
        afe_plot_view_set_y_range(self, range);
}

static void afe_plot_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    AfePlotView *self = AFE_PLOT_VIEW(widget);
    if (self->scene.plot)
        afe_scene_draw(&self->scene, widget, snapshot, gtk_widget_get_width(self->corner));
    GTK_WIDGET_CLASS(afe_plot_view_parent_class)->snapshot(widget, snapshot);
}

static void afe_plot_view_get_property(GObject *object, guint id G_GNUC_UNUSED, GValue *value,
                                       GParamSpec *spec G_GNUC_UNUSED)
{
    g_value_set_string(value, gtk_label_get_text(GTK_LABEL(AFE_PLOT_VIEW(object)->placeholder)));
}

static void afe_plot_view_set_property(GObject *object, guint id G_GNUC_UNUSED, const GValue *value,
                                       GParamSpec *spec G_GNUC_UNUSED)
{
    afe_plot_view_set_placeholder(AFE_PLOT_VIEW(object), g_value_get_string(value));
}

static void afe_plot_view_dispose(GObject *object)
{
    AfePlotView *self = AFE_PLOT_VIEW(object);
    g_clear_pointer(&self->scene.plot, afe_plot_unref);
    gtk_widget_dispose_template(GTK_WIDGET(self), AFE_TYPE_PLOT_VIEW);
    G_OBJECT_CLASS(afe_plot_view_parent_class)->dispose(object);
}

static void afe_plot_view_class_init(AfePlotViewClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->get_property = afe_plot_view_get_property;
    object_class->set_property = afe_plot_view_set_property;
    object_class->dispose = afe_plot_view_dispose;
    widget_class->snapshot = afe_plot_view_snapshot;

    g_object_class_install_property(
        object_class, PROP_PLACEHOLDER,
        g_param_spec_string("placeholder", NULL, NULL, "", G_PARAM_READWRITE));
    g_signal_new("view-changed", AFE_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_signal_new("cursor-moved", AFE_TYPE_PLOT_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 2, G_TYPE_INT, G_TYPE_DOUBLE);

    gtk_widget_class_set_css_name(widget_class, "plot");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
    gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BIN_LAYOUT);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("plot-view.ui"));
    afe_class_bind_children(widget_class, AfePlotView, placeholder, corner, menu_button);
    afe_plot_view_install_input(widget_class);
    afe_plot_view_install_saving(widget_class);
}

static void afe_plot_view_init(AfePlotView *self)
{
    self->scene = (AfeScene){.x = {0, 1}, .y = {0, 1}, .cursors = {NAN, NAN}};
    self->x_bounds = self->scene.x;
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_label_from_tooltips(self->corner);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.save-picture", FALSE);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "plot.save-data", FALSE);
    afe_plot_view_add_input(self);
}
