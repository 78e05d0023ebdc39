#include "base/keys.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/keys-private.h"
#include "base/keys-syntax.h"
#include "base/text.h"

#include <string.h>

typedef struct {
    const char *raw;
    guint line;
    gboolean asked;
} Key;

typedef struct {
    const char *name;
    guint line;
    gboolean asked;
    GPtrArray *order; /* its keys' names */
    GHashTable *keys; /* name → Key */
    GPtrArray *known; /* the keys that were asked for in vain */
} Section;

struct AfeKeys {
    char *name;
    char *text;
    gboolean is_format_1;
    GPtrArray *sections;
    GHashTable *by_name;
    GStringChunk *strings;
    GPtrArray *lists;
    GError *fault;
};

static void section_free(gpointer data)
{
    Section *section = data;
    g_ptr_array_unref(section->order);
    g_hash_table_unref(section->keys);
    g_ptr_array_unref(section->known);
    g_free(section);
}

static void fail_at_line(AfeKeys *keys, guint line, const char *message)
{
    if (!keys->fault)
        g_set_error(&keys->fault, AFE_ERROR, AFE_ERROR_INPUT, "%s:%u: %s", keys->name, line,
                    message);
}

static Section *outline_section(AfeKeys *keys, const char *name, guint line)
{
    Section *section = g_new0(Section, 1);
    section->name = g_string_chunk_insert(keys->strings, name);
    section->line = line;
    section->order = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    section->known = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    section->keys = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    g_ptr_array_add(keys->sections, section);
    if (!g_hash_table_insert(keys->by_name, (gpointer)section->name, section))
        afe_keys_fail(keys, section->name, NULL, _("This section is given twice."));
    return section;
}

static void outline_key(AfeKeys *keys, Section *section, char *text, guint line)
{
    char *value = strchr(text, '=');
    *value++ = '\0';
    char *name = g_string_chunk_insert(keys->strings, g_strchomp(text));
    Key *key = g_new0(Key, 1);
    key->raw = g_string_chunk_insert(keys->strings, g_strchug(value));
    key->line = line;
    keys->is_format_1 |= g_str_equal(name, "format") && g_str_equal(value, "1");
    g_ptr_array_add(section->order, name);
    if (!g_hash_table_insert(section->keys, name, key))
        afe_keys_fail(keys, section->name, name, _("This key is given twice."));
}

static void outline(AfeKeys *keys, const char *whole)
{
    g_autofree char *copy = g_strdup(whole);
    Section *section = NULL;
    guint line = 0;
    for (char *rest = copy, *text; !keys->fault && (text = strsep(&rest, "\n"));) {
        g_strstrip(text);
        line++;
        if (*text == '\0' || *text == '#' || *text == ';')
            continue;
        g_autofree char *head = afe_syntax_section(text);
        if (line > AFE_KEYS_MAX_LINES)
            fail_at_line(keys, line, _("The file has too many lines."));
        else if (head)
            section = outline_section(keys, head, line);
        else if (!strchr(text, '=') || *text == '=')
            fail_at_line(keys, line, _("Expected [section], key=value or a # comment."));
        else if (!section)
            fail_at_line(keys, line, _("A key must come after a [section] line."));
        else
            outline_key(keys, section, text, line);
    }
}

AfeKeys *afe_keys_parse(const char *text, const char *name, GError **error)
{
    g_autoptr(AfeKeys) keys = g_new0(AfeKeys, 1);
    keys->name = g_strdup(name);
    keys->text = g_strdup(text);
    keys->sections = g_ptr_array_new_with_free_func(section_free);
    keys->by_name = g_hash_table_new(g_str_hash, g_str_equal);
    keys->strings = g_string_chunk_new(4096);
    keys->lists = g_ptr_array_new_with_free_func(g_free);

    g_autofree char *plain = afe_syntax_plain_spaces(text);
    outline(keys, plain);
    if (keys->fault) {
        g_propagate_error(error, g_steal_pointer(&keys->fault));
        return NULL;
    }
    return g_steal_pointer(&keys);
}

AfeKeys *afe_keys_load(const char *path, GError **error)
{
    g_autofree char *text = afe_text_load(path, AFE_KEYS_MAX_SIZE, error);
    return text ? afe_keys_parse(text, path, error) : NULL;
}

void afe_keys_free(AfeKeys *keys)
{
    g_free(keys->name);
    g_free(keys->text);
    g_ptr_array_unref(keys->sections);
    g_hash_table_unref(keys->by_name);
    g_string_chunk_free(keys->strings);
    g_ptr_array_unref(keys->lists);
    g_clear_error(&keys->fault);
    g_free(keys);
}

const char *afe_keys_text(const AfeKeys *keys)
{
    return keys->text;
}

const char *const *afe_keys_keep_list(AfeKeys *keys, GPtrArray *items)
{
    g_ptr_array_add(items, NULL);
    gpointer list = g_ptr_array_free(items, FALSE);
    g_ptr_array_add(keys->lists, list);
    return list;
}

const char *afe_keys_keep(AfeKeys *keys, char *text)
{
    g_ptr_array_add(keys->lists, text);
    return text;
}

static gboolean has_name(gpointer name, gpointer value G_GNUC_UNUSED, gpointer wanted)
{
    return g_ascii_strcasecmp(name, wanted) == 0;
}

/* Names of the user's own may differ by case alone, so an exact match comes first. */
static gpointer look_up(GHashTable *table, const char *name)
{
    gpointer found = g_hash_table_lookup(table, name);
    return found ? found : g_hash_table_find(table, has_name, (gpointer)name);
}

static Section *ask_section(AfeKeys *keys, const char *name)
{
    Section *section = look_up(keys->by_name, name);
    if (section)
        section->asked = TRUE;
    return section;
}

gboolean afe_keys_has_section(AfeKeys *keys, const char *section)
{
    return ask_section(keys, section) != NULL;
}

const char *const *afe_keys_sections(AfeKeys *keys, const char *kind)
{
    g_autofree char *prefix = g_strconcat(kind, " ", NULL);
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; i < keys->sections->len; i++) {
        Section *section = keys->sections->pdata[i];
        if (g_str_has_prefix(section->name, prefix)) {
            section->asked = TRUE;
            g_ptr_array_add(names, (gpointer)section->name);
        }
    }
    return afe_keys_keep_list(keys, names);
}

const char *afe_keys_section_name(const char *section)
{
    const char *space = strchr(section, ' ');
    return space ? space + 1 : section;
}

const char *const *afe_keys_names(AfeKeys *keys, const char *section)
{
    static const char *const none[] = {NULL};
    Section *found = ask_section(keys, section);
    return found ? (const char *const *)found->order->pdata : none;
}

const char *afe_keys_raw(AfeKeys *keys, const char *section, const char *key)
{
    Section *found = ask_section(keys, section);
    if (!found)
        return NULL;
    Key *entry = look_up(found->keys, key);
    if (!entry) {
        g_ptr_array_add(found->known, g_string_chunk_insert_const(keys->strings, key));
        return NULL;
    }
    entry->asked = TRUE;
    return entry->raw;
}

gboolean afe_keys_is_format_1(const AfeKeys *keys)
{
    return keys->is_format_1;
}

void afe_keys_require(AfeKeys *keys, const char *section, ...)
{
    const Section *found = ask_section(keys, section);
    if (!found) {
        afe_keys_fail(keys, section, NULL, _("This section is missing."));
        return;
    }
    va_list args;
    va_start(args, section);
    for (const char *key; (key = va_arg(args, const char *));) {
        if (look_up(found->keys, key))
            continue;
        const char *near = afe_text_nearest(key, afe_keys_names(keys, section));
        if (near)
            afe_keys_fail(keys, section, key, _("This key is missing. Is “%s” misspelt?"), near);
        else
            afe_keys_fail(keys, section, key, _("This key is missing."));
    }
    va_end(args);
}

void afe_keys_fail(AfeKeys *keys, const char *section, const char *key, const char *format, ...)
{
    if (keys->fault)
        return;
    va_list args;
    va_start(args, format);
    g_autofree char *message = g_strdup_vprintf(format, args);
    va_end(args);

    g_autofree char *text =
        g_strdup_printf("[%s]%s%s: %s", section, key ? " " : "", key ? key : "", message);
    const Section *found = look_up(keys->by_name, section);
    const Key *entry = found && key ? look_up(found->keys, key) : NULL;
    if (found)
        fail_at_line(keys, entry ? entry->line : found->line, text);
    else
        g_set_error(&keys->fault, AFE_ERROR, AFE_ERROR_INPUT, "%s: %s", keys->name, text);
}

gboolean afe_keys_failed(const AfeKeys *keys)
{
    return keys->fault != NULL;
}

static gboolean is_asked_as(gpointer name, gpointer key, gpointer wanted)
{
    return ((const Key *)key)->asked && has_name(name, key, wanted);
}

static void check_all_asked(AfeKeys *keys, const Section *section)
{
    if (!section->asked)
        afe_keys_fail(keys, section->name, NULL, _("Unknown section."));
    for (guint i = 0; i < section->order->len && !keys->fault; i++) {
        const char *name = section->order->pdata[i];
        if (((const Key *)g_hash_table_lookup(section->keys, name))->asked)
            continue;
        const char *near = afe_text_nearest(name, (const char *const *)section->known->pdata);
        if (g_hash_table_find(section->keys, is_asked_as, (gpointer)name))
            afe_keys_fail(keys, section->name, name, _("This key is given twice."));
        else if (near)
            afe_keys_fail(keys, section->name, name, _("Unknown key. Did you mean “%s”?"), near);
        else
            afe_keys_fail(keys, section->name, name, _("Unknown key."));
    }
}

gboolean afe_keys_finish(AfeKeys *keys, GError **error)
{
    for (guint i = 0; i < keys->sections->len; i++)
        check_all_asked(keys, keys->sections->pdata[i]);
    if (keys->fault)
        g_propagate_error(error, g_error_copy(keys->fault));
    return keys->fault == NULL;
}
