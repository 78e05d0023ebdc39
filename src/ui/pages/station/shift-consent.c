#include "ui/pages/station/shift-consent.h"

#include "base/i18n.h"
#include "result/format.h"
#include "store/line.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/background-work.h"
#include "ui/widgets/forms.h"

typedef struct {
    AfePartJob *job;
    AfeShiftConsentDone done;
    char *db_path;
    AfeRun *first; /* what the shift's runs will have in common */
    char *other_revision;
    GtkWidget *page;
} Consent;

static void clear_consent(gpointer data)
{
    Consent *consent = data;
    g_clear_pointer(&consent->job, afe_part_job_free);
    afe_run_unref(consent->first);
    g_free(consent->db_path);
    g_free(consent->other_revision);
}

static void release_consent(gpointer data)
{
    g_atomic_rc_box_release_full(data, clear_consent);
}

static void ask_next(Consent *consent);

static void on_answered(GtkWidget *page, const char *response, GObject *dialog)
{
    Consent *consent = g_object_get_data(dialog, "consent");
    if (g_str_equal(response, "cancel")) {
        consent->done(page, NULL, NULL);
        return;
    }
    if (consent->other_revision)
        g_clear_pointer(&consent->other_revision, g_free);
    else
        consent->job->options.command = consent->job->plan->command;
    ask_next(consent);
}

/* No answer is the default, since a barcode scanner types Enter. */
static void ask(Consent *consent, const char *heading, const char *body, const char *yes)
{
    GtkWidget *dialog =
        adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(consent->page)), heading, body);
    adw_message_dialog_add_responses(ADW_MESSAGE_DIALOG(dialog), "cancel", _("_Cancel"), "yes", yes,
                                     NULL);
    adw_message_dialog_set_close_response(ADW_MESSAGE_DIALOG(dialog), "cancel");
    g_object_set_data_full(G_OBJECT(dialog), "consent", g_atomic_rc_box_acquire(consent),
                           release_consent);
    g_signal_connect_object(dialog, "response", G_CALLBACK(on_answered), consent->page,
                            G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
    gtk_window_set_focus(GTK_WINDOW(dialog), NULL);
}

static void ask_next(Consent *consent)
{
    const AfePartJob *job = consent->job;
    if (consent->other_revision) {
        g_autofree char *body = g_strdup_printf(
            _("Lot %s was last tested with revision %s of the plan %s, which is now revision %s. "
              "A failure stands until its own revision passes."),
            consent->first->lot, consent->other_revision, job->plan->id, consent->first->revision);
        g_autofree char *line = afe_format_line(body);
        ask(consent, _("Mix Revisions in This Lot?"), line, _("_Mix Revisions"));
    } else if (job->plan->command && !job->options.command) {
        g_autofree char *command = afe_format_line(job->plan->command);
        g_autofree char *body = g_strdup_printf(
            _("The plan runs this after each part, with your rights:\n\n%s"), command);
        ask(consent, _("Allow the Plan’s Command?"), body, _("_Allow"));
    } else {
        consent->done(consent->page, g_steal_pointer(&consent->job), NULL);
    }
}

static gboolean read_log(gpointer data, G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    Consent *consent = data;
    g_autoptr(AfeStore) store = afe_store_open(consent->db_path, AFE_STORE_WRITE, error);
    return store &&
           afe_store_other_revision(store, consent->first, &consent->other_revision, error);
}

static void on_log_read(gpointer page, gpointer data, const GError *error)
{
    Consent *consent = data;
    if (error)
        consent->done(page, NULL, error);
    else
        ask_next(consent);
}

void afe_shift_consent_ask(GCancellable **slot, GtkWidget *page, AfeWorkspace *workspace,
                           AfePartJob *job, AfeShiftConsentDone done)
{
    static const AfeWorkFuncs funcs = {read_log, release_consent};
    AfeRun *first = afe_run_new_blank();
    first->chip = g_strdup(afe_workspace_get_chip(workspace)->id);
    first->lot = g_strdup(job->options.labels.lot);
    first->plan = g_strdup(job->plan->id);
    first->revision = afe_revision_of(job->plan->text);
    first->simulated =
        afe_device_name_is_simulated(afe_workspace_get_connection(workspace)->device);

    Consent *consent = g_atomic_rc_box_new(Consent);
    *consent =
        (Consent){job, done, g_strdup(afe_workspace_get_log_path(workspace)), first, NULL, page};
    afe_work_start(slot, &funcs, consent, on_log_read, page);
}
