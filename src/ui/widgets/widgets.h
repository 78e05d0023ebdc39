/* Small helpers for any widget. */
#pragma once

#include <gtk/gtk.h>

#define AFE_UI_RESOURCE(name) "/org/afebench/Afebench/" name

/* GTK's macros for a template, each over a list of up to 32 names. */
#define afe_class_bind_children(class, Type, ...)                                                  \
    AFE_SCAN(AFE_EACH(AFE_BIND_CHILD, class, Type, __VA_ARGS__))
#define afe_class_bind_callbacks(class, ...)                                                       \
    AFE_SCAN(AFE_EACH(AFE_BIND_CALLBACK, class, , __VA_ARGS__))
#define afe_types_ensure(...) AFE_SCAN(AFE_EACH(AFE_ENSURE, , , __VA_ARGS__))
#define AFE_BIND_CHILD(class, Type, name) gtk_widget_class_bind_template_child(class, Type, name)
#define AFE_BIND_CALLBACK(class, Type, name) gtk_widget_class_bind_template_callback(class, name)
#define AFE_ENSURE(class, Type, name) g_type_ensure(name)
/* A macro cannot call itself, so each step leaves the next one for a further scan. */
#define AFE_EACH(step, a, b, name, ...)                                                            \
    step(a, b, name) __VA_OPT__(; AFE_AGAIN AFE_CALL(step, a, b, __VA_ARGS__))
#define AFE_AGAIN() AFE_EACH
#define AFE_CALL ()
#define AFE_SCAN(...)                                                                              \
    AFE_SCAN_5(AFE_SCAN_5(AFE_SCAN_5(AFE_SCAN_5(AFE_SCAN_5(AFE_SCAN_5(__VA_ARGS__))))))
#define AFE_SCAN_5(...) AFE_SCAN_1(AFE_SCAN_1(AFE_SCAN_1(AFE_SCAN_1(AFE_SCAN_1(__VA_ARGS__)))))
#define AFE_SCAN_1(...) __VA_ARGS__

/* Calls `callback` with `object` first, for as long as that lives. */
#define afe_follow(source, signal, callback, object)                                               \
    g_signal_connect_object((source), (signal), G_CALLBACK(callback), (object), G_CONNECT_SWAPPED)

/* For screen readers. It reaches the inner button of a menu button or drop-down too. */
void afe_widget_set_label(GtkWidget *widget, const char *label);
/* Names each button at or under `widget` that has an icon alone after its tooltip, and hands the
 * label of each other menu button down to its inner button. */
void afe_widget_label_from_tooltips(GtkWidget *widget);

/* These reach the window that holds the widget. Texts are plain. */
void afe_widget_show_error(GtkWidget *widget, const char *text);
void afe_widget_show_message(GtkWidget *widget, const char *text);

/* Writes a file on another thread, and then shows that it was saved, or why not. */
typedef gboolean (*AfeSaveFunc)(gpointer data, const char *path, GError **error);
void afe_widget_save_file(GtkWidget *widget, const char *path, AfeSaveFunc save, gpointer data,
                          GDestroyNotify free_data);
/* The same for long work, with a note whose Cancel button cancels `cancellable`. */
void afe_widget_save_long_file(GtkWidget *widget, const char *path, AfeSaveFunc save, gpointer data,
                               GDestroyNotify free_data, GCancellable *cancellable);

/* A label with a dot of a channel's colour in front. */
void afe_label_set_channel(GtkLabel *label, const char *text, guint32 colour);

/* Keeps the mouse wheel off a control until it has the focus, so that scrolling past it changes
 * nothing. */
void afe_widget_guard_wheel(GtkWidget *widget);

void afe_box_remove_all(GtkBox *box);

/* Calls `callback` with `object` when the focus leaves the widget. */
void afe_widget_on_focus_leave(GtkWidget *widget, GCallback callback, gpointer object);

/* An action that switches a boolean property. */
void afe_actions_add_property(GActionMap *actions, const char *name, gpointer object,
                              const char *property);
/* An action that calls `callback` with `object` and the parameter, if `type` gives it one. */
void afe_actions_add(GActionMap *actions, const char *name, const char *type, GCallback callback,
                     gpointer object);
void afe_actions_enable(GActionMap *actions, const char *name, gboolean enabled);

/* Sets plain text, unless it is there already: a new text makes GTK lay the window out again. */
void afe_label_update(GtkLabel *label, const char *text);

/* A dialog with a Close button. `body` and `child` may be NULL. */
void afe_dialog_tell(GtkWindow *parent, const char *heading, const char *body, GtkWidget *child);

void afe_widget_set_class(GtkWidget *widget, const char *class, gboolean set);

/* Like gtk_widget_set_sensitive(), but takes the focus away first. GTK 4.8 does not tell an entry
 * that is disabled while it has the focus, and warns at its cursor's next blink. */
void afe_widget_enable(GtkWidget *widget, gboolean enabled);
