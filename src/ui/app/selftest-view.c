#include "ui/app/selftest-view.h"

#include "base/i18n.h"
#include "hw/instruments/generator.h"
#include "hw/selftest/selftest.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/forms.h"

typedef struct {
    AfeConnection *connection;
    gboolean use_open;
    GStrv generators;
    GPtrArray *checks;
    GError *fault; /* of an adapter that is not the open one, which must not lose that */
    AfeSelftestDone done;
    gpointer owner;
} Job;

static gboolean run(AfeJob *job, AfeDevice *device, gpointer data, GError **error)
{
    Job *work = data;
    GCancellable *cancellable = afe_job_cancellable(job);
    AfeDeviceOptions options = afe_connection_options(work->connection);
    if (device && work->use_open) {
        work->checks = afe_selftest_device(device, cancellable, error);
        return work->checks != NULL;
    }
    if (!afe_connection_switches_power(work->connection) ||
        afe_generator_silence_all(work->generators, cancellable, &work->fault))
        work->checks =
            afe_selftest_connect(work->connection->chip, &options, cancellable, &work->fault);
    return TRUE;
}

static void finish(const GError *error, gpointer data)
{
    g_autofree Job *work = data;
    g_autoptr(GPtrArray) checks = work->checks;
    g_autoptr(GError) fault = work->fault;
    afe_connection_free(work->connection);
    g_strfreev(work->generators);
    if (work->owner)
        work->done(work->owner, checks, fault ? fault : error);
    g_clear_weak_pointer(&work->owner);
}

void afe_selftest_start(AfeWorkspace *workspace, const AfeConnection *connection, gboolean use_open,
                        AfeSelftestDone done, gpointer owner)
{
    static const AfeJobFuncs funcs = {.run = run, .done = finish, .device_optional = TRUE};
    Job *work = g_new(Job, 1);
    *work = (Job){afe_connection_copy(connection), use_open,
                  afe_workspace_dup_generators(workspace), .done = done};
    g_set_weak_pointer(&work->owner, owner);
    afe_workspace_run_job(workspace, &funcs, work);
}

const char *afe_selftest_heading(const GPtrArray *checks)
{
    AfeVerdict verdict = afe_selftest_verdict(checks);
    if (verdict == AFE_VERDICT_PASS)
        return _("Self-Test Passed");
    return verdict == AFE_VERDICT_FAIL ? _("Self-Test Failed") : _("Self-Test Inconclusive");
}

static GtkWidget *new_row(const AfeCheck *check)
{
    g_autofree char *title = afe_verdict_with_sign(check->verdict, check->label);
    g_autofree char *markup = g_markup_printf_escaped("<b>%s</b>  %s", title, check->detail);
    GtkWidget *row = g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "wrap", TRUE,
                                  "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "tooltip-text",
                                  afe_verdict_label(check->verdict), NULL);
    afe_widget_set_class(row, "error", check->verdict == AFE_VERDICT_FAIL);
    afe_widget_set_class(row, "dim-label", check->verdict == AFE_VERDICT_NONE);
    return row;
}

void afe_selftest_fill(GtkBox *box, const GPtrArray *checks)
{
    afe_box_remove_all(box);
    for (int verdict = AFE_VERDICT_FAIL; checks && verdict >= AFE_VERDICT_NONE; verdict--) {
        for (guint i = 0; i < checks->len; i++) {
            const AfeCheck *check = checks->pdata[i];
            if ((int)check->verdict == verdict)
                gtk_box_append(box, new_row(check));
        }
    }
}
