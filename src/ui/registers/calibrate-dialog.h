/* Asks for the targets, calibrates on the device thread, and tells how it went. */
#pragma once

#include "ui/app/workspace.h"

#include <adwaita.h>

#define AFE_TYPE_CALIBRATE_DIALOG (afe_calibrate_dialog_get_type())
G_DECLARE_FINAL_TYPE(AfeCalibrateDialog, afe_calibrate_dialog, AFE, CALIBRATE_DIALOG,
                     AdwMessageDialog)

void afe_calibrate_dialog_show(GtkWindow *parent, AfeWorkspace *workspace);
