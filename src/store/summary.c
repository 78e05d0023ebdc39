/* Sums up a lot from its attempts and their measurements. */
#include "base/error.h"
#include "base/i18n.h"
#include "base/memory.h"
#include "store/summary-parts.h"

#define SPARE_MEASUREMENTS 20
#define RECENT_SPECS 256

/* A row of the table `specs`, as it counts in this lot. */
typedef struct {
    gint64 id;
    AfeLotStatistic *statistic;
    AfeLimit limit;
    guint parts; /* the statistic's, when this spec was last counted */
} Spec;

typedef struct {
    AfeStore *store;
    AfeLot *lot;
    GHashTable *specs;  /* Spec by id */
    GPtrArray *counted; /* the AfeLotFailures of the attempt at hand */
    const AfeAttempt *first;
    const AfeAttempt *end;
    const AfeAttempt *attempt;
    guint position; /* of that attempt's next measurement */
    Spec *recent[RECENT_SPECS];
} Tally;

static Spec *find_spec(Tally *tally, gint64 id)
{
    Spec *spec = g_hash_table_lookup(tally->specs, GSIZE_TO_POINTER(id));
    if (spec || tally->store->fault)
        return spec;

    AfeSqlRow row = {afe_sql_query(tally->store,
                                   "SELECT name, channel, unit, occurrence, low, high, typical,"
                                   " origin FROM specs WHERE id = ?",
                                   "i", id),
                     0};
    if (!afe_sql_next(tally->store, row.statement)) {
        afe_sql_damaged(tally->store);
        return NULL;
    }
    const char *name = afe_sql_name(tally->store, &row);
    const char *channel = afe_sql_text(&row);
    const char *unit = afe_sql_text(&row);
    guint occurrence = (guint)afe_sql_int(&row);
    /* Room for this measurement's values, and for the plots of any. */
    if (!afe_memory_check(SPARE_MEASUREMENTS * sizeof(double) * tally->lot->attempts->len,
                          _("Sum up fewer parts, with --lot or --since."), &tally->store->fault))
        return NULL;
    spec = g_new0(Spec, 1);
    spec->id = id;
    spec->statistic = afe_lot_statistic(tally->lot, name, channel, unit, occurrence);
    spec->limit = afe_sql_limit(tally->store, &row);
    g_hash_table_insert(tally->specs, GSIZE_TO_POINTER(id), spec);
    return spec;
}

static void count_part(Spec *spec, gboolean failed)
{
    AfeLotStatistic *statistic = spec->statistic;
    if (statistic->parts == 0 || statistic->parts != spec->parts) {
        statistic->limits_changed |=
            statistic->parts > 0 && !afe_limit_same_bounds(&statistic->limit, &spec->limit);
        statistic->limit = spec->limit;
    }
    spec->parts = ++statistic->parts;
    statistic->failed += failed;
}

static void count_failure(Tally *tally, const AfeAttempt *attempt, const char *name)
{
    gboolean stands = attempt->decides && attempt->standing != AFE_VERDICT_PASS;
    if (!attempt->first && !stands)
        return;
    AfeLotFailure *failure = afe_lot_failure(tally->lot, name);
    if (g_ptr_array_find(tally->counted, failure, NULL))
        return;
    g_ptr_array_add(tally->counted, failure);
    failure->first += attempt->first;
    failure->final += stands;
}

/* Runs mostly list the same measurements, so the spec at a position seldom changes. */
static Spec *next_spec(Tally *tally, gint64 id)
{
    Spec **recent = &tally->recent[tally->position++ % RECENT_SPECS];
    if (!*recent || (*recent)->id != id)
        *recent = find_spec(tally, id);
    return *recent;
}

static void count_measurement(Tally *tally, sqlite3_value **row, gboolean failed)
{
    Spec *spec = next_spec(tally, sqlite3_value_int64(row[0]));
    if (!spec)
        return;
    double value = afe_sql_value(row[1]);
    if (isfinite(value))
        spec->statistic->values[tally->attempt - tally->first] = value;
    if (tally->attempt->decides)
        count_part(spec, failed);
    if (failed)
        count_failure(tally, tally->attempt, spec->statistic->name);
}

/* The SQL function tally(spec_id, value, failed), which gives NULL. Rows cost far less when
 * SQLite hands them to a function than when it returns them one by one. */
static void tally_any(sqlite3_context *context, G_GNUC_UNUSED int count, sqlite3_value **row)
{
    count_measurement(sqlite3_user_data(context), row, sqlite3_value_int(row[2]) != 0);
}

/* The SQL function tally_passes(spec_id, value, run_id). A pass has no failed measurement, and
 * passes mostly follow each other in the log, so one scan takes many. Gives 1 at any other run. */
static void tally_passes(sqlite3_context *context, G_GNUC_UNUSED int count, sqlite3_value **row)
{
    Tally *tally = sqlite3_user_data(context);
    gint64 id = sqlite3_value_int64(row[2]);
    if (id != tally->attempt->id) {
        const AfeAttempt *next = tally->attempt + 1;
        if (next == tally->end || next->id != id || next->verdict != AFE_VERDICT_PASS) {
            sqlite3_result_int(context, 1);
            return;
        }
        tally->attempt = next;
        tally->position = 0;
    }
    count_measurement(tally, row, FALSE);
}

static void count_miss(Tally *tally)
{
    const AfeAttempt *attempt = tally->attempt;
    g_ptr_array_set_size(tally->counted, 0);
    afe_sql_run(
        tally->store,
        "SELECT 1 FROM measurements WHERE run_id = ? AND tally(spec_id, value, verdict = 'fail')",
        "i", attempt->id);

    /* So that the Pareto chart accounts for every part lost. */
    if (tally->counted->len == 0) {
        g_autofree char *name = g_strconcat("run_", afe_verdict_name(attempt->verdict), NULL);
        count_failure(tally, attempt, name);
    }
}

/* The function stays defined, but only this file can call it: DIRECTONLY bars views. */
static void define(Tally *tally, const char *name,
                   void (*function)(sqlite3_context *, int, sqlite3_value **))
{
    afe_sql_check(tally->store, sqlite3_create_function(tally->store->db, name, 3,
                                                        SQLITE_UTF8 | SQLITE_DIRECTONLY, tally,
                                                        function, NULL, NULL));
}

static void count_attempts(AfeStore *store, AfeLot *lot, const GArray *list)
{
    g_autoptr(GHashTable) specs = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    g_autoptr(GPtrArray) counted = g_ptr_array_new();
    const AfeAttempt *first = (const AfeAttempt *)list->data;
    Tally tally = {store, lot, specs, counted, first, first + list->len, first, 0, {0}};
    define(&tally, "tally", tally_any);
    define(&tally, "tally_passes", tally_passes);
    for (; tally.attempt != tally.end; tally.attempt++) {
        tally.position = 0;
        if (tally.attempt->verdict != AFE_VERDICT_PASS)
            count_miss(&tally);
        else
            afe_sql_run(store,
                        "SELECT 1 FROM measurements WHERE run_id >= ?"
                        " AND tally_passes(spec_id, value, run_id) ORDER BY run_id LIMIT 1",
                        "i", tally.attempt->id);
    }
    for (const AfeAttempt *each = first; each != tally.end; each++)
        if (each->decides && each->verdict == each->standing && each->bin)
            afe_lot_bin(lot, each->bin, each->bin_name)->parts++;
}

/* Gathers one string member of the attempts. Returns the number of values, NULL among them. */
static guint gather(const GArray *list, gsize member, GPtrArray *values)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < list->len; i++) {
        char *value = G_STRUCT_MEMBER(char *, &g_array_index(list, AfeAttempt, i), member);
        if (g_hash_table_add(seen, value) && value)
            g_ptr_array_add(values, g_strdup(value));
    }
    return g_hash_table_size(seen);
}

static gboolean check_one_chip(const AfeStore *store, const GArray *list, GError **error)
{
    if (list->len == 0)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("No part in %s matches. Only judged runs with a serial number count as "
                          "parts."),
                        store->path);

    g_autoptr(GPtrArray) chips = g_ptr_array_new_with_free_func(g_free);
    if (gather(list, offsetof(AfeAttempt, chip), chips) == 1)
        return TRUE;
    g_ptr_array_add(chips, NULL);
    g_autofree char *names = g_strjoinv(", ", (GStrv)chips->pdata);
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("These parts are not all the same chip. Choose one of: %s."), names);
}

static void warn_of_plans(AfeLot *lot)
{
    g_ptr_array_add(lot->warnings,
                    g_strdup(_("More than one plan was used, so a part’s last run may not have "
                               "tested all that an earlier one did.")));
}

static void gather_revisions(const GArray *list, GPtrArray *labels)
{
    const AfeAttempt *previous = NULL;
    for (guint i = 0; i < list->len; i++) {
        const AfeAttempt *attempt = &g_array_index(list, AfeAttempt, i);
        if (!attempt->plan || (previous && previous->plan == attempt->plan &&
                               previous->revision == attempt->revision))
            continue;
        previous = attempt;
        g_autofree char *label = afe_revision_label(attempt->plan, attempt->revision);
        if (!g_ptr_array_find_with_equal_func(labels, label, g_str_equal, NULL))
            g_ptr_array_add(labels, g_steal_pointer(&label));
    }
}

static void describe(AfeLot *lot, AfeStore *store, const AfeAttempts *attempts)
{
    const GArray *list = attempts->list;
    const AfeAttempt *first = &g_array_index(list, AfeAttempt, 0);
    lot->chip = g_strdup(first->chip);
    lot->simulated = first->simulated;
    lot->first_us = first->started_us;
    lot->last_us = g_array_index(list, AfeAttempt, list->len - 1).started_us;
    lot->yield = afe_attempts_count(attempts);
    gather_revisions(list, lot->revisions);
    gather(list, offsetof(AfeAttempt, station), lot->stations);
    gather(list, offsetof(AfeAttempt, operator_name), lot->operators);

    if (gather(list, offsetof(AfeAttempt, lot), lot->lots) == 1)
        lot->lot = g_strdup(first->lot);
    else
        g_ptr_array_add(lot->warnings, g_strdup(_("These parts come from more than one lot.")));
    if (gather(list, offsetof(AfeAttempt, plan), lot->plans) > 1)
        warn_of_plans(lot);
    afe_attempts_warn(attempts, store, lot->warnings);
}

AfeLot *afe_store_summarize(AfeStore *store, const AfeFilter *filter, GError **error)
{
    g_autoptr(AfeLot) lot = afe_lot_new();
    g_auto(AfeAttempts) attempts = {0};
    afe_sql_begin_read(store);
    afe_attempts_read(&attempts, store, filter);
    afe_attempts_verify(&attempts, store);
    if (!store->fault && check_one_chip(store, attempts.list, &store->fault)) {
        afe_summary_add_parts(lot, store, attempts.list);
        count_attempts(store, lot, attempts.list);
        describe(lot, store, &attempts);
    }
    if (!afe_sql_end(store, error))
        return NULL;

    afe_lot_conclude(lot);
    return g_steal_pointer(&lot);
}
