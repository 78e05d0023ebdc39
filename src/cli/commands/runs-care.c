/* The actions of `runs` that look after a log: check, backup, prune and merge. */
#include "base/i18n.h"
#include "cli/commands/runs.h"
#include "result/format.h"
#include "store/care.h"

static void print_damage(const char *path, const GPtrArray *damage)
{
    for (guint i = 0; i < damage->len; i++) {
        g_autofree char *line = afe_format_line(damage->pdata[i]);
        if (path)
            g_printerr("%s: %s\n", path, line);
        else
            g_print("%s\n", line);
    }
}

gboolean afe_runs_check(AfeRuns *runs, GError **error)
{
    AfeCheckCounts counts;
    g_autoptr(GPtrArray) damage = g_ptr_array_new_with_free_func(g_free);
    if (!afe_runs_start(runs, AFE_RUNS_OPENS_LOG, NULL, 0, 0, error) ||
        !afe_store_check(runs->options.db, &counts, damage, runs->cli->cancellable, error))
        return FALSE;

    if (runs->cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_bool(json_builder_begin_object(builder), "ok", damage->len == 0);
        afe_json_add_int(builder, "runs", counts.runs);
        afe_json_add_int(builder, "unverified", counts.unverified);
        afe_json_add_strings(builder, "damage", damage);
        afe_cli_print_json(json_builder_end_object(builder));
    } else if (damage->len > 0) {
        print_damage(NULL, damage);
    } else {
        g_print(_("No damage found. Runs: %u, of them without checksums: %u\n"), counts.runs,
                counts.unverified);
    }
    return damage->len == 0 ||
           afe_fail(error, AFE_ERROR_STORAGE, _("The run log is damaged, or cannot be read."));
}

gboolean afe_runs_backup(AfeRuns *runs, GError **error)
{
    const GOptionEntry entries[] = {
        {"output", 'o', 0, G_OPTION_ARG_FILENAME, &runs->options.output, N_("The copy to write"),
         N_("FILE")},
        G_OPTION_ENTRY_NULL,
    };
    if (!afe_runs_start(runs, AFE_RUNS_OPENS_LOG, entries, 0, 0, error))
        return FALSE;
    const char *target = runs->options.output;
    if (!target)
        return afe_fail(error, AFE_ERROR_INPUT, _("Name the file to write with -o FILE."));
    guint count;
    if (!afe_store_backup(runs->options.db, target, &count, runs->cli->cancellable, error))
        return FALSE;

    if (!runs->cli->json) {
        afe_cli_print_written(target);
        return TRUE;
    }
    g_autoptr(JsonBuilder) builder = json_builder_new();
    afe_json_add_string(json_builder_begin_object(builder), "file", target);
    afe_json_add_int(builder, "runs", count);
    afe_cli_print_json(json_builder_end_object(builder));
    return TRUE;
}

static void print_pruned(const AfeRuns *runs, const AfePruneCounts *counts)
{
    if (runs->cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_int(json_builder_begin_object(builder), "runs", counts->runs);
        afe_json_add_int(builder, "curves", counts->curves);
        afe_json_add_int(builder, "freed_bytes", counts->freed_bytes);
        afe_json_add_bool(builder, "compacted", counts->compacted);
        afe_cli_print_json(json_builder_end_object(builder));
        return;
    }
    g_autofree char *size = g_format_size((guint64)MAX(counts->freed_bytes, 0));
    g_print(ngettext("Dropped the curves of %u run: %s\n", "Dropped the curves of %u runs: %s\n",
                     counts->runs),
            counts->runs, size);
    if (counts->runs > 0 && !counts->compacted)
        g_print(_("New runs will take that room. To shrink the file, add --compact.\n"));
}

gboolean afe_runs_prune(AfeRuns *runs, GError **error)
{
    gboolean curves = FALSE, compact = FALSE;
    const GOptionEntry entries[] = {
        {"curves", 0, 0, G_OPTION_ARG_NONE, &curves, N_("Drop the curves"), NULL},
        {"compact", 0, 0, G_OPTION_ARG_NONE, &compact,
         N_("Shrink even a large file; no station can log meanwhile"), NULL},
        G_OPTION_ENTRY_NULL,
    };
    /* Opened to read first, so that a mistyped name creates no log. */
    if (!afe_runs_start(runs, AFE_RUNS_FILTER | AFE_RUNS_VERDICT, entries, 0, 0, error))
        return FALSE;
    if (!curves || !runs->filter.until_us)
        return afe_fail(error, AFE_ERROR_INPUT, _("Say what to drop: --curves --until DATE."));

    AfePruneCounts counts;
    g_autoptr(AfeStore) store = afe_store_open(runs->options.db, AFE_STORE_WRITE, error);
    if (!store ||
        !afe_store_prune(store, &runs->filter, compact, &counts, runs->cli->cancellable, error))
        return FALSE;
    print_pruned(runs, &counts);
    return TRUE;
}

/* A mistyped name stops a merge before anything is written. */
static gboolean check_sources(GStrv paths, GError **error)
{
    for (; *paths; paths++)
        if (!g_file_test(*paths, G_FILE_TEST_EXISTS))
            return afe_fail(error, AFE_ERROR_INPUT, _("There is no run log at %s."), *paths);
    return TRUE;
}

static gboolean merge_one(AfeRuns *runs, const char *path, AfeMergeCounts *total,
                          GPtrArray *all_damage, GError **error)
{
    AfeMergeCounts counts;
    g_autoptr(GPtrArray) damage = g_ptr_array_new_with_free_func(g_free);
    if (!afe_store_merge(runs->store, path, &counts, damage, runs->cli->cancellable, error))
        return FALSE;
    total->added += counts.added;
    total->known += counts.known;
    total->incomplete += counts.incomplete;
    total->lost += counts.lost;
    g_autofree char *name = afe_format_line(path);
    if (!runs->cli->json)
        g_print(_("%s: %u added, %u already in the log\n"), name, counts.added, counts.known);
    print_damage(name, damage);
    for (guint i = 0; i < damage->len; i++)
        g_ptr_array_add(all_damage, g_strconcat(name, ": ", damage->pdata[i], NULL));
    return TRUE;
}

gboolean afe_runs_merge(AfeRuns *runs, GError **error)
{
    if (!afe_runs_start(runs, AFE_RUNS_OPENS_LOG, NULL, 1, G_MAXUINT, error) ||
        !check_sources(runs->cli->args, error))
        return FALSE;
    runs->store = afe_store_open(runs->options.db, AFE_STORE_WRITE, error);
    if (!runs->store)
        return FALSE;

    AfeMergeCounts total = {0};
    g_autoptr(GPtrArray) damage = g_ptr_array_new_with_free_func(g_free);
    for (GStrv path = runs->cli->args; *path; path++)
        if (!merge_one(runs, *path, &total, damage, error))
            return FALSE;
    if (runs->cli->json) {
        g_autoptr(JsonBuilder) builder = json_builder_new();
        afe_json_add_int(json_builder_begin_object(builder), "added", total.added);
        afe_json_add_int(builder, "known", total.known);
        if (damage->len > 0) {
            afe_json_add_int(builder, "incomplete", total.incomplete);
            afe_json_add_int(builder, "lost", total.lost);
            afe_json_add_strings(builder, "damage", damage);
        }
        afe_cli_print_json(json_builder_end_object(builder));
    }
    return damage->len == 0 ||
           afe_fail(error, AFE_ERROR_STORAGE,
                    _("A log is damaged, or cannot be read. All else was merged."));
}
