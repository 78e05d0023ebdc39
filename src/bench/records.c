#include "bench/records.h"

#include "base/error.h"
#include "base/i18n.h"
#include "io/export/export.h"
#include "io/plot/plot-file.h"

#define MAX_PART_BYTES 80

/* The distinct `ids` in the order of testing, after any that the log does not have. */
static GArray *in_order_of_testing(AfeStore *store, const GArray *ids, GError **error)
{
    g_autoptr(GArray) all = afe_store_find(store, NULL, error);
    if (!all)
        return NULL;
    g_autoptr(GHashTable) wanted = g_hash_table_new(g_int64_hash, g_int64_equal);
    for (guint i = 0; i < ids->len; i++)
        g_hash_table_add(wanted, &g_array_index(ids, gint64, i));

    GArray *ordered = g_array_new(FALSE, FALSE, sizeof(gint64));
    for (guint i = 0; i < all->len; i++)
        if (g_hash_table_remove(wanted, &g_array_index(all, gint64, i)))
            g_array_append_val(ordered, g_array_index(all, gint64, i));
    for (guint i = 0; i < ids->len; i++)
        if (g_hash_table_remove(wanted, &g_array_index(ids, gint64, i)))
            g_array_prepend_val(ordered, g_array_index(ids, gint64, i));
    return ordered;
}

gboolean afe_records_export(AfeStore *store, const GArray *ids, const char *path,
                            GPtrArray *warnings, GCancellable *cancellable, GError **error)
{
    g_autoptr(GArray) ordered = in_order_of_testing(store, ids, error);
    g_autoptr(AfeExport) export = ordered ? afe_export_open(path, error) : NULL;
    if (!export)
        return FALSE;
    if (ordered->len == 0)
        return afe_fail(error, AFE_ERROR_INPUT, _("No run in %s matches, so nothing was exported."),
                        afe_store_path(store));

    /* One short transaction a run, so that a long export never holds up a station. */
    for (guint i = 0; i < ordered->len; i++) {
        if (g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        g_autoptr(AfeRun) run = afe_store_load(store, g_array_index(ordered, gint64, i),
                                               AFE_DETAIL_MEASUREMENTS, error);
        if (!run || !afe_export_add(export, run, error))
            return FALSE;
    }
    return afe_export_finish(export, warnings, error);
}

static gboolean fail_with_names(const AfeRun *run, GStrv names, const char *name, GError **error)
{
    long long id = run->id;
    g_autofree char *choices = g_strjoinv(", ", names);
    if (!names[0] && run->pruned)
        return afe_fail(error, AFE_ERROR_INPUT, _("Run %lld was pruned: its curves are gone."), id);
    if (!names[0])
        return afe_fail(error, AFE_ERROR_INPUT, _("Run %lld has no curves."), id);
    if (!name)
        return afe_fail(error, AFE_ERROR_INPUT, _("A table holds one curve. Choose one of: %s."),
                        choices);
    return afe_fail(error, AFE_ERROR_INPUT, _("Run %lld has no curve “%s”. It has: %s."), id, name,
                    choices);
}

gboolean afe_records_save_curves(const AfeRun *first, const AfeRun *second, const char *name,
                                 const char *path, GCancellable *cancellable, GError **error)
{
    g_auto(GStrv) names = afe_plot_names(first);
    g_autoptr(GPtrArray) plots = g_ptr_array_new_with_free_func((GDestroyNotify)afe_plot_unref);
    for (GStrv each = names; *each; each++)
        if (!name || g_str_equal(name, *each))
            g_ptr_array_add(plots, second ? afe_plot_overlay(first, second, *each)
                                          : afe_plot_from_run(first, *each));
    if (plots->len == 0 || (plots->len > 1 && afe_plot_path_is_table(path)))
        return fail_with_names(first, names, name, error);
    return afe_plot_save_all(plots, path, cancellable, error);
}

/* Letters and digits of any script stay; all else could mean something to a shell or a disk. */
static void add_name_part(GString *name, const char *text)
{
    if (!text || !*text)
        return;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    gsize end = name->len + MAX_PART_BYTES;
    for (const char *at = valid; *at && name->len < end; at = g_utf8_next_char(at)) {
        gunichar letter = g_utf8_get_char(at);
        gboolean harmless = g_unichar_isalnum(letter) || (letter == '-' && name->len > 0);
        g_string_append_unichar(name, harmless ? letter : '_');
    }
    g_string_append_c(name, '-');
}

static char *file_name(const char *chip, const char *label, gboolean simulated, const char *kind,
                       const char *extension)
{
    GString *name = g_string_new(NULL);
    add_name_part(name, chip);
    add_name_part(name, label);
    g_string_append_printf(name, "%s%s.%s", simulated ? "simulated-" : "", kind, extension);
    return g_string_free(name, FALSE);
}

char *afe_records_run_file_name(const AfeRun *run, const char *extension)
{
    g_autofree char *kind = g_strdup_printf("run%lld", (long long)run->id);
    return file_name(run->chip, run->serial, run->simulated, kind, extension);
}

char *afe_records_lot_file_name(const AfeLot *lot, const char *extension)
{
    return file_name(lot->chip, lot->lot, lot->simulated, "lot", extension);
}
