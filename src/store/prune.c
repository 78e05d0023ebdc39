/* Drops old curves. A trigger marks their runs as pruned. */
#include "store/care.h"
#include "store/sql.h"

#define BATCH_RUNS 100

static gint64 count_used_bytes(AfeStore *store)
{
    return afe_sql_run(store,
                       "SELECT page_size * (page_count - freelist_count)"
                       " FROM pragma_page_size, pragma_page_count, pragma_freelist_count",
                       "");
}

static gboolean prune_batch(AfeStore *store, const gint64 *ids, guint count, AfePruneCounts *counts,
                            GError **error)
{
    guint runs = 0;
    afe_sql_begin_adding(store);
    gint64 used_bytes = count_used_bytes(store);
    for (guint i = 0; i < count; i++) {
        afe_sql_run(store,
                    "DELETE FROM curves WHERE run_id = (SELECT id FROM runs WHERE id = ?"
                    " AND plan IS NOT '" AFE_RUN_PLAN_SWEEP "')",
                    "i", ids[i]);
        int curves = sqlite3_changes(store->db);
        counts->curves += (guint)curves;
        runs += curves > 0;
    }
    counts->runs += runs;
    counts->freed_bytes += used_bytes - count_used_bytes(store);
    if (!afe_sql_end(store, error))
        return FALSE;
    if (runs > 0)
        afe_sql_give_way();
    return TRUE;
}

static gboolean compact_file(AfeStore *store, gboolean always, AfePruneCounts *counts,
                             GError **error)
{
    afe_sql_begin_read(store);
    gboolean quick = count_used_bytes(store) <= AFE_SQL_LARGE_BYTES;
    if (!afe_sql_end(store, error))
        return FALSE;
    counts->compacted = always || (quick && counts->curves > 0);
    if (counts->compacted)
        afe_sql_check(store, sqlite3_exec(store->db, "VACUUM", NULL, NULL, NULL));
    afe_sql_begin_read(store);
    return afe_sql_end(store, error);
}

gboolean afe_store_prune(AfeStore *store, const AfeFilter *filter, gboolean compact,
                         AfePruneCounts *counts, GCancellable *cancellable, GError **error)
{
    *counts = (AfePruneCounts){0};
    g_autoptr(GArray) ids = afe_store_find(store, filter, error);
    if (!ids)
        return FALSE;
    /* Debian's SQLite would journal and overwrite every freed page, on a disk that may be full. */
    sqlite3_exec(store->db, "PRAGMA secure_delete = OFF", NULL, NULL, NULL);
    for (guint i = 0; i < ids->len; i += BATCH_RUNS)
        if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
            !prune_batch(store, &g_array_index(ids, gint64, i), MIN(BATCH_RUNS, ids->len - i),
                         counts, error))
            return FALSE;
    return compact_file(store, compact, counts, error);
}
