/* The window's commands and their keys. The register panel adds its own commands. */
#include "ui/app/window-private.h"

#include "base/i18n.h"
#include "io/capture/writer.h"
#include "ui/app/wiring-dialog.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/widgets.h"

#define CTRL GDK_CONTROL_MASK
#define CTRL_SHIFT (GDK_CONTROL_MASK | GDK_SHIFT_MASK)

static void on_path_to_open(GtkWidget *widget, const char *path)
{
    afe_window_open_file(AFE_WINDOW(widget), path);
}

static void on_open(AfeWindow *self)
{
    afe_file_dialog_open(GTK_WIDGET(self), _("Open Capture File"), NULL, on_path_to_open);
}

static gboolean save_capture(gpointer capture, const char *path, GError **error)
{
    return afe_capture_save(capture, path, error);
}

static void on_path_to_save(GtkWidget *widget, const char *path)
{
    afe_widget_save_file(widget, path, save_capture, g_steal_pointer(&AFE_WINDOW(widget)->to_save),
                         (GDestroyNotify)afe_capture_unref);
}

/* Only a file's start is on show, so saving that would lose the rest. */
static AfeCapture *capture_on_show(AfeWindow *self)
{
    const AfeLiveReading *reading = afe_live_get_reading(self->live);
    return reading && !afe_live_get_file(self->live) ? reading->frame->capture : NULL;
}

static void on_save_capture(AfeWindow *self)
{
    const char *const *extensions = afe_capture_extensions();
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (const char *const *extension = extensions; *extension; extension++) {
        g_autofree char *pattern = g_strconcat("*", *extension, NULL);
        g_strv_builder_add_many(builder, pattern, *extension + 1, NULL);
    }
    g_auto(GStrv) filters = g_strv_builder_end(builder);
    g_clear_pointer(&self->to_save, afe_capture_unref);
    self->to_save = afe_capture_ref(capture_on_show(self));
    g_autofree char *name = g_strconcat(self->to_save->chip->id, extensions[0], NULL);
    afe_file_dialog_save(GTK_WIDGET(self), _("Save Capture"), name, (const char *const *)filters,
                         on_path_to_save);
}

static void on_selftest(AfeWindow *self)
{
    afe_wiring_dialog_test(GTK_WINDOW(self), self->workspace);
}

static void on_wiring(AfeWindow *self)
{
    afe_wiring_dialog_show(GTK_WINDOW(self), self->workspace,
                           afe_workspace_get_connection(self->workspace));
}

static void on_page(AfeWindow *self, GVariant *name)
{
    GtkWidget *page = gtk_stack_get_child_by_name(self->pages, g_variant_get_string(name, NULL));
    if (page)
        gtk_stack_set_visible_child(self->pages, page);
}

static void on_start(AfeWindow *self)
{
    GtkWidget *page = gtk_stack_get_child_by_name(self->pages, "characterize");
    if (!page || gtk_stack_get_visible_child(self->pages) ==
                     gtk_stack_get_child_by_name(self->pages, "station"))
        return;
    gtk_stack_set_visible_child(self->pages, page);
    gtk_widget_activate_action(page, "page.start", NULL);
}

static void on_show_error(AfeWindow *self, GVariant *text)
{
    g_autoptr(GError) error =
        g_error_new_literal(AFE_ERROR, AFE_ERROR_INPUT, g_variant_get_string(text, NULL));
    afe_workspace_show_error(self->workspace, error);
}

static void on_show_message(AfeWindow *self, GVariant *text)
{
    afe_workspace_show_message(self->workspace, "%s", g_variant_get_string(text, NULL));
}

static void update_saving(AfeWindow *self)
{
    afe_actions_enable(G_ACTION_MAP(self), "save-capture", capture_on_show(self) != NULL);
}

void afe_window_update_actions(AfeWindow *self)
{
    GActionMap *actions = G_ACTION_MAP(self);
    AfeWorkspaceState state = afe_workspace_get_state(self->workspace);
    gboolean busy = state == AFE_WORKSPACE_BUSY;
    afe_actions_enable(actions, "open", !self->station);
    afe_actions_enable(actions, "connect", !busy);
    afe_actions_enable(actions, "disconnect", !busy && state != AFE_WORKSPACE_DISCONNECTED);
    afe_actions_enable(actions, "selftest", !busy && state != AFE_WORKSPACE_CONNECTING);
    afe_actions_enable(actions, "wiring", !busy);
    afe_actions_enable(actions, "cancel", busy);
    update_saving(self);
}

void afe_window_add_actions(AfeWindow *self)
{
    static const char *const live_switches[] = {
        "running",
        "hold",
        "reference",
        "cursors",
        "waterfall",
        "banding",
        "accumulate-histogram",
        "average-spectrum",
        "log-counts",
    };
    GActionMap *actions = G_ACTION_MAP(self);
    for (gsize i = 0; i < G_N_ELEMENTS(live_switches); i++)
        afe_actions_add_property(actions, live_switches[i], self->live, live_switches[i]);
    afe_actions_add_property(actions, "fullscreen", self, "fullscreened");

    afe_actions_add(actions, "single", NULL, G_CALLBACK(afe_live_single), self->live);
    afe_actions_add(actions, "restart", NULL, G_CALLBACK(afe_live_restart), self->live);
    afe_actions_add(actions, "close-file", NULL, G_CALLBACK(afe_live_close_file), self->live);
    afe_actions_add(actions, "connect", NULL, G_CALLBACK(afe_workspace_connect), self->workspace);
    afe_actions_add(actions, "disconnect", NULL, G_CALLBACK(afe_workspace_disconnect),
                    self->workspace);
    afe_actions_add(actions, "cancel", NULL, G_CALLBACK(afe_workspace_cancel_job), self->workspace);
    afe_actions_add(actions, "open", NULL, G_CALLBACK(on_open), self);
    afe_actions_add(actions, "save-capture", NULL, G_CALLBACK(on_save_capture), self);
    afe_actions_add(actions, "selftest", NULL, G_CALLBACK(on_selftest), self);
    afe_actions_add(actions, "wiring", NULL, G_CALLBACK(on_wiring), self);
    afe_actions_add(actions, "start", NULL, G_CALLBACK(on_start), self);
    afe_actions_add(actions, "page", "s", G_CALLBACK(on_page), self);
    afe_actions_add(actions, "show-error", "s", G_CALLBACK(on_show_error), self);
    afe_actions_add(actions, "show-message", "s", G_CALLBACK(on_show_message), self);
    afe_follow(self->live, "reading", update_saving, self);
}

/* Bindings and not accelerators, so that an entry with the focus gets its own keys first. */
void afe_window_install_shortcuts(GtkWidgetClass *class)
{
    static const char *const pages[] = {"scope",   "histogram", "spectrum", "characterize",
                                        "station", "history",   "file",     "noise"};
    static const struct {
        guint key;
        GdkModifierType modifiers;
        const char *action;
    } keys[] = {
        {GDK_KEY_o, CTRL, "win.open"},
        {GDK_KEY_F9, 0, "win.panel"},
        {GDK_KEY_r, CTRL_SHIFT, "win.connect"},
        {GDK_KEY_F5, 0, "win.start"},
        {GDK_KEY_Escape, 0, "win.cancel"},
        {GDK_KEY_F11, 0, "win.fullscreen"},
        {GDK_KEY_q, CTRL, "app.quit"},
        {GDK_KEY_w, CTRL, "window.close"},
        {GDK_KEY_z, CTRL, "win.undo"},
        {GDK_KEY_z, CTRL_SHIFT, "win.redo"},
        {GDK_KEY_y, CTRL, "win.redo"},
        {GDK_KEY_l, CTRL, "win.link"},
        {GDK_KEY_k, CTRL, "win.calibrate"},
        {GDK_KEY_o, CTRL_SHIFT, "win.load-profile"},
        {GDK_KEY_s, CTRL_SHIFT, "win.save-profile"},
        {GDK_KEY_r, CTRL, "win.running"},
        {GDK_KEY_t, CTRL, "win.single"},
        {GDK_KEY_s, CTRL, "win.save-capture"},
        {GDK_KEY_e, CTRL, "win.restart"},
        {GDK_KEY_u, CTRL, "win.cursors"},
        {GDK_KEY_h, CTRL, "win.hold"},
        {GDK_KEY_f, CTRL, "win.reference"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
        gtk_widget_class_add_binding_action(class, keys[i].key, keys[i].modifiers, keys[i].action,
                                            NULL);
    for (guint i = 0; i < G_N_ELEMENTS(pages); i++)
        gtk_widget_class_add_binding_action(class, GDK_KEY_1 + i, GDK_ALT_MASK, "win.page", "s",
                                            pages[i]);
}
