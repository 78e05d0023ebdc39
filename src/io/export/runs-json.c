/* Runs as a JSON array, one run a line. */
#include "io/export/format.h"
#include "result/json.h"

static void begin(AfeExportFile *file)
{
    fputc('[', file->out);
}

static gboolean add(AfeExportFile *file, const AfeRun *run, G_GNUC_UNUSED GError **error)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_run(json_builder_begin_object(builder), run, AFE_DETAIL_MEASUREMENTS);
    g_autofree char *text = afe_json_finish(builder);
    fprintf(file->out, "%s\n%s", file->written > 0 ? "," : "", text);
    return TRUE;
}

static gboolean end(AfeExportFile *file, G_GNUC_UNUSED GError **error)
{
    fputs("\n]\n", file->out);
    return TRUE;
}

const AfeExportFormat afe_export_json = {.begin = begin, .add = add, .end = end};
