#include "store/attempts.h"

#include "store/checksum.h"

#define FEW_ATTEMPTS 4
#define MAX_VERIFIED 5000

#define FAILED                                                                                     \
    "CASE WHEN verdict IN ('aborted', 'error') THEN EXISTS (SELECT 1 FROM measurements m"          \
    " WHERE m.run_id = runs.id AND m.verdict = 'fail') ELSE verdict = 'fail' END"
#define WAIVER(column)                                                                             \
    "CASE WHEN verdict <> 'pass' THEN (SELECT w." column " FROM waivers w"                         \
    " WHERE w.run_uuid = runs.uuid ORDER BY w.logged_us, w.uuid) END"

static const char *shared_text(AfeAttempts *attempts, AfeSqlRow *row)
{
    const char *text = afe_sql_text(row);
    return text ? g_string_chunk_insert_const(attempts->strings, text) : NULL;
}

static void read_attempt(AfeAttempts *attempts, AfeStore *store, AfeSqlRow *row)
{
    AfeAttempt attempt = {0};
    attempt.picked = afe_sql_int(row) != 0;
    attempt.id = afe_sql_int(row);
    attempt.started_us = afe_sql_int(row);
    attempt.chip = shared_text(attempts, row);
    attempt.lot = shared_text(attempts, row);
    attempt.serial = shared_text(attempts, row);
    attempt.plan = shared_text(attempts, row);
    attempt.station = shared_text(attempts, row);
    attempt.operator_name = shared_text(attempts, row);
    attempt.bin_name = shared_text(attempts, row);
    attempt.bin = (guint)afe_sql_int(row);
    attempt.verdict = afe_sql_verdict(store, row);
    attempt.simulated = afe_sql_int(row) != 0;
    attempt.marginal = afe_sql_int(row) != 0;
    attempt.sequence_us = afe_sql_int(row);
    attempt.revision = shared_text(attempts, row);
    attempt.number = (guint)afe_sql_int(row);
    attempt.attempt_limit = (guint)afe_sql_int(row);
    attempt.chip_file = afe_sql_int(row);
    attempt.clock_hz = afe_sql_double(row);
    attempt.supply_v = afe_sql_double(row);
    attempt.temperature_c = afe_sql_double(row);
    attempt.failed = afe_sql_int(row) != 0;
    attempt.waived_by = shared_text(attempts, row);
    attempt.waived_for = shared_text(attempts, row);
    g_array_append_val(attempts->list, attempt);
}

/* Only what names a part narrows the query, so that no part loses some of its attempts. */
static void read_candidates(AfeAttempts *attempts, AfeStore *store, AfeFilter filter)
{
    filter.verdicts = 0;
    g_autofree char *picked = afe_sql_where(&filter);
    g_autofree char *parts = afe_sql_where(&(AfeFilter){
        .chip = filter.chip, .lot = filter.lot, .serial = filter.serial, .source = filter.source});
    g_autofree char *sql = g_strdup_printf(
        "SELECT %s, id, started_us, lower(chip), lot, serial, plan, station, operator, bin_name,"
        " bin, verdict, simulated, marginal, sequence_us, revision, attempt, attempt_limit,"
        " chip_text_id, clock_hz, supply_v, temperature_c, " FAILED
        ", " WAIVER("name") ", " WAIVER("reason") " FROM runs %s WHERE %s AND " AFE_SQL_ATTEMPT
                                                  " ORDER BY sequence_us, started_us, uuid",
        picked, filter.serial && *filter.serial ? "INDEXED BY runs_by_part" : "", parts);
    sqlite3_stmt *rows = afe_sql_query(store, sql, "");
    while (afe_sql_next(store, rows))
        read_attempt(attempts, store, &(AfeSqlRow){rows, 0});
}

static guint hash_part(gconstpointer key)
{
    const AfeAttempt *attempt = key;
    return g_direct_hash(attempt->serial) * 31 + g_direct_hash(attempt->lot) * 131071;
}

static gboolean same_part(gconstpointer a, gconstpointer b)
{
    const AfeAttempt *left = a, *right = b;
    return left->serial == right->serial && left->lot == right->lot && left->chip == right->chip &&
           left->simulated == right->simulated;
}

static void link_parts(GArray *list)
{
    g_autoptr(GHashTable) latest = g_hash_table_new(hash_part, same_part);
    for (guint i = 0; i < list->len; i++) {
        AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        AfeAttempt *previous = g_hash_table_lookup(latest, attempt);
        attempt->first = previous == NULL;
        attempt->last = TRUE;
        attempt->next = NULL;
        if (previous) {
            previous->next = attempt;
            previous->last = FALSE;
            attempt->picked = previous->picked;
        }
        g_hash_table_add(latest, attempt);
    }
}

static void keep_picked(AfeAttempts *attempts)
{
    GArray *list = attempts->list;
    gboolean any_real = FALSE;
    for (guint i = 0; i < list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        any_real |= attempt->picked && !attempt->simulated;
    }

    guint kept = 0;
    for (guint i = 0; i < list->len; i++) {
        AfeAttempt attempt = g_array_index(list, AfeAttempt, i);
        if (attempt.picked && attempt.simulated && any_real)
            attempts->simulated_left_out += attempt.first;
        else if (attempt.picked)
            g_array_index(list, AfeAttempt, kept++) = attempt;
    }
    g_array_set_size(list, kept);
}

void afe_attempts_read(AfeAttempts *attempts, AfeStore *store, const AfeFilter *filter)
{
    *attempts = (AfeAttempts){
        .list = g_array_new(FALSE, FALSE, sizeof(AfeAttempt)),
        .strings = g_string_chunk_new(4096),
    };
    read_candidates(attempts, store, filter ? *filter : (AfeFilter){0});
    link_parts(attempts->list);
    guint candidates = attempts->list->len;
    keep_picked(attempts);
    if (attempts->list->len < candidates)
        link_parts(attempts->list);
    for (guint i = 0; i < attempts->list->len; i++) {
        AfeAttempt *attempt = &g_array_index(attempts->list, AfeAttempt, i);
        if (attempt->first)
            afe_standing_decide(attempt);
    }
}

void afe_attempts_read_part(AfeAttempts *attempts, AfeStore *store, const AfeRun *run)
{
    afe_attempts_read(
        attempts, store,
        &(AfeFilter){.chip = run->chip ? run->chip : "",
                     .lot = run->lot ? run->lot : "",
                     .serial = run->serial ? run->serial : "",
                     .source = run->simulated ? AFE_RUN_SOURCE_SIMULATED : AFE_RUN_SOURCE_REAL});
}

/* Loading each run of a part that was tested thousands of times would be quadratic without it. */
static GHashTable *known_standings(AfeStore *store)
{
    gint64 edition =
        afe_sql_run(store, "PRAGMA data_version", "") + sqlite3_total_changes64(store->db);
    if (!store->standings)
        store->standings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                 (GDestroyNotify)afe_part_standing_unref);
    if (edition != store->standings_edition)
        g_hash_table_remove_all(store->standings);
    store->standings_edition = edition;
    return store->standings;
}

void afe_attempts_set_part(AfeStore *store, AfeRun *run)
{
    g_clear_pointer(&run->part, afe_part_standing_unref);
    if (!afe_run_is_attempt(run))
        return;
    GHashTable *known = known_standings(store);
    char *quoted = sqlite3_mprintf("%Q %Q %Q %d", run->serial, run->lot, run->chip, run->simulated);
    g_autofree char *key = g_strdup(quoted);
    sqlite3_free(quoted);
    AfePartStanding *part = g_hash_table_lookup(known, key);
    if (part) {
        run->part = afe_part_standing_ref(part);
        return;
    }
    g_auto(AfeAttempts) attempts = {0};
    afe_attempts_read_part(&attempts, store, run);
    if (attempts.list->len > 0)
        run->part = afe_attempts_describe_part(store, &g_array_index(attempts.list, AfeAttempt, 0));
    /* What a write transaction sees may yet be rolled back. */
    if (attempts.list->len > FEW_ATTEMPTS && !store->fault &&
        sqlite3_txn_state(store->db, NULL) == SQLITE_TXN_READ)
        g_hash_table_insert(known, g_steal_pointer(&key), afe_part_standing_ref(run->part));
}

void afe_attempts_verify(const AfeAttempts *attempts, AfeStore *store)
{
    for (guint i = 0; i < attempts->list->len && attempts->list->len <= MAX_VERIFIED; i++)
        afe_checksums_verify(store, g_array_index(attempts->list, AfeAttempt, i).id,
                             AFE_RUN_HEAD | AFE_RUN_MEASUREMENTS);
}

void afe_attempts_clear(AfeAttempts *attempts)
{
    g_clear_pointer(&attempts->list, g_array_unref);
    g_clear_pointer(&attempts->strings, g_string_chunk_free);
}

AfeYield afe_attempts_count(const AfeAttempts *attempts)
{
    AfeYield yield = {.attempts = attempts->list->len};
    for (guint i = 0; i < attempts->list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(attempts->list, AfeAttempt, i);
        if (attempt->first) {
            yield.parts++;
            yield.retested += !attempt->last;
            yield.first_passed += attempt->verdict == AFE_VERDICT_PASS;
        }
        if (attempt->decides) {
            yield.final[attempt->standing]++;
            yield.marginal += attempt->marginal;
        }
    }
    return yield;
}

gboolean afe_store_yield(AfeStore *store, const AfeFilter *filter, AfeYield *yield, GError **error)
{
    g_auto(AfeAttempts) attempts = {0};
    afe_sql_begin_read(store);
    afe_attempts_read(&attempts, store, filter);
    *yield = afe_attempts_count(&attempts);
    return afe_sql_end(store, error);
}
