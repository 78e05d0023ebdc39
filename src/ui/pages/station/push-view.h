/* Pushes the station's log in the background, and says in one line how that goes. It is hidden
 * while there is no address, and goes on after a shift has ended. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_PUSH_VIEW (afe_push_view_get_type())
G_DECLARE_FINAL_TYPE(AfePushView, afe_push_view, AFE, PUSH_VIEW, GtkBox)

/* Fills `entry` with the address from the command line, or else with the remembered one. Neither
 * the entry nor the preferences ever get a password from here. */
void afe_push_view_bind(AfePushView *self, AfeWorkspace *workspace, GtkEditable *entry);

/* Pushes to the entry's address from now on, or to none if that is empty. */
gboolean afe_push_view_start(AfePushView *self, GError **error);

/* The log has something new. */
void afe_push_view_wake(AfePushView *self);
