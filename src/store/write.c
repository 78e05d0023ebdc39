/* Adds runs to the log. */
#include "store/attempts.h"
#include "store/checksum.h"
#include "store/packing.h"
#include "store/schema.h"

#define SAME_PART "serial = ?1 AND lot IS ?2 AND chip IS ?3 AND simulated = ?4 AND " AFE_SQL_ATTEMPT

static const char *null_if_empty(const char *text)
{
    return text && *text ? text : NULL;
}

/* The id of the one copy of `text`, or 0 for NULL. */
static gint64 share_text(AfeStore *store, const char *text)
{
    if (!text)
        return 0;
    g_autofree char *hash = g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
    gint64 id = afe_sql_run(store, "SELECT id FROM texts WHERE sha256 = ?", "s", hash);
    if (id)
        return id;
    afe_sql_run(store, "INSERT INTO texts (sha256, text) VALUES (?, ?)", "ss", hash, text);
    return sqlite3_last_insert_rowid(store->db);
}

static gint64 share_registers(AfeStore *store, const AfeRun *run)
{
    if (run->registers->len == 0)
        return 0;
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_registers(json_builder_begin_object(builder), run);
    g_autofree char *text = afe_json_finish(builder);
    return share_text(store, text);
}

static gint64 insert_head(AfeStore *store, const AfeRun *run, gboolean retest)
{
    gint64 plan_text = share_text(store, run->plan_text);
    gint64 chip_text = share_text(store, run->chip_text);
    gint64 registers = share_registers(store, run);
    afe_sql_run(
        store,
        "INSERT INTO runs (uuid, started_us, duration_s, chip, serial, lot, operator,"
        " station, note, device, generator, simulated, clock_hz, temperature_c, supply_v,"
        " version, plan, verdict, marginal, retest, message, bin, bin_name, plan_text_id,"
        " chip_text_id, registers_id, meter, psu, revision, sequence_us, attempt, attempt_limit,"
        " reference, pruned)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?,"
        " ?, ?, ?, ?, ?, ?, nullif(?, 0), ?, nullif(?, 0), nullif(?, 0), nullif(?, 0), ?, ?,"
        " ?, ?, nullif(?, 0), nullif(?, 0), ?, ?)",
        "sidssssssssndddsssnnsisiiisssinnnn", run->uuid, run->started_us, run->duration_s,
        run->chip, null_if_empty(run->serial), null_if_empty(run->lot),
        null_if_empty(run->operator_name), null_if_empty(run->station), run->note, run->device,
        run->generator, !!run->simulated, run->clock_hz, run->temperature_c, run->supply_v,
        run->version, run->plan, afe_verdict_name(run->verdict), afe_run_is_marginal(run), retest,
        run->message, (gint64)run->bin, run->bin_name, plan_text, chip_text, registers, run->meter,
        run->psu, run->revision, run->sequence_us ? run->sequence_us : run->started_us,
        run->attempt, run->attempt_limit, !!run->reference, !!run->pruned);
    return sqlite3_last_insert_rowid(store->db);
}

static gint64 run_with_spec(AfeStore *store, const char *sql, const AfeMeasurement *measurement,
                            guint occurrence)
{
    const AfeLimit *limit = &measurement->limit;
    return afe_sql_run(store, sql, "ssnsdddss", measurement->name, measurement->channel, occurrence,
                       measurement->unit, limit->low, limit->high, limit->typical,
                       afe_origin_name(limit->origin), measurement->curve);
}

/* What a measurement has in common with those of other runs is stored once. */
static gint64 share_spec(AfeStore *store, const AfeMeasurement *measurement, guint occurrence)
{
    gint64 id = run_with_spec(
        store,
        "SELECT id FROM specs WHERE name = ? AND channel IS ? AND occurrence = ? AND unit IS ?"
        " AND low IS ? AND high IS ? AND typical IS ? AND origin IS ? AND curve IS ?",
        measurement, occurrence);
    if (id)
        return id;
    run_with_spec(store,
                  "INSERT INTO specs (name, channel, occurrence, unit, low, high, typical, origin,"
                  " curve) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                  measurement, occurrence);
    return sqlite3_last_insert_rowid(store->db);
}

static void insert_measurement(AfeStore *store, gint64 id, const AfeRun *run, guint position)
{
    const AfeMeasurement *measurement = run->measurements->pdata[position];
    gint64 spec = share_spec(store, measurement, afe_run_occurrence(run, position));
    afe_sql_run(store,
                "INSERT INTO measurements (run_id, position, spec_id, value, uncertainty, verdict,"
                " marginal, note) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                "iniddsns", id, position, spec, measurement->value, measurement->uncertainty,
                afe_verdict_name(measurement->verdict), !!measurement->marginal, measurement->note);
}

static char *marks_as_json(const AfeCurve *curve)
{
    if (curve->marks->len == 0)
        return NULL;
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_marks(json_builder_begin_object(builder), curve);
    return afe_json_finish(builder);
}

static void insert_curve(AfeStore *store, gint64 id, const AfeCurve *curve, guint position)
{
    double start, step;
    g_autoptr(GBytes) x = NULL;
    if (!afe_pack_find_steps(curve->x, curve->length, &start, &step)) {
        x = afe_pack(curve->x, curve->length, AFE_PACK_DOUBLE);
        start = step = NAN;
    }
    const char *y_type = afe_pack_choose_type(curve->y, curve->length);
    g_autoptr(GBytes) y = afe_pack(curve->y, curve->length, y_type);
    g_autofree char *marks = marks_as_json(curve);
    afe_sql_run(store,
                "INSERT INTO curves (run_id, position, name, channel, title, x_label, x_unit,"
                " y_label, y_unit, low, high, marks, length, x_start, x_step, x, y_type, y)"
                " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                "insssssssddsiddbsb", id, position, curve->name, curve->channel, curve->title,
                curve->x_label, curve->x_unit, curve->y_label, curve->y_unit, curve->low,
                curve->high, marks, (gint64)curve->length, start, step, x, y_type, y);
}

static gint64 insert_run(AfeStore *store, const AfeRun *run, gboolean retest)
{
    gint64 id = insert_head(store, run, retest);
    for (guint i = 0; i < run->measurements->len; i++)
        insert_measurement(store, id, run, i);
    for (guint i = 0; i < run->curves->len; i++)
        insert_curve(store, id, run->curves->pdata[i], i);
    for (guint i = 0; i < run->warnings->len; i++)
        afe_sql_run(store, "INSERT INTO warnings (run_id, position, text) VALUES (?, ?, ?)", "ins",
                    id, i, run->warnings->pdata[i]);
    afe_checksums_write(store, id);
    return id;
}

/* Runs a statement about the other attempts on this run's part, if it is an attempt itself. */
static gint64 run_with_part(AfeStore *store, const char *sql, const AfeRun *run)
{
    if (!afe_run_is_attempt(run))
        return 0;
    return afe_sql_run(store, sql, "sssni", run->serial, null_if_empty(run->lot), run->chip,
                       !!run->simulated, run->sequence_us);
}

/* Puts the run after all that the log has of its part, whatever the clock says. */
static void place_last(AfeStore *store, AfeRun *run)
{
    run->sequence_us = run->started_us;
    run->attempt = 0;
    if (!afe_run_is_attempt(run))
        return;
    AfeSqlRow row = {afe_sql_query(store,
                                   "SELECT count(*) + 1, max(?5, ifnull(max(sequence_us) + 1, ?5))"
                                   " FROM runs INDEXED BY runs_by_part WHERE " SAME_PART,
                                   "sssni", run->serial, null_if_empty(run->lot), run->chip,
                                   !!run->simulated, run->started_us),
                     0};
    if (afe_sql_next(store, row.statement)) {
        run->attempt = (guint)afe_sql_int(&row);
        run->sequence_us = afe_sql_int(&row);
    }
}

void afe_sql_begin_adding(AfeStore *store)
{
    afe_sql_begin_write(store);
    /* A newer program may have upgraded the log since it was opened. */
    afe_schema_read_version(store, afe_schema_version());
}

gboolean afe_store_add(AfeStore *store, AfeRun *run, GError **error)
{
    g_autoptr(GError) fault = NULL;
    afe_sql_begin_adding(store);
    g_free(run->revision);
    run->revision = afe_revision_of(run->plan_text);
    place_last(store, run);
    gboolean retest = run->attempt > 1;
    gint64 id = insert_run(store, run, retest);
    afe_attempts_set_part(store, run);
    if (afe_sql_end(store, &fault)) {
        run->id = id;
        run->retest = retest;
        run->marginal = afe_run_is_marginal(run);
        return TRUE;
    }

    run->verdict = AFE_VERDICT_ERROR;
    run->marginal = FALSE;
    run->bin = 0;
    g_clear_pointer(&run->part, afe_part_standing_unref);
    g_clear_pointer(&run->bin_name, g_free);
    g_free(run->message);
    run->message = g_strdup(fault->message);
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
}

/* Another station may have tested the same part, before or after. */
void afe_sql_adopt_run(AfeStore *store, const AfeRun *run)
{
    gboolean retest =
        run->retest || run_with_part(store,
                                     "SELECT 1 FROM runs INDEXED BY runs_by_part WHERE " SAME_PART
                                     " AND sequence_us <= ?5",
                                     run);
    insert_run(store, run, retest);
    run_with_part(store,
                  "UPDATE runs INDEXED BY runs_not_retested SET retest = 1 WHERE " SAME_PART
                  " AND NOT retest AND sequence_us > ?5",
                  run);
}
