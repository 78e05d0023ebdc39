/* Copies a log that is in use. */
#include "base/error.h"
#include "base/i18n.h"
#include "base/output.h"
#include "store/care.h"
#include "store/copy.h"

#include <glib/gstdio.h>

static gboolean is_same_file(const char *path, const char *other)
{
    GStatBuf a, b;
    return g_stat(path, &a) == 0 && g_stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* NULL if the file is no log, or has no run. */
static char *read_newest_uuid(const char *path)
{
    g_autoptr(AfeStore) store = afe_sql_open_as_is(path, FALSE, NULL);
    if (!store)
        return NULL;
    afe_sql_begin_read(store);
    AfeSqlRow row = {afe_sql_query(store, "SELECT uuid FROM runs ORDER BY id DESC LIMIT 1", ""), 0};
    char *uuid = afe_sql_next(store, row.statement) ? g_strdup(afe_sql_text(&row)) : NULL;
    afe_sql_end(store, NULL);
    return uuid;
}

/* The two names may have been swapped, or the log wiped since its last backup. */
static gboolean check_target(AfeStore *store, const char *target, GError **error)
{
    if (is_same_file(store->path, target))
        return afe_fail(error, AFE_ERROR_INPUT, _("%s is the log itself. Name another file."),
                        target);
    g_autofree char *uuid = read_newest_uuid(target);
    afe_sql_begin_read(store);
    if (uuid && !afe_sql_run(store, "SELECT 1 FROM runs WHERE uuid = ?", "s", uuid) &&
        !store->fault)
        g_set_error(&store->fault, AFE_ERROR, AFE_ERROR_INPUT,
                    _("%s holds runs that %s lacks, and was left as it is. Name another file."),
                    target, store->path);
    return afe_sql_end(store, error);
}

static gboolean copy_to(AfeStore *store, const char *file, const char *target,
                        GCancellable *cancellable, GError **error)
{
    if (!file)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The run log %s is not a plain file. Name a file, such as runs.db."),
                        target);
    g_autoptr(AfeStore) copy = afe_sql_open_blank(file, target, error);
    return copy && afe_sql_copy(store, copy, NULL, cancellable, error);
}

gboolean afe_store_backup(const char *path, const char *target, guint *runs,
                          GCancellable *cancellable, GError **error)
{
    g_autoptr(AfeStore) store = afe_sql_open_as_is(path, FALSE, error);
    if (!store || !check_target(store, target, error))
        return FALSE;
    g_autoptr(AfeOutput) output = afe_output_open(target, error);
    if (!output || !copy_to(store, afe_output_temporary(output), target, cancellable, error))
        return FALSE;

    AfeCheckCounts counts;
    g_autoptr(GPtrArray) damage = g_ptr_array_new_with_free_func(g_free);
    if (!afe_store_check(afe_output_temporary(output), &counts, damage, cancellable, error))
        return FALSE;
    if (damage->len > 0)
        afe_sql_damaged(store);
    afe_sql_begin_read(store);
    *runs = counts.runs;
    return afe_sql_end(store, error) && afe_output_commit(output, error);
}
