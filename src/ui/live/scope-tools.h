/* What the scope has beyond the other live pages: averaging, cursors and the waterfall. */
#pragma once

#include "ui/live/live.h"
#include "ui/plot/plot-view.h"

#include <gtk/gtk.h>

#define AFE_TYPE_SCOPE_TOOLS (afe_scope_tools_get_type())
G_DECLARE_FINAL_TYPE(AfeScopeTools, afe_scope_tools, AFE, SCOPE_TOOLS, GtkBox)

/* Adds the waterfall to `plots`, and the cursors' controls to `options`. */
GtkWidget *afe_scope_tools_new(AfeLive *live, AfePlotView *plot, GtkBox *plots, GtkBox *options);
/* Call it once the plot has the newest reading. */
void afe_scope_tools_update(AfeScopeTools *self);
