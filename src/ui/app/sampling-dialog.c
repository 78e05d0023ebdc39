#include "ui/app/sampling-dialog.h"

#include "base/i18n.h"
#include "bench/tuning/sampling.h"
#include "ui/app/workspace-device.h"
#include "ui/plot/plot-view.h"
#include "ui/widgets/widgets.h"

#include <adwaita.h>

#define PLOT_WIDTH 520
#define PLOT_HEIGHT 200

typedef struct {
    AfeWorkspace *workspace;
    GtkWindow *window;
    AfeSamplingSweep sweep;
} Job;

static gboolean run(AfeJob *job, AfeDevice *device, gpointer data, GError **error)
{
    return afe_sampling_sweep(device, &((Job *)data)->sweep, afe_job_cancellable(job), error);
}

static void on_use(GObject *dialog)
{
    const Job *work = g_object_get_data(dialog, "job");
    afe_workspace_set_sensor(work->workspace, &work->sweep.best);
}

static GtkWidget *new_plots(const AfeSamplingSweep *sweep)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    g_autoptr(GPtrArray) plots = afe_sampling_plots(sweep);
    for (guint i = 0; i < plots->len; i++) {
        AfePlot *plot = plots->pdata[i];
        GtkWidget *view = g_object_new(AFE_TYPE_PLOT_VIEW, "width-request", PLOT_WIDTH,
                                       "height-request", PLOT_HEIGHT, NULL);
        afe_widget_set_label(view, plot->title);
        afe_plot_view_set_plot(AFE_PLOT_VIEW(view), plot);
        gtk_box_append(GTK_BOX(box), view);
    }
    return box;
}

static void done(const GError *error, gpointer data)
{
    g_autofree Job *work = data;
    if (error) {
        afe_workspace_show_error(work->workspace, error);
        return;
    }
    const AfeSensorSettings *best = &work->sweep.best;
    g_autofree char *body =
        best->reset_at > 0
            ? g_strdup_printf(
                  _("Best: the reset level at %.0f %% of a pixel, the video at %.0f %%."),
                  100 * best->reset_at, 100 * best->video_at)
            : g_strdup_printf(_("Best: the video at %.0f %% of a pixel."), 100 * best->video_at);
    AdwMessageDialog *dialog =
        ADW_MESSAGE_DIALOG(adw_message_dialog_new(work->window, _("Sampling Instants"), body));
    adw_message_dialog_set_extra_child(dialog, new_plots(&work->sweep));
    adw_message_dialog_add_responses(dialog, "close", _("_Close"), "use", _("_Use the Best"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "use", ADW_RESPONSE_SUGGESTED);
    adw_message_dialog_set_default_response(dialog, "use");
    g_object_set_data_full(G_OBJECT(dialog), "job", g_steal_pointer(&work), g_free);
    g_signal_connect(dialog, "response::use", G_CALLBACK(on_use), NULL);
    gtk_window_present(GTK_WINDOW(dialog));
}

void afe_sampling_dialog_run(GtkWindow *parent, AfeWorkspace *workspace)
{
    static const AfeJobFuncs funcs = {.run = run, .done = done};
    Job *work = g_new(Job, 1);
    *work = (Job){.workspace = workspace, .window = parent};
    afe_workspace_run_job(workspace, &funcs, work);
}
