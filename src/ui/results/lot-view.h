/* A lot: its yield, its Pareto of failures, and each measurement's distribution, trend and Cpk.
 * It has the action "lot.report". */
#pragma once

#include "result/lot.h"

#include <gtk/gtk.h>

#define AFE_TYPE_LOT_VIEW (afe_lot_view_get_type())
G_DECLARE_FINAL_TYPE(AfeLotView, afe_lot_view, AFE, LOT_VIEW, GtkBox)

/* Takes a reference. */
void afe_lot_view_show(AfeLotView *self, AfeLot *lot);
