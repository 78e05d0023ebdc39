/* One field of the register panel. It must go when the workspace's chip changes. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_FIELD_ROW (afe_field_row_get_type())
G_DECLARE_FINAL_TYPE(AfeFieldRow, afe_field_row, AFE, FIELD_ROW, GtkBox)

/* `title` is shown, and `name` is for screen readers. */
GtkWidget *afe_field_row_new(AfeWorkspace *workspace, const AfeField *field, const char *title,
                             const char *name);

/* Shows or hides the help text of every row under `widget`. */
void afe_field_rows_show_help(GtkWidget *widget, gboolean show);
