/* Runs the wiring self-test on the device thread, connected or not, and shows its checks. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

void afe_selftest_dialog_run(GtkWindow *parent, AfeWorkspace *workspace);
