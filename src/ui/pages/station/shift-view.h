/* A running shift: the serial number's entry, the verdict, the yield and the recent parts.
 * It offers the action "station.end", which an ancestor must have. */
#pragma once

#include "ui/pages/station/shift.h"

#include <gtk/gtk.h>

#define AFE_TYPE_SHIFT_VIEW (afe_shift_view_get_type())
G_DECLARE_FINAL_TYPE(AfeShiftView, afe_shift_view, AFE, SHIFT_VIEW, GtkBox)

/* Takes a reference to the shift. */
GtkWidget *afe_shift_view_new(AfeShift *shift);
