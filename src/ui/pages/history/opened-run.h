/* The run that the History page has opened, to be read, overlaid or waived. */
#pragma once

#include "ui/pages/history/history-private.h"

void afe_opened_run_add_actions(GtkWidgetClass *widget_class);

/* Opens a run when its row, or its part's, is activated. */
void afe_opened_run_follow(AfeHistoryPage *self);

/* `ids` are gint64. */
AfeLogQuery *afe_history_query_runs(AfeHistoryPage *self, gconstpointer ids, guint count);
