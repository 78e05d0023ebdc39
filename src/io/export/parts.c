#include "io/export/parts.h"

#include "base/output.h"
#include "io/export/extension.h"
#include "io/export/spreadsheet.h"
#include "result/format.h"
#include "result/json.h"

enum {
    CSV,
    XLSX,
    JSON
};

void afe_export_parts_json(const GPtrArray *parts, FILE *out)
{
    fputc('[', out);
    for (guint i = 0; i < parts->len; i++) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_standing(json_builder_begin_object(builder), parts->pdata[i]);
        g_autofree char *text = afe_json_finish(builder);
        fprintf(out, "%s\n%s", i > 0 ? "," : "", text);
    }
    fputs(parts->len > 0 ? "\n]\n" : "]\n", out);
}

static void add_row(AfeSpreadsheet *sheet, const AfePartStanding *part)
{
    g_autofree char *started = afe_format_iso_time(part->started_us);
    afe_spreadsheet_add_text(sheet, part->serial);
    afe_spreadsheet_add_text(sheet, afe_verdict_name(part->verdict));
    afe_spreadsheet_add_number(sheet, part->attempts);
    const char *const texts[] = {part->reason,   part->lot,     part->chip, part->plan,
                                 part->revision, part->station, started};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        afe_spreadsheet_add_text(sheet, texts[i]);
    const double numbers[] = {(double)part->run_id, part->bin ? (double)part->bin : NAN,
                              !!part->marginal,     !!part->waived,
                              !!part->by_clock,     !!part->simulated};
    for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
        afe_spreadsheet_add_number(sheet, numbers[i]);
}

static gboolean write_sheet(const GPtrArray *parts, FILE *out, AfeSpreadsheetKind kind,
                            GError **error)
{
    g_autoptr(AfeSpreadsheet) sheet =
        afe_spreadsheet_new(out, kind,
                            "serial,verdict,attempts,reason,lot,chip,plan,revision,station,started,"
                            "run_id,bin,marginal,waived,by_clock,simulated");
    for (guint i = 0; i < parts->len; i++)
        add_row(sheet, parts->pdata[i]);
    return afe_spreadsheet_finish(sheet, error);
}

gboolean afe_export_parts(const GPtrArray *parts, const char *path, GError **error)
{
    static const char *const extensions[] = {
        [CSV] = ".csv", [XLSX] = ".xlsx", [JSON] = ".json", NULL};
    int format = afe_extension_choose(path, extensions, error);
    g_autoptr(AfeOutput) output = format < 0 ? NULL : afe_output_open(path, error);
    if (!output)
        return FALSE;
    FILE *out = afe_output_stream(output);
    if (format == JSON)
        afe_export_parts_json(parts, out);
    else if (!write_sheet(parts, out, format == CSV ? AFE_SPREADSHEET_CSV : AFE_SPREADSHEET_XLSX,
                          error))
        return FALSE;
    return afe_output_commit(output, error);
}
