#include "ui/live/live-page.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/live/figure-table.h"
#include "ui/live/scope-tools.h"
#include "ui/widgets/widgets.h"

#include <adwaita.h>

/* Figures that change faster cannot be read. */
#define FIGURES_MS 200

struct _AfeLivePage {
    GtkBox parent;
    GtkWidget *file_bar;
    GtkLabel *file_title;
    GtkWidget *line_box;
    GtkSpinButton *line;
    GtkWidget *run_box;
    GtkWidget *run;
    AdwButtonContent *run_content;
    GtkBox *tools;
    GtkWidget *accumulate;
    GtkWidget *logarithmic;
    GtkWidget *average;
    GtkWidget *settings;
    GtkWidget *pixels;
    GtkWidget *lines;
    GtkWidget *clamp;
    GtkBox *plots;
    AfePlotView *plot;
    AfePlotView *slow_plot;
    GtkWidget *span;
    GtkBox *options;
    GtkLabel *status;
    AfeFigureTable *table;
    GtkLabel *note;

    AfeLive *live;
    AfeLiveView view;
    AfeScopeTools *scope; /* NULL on the other pages */
    guint tick;
    guint figures_timer;
    gboolean figures_stale;
};

G_DEFINE_FINAL_TYPE(AfeLivePage, afe_live_page, GTK_TYPE_BOX)

static const AfeLiveReading *own_reading(AfeLivePage *self)
{
    const AfeLiveReading *reading = afe_live_get_reading(self->live);
    return reading && reading->view == self->view ? reading : NULL;
}

static const char *state_text(AfeLivePage *self)
{
    if (afe_live_get_file(self->live))
        return _("File");
    if (afe_workspace_get_state(afe_live_get_workspace(self->live)) == AFE_WORKSPACE_DISCONNECTED)
        return _("Not connected");
    if (afe_live_get_obstacle(self->live))
        return _("Not capturing");
    if (afe_live_wants_lines(self->live))
        return _("Running");
    return afe_live_is_outdated(self->live) ? _("Stopped before the last change") : _("Stopped");
}

static void show_status(AfeLivePage *self, const AfeLiveReading *reading)
{
    g_autoptr(GString) text = g_string_new(state_text(self));
    if (reading) {
        g_string_append(text, " · ");
        g_string_append_printf(text, ngettext("%zu pixel", "%zu pixels", reading->frame->pixels),
                               reading->frame->pixels);
    }
    if (reading && reading->averaged > 1) {
        g_string_append(text, " · ");
        g_string_append_printf(text, _("average of %u"), reading->averaged);
    }
    afe_label_update(self->status, text->str);
}

static void show_figures(AfeLivePage *self)
{
    const AfeLiveReading *reading = own_reading(self);
    if (reading || !afe_live_get_reading(self->live))
        afe_figure_table_update(self->table, self->live);
    show_status(self, reading);

    const AfeDeviceInfo *info = afe_workspace_get_info(afe_live_get_workspace(self->live));
    const char *caveat = info && !afe_live_get_file(self->live) ? info->caveat : NULL;
    const char *note = reading && reading->plot && reading->note ? reading->note : caveat;
    afe_label_update(self->note, note ? note : "");
    gtk_widget_set_visible(GTK_WIDGET(self->note), note != NULL);
}

static gboolean on_figures_due(gpointer data)
{
    AfeLivePage *self = data;
    if (!self->figures_stale) {
        self->figures_timer = 0;
        return G_SOURCE_REMOVE;
    }
    self->figures_stale = FALSE;
    show_figures(self);
    return G_SOURCE_CONTINUE;
}

static const char *why_empty(AfeLivePage *self, const AfeLiveReading *reading)
{
    if (reading)
        return reading->note ? reading->note : _("Every channel is switched off.");
    if (afe_live_get_file(self->live) || afe_live_get_reading(self->live))
        return "";
    if (afe_live_get_obstacle(self->live))
        return afe_live_get_obstacle(self->live);
    return afe_live_wants_lines(self->live) ? _("Waiting for the first line…")
                                            : _("Stopped. Press Run or Single to capture.");
}

static void show_file_bar(AfeLivePage *self, const AfeLiveReading *reading)
{
    const char *file = afe_live_get_file(self->live);
    gsize lines = file && reading ? reading->frame->lines : 0;
    gtk_widget_set_visible(self->file_bar, file != NULL);
    gtk_widget_set_visible(self->run_box, !file);
    gtk_widget_set_visible(self->settings, !file);
    gtk_widget_set_visible(self->line_box, self->scope && lines > 1);
    afe_label_update(self->file_title, file ? file : "");
    if (self->scope && lines) {
        gtk_spin_button_set_range(self->line, 0, (double)lines - 1);
        gtk_spin_button_set_increments(self->line, reading->frame->pattern.n_lines, 10);
    }
}

static void on_reading(AfeLivePage *self)
{
    const AfeLiveReading *reading = own_reading(self);
    if (!reading && afe_live_get_reading(self->live))
        return;
    afe_plot_view_set_plot(self->plot, reading ? reading->plot : NULL);
    if (!reading || !reading->plot)
        afe_plot_view_set_placeholder(self->plot, why_empty(self, reading));
    if (self->view == AFE_LIVE_VIEW_NOISE) {
        afe_plot_view_set_plot(self->slow_plot, reading ? reading->slow_plot : NULL);
        gtk_widget_set_visible(GTK_WIDGET(self->slow_plot), !reading || reading->slow_plot);
    }
    if (self->scope)
        afe_scope_tools_update(self->scope);
    show_file_bar(self, reading);

    self->figures_stale = self->figures_timer && reading && afe_live_wants_lines(self->live);
    if (!self->figures_stale)
        show_figures(self);
    if (!self->figures_timer && reading)
        self->figures_timer = g_timeout_add(FIGURES_MS, on_figures_due, self);
}

static gboolean on_tick(GtkWidget *widget, GdkFrameClock *clock G_GNUC_UNUSED,
                        gpointer data G_GNUC_UNUSED)
{
    afe_live_tick(AFE_LIVE_PAGE(widget)->live);
    return G_SOURCE_CONTINUE;
}

/* The screen sets the pace, so a page that is hidden or stopped costs nothing. */
static void update_tick(AfeLivePage *self)
{
    GtkWidget *widget = GTK_WIDGET(self);
    gboolean wanted = gtk_widget_get_mapped(widget) && afe_live_wants_lines(self->live);
    if (wanted && !self->tick) {
        self->tick = gtk_widget_add_tick_callback(widget, on_tick, NULL, NULL);
    } else if (!wanted && self->tick) {
        gtk_widget_remove_tick_callback(widget, self->tick);
        self->tick = 0;
    }
}

static void on_changed(AfeLivePage *self)
{
    afe_widget_enable(self->pixels, !afe_live_has_sensor_lines(self->live));
    AfeWorkspace *workspace = afe_live_get_workspace(self->live);
    gboolean running = FALSE;
    g_object_get(self->live, "running", &running, NULL);
    const char *label = running ? _("Stop") : C_("capture", "Run");
    if (g_strcmp0(label, adw_button_content_get_label(self->run_content)) != 0) {
        g_object_set(self->run_content, "label", label, "icon-name",
                     running ? "media-playback-stop-symbolic" : "media-playback-start-symbolic",
                     NULL);
        afe_widget_set_label(self->run, label);
        afe_widget_set_class(self->run, "suggested-action", !running);
    }
    gtk_widget_set_sensitive(self->clamp,
                             !afe_connection_is_virtual(afe_workspace_get_connection(workspace)));
    gboolean stale =
        own_reading(self) && !afe_live_get_file(self->live) && afe_live_get_obstacle(self->live);
    afe_widget_set_class(GTK_WIDGET(self->plot), "stale", stale);
    afe_widget_set_class(GTK_WIDGET(self->slow_plot), "stale", stale);
    afe_plot_view_set_placeholder(self->plot, why_empty(self, own_reading(self)));
    show_file_bar(self, own_reading(self));
    show_status(self, own_reading(self));
    update_tick(self);
    /* Waiting for the next tick would make a slider's effect a frame late. */
    if (self->tick)
        afe_live_tick(self->live);
}

static void on_map(AfeLivePage *self)
{
    afe_live_set_view(self->live, self->view);
    on_changed(self);
}

static void bind(AfeLivePage *self, const char *setting, gpointer control, const char *property)
{
    g_object_bind_property(self->live, setting, control, property,
                           G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
}

GtkWidget *afe_live_page_new(AfeLive *live, AfeLiveView view)
{
    const char *const plot_names[] = {_("Line scope"), _("Histogram plot"), _("Spectrum plot"),
                                      _("Dark spectrum")};
    AfeLivePage *self = g_object_new(AFE_TYPE_LIVE_PAGE, NULL);
    self->live = live;
    self->view = view;
    afe_widget_set_label(GTK_WIDGET(self->plot), plot_names[view]);
    afe_widget_set_label(GTK_WIDGET(self->slow_plot), _("Dark spectrum, low frequencies"));
    gtk_widget_set_visible(GTK_WIDGET(self->slow_plot), view == AFE_LIVE_VIEW_NOISE);
    gtk_widget_set_visible(self->accumulate, view == AFE_LIVE_VIEW_HISTOGRAM);
    gtk_widget_set_visible(self->logarithmic, view == AFE_LIVE_VIEW_HISTOGRAM);
    gtk_widget_set_visible(self->average, view == AFE_LIVE_VIEW_SPECTRUM);
    if (view == AFE_LIVE_VIEW_SCOPE) {
        GtkWidget *scope = afe_scope_tools_new(live, self->plot, self->plots, self->options);
        gtk_box_append(self->tools, scope);
        self->scope = AFE_SCOPE_TOOLS(scope);
        bind(self, "line", self->line, "value");
    }
    bind(self, "pixels", self->pixels, "value");
    bind(self, "lines", self->lines, "value");
    bind(self, "clamp", self->clamp, "active");
    bind(self, "span", self->span, "selected");

    afe_follow(live, "reading", on_reading, self);
    afe_follow(live, "changed", on_changed, self);
    g_signal_connect_after(self, "map", G_CALLBACK(on_map), NULL);
    g_signal_connect_after(self, "unmap", G_CALLBACK(update_tick), NULL);
    return GTK_WIDGET(self);
}

static gboolean afe_live_page_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(GTK_WIDGET(AFE_LIVE_PAGE(widget)->plot));
}

static void afe_live_page_dispose(GObject *object)
{
    g_clear_handle_id(&AFE_LIVE_PAGE(object)->figures_timer, g_source_remove);
    G_OBJECT_CLASS(afe_live_page_parent_class)->dispose(object);
}

static void afe_live_page_class_init(AfeLivePageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_live_page_dispose;
    widget_class->grab_focus = afe_live_page_grab_focus;
    afe_types_ensure(AFE_TYPE_PLOT_VIEW, AFE_TYPE_FIGURE_TABLE);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("live-page.ui"));
    afe_class_bind_children(widget_class, AfeLivePage, file_bar, file_title, line_box, line,
                            run_box, run, run_content, tools, accumulate, logarithmic, average,
                            settings, pixels, lines, clamp, plots, plot, slow_plot, span, options,
                            status, table, note);
}

static void afe_live_page_init(AfeLivePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_label_from_tooltips(GTK_WIDGET(self));
    afe_widget_set_label(self->span, _("Measure over"));

    GtkEventController *keys = gtk_shortcut_controller_new();
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_space, 0),
                                                          gtk_named_action_new("win.running")));
    gtk_widget_add_controller(GTK_WIDGET(self->plot), keys);
}
