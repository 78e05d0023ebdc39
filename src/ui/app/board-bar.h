/* The virtual board's stimulus and fault, under the label that says it is simulated. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_BOARD_BAR (afe_board_bar_get_type())
G_DECLARE_FINAL_TYPE(AfeBoardBar, afe_board_bar, AFE, BOARD_BAR, GtkBox)

GtkWidget *afe_board_bar_new(AfeWorkspace *workspace);
/* Tests bring their own stimulus, so their pages show the fault alone. */
void afe_board_bar_show_stimulus(AfeBoardBar *self, gboolean show);
