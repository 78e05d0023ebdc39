#include "ui/app/selftest-dialog.h"

#include "base/i18n.h"
#include "hw/instruments/generator.h"
#include "hw/selftest/selftest.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

#include <adwaita.h>

typedef struct {
    AfeWorkspace *workspace;
    GtkWindow *window;
    AfeConnection *connection;
    GStrv generators;
    GPtrArray *checks;
} Job;

static gboolean run(AfeJob *job, AfeDevice *device, gpointer data, GError **error)
{
    Job *work = data;
    GCancellable *cancellable = afe_job_cancellable(job);
    AfeDeviceOptions options = afe_connection_options(work->connection);
    if (!device && afe_connection_switches_power(work->connection) &&
        !afe_generator_silence_all(work->generators, cancellable, error))
        return FALSE;
    work->checks = device
                       ? afe_selftest_device(device, cancellable, error)
                       : afe_selftest_connect(work->connection->chip, &options, cancellable, error);
    return work->checks != NULL;
}

static GtkWidget *new_row(const AfeCheck *check)
{
    GtkWidget *row = adw_action_row_new();
    g_autofree char *title = g_markup_escape_text(check->label, -1);
    g_autofree char *detail = g_markup_escape_text(check->detail, -1);
    g_object_set(row, "title", title, "subtitle", detail, NULL);

    GtkWidget *verdict = gtk_label_new(afe_verdict_label(check->verdict));
    gtk_widget_add_css_class(verdict, "heading");
    if (check->verdict == AFE_VERDICT_PASS || check->verdict == AFE_VERDICT_FAIL)
        gtk_widget_add_css_class(verdict, check->verdict == AFE_VERDICT_PASS ? "success" : "error");
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), verdict);
    return row;
}

static const char *heading_for(AfeVerdict verdict)
{
    if (verdict == AFE_VERDICT_PASS)
        return _("Self-Test Passed");
    return verdict == AFE_VERDICT_FAIL ? _("Self-Test Failed") : _("Self-Test Inconclusive");
}

static void done(const GError *error, gpointer data)
{
    g_autofree Job *work = data;
    g_autoptr(GPtrArray) checks = work->checks;
    g_autoptr(AfeConnection) connection = work->connection;
    g_strfreev(work->generators);
    if (error) {
        afe_workspace_show_error(work->workspace, error);
        return;
    }
    GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE,
                                   "width-request", 480, NULL);
    gtk_widget_add_css_class(list, "boxed-list");
    for (guint i = 0; i < checks->len; i++)
        gtk_list_box_append(GTK_LIST_BOX(list), new_row(checks->pdata[i]));
    afe_dialog_tell(work->window, heading_for(afe_selftest_verdict(checks)),
                    afe_connection_is_virtual(connection)
                        ? _("This is the virtual board, so no real wire was tested.")
                        : NULL,
                    list);
}

void afe_selftest_dialog_run(GtkWindow *parent, AfeWorkspace *workspace)
{
    static const AfeJobFuncs funcs = {.run = run, .done = done, .device_optional = TRUE};
    Job *work = g_new(Job, 1);
    *work = (Job){workspace, parent, afe_connection_copy(afe_workspace_get_connection(workspace)),
                  afe_workspace_dup_generators(workspace), NULL};
    afe_workspace_run_job(workspace, &funcs, work);
}
