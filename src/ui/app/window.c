#include "ui/app/window-private.h"

#include "base/i18n.h"
#include "ui/app/device-chooser.h"
#include "ui/app/notice-bar.h"
#include "ui/app/sensor-bar.h"
#include "ui/app/workspace-device.h"
#include "ui/live/live-page.h"
#include "ui/pages/pages.h"
#include "ui/registers/register-panel.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/widgets.h"

G_DEFINE_FINAL_TYPE(AfeWindow, afe_window, ADW_TYPE_APPLICATION_WINDOW)

static gboolean shows_page(AfeWindow *self, const char *name)
{
    return g_strcmp0(gtk_stack_get_visible_child_name(self->pages), name) == 0;
}

static gboolean shows_live_page(AfeWindow *self)
{
    return AFE_IS_LIVE_PAGE(gtk_stack_get_visible_child(self->pages));
}

/* "Simulated" must stand under all that comes from the virtual board, and under nothing else. */
static void update_board_bar(AfeWindow *self)
{
    gboolean live = shows_live_page(self);
    gboolean from_device = live ? !afe_live_get_file(self->live)
                                : shows_page(self, "characterize") || shows_page(self, "station");
    gboolean simulated = afe_connection_is_virtual(afe_workspace_get_connection(self->workspace));
    gtk_widget_set_visible(GTK_WIDGET(self->board_bar), simulated && from_device);
    afe_board_bar_show_stimulus(self->board_bar, live);
    gboolean has_sensor = afe_workspace_get_connection(self->workspace)->sensor != NULL;
    if (self->sensor_bar)
        gtk_widget_set_visible(self->sensor_bar,
                               from_device && (has_sensor || !shows_page(self, "station")));
}

static void on_page_changed(AfeWindow *self)
{
    if (!self->board_bar)
        return;
    /* History and File have no board, and a station's registers are its plan's. */
    gboolean tunes = shows_live_page(self) || shows_page(self, "characterize");
    if (self->panel) {
        gtk_widget_set_visible(self->panel, tunes);
        afe_widget_enable(self->panel, tunes);
    }
    gtk_widget_set_visible(self->panel_button, tunes);
    /* A file can be read as the chosen chip's. “Simulated” would mislabel it, and a log. */
    gtk_widget_set_visible(self->chooser, !shows_page(self, "history"));
    afe_device_chooser_show_device(AFE_DEVICE_CHOOSER(self->chooser), !shows_page(self, "file"));
    update_board_bar(self);
    gtk_widget_grab_focus(gtk_stack_get_visible_child(self->pages));
}

static gboolean close_when_idle(gpointer window)
{
    gtk_window_close(window);
    return G_SOURCE_REMOVE;
}

static void on_state_changed(AfeWindow *self)
{
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    const char *chip = afe_workspace_get_chip(self->workspace)->name;
    g_autofree char *title =
        afe_device_name_is_simulated(afe_workspace_get_connection(self->workspace)->device)
            ? g_strdup_printf(_("%s (simulated) – afebench"), chip)
            : g_strdup_printf("%s – afebench", chip);
    gtk_window_set_title(GTK_WINDOW(self), title);
    gtk_widget_set_visible(self->busy, state == AFE_WORKSPACE_BUSY);
    afe_window_update_actions(self);
    update_board_bar(self);
    /* The job's `done` has yet to run. */
    if (self->closing && state != AFE_WORKSPACE_BUSY)
        g_idle_add_full(G_PRIORITY_DEFAULT, close_when_idle, g_object_ref(self), g_object_unref);
}

static void forget_toast(AfeWindow *self, AdwToast *toast)
{
    if (self->toast == toast)
        self->toast = NULL;
}

static void on_message(AfeWindow *self, const char *text)
{
    g_autofree char *markup = g_markup_escape_text(text, -1);
    if (self->toast)
        adw_toast_dismiss(self->toast);
    AdwToast *toast = adw_toast_new(markup);
    self->toast = toast;
    afe_follow(toast, "dismissed", forget_toast, self);
    adw_toast_overlay_add_toast(self->toasts, toast);
}

static void on_prompt_answered(AfeWindow *self, const char *response)
{
    self->prompt = NULL;
    if (g_str_equal(response, "continue"))
        afe_workspace_answer(self->workspace);
    else
        afe_workspace_cancel_job(self->workspace);
}

static void on_prompt(AfeWindow *self, const char *instruction)
{
    if (self->prompt)
        g_signal_handlers_disconnect_by_data(self->prompt, self);
    g_clear_pointer(&self->prompt, gtk_window_destroy);
    if (!instruction)
        return;
    /* A voltage to be set by hand must not lose its unit to the next line. */
    g_autoptr(GRegex) before_unit = g_regex_new("(?<=[0-9]) (?=V|Hz|%)", 0, 0, NULL);
    g_autofree char *body =
        g_regex_replace_literal(before_unit, instruction, -1, 0, "\u00a0", 0, NULL);
    self->prompt =
        GTK_WINDOW(adw_message_dialog_new(GTK_WINDOW(self), _("Set Up the Bench"), body));
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(self->prompt);
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "continue", _("C_ontinue"),
                                     NULL);
    adw_message_dialog_set_response_appearance(dialog, "continue", ADW_RESPONSE_SUGGESTED);
    /* A barcode scanner types Enter, and a stray scan must not answer for the operator. */
    gboolean keyboard = !shows_page(self, "station");
    adw_message_dialog_set_default_response(dialog, keyboard ? "continue" : NULL);
    afe_follow(dialog, "response", on_prompt_answered, self);
    gtk_window_present(self->prompt);
    if (!keyboard)
        gtk_window_set_focus(self->prompt, NULL);
}

static void on_show_file(AfeWindow *self)
{
    gtk_stack_set_visible_child_name(self->pages, "scope");
}

void afe_window_open_file(AfeWindow *self, const char *path)
{
    GtkWidget *page = gtk_stack_get_child_by_name(self->pages, "file");
    gtk_stack_set_visible_child(self->pages, page);
    afe_file_page_open(page, path);
}

static gboolean on_drop(AfeWindow *self, const GValue *value)
{
    const GSList *files = g_value_get_boxed(value);
    const char *path = files ? g_file_peek_path(files->data) : NULL;
    if (!path || files->next) {
        afe_widget_show_error(GTK_WIDGET(self),
                              _("Drop one file, from a folder of this computer."));
        return FALSE;
    }
    afe_window_open_file(self, path);
    return TRUE;
}

static void add_live_page(AfeWindow *self, AfeLiveView view, const char *name, const char *title)
{
    GtkWidget *page = afe_live_page_new(self->live, view);
    afe_widget_mute_while_hidden(page);
    gtk_stack_add_titled(self->pages, page, name, title);
}

static void add_bench(AfeWindow *self)
{
    AfeWorkspace *workspace = self->workspace;
    GtkStack *pages = self->pages;
    self->panel = afe_register_panel_new(workspace, G_ACTION_MAP(self));
    self->side = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
    gtk_box_append(GTK_BOX(self->side), self->panel);
    gtk_box_prepend(self->body, self->side);
    afe_actions_add_property(G_ACTION_MAP(self), "panel", self->side, "visible");
    afe_preferences_bind(afe_workspace_get_preferences(workspace), "window", "panel", self->side,
                         "visible");

    add_live_page(self, AFE_LIVE_VIEW_SCOPE, "scope", _("Scope"));
    add_live_page(self, AFE_LIVE_VIEW_HISTOGRAM, "histogram", _("Histogram"));
    add_live_page(self, AFE_LIVE_VIEW_SPECTRUM, "spectrum", _("Spectrum"));
    add_live_page(self, AFE_LIVE_VIEW_NOISE, "noise", _("Noise"));
    gtk_stack_add_titled(pages, afe_characterize_page_new(workspace), "characterize",
                         _("Characterize"));
    gtk_stack_add_titled(pages, afe_station_page_new(workspace), "station", _("Station"));
    gtk_stack_add_titled(pages, afe_history_page_new(workspace), "history", _("History"));
    gtk_stack_add_titled(pages, afe_file_page_new(workspace), "file", _("File"));
    self->sensor_bar = afe_sensor_bar_new(workspace);
    gtk_box_append(self->work, self->sensor_bar);
    afe_follow(workspace, "show-file", on_show_file, self);

    GtkDropTarget *target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    afe_follow(target, "drop", on_drop, self);
    gtk_widget_add_controller(GTK_WIDGET(self->column), GTK_EVENT_CONTROLLER(target));
}

static void add_station(AfeWindow *self)
{
    gtk_stack_add_named(self->pages, afe_station_page_new(self->workspace), "station");
    adw_header_bar_set_title_widget(self->header, NULL);
    gtk_window_fullscreen(GTK_WINDOW(self));
}

static void restore_size(AfeWindow *self)
{
    AfePreferences *preferences = afe_workspace_get_preferences(self->workspace);
    GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(self)));
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, 0);
    GdkRectangle screen = {.width = 1366, .height = 768};
    if (monitor)
        gdk_monitor_get_geometry(monitor, &screen);
    if (self->station) {
        gtk_window_set_default_size(GTK_WINDOW(self), screen.width, screen.height);
        return;
    }
    gtk_window_set_default_size(GTK_WINDOW(self),
                                afe_preferences_get_int(preferences, "window", "width", 400,
                                                        screen.width, MIN(screen.width, 1600)),
                                afe_preferences_get_int(preferences, "window", "height", 300,
                                                        screen.height, MIN(screen.height, 900)));
    afe_preferences_bind(preferences, "window", "maximized", self, "maximized");
}

static gboolean afe_window_close_request(GtkWindow *window)
{
    AfeWindow *self = AFE_WINDOW(window);
    self->closing = afe_workspace_get_state(self->workspace) == AFE_WORKSPACE_BUSY;
    if (self->closing) {
        afe_workspace_cancel_job(self->workspace);
        return GDK_EVENT_STOP;
    }
    if (!self->station) {
        AfePreferences *preferences = afe_workspace_get_preferences(self->workspace);
        int width = 0, height = 0;
        gtk_window_get_default_size(window, &width, &height);
        afe_preferences_set_int(preferences, "window", "width", width);
        afe_preferences_set_int(preferences, "window", "height", height);
    }
    return GTK_WINDOW_CLASS(afe_window_parent_class)->close_request(window);
}

AfeWindow *afe_window_new(GtkApplication *application, AfeWorkspace *workspace, gboolean station)
{
    AfeWindow *self = g_object_new(AFE_TYPE_WINDOW, "application", application, NULL);
    self->workspace = workspace;
    self->live = afe_live_new(workspace);
    self->station = station;
    afe_window_add_actions(self);
    restore_size(self);

    self->chooser = afe_device_chooser_new(workspace);
    adw_header_bar_pack_start(self->header, self->chooser);
    gtk_box_insert_child_after(self->column, afe_notice_bar_new(workspace),
                               GTK_WIDGET(self->header));
    if (station)
        add_station(self);
    else
        add_bench(self);
    self->board_bar = AFE_BOARD_BAR(afe_board_bar_new(workspace));
    gtk_box_append(self->work, GTK_WIDGET(self->board_bar));

    afe_follow(workspace, "state-changed", on_state_changed, self);
    afe_follow(workspace, "message", on_message, self);
    afe_follow(workspace, "prompt", on_prompt, self);
    afe_follow(self->live, "changed", update_board_bar, self);
    on_state_changed(self);
    on_page_changed(self);
    return self;
}

static void afe_window_dispose(GObject *object)
{
    AfeWindow *self = AFE_WINDOW(object);
    self->board_bar = NULL;
    g_clear_pointer(&self->to_save, afe_capture_unref);
    G_OBJECT_CLASS(afe_window_parent_class)->dispose(object);
    g_clear_object(&self->live);
}

static void afe_window_class_init(AfeWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_window_dispose;
    GTK_WINDOW_CLASS(class)->close_request = afe_window_close_request;
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("window.ui"));
    afe_class_bind_children(widget_class, AfeWindow, column, header, panel_button, switcher, busy,
                            toasts, body, work, pages);
    gtk_widget_class_bind_template_callback(widget_class, on_page_changed);
    afe_window_install_shortcuts(widget_class);
}

static void afe_window_init(AfeWindow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_label_from_tooltips(GTK_WIDGET(self->header));
    /* Tabs as wide as their titles leave room for longer languages. */
    gtk_box_layout_set_homogeneous(GTK_BOX_LAYOUT(gtk_widget_get_layout_manager(self->switcher)),
                                   FALSE);
}
