#include "ui/widgets/widgets.h"

#include "base/i18n.h"
#include "ui/widgets/background-work.h"

#include <adwaita.h>

typedef struct {
    char *path;
    AfeSaveFunc save;
    gpointer data;
    GDestroyNotify free_data;
    AdwToast *toast; /* weak; NULL unless it is on show */
} Saving;

void afe_widget_set_label(GtkWidget *widget, const char *label)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, label,
                                   -1);
    if (GTK_IS_MENU_BUTTON(widget) || GTK_IS_DROP_DOWN(widget))
        afe_widget_set_label(gtk_widget_get_first_child(widget), label);
}

static const char *label_for(GtkWidget *widget)
{
    if (GTK_IS_MENU_BUTTON(widget) && gtk_menu_button_get_label(GTK_MENU_BUTTON(widget)))
        return gtk_menu_button_get_label(GTK_MENU_BUTTON(widget));
    gboolean icon_alone = GTK_IS_BUTTON(widget) && gtk_button_get_icon_name(GTK_BUTTON(widget));
    return icon_alone || GTK_IS_MENU_BUTTON(widget) ? gtk_widget_get_tooltip_text(widget) : NULL;
}

void afe_widget_label_from_tooltips(GtkWidget *widget)
{
    if (label_for(widget))
        afe_widget_set_label(widget, label_for(widget));
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        afe_widget_label_from_tooltips(child);
}

void afe_widget_show_error(GtkWidget *widget, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_widget_activate_action(widget, "win.show-error", "s", valid);
}

void afe_widget_show_message(GtkWidget *widget, const char *text)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gtk_widget_activate_action(widget, "win.show-message", "s", valid);
}

static void free_saving(gpointer data)
{
    Saving *saving = data;
    saving->free_data(saving->data);
    g_free(saving->path);
    g_free(saving);
}

static gboolean save_in_thread(gpointer data, GCancellable *cancellable G_GNUC_UNUSED,
                               GError **error)
{
    const Saving *saving = data;
    return saving->save(saving->data, saving->path, error);
}

static void forget_toast(Saving *saving)
{
    if (saving->toast)
        g_signal_handlers_disconnect_by_data(saving->toast, saving);
    g_clear_weak_pointer(&saving->toast);
}

static void on_saved(gpointer widget, gpointer data, const GError *error)
{
    Saving *saving = data;
    if (saving->toast && gtk_widget_get_root(widget))
        adw_toast_dismiss(saving->toast);
    forget_toast(saving);

    gboolean saved = !error;
    if (saved || g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
        g_autofree char *name = g_filename_display_basename(saving->path);
        g_autofree char *text = saved ? g_strdup_printf(_("Saved “%s”"), name)
                                      : g_strdup_printf(_("Cancelled: “%s” was not saved"), name);
        afe_widget_show_message(widget, text);
    } else if (gtk_widget_get_root(widget)) {
        afe_widget_show_error(widget, error->message);
    } else {
        g_printerr("%s\n", error->message);
    }
}

static void offer_to_cancel(GtkWidget *widget, Saving *saving, GCancellable *cancellable)
{
    GtkWidget *overlay = gtk_widget_get_ancestor(widget, ADW_TYPE_TOAST_OVERLAY);
    if (!overlay)
        return;
    g_autofree char *name = g_filename_display_basename(saving->path);
    g_autofree char *markup = g_markup_printf_escaped(_("Saving “%s”…"), name);
    AdwToast *toast = g_object_new(ADW_TYPE_TOAST, "title", markup, "button-label", _("_Cancel"),
                                   "timeout", 0, "priority", ADW_TOAST_PRIORITY_HIGH, NULL);
    afe_follow(toast, "button-clicked", g_cancellable_cancel, cancellable);
    g_set_weak_pointer(&saving->toast, toast);
    g_signal_connect_swapped(toast, "dismissed", G_CALLBACK(forget_toast), saving);
    adw_toast_overlay_add_toast(ADW_TOAST_OVERLAY(overlay), toast);
}

void afe_widget_save_long_file(GtkWidget *widget, const char *path, AfeSaveFunc save, gpointer data,
                               GDestroyNotify free_data, GCancellable *cancellable)
{
    Saving *saving = g_new(Saving, 1);
    *saving = (Saving){g_strdup(path), save, data, free_data, NULL};
    if (cancellable)
        offer_to_cancel(widget, saving, cancellable);
    static const AfeWorkFuncs funcs = {save_in_thread, free_saving};
    afe_work_complete(&funcs, saving, on_saved, widget);
}

void afe_widget_save_file(GtkWidget *widget, const char *path, AfeSaveFunc save, gpointer data,
                          GDestroyNotify free_data)
{
    afe_widget_save_long_file(widget, path, save, data, free_data, NULL);
}

void afe_label_set_channel(GtkLabel *label, const char *text, guint32 colour)
{
    g_autofree char *markup =
        g_markup_printf_escaped("<span foreground='#%06x'>●</span> %s", colour, text);
    gtk_label_set_markup(label, markup);
    afe_widget_set_label(GTK_WIDGET(label), text);
}

static void on_focus_changed(GtkEventControllerFocus *focus, GParamSpec *spec G_GNUC_UNUSED,
                             GtkEventController *scroll)
{
    gtk_event_controller_set_propagation_phase(
        scroll,
        gtk_event_controller_focus_contains_focus(focus) ? GTK_PHASE_BUBBLE : GTK_PHASE_NONE);
}

void afe_widget_guard_wheel(GtkWidget *widget)
{
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);
    for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
        g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
        if (!GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
            continue;
        gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller),
                                                   GTK_PHASE_NONE);
        g_signal_connect_object(focus, "notify::contains-focus", G_CALLBACK(on_focus_changed),
                                controller, 0);
    }
    gtk_widget_add_controller(widget, focus);
}

void afe_box_remove_all(GtkBox *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(box)));)
        gtk_box_remove(box, child);
}

void afe_widget_on_focus_leave(GtkWidget *widget, GCallback callback, gpointer object)
{
    GtkEventController *focus = gtk_event_controller_focus_new();
    afe_follow(focus, "leave", callback, object);
    gtk_widget_add_controller(widget, focus);
}

void afe_actions_add_property(GActionMap *actions, const char *name, gpointer object,
                              const char *property)
{
    g_autoptr(GPropertyAction) action = g_property_action_new(name, object, property);
    g_action_map_add_action(actions, G_ACTION(action));
}

void afe_actions_add(GActionMap *actions, const char *name, const char *type, GCallback callback,
                     gpointer object)
{
    g_autoptr(GSimpleAction) action = g_simple_action_new(name, type ? G_VARIANT_TYPE(type) : NULL);
    afe_follow(action, "activate", callback, object);
    g_action_map_add_action(actions, G_ACTION(action));
}

void afe_actions_enable(GActionMap *actions, const char *name, gboolean enabled)
{
    g_simple_action_set_enabled(G_SIMPLE_ACTION(g_action_map_lookup_action(actions, name)),
                                enabled);
}

void afe_label_update(GtkLabel *label, const char *text)
{
    if (!g_str_equal(gtk_label_get_text(label), text))
        gtk_label_set_text(label, text);
}

void afe_dialog_tell(GtkWindow *parent, const char *heading, const char *body, GtkWidget *child)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(parent, heading, body));
    adw_message_dialog_set_extra_child(dialog, child);
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    adw_message_dialog_set_default_response(dialog, "close");
    gtk_window_present(GTK_WINDOW(dialog));
}

void afe_widget_set_class(GtkWidget *widget, const char *class, gboolean set)
{
    if (set)
        gtk_widget_add_css_class(widget, class);
    else
        gtk_widget_remove_css_class(widget, class);
}

void afe_widget_enable(GtkWidget *widget, gboolean enabled)
{
    GtkRoot *root = gtk_widget_get_root(widget);
    GtkWidget *focus = root && !enabled ? gtk_root_get_focus(root) : NULL;
    if (focus && (focus == widget || gtk_widget_is_ancestor(focus, widget)))
        gtk_root_set_focus(root, NULL);
    gtk_widget_set_sensitive(widget, enabled);
}
