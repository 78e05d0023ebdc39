/* Reads runs from the log. */
#include "base/error.h"
#include "base/i18n.h"
#include "store/attempts.h"
#include "store/checksum.h"
#include "store/packing.h"

#define SELECT_HEAD                                                                                \
    "SELECT id, uuid, started_us, duration_s, chip, serial, lot, operator, station, note, device," \
    " generator, simulated, clock_hz, temperature_c, supply_v, version, plan, verdict, marginal,"  \
    " retest, message, bin, bin_name, meter, psu, revision, sequence_us, attempt, attempt_limit,"  \
    " reference, pruned FROM runs"

static char *copy_text(AfeSqlRow *row)
{
    return g_strdup(afe_sql_text(row));
}

static void read_warnings(AfeStore *store, AfeRun *run)
{
    sqlite3_stmt *rows = afe_sql_query(
        store, "SELECT text FROM warnings WHERE run_id = ? ORDER BY position", "i", run->id);
    while (afe_sql_next(store, rows))
        g_ptr_array_add(run->warnings, g_strdup(afe_sql_name(store, &(AfeSqlRow){rows, 0})));
}

static AfeRun *read_head(AfeStore *store, sqlite3_stmt *statement)
{
    AfeSqlRow *row = &(AfeSqlRow){statement, 0};
    AfeRun *run = afe_run_new_blank();
    run->id = afe_sql_int(row);
    run->uuid = g_strdup(afe_sql_name(store, row));
    run->started_us = afe_sql_int(row);
    run->duration_s = afe_sql_double(row);
    run->chip = copy_text(row);
    run->serial = copy_text(row);
    run->lot = copy_text(row);
    run->operator_name = copy_text(row);
    run->station = copy_text(row);
    run->note = copy_text(row);
    run->device = copy_text(row);
    run->generator = copy_text(row);
    run->simulated = afe_sql_int(row) != 0;
    run->clock_hz = afe_sql_double(row);
    run->temperature_c = afe_sql_double(row);
    run->supply_v = afe_sql_double(row);
    run->version = copy_text(row);
    run->plan = copy_text(row);
    run->verdict = afe_sql_verdict(store, row);
    run->marginal = afe_sql_int(row) != 0;
    run->retest = afe_sql_int(row) != 0;
    run->message = copy_text(row);
    run->bin = (guint)afe_sql_int(row);
    run->bin_name = copy_text(row);
    run->meter = copy_text(row);
    run->psu = copy_text(row);
    run->revision = copy_text(row);
    run->sequence_us = afe_sql_int(row);
    run->attempt = (guint)afe_sql_int(row);
    run->attempt_limit = (guint)afe_sql_int(row);
    run->reference = afe_sql_int(row) != 0;
    run->pruned = afe_sql_int(row) != 0;
    return run;
}

static void read_measurements(AfeStore *store, AfeRun *run)
{
    sqlite3_stmt *rows = afe_sql_query(
        store,
        "SELECT name, channel, unit, value, uncertainty, low, high, typical, origin, verdict,"
        " marginal, note, curve FROM measurements LEFT JOIN specs ON id = spec_id"
        " WHERE run_id = ? ORDER BY position",
        "i", run->id);
    while (afe_sql_next(store, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        AfeMeasurement *measurement =
            afe_run_add_measurement(run, afe_sql_name(store, row), NULL, NAN, NAN);
        measurement->channel = copy_text(row);
        g_autofree char *unit = copy_text(row);
        afe_measurement_set_unit(measurement, unit);
        measurement->value = afe_sql_double(row);
        measurement->uncertainty = afe_sql_double(row);
        measurement->limit = afe_sql_limit(store, row);
        measurement->verdict = afe_sql_verdict(store, row);
        measurement->marginal = afe_sql_int(row) != 0;
        measurement->note = copy_text(row);
        measurement->curve = copy_text(row);
    }
}

static void read_registers(AfeStore *store, AfeRun *run)
{
    sqlite3_stmt *rows = afe_sql_query(
        store,
        "SELECT test, name, address, value FROM registers WHERE run_id = ? ORDER BY position", "i",
        run->id);
    while (afe_sql_next(store, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        const char *test = afe_sql_text(row);
        const char *name = afe_sql_text(row);
        guint address = (guint)afe_sql_int(row);
        afe_run_add_register(run, test, name, address, (guint)afe_sql_int(row));
    }
}

static void read_marks(AfeStore *store, AfeCurve *curve, const char *json)
{
    sqlite3_stmt *rows =
        afe_sql_query(store,
                      "SELECT json_extract(value, '$.x'), json_extract(value, '$.y'),"
                      " json_extract(value, '$.label') FROM json_each(?, '$.marks')",
                      "s", json);
    while (afe_sql_next(store, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        double x = afe_sql_double(row);
        double y = afe_sql_double(row);
        afe_curve_add_mark(curve, x, y, afe_sql_text(row));
    }
}

static void read_x(AfeStore *store, AfeCurve *curve, AfeSqlRow *row)
{
    gsize size;
    double start = afe_sql_double(row);
    double step = afe_sql_double(row);
    const guint8 *x = afe_sql_blob(row, &size);
    if (!isnan(start + step)) {
        for (gsize i = 0; i < curve->length; i++)
            curve->x[i] = start + (double)i * step;
    } else if (afe_pack_fits(AFE_PACK_DOUBLE, size, (gint64)curve->length)) {
        afe_unpack(x, AFE_PACK_DOUBLE, curve->x, curve->length);
    } else {
        afe_sql_damaged(store);
    }
}

static void read_curve(AfeStore *store, AfeRun *run, AfeSqlRow *row)
{
    gsize size;
    gint64 length = afe_sql_int(row);
    const char *y_type = afe_sql_name(store, row);
    const guint8 *y = afe_sql_blob(row, &size);
    if (!afe_pack_fits(y_type, size, length)) {
        afe_sql_damaged(store);
        return;
    }
    AfeCurve *curve = afe_run_add_curve(run, afe_sql_name(store, row), NULL, (gsize)length);
    afe_unpack(y, y_type, curve->y, curve->length);
    read_x(store, curve, row);
    curve->channel = copy_text(row);
    curve->title = copy_text(row);
    curve->x_label = copy_text(row);
    curve->x_unit = copy_text(row);
    curve->y_label = copy_text(row);
    curve->y_unit = copy_text(row);
    curve->low = afe_sql_double(row);
    curve->high = afe_sql_double(row);
    read_marks(store, curve, afe_sql_text(row));
}

static void read_curves(AfeStore *store, AfeRun *run)
{
    sqlite3_stmt *rows = afe_sql_query(
        store,
        "SELECT length, y_type, y, name, x_start, x_step, x, channel, title, x_label, x_unit,"
        " y_label, y_unit, low, high, marks FROM curves WHERE run_id = ? ORDER BY position",
        "i", run->id);
    while (afe_sql_next(store, rows))
        read_curve(store, run, &(AfeSqlRow){rows, 0});
}

static void read_texts(AfeStore *store, AfeRun *run)
{
    AfeSqlRow row = {afe_sql_query(store,
                                   "SELECT (SELECT text FROM texts WHERE id = plan_text_id),"
                                   " (SELECT text FROM texts WHERE id = chip_text_id)"
                                   " FROM runs WHERE id = ?",
                                   "i", run->id),
                     0};
    if (afe_sql_next(store, row.statement)) {
        run->plan_text = copy_text(&row);
        run->chip_text = copy_text(&row);
    }
}

static void read_pieces(AfeStore *store, AfeRun *run, AfeRunPieces pieces)
{
    if (pieces & AFE_RUN_CHECKSUMS)
        afe_checksums_verify(store, run->id, pieces | AFE_RUN_HEAD);
    if (pieces & AFE_RUN_WARNINGS)
        read_warnings(store, run);
    if (pieces & AFE_RUN_MEASUREMENTS)
        read_measurements(store, run);
    if (pieces & AFE_RUN_REGISTERS)
        read_registers(store, run);
    if (pieces & AFE_RUN_CURVES)
        read_curves(store, run);
    if (pieces & AFE_RUN_TEXTS)
        read_texts(store, run);
}

static AfeRunPieces pieces_for(AfeDetail detail)
{
    if (detail >= AFE_DETAIL_ALL)
        return AFE_RUN_WHOLE;
    return AFE_RUN_CHECKSUMS | AFE_RUN_WARNINGS |
           (detail >= AFE_DETAIL_MEASUREMENTS ? AFE_RUN_MEASUREMENTS | AFE_RUN_REGISTERS : 0);
}

AfeRun *afe_sql_read_run(AfeStore *store, gint64 id, AfeRunPieces pieces)
{
    sqlite3_stmt *rows = afe_sql_query(store, SELECT_HEAD " WHERE id = ?", "i", id);
    g_autoptr(AfeRun) run = afe_sql_next(store, rows) ? read_head(store, rows) : NULL;
    if (run)
        read_pieces(store, run, pieces);
    return store->fault ? NULL : g_steal_pointer(&run);
}

AfeRun *afe_store_load(AfeStore *store, gint64 id, AfeDetail detail, GError **error)
{
    afe_sql_begin_read(store);
    g_autoptr(AfeRun) run = afe_sql_read_run(store, id, pieces_for(detail));
    if (run)
        afe_attempts_set_part(store, run);
    if (!afe_sql_end(store, error))
        return NULL;
    if (!run)
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT, _("There is no run %lld in %s."),
                    (long long)id, store->path);
    return g_steal_pointer(&run);
}

/* Begins a transaction with a query on the filtered runs. */
static sqlite3_stmt *begin_query(AfeStore *store, const char *select, const AfeFilter *filter,
                                 const char *order)
{
    g_autofree char *where = afe_sql_where(filter);
    g_autofree char *sql = g_strconcat(select, " WHERE ", where, order, NULL);
    afe_sql_begin_read(store);
    return afe_sql_query(store, sql, "");
}

GPtrArray *afe_store_list(AfeStore *store, const AfeFilter *filter, guint offset, guint limit,
                          GError **error)
{
    g_autoptr(GPtrArray) runs = g_ptr_array_new_with_free_func((GDestroyNotify)afe_run_unref);
    g_autofree char *order =
        g_strdup_printf(" ORDER BY sequence_us DESC, id DESC LIMIT %lld OFFSET %u",
                        limit ? (long long)limit : -1, offset);
    sqlite3_stmt *rows = begin_query(store, SELECT_HEAD, filter, order);
    while (afe_sql_next(store, rows)) {
        AfeRun *run = read_head(store, rows);
        g_ptr_array_add(runs, run);
        read_pieces(store, run, pieces_for(AFE_DETAIL_HEAD));
    }
    return afe_sql_end(store, error) ? g_steal_pointer(&runs) : NULL;
}

GArray *afe_store_find(AfeStore *store, const AfeFilter *filter, GError **error)
{
    g_autoptr(GArray) ids = g_array_new(FALSE, FALSE, sizeof(gint64));
    sqlite3_stmt *rows =
        begin_query(store, "SELECT id FROM runs", filter, " ORDER BY sequence_us, id");
    while (afe_sql_next(store, rows)) {
        gint64 id = sqlite3_column_int64(rows, 0);
        g_array_append_val(ids, id);
    }
    return afe_sql_end(store, error) ? g_steal_pointer(&ids) : NULL;
}

gboolean afe_store_count(AfeStore *store, const AfeFilter *filter, guint *count, GError **error)
{
    *count =
        (guint)afe_sql_first(store, begin_query(store, "SELECT count(*) FROM runs", filter, ""));
    return afe_sql_end(store, error);
}

static GStrv list_values(AfeStore *store, const char *sql, GError **error)
{
    g_autoptr(GStrvBuilder) values = g_strv_builder_new();
    afe_sql_begin_read(store);
    sqlite3_stmt *rows = afe_sql_query(store, sql, "");
    while (afe_sql_next(store, rows))
        g_strv_builder_add(values, afe_sql_name(store, &(AfeSqlRow){rows, 0}));
    return afe_sql_end(store, error) ? g_strv_builder_end(values) : NULL;
}

GStrv afe_store_chips(AfeStore *store, GError **error)
{
    return list_values(store, "SELECT DISTINCT chip FROM runs WHERE chip NOT NULL ORDER BY id DESC",
                       error);
}

GStrv afe_store_lots(AfeStore *store, GError **error)
{
    return list_values(
        store, "SELECT lot FROM runs WHERE lot NOT NULL GROUP BY lot ORDER BY max(started_us) DESC",
        error);
}
