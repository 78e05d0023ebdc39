#include "store/schema.h"

#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

/* From SQLite's file format. */
#define HEADER_SIZE 100
#define HEADER_MAGIC "SQLite format 3"
#define HEADER_PAGE_SIZE 16
#define HEADER_JOURNAL_KIND 18
#define HEADER_PAGE_COUNT 28
#define HEADER_USER_VERSION 60
#define HEADER_APPLICATION_ID 68

/* docs/run-log.md describes the columns whose names do not say what they hold. To add a version:
 *
 * 1. Append a step to afe_schema_steps. Never edit a released step.
 * 2. Run `build/tests/store/log-writer new.db`, and save `sqlite3 new.db .dump` as
 *    tests/store/version-N.sql, after the two PRAGMA lines that version-1.sql starts with.
 *
 * The tests open the dump of every version, and compare the upgraded tables with a new log's. */
static const char version_1[] =
    "CREATE TABLE texts (\n"
    "  id INTEGER PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, text TEXT NOT NULL);\n"

    "CREATE TABLE runs (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT, uuid TEXT NOT NULL UNIQUE,\n"
    "  started_us INTEGER NOT NULL, duration_s REAL,\n"
    "  chip TEXT COLLATE NOCASE, serial TEXT, lot TEXT, operator TEXT, station TEXT, note TEXT,\n"
    "  device TEXT, generator TEXT, simulated INTEGER NOT NULL,\n"
    "  clock_hz REAL, temperature_c REAL, supply_v REAL, version TEXT, plan TEXT,\n"
    "  verdict TEXT NOT NULL, marginal INTEGER NOT NULL, retest INTEGER NOT NULL,\n"
    "  message TEXT, bin INTEGER, bin_name TEXT,\n"
    "  plan_text_id INTEGER REFERENCES texts, chip_text_id INTEGER REFERENCES texts,\n"
    "  registers_id INTEGER REFERENCES texts);\n"
    "CREATE INDEX runs_by_time ON runs (started_us);\n"
    "CREATE INDEX runs_by_lot ON runs (lot, started_us);\n"
    "CREATE INDEX runs_by_part ON runs (serial, lot, chip);\n"

    "CREATE TABLE specs (\n"
    "  id INTEGER PRIMARY KEY, name TEXT NOT NULL, channel TEXT, occurrence INTEGER NOT NULL,\n"
    "  unit TEXT, low REAL, high REAL, typical REAL, origin TEXT, curve TEXT);\n"
    "CREATE INDEX specs_by_name ON specs (name, channel, low, high, typical);\n"

    "CREATE TABLE measurements (\n"
    "  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, position INTEGER NOT NULL,\n"
    "  spec_id INTEGER NOT NULL REFERENCES specs, value REAL, uncertainty REAL,\n"
    "  verdict TEXT NOT NULL, marginal INTEGER NOT NULL, note TEXT,\n"
    "  PRIMARY KEY (run_id, position)) WITHOUT ROWID;\n"

    "CREATE TABLE warnings (\n"
    "  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, position INTEGER NOT NULL,\n"
    "  text TEXT NOT NULL, PRIMARY KEY (run_id, position)) WITHOUT ROWID;\n"

    "CREATE TABLE curves (\n"
    "  run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE, position INTEGER NOT NULL,\n"
    "  name TEXT NOT NULL, channel TEXT, title TEXT,\n"
    "  x_label TEXT, x_unit TEXT, y_label TEXT, y_unit TEXT, low REAL, high REAL, marks TEXT,\n"
    "  length INTEGER NOT NULL, x_start REAL, x_step REAL, x BLOB,\n"
    "  y_type TEXT NOT NULL, y BLOB NOT NULL, PRIMARY KEY (run_id, position));\n"

    "CREATE VIEW results AS SELECT\n"
    "  r.id AS run_id,\n"
    "  strftime('%Y-%m-%dT%H:%M:%SZ', r.started_us / 1000000, 'unixepoch') AS started,\n"
    "  r.chip, r.lot, r.serial, r.station, r.operator, r.plan, r.simulated, r.retest,\n"
    "  r.verdict AS run_verdict, r.bin, s.name, s.channel, m.value, s.unit, m.uncertainty,\n"
    "  s.low, s.high, s.typical, s.origin, m.verdict, m.marginal, m.note\n"
    "  FROM runs r JOIN measurements m ON m.run_id = r.id JOIN specs s ON s.id = m.spec_id;\n"

    "CREATE VIEW registers AS SELECT\n"
    "  r.id AS run_id, e.key AS position, json_extract(e.value, '$.test') AS test,\n"
    "  json_extract(e.value, '$.name') AS name, json_extract(e.value, '$.address') AS address,\n"
    "  json_extract(e.value, '$.value') AS value\n"
    "  FROM runs r JOIN texts t ON t.id = r.registers_id, json_each(t.text, '$.registers') e;\n";

/* In a log of version 1 the ids give a station's order, unless a merge has upset them. Its flags
 * show that: only a merge leaves a retest before, or without, the first attempt. */
static const char version_2[] =
    "ALTER TABLE runs ADD COLUMN meter TEXT;\n"
    "ALTER TABLE runs ADD COLUMN psu TEXT;\n"
    "ALTER TABLE runs ADD COLUMN revision TEXT;\n"
    "ALTER TABLE runs ADD COLUMN sequence_us INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE runs ADD COLUMN attempt INTEGER;\n"
    "ALTER TABLE runs ADD COLUMN attempt_limit INTEGER;\n"
    "ALTER TABLE runs ADD COLUMN reference INTEGER NOT NULL DEFAULT 0;\n"
    "ALTER TABLE runs ADD COLUMN pruned INTEGER NOT NULL DEFAULT 0;\n"

    "CREATE TABLE waivers (\n"
    "  id INTEGER PRIMARY KEY AUTOINCREMENT, uuid TEXT NOT NULL UNIQUE, run_uuid TEXT NOT NULL,\n"
    "  logged_us INTEGER NOT NULL, name TEXT NOT NULL, reason TEXT NOT NULL);\n"
    "CREATE INDEX waivers_by_run ON waivers (run_uuid);\n"

    "UPDATE runs SET sequence_us = started_us,\n"
    "  revision = (SELECT substr(sha256, 1, 8) FROM texts WHERE id = plan_text_id);\n"
    "UPDATE runs SET sequence_us = iif(upset, started_us, ordered_us),\n"
    "  attempt = iif(upset OR merged, 1, n) FROM (\n"
    "  SELECT id, n, n + max(started_us - n) OVER (part ORDER BY id) AS ordered_us,\n"
    "    max(n = 1 AND retest) OVER part AND NOT min(retest) OVER part AS upset,\n"
    "    min(retest) OVER part AS merged\n"
    "  FROM (SELECT id, started_us, retest, serial, lot, chip, simulated, station, row_number()\n"
    "      OVER (PARTITION BY serial, lot, chip, simulated, station ORDER BY id) AS n FROM runs\n"
    "    WHERE serial NOT NULL AND verdict <> 'none' AND plan IS NOT 'sweep')\n"
    "  WINDOW part AS (PARTITION BY serial, lot, chip, simulated, station)) AS old\n"
    "  WHERE old.id = runs.id;\n"
    "CREATE INDEX runs_by_sequence ON runs (sequence_us, started_us, uuid);\n"
    "CREATE INDEX runs_not_retested ON runs (serial, lot, chip) WHERE NOT retest;\n"
    "CREATE INDEX runs_failed ON runs (verdict, serial, lot) WHERE verdict = 'fail';\n"

    "CREATE TABLE checksums (\n"
    "  run_id INTEGER PRIMARY KEY, head INTEGER, measurements INTEGER, warnings INTEGER,\n"
    "  curves INTEGER);\n"
    /* What somebody changes through SQL is no damage, and loses its checksum. */
    "CREATE TRIGGER run_deleted AFTER DELETE ON runs BEGIN\n"
    "  DELETE FROM checksums WHERE run_id = old.id; END;\n"
    "CREATE TRIGGER run_edited AFTER UPDATE ON runs\n"
    "  WHEN old.retest = new.retest AND old.pruned = new.pruned BEGIN\n"
    "  DELETE FROM checksums WHERE run_id = old.id; END;\n"
    "CREATE TRIGGER spec_edited AFTER UPDATE ON specs BEGIN\n"
    "  UPDATE checksums SET measurements = NULL; END;\n"
    "CREATE TRIGGER measurement_edited AFTER UPDATE ON measurements BEGIN\n"
    "  UPDATE checksums SET measurements = NULL WHERE run_id = old.run_id; END;\n"
    "CREATE TRIGGER warning_edited AFTER UPDATE ON warnings BEGIN\n"
    "  UPDATE checksums SET warnings = NULL WHERE run_id = old.run_id; END;\n"
    "CREATE TRIGGER curve_deleted AFTER DELETE ON curves BEGIN\n"
    "  UPDATE checksums SET curves = NULL WHERE run_id = old.run_id;\n"
    "  UPDATE runs SET pruned = 1 WHERE id = old.run_id AND NOT pruned; END;\n";

const char *const afe_schema_steps[] = {version_1, version_2, NULL};

guint afe_schema_version(void)
{
    return G_N_ELEMENTS(afe_schema_steps) - 1;
}

static void check_identity(AfeStore *store, gint64 application, gint64 version, guint newest)
{
    if (store->fault)
        return;
    if (application != AFE_SCHEMA_APPLICATION_ID || version < 1)
        g_set_error(&store->fault, AFE_ERROR, AFE_ERROR_STORAGE,
                    _("%s is not an afebench run log. It was left as it is; choose another file."),
                    store->path);
    else if (version > newest)
        g_set_error(&store->fault, AFE_ERROR, AFE_ERROR_STORAGE,
                    _("The run log %s has version %lld, and this afebench knows only versions up "
                      "to %u. It was left as it is; use a newer afebench."),
                    store->path, (long long)version, newest);
}

static gint64 header_field(const guint8 *header, gsize offset)
{
    guint32 field;
    memcpy(&field, header + offset, sizeof field);
    return (gint32)GUINT32_FROM_BE(field);
}

void afe_schema_check_header(AfeStore *store)
{
    sqlite3_file *file = afe_sql_file(store);
    guint8 header[HEADER_SIZE];
    if (!file)
        return;
    /* A short read fills up with zeroes, so an empty file starts with one. */
    int code = file->pMethods->xRead(file, header, sizeof header, 0);
    if (code == SQLITE_IOERR_SHORT_READ ? header[0] == 0 : !afe_sql_check(store, code))
        return;

    gboolean is_sqlite = memcmp(header, HEADER_MAGIC, sizeof HEADER_MAGIC) == 0;
    check_identity(store, is_sqlite ? header_field(header, HEADER_APPLICATION_ID) : 0,
                   header_field(header, HEADER_USER_VERSION), afe_schema_version());
}

void afe_schema_check_size(AfeStore *store)
{
    sqlite3_file *file = afe_sql_file(store);
    guint8 header[HEADER_SIZE];
    if (!file || file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK ||
        header_field(header, HEADER_APPLICATION_ID) != AFE_SCHEMA_APPLICATION_ID ||
        header[HEADER_JOURNAL_KIND] != 1)
        return;
    gint64 page_size = header[HEADER_PAGE_SIZE] << 8 | header[HEADER_PAGE_SIZE + 1] << 16;
    long long expected = page_size * header_field(header, HEADER_PAGE_COUNT);
    long long size = afe_sql_file_size(store);
    if (size >= expected || (store->fault && !afe_sql_forget_damage(store)))
        return;
    g_set_error(&store->fault, AFE_ERROR, AFE_ERROR_STORAGE,
                _("The run log %s is damaged: it is cut short, to %lld of %lld bytes. Restore it "
                  "from a backup. “runs merge” takes what is left of it into another log."),
                store->path, size, expected);
}

guint afe_schema_read_version(AfeStore *store, guint newest)
{
    gint64 application = afe_sql_run(store, "PRAGMA application_id", "");
    gint64 version = afe_sql_run(store, "PRAGMA user_version", "");
    if (application != 0 || version != 0 || afe_sql_run(store, "SELECT 1 FROM sqlite_master", ""))
        check_identity(store, application, version, newest);
    return store->fault ? 0 : (guint)version;
}

static void run_script(AfeStore *store, const char *sql)
{
    if (!store->fault)
        afe_sql_check(store, sqlite3_exec(store->db, sql, NULL, NULL, NULL));
}

gboolean afe_schema_upgrade(AfeStore *store, const char *const *steps, GError **error)
{
    guint newest = g_strv_length((GStrv)steps);
    afe_sql_begin_write(store);
    /* Read under the lock: another program may just have done the same. */
    for (guint version = afe_schema_read_version(store, newest); version < newest; version++) {
        g_autofree char *stamp =
            g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %u",
                            AFE_SCHEMA_APPLICATION_ID, version + 1);
        run_script(store, steps[version]);
        run_script(store, stamp);
    }
    return afe_sql_end(store, error);
}
