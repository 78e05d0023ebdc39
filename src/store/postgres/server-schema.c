#include "store/postgres/server-schema.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/schema.h"
#include "store/standing.h"

#define VERSION 1

/* A run is one row, with its measurements as arrays, so that it arrives whole or not at all. Their
 * names and limits are the rows of `specs` with its `spec_set`. `part` is NULL for no attempt. */
static const char tables[] =
    "CREATE TABLE runs (\n"
    "  id bigserial PRIMARY KEY, uuid text COLLATE \"C\" NOT NULL UNIQUE, part uuid,\n"
    "  started timestamptz NOT NULL, started_us bigint NOT NULL, sequence_us bigint NOT NULL,\n"
    "  duration_s float8, chip text, serial text, lot text, operator text, station text, note "
    "text,\n"
    "  device text, generator text, meter text, psu text, simulated smallint NOT NULL,\n"
    "  clock_hz float8, temperature_c float8, supply_v float8, version text, plan text,\n"
    "  revision text, attempt_limit bigint, reference smallint NOT NULL, verdict text NOT NULL,\n"
    "  failed boolean NOT NULL, marginal smallint NOT NULL, retest smallint NOT NULL, message "
    "text,\n"
    "  bin bigint, bin_name text, warnings text[], spec_set uuid NOT NULL, figures float8[],\n"
    "  uncertainties float8[], verdicts text[], marginals smallint[], notes text[],\n"
    "  attempt bigint NOT NULL, chip_file text);\n"
    "CREATE INDEX runs_by_time ON runs (started);\n"
    "CREATE INDEX runs_by_lot ON runs (lot);\n"
    "CREATE INDEX runs_by_serial ON runs (serial);\n"
    "CREATE INDEX runs_by_part ON runs (part, sequence_us);\n"

    "CREATE TABLE specs (\n"
    "  spec_set uuid, position integer, name text NOT NULL, channel text, unit text,\n"
    "  low float8, high float8, typical float8, origin text, PRIMARY KEY (spec_set, position));\n"

    "CREATE TABLE waivers (\n"
    "  uuid text COLLATE \"C\" PRIMARY KEY, run_uuid text COLLATE \"C\" NOT NULL,\n"
    "  logged_us bigint NOT NULL, name text NOT NULL, reason text NOT NULL);\n"
    "CREATE INDEX waivers_by_run ON waivers (run_uuid);\n"

    "CREATE TABLE pushed_blocks (digest uuid PRIMARY KEY);\n"
    "CREATE FUNCTION forget_pushed_blocks() RETURNS trigger LANGUAGE plpgsql AS $f$ BEGIN\n"
    "  EXECUTE format('DELETE FROM %I.pushed_blocks', TG_TABLE_SCHEMA); RETURN NULL; END $f$;\n"
    "CREATE TRIGGER runs_deleted AFTER DELETE OR TRUNCATE ON runs\n"
    "  FOR EACH STATEMENT EXECUTE FUNCTION forget_pushed_blocks();\n";

/* A station cannot know that another has tested its part before. */
static const char results[] =
    "CREATE VIEW results AS SELECT\n"
    "  r.id AS run_id, r.started, r.chip, r.lot, r.serial, r.station, r.operator, r.plan,\n"
    "  r.simulated, (r.retest = 1 OR EXISTS (SELECT FROM runs e WHERE e.part = r.part AND\n"
    "    (e.sequence_us, e.started_us, e.uuid) < (r.sequence_us, r.started_us, r.uuid)))::integer\n"
    "    AS retest,\n"
    "  r.verdict AS run_verdict, r.bin, s.name, s.channel, r.figures[s.position] AS value, "
    "s.unit,\n"
    "  r.uncertainties[s.position] AS uncertainty, s.low, s.high, s.typical, s.origin,\n"
    "  r.verdicts[s.position] AS verdict, r.marginals[s.position] AS marginal,\n"
    "  r.notes[s.position] AS note\n"
    "  FROM runs r JOIN specs s USING (spec_set);\n";

/* The rule of store/standing.c. */
/* clang-format off */
#define PLACE(a) "(" a ".sequence_us, " a ".started_us, " a ".uuid)"
#define NEAR(p, a, column) \
    "(" a "." column " IS NULL OR (abs(" p "." column " - " a "." column ")" \
    " <= " G_STRINGIFY(AFE_STANDING_TOLERANCE) " * abs(" a "." column ")) IS TRUE)"
#define TEMPERATURE(a) "coalesce(" a ".temperature_c, " G_STRINGIFY(AFE_STANDING_ROOM_C) ")"
#define REPEATS(p, a) \
    "((" p ".plan, " p ".revision) IS NOT DISTINCT FROM (" a ".plan, " a ".revision)" \
    " AND (" a ".chip_file IS NULL OR " p ".chip_file IS NOT DISTINCT FROM " a ".chip_file)" \
    " AND " NEAR(p, a, "clock_hz") " AND " NEAR(p, a, "supply_v") \
    " AND abs(" TEMPERATURE(p) " - " TEMPERATURE(a) ") <= " G_STRINGIFY(AFE_STANDING_TOLERANCE_C) ")"
#define ANSWERS(p, a) \
    "(" p ".verdict = 'pass' AND " a ".verdict <> 'pass' AND CASE WHEN " a ".failed" \
    " THEN " REPEATS(p, a) \
    " ELSE " a ".verdict = 'aborted' OR " p ".plan IS NOT DISTINCT FROM " a ".plan END)"

static const char attempts[] =
    "CREATE VIEW attempts AS SELECT a.*, w.name AS waived_by, w.reason AS waived_for,\n"
    "  EXISTS (SELECT FROM runs e WHERE e.part = a.part AND " PLACE("e") " < " PLACE("a") "\n"
    "    AND (" ANSWERS("a", "e") " AND NOT EXISTS (SELECT FROM waivers WHERE run_uuid = e.uuid)\n"
    "      OR " ANSWERS("e", "a") " AND w.uuid IS NULL))\n"
    "  AND a.attempt <= (\n"
    "    SELECT count(*) FROM runs e WHERE e.part = a.part AND " PLACE("e") " < " PLACE("a") ")\n"
    "  AND NOT EXISTS (SELECT FROM runs p WHERE p.part = a.part AND " PLACE("p") " > " PLACE("a") "\n"
    "    AND (p.failed OR p.verdict = 'pass') AND " REPEATS("p", "a") ") AS by_clock,\n"
    "  a.verdict <> 'pass' AND NOT EXISTS (\n"
    "    SELECT FROM runs p WHERE p.part = a.part AND p.sequence_us > a.sequence_us\n"
    "    AND " ANSWERS("p", "a") "\n"
    "    AND (p.attempt_limit IS NULL OR p.attempt_limit > (\n"
    "      SELECT count(*) FROM runs m WHERE m.part = p.part AND m.sequence_us < p.sequence_us\n"
    "      AND (m.failed OR m.verdict = 'inconclusive')\n"
    "      AND (m.plan, m.revision) IS NOT DISTINCT FROM (p.plan, p.revision)\n"
    "      AND NOT EXISTS (SELECT FROM waivers WHERE run_uuid = m.uuid)))) AS unsettled\n"
    "  FROM runs a LEFT JOIN (SELECT DISTINCT ON (run_uuid) * FROM waivers\n"
    "    ORDER BY run_uuid, logged_us, uuid) w ON w.run_uuid = a.uuid AND a.verdict <> 'pass'\n"
    "  WHERE a.part IS NOT NULL;\n";
/* clang-format on */

static const char parts[] =
    "CREATE VIEW parts AS SELECT\n"
    "  chip, lot, serial, simulated, standing AS verdict, attempts, first_verdict,\n"
    "  (NOT open AND waived)::integer AS waived, id AS run_id, started, station, plan, revision,\n"
    "  CASE WHEN verdict = standing THEN bin END AS bin,\n"
    "  CASE WHEN verdict = standing THEN bin_name END AS bin_name, marginal,\n"
    "  CASE WHEN open THEN coalesce((\n"
    "      SELECT string_agg(DISTINCT s.name, ', ') FROM specs s\n"
    "      WHERE s.spec_set = d.spec_set AND d.verdicts[s.position] = standing), message)\n"
    "    WHEN waived THEN waivers END AS reason, by_clock::integer\n"
    "  FROM (SELECT DISTINCT ON (lot, serial, part) id, lower(chip) AS chip, lot, serial, "
    "simulated,\n"
    "      started, station, plan, revision, verdict, bin, bin_name, marginal, message, spec_set,\n"
    "      verdicts, open,\n"
    "      CASE WHEN NOT open THEN 'pass' WHEN failed THEN 'fail' ELSE verdict END AS standing,\n"
    "      count(*) OVER history AS attempts, first_value(verdict) OVER history AS first_verdict,\n"
    "      bool_or(unsettled) OVER history AS waived, bool_or(by_clock) OVER history AS by_clock,\n"
    "      string_agg(waived_by || ': ' || waived_for, '; ') OVER history AS waivers\n"
    "    FROM (SELECT *, unsettled AND waived_by IS NULL AS open FROM attempts) a\n"
    "    WINDOW history AS (PARTITION BY lot, serial, part ORDER BY sequence_us, started_us, uuid\n"
    "      ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)\n"
    "    ORDER BY lot, serial, part, open DESC, open AND failed DESC,\n"
    "      sequence_us DESC, started_us DESC, uuid DESC) d;\n";

#define FIND_SCHEMA                                                                                \
    "SELECT FROM pg_tables WHERE tablename = 'afebench_schema'"                                    \
    " AND schemaname = ANY (current_schemas(false))"

/* Stations that start together take turns, and the first creates everything or nothing. */
static void create(AfeServer *server)
{
    g_autofree char *sql = g_strdup_printf(
        "SELECT pg_advisory_xact_lock(%d);"
        "DO $do$ BEGIN IF NOT EXISTS (" FIND_SCHEMA ") THEN\n"
        "CREATE TABLE afebench_schema AS SELECT %d AS version;\n%s%s%s%s END IF; END $do$",
        AFE_SCHEMA_APPLICATION_ID, VERSION, tables, results, attempts, parts);
    afe_server_run(server, sql, NULL);
}

void afe_server_prepare(AfeServer *server)
{
    /* At a stricter level, a station would not see what another has just added. */
    if (!afe_server_run(server, "SET default_transaction_isolation = 'read committed';" FIND_SCHEMA,
                        NULL))
        create(server);
    if (!afe_server_run(server, "SELECT max(version) FROM afebench_schema", NULL))
        return;
    long long version = afe_server_number(server, 0);
    if (version != VERSION)
        g_set_error(&server->fault, AFE_ERROR, AFE_ERROR_STORAGE,
                    _("Cannot push: the server’s tables have version %lld, and this afebench knows "
                      "only version %d. Use a newer afebench."),
                    version, VERSION);
}
