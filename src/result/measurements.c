#include "result/measurements.h"

#include "base/i18n.h"
#include "base/text.h"

#include <string.h>

static const struct {
    const char *name;
    const char *title;
} groups[] = {
    [AFE_GROUP_LEVEL] = {"level", N_("Level")},
    [AFE_GROUP_NOISE] = {"noise", N_("Noise")},
    [AFE_GROUP_LINEARITY] = {"linearity", N_("Linearity")},
    [AFE_GROUP_SPECTRUM] = {"spectrum", N_("Spectrum")},
    [AFE_GROUP_GAIN] = {"gain", N_("Gain")},
    [AFE_GROUP_OFFSET] = {"offset", N_("Offset")},
    [AFE_GROUP_BLACK_LEVEL] = {"black_level", N_("Black level")},
    [AFE_GROUP_SENSOR] = {"sensor", N_("Sensor")},
    [AFE_GROUP_SUPPLY] = {"supply", N_("Supply")},
};

/* What a lot's Pareto counts where no measurement is to blame. */
static const AfeMeasurementInfo run_outcomes[] = {
    {"run_inconclusive", .title = N_("Inconclusive run")},
    {"run_fail", .title = N_("Other failure")},
    {"run_aborted", .title = N_("Aborted run")},
    {"run_error", .title = N_("Run ended by an error")},
    {NULL},
};

gboolean afe_measurement_is_count(const char *name)
{
    const AfeMeasurementInfo *info = afe_measurement_info(name);
    return info && info->is_count;
}

gboolean afe_measurement_is_spur(const char *name)
{
    return g_str_has_prefix(name, "spur_");
}

const char *afe_measurement_group_name(AfeMeasurementGroup group)
{
    return groups[group].name;
}

const char *afe_measurement_group_title(AfeMeasurementGroup group)
{
    return _(groups[group].title);
}

static const AfeMeasurementInfo *find(const AfeMeasurementInfo *table, const char *name)
{
    const AfeMeasurementInfo *longest = NULL;
    gsize matched = 0;
    for (const AfeMeasurementInfo *info = table; info->name; info++) {
        gsize length = strlen(info->name);
        if (length > matched && g_str_has_prefix(name, info->name) &&
            (name[length] == '\0' || name[length] == '_')) {
            longest = info;
            matched = length;
        }
    }
    return longest;
}

const AfeMeasurementInfo *afe_measurement_info(const char *name)
{
    return find(afe_measurement_table, name);
}

const char *afe_measurement_nearest(const char *name)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const AfeMeasurementInfo *info = afe_measurement_table; info->name; info++)
        g_ptr_array_add(names, (gpointer)info->name);
    return afe_text_nearest(name, (const char *const *)names->pdata);
}

const char *afe_measurement_label(const char *name)
{
    const AfeMeasurementInfo *info = afe_measurement_info(name);
    if (!info && !(info = find(run_outcomes, name)))
        return name;
    const char *suffix = name + strlen(info->name);
    if (!*suffix)
        return _(info->title);
    g_autofree char *suffixed = g_strdup_printf("%s [%s]", _(info->title), suffix + 1);
    return g_intern_string(suffixed);
}

const char *afe_measurement_meaning(const char *name)
{
    const AfeMeasurementInfo *info = afe_measurement_info(name);
    return info ? _(info->meaning) : NULL;
}

char *afe_measurement_title(const char *name, const char *channel)
{
    const char *label = afe_measurement_label(name);
    if (!channel)
        return g_strdup(label);
    if (g_ascii_isdigit(*channel))
        return g_strdup_printf(C_("measurement", "%s (channel %s)"), label, channel);
    /* Translators: a measurement and its channel. */
    return g_strdup_printf(C_("measurement", "%s (%s)"), label, afe_translate(channel));
}

char *afe_measurement_nth_title(const char *name, const char *channel, guint occurrence)
{
    g_autofree char *title = afe_measurement_title(name, channel);
    return occurrence < 2 ? g_steal_pointer(&title) : g_strdup_printf("%s #%u", title, occurrence);
}
