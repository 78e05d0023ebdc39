#include "ui/pages/history/opened-run.h"

#include "ui/pages/history/waiver-dialog.h"
#include "ui/widgets/forms.h"

static void on_opened(gpointer owner, gpointer data, const GError *error)
{
    AfeHistoryPage *self = owner;
    const GPtrArray *runs = ((AfeLogQuery *)data)->runs;
    if (error) {
        afe_workspace_show_error(self->workspace, error);
        return;
    }
    g_clear_pointer(&self->opened, afe_run_unref);
    self->opened = afe_run_ref(runs->pdata[0]);
    const AfePartStanding *part = self->opened->part;
    gtk_widget_set_visible(self->waive, runs->len == 1 && part &&
                                            part->verdict != AFE_VERDICT_PASS &&
                                            part->run_id == self->opened->id);
    afe_run_view_show(self->run, runs->pdata[0], runs->len > 1 ? runs->pdata[1] : NULL);
    gtk_stack_set_visible_child_name(self->depth, "run");
}

AfeLogQuery *afe_history_query_runs(AfeHistoryPage *self, gconstpointer ids, guint count)
{
    AfeLogQuery *query =
        afe_log_query_new(afe_workspace_get_log_path(self->workspace), NULL, AFE_QUERY_RUNS);
    g_array_append_vals(query->ids, ids, count);
    return query;
}

static void open_run(GtkWidget *page, gint64 id)
{
    AfeHistoryPage *self = AFE_HISTORY_PAGE(page);
    afe_log_query_start(&self->opening, afe_history_query_runs(self, &id, 1), on_opened, self);
}

static void on_row_activated(GtkWidget *page, const AfeRun *run)
{
    open_run(page, run->id);
}

static void on_part_activated(GtkWidget *page, const AfePartStanding *part)
{
    open_run(page, part->run_id);
}

static void on_waive(AfeHistoryPage *self)
{
    if (gtk_widget_get_visible(self->waive))
        afe_waiver_dialog_present(GTK_WIDGET(self), self->workspace, self->opened, open_run);
}

static void on_overlay(AfeHistoryPage *self)
{
    afe_log_query_start(&self->opening, afe_history_query_runs(self, self->ticked->data, 2),
                        on_opened, self);
}

static void on_back(AfeHistoryPage *self)
{
    gtk_stack_set_visible_child_name(self->depth, "browse");
}

void afe_opened_run_add_actions(GtkWidgetClass *widget_class)
{
    afe_class_add_action(widget_class, "history.overlay", G_CALLBACK(on_overlay));
    afe_class_add_action(widget_class, "history.waive", G_CALLBACK(on_waive));
    afe_class_add_action(widget_class, "history.back", G_CALLBACK(on_back));
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Left, GDK_ALT_MASK, "history.back",
                                        NULL);
}

void afe_opened_run_follow(AfeHistoryPage *self)
{
    afe_follow(self->parts, "row-activated", on_part_activated, self);
    afe_follow(self->list, "row-activated", on_row_activated, self);
}
