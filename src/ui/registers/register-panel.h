/* The chip's controls, built from its file. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_REGISTER_PANEL (afe_register_panel_get_type())
G_DECLARE_FINAL_TYPE(AfeRegisterPanel, afe_register_panel, AFE, REGISTER_PANEL, GtkBox)

/* Adds the actions that edit registers to `actions`, which must be the window's. They work only
 * while the panel is sensitive. */
GtkWidget *afe_register_panel_new(AfeWorkspace *workspace, GActionMap *actions);
