#include "ui/pages/history/waiver-dialog.h"

#include "base/i18n.h"
#include "result/format.h"
#include "store/parts.h"
#include "ui/widgets/background-work.h"
#include "ui/widgets/forms.h"

typedef struct {
    AfeWorkspace *workspace;
    void (*logged)(GtkWidget *page, gint64 id);
    gint64 id;
    GtkWidget *name_entry;
    GtkWidget *reason_entry;
} Question;

typedef struct {
    Question question;
    char *db_path;
    char *name;
    char *reason;
} Waiver;

static void free_waiver(gpointer data)
{
    Waiver *waiver = data;
    g_free(waiver->db_path);
    g_free(waiver->name);
    g_free(waiver->reason);
    g_free(waiver);
}

static gboolean log_waiver(gpointer data, G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    const Waiver *waiver = data;
    g_autoptr(AfeStore) store = afe_store_open(waiver->db_path, AFE_STORE_WRITE, error);
    g_autoptr(AfeRun) run =
        store ? afe_store_waive(store, waiver->question.id, waiver->name, waiver->reason, error)
              : NULL;
    return run != NULL;
}

static void on_logged(gpointer page, gpointer data, const GError *error)
{
    const Question *question = &((Waiver *)data)->question;
    if (!gtk_widget_get_root(page))
        return;
    if (error) {
        afe_workspace_show_error(question->workspace, error);
        return;
    }
    afe_workspace_notify_log_changed(question->workspace);
    question->logged(page, question->id);
}

static void on_waive(GtkWidget *page, G_GNUC_UNUSED const char *response, GObject *dialog)
{
    static const AfeWorkFuncs funcs = {log_waiver, free_waiver};
    const Question *question = g_object_get_data(dialog, "question");
    Waiver *waiver = g_new(Waiver, 1);
    *waiver = (Waiver){*question, g_strdup(afe_workspace_get_log_path(question->workspace)),
                       afe_entry_dup_text(question->name_entry),
                       afe_entry_dup_text(question->reason_entry)};
    afe_work_complete(&funcs, waiver, on_logged, page);
}

static void on_typed(AdwMessageDialog *dialog)
{
    const Question *question = g_object_get_data(G_OBJECT(dialog), "question");
    g_autofree char *name = afe_entry_dup_text(question->name_entry);
    g_autofree char *reason = afe_entry_dup_text(question->reason_entry);
    adw_message_dialog_set_response_enabled(dialog, "waive", name && reason);
}

static GtkWidget *add_entry(GtkWidget *box, const char *label, AdwMessageDialog *dialog)
{
    GtkWidget *entry = gtk_entry_new();
    gtk_box_append(GTK_BOX(box),
                   g_object_new(GTK_TYPE_LABEL, "label", label, "xalign", 0.0F, NULL));
    gtk_box_append(GTK_BOX(box), entry);
    afe_widget_set_label(entry, label);
    afe_follow(entry, "changed", on_typed, dialog);
    return entry;
}

void afe_waiver_dialog_present(GtkWidget *page, AfeWorkspace *workspace, const AfeRun *run,
                               void (*logged)(GtkWidget *page, gint64 id))
{
    g_autofree char *text = g_strdup_printf(_("%s: %s. A waiver cannot be taken back."),
                                            run->serial, run->part->reason);
    g_autofree char *body = afe_format_line(text);
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(
        GTK_WINDOW(gtk_widget_get_root(page)), _("Accept This Part by a Waiver?"), body));
    adw_message_dialog_add_responses(dialog, "cancel", _("_Cancel"), "waive", _("_Log Waiver"),
                                     NULL);
    adw_message_dialog_set_response_enabled(dialog, "waive", FALSE);

    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 6);
    Question *question = g_new(Question, 1);
    *question = (Question){.workspace = workspace, .logged = logged, .id = run->id};
    question->name_entry = add_entry(box, _("Your name"), dialog);
    question->reason_entry = add_entry(box, _("Reason"), dialog);
    g_object_set_data_full(G_OBJECT(dialog), "question", question, g_free);
    adw_message_dialog_set_extra_child(dialog, box);
    g_signal_connect_object(dialog, "response::waive", G_CALLBACK(on_waive), page,
                            G_CONNECT_SWAPPED);
    gtk_window_present(GTK_WINDOW(dialog));
}
