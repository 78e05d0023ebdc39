/* The log's runs or its parts, a page of them at a time, and the summary and the gauge study of a
 * lot. */
#include "ui/pages/pages.h"

#include "base/error.h"
#include "base/i18n.h"
#include "result/describe-standing.h"
#include "result/format.h"
#include "result/gauge.h"
#include "ui/pages/history/opened-run.h"
#include "ui/results/gauge-sheets.h"
#include "ui/results/saving.h"
#include "ui/widgets/forms.h"

#define PAGE_RUNS 50

G_DEFINE_FINAL_TYPE(AfeHistoryPage, afe_history_page, GTK_TYPE_BOX)

static gboolean shows(AfeHistoryPage *self, const char *name)
{
    return g_strcmp0(gtk_stack_get_visible_child_name(self->stack), name) == 0;
}

static AfeQueryParts mode(AfeHistoryPage *self)
{
    if (gtk_toggle_button_get_active(self->parts_mode))
        return AFE_QUERY_STANDINGS;
    if (gtk_toggle_button_get_active(self->gauge_mode))
        return AFE_QUERY_GAUGES;
    return gtk_toggle_button_get_active(self->lot_mode) ? AFE_QUERY_LOT : AFE_QUERY_LIST;
}

static void update_tools(AfeHistoryPage *self)
{
    GtkWidget *widget = GTK_WIDGET(self);
    gboolean listing = shows(self, "list") || shows(self, "parts");
    guint ticks = mode(self) == AFE_QUERY_LIST ? self->ticked->len : 0;
    guint end = MIN(self->offset + PAGE_RUNS, self->count);
    g_autofree char *range = g_strdup_printf(_("%u–%u of %u"), self->offset + 1, end, self->count);
    g_autofree char *selected =
        g_strdup_printf(ngettext("%u selected", "%u selected", ticks), ticks);
    afe_label_update(self->range, range);
    afe_label_update(self->selected, ticks ? selected
                                     : shows(self, "parts")
                                         ? _("Open a part to see its run, or to waive it.")
                                         : _("Tick two runs to overlay them."));
    gtk_button_set_label(self->export, ticks ? _("Export Selected…") : _("Export All…"));
    gtk_widget_set_visible(self->refresh, !self->asking);
    gtk_widget_set_visible(self->spinner, self->asking != NULL);
    gtk_widget_set_visible(self->pager, listing);
    gtk_widget_set_visible(self->selection, listing || ticks);
    gtk_widget_action_set_enabled(widget, "history.newer", self->offset > 0);
    gtk_widget_action_set_enabled(widget, "history.older", end < self->count);
    gtk_widget_action_set_enabled(widget, "history.overlay", ticks == 2);
    gtk_widget_action_set_enabled(widget, "history.untick", ticks > 0);
    gtk_widget_action_set_enabled(widget, "history.export", ticks || !shows(self, "status"));
}

static void turn_to(AfeHistoryPage *self, const char *name)
{
    gtk_stack_set_visible_child_name(self->stack, name);
    update_tools(self);
}

static void show_nothing(AfeHistoryPage *self, const AfeLogQuery *query)
{
    if (afe_filter_is_empty(&query->filter)) {
        afe_status_view_show(self->status, "document-open-recent-symbolic", _("No Runs Yet"),
                             _("Each run from the Characterize and Station pages, and from the "
                               "command line, is listed here."));
    } else {
        afe_status_view_show(self->status, "edit-find-symbolic", _("No Run Matches"), NULL);
        afe_status_view_offer(self->status, _("Show All Runs"), "history.clear");
    }
    turn_to(self, "status");
}

static void show_parts(AfeHistoryPage *self, const AfeLogQuery *query)
{
    g_autoptr(GPtrArray) old = self->standings;
    g_autofree char *warnings =
        query->warnings->len ? g_strjoinv("\n", (GStrv)query->warnings->pdata) : NULL;
    g_autofree char *lines = afe_format_lines(warnings);
    self->standings = g_ptr_array_ref(query->standings);
    self->offset = query->offset;
    self->count = query->count;
    afe_label_show(self->warnings, lines);
    afe_grid_view_set_grid(self->parts, afe_grid_standings(self->standings, TRUE));
    turn_to(self, "parts");
}

/* A summary or a study is of one chip, and mostly of one lot, whatever the filter lets through. */
static void name_subject(AfeHistoryPage *self, const AfeLogQuery *query)
{
    const AfeLot *lot = query->lot;
    const AfeGauge *gauge = query->gauges ? query->gauges->pdata[0] : NULL;
    if (lot)
        afe_filter_bar_show_subject(self->filter, lot->chip, lot->lots->len > 0 ? lot->lot : "");
    else
        afe_filter_bar_show_subject(self->filter, gauge ? gauge->chip : NULL,
                                    gauge ? gauge->lot : NULL);
}

static void on_answer(gpointer owner, gpointer data, const GError *error)
{
    AfeHistoryPage *self = owner;
    AfeLogQuery *query = data;
    if (query->lots) {
        afe_filter_bar_set_choices(self->filter, query->chips, query->lots);
        self->choices_known = TRUE;
    }
    name_subject(self, query);
    if (error) {
        gboolean unfit = g_error_matches(error, AFE_ERROR, AFE_ERROR_INPUT);
        const char *title =
            unfit && query->parts & (AFE_QUERY_LOT | AFE_QUERY_STANDINGS) ? _("No Lot to Summarise")
            : unfit && query->parts & AFE_QUERY_GAUGES                    ? _("No Gauge Study")
                                                       : _("The Log Cannot Be Read");
        afe_status_view_show_error(self->status, title, error->message);
        turn_to(self, "status");
    } else if (query->gauges) {
        afe_sheets_show_gauges(self->gauge, query->gauges);
        turn_to(self, "gauge");
    } else if (query->lot) {
        afe_lot_view_show(self->lot, query->lot);
        turn_to(self, "lot");
    } else if ((query->standings ? query->standings : query->runs)->len == 0) {
        show_nothing(self, query);
    } else if (query->standings) {
        show_parts(self, query);
    } else {
        g_autoptr(GPtrArray) old = self->runs;
        self->runs = g_ptr_array_ref(query->runs);
        self->offset = query->offset;
        self->count = query->count;
        afe_grid_view_set_grid(self->list, afe_grid_runs(self->runs));
        turn_to(self, "list");
    }
}

static AfeLogQuery *new_query(AfeHistoryPage *self, AfeQueryParts parts, GError **error)
{
    return afe_filter_bar_new_query(self->filter, afe_workspace_get_log_path(self->workspace),
                                    parts, error);
}

static void ask(AfeHistoryPage *self, guint offset)
{
    if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    AfeQueryParts parts = mode(self);
    afe_filter_bar_use_verdict(self->filter,
                               parts == AFE_QUERY_LIST || parts == AFE_QUERY_STANDINGS);
    g_autoptr(GError) error = NULL;
    AfeLogQuery *query =
        new_query(self, self->choices_known ? parts : parts | AFE_QUERY_CHOICES, &error);
    if (!query) {
        afe_work_cancel(&self->asking);
        afe_status_view_show(self->status, "edit-find-symbolic", _("Complete the Date"),
                             error->message);
        turn_to(self, "status");
        return;
    }
    query->offset = offset;
    query->limit = PAGE_RUNS;
    afe_log_query_start(&self->asking, query, on_answer, self);
    update_tools(self);
}

static void ask_afresh(AfeHistoryPage *self)
{
    ask(self, 0);
}

static void reread(AfeHistoryPage *self)
{
    self->choices_known = FALSE;
    ask_afresh(self);
}

static void on_newer(AfeHistoryPage *self)
{
    ask(self, self->offset - MIN(self->offset, PAGE_RUNS));
}

static void on_older(AfeHistoryPage *self)
{
    ask(self, self->offset + PAGE_RUNS);
}

static int find_tick(const GArray *ticked, const AfeRun *run)
{
    for (guint i = 0; i < ticked->len; i++)
        if (g_array_index(ticked, gint64, i) == run->id)
            return (int)i;
    return -1;
}

static gboolean is_ticked(gconstpointer run, gpointer ticked)
{
    return find_tick(ticked, run) >= 0;
}

static void on_row_ticked(AfeHistoryPage *self, const AfeRun *run, gboolean ticked)
{
    if (ticked)
        g_array_append_val(self->ticked, run->id);
    else
        g_array_remove_index(self->ticked, (guint)find_tick(self->ticked, run));
    update_tools(self);
}

static void on_untick(AfeHistoryPage *self)
{
    g_array_set_size(self->ticked, 0);
    afe_grid_view_set_grid(self->list, afe_grid_runs(self->runs));
    update_tools(self);
}

static void on_export(AfeHistoryPage *self)
{
    gboolean selected = self->ticked->len > 0 && mode(self) == AFE_QUERY_LIST;
    AfeLogQuery *query = selected
                             ? afe_history_query_runs(self, self->ticked->data, self->ticked->len)
                             : new_query(self, mode(self), NULL);
    if (query)
        afe_save_log_export(GTK_WIDGET(self), query);
}

static void on_clear(AfeHistoryPage *self)
{
    afe_filter_bar_clear(self->filter);
}

GtkWidget *afe_history_page_new(AfeWorkspace *workspace)
{
    AfeHistoryPage *self = g_object_new(AFE_TYPE_HISTORY_PAGE, NULL);
    self->workspace = workspace;
    afe_follow(workspace, "log-changed", reread, self);
    afe_follow(self->filter, "changed", ask_afresh, self);
    afe_follow(self->lot_mode, "toggled", ask_afresh, self);
    afe_follow(self->gauge_mode, "toggled", ask_afresh, self);
    afe_follow(self->parts_mode, "toggled", ask_afresh, self);
    afe_opened_run_follow(self);
    afe_follow(self->list, "row-ticked", on_row_ticked, self);
    g_signal_connect_after(self, "map", G_CALLBACK(reread), NULL);
    return GTK_WIDGET(self);
}

static gboolean afe_history_page_grab_focus(GtkWidget *widget)
{
    GtkWidget *filter = GTK_WIDGET(AFE_HISTORY_PAGE(widget)->filter);
    return gtk_widget_get_mapped(filter) && gtk_widget_grab_focus(filter);
}

static void afe_history_page_dispose(GObject *object)
{
    AfeHistoryPage *self = AFE_HISTORY_PAGE(object);
    afe_work_cancel(&self->asking);
    afe_work_cancel(&self->opening);
    G_OBJECT_CLASS(afe_history_page_parent_class)->dispose(object);
    g_clear_pointer(&self->runs, g_ptr_array_unref);
    g_clear_pointer(&self->standings, g_ptr_array_unref);
    g_clear_pointer(&self->opened, afe_run_unref);
    g_clear_pointer(&self->ticked, g_array_unref);
}

static void afe_history_page_class_init(AfeHistoryPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_history_page_dispose;
    widget_class->grab_focus = afe_history_page_grab_focus;
    afe_types_ensure(AFE_TYPE_FILTER_BAR, AFE_TYPE_GRID_VIEW, AFE_TYPE_LOT_VIEW, AFE_TYPE_RUN_VIEW,
                     AFE_TYPE_SHEETS, AFE_TYPE_STATUS_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("history-page.ui"));
    afe_class_bind_children(widget_class, AfeHistoryPage, depth, filter, lot_mode, parts_mode,
                            parts, warnings, waive, stack, status, list, lot, selection, selected,
                            pager, range, export, refresh, spinner, run);
    afe_class_bind_children(widget_class, AfeHistoryPage, gauge_mode, gauge);
    afe_class_add_action(widget_class, "history.refresh", G_CALLBACK(reread));
    afe_class_add_action(widget_class, "history.newer", G_CALLBACK(on_newer));
    afe_class_add_action(widget_class, "history.older", G_CALLBACK(on_older));
    afe_class_add_action(widget_class, "history.untick", G_CALLBACK(on_untick));
    afe_class_add_action(widget_class, "history.export", G_CALLBACK(on_export));
    afe_class_add_action(widget_class, "history.clear", G_CALLBACK(on_clear));
    afe_opened_run_add_actions(widget_class);
}

static void afe_history_page_init(AfeHistoryPage *self)
{
    self->ticked = g_array_new(FALSE, FALSE, sizeof(gint64));
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_page_make_accessible(GTK_WIDGET(self));
    afe_grid_view_set_name(self->list, _("Runs"));
    afe_grid_view_set_name(self->parts, _("Parts"));
    afe_grid_view_use_ticks(self->list, is_ticked, self->ticked);
    update_tools(self);
}
