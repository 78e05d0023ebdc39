/* The log keeps no note of what was pushed: a restored backup or a new server would make that
 * wrong. The server is asked each time. To keep that quick, it remembers the digest of each full
 * block of a log's runs that it has.
 *
 * The log is never locked while the server is waited for. */
#include "store/postgres/push.h"

#include "base/error.h"
#include "base/i18n.h"
#include "store/damage.h"
#include "store/postgres/rows.h"
#include "store/postgres/server-schema.h"

#define BLOCK_RUNS 500

/* Which of the array $1 are not in a table, counting from 0. */
#define FIND_ABSENT(table, condition)                                                              \
    "SELECT n - 1 FROM json_array_elements_text($1) WITH ORDINALITY AS asked (key, n)"             \
    " WHERE (SELECT 1 FROM " table " WHERE " condition ") IS NULL ORDER BY n"

/* Stations that send the same rows must do so in one order, or they deadlock. */
#define INSERT_SPECS                                                                               \
    "INSERT INTO specs SELECT * FROM json_populate_recordset(NULL::specs, $1)"                     \
    " ORDER BY spec_set, position ON CONFLICT DO NOTHING"
#define INSERT_WAIVERS                                                                             \
    "INSERT INTO waivers (" AFE_SQL_WAIVER ") SELECT w->>0, w->>1, (w->>2)::bigint, w->>3, w->>4"  \
    " FROM json_array_elements($1) w ORDER BY 1 ON CONFLICT DO NOTHING"
/* The ids are given out before the sort, and so in the log's order. */
#define COLUMNS                                                                                    \
    "uuid, part, started, started_us, sequence_us, duration_s, chip, serial, lot, operator,"       \
    " station, note, device, generator, meter, psu, simulated, clock_hz, temperature_c, supply_v," \
    " version, plan, revision, attempt_limit, reference, verdict, failed, marginal, retest,"       \
    " message, bin, bin_name, warnings, spec_set, figures, uncertainties, verdicts, marginals,"    \
    " notes, attempt, chip_file"
#define INSERT_RUNS                                                                                \
    "INSERT INTO runs (id, " COLUMNS ") SELECT * FROM (SELECT nextval('runs_id_seq'), " COLUMNS    \
    " FROM json_populate_recordset(NULL::runs, $1)) sent ORDER BY uuid"                            \
    " ON CONFLICT (uuid) DO NOTHING"

typedef struct {
    AfeStore *store;
    AfeServer server;
    AfePushCounts *counts;
    GHashTable *sent_specs;
    GArray *damaged; /* gint64 */
} Push;

/* Runs that follow each other in the log. */
typedef struct {
    gint64 ids[BLOCK_RUNS];
    guint length;
    GString *uuids; /* a JSON array */
} Block;

static void block_clear(Block *block)
{
    if (block->uuids)
        g_string_free(block->uuids, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Block, block_clear)

static gboolean end_reading(Push *push)
{
    GError **fault = &push->server.fault;
    return afe_sql_end(push->store, *fault ? NULL : fault) && !*fault &&
           !g_cancellable_set_error_if_cancelled(push->server.cancellable, fault);
}

static gboolean read_block(Push *push, gint64 after, Block *block)
{
    AfeStore *store = push->store;
    block->uuids = g_string_new("[");
    afe_sql_begin_read(store);
    sqlite3_stmt *rows =
        afe_sql_query(store, "SELECT id, uuid FROM runs WHERE id > ? ORDER BY id LIMIT ?", "in",
                      after, BLOCK_RUNS);
    while (afe_sql_next(store, rows)) {
        AfeSqlRow *row = &(AfeSqlRow){rows, 0};
        gint64 id = block->ids[block->length++] = afe_sql_int(row);
        afe_rows_add_text(block->uuids, afe_sql_name(store, row));
        if (id <= after)
            afe_sql_damaged(store);
        after = id;
    }
    afe_rows_close(block->uuids);
    return end_reading(push);
}

/* Borrowed until the next call. */
static const char *read_chip_file_digest(AfeStore *store, gint64 id)
{
    sqlite3_stmt *rows = afe_sql_query(
        store, "SELECT sha256 FROM runs JOIN texts ON texts.id = chip_text_id WHERE runs.id = ?",
        "i", id);
    return afe_sql_next(store, rows) ? afe_sql_text(&(AfeSqlRow){rows, 0}) : NULL;
}

/* Sends those of the block's runs whose places the server has just returned. */
static void send_runs(Push *push, const Block *block, guint count)
{
    g_autoptr(GString) runs = g_string_new("[");
    g_autoptr(GString) specs = g_string_new("[");
    guint sent = 0;
    afe_sql_begin_read(push->store);
    for (guint i = 0; i < count; i++) {
        gint64 id = block->ids[(guint64)afe_server_number(&push->server, i) % block->length];
        g_autoptr(AfeRun) run = afe_sql_read_run(
            push->store, id, AFE_RUN_WARNINGS | AFE_RUN_MEASUREMENTS | AFE_RUN_CHECKSUMS);
        const char *chip_file = read_chip_file_digest(push->store, id);
        if (afe_sql_forget_damage(push->store)) {
            g_array_append_val(push->damaged, id);
        } else if (run) {
            afe_rows_add_run(runs, specs, push->sent_specs, run, chip_file);
            sent++;
        }
    }
    if (!end_reading(push))
        return;
    if (specs->len > 1)
        afe_server_run(&push->server, INSERT_SPECS, afe_rows_close(specs));
    guint added = afe_server_run(&push->server, INSERT_RUNS, afe_rows_close(runs));
    push->counts->added += added;
    push->counts->known += push->server.fault ? 0 : sent - added;
}

static void push_block(Push *push, gint64 after)
{
    g_auto(Block) block = {0};
    if (!read_block(push, after, &block) || block.length == 0)
        return;
    guint damaged = push->damaged->len;
    guint absent =
        afe_server_run(&push->server, FIND_ABSENT("runs", "uuid = key"), block.uuids->str);
    push->counts->known += block.length - absent;
    if (absent > 0)
        send_runs(push, &block, absent);
    if (block.length < BLOCK_RUNS || push->damaged->len > damaged)
        return;
    g_autofree char *digest = afe_rows_digest(block.uuids);
    afe_server_run(&push->server, "INSERT INTO pushed_blocks VALUES ($1) ON CONFLICT DO NOTHING",
                   digest);
}

/* Gives the id that each full block follows, and lastly the id that the rest follows. */
static GArray *list_blocks(Push *push, GString *digests)
{
    GArray *starts = g_array_new(FALSE, FALSE, sizeof(gint64));
    for (gint64 after = 0;;) {
        g_auto(Block) block = {0};
        g_array_append_val(starts, after);
        if (!read_block(push, after, &block) || block.length < BLOCK_RUNS)
            return starts;
        g_autofree char *digest = afe_rows_digest(block.uuids);
        afe_rows_add_text(digests, digest);
        after = block.ids[BLOCK_RUNS - 1];
    }
}

static void push_runs(Push *push)
{
    g_autoptr(GString) digests = g_string_new("[");
    g_autoptr(GArray) starts = list_blocks(push, digests);
    guint full = starts->len - 1;
    guint count = afe_server_run(&push->server, FIND_ABSENT("pushed_blocks", "digest = key::uuid"),
                                 afe_rows_close(digests));
    g_autofree guint64 *wanted = g_new(guint64, count + 1);
    for (guint i = 0; i < count; i++)
        wanted[i] = (guint64)afe_server_number(&push->server, i) % starts->len;
    wanted[count] = full;
    push->counts->known += (full - count) * BLOCK_RUNS;
    for (guint i = 0; i <= count && !push->server.fault; i++)
        push_block(push, g_array_index(starts, gint64, wanted[i]));
}

/* Read before the runs, so that the server has every run that a waiver names. */
static void read_waivers(Push *push, GString *waivers)
{
    afe_sql_begin_read(push->store);
    sqlite3_stmt *rows = afe_sql_query(push->store, "SELECT " AFE_SQL_WAIVER " FROM waivers", "");
    while (afe_sql_next(push->store, rows)) {
        g_string_append(waivers, waivers->len > 1 ? ",[" : "[");
        for (AfeSqlRow row = {rows, 0}; row.column < sqlite3_column_count(rows);)
            afe_rows_add_text(waivers, afe_sql_name(push->store, &row));
        afe_rows_close(waivers);
    }
    end_reading(push);
}

static void push_all(Push *push)
{
    g_autoptr(GString) waivers = g_string_new("[");
    read_waivers(push, waivers);
    push_runs(push);
    if (waivers->len > 1)
        push->counts->waivers =
            afe_server_run(&push->server, INSERT_WAIVERS, afe_rows_close(waivers));

    g_autoptr(GPtrArray) damage = g_ptr_array_new_with_free_func(g_free);
    afe_damage_list_runs(damage, _("Damaged runs that were left out: %s."), push->damaged);
    if (damage->len > 0 && !push->server.fault)
        g_set_error_literal(&push->server.fault, AFE_ERROR, AFE_ERROR_STORAGE, damage->pdata[0]);
}

gboolean afe_store_push(AfeStore *store, const char *url, AfePushCounts *counts,
                        GCancellable *cancellable, GError **error)
{
    *counts = (AfePushCounts){0};
    g_autoptr(GHashTable) sent_specs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GArray) damaged = g_array_new(FALSE, FALSE, sizeof(gint64));
    Push push = {store, {0}, counts, sent_specs, damaged};
    afe_server_connect(&push.server, url, cancellable);
    afe_server_prepare(&push.server);
    if (!push.server.fault)
        push_all(&push);

    gboolean done = !push.server.fault;
    if (!done)
        g_propagate_error(error, g_steal_pointer(&push.server.fault));
    afe_server_clear(&push.server);
    return done;
}
