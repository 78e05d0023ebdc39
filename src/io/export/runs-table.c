/* Runs as CSV or .xlsx: a row for each measurement, and one for a run that has none. */
#include "io/export/format.h"
#include "io/export/spreadsheet.h"
#include "result/format.h"

#define MEASUREMENT_COLUMNS 12

static const char headings[] =
    "run_id,uuid,started,chip,lot,serial,station,operator,plan,device,simulated,retest,"
    "clock_hz,temperature_c,supply_v,run_verdict,bin,run_message,run_note,"
    "name,channel,value,unit,uncertainty,low,high,typical,origin,verdict,marginal,note,part_"
    "verdict";

static void begin_csv(AfeExportFile *file)
{
    file->state = afe_spreadsheet_new(file->out, AFE_SPREADSHEET_CSV, headings);
}

static void begin_xlsx(AfeExportFile *file)
{
    file->state = afe_spreadsheet_new(file->out, AFE_SPREADSHEET_XLSX, headings);
}

static void put_run(AfeSpreadsheet *sheet, const AfeRun *run)
{
    g_autofree char *started = afe_format_iso_time(run->started_us);
    const char *const texts[] = {run->uuid,          started,     run->chip,
                                 run->lot,           run->serial, run->station,
                                 run->operator_name, run->plan,   run->device};
    const double numbers[] = {!!run->simulated, !!run->retest, run->clock_hz, run->temperature_c,
                              run->supply_v};
    afe_spreadsheet_add_number(sheet, (double)run->id);
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        afe_spreadsheet_add_text(sheet, texts[i]);
    for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
        afe_spreadsheet_add_number(sheet, numbers[i]);
    afe_spreadsheet_add_text(sheet, afe_verdict_name(run->verdict));
    afe_spreadsheet_add_number(sheet, run->bin ? (double)run->bin : NAN);
    afe_spreadsheet_add_text(sheet, run->message);
    afe_spreadsheet_add_text(sheet, run->note);
}

static void put_measurement(AfeSpreadsheet *sheet, const AfeMeasurement *measurement)
{
    afe_spreadsheet_add_text(sheet, measurement->name);
    afe_spreadsheet_add_text(sheet, measurement->channel);
    afe_spreadsheet_add_number(sheet, measurement->value);
    afe_spreadsheet_add_text(sheet, measurement->unit);
    afe_spreadsheet_add_number(sheet, measurement->uncertainty);
    afe_spreadsheet_add_number(sheet, measurement->limit.low);
    afe_spreadsheet_add_number(sheet, measurement->limit.high);
    afe_spreadsheet_add_number(sheet, measurement->limit.typical);
    afe_spreadsheet_add_text(sheet, afe_origin_name(measurement->limit.origin));
    afe_spreadsheet_add_text(sheet, afe_verdict_name(measurement->verdict));
    afe_spreadsheet_add_number(sheet, !!measurement->marginal);
    afe_spreadsheet_add_text(sheet, measurement->note);
}

static gboolean add(AfeExportFile *file, const AfeRun *run, G_GNUC_UNUSED GError **error)
{
    for (guint i = 0; i < MAX(run->measurements->len, 1); i++) {
        put_run(file->state, run);
        if (i < run->measurements->len)
            put_measurement(file->state, run->measurements->pdata[i]);
        else
            for (int c = 0; c < MEASUREMENT_COLUMNS; c++)
                afe_spreadsheet_add_text(file->state, NULL);
        afe_spreadsheet_add_text(file->state,
                                 run->part ? afe_verdict_name(run->part->verdict) : NULL);
    }
    return TRUE;
}

static gboolean end(AfeExportFile *file, GError **error)
{
    return afe_spreadsheet_finish(file->state, error);
}

const AfeExportFormat afe_export_csv = {
    .begin = begin_csv, .add = add, .end = end, .free_state = (GDestroyNotify)afe_spreadsheet_free};
const AfeExportFormat afe_export_xlsx = {.begin = begin_xlsx,
                                         .add = add,
                                         .end = end,
                                         .free_state = (GDestroyNotify)afe_spreadsheet_free};
