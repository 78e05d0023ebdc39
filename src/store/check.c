/* Looks for damage: SQLite's own checks of the file, and then every run against its checksums. */
#include "base/error.h"
#include "base/i18n.h"
#include "store/care.h"
#include "store/damage.h"

#define MAX_FINDINGS "10"

static void check_structure(AfeStore *store, const char *sql, GPtrArray *damage)
{
    sqlite3_stmt *rows = afe_sql_query(store, sql, "");
    while (afe_sql_next(store, rows)) {
        g_autofree char *finding =
            g_utf8_make_valid(afe_sql_name(store, &(AfeSqlRow){rows, 0}), -1);
        if (!g_str_equal(finding, "ok"))
            g_ptr_array_add(
                damage, g_strdup_printf(_("SQLite finds: %s"), g_strdelimit(finding, "\n", ' ')));
    }
    if (afe_sql_forget_damage(store))
        g_ptr_array_add(damage, g_strdup(_("Some of its pages cannot be read.")));
}

#define IN_INDEX(index, key)                                                                       \
    " AND EXISTS (SELECT 1 FROM runs INDEXED BY " index " WHERE id = r.id AND " key ")"

static void check_indexes(AfeStore *store, gint64 id)
{
    /* clang-format off */
    static const char sql[] = "SELECT 1 FROM runs r WHERE id = ?"
        IN_INDEX("sqlite_autoindex_runs_1", "uuid = r.uuid")
        IN_INDEX("runs_by_time", "started_us = r.started_us")
        IN_INDEX("runs_by_sequence", "sequence_us = r.sequence_us")
        IN_INDEX("runs_by_lot", "lot IS r.lot AND started_us = r.started_us")
        IN_INDEX("runs_by_part", "serial IS r.serial AND lot IS r.lot AND chip IS r.chip");
    /* clang-format on */
    if (!afe_sql_run(store, sql, "i", id))
        afe_sql_damaged(store);
}

/* SQLite's check cannot give way, so in a large log the walk through the runs stands in for it. */
static void check_file(AfeStore *store, GPtrArray *damage)
{
    if (afe_sql_file_size(store) > AFE_SQL_LARGE_BYTES) {
        check_structure(store, "PRAGMA integrity_check(waivers)", damage);
        return;
    }
    check_structure(store, "PRAGMA integrity_check(" MAX_FINDINGS ")", damage);
    if (afe_sql_run(store, "SELECT 1 FROM measurements WHERE run_id NOT IN (SELECT id FROM runs)",
                    ""))
        g_ptr_array_add(damage, g_strdup(_("It holds measurements of runs that are gone.")));
    afe_sql_forget_damage(store);
}

static void check_runs(AfeStore *store, AfeCheckCounts *counts, GArray *broken,
                       GCancellable *cancellable)
{
    gint64 turn_us = g_get_monotonic_time();
    for (gint64 id = 0, last = 0;; last = id) {
        id = afe_sql_run(store, "SELECT id FROM runs WHERE id > ? ORDER BY id LIMIT 1", "i", last);
        if (id != 0 && id <= last)
            afe_sql_damaged(store);
        if (id <= last || g_cancellable_set_error_if_cancelled(cancellable, &store->fault))
            return;
        g_autoptr(AfeRun) run = afe_sql_read_run(store, id, AFE_RUN_WHOLE);
        check_indexes(store, id);
        if (afe_sql_forget_damage(store))
            g_array_append_val(broken, id);
        counts->runs += run != NULL;
        counts->unverified +=
            run && !afe_sql_run(
                       store, "SELECT 1 FROM checksums WHERE run_id = ? AND measurements NOT NULL",
                       "i", id);
        if (g_get_monotonic_time() - turn_us >= AFE_SQL_TURN_US) {
            afe_sql_take_turns(store);
            turn_us = g_get_monotonic_time();
        }
    }
}

gboolean afe_store_check(const char *path, AfeCheckCounts *counts, GPtrArray *damage,
                         GCancellable *cancellable, GError **error)
{
    *counts = (AfeCheckCounts){0};
    g_autoptr(AfeStore) store = afe_damage_open(path, damage, error);
    if (!store)
        return damage->len > 0;

    g_autoptr(GArray) broken = g_array_new(FALSE, FALSE, sizeof(gint64));
    afe_sql_begin_read(store);
    check_file(store, damage);
    afe_sql_take_turns(store);
    check_runs(store, counts, broken, cancellable);
    if (afe_sql_forget_damage(store))
        g_ptr_array_add(damage, g_strdup(_("Its list of runs cannot be read to the end.")));
    afe_damage_list_runs(damage, _("Damaged runs: %s."), broken);
    return afe_sql_end(store, error);
}
