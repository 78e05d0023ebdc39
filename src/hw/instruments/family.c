#include "hw/instruments/family.h"

#include "base/i18n.h"
#include "base/paths.h"

#include <math.h>
#include <string.h>

#define NEWEST_FORMAT 2

static const struct {
    const char *name;
    const char *label;
    const char *folder;
    const char *suffix; /* also the main section's name */
} roles[] = {
    [AFE_ROLE_GENERATOR] = {"generator", N_("generator"), "generators", ".generator"},
    [AFE_ROLE_METER] = {"meter", N_("multimeter"), "meters", ".meter"},
    [AFE_ROLE_SUPPLY] = {"psu", N_("power supply"), "supplies", ".supply"},
};

const char *afe_role_name(AfeRole role)
{
    return roles[role].name;
}

const char *afe_role_label(AfeRole role)
{
    return _(roles[role].label);
}

double afe_family_figure(const AfeFamily *family, const char *key, double min, double max,
                         double fallback)
{
    AfeKeys *keys = family->keys;
    double value = afe_keys_double(keys, family->section, key, min, max, fallback);
    for (const char *const *series = afe_keys_sections(keys, "series"); *series; series++) {
        double own = afe_keys_double(keys, *series, key, min, max, value);
        value = g_strcmp0(*series, family->series) == 0 ? own : value;
    }
    if (isnan(value))
        afe_keys_require(keys, family->section, key, NULL);
    return value;
}

char *afe_family_expand(const char *command, const AfePlaceholder *values)
{
    GString *text = g_string_new(command);
    for (; values && values->name; values++) {
        char number[G_ASCII_DTOSTR_BUF_SIZE];
        g_autofree char *placeholder = g_strconcat("{", values->name, "}", NULL);
        g_string_replace(text, placeholder,
                         g_ascii_formatd(number, sizeof number, "%.12g", values->value), 0);
    }
    return g_string_free(text, FALSE);
}

const char *const *afe_family_commands(const AfeFamily *family, const char *key, gboolean required,
                                       const AfePlaceholder *values)
{
    AfeKeys *keys = family->keys;
    const char *const *commands = afe_keys_verbatim_list(keys, "commands", key);
    if (required && !*commands) {
        afe_keys_require(keys, "commands", key, NULL);
        afe_keys_fail(keys, "commands", key, _("At least one command is needed."));
    }
    for (const char *const *command = commands; *command; command++) {
        g_autofree char *expanded = afe_family_expand(*command, values);
        if (strpbrk(expanded, "{}?"))
            afe_keys_fail(keys, "commands", key,
                          _("“%s” is a query, or has an unknown placeholder."), *command);
    }
    return commands;
}

const char *afe_family_pattern(const AfeFamily *family, const char *key, const char *fallback)
{
    const char *pattern = afe_keys_verbatim(family->keys, "replies", key, fallback);
    g_autoptr(GRegex) regex = pattern ? g_regex_new(pattern, 0, 0, NULL) : NULL;
    if (pattern && (!regex || g_regex_get_capture_count(regex) != 1))
        afe_keys_fail(family->keys, "replies", key,
                      _("“%s” is not a regular expression with one group."), pattern);
    return pattern;
}

char *afe_family_extract(const char *pattern, const char *reply)
{
    if (!pattern)
        return g_strdup(reply);
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) info = NULL;
    char *value = g_regex_match(regex, reply, 0, &info) ? g_match_info_fetch(info, 1) : NULL;
    return value ? value : g_strdup("");
}

AfeQuery afe_family_query(const AfeFamily *family, const char *key, gboolean required)
{
    if (required)
        afe_keys_require(family->keys, "queries", key, NULL);
    const char *text = afe_keys_verbatim(family->keys, "queries", key, NULL);
    if (text && !strchr(text, '?'))
        afe_keys_fail(family->keys, "queries", key,
                      _("“%s” is not a query: it has no question mark."), text);
    return (AfeQuery){text, afe_family_pattern(family, key, NULL)};
}

/* What is not read here is the role's to read, so unknown keys show only then. */
static AfeFamily *load_family(AfeRole role, const char *path, GError **error)
{
    AfeKeys *keys = afe_keys_load(path, error);
    if (!keys)
        return NULL;
    const char *section = roles[role].suffix + 1;
    g_autoptr(AfeFamily) family = g_new(AfeFamily, 1);
    *family = (AfeFamily){.id = afe_paths_id(path), .role = role, .keys = keys, .section = section};
    family->format = afe_keys_format(keys, section, NEWEST_FORMAT);
    afe_keys_require(keys, section, "identity", NULL);
    family->title = afe_keys_prose(keys, section, "title", family->id);
    family->unconfirmed = afe_keys_list(keys, section, "unconfirmed");
    family->timeout_ms = (guint)afe_keys_int(keys, section, "timeout_ms", 1, 60000, 5000);
    family->settle_ms = (guint)afe_keys_int(keys, section, "settle_ms", 0, 60000, 100);
    family->pause_ms = (guint)afe_keys_int(keys, section, "pause_ms", 0, 60000, 0);
    family->pause_after = afe_keys_verbatim_list(keys, section, "pause_after");
    family->error_query = afe_family_query(family, "error", family->format == 1).text;
    return !afe_keys_failed(keys) || afe_keys_finish(keys, error) ? g_steal_pointer(&family) : NULL;
}

GPtrArray *afe_family_list(AfeRole role, GError **error)
{
    g_autoptr(GPtrArray) families = g_ptr_array_new_with_free_func((GDestroyNotify)afe_family_free);
    g_auto(GStrv) names = afe_paths_list(roles[role].folder, roles[role].suffix);
    int n_own = 0;
    for (GStrv name = names; *name; name++) {
        g_autofree char *path = afe_paths_find(roles[role].folder, *name, roles[role].suffix);
        g_autofree char *shipped = afe_paths_shipped(roles[role].folder, *name, roles[role].suffix);
        if (!path)
            continue;
        AfeFamily *family = load_family(role, path, error);
        if (!family)
            return NULL;
        g_ptr_array_insert(families, g_strcmp0(path, shipped) == 0 ? -1 : n_own++, family);
    }
    return g_steal_pointer(&families);
}

/* "maker,model" in lower case, without the blanks that some instruments pad the two with. */
static char *maker_and_model(const char *identity)
{
    g_autofree char *lower = g_ascii_strdown(identity, -1);
    g_auto(GStrv) parts = g_strsplit(lower, ",", 3);
    if (g_strv_length(parts) < 2)
        return g_steal_pointer(&lower);
    return g_strconcat(g_strstrip(parts[0]), ",", g_strstrip(parts[1]), NULL);
}

static gboolean has_member(AfeKeys *keys, const char *section, const char *identity)
{
    g_autofree char *instrument = maker_and_model(identity);
    for (const char *const *item = afe_keys_verbatim_list(keys, section, "identity"); *item;
         item++) {
        g_autofree char *pattern = maker_and_model(*item);
        if (g_pattern_match_simple(pattern, instrument))
            return TRUE;
    }
    return FALSE;
}

static void choose_series(AfeFamily *family, const char *identity)
{
    AfeKeys *keys = family->keys;
    for (const char *const *series = afe_keys_sections(keys, "series"); *series; series++) {
        afe_keys_require(keys, *series, "identity", NULL);
        const char *const *unconfirmed = afe_keys_list(keys, *series, "unconfirmed");
        if (!has_member(keys, *series, identity) || family->series)
            continue;
        family->series = *series;
        family->unconfirmed = *unconfirmed ? unconfirmed : family->unconfirmed;
    }
}

AfeFamily *afe_family_find(AfeRole role, const char *identity, GError **error)
{
    g_autoptr(GPtrArray) families = afe_family_list(role, error);
    for (guint i = 0; families && i < families->len; i++) {
        AfeFamily *family = families->pdata[i];
        if (has_member(family->keys, family->section, identity)) {
            choose_series(family, identity);
            return g_ptr_array_steal_index(families, i);
        }
    }
    return NULL;
}

void afe_family_free(AfeFamily *family)
{
    afe_keys_free(family->keys);
    g_free(family->id);
    g_free(family);
}
