#include "store/line.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/lookalikes.h"

#define SAME_LOT "lot IS ?1 AND chip IS ?2 AND simulated = ?3 AND " AFE_SQL_ATTEMPT
#define SAME_REFERENCE                                                                             \
    "FROM runs INDEXED BY runs_by_part WHERE serial = ?1 AND chip IS ?2 AND simulated = ?3"

gboolean afe_store_check_retest(AfeStore *store, const AfeRun *run, GError **error)
{
    if (!run->attempt_limit || !run->serial)
        return TRUE;
    g_auto(AfeAttempts) attempts = {0};
    afe_sql_begin_read(store);
    afe_attempts_read_part(&attempts, store, run);
    if (!afe_sql_end(store, error))
        return FALSE;
    const AfeAttempt *first = attempts.list->len ? (AfeAttempt *)attempts.list->data : NULL;
    if (afe_standing_count_misses(first, NULL, run->plan, run->revision) < run->attempt_limit)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("%s has reached the retest limit of the plan %s (%u). Set the part aside: "
                      "only a waiver can release it."),
                    run->serial, run->plan, run->attempt_limit - 1);
}

gboolean afe_store_other_revision(AfeStore *store, const AfeRun *run, char **revision,
                                  GError **error)
{
    *revision = NULL;
    if (!run->lot)
        return TRUE;
    afe_sql_begin_read(store);
    sqlite3_stmt *rows =
        afe_sql_query(store,
                      "SELECT nullif(revision, ?5) FROM runs WHERE id = (SELECT"
                      " max(id) FROM runs WHERE " SAME_LOT " AND plan = ?4)",
                      "ssnss", run->lot, run->chip, !!run->simulated, run->plan, run->revision);
    *revision = afe_sql_next(store, rows) ? g_strdup(afe_sql_text(&(AfeSqlRow){rows, 0})) : NULL;
    return afe_sql_end(store, error);
}

gboolean afe_store_count_streak(AfeStore *store, const AfeRun *run, guint *parts, GError **error)
{
    /* A cancelled run, or an empty socket, does not end a streak. */
    afe_sql_begin_read(store);
    *parts = (guint)afe_sql_run(
        store,
        "WITH judged AS (SELECT id, serial, verdict = 'fail' AND ifnull(bin, 0) = ?5 AS same"
        " FROM runs WHERE " SAME_LOT " AND station IS ?4 AND verdict NOT IN ('aborted', 'error'))"
        " SELECT count(DISTINCT serial) FROM judged"
        " WHERE id > (SELECT ifnull(max(id), 0) FROM judged WHERE NOT same)",
        "ssnsn", run->lot, run->chip, !!run->simulated, run->station, run->bin);
    return afe_sql_end(store, error);
}

gboolean afe_store_warn_of_lookalike(AfeStore *store, const AfeRun *run, GPtrArray *warnings,
                                     GError **error)
{
    g_auto(AfeAttempts) attempts = {0};
    afe_sql_begin_read(store);
    afe_attempts_read_part(&attempts, store, run);
    afe_lookalikes_warn_of_failures(&attempts, store, warnings);
    return afe_sql_end(store, error);
}

gboolean afe_store_find_stored_reference(AfeStore *store, const AfeRun *run, const char *serial,
                                         const char *uuid, gint64 *id, GError **error)
{
    afe_sql_begin_read(store);
    *id = afe_sql_run(store,
                      "SELECT id " SAME_REFERENCE " AND iif(?5 IS NULL, reference AND plan = ?4"
                      " AND verdict = 'pass', uuid = ?5) ORDER BY id",
                      "ssnss", serial, run->chip, !!run->simulated, run->plan, uuid);
    return afe_sql_end(store, error);
}

gboolean afe_store_find_last_reference(AfeStore *store, const AfeRun *run, const char *serial,
                                       gint64 *id, GError **error)
{
    afe_sql_begin_read(store);
    *id = afe_sql_run(store,
                      "SELECT max(id) " SAME_REFERENCE " AND reference AND plan = ?4"
                      " AND station IS ?5",
                      "ssnss", serial, run->chip, !!run->simulated, run->plan, run->station);
    return afe_sql_end(store, error);
}
