/* The getters of keys.h for text and lists. */
#include "base/i18n.h"
#include "base/keys-private.h"
#include "base/keys-syntax.h"

#include <string.h>

typedef enum {
    VERBATIM,
    PROSE,
    PLAIN,
    SINGLE
} ValueKind;

static char *find_value(AfeKeys *keys, const char *section, const char *key, ValueKind kind)
{
    const char *raw = afe_keys_raw(keys, section, key);
    if (!raw)
        return NULL;
    char *value = g_strdup(raw);
    afe_keys_keep(keys, value);
    if (kind != VERBATIM) {
        afe_syntax_cut_comment(value, kind == PROSE    ? AFE_COMMENT_SPACED
                                      : kind == SINGLE ? AFE_COMMENT_ANY
                                                       : AFE_COMMENT_HASH);
        afe_syntax_unquote(value);
    }
    if (afe_syntax_unescape(value))
        return g_strchomp(value);
    afe_keys_fail(keys, section, key, _("The value cannot be read. Write a backslash as \\\\."));
    return NULL;
}

const char *afe_keys_string(AfeKeys *keys, const char *section, const char *key,
                            const char *fallback)
{
    const char *value = find_value(keys, section, key, SINGLE);
    return value ? value : fallback;
}

const char *afe_keys_unsplit(AfeKeys *keys, const char *section, const char *key)
{
    return find_value(keys, section, key, PLAIN);
}

const char *afe_keys_prose(AfeKeys *keys, const char *section, const char *key,
                           const char *fallback)
{
    const char *value =
        find_value(keys, section, key, afe_keys_is_format_1(keys) ? VERBATIM : PROSE);
    return value ? value : fallback;
}

const char *afe_keys_verbatim(AfeKeys *keys, const char *section, const char *key,
                              const char *fallback)
{
    const char *value = find_value(keys, section, key, VERBATIM);
    return value ? value : fallback;
}

static const char *const *split(AfeKeys *keys, const char *section, const char *key, ValueKind kind)
{
    char *rest = find_value(keys, section, key, kind);
    GPtrArray *items = g_ptr_array_new();
    for (char *item; (item = strsep(&rest, ";"));) {
        g_strstrip(item);
        if (kind != VERBATIM)
            afe_syntax_unquote(item);
        if (*item)
            g_ptr_array_add(items, item);
    }
    return afe_keys_keep_list(keys, items);
}

const char *const *afe_keys_list(AfeKeys *keys, const char *section, const char *key)
{
    return split(keys, section, key, PLAIN);
}

const char *const *afe_keys_word_list(AfeKeys *keys, const char *section, const char *key)
{
    const char **words = (const char **)afe_keys_list(keys, section, key);
    for (const char **word = words; *word; word++)
        *word = afe_keys_fold(keys, *word);
    return words;
}

const char *const *afe_keys_prose_list(AfeKeys *keys, const char *section, const char *key)
{
    return split(keys, section, key, afe_keys_is_format_1(keys) ? VERBATIM : PROSE);
}

const char *const *afe_keys_verbatim_list(AfeKeys *keys, const char *section, const char *key)
{
    return split(keys, section, key, VERBATIM);
}
