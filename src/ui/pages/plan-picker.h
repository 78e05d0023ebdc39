/* Chooses a shipped plan, one of the user's own, or a plan file. */
#pragma once

#include "bench/plan/plan.h"
#include "ui/app/preferences.h"
#include "ui/widgets/background-work.h"

#include <gtk/gtk.h>

#define AFE_TYPE_PLAN_PICKER (afe_plan_picker_get_type())
G_DECLARE_FINAL_TYPE(AfePlanPicker, afe_plan_picker, AFE, PLAN_PICKER, GtkBox)

/* Remembers the choice in this group, which must be a static string. */
void afe_plan_picker_bind(AfePlanPicker *self, AfePreferences *preferences, const char *group);

/* Reads the chosen plan afresh, since its file may have been edited. `done` gets an AfePlan **
 * as its data; see afe_work_start(). */
void afe_plan_picker_load(AfePlanPicker *self, GCancellable **slot, AfeWorkDone done,
                          gpointer owner);
