#include "store/sql.h"

#include "base/error.h"
#include "base/i18n.h"

static const char *explain(sqlite3 *db, int code)
{
    switch (code & 0xff) {
    case SQLITE_BUSY:
        return _("Another program has kept it locked for too long. Close that program.");
    case SQLITE_FULL:
        return _("The disk is full. Make room, or choose another log.");
    case SQLITE_READONLY:
        if (code == SQLITE_READONLY_DBMOVED)
            return _("It was moved or deleted while it was open.");
        return _("It or its folder is read-only. Check the permissions, or choose another log.");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        return _("It is damaged. Restore it from a backup. “runs merge” takes what is left of it "
                 "into another log.");
    case SQLITE_IOERR:
    case SQLITE_CANTOPEN:
        return sqlite3_system_errno(db) ? g_strerror(sqlite3_system_errno(db)) : sqlite3_errmsg(db);
    default:
        return sqlite3_errmsg(db);
    }
}

gboolean afe_sql_check(AfeStore *store, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return TRUE;
    if (store->fault)
        return FALSE;
    g_set_error(&store->fault, AFE_ERROR, AFE_ERROR_STORAGE, _("Cannot use the run log %s: %s"),
                store->path, explain(store->db, code));
    /* SQLITE_ERROR is what malformed JSON and a missing table give. */
    store->damaged = (code & 0xff) == SQLITE_CORRUPT || code == SQLITE_NOTADB ||
                     code == SQLITE_IOERR_READ || code == SQLITE_ERROR || code == SQLITE_TOOBIG;
    return FALSE;
}

gboolean afe_sql_forget_damage(AfeStore *store)
{
    if (!store->damaged)
        return FALSE;
    store->damaged = FALSE;
    g_clear_error(&store->fault);
    return TRUE;
}

sqlite3_file *afe_sql_file(AfeStore *store)
{
    sqlite3_file *file = NULL;
    sqlite3_file_control(store->db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    return file && file->pMethods ? file : NULL;
}

gint64 afe_sql_file_size(AfeStore *store)
{
    sqlite3_file *file = afe_sql_file(store);
    sqlite3_int64 size = 0;
    if (file)
        file->pMethods->xFileSize(file, &size);
    return size;
}

void afe_sql_give_way(void)
{
    /* Longer than a program sleeps that waits for the lock. */
    g_usleep(6000);
}

void afe_sql_damaged(AfeStore *store)
{
    afe_sql_check(store, SQLITE_CORRUPT);
}

void afe_sql_begin_read(AfeStore *store)
{
    afe_sql_run(store, "BEGIN", "");
}

void afe_sql_begin_write(AfeStore *store)
{
    /* A reader that turned writer later could not wait for the lock. */
    afe_sql_run(store, "BEGIN IMMEDIATE", "");
}

gboolean afe_sql_end(AfeStore *store, GError **error)
{
    g_hash_table_remove_all(store->statements);
    /* SQLite refuses to commit even a reader, once that has met damage. */
    const char *end =
        sqlite3_txn_state(store->db, NULL) == SQLITE_TXN_WRITE ? "COMMIT" : "ROLLBACK";
    if (!store->fault && afe_sql_check(store, sqlite3_exec(store->db, end, NULL, NULL, NULL)))
        return TRUE;
    if (!sqlite3_get_autocommit(store->db))
        sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    store->damaged = FALSE;
    g_propagate_error(error, g_steal_pointer(&store->fault));
    return FALSE;
}

void afe_sql_take_turns(AfeStore *store)
{
    GError *fault = NULL;
    if (afe_sql_end(store, &fault))
        afe_sql_give_way();
    store->fault = fault;
    afe_sql_begin_read(store);
}

static sqlite3_stmt *prepare(AfeStore *store, const char *sql)
{
    sqlite3_stmt *statement = g_hash_table_lookup(store->statements, sql);
    if (statement)
        sqlite3_reset(statement);
    else if (afe_sql_check(store, sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL)))
        g_hash_table_insert(store->statements, g_strdup(sql), statement);
    return statement;
}

static int bind_bytes(sqlite3_stmt *statement, int index, GBytes *bytes)
{
    if (!bytes)
        return sqlite3_bind_null(statement, index);
    gsize size;
    const void *data = g_bytes_get_data(bytes, &size);
    return sqlite3_bind_blob64(statement, index, data ? data : "", size, SQLITE_TRANSIENT);
}

static int bind(sqlite3_stmt *statement, int index, char type, va_list *args)
{
    switch (type) {
    case 's':
        return sqlite3_bind_text(statement, index, va_arg(*args, const char *), -1,
                                 SQLITE_TRANSIENT);
    case 'n':
        return sqlite3_bind_int(statement, index, va_arg(*args, int));
    case 'i':
        return sqlite3_bind_int64(statement, index, va_arg(*args, gint64));
    case 'd':
        return sqlite3_bind_double(statement, index, va_arg(*args, double));
    default:
        return bind_bytes(statement, index, va_arg(*args, GBytes *));
    }
}

sqlite3_stmt *afe_sql_query(AfeStore *store, const char *sql, const char *types, ...)
{
    sqlite3_stmt *statement = store->fault ? NULL : prepare(store, sql);
    va_list args;
    va_start(args, types);
    for (int i = 0; statement && types[i]; i++)
        if (!afe_sql_check(store, bind(statement, i + 1, types[i], &args)))
            statement = NULL;
    va_end(args);
    return statement;
}

gboolean afe_sql_next(AfeStore *store, sqlite3_stmt *statement)
{
    if (!statement || store->fault)
        return FALSE;
    int code = sqlite3_step(statement);
    return afe_sql_check(store, code) && code == SQLITE_ROW;
}

gint64 afe_sql_first(AfeStore *store, sqlite3_stmt *statement)
{
    gint64 value = afe_sql_next(store, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return value;
}

const char *afe_sql_text(AfeSqlRow *row)
{
    return (const char *)sqlite3_column_text(row->statement, row->column++);
}

double afe_sql_value(sqlite3_value *value)
{
    int type = sqlite3_value_type(value);
    return type == SQLITE_FLOAT || type == SQLITE_INTEGER ? sqlite3_value_double(value) : NAN;
}

double afe_sql_double(AfeSqlRow *row)
{
    return afe_sql_value(sqlite3_column_value(row->statement, row->column++));
}

gint64 afe_sql_int(AfeSqlRow *row)
{
    return sqlite3_column_int64(row->statement, row->column++);
}

const guint8 *afe_sql_blob(AfeSqlRow *row, gsize *size)
{
    const guint8 *data = sqlite3_column_blob(row->statement, row->column);
    *size = (gsize)sqlite3_column_bytes(row->statement, row->column++);
    return data;
}

const char *afe_sql_name(AfeStore *store, AfeSqlRow *row)
{
    const char *name = afe_sql_text(row);
    if (!name)
        afe_sql_damaged(store);
    return name ? name : "";
}

AfeVerdict afe_sql_verdict(AfeStore *store, AfeSqlRow *row)
{
    AfeVerdict verdict = AFE_VERDICT_ERROR;
    if (!afe_verdict_parse(afe_sql_text(row), &verdict))
        afe_sql_damaged(store);
    return verdict;
}

AfeLimit afe_sql_limit(AfeStore *store, AfeSqlRow *row)
{
    AfeLimit limit = AFE_LIMIT_NONE;
    limit.low = afe_sql_double(row);
    limit.high = afe_sql_double(row);
    limit.typical = afe_sql_double(row);
    if (!afe_origin_parse(afe_sql_text(row), &limit.origin))
        afe_sql_damaged(store);
    return limit;
}
