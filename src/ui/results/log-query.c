#include "ui/results/log-query.h"

#include "bench/records.h"
#include "io/export/parts.h"
#include "store/gauge.h"
#include "store/parts.h"

static const char *keep(AfeLogQuery *query, const char *text)
{
    return text ? g_string_chunk_insert(query->strings, text) : NULL;
}

AfeLogQuery *afe_log_query_new(const char *db_path, const AfeFilter *filter, AfeQueryParts parts)
{
    AfeLogQuery *query = g_new0(AfeLogQuery, 1);
    query->parts = parts;
    query->strings = g_string_chunk_new(128);
    query->db_path = keep(query, db_path);
    query->ids = g_array_new(FALSE, FALSE, sizeof(gint64));
    query->warnings = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    if (filter)
        query->filter = *filter;
    AfeFilter *own = &query->filter;
    const char **texts[] = {&own->chip,          &own->lot,  &own->serial, &own->station,
                            &own->operator_name, &own->plan, &own->search};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = keep(query, *texts[i]);
    return query;
}

void afe_log_query_free(gpointer data)
{
    AfeLogQuery *query = data;
    g_array_unref(query->ids);
    g_clear_pointer(&query->runs, g_ptr_array_unref);
    g_clear_pointer(&query->lot, afe_lot_unref);
    g_clear_pointer(&query->gauges, g_ptr_array_unref);
    g_clear_pointer(&query->standings, g_ptr_array_unref);
    g_ptr_array_unref(query->warnings);
    g_strfreev(query->chips);
    g_strfreev(query->lots);
    g_string_chunk_free(query->strings);
    g_free(query);
}

static gboolean list_runs(AfeLogQuery *query, AfeStore *store, GError **error)
{
    query->runs = afe_store_list(store, &query->filter, query->offset, query->limit, error);
    for (guint i = 0; query->runs && query->parts & AFE_QUERY_LIST_PARTS && i < query->runs->len;
         i++) {
        AfeRun *listed = query->runs->pdata[i];
        g_autoptr(AfeRun) run = afe_store_load(store, listed->id, AFE_DETAIL_HEAD, error);
        if (!run)
            return FALSE;
        listed->part = g_steal_pointer(&run->part);
    }
    return query->runs && afe_store_count(store, &query->filter, &query->count, error);
}

static gboolean list_standings(AfeLogQuery *query, AfeStore *store, GError **error)
{
    query->standings = afe_store_parts(store, &query->filter, query->warnings, error);
    if (!query->standings)
        return FALSE;
    query->count = query->standings->len;
    g_ptr_array_remove_range(query->standings, 0, MIN(query->offset, query->count));
    g_ptr_array_set_size(query->standings, (int)MIN(query->standings->len, query->limit));
    return TRUE;
}

static gboolean list_choices(AfeLogQuery *query, AfeStore *store, GError **error)
{
    query->chips = afe_store_chips(store, error);
    query->lots = query->chips ? afe_store_lots(store, error) : NULL;
    return query->lots != NULL;
}

static gboolean summarize(AfeLogQuery *query, AfeStore *store, GError **error)
{
    query->lot = afe_store_summarize(store, &query->filter, error);
    return query->lot != NULL;
}

static gboolean study_gauges(AfeLogQuery *query, AfeStore *store, GError **error)
{
    AfeGauge *first = afe_store_gauge(store, &query->filter, AFE_GAUGE_BY_EITHER, error);
    if (!first)
        return FALSE;
    query->gauges = g_ptr_array_new_with_free_func((GDestroyNotify)afe_gauge_free);
    g_ptr_array_add(query->gauges, first);
    g_autoptr(AfeGauge) second =
        first->by == AFE_GAUGE_BY_STATION
            ? afe_store_gauge(store, &query->filter, AFE_GAUGE_BY_OPERATOR, NULL)
            : NULL;
    if (second && second->appraisers->len > 1)
        g_ptr_array_add(query->gauges, g_steal_pointer(&second));
    return TRUE;
}

static gboolean load_runs(AfeLogQuery *query, AfeStore *store, GError **error)
{
    query->runs = g_ptr_array_new_with_free_func((GDestroyNotify)afe_run_unref);
    for (guint i = 0; i < query->ids->len; i++) {
        AfeRun *run =
            afe_store_load(store, g_array_index(query->ids, gint64, i), AFE_DETAIL_ALL, error);
        if (!run)
            return FALSE;
        g_ptr_array_add(query->runs, run);
    }
    return TRUE;
}

static gboolean answer(gpointer data, GCancellable *cancellable G_GNUC_UNUSED, GError **error)
{
    AfeLogQuery *query = data;
    AfeQueryParts parts = query->parts;
    g_autoptr(AfeStore) store = afe_store_open(
        query->db_path, parts & AFE_QUERY_WRITABLE ? AFE_STORE_WRITE : AFE_STORE_READ, error);
    return store && (!(parts & AFE_QUERY_CHOICES) || list_choices(query, store, error)) &&
           (!(parts & AFE_QUERY_LIST) || list_runs(query, store, error)) &&
           (!(parts & AFE_QUERY_RUNS) || load_runs(query, store, error)) &&
           (!(parts & AFE_QUERY_STANDINGS) || list_standings(query, store, error)) &&
           (!(parts & AFE_QUERY_LOT) || summarize(query, store, error)) &&
           (!(parts & AFE_QUERY_GAUGES) || study_gauges(query, store, error)) &&
           (!(parts & AFE_QUERY_YIELD) ||
            afe_store_yield(store, &query->filter, &query->yield, error));
}

void afe_log_query_start(GCancellable **slot, AfeLogQuery *query, AfeWorkDone done, gpointer owner)
{
    static const AfeWorkFuncs funcs = {answer, afe_log_query_free};
    afe_work_start(slot, &funcs, query, done, owner);
}

gboolean afe_log_query_export(const AfeLogQuery *query, const char *path, GPtrArray *warnings,
                              GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeStore) store = afe_store_open(query->db_path, AFE_STORE_READ, error);
    if (!store)
        return FALSE;
    if (query->parts & AFE_QUERY_STANDINGS) {
        g_autoptr(GPtrArray) parts = afe_store_parts(store, &query->filter, warnings, error);
        return parts && afe_export_parts(parts, path, error);
    }
    g_autoptr(GArray) ids =
        query->ids->len ? g_array_ref(query->ids) : afe_store_find(store, &query->filter, error);
    return ids && afe_records_export(store, ids, path, warnings, cancellable, error);
}
