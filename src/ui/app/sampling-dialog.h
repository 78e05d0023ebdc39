/* Sweeps the sampling instants, shows signal and noise against them, and offers the best. */
#pragma once

#include "ui/app/workspace.h"

#include <gtk/gtk.h>

void afe_sampling_dialog_run(GtkWindow *parent, AfeWorkspace *workspace);
