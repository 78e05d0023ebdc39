#include "ui/results/saving.h"

#include "base/error.h"
#include "base/i18n.h"
#include "bench/records.h"
#include "io/export/export.h"
#include "io/report/report.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/widgets.h"

#define PENDING "afe-saving"

typedef struct Saving Saving;
typedef gboolean (*WriteFunc)(const Saving *saving, const char *path, GPtrArray *warnings,
                              GError **error);

/* What was on show when the user asked, whatever comes while the dialog is open. */
struct Saving {
    WriteFunc write;
    AfeRun *run;
    AfeRun *second;
    AfeLot *lot;
    AfeLogQuery *query;
    GCancellable *cancellable;
};

static void free_saving(gpointer data)
{
    Saving *saving = data;
    g_clear_pointer(&saving->run, afe_run_unref);
    g_clear_pointer(&saving->second, afe_run_unref);
    g_clear_pointer(&saving->lot, afe_lot_unref);
    g_clear_pointer(&saving->query, afe_log_query_free);
    g_clear_object(&saving->cancellable);
    g_free(saving);
}

static gboolean write_report(const Saving *saving, const char *path, GPtrArray *warnings,
                             GError **error)
{
    if (saving->lot)
        return afe_report_lot(saving->lot, path, warnings, saving->cancellable, error);
    if (saving->second)
        return afe_report_comparison(saving->run, saving->second, path, warnings,
                                     saving->cancellable, error);
    return afe_report_run(saving->run, path, warnings, saving->cancellable, error);
}

static gboolean write_export(const Saving *saving, const char *path, GPtrArray *warnings,
                             GError **error)
{
    if (saving->query)
        return afe_log_query_export(saving->query, path, warnings, saving->cancellable, error);
    g_autoptr(AfeExport) export = afe_export_open(path, error);
    return export && afe_export_add(export, saving->run, error) &&
           (!saving->second || afe_export_add(export, saving->second, error)) &&
           afe_export_finish(export, warnings, error);
}

/* A pass may have been superseded while it was on show. */
static gboolean reread(AfeRun **run, GError **error)
{
    if (!*run || !(*run)->part)
        return TRUE;
    g_autoptr(AfeStore) store = afe_store_open((*run)->part->log_path, AFE_STORE_READ, error);
    g_autoptr(AfeRun) now = store ? afe_store_load(store, (*run)->id, AFE_DETAIL_ALL, error) : NULL;
    if (!now)
        return FALSE;
    if (!g_str_equal(now->uuid, (*run)->uuid))
        return afe_fail(error, AFE_ERROR_INPUT, _("There is no run %lld in %s."),
                        (long long)now->id, afe_store_path(store));
    afe_run_unref(*run);
    *run = g_steal_pointer(&now);
    return TRUE;
}

/* A file that lacks something is shown as an error, which stays until it has been read. */
static gboolean save(gpointer data, const char *path, GError **error)
{
    Saving *saving = data;
    g_autoptr(GPtrArray) warnings = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    if (!reread(&saving->run, error) || !reread(&saving->second, error) ||
        !saving->write(saving, path, warnings, error))
        return FALSE;
    if (warnings->len == 0)
        return TRUE;
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *text = g_strjoinv(" ", (GStrv)warnings->pdata);
    return afe_fail(error, AFE_ERROR_STORAGE, _("“%s” was saved, with a warning: %s"), name, text);
}

static void on_path(GtkWidget *widget, const char *path)
{
    Saving *saving = g_object_steal_data(G_OBJECT(widget), PENDING);
    if (!saving)
        return;
    saving->cancellable = g_cancellable_new();
    afe_widget_save_long_file(widget, path, save, saving, free_saving, saving->cancellable);
}

static void ask(GtkWidget *widget, Saving saving, const char *name)
{
    const char *const reports[] = {_("PDF document"), "pdf", _("Web page"), "html", NULL};
    const char *const exports[] = {
        "CSV",     "csv",      "Excel",     "xlsx", "JSON", "json",
        "STDF V4", "stdf std", "JUnit XML", "xml",  NULL,
    };
    const char *const lists[] = {"CSV", "csv", "Excel", "xlsx", "JSON", "json", NULL};
    gboolean parts = saving.query && saving.query->parts & AFE_QUERY_STANDINGS;
    gboolean report = saving.write == write_report;
    g_object_set_data_full(G_OBJECT(widget), PENDING, g_memdup2(&saving, sizeof saving),
                           free_saving);
    afe_file_dialog_save(widget,
                         report  ? _("Save Report")
                         : parts ? _("Export Parts")
                                 : _("Export Runs"),
                         name,
                         report  ? reports
                         : parts ? lists
                                 : exports,
                         on_path);
}

static void ask_for_run(GtkWidget *widget, WriteFunc write, AfeRun *run, AfeRun *second,
                        const char *extension)
{
    g_autofree char *name = afe_records_run_file_name(run, extension);
    ask(widget,
        (Saving){write, .run = afe_run_ref(run), .second = second ? afe_run_ref(second) : NULL},
        name);
}

void afe_save_run_report(GtkWidget *widget, AfeRun *run, AfeRun *second)
{
    ask_for_run(widget, write_report, run, second, "pdf");
}

void afe_save_run_export(GtkWidget *widget, AfeRun *run, AfeRun *second)
{
    ask_for_run(widget, write_export, run, second, "csv");
}

void afe_save_lot_report(GtkWidget *widget, AfeLot *lot)
{
    g_autofree char *name = afe_records_lot_file_name(lot, "pdf");
    ask(widget, (Saving){write_report, .lot = afe_lot_ref(lot)}, name);
}

void afe_save_log_export(GtkWidget *widget, AfeLogQuery *query)
{
    ask(widget, (Saving){write_export, .query = query},
        query->parts & AFE_QUERY_STANDINGS ? "parts.csv" : "runs.csv");
}
