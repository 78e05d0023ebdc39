/* The History page's state, which its list and its opened run share. */
#pragma once

#include "ui/pages/history/filter-bar.h"
#include "ui/pages/pages.h"
#include "ui/results/lot-view.h"
#include "ui/results/run-view.h"
#include "ui/results/sheets.h"
#include "ui/widgets/grid-view.h"
#include "ui/widgets/status-view.h"

#define AFE_TYPE_HISTORY_PAGE (afe_history_page_get_type())
G_DECLARE_FINAL_TYPE(AfeHistoryPage, afe_history_page, AFE, HISTORY_PAGE, GtkBox)

struct _AfeHistoryPage {
    GtkBox parent;
    GtkStack *depth;
    AfeFilterBar *filter;
    GtkToggleButton *lot_mode;
    GtkToggleButton *gauge_mode;
    GtkToggleButton *parts_mode;
    GtkStack *stack;
    AfeStatusView *status;
    AfeGridView *list;
    AfeGridView *parts;
    GtkLabel *warnings;
    AfeLotView *lot;
    AfeSheets *gauge;
    GtkWidget *selection;
    GtkLabel *selected;
    GtkWidget *pager;
    GtkLabel *range;
    GtkButton *export;
    GtkWidget *refresh;
    GtkWidget *spinner;
    GtkWidget *waive;
    AfeRunView *run;

    AfeWorkspace *workspace;
    GCancellable *asking;
    GCancellable *opening;
    GPtrArray *runs; /* those in the list */
    GPtrArray *standings;
    AfeRun *opened;
    guint offset;
    guint count;
    gboolean choices_known; /* listing the chips and lots of a large log takes a while */
    GArray *ticked; /* gint64 ids, in the order of ticking; they stay through pages and filters */
};
