#include "scratch.h"

#include <glib/gstdio.h>

static void run_in_scratch(gconstpointer data)
{
    void (*test)(Scratch *) = data;
    g_autoptr(GError) error = NULL;
    g_autofree char *folder = g_dir_make_tmp("afebench-test-XXXXXX", NULL);
    g_autofree char *path = g_build_filename(folder, "runs.db", NULL);
    Scratch scratch = {folder, path, afe_store_open(path, AFE_STORE_WRITE, &error)};
    g_assert_no_error(error);
    test(&scratch);
    g_clear_pointer(&scratch.store, afe_store_close);

    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *file = g_build_filename(folder, name, NULL);
        g_unlink(file);
    }
    g_rmdir(folder);
}

void scratch_add_test(const char *name, void (*test)(Scratch *scratch))
{
    g_test_add_data_func(name, test, run_in_scratch);
}

gboolean scratch_add(Scratch *scratch, AfeRun *run)
{
    g_autoptr(GError) error = NULL;
    afe_store_add(scratch->store, run, &error);
    g_assert_no_error(error);
    gboolean retest = run->retest;
    afe_run_unref(run);
    return retest;
}

guint scratch_count(AfeStore *store, AfeFilter filter)
{
    guint count;
    g_assert_true(afe_store_count(store, &filter, &count, NULL));
    return count;
}

static int keep_value(void *value, G_GNUC_UNUSED int count, char **texts,
                      G_GNUC_UNUSED char **names)
{
    *(gint64 *)value = g_ascii_strtoll(texts[0] ? texts[0] : "0", NULL, 10);
    return 0;
}

gint64 scratch_sql(const char *path, const char *script)
{
    sqlite3 *db;
    gint64 value = 0;
    sqlite3_open(path, &db);
    if (sqlite3_exec(db, script, keep_value, &value, NULL) != SQLITE_OK)
        g_error("%s", sqlite3_errmsg(db));
    sqlite3_close(db);
    return value;
}

static char *as_text(AfeRun run)
{
    g_autoptr(JsonBuilder) builder = json_builder_new();
    run.id = 0;
    run.revision = NULL;
    run.part = NULL;
    afe_json_add_run(json_builder_begin_object(builder), &run, AFE_DETAIL_ALL);
    return afe_json_finish(builder);
}

void scratch_assert_same(const AfeRun *run, const AfeRun *expected)
{
    g_autofree char *text = as_text(*run);
    g_autofree char *expected_text = as_text(*expected);
    g_assert_cmpstr(text, ==, expected_text);
}
