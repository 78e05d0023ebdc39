/* One run, or two overlaid: the verdict, the measurements with their plots, the conditions, and
 * the actions "run.report" and "run.export". */
#pragma once

#include "result/run.h"

#include <gtk/gtk.h>

#define AFE_TYPE_RUN_VIEW (afe_run_view_get_type())
G_DECLARE_FINAL_TYPE(AfeRunView, afe_run_view, AFE, RUN_VIEW, GtkBox)

/* Takes references; the runs must not change afterwards. `second` may be NULL. */
void afe_run_view_show(AfeRunView *self, AfeRun *run, AfeRun *second);
