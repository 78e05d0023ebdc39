/* A number field's three controls: its quantity, its code and a slider. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_NUMBER_EDITOR (afe_number_editor_get_type())
G_DECLARE_FINAL_TYPE(AfeNumberEditor, afe_number_editor, AFE, NUMBER_EDITOR, GtkBox)

/* `name` is for screen readers, as in "Red gain". */
GtkWidget *afe_number_editor_new(AfeWorkspace *workspace, const AfeField *field, const char *name);
/* The slider wants a line of its own, so the caller places it. */
GtkWidget *afe_number_editor_get_slider(AfeNumberEditor *self);
void afe_number_editor_update(AfeNumberEditor *self);
