/* Sees each key that is pressed in a window before any widget does. An open menu or list grabs the
 * keyboard, so a controller on the window alone would miss the keys that go there. */
#pragma once

#include <gtk/gtk.h>

#define AFE_TYPE_KEY_WATCH (afe_key_watch_get_type())
G_DECLARE_FINAL_TYPE(AfeKeyWatch, afe_key_watch, AFE, KEY_WATCH, GObject)

/* Returns GDK_EVENT_STOP to take the key, which also closes the open menus and lists. */
typedef gboolean (*AfeKeyFunc)(gpointer owner, guint key, GdkModifierType modifiers);

/* Watches until it is freed, which must be before the window is. */
AfeKeyWatch *afe_key_watch_new(GtkRoot *window, AfeKeyFunc func, gpointer owner);
