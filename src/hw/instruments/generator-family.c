#include "hw/instruments/generator-family.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/paths.h"

#include <string.h>

#define FOLDER "generators"
#define SUFFIX ".generator"
#define NEWEST_FORMAT 2

static void put_number(GString *command, const char *placeholder, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_replace(command, placeholder, g_ascii_formatd(text, sizeof text, "%.12g", value), 0);
}

char *afe_generator_family_expand(const char *command, const AfeStimulus *stimulus)
{
    GString *text = g_string_new(command);
    put_number(text, "{level_v}", stimulus->level_v);
    put_number(text, "{amplitude_vpp}", stimulus->amplitude_vpp);
    put_number(text, "{frequency_hz}", stimulus->frequency_hz);
    return g_string_free(text, FALSE);
}

static const char *const *read_commands(AfeKeys *keys, const char *key)
{
    afe_keys_require(keys, "commands", key, NULL);
    const char *const *commands = afe_keys_list(keys, "commands", key);
    if (!*commands)
        afe_keys_fail(keys, "commands", key, _("At least one command is needed."));
    for (const char *const *command = commands; *command; command++) {
        g_autofree char *expanded = afe_generator_family_expand(*command, &(AfeStimulus){0});
        if (strpbrk(expanded, "{}?"))
            afe_keys_fail(keys, "commands", key,
                          _("“%s” is a query, or has another placeholder than {level_v}, "
                            "{amplitude_vpp} and {frequency_hz}."),
                          *command);
    }
    return commands;
}

static const char *read_query(AfeKeys *keys, const char *key)
{
    afe_keys_require(keys, "queries", key, NULL);
    const char *query = afe_keys_string(keys, "queries", key, "?");
    if (!strchr(query, '?'))
        afe_keys_fail(keys, "queries", key, _("“%s” is not a query: it has no question mark."),
                      query);
    return query;
}

static void read_family(AfeGeneratorFamily *family, AfeKeys *keys)
{
    const char *section = "generator";
    afe_keys_format(keys, section, NEWEST_FORMAT);
    afe_keys_require(keys, section, "identity", "min_amplitude_vpp", "level_error", "level_step_v",
                     NULL);
    family->identity = afe_keys_list(keys, section, "identity");
    family->min_amplitude_vpp = afe_keys_double(keys, section, "min_amplitude_vpp", 1e-6, 1, 0);
    family->level_error = afe_keys_double(keys, section, "level_error", 0, 1, 0);
    family->level_step_v = afe_keys_double(keys, section, "level_step_v", 0, 0.1, 0);
    family->settle_ms = (guint)afe_keys_int(keys, section, "settle_ms", 0, 60000, 100);
    family->timeout_ms = (guint)afe_keys_int(keys, section, "timeout_ms", 1, 60000, 5000);

    family->off = read_commands(keys, "off");
    family->on = read_commands(keys, "on");
    family->prepare = read_commands(keys, "prepare");
    family->dc = read_commands(keys, "dc");
    family->sine = read_commands(keys, "sine");
    family->ramp = read_commands(keys, "ramp");
    if (*afe_keys_list(keys, "commands", "square"))
        family->square = read_commands(keys, "square");

    family->error_query = read_query(keys, "error");
    family->output_query = read_query(keys, "output");
    family->load_query = read_query(keys, "load");
    family->signal_query = read_query(keys, "signal");
    family->max_frequency_query = read_query(keys, "max_frequency");
}

static AfeGeneratorFamily *load_family(const char *path, GError **error)
{
    g_autoptr(AfeGeneratorFamily) family = g_new0(AfeGeneratorFamily, 1);
    family->keys = afe_keys_load(path, error);
    if (!family->keys)
        return NULL;
    read_family(family, family->keys);
    return afe_keys_finish(family->keys, error) ? g_steal_pointer(&family) : NULL;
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

static gboolean has_member(const AfeGeneratorFamily *family, const char *identity)
{
    g_autofree char *instrument = maker_and_model(identity);
    for (const char *const *item = family->identity; *item; item++) {
        g_autofree char *pattern = maker_and_model(*item);
        if (g_pattern_match_simple(pattern, instrument))
            return TRUE;
    }
    return FALSE;
}

AfeGeneratorFamily *afe_generator_family_find(const char *identity, GError **error)
{
    g_auto(GStrv) names = afe_paths_list(FOLDER, SUFFIX);
    for (GStrv name = names; *name; name++) {
        g_autofree char *path = afe_paths_find(FOLDER, *name, SUFFIX);
        if (!path)
            continue;
        g_autoptr(AfeGeneratorFamily) family = load_family(path, error);
        if (!family || has_member(family, identity))
            return g_steal_pointer(&family);
    }
    g_autofree char *known = g_strjoinv(", ", names);
    g_autofree char *folder = afe_paths_user_data(FOLDER);
    g_set_error(error, AFE_ERROR, AFE_ERROR_GENERATOR,
                _("The instrument “%s” does not belong to a known family (%s). Check the address, "
                  "use the manual generator, or describe the family in a file in %s."),
                identity, known, folder);
    return NULL;
}

void afe_generator_family_free(AfeGeneratorFamily *family)
{
    if (!family)
        return;
    g_clear_pointer(&family->keys, afe_keys_free);
    g_free(family);
}
