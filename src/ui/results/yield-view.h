/* A lot's yield and counts, as a row of large figures. */
#pragma once

#include "result/lot.h"

#include <gtk/gtk.h>

#define AFE_TYPE_YIELD_VIEW (afe_yield_view_get_type())
G_DECLARE_FINAL_TYPE(AfeYieldView, afe_yield_view, AFE, YIELD_VIEW, GtkBox)

/* NULL shows dashes: the counts are not known. */
void afe_yield_view_show(AfeYieldView *self, const AfeYield *yield);
