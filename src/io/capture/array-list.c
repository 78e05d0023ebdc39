#include "io/capture/array-list.h"

#include "base/question.h"

#include <string.h>

#define MAX_LISTED 24
#define MAX_OFFERED 8

typedef struct {
    char *name;
    char *label; /* with its number and shape */
    guint number;
} Entry;

struct AfeArrayList {
    GArray *entries;
};

static void clear_entry(gpointer entry)
{
    g_free(((Entry *)entry)->name);
    g_free(((Entry *)entry)->label);
}

AfeArrayList *afe_array_list_new(void)
{
    AfeArrayList *list = g_new(AfeArrayList, 1);
    list->entries = g_array_new(FALSE, FALSE, sizeof(Entry));
    g_array_set_clear_func(list->entries, clear_entry);
    return list;
}

void afe_array_list_free(AfeArrayList *list)
{
    g_array_unref(list->entries);
    g_free(list);
}

void afe_array_list_add(AfeArrayList *list, const char *name, guint number, const guint64 *lengths,
                        guint rank)
{
    g_autofree char *shown = afe_printable(name, strlen(name));
    GString *label = g_string_new(NULL);
    g_string_printf(label, "%u", number);
    if (*shown)
        g_string_append_printf(label, " “%s”", shown);
    for (guint i = 0; i < rank; i++)
        g_string_append_printf(label, "%s%llu%s", i == 0 ? " (" : " × ",
                               (unsigned long long)lengths[i], i + 1 == rank ? ")" : "");
    Entry entry = {g_utf8_make_valid(name, -1), g_string_free(label, FALSE), number};
    g_array_append_val(list->entries, entry);
}

static const Entry *entry_at(const AfeArrayList *list, guint index)
{
    return &g_array_index(list->entries, Entry, index);
}

gboolean afe_array_list_is_empty(const AfeArrayList *list)
{
    return list->entries->len == 0;
}

guint afe_array_list_only(const AfeArrayList *list)
{
    return list->entries->len == 1 ? entry_at(list, 0)->number : 0;
}

static gboolean has_name(const Entry *entry, const char *wanted)
{
    return g_str_equal(entry->name, wanted);
}

static gboolean has_name_in_any_case(const Entry *entry, const char *wanted)
{
    g_autofree char *valid = g_utf8_make_valid(wanted, -1);
    g_autofree char *a = g_utf8_casefold(entry->name, -1), *b = g_utf8_casefold(valid, -1);
    return g_str_equal(g_strstrip(a), g_strstrip(b));
}

static gboolean has_number(const Entry *entry, const char *wanted)
{
    guint64 number;
    return g_ascii_string_to_unsigned(wanted, 10, 0, G_MAXUINT, &number, NULL) &&
           number == entry->number;
}

/* NULL unless exactly one fits. */
static const Entry *find(const AfeArrayList *list, const char *wanted)
{
    gboolean (*const tests[])(const Entry *, const char *) = {has_name, has_name_in_any_case,
                                                              has_number};
    for (gsize test = 0; test < G_N_ELEMENTS(tests); test++) {
        const Entry *found = NULL;
        for (guint i = 0; i < list->entries->len; i++) {
            if (!tests[test](entry_at(list, i), wanted))
                continue;
            if (found)
                return NULL;
            found = entry_at(list, i);
        }
        if (found)
            return found;
    }
    return NULL;
}

static gboolean ask(const AfeArrayList *list, AfeFileSource *source, GError **error)
{
    g_autoptr(GString) labels = g_string_new(NULL);
    for (guint i = 0; i < MIN(list->entries->len, MAX_LISTED); i++)
        g_string_append_printf(labels, "%s%s", i > 0 ? ", " : "", entry_at(list, i)->label);
    if (list->entries->len > MAX_LISTED)
        g_string_append_printf(labels, " … %s", entry_at(list, list->entries->len - 1)->label);
    const char *wanted = source->options->array;
    g_autofree char *shown = wanted ? afe_printable(wanted, strlen(wanted)) : NULL;
    if (wanted)
        afe_file_info_set_error(source->info, "array", error,
                                _("“%s” does not name one set of samples. Give --array one of "
                                  "these names or numbers: %s."),
                                shown, labels->str);
    else
        afe_file_info_set_error(source->info, "array", error,
                                _("The file holds several sets of samples. Give --array one of "
                                  "these names or numbers: %s."),
                                labels->str);
    for (guint i = 0; i < MIN(list->entries->len, MAX_OFFERED); i++) {
        const Entry *entry = entry_at(list, i);
        g_autofree char *number = g_strdup_printf("%u", entry->number);
        gboolean by_name = *entry->name && find(list, entry->name) == entry;
        afe_error_offer(error, "array", by_name ? entry->name : number, entry->label);
    }
    return FALSE;
}

gboolean afe_array_list_choose(const AfeArrayList *list, AfeFileSource *source, guint *number,
                               GError **error)
{
    const char *wanted = source->options->array;
    if (afe_array_list_is_empty(list))
        return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
    const Entry *entry = wanted                    ? find(list, wanted)
                         : list->entries->len == 1 ? entry_at(list, 0)
                                                   : NULL;
    if (!entry)
        return ask(list, source, error);
    *number = entry->number;
    source->inner_options.array = NULL;
    g_free(source->info->array);
    source->info->array = g_strdup(entry->label);
    return TRUE;
}

gboolean afe_array_list_fail_long(AfeFileSource *source, GError **error)
{
    afe_file_info_set_error(
        source->info, NULL, error,
        _("The file holds more than the limit of %u arrays or sheets. Save the samples alone."),
        AFE_FILE_MAX_ARRAYS);
    return FALSE;
}
