#include "io/export/export.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/output.h"
#include "io/export/extension.h"
#include "io/export/format.h"

struct AfeExport {
    const AfeExportFormat *format;
    AfeOutput *output;
    AfeExportFile file;
    GHashTable *misleading; /* the parts that are not good, but whose last run so far is a pass */
};

static const char *const extensions[] = {".csv", ".xlsx", ".json", ".stdf", ".std", ".xml", NULL};
static const AfeExportFormat *const formats[] = {&afe_export_csv,  &afe_export_xlsx,
                                                 &afe_export_json, &afe_export_stdf,
                                                 &afe_export_stdf, &afe_export_junit};

AfeExport *afe_export_open(const char *path, GError **error)
{
    int index = afe_extension_choose(path, extensions, error);
    AfeOutput *output = index < 0 ? NULL : afe_output_open(path, error);
    if (!output)
        return NULL;

    AfeExport *export = g_new(AfeExport, 1);
    *export = (AfeExport){
        formats[index], output, {.out = afe_output_stream(output)}, g_hash_table_new(NULL, NULL)};
    export->format->begin(&export->file);
    return export;
}

gboolean afe_export_add(AfeExport *export, const AfeRun *run, GError **error)
{
    if (export->format->attempts_only && !afe_run_is_attempt(run)) {
        export->file.left_out++;
        return TRUE;
    }
    if (!export->format->add(&export->file, run, error))
        return FALSE;
    export->file.written++;
    if (!run->part || run->part->verdict == AFE_VERDICT_PASS)
        return TRUE;
    if (run->verdict == AFE_VERDICT_PASS)
        g_hash_table_add(export->misleading, GSIZE_TO_POINTER(run->part->run_id));
    else
        g_hash_table_remove(export->misleading, GSIZE_TO_POINTER(run->part->run_id));
    return TRUE;
}

gboolean afe_export_finish(AfeExport *export, GPtrArray *warnings, GError **error)
{
    if (export->format->attempts_only && export->file.written == 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("This format holds only judged runs with a serial number, and there is "
                          "none among these. Export them as .csv or .json."));
    guint left_out = export->file.left_out;
    if (left_out > 0 && warnings)
        g_ptr_array_add(
            warnings,
            g_strdup_printf(ngettext("%u run was left out, because it did not test a part.",
                                     "%u runs were left out, because they did not test a part.",
                                     left_out),
                            left_out));
    if (g_hash_table_size(export->misleading) > 0 && warnings)
        g_ptr_array_add(warnings,
                        g_strdup_printf(_("Parts that are not good, though their last exported run "
                                          "is a pass: %u. The lot’s report names them."),
                                        g_hash_table_size(export->misleading)));
    return export->format->end(&export->file, error) && afe_output_commit(export->output, error);
}

void afe_export_free(AfeExport *export)
{
    if (export->file.state)
        export->format->free_state(export->file.state);
    g_hash_table_unref(export->misleading);
    afe_output_free(export->output);
    g_free(export);
}
