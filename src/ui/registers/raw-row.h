/* One register as hex and bits. It must go when the workspace's chip changes. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_RAW_ROW (afe_raw_row_get_type())
G_DECLARE_FINAL_TYPE(AfeRawRow, afe_raw_row, AFE, RAW_ROW, GtkBox)

GtkWidget *afe_raw_row_new(AfeWorkspace *workspace, const AfeRegister *reg);
