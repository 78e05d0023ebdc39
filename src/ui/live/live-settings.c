#include "ui/live/live-settings.h"

#include "chip/chip.h"

#define MAX_PIXELS (1 << 20)

/* A `max` of 1 makes a boolean. */
static const struct {
    const char *name;
    guint min, max, initial;
    gboolean remembered;
} settings[AFE_LIVE_N_SETTINGS] = {
    [AFE_LIVE_RUNNING] = {"running", 0, 1, 1, FALSE},
    [AFE_LIVE_CLAMP] = {"clamp", 0, 1, 1, TRUE},
    [AFE_LIVE_HOLD] = {"hold", 0, 1, 0, TRUE},
    [AFE_LIVE_REFERENCE] = {"reference", 0, 1, 0, FALSE},
    [AFE_LIVE_CURSORS] = {"cursors", 0, 1, 0, TRUE},
    [AFE_LIVE_WATERFALL] = {"waterfall", 0, 1, 0, TRUE},
    [AFE_LIVE_BANDING] = {"banding", 0, 1, 0, TRUE},
    [AFE_LIVE_ACCUMULATE_HISTOGRAM] = {"accumulate-histogram", 0, 1, 1, TRUE},
    [AFE_LIVE_AVERAGE_SPECTRUM] = {"average-spectrum", 0, 1, 1, TRUE},
    [AFE_LIVE_LOG_COUNTS] = {"log-counts", 0, 1, 0, TRUE},
    [AFE_LIVE_PIXELS] = {"pixels", 16, MAX_PIXELS, 4096, TRUE},
    [AFE_LIVE_LINES] = {"lines", 1, 1024, 1, TRUE},
    [AFE_LIVE_SPAN] = {"span", 0, AFE_SPAN_CURSORS, AFE_SPAN_ACTIVE, TRUE},
    [AFE_LIVE_AVERAGE] = {"average", 0, 8, 0, TRUE},
    [AFE_LIVE_HIDDEN] = {"hidden", 0, (1 << AFE_MAX_CHANNELS) - 1, 0, FALSE},
    [AFE_LIVE_CURSOR_A] = {"cursor-a", 0, G_MAXINT, 0, TRUE},
    [AFE_LIVE_CURSOR_B] = {"cursor-b", 0, G_MAXINT, 0, TRUE},
    [AFE_LIVE_LINE] = {"line", 0, G_MAXINT, 0, FALSE},
};

void afe_live_settings_install(GObjectClass *object_class)
{
    GParamFlags flags = G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS;
    for (AfeLiveSetting i = AFE_LIVE_RUNNING; i < AFE_LIVE_N_SETTINGS; i++) {
        const char *name = settings[i].name;
        g_object_class_install_property(
            object_class, i,
            settings[i].max == 1
                ? g_param_spec_boolean(name, NULL, NULL, (gboolean)settings[i].initial, flags)
                : g_param_spec_uint(name, NULL, NULL, settings[i].min, settings[i].max,
                                    settings[i].initial, flags));
    }
}

void afe_live_settings_init(guint values[AFE_LIVE_N_SETTINGS])
{
    for (AfeLiveSetting i = AFE_LIVE_RUNNING; i < AFE_LIVE_N_SETTINGS; i++)
        values[i] = settings[i].initial;
}

void afe_live_settings_remember(gpointer live, AfePreferences *preferences)
{
    for (AfeLiveSetting i = AFE_LIVE_RUNNING; i < AFE_LIVE_N_SETTINGS; i++)
        if (settings[i].remembered)
            afe_preferences_bind(preferences, "live", settings[i].name, live, settings[i].name);
}
