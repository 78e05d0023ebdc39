/* A part's verdict, large enough to read from across the room, or its test's progress. */
#pragma once

#include "ui/pages/station/shift.h"

#include <gtk/gtk.h>

#define AFE_TYPE_VERDICT_BOARD (afe_verdict_board_get_type())
G_DECLARE_FINAL_TYPE(AfeVerdictBoard, afe_verdict_board, AFE, VERDICT_BOARD, GtkBox)

/* With `superseded`, the next serial number is coming in: the verdict gives way to a line that
 * names it as the previous part's. */
void afe_verdict_board_show(AfeVerdictBoard *self, const AfeShiftState *state, gboolean superseded);
