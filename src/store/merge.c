/* Gathers another log's runs and waivers.
 *
 * The two logs are never locked together, so that two merges cannot wait for each other. */
#include "base/error.h"
#include "base/i18n.h"
#include "store/care.h"
#include "store/copy.h"
#include "store/damage.h"
#include "store/schema.h"

/* A commit rewrites each index page that it touched, so small batches slow down as a log grows. */
#define BATCH_RUNS 1000
#define BATCH_POINTS 4000000
#define CACHE "PRAGMA cache_size = -32768"

typedef struct {
    gint64 id;
    char *uuid;
    gboolean known;
} Candidate;

typedef struct {
    AfeStore *store;
    AfeStore *other;
    AfeMergeCounts *counts;
    GPtrArray *damage;
    GCancellable *cancellable;
    AfeLosses losses;
    GArray *candidates;  /* in the order of testing */
    GArray *incomplete;  /* gint64 */
    GPtrArray *verdicts; /* AfeRun: those of the batch at hand that have lost their figures */
} Merge;

static void clear_candidate(gpointer candidate)
{
    g_free(((Candidate *)candidate)->uuid);
}

/* From the table itself, because a damaged index could hide a run. */
static gboolean list_candidates(Merge *merge, GError **error)
{
    AfeStore *other = merge->other;
    g_array_set_size(merge->candidates, 0);
    afe_sql_begin_read(other);
    sqlite3_stmt *rows =
        afe_sql_query(other, "SELECT id, uuid FROM runs NOT INDEXED ORDER BY sequence_us, id", "");
    while (afe_sql_next(other, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        Candidate candidate = {.id = afe_sql_int(row)};
        candidate.uuid = g_strdup(afe_sql_text(row));
        g_array_append_val(merge->candidates, candidate);
    }
    return afe_sql_end(other, error);
}

/* Puts a copy of all that can be read in the place of the other log. */
static gboolean salvage(Merge *merge, const char *path, GError **error)
{
    g_clear_pointer(&merge->other, afe_store_close);
    g_autoptr(AfeStore) damaged = afe_sql_open_as_is(path, TRUE, error);
    merge->other = damaged ? afe_sql_open_blank("", path, error) : NULL;
    return merge->other &&
           afe_sql_copy(damaged, merge->other, &merge->losses, merge->cancellable, error) &&
           afe_schema_upgrade(merge->other, afe_schema_steps, error) &&
           list_candidates(merge, error);
}

static gint64 find_run(AfeStore *store, const char *uuid)
{
    return afe_sql_run(store, "SELECT id FROM runs WHERE uuid = ?", "s", uuid);
}

static gboolean has_figures(AfeStore *store, gint64 id)
{
    return id && afe_sql_run(store, "SELECT 1 FROM measurements WHERE run_id = ?", "i", id);
}

/* A whole run takes the place of the bare verdict that a damaged log gave. */
static gboolean adopt_if_new(AfeStore *store, const AfeRun *run)
{
    gint64 id = find_run(store, run->uuid);
    if (id && (run->measurements->len == 0 || has_figures(store, id)))
        return FALSE;
    if (id) {
        afe_sql_run(store, "DELETE FROM curves WHERE run_id = ?", "i", id);
        afe_sql_run(store, "DELETE FROM warnings WHERE run_id = ?", "i", id);
        afe_sql_run(store, "DELETE FROM runs WHERE id = ?", "i", id);
    }
    afe_sql_adopt_run(store, run);
    return TRUE;
}

static gboolean mark_known(Merge *merge, guint first, guint end, GError **error)
{
    afe_sql_begin_read(merge->store);
    for (guint i = first; i < end; i++) {
        Candidate *candidate = &g_array_index(merge->candidates, Candidate, i);
        candidate->known = has_figures(merge->store, find_run(merge->store, candidate->uuid));
    }
    return afe_sql_end(merge->store, error);
}

static AfeRun *try_to_read(const Merge *merge, gint64 id, AfeRunPieces pieces)
{
    gpointer lost = g_hash_table_lookup(merge->losses.pieces, GSIZE_TO_POINTER(id));
    if (pieces & GPOINTER_TO_UINT(lost) & ~(guint)AFE_RUN_CHECKSUMS)
        return NULL;
    AfeRun *run = afe_sql_read_run(merge->other, id, pieces);
    afe_sql_forget_damage(merge->other);
    return run;
}

/* Of a run whose figures are lost. A pass is given up, but without any other verdict its part might
 * count as good. */
static void read_verdict(Merge *merge, gint64 id, AfeRunPieces pieces)
{
    g_autoptr(AfeRun) run = try_to_read(merge, id, pieces & ~(guint)AFE_RUN_MEASUREMENTS);
    g_array_append_val(merge->losses.runs, id);
    if (!run || !afe_run_is_attempt(run) || run->verdict == AFE_VERDICT_PASS)
        return;
    g_ptr_array_add(merge->damage,
                    g_strdup_printf(_("Part %s did not pass in run %lld, of which only the verdict "
                                      "was taken."),
                                    run->serial, (long long)id));
    run->pruned |= !(pieces & AFE_RUN_CURVES);
    afe_run_warn(run, _("This run comes from a damaged log, and its figures are lost."));
    g_ptr_array_add(merge->verdicts, g_steal_pointer(&run));
}

/* A run is worth taking as long as its verdict and all its figures are whole. */
static AfeRun *read_what_is_left(Merge *merge, gint64 id)
{
    afe_sql_run(merge->other, "SELECT head FROM checksums WHERE run_id = ?", "i", id);
    AfeRunPieces verified = afe_sql_forget_damage(merge->other) ? 0 : AFE_RUN_CHECKSUMS;
    AfeRunPieces pieces = verified | AFE_RUN_HEAD | AFE_RUN_MEASUREMENTS;
    for (AfeRunPieces piece = AFE_RUN_WARNINGS; piece < AFE_RUN_CHECKSUMS; piece <<= 1) {
        g_autoptr(AfeRun) trial = try_to_read(merge, id, verified | piece);
        pieces |= trial ? piece : 0;
    }
    AfeRun *run = try_to_read(merge, id, pieces);
    if (!run) {
        read_verdict(merge, id, pieces);
    } else if ((pieces | AFE_RUN_CHECKSUMS) != AFE_RUN_WHOLE) {
        run->pruned |= !(pieces & AFE_RUN_CURVES);
        afe_run_warn(run, _("This run comes from a damaged log. Its verdict and figures are whole, "
                            "but curves, registers, warnings or files are missing."));
        g_array_append_val(merge->incomplete, id);
    }
    return run;
}

/* Reads from `*next` on, until `end` or until the batch is full. */
static gboolean read_batch(Merge *merge, guint *next, guint end, GPtrArray *batch, GError **error)
{
    afe_sql_begin_read(merge->other);
    for (gsize points = 0; *next < end && points < BATCH_POINTS; ++*next) {
        const Candidate *candidate = &g_array_index(merge->candidates, Candidate, *next);
        merge->counts->known += candidate->known;
        if (candidate->known)
            continue;
        AfeRun *run = try_to_read(merge, candidate->id, AFE_RUN_WHOLE);
        if (!run && !(run = read_what_is_left(merge, candidate->id)))
            continue;
        g_ptr_array_add(batch, run);
        for (guint i = 0; i < run->curves->len; i++)
            points += ((AfeCurve *)run->curves->pdata[i])->length;
    }
    return afe_sql_end(merge->other, error);
}

static gboolean adopt_batch(Merge *merge, const GPtrArray *runs, GError **error)
{
    guint added = 0;
    afe_sql_begin_adding(merge->store);
    for (guint i = 0; i < runs->len; i++)
        added += (guint)adopt_if_new(merge->store, runs->pdata[i]);
    for (guint i = 0; i < merge->verdicts->len; i++)
        adopt_if_new(merge->store, merge->verdicts->pdata[i]);
    g_ptr_array_set_size(merge->verdicts, 0);
    if (!afe_sql_end(merge->store, error))
        return FALSE;
    merge->counts->added += added;
    merge->counts->known += runs->len - added;
    afe_sql_give_way();
    return TRUE;
}

static gboolean merge_runs(Merge *merge, GError **error)
{
    for (guint next = 0; next < merge->candidates->len;) {
        guint end = MIN(next + BATCH_RUNS, merge->candidates->len);
        g_autoptr(GPtrArray) batch = g_ptr_array_new_with_free_func((GDestroyNotify)afe_run_unref);
        if (g_cancellable_set_error_if_cancelled(merge->cancellable, error) ||
            !mark_known(merge, next, end, error) || !read_batch(merge, &next, end, batch, error) ||
            (batch->len + merge->verdicts->len > 0 && !adopt_batch(merge, batch, error)))
            return FALSE;
    }
    return TRUE;
}

static gboolean merge_waivers(Merge *merge, GError **error)
{
    AfeStore *other = merge->other;
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    afe_sql_begin_read(other);
    sqlite3_stmt *rows = afe_sql_query(other, "SELECT " AFE_SQL_WAIVER " FROM waivers", "");
    while (afe_sql_next(other, rows))
        for (AfeSqlRow row = {rows, 0}; row.column < 5;)
            g_ptr_array_add(texts, g_strdup(afe_sql_text(&row)));
    if (afe_sql_forget_damage(other) ||
        g_ptr_array_find_with_equal_func(merge->losses.tables, "waivers", g_str_equal, NULL))
        g_ptr_array_add(merge->damage, g_strdup(_("Waivers may be lost.")));
    if (!afe_sql_end(other, error))
        return FALSE;

    afe_sql_begin_adding(merge->store);
    for (guint i = 0; i < texts->len; i += 5) {
        gpointer *text = texts->pdata + i;
        afe_sql_run(merge->store,
                    "INSERT OR IGNORE INTO waivers (" AFE_SQL_WAIVER ") VALUES (?, ?, ?, ?, ?)",
                    "sssss", text[0], text[1], text[2], text[3], text[4]);
    }
    return afe_sql_end(merge->store, error);
}

static gboolean merge_log(Merge *merge, const char *path, GError **error)
{
    g_autoptr(GError) cause = NULL;
    merge->other = afe_damage_open(path, merge->damage, error);
    if (!merge->other && merge->damage->len == 0)
        return FALSE;
    if (merge->other && !list_candidates(merge, &cause))
        g_ptr_array_add(merge->damage, g_utf8_make_valid(cause->message, -1));
    if (merge->damage->len > 0 && !salvage(merge, path, NULL)) {
        g_ptr_array_add(merge->damage, g_strdup(_("Nothing could be taken from it.")));
        return !g_cancellable_set_error_if_cancelled(merge->cancellable, error);
    }
    if (!merge_runs(merge, error) || !merge_waivers(merge, error))
        return FALSE;

    merge->counts->lost = merge->losses.runs->len;
    merge->counts->incomplete = merge->incomplete->len;
    afe_damage_list_runs(merge->damage, _("Damaged runs that were left out: %s."),
                         merge->losses.runs);
    afe_damage_list_runs(merge->damage,
                         _("Damaged runs that were taken with their verdict and figures: %s."),
                         merge->incomplete);
    return TRUE;
}

gboolean afe_store_merge(AfeStore *store, const char *other_path, AfeMergeCounts *counts,
                         GPtrArray *damage, GCancellable *cancellable, GError **error)
{
    *counts = (AfeMergeCounts){0};
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    g_autoptr(GArray) incomplete = g_array_new(FALSE, FALSE, sizeof(gint64));
    g_array_set_clear_func(candidates, clear_candidate);
    g_autoptr(GPtrArray) verdicts = g_ptr_array_new_with_free_func((GDestroyNotify)afe_run_unref);
    Merge merge = {store, NULL, counts, damage, cancellable, {0}, candidates, incomplete, verdicts};
    afe_losses_init(&merge.losses);
    sqlite3_exec(store->db, CACHE, NULL, NULL, NULL);
    gboolean done = merge_log(&merge, other_path, error);
    afe_losses_clear(&merge.losses);
    g_clear_pointer(&merge.other, afe_store_close);
    return done;
}
