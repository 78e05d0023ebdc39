/* Opens and closes the log.
 *
 * It keeps SQLite's rollback journal, not a write-ahead log: between transactions the one file is
 * then the whole log, so that it can be copied to another station or read from read-only media. */
#include "base/error.h"
#include "base/i18n.h"
#include "base/paths.h"
#include "store/pages.h"
#include "store/schema.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define DEFAULT_PATIENCE_MS 15000
#define CREATION_US (500 * G_TIME_SPAN_MILLISECOND)

/* EXTRA also syncs the folder once the journal is gone, which is the moment of commit. */
#define SETTINGS "PRAGMA synchronous = EXTRA"

/* SQLite's own handler backs off to 100 ms, and so loses to every newcomer. */
static int wait_for_lock(void *data, int tries)
{
    AfeStore *store = data;
    gint64 now_us = g_get_monotonic_time();
    if (tries == 0)
        store->waiting_since_us = now_us;
    if (now_us - store->waiting_since_us >= store->patience_ms * G_TIME_SPAN_MILLISECOND)
        return FALSE;
    g_usleep((gulong)g_random_int_range(1000, 4000));
    return TRUE;
}

static void finalize_statement(gpointer statement)
{
    sqlite3_finalize(statement);
}

/* An empty `file` is a private scratch database. */
static gboolean connect_to(AfeStore *store, const char *file, int flags)
{
    flags |= SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_EXRESCODE;
    if (!afe_sql_check(store, sqlite3_open_v2(file, &store->db, flags, afe_pages_vfs())))
        return FALSE;
    sqlite3_busy_handler(store->db, wait_for_lock, store);
    return TRUE;
}

/* Lets a reader see an older or absent log in today's form, without changing the file. */
static gboolean upgrade_a_copy(AfeStore *store, GError **error)
{
    sqlite3 *original = store->db;
    if (connect_to(store, "", SQLITE_OPEN_CREATE) && original) {
        sqlite3_backup *backup = sqlite3_backup_init(store->db, "main", original, "main");
        if (backup)
            afe_sql_check(store, sqlite3_backup_step(backup, -1));
        afe_sql_check(store, backup ? sqlite3_backup_finish(backup) : SQLITE_ERROR);
    }
    sqlite3_close(original);
    return afe_schema_upgrade(store, afe_schema_steps, error);
}

/* An absolute path cannot be one of SQLite's special names, such as ":memory:". */
static gboolean connect_to_file(AfeStore *store, const char *path, int flags)
{
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *file =
        g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(folder, path, NULL);
    return connect_to(store, file, flags);
}

static gboolean read_version(AfeStore *store, gboolean salvage, guint *version, GError **error)
{
    afe_sql_begin_read(store);
    *version = afe_schema_read_version(store, afe_schema_version());
    if (!salvage)
        afe_schema_check_size(store);
    return afe_sql_end(store, error);
}

/* An empty file is a log that a station is just creating, or one that has lost everything. */
static guint open_to_read(AfeStore *store, gboolean salvage, GError **error)
{
    if (connect_to_file(store, store->path, 0))
        afe_schema_check_header(store);
    /* With this, SQLite reads a file that has fewer pages than its header says. */
    if (salvage)
        sqlite3_db_config(store->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, NULL);

    guint version;
    gint64 end_us = g_get_monotonic_time() + CREATION_US;
    do {
        if (!read_version(store, salvage, &version, error))
            return 0;
        if (version > 0)
            return version;
        afe_sql_give_way();
    } while (g_get_monotonic_time() < end_us);
    g_set_error(error, AFE_ERROR, AFE_ERROR_STORAGE,
                _("The run log %s is an empty file. If it held runs, restore it from a backup."),
                store->path);
    return 0;
}

static gboolean open_to_write(AfeStore *store, GError **error)
{
    if (connect_to_file(store, store->path, SQLITE_OPEN_CREATE))
        afe_schema_check_header(store);

    /* A station should learn this before it tests a part, not after. */
    if (!store->fault) {
        g_autofree char *home = g_path_get_dirname(sqlite3_db_filename(store->db, "main"));
        if (sqlite3_db_readonly(store->db, "main") || eaccess(home, W_OK) != 0)
            afe_sql_check(store, SQLITE_READONLY);
    }
    if (!store->fault)
        afe_sql_check(store, sqlite3_exec(store->db, SETTINGS, NULL, NULL, NULL));

    guint version;
    return read_version(store, FALSE, &version, error) &&
           (version == afe_schema_version() || afe_schema_upgrade(store, afe_schema_steps, error));
}

static gboolean is_absent(const AfeStore *store)
{
    return g_access(store->path, F_OK) != 0 && errno == ENOENT;
}

static gboolean check_path(const AfeStore *store, AfeStoreMode mode, GError **error)
{
    GStatBuf status;
    if (!*store->path)
        return afe_fail(error, AFE_ERROR_INPUT, _("The run log’s file name is empty."));
    /* It would become a folder with the password in its name, and no run would reach the server. */
    if (g_str_has_prefix(store->path, "postgresql://") ||
        g_str_has_prefix(store->path, "postgres://"))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The run log is a local file. Give a server’s address to --push or "
                          "“runs push”."));
    if (g_stat(store->path, &status) == 0 && !S_ISREG(status.st_mode))
        return afe_fail(error, AFE_ERROR_STORAGE,
                        _("The run log %s is not a plain file. Name a file, such as runs.db."),
                        store->path);
    if (!is_absent(store))
        return TRUE;
    if (mode == AFE_STORE_READ)
        return afe_fail(error, AFE_ERROR_INPUT, _("There is no run log at %s."), store->path);
    g_autofree char *folder = g_path_get_dirname(store->path);
    if (g_mkdir_with_parents(folder, 0777) != 0 || eaccess(folder, W_OK) != 0)
        return afe_fail(error, AFE_ERROR_STORAGE, _("Cannot create the run log %s: %s"),
                        store->path, g_strerror(errno));
    return TRUE;
}

static gboolean open_log(AfeStore *store, AfeStoreMode mode, gboolean is_default, GError **error)
{
    if (mode == AFE_STORE_READ && is_default && is_absent(store))
        return upgrade_a_copy(store, error);
    if (!check_path(store, mode, error))
        return FALSE;
    if (mode == AFE_STORE_WRITE)
        return open_to_write(store, error);
    guint version = open_to_read(store, FALSE, error);
    return version == afe_schema_version() || (version > 0 && upgrade_a_copy(store, error));
}

static AfeStore *store_new(const char *path)
{
    AfeStore *store = g_new0(AfeStore, 1);
    store->path = path ? g_strdup(path) : afe_paths_user_data("runs.db");
    store->patience_ms = DEFAULT_PATIENCE_MS;
    store->statements = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, finalize_statement);
    return store;
}

AfeStore *afe_store_open(const char *path, AfeStoreMode mode, GError **error)
{
    g_autoptr(AfeStore) store = store_new(path);
    if (!open_log(store, mode, path == NULL, error))
        return NULL;
    if (mode == AFE_STORE_READ)
        sqlite3_exec(store->db, "PRAGMA query_only = ON", NULL, NULL, NULL);
    return g_steal_pointer(&store);
}

AfeStore *afe_sql_open_as_is(const char *path, gboolean salvage, GError **error)
{
    g_autoptr(AfeStore) store = store_new(path);
    if (!check_path(store, AFE_STORE_READ, error) || !open_to_read(store, salvage, error))
        return NULL;
    return g_steal_pointer(&store);
}

AfeStore *afe_sql_open_blank(const char *file, const char *name, GError **error)
{
    g_autoptr(AfeStore) store = store_new(name);
    if (*file ? connect_to_file(store, file, 0) : connect_to(store, file, SQLITE_OPEN_CREATE))
        afe_sql_run(store, "PRAGMA journal_mode = OFF", "");
    afe_sql_begin_read(store);
    return afe_sql_end(store, error) ? g_steal_pointer(&store) : NULL;
}

void afe_store_close(AfeStore *store)
{
    g_hash_table_unref(store->statements);
    g_clear_pointer(&store->standings, g_hash_table_unref);
    sqlite3_close(store->db);
    g_free(store->path);
    g_free(store);
}

const char *afe_store_path(const AfeStore *store)
{
    return store->path;
}

void afe_store_set_patience(AfeStore *store, guint milliseconds)
{
    store->patience_ms = milliseconds;
}
