#include "store/copy.h"

/* How far to look for rows beyond a damaged page: more than one interior page can lead to. */
#define MAX_GAP_ROWS 100000
#define MIN_ROW_BYTES 32
#define MAX_LOST_RUNS 10000000

#define OWN_OBJECTS                                                                                \
    " FROM sqlite_master WHERE sql NOT NULL AND name NOT LIKE 'sqlite^_%' ESCAPE '^'"

static const struct {
    const char *name;
    AfeRunPieces piece;
} run_tables[] = {
    {"runs", AFE_RUN_HEAD},           {"measurements", AFE_RUN_MEASUREMENTS},
    {"warnings", AFE_RUN_WARNINGS},   {"curves", AFE_RUN_CURVES},
    {"checksums", AFE_RUN_CHECKSUMS},
};

typedef struct {
    AfeStore *from;
    AfeStore *to;
    AfeLosses *losses;
} Copy;

/* Walks a table's rows in the order of their ids. */
typedef struct {
    const char *table;
    gint64 id;
    gint64 last; /* the highest id that was given out, or 0 if that is not known */
    gint64 gap;  /* how many ids in a row, up to this one, lie where the table cannot be read */
} Walk;

void afe_losses_init(AfeLosses *losses)
{
    *losses = (AfeLosses){g_array_new(FALSE, FALSE, sizeof(gint64)), g_hash_table_new(NULL, NULL),
                          g_ptr_array_new_with_free_func(g_free)};
}

void afe_losses_clear(AfeLosses *losses)
{
    g_clear_pointer(&losses->runs, g_array_unref);
    g_clear_pointer(&losses->pieces, g_hash_table_unref);
    g_clear_pointer(&losses->tables, g_ptr_array_unref);
}

static gboolean has_failed(const Copy *copy)
{
    return copy->from->fault || copy->to->fault;
}

/* Whether there was damage that the copy may pass over. */
static gboolean pass_over_damage(const Copy *copy)
{
    return copy->losses && afe_sql_forget_damage(copy->from);
}

static void copy_objects(const Copy *copy, const char *sql)
{
    sqlite3_stmt *rows = afe_sql_query(copy->from, sql, "");
    while (afe_sql_next(copy->from, rows))
        afe_sql_run(copy->to, afe_sql_name(copy->from, &(AfeSqlRow){rows, 0}), "");
}

static sqlite3_stmt *prepare_insert(const Copy *copy, const char *table, int columns)
{
    g_autoptr(GString) sql = g_string_new(NULL);
    g_string_printf(sql, "INSERT INTO \"%s\" VALUES (?", table);
    for (int i = 1; i < columns; i++)
        g_string_append(sql, ", ?");
    return afe_sql_query(copy->to, g_string_append_c(sql, ')')->str, "");
}

/* Copies the rows whose `column` is `id`, or all rows if `column` is NULL. */
static void copy_rows(const Copy *copy, const char *table, const char *column, gint64 id)
{
    g_autofree char *sql =
        g_strdup_printf("SELECT * FROM \"%s\" WHERE %s = ?", table, column ? column : "0");
    sqlite3_stmt *rows = afe_sql_query(copy->from, sql, "i", id);
    sqlite3_stmt *insert = rows ? prepare_insert(copy, table, sqlite3_column_count(rows)) : NULL;
    while (insert && afe_sql_next(copy->from, rows)) {
        for (int i = 0; i < sqlite3_column_count(rows); i++)
            sqlite3_bind_value(insert, i + 1, sqlite3_column_value(rows, i));
        int code = sqlite3_step(insert);
        if ((code & 0xff) == SQLITE_CONSTRAINT || code == SQLITE_MISMATCH)
            afe_sql_damaged(copy->from);
        else
            afe_sql_check(copy->to, code);
        sqlite3_reset(insert);
    }
}

static Walk start_walk(const Copy *copy, const char *table)
{
    gint64 last =
        afe_sql_run(copy->from, "SELECT seq FROM sqlite_sequence WHERE name = ?", "s", table);
    pass_over_damage(copy);
    return (Walk){.table = table, .last = last};
}

/* Goes to the next row or, where the table cannot be read, to the next id. */
static gboolean step(const Copy *copy, Walk *walk)
{
    g_autofree char *sql = g_strdup_printf(
        "SELECT rowid FROM \"%s\" WHERE rowid >= ? ORDER BY rowid LIMIT 1", walk->table);
    gint64 next = afe_sql_run(copy->from, sql, "i", ++walk->id);
    if (next != 0 && (next < walk->id || (copy->losses && walk->last && next > walk->last)))
        afe_sql_damaged(copy->from);
    if (!pass_over_damage(copy)) {
        walk->id = next;
        walk->gap = 0;
        return next != 0 && !has_failed(copy);
    }
    walk->gap++;
    if (walk->last)
        return walk->id <= walk->last && walk->gap <= MAX_LOST_RUNS;
    return walk->gap <= MIN(MAX_GAP_ROWS, afe_sql_file_size(copy->from) / MIN_ROW_BYTES);
}

static void copy_run(const Copy *copy, gint64 id, gboolean has_checksums)
{
    AfeRunPieces lost = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(run_tables); i++) {
        if (run_tables[i].piece == AFE_RUN_CHECKSUMS && !has_checksums)
            continue;
        copy_rows(copy, run_tables[i].name, i == 0 ? "id" : "run_id", id);
        if (pass_over_damage(copy))
            lost |= run_tables[i].piece;
    }
    if (lost & AFE_RUN_HEAD)
        g_array_append_val(copy->losses->runs, id);
    else if (lost)
        g_hash_table_insert(copy->losses->pieces, GSIZE_TO_POINTER(id), GUINT_TO_POINTER(lost));
}

/* Runs are only ever added, and whole, so the lock may be given up between two of them. */
static void copy_runs(const Copy *copy, GCancellable *cancellable)
{
    AfeStore *from = copy->from;
    gint64 version = afe_sql_run(from, "PRAGMA user_version", "");
    gint64 turn_us = g_get_monotonic_time();
    for (Walk walk = start_walk(copy, "runs"); step(copy, &walk);) {
        if (walk.gap == 0)
            copy_run(copy, walk.id, version > 1);
        else if (walk.last)
            g_array_append_val(copy->losses->runs, walk.id);
        if (has_failed(copy) || g_cancellable_set_error_if_cancelled(cancellable, &from->fault))
            return;
        if (copy->losses || g_get_monotonic_time() - turn_us < AFE_SQL_TURN_US)
            continue;
        afe_sql_take_turns(from);
        if (afe_sql_run(from, "PRAGMA user_version", "") != version)
            afe_sql_check(from, SQLITE_BUSY);
        turn_us = g_get_monotonic_time();
    }
}

static void copy_other_table(const Copy *copy, const char *table)
{
    for (gsize i = 0; i < G_N_ELEMENTS(run_tables); i++)
        if (g_str_equal(table, run_tables[i].name))
            return;
    if (!copy->losses) {
        copy_rows(copy, table, NULL, 0);
        return;
    }
    gboolean whole = TRUE;
    for (Walk walk = start_walk(copy, table); step(copy, &walk);) {
        if (walk.gap == 0)
            copy_rows(copy, table, "rowid", walk.id);
        whole &= !pass_over_damage(copy) && walk.gap == 0;
    }
    if (!whole)
        g_ptr_array_add(copy->losses->tables, g_strdup(table));
}

static void copy_the_rest(const Copy *copy)
{
    sqlite3_stmt *tables =
        afe_sql_query(copy->from, "SELECT name" OWN_OBJECTS " AND type = 'table'", "");
    while (afe_sql_next(copy->from, tables))
        copy_other_table(copy, afe_sql_name(copy->from, &(AfeSqlRow){tables, 0}));
    if (!copy->losses) {
        afe_sql_run(copy->to, "DELETE FROM sqlite_sequence", "");
        copy_rows(copy, "sqlite_sequence", NULL, 0);
    }
    copy_objects(copy, "SELECT sql" OWN_OBJECTS " AND type IN ('view', 'trigger')");
    copy_objects(copy, "SELECT 'PRAGMA user_version = ' || user_version FROM pragma_user_version"
                       " UNION ALL SELECT 'PRAGMA application_id = ' || application_id"
                       " FROM pragma_application_id");
}

gboolean afe_sql_copy(AfeStore *from, AfeStore *to, AfeLosses *losses, GCancellable *cancellable,
                      GError **error)
{
    Copy copy = {from, to, losses};
    afe_sql_begin_read(from);
    afe_sql_begin_write(to);
    copy_objects(&copy, "SELECT sql" OWN_OBJECTS " AND type IN ('table', 'index')");
    copy_runs(&copy, cancellable);
    copy_the_rest(&copy);
    gboolean read = afe_sql_end(from, error);
    return afe_sql_end(to, read ? error : NULL) && read;
}
