#include "ui/live/scope-tools.h"

#include "base/i18n.h"
#include "ui/widgets/widgets.h"

#include <math.h>

/* The part of the waterfall's width that its axes take, at most. */
#define AXES_WIDTH 140

struct _AfeScopeTools {
    GtkBox parent;
    GtkWidget *average;
    AfePlotView *waterfall;
    GtkWidget *options;
    GtkWidget *cursor_box;
    GtkSpinButton *cursor_a;
    GtkSpinButton *cursor_b;
    GtkLabel *distance;
    GtkWidget *banding;

    AfeLive *live;
    AfePlotView *plot;
    guint bits; /* of the lines on show; 0 without any */
    gsize pixels;
    double sample_rate_hz;
};

G_DEFINE_FINAL_TYPE(AfeScopeTools, afe_scope_tools, GTK_TYPE_BOX)

static void show_full_scale(AfeScopeTools *self)
{
    double top = ldexp(1, (int)self->bits) - 1;
    if (self->bits)
        afe_plot_view_set_y_range(self->plot, (AfeAxisRange){-0.02 * top, 1.02 * top});
}

static AfePixelSpan visible_span(AfeScopeTools *self)
{
    AfeAxisRange x = afe_plot_view_get_x_range(self->plot);
    return (AfePixelSpan){(gsize)MAX(ceil(x.min), 0), (gsize)MAX(floor(x.max) + 1, 0)};
}

static void on_waterfall_moved(AfeScopeTools *self)
{
    afe_plot_view_set_x_range(self->plot, afe_plot_view_get_x_range(self->waterfall));
}

static void on_scope_moved(AfeScopeTools *self)
{
    int columns = gtk_widget_get_width(GTK_WIDGET(self->plot)) - AXES_WIDTH;
    g_signal_handlers_block_by_func(self->waterfall, on_waterfall_moved, self);
    afe_plot_view_set_x_range(self->waterfall, afe_plot_view_get_x_range(self->plot));
    g_signal_handlers_unblock_by_func(self->waterfall, on_waterfall_moved, self);
    afe_live_set_visible(self->live, visible_span(self), afe_plot_view_is_zoomed(self->plot),
                         (gsize)MAX(columns, 256));
}

static void show_cursors(AfeScopeTools *self)
{
    gboolean shown = FALSE;
    guint a = 0, b = 0;
    g_object_get(self->live, "cursors", &shown, "cursor-a", &a, "cursor-b", &b, NULL);
    afe_plot_view_set_cursors(self->plot, shown ? (double)a : NAN, shown ? (double)b : NAN);

    double pixels = (double)b - a;
    g_autofree char *text =
        isfinite(self->sample_rate_hz)
            ? g_strdup_printf("Δ %.0f = %.5g µs", pixels, pixels / self->sample_rate_hz * 1e6)
            : g_strdup_printf("Δ %.0f", pixels);
    afe_label_update(self->distance, text);
}

/* Cursors that are switched on must be in sight. */
static void on_cursors_toggled(AfeScopeTools *self)
{
    AfePixelSpan span = visible_span(self);
    gboolean shown = FALSE;
    guint a = 0, b = 0, choice = 0;
    g_object_get(self->live, "cursors", &shown, "cursor-a", &a, "cursor-b", &b, "span", &choice,
                 NULL);
    gsize third = (span.end - span.first) / 3;
    if (shown && (a == b || MIN(a, b) < span.first || MAX(a, b) >= span.end))
        g_object_set(self->live, "cursor-a", (guint)(span.first + third), "cursor-b",
                     (guint)(span.first + 2 * third), NULL);
    if (!shown && choice == AFE_SPAN_CURSORS)
        g_object_set(self->live, "span", AFE_SPAN_ACTIVE, NULL);
    show_cursors(self);
}

static void on_span_chosen(AfeScopeTools *self)
{
    guint choice = 0;
    g_object_get(self->live, "span", &choice, NULL);
    if (choice == AFE_SPAN_CURSORS)
        g_object_set(self->live, "cursors", TRUE, NULL);
}

static void on_cursor_moved(AfeScopeTools *self, int index, double x)
{
    gtk_spin_button_set_value(index == 0 ? self->cursor_a : self->cursor_b, round(x));
}

/* A cursor beyond a shorter line keeps its place, for when the longer one is back. */
static void limit_cursor(GtkSpinButton *cursor, gsize pixels)
{
    double place = gtk_spin_button_get_value(cursor);
    gtk_spin_button_set_range(cursor, 0, MAX((double)pixels - 1, place));
}

static void show_waterfall(AfeScopeTools *self, AfeImage *image, gboolean simulated)
{
    if (!image) {
        afe_plot_view_set_plot(self->waterfall, NULL);
        return;
    }
    g_autofree char *title =
        image->black_lsb < 0
            ? g_strdup_printf(_("Banding: black to white is ±%.2g LSB"), image->white_lsb)
            : g_strdup_printf(_("Waterfall: black is code %.0f, white %.0f"), image->black_lsb,
                              image->white_lsb);
    g_autoptr(AfePlot) plot = afe_plot_new(
        title, _("Pixel"), NULL, afe_live_get_file(self->live) ? _("Line") : _("Lines ago"), NULL);
    plot->simulated = simulated;
    plot->image = afe_image_ref(image);
    afe_plot_view_set_image(self->waterfall, plot, afe_plot_view_get_x_bounds(self->plot));
}

void afe_scope_tools_update(AfeScopeTools *self)
{
    const AfeLiveReading *reading = afe_live_get_reading(self->live);
    const AfeFrame *frame = reading ? reading->frame : NULL;
    gboolean first = frame && !self->bits;
    self->bits = frame ? frame->bits : 0;
    show_waterfall(self, reading ? reading->waterfall : NULL, frame && frame->simulated);
    if (!frame)
        return;
    on_scope_moved(self);

    /* An axis that followed the data would hide what a gain slider does. */
    if (first && !afe_live_get_file(self->live))
        show_full_scale(self);
    afe_plot_view_set_shade(self->plot, (AfeAxisRange){(double)frame->map.black.first - 0.5,
                                                       (double)frame->map.black.end - 0.5});
    self->sample_rate_hz = frame->sample_rate_hz;
    if (self->pixels != frame->pixels) {
        self->pixels = frame->pixels;
        limit_cursor(self->cursor_a, frame->pixels);
        limit_cursor(self->cursor_b, frame->pixels);
    }
    show_cursors(self);
}

GtkWidget *afe_scope_tools_new(AfeLive *live, AfePlotView *plot, GtkBox *plots, GtkBox *options)
{
    AfeScopeTools *self = g_object_new(AFE_TYPE_SCOPE_TOOLS, NULL);
    GBindingFlags both = G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE;
    self->live = live;
    self->plot = plot;
    gtk_box_append(plots, GTK_WIDGET(self->waterfall));
    gtk_box_append(options, self->options);

    g_object_bind_property(live, "average", self->average, "selected", both);
    g_object_bind_property(live, "cursor-a", self->cursor_a, "value", both);
    g_object_bind_property(live, "cursor-b", self->cursor_b, "value", both);
    g_object_bind_property(live, "cursors", self->cursor_box, "visible", G_BINDING_SYNC_CREATE);
    g_object_bind_property(live, "waterfall", self->waterfall, "visible", G_BINDING_SYNC_CREATE);
    g_object_bind_property(live, "waterfall", self->banding, "visible", G_BINDING_SYNC_CREATE);
    afe_follow(live, "notify::cursors", on_cursors_toggled, self);
    afe_follow(live, "notify::cursor-a", show_cursors, self);
    afe_follow(live, "notify::cursor-b", show_cursors, self);
    afe_follow(live, "notify::span", on_span_chosen, self);
    afe_follow(plot, "view-changed", on_scope_moved, self);
    afe_follow(plot, "cursor-moved", on_cursor_moved, self);
    afe_follow(self->waterfall, "view-changed", on_waterfall_moved, self);
    on_span_chosen(self);
    return GTK_WIDGET(self);
}

static void afe_scope_tools_class_init(AfeScopeToolsClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("scope-tools.ui"));
    afe_class_bind_children(widget_class, AfeScopeTools, average, waterfall, options, cursor_box,
                            cursor_a, cursor_b, distance, banding);
    gtk_widget_class_bind_template_callback(widget_class, show_full_scale);
}

static void afe_scope_tools_init(AfeScopeTools *self)
{
    self->sample_rate_hz = NAN;
    gtk_widget_init_template(GTK_WIDGET(self));
    /* In a narrow window, every button stays within reach. */
    for (GtkWidget *child = gtk_widget_get_first_child(GTK_WIDGET(self)); child;
         child = gtk_widget_get_next_sibling(child))
        if (GTK_IS_TOGGLE_BUTTON(child))
            gtk_label_set_ellipsize(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(child))),
                                    PANGO_ELLIPSIZE_END);
    afe_widget_label_from_tooltips(GTK_WIDGET(self));
    afe_widget_set_label(self->average, _("Average"));
}
