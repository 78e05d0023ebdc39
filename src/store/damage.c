#include "store/damage.h"

#include "base/error.h"

AfeStore *afe_damage_open(const char *path, GPtrArray *damage, GError **error)
{
    g_autoptr(GError) cause = NULL;
    AfeStore *store = afe_store_open(path, AFE_STORE_READ, &cause);
    if (g_error_matches(cause, AFE_ERROR, AFE_ERROR_STORAGE))
        g_ptr_array_add(damage, g_utf8_make_valid(cause->message, -1));
    else if (cause)
        g_propagate_error(error, g_steal_pointer(&cause));
    return store;
}

static int compare_ids(gconstpointer a, gconstpointer b)
{
    gint64 left = *(const gint64 *)a, right = *(const gint64 *)b;
    return (left > right) - (left < right);
}

void afe_damage_list_runs(GPtrArray *damage, const char *sentence, GArray *ids)
{
    if (ids->len == 0)
        return;
    g_array_sort(ids, compare_ids);
    const gint64 *id = &g_array_index(ids, gint64, 0);
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint first = 0, last = 0; first < ids->len; first = ++last) {
        while (last + 1 < ids->len && id[last + 1] - 1 <= id[last])
            last++;
        g_string_append_printf(list, "%s%lld", first ? ", " : "", (long long)id[first]);
        if (id[last] > id[first])
            g_string_append_printf(list, "–%lld", (long long)id[last]);
    }
    GString *text = g_string_new(sentence);
    g_string_replace(text, "%s", list->str, 1);
    g_ptr_array_add(damage, g_string_free(text, FALSE));
}
