/* Asks for a name and a reason, and logs a waiver. */
#pragma once

#include "result/run.h"
#include "ui/app/workspace.h"

#include <gtk/gtk.h>

/* `run` decides its part's standing. `logged` is called with `page` once the waiver is in the log.
 */
void afe_waiver_dialog_present(GtkWidget *page, AfeWorkspace *workspace, const AfeRun *run,
                               void (*logged)(GtkWidget *page, gint64 id));
