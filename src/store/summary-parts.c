#include "store/summary-parts.h"

#include "result/describe.h"

/* A run with only those of an attempt's measurements that kept it from passing. */
static AfeRun *load_findings(AfeStore *store, const AfeAttempt *attempt)
{
    AfeRun *run = afe_run_new_blank();
    run->verdict = attempt->failed ? AFE_VERDICT_FAIL : attempt->verdict;
    sqlite3_stmt *rows = afe_sql_query(
        store,
        "SELECT name, channel, unit, value, uncertainty, low, high, typical, origin, note"
        " FROM measurements JOIN specs ON id = spec_id WHERE run_id = ? AND verdict = ?"
        " ORDER BY position",
        "is", attempt->id, afe_verdict_name(run->verdict));
    while (afe_sql_next(store, rows)) {
        AfeSqlRow row = {rows, 0};
        const char *name = afe_sql_name(store, &row);
        AfeMeasurement *found = afe_run_add_measurement(run, name, afe_sql_text(&row), NAN, NAN);
        afe_measurement_set_unit(found, afe_sql_text(&row));
        found->value = afe_sql_double(&row);
        found->uncertainty = afe_sql_double(&row);
        found->limit = afe_sql_limit(store, &row);
        found->note = g_strdup(afe_sql_text(&row));
        found->verdict = run->verdict;
    }
    rows = afe_sql_query(store, "SELECT message FROM runs WHERE id = ?", "i", attempt->id);
    if (afe_sql_next(store, rows))
        run->message = g_strdup(afe_sql_text(&(AfeSqlRow){rows, 0}));
    return run;
}

static AfeLotPart *describe_part(AfeStore *store, const AfeAttempt *first)
{
    const AfeAttempt *blamed = first->waived ? first->waived : first;
    while (!first->waived && !blamed->decides)
        blamed = blamed->next;
    g_autoptr(AfeRun) run = load_findings(store, blamed);
    AfeMeasurement *culprit = (AfeMeasurement *)afe_describe_culprit(run);
    char *diagnosis = culprit ? g_steal_pointer(&culprit->note) : NULL;
    AfeLotPart *part = g_new(AfeLotPart, 1);
    *part = (AfeLotPart){
        .standing = afe_attempts_describe_part(store, first),
        .cause = culprit ? g_strdup(culprit->name)
                         : g_strconcat("run_", afe_verdict_name(run->verdict), NULL),
        .finding = culprit ? afe_describe_measurement(culprit) : g_strdup(run->message),
        .diagnosis = diagnosis,
        .disputed = first->waived || first->by_clock,
    };
    if (!part->finding)
        part->finding = g_strdup(afe_verdict_label(run->verdict));
    for (const AfeAttempt *later = blamed->next; later; later = later->next)
        part->disputed |= later->verdict == AFE_VERDICT_PASS;
    return part;
}

static int compare_stations(gconstpointer a, gconstpointer b)
{
    return g_strcmp0(((const AfeLotStation *)a)->name, ((const AfeLotStation *)b)->name);
}

static guint find_station(GArray *stations, const char *name)
{
    guint index = G_MAXUINT;
    g_array_binary_search(stations, &(AfeLotStation){.name = (char *)name}, compare_stations,
                          &index);
    return index;
}

static void list_stations(GArray *stations, const GArray *attempts)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < attempts->len; i++) {
        const char *name = g_array_index(attempts, AfeAttempt, i).station;
        if (g_hash_table_add(seen, (gpointer)name))
            g_array_append_vals(stations, &(AfeLotStation){.name = g_strdup(name)}, 1);
    }
    g_array_sort(stations, compare_stations);
}

void afe_summary_add_parts(AfeLot *lot, AfeStore *store, const GArray *attempts)
{
    list_stations(lot->station_yields, attempts);
    for (guint i = 0; i < attempts->len; i++) {
        const AfeAttempt *attempt = &g_array_index(attempts, AfeAttempt, i);
        gboolean passed = attempt->standing == AFE_VERDICT_PASS;
        AfeLotAttempt entry = {find_station(lot->station_yields, attempt->station),
                               attempt->decides, attempt->decides && passed && !attempt->waived};
        g_array_append_val(lot->attempts, entry);
        AfeLotStation *station = &g_array_index(lot->station_yields, AfeLotStation, entry.station);
        station->attempts++;
        if (!attempt->first)
            continue;
        station->parts++;
        station->first_passed += attempt->verdict == AFE_VERDICT_PASS;
        station->passed += passed;
        if (!passed || attempt->waived)
            g_ptr_array_add(passed                                  ? lot->waived
                            : attempt->standing == AFE_VERDICT_FAIL ? lot->to_pull
                                                                    : lot->undecided,
                            describe_part(store, attempt));
    }
}
