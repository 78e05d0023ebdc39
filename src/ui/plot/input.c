/* The plot view's mouse and keys. */
#include "ui/plot/plot-view-private.h"

#include <math.h>

#define WHEEL_ZOOM 1.3
#define KEY_ZOOM 2.0
#define PAN_SHARE 0.1
#define CURSOR_REACH 6
#define TOUCHPAD_UNITS_PER_CLICK 25

static AfeAxisRange shifted(AfeAxisRange range, double share)
{
    double shift = (range.max - range.min) * share;
    return (AfeAxisRange){range.min + shift, range.max + shift};
}

static double middle(AfeAxisRange range)
{
    return (range.min + range.max) / 2;
}

static gboolean is_drawn(AfePlotView *self)
{
    return self->scene.plot && self->scene.area.size.width > 0;
}

static int cursor_near(AfePlotView *self, double x)
{
    for (int i = 1; i >= 0 && is_drawn(self); i--)
        if (fabs(afe_scene_x_to_widget(&self->scene, self->scene.cursors[i]) - x) <= CURSOR_REACH)
            return i;
    return -1;
}

static void on_motion(AfePlotView *self, double x, double y)
{
    self->scene.hovering = TRUE;
    self->scene.pointer = GRAPHENE_POINT_INIT((float)x, (float)y);
    gboolean on_cursor = cursor_near(self, x) >= 0;
    if (on_cursor != (gtk_widget_get_cursor(GTK_WIDGET(self)) != NULL))
        gtk_widget_set_cursor_from_name(GTK_WIDGET(self), on_cursor ? "col-resize" : NULL);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_leave(AfePlotView *self)
{
    self->scene.hovering = FALSE;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static gboolean on_scroll(AfePlotView *self, double dx, double dy, GtkEventControllerScroll *scroll)
{
    const AfeScene *scene = &self->scene;
    if (!is_drawn(self))
        return FALSE;
    if (gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_SURFACE) {
        dx /= TOUCHPAD_UNITS_PER_CLICK;
        dy /= TOUCHPAD_UNITS_PER_CLICK;
    }
    GdkModifierType keys =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(scroll));
    double factor = pow(WHEEL_ZOOM, -dy);
    if (keys & GDK_SHIFT_MASK || fabs(dx) > fabs(dy))
        afe_plot_view_set_x_range(self, shifted(scene->x, (dx + dy) * PAN_SHARE));
    else if (keys & GDK_CONTROL_MASK || scene->pointer.x < scene->area.origin.x)
        afe_plot_view_zoom_y(self, afe_scene_y_from_widget(scene, scene->pointer.y), factor);
    else
        afe_plot_view_zoom_x(self, afe_scene_x_from_widget(scene, scene->pointer.x), factor);
    return TRUE;
}

static void on_drag_begin(AfePlotView *self, double x)
{
    self->drag_start = self->scene;
    self->drag_pans_y = FALSE;
    self->dragged_cursor = cursor_near(self, x);
}

static void on_drag_update(AfePlotView *self, double dx, double dy, GtkGestureDrag *drag)
{
    const AfeScene *start = &self->drag_start;
    double x = 0;
    if (!is_drawn(self) || start->area.size.width <= 0 ||
        !gtk_gesture_drag_get_start_point(drag, &x, NULL))
        return;
    if (self->dragged_cursor >= 0) {
        double at = afe_scene_x_from_widget(&self->scene, x + dx);
        g_signal_emit_by_name(self, "cursor-moved", self->dragged_cursor,
                              CLAMP(at, self->scene.x.min, self->scene.x.max));
        return;
    }
    afe_plot_view_set_x_range(self, shifted(start->x, -dx / start->area.size.width));
    /* A hand that pans sideways wavers, and that should not move y. */
    if (fabs(dy) > fabs(dx) / 2 && fabs(dy) > 2 * CURSOR_REACH)
        self->drag_pans_y = TRUE;
    if (self->drag_pans_y)
        afe_plot_view_set_y_range(self, shifted(start->y, dy / start->area.size.height));
}

static void on_pressed(AfePlotView *self, int presses, double x G_GNUC_UNUSED,
                       double y G_GNUC_UNUSED, GtkGestureSingle *click)
{
    gtk_widget_grab_focus(GTK_WIDGET(self));
    if (gtk_gesture_single_get_current_button(click) == GDK_BUTTON_SECONDARY && self->scene.plot)
        gtk_menu_button_popup(self->menu_button);
    else if (presses == 2)
        afe_plot_view_fit(self);
}

static void on_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    AfePlotView *self = AFE_PLOT_VIEW(widget);
    const AfeScene *scene = &self->scene;
    int sign = parameter ? g_variant_get_int32(parameter) : 0;
    if (g_str_equal(action, "plot.zoom"))
        afe_plot_view_zoom_x(self, middle(scene->x), pow(KEY_ZOOM, sign));
    else if (g_str_equal(action, "plot.zoom-y"))
        afe_plot_view_zoom_y(self, middle(scene->y), pow(KEY_ZOOM, sign));
    else if (g_str_equal(action, "plot.pan"))
        afe_plot_view_set_x_range(self, shifted(scene->x, sign * PAN_SHARE));
    else if (g_str_equal(action, "plot.pan-y"))
        afe_plot_view_set_y_range(self, shifted(scene->y, sign * PAN_SHARE));
    else
        afe_plot_view_fit(self);
}

void afe_plot_view_install_input(GtkWidgetClass *class)
{
    static const char *const moves[] = {"plot.zoom", "plot.zoom-y", "plot.pan", "plot.pan-y"};
    static const struct {
        guint key;
        GdkModifierType modifiers;
        const char *action;
        int sign;
    } keys[] = {
        {GDK_KEY_plus, 0, "plot.zoom", 1},
        {GDK_KEY_equal, 0, "plot.zoom", 1},
        {GDK_KEY_KP_Add, 0, "plot.zoom", 1},
        {GDK_KEY_minus, 0, "plot.zoom", -1},
        {GDK_KEY_KP_Subtract, 0, "plot.zoom", -1},
        {GDK_KEY_Up, GDK_CONTROL_MASK, "plot.zoom-y", 1},
        {GDK_KEY_Down, GDK_CONTROL_MASK, "plot.zoom-y", -1},
        {GDK_KEY_Right, 0, "plot.pan", 1},
        {GDK_KEY_Left, 0, "plot.pan", -1},
        {GDK_KEY_Up, 0, "plot.pan-y", 1},
        {GDK_KEY_Down, 0, "plot.pan-y", -1},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(moves); i++)
        gtk_widget_class_install_action(class, moves[i], "i", on_action);
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
        gtk_widget_class_add_binding_action(class, keys[i].key, keys[i].modifiers, keys[i].action,
                                            "i", keys[i].sign);
    gtk_widget_class_install_action(class, "plot.fit", NULL, on_action);
    gtk_widget_class_add_binding_action(class, GDK_KEY_Home, 0, "plot.fit", NULL);
}

void afe_plot_view_add_input(AfePlotView *self)
{
    GtkEventController *motion = gtk_event_controller_motion_new();
    g_signal_connect_swapped(motion, "enter", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
    gtk_widget_add_controller(GTK_WIDGET(self), motion);

    GtkEventController *scroll =
        gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    g_signal_connect_swapped(scroll, "scroll", G_CALLBACK(on_scroll), self);
    gtk_widget_add_controller(GTK_WIDGET(self), scroll);

    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));

    GtkGesture *click = gtk_gesture_click_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_pressed), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(click));
}
