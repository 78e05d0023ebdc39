/* The marks beside a field or register: changed, shadow, locked and failed read-back. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

#define AFE_TYPE_MARKS (afe_marks_get_type())
G_DECLARE_FINAL_TYPE(AfeMarks, afe_marks, AFE, MARKS, GtkBox)

/* `field` is NULL for the whole register. */
void afe_marks_update(AfeMarks *self, AfeWorkspace *workspace, const AfeRegister *reg,
                      const AfeField *field);
