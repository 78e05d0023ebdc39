#include "ui/app/application.h"

#include "base/i18n.h"
#include "ui/app/window.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

#include <glib-unix.h>

static const int quit_signals[] = {SIGINT, SIGTERM, SIGHUP};

struct _AfeApplication {
    AdwApplication parent;
    AfePreferences *preferences;
    AfeWorkspace *workspace;
    gboolean station;
    char *file;
    guint signal_sources[G_N_ELEMENTS(quit_signals)];
};

G_DEFINE_FINAL_TYPE(AfeApplication, afe_application, ADW_TYPE_APPLICATION)

static char *recall(AfeApplication *self, const char *key)
{
    return afe_preferences_get_string(self->preferences, "device", key, NULL);
}

static void remember_connection(AfeApplication *self)
{
    const AfeConnection *connection = afe_workspace_get_connection(self->workspace);
    if (afe_workspace_get_state(self->workspace) != AFE_WORKSPACE_READY)
        return;
    g_autofree char *clock =
        connection->clock_hz > 0 ? g_strdup_printf("%.15g", connection->clock_hz) : NULL;
    afe_preferences_set_string(self->preferences, "device", "chip", connection->chip_name);
    afe_preferences_set_string(self->preferences, "device", "name", connection->device);
    afe_preferences_set_int(self->preferences, "device", "address", (int)connection->address);
    afe_preferences_set_string(self->preferences, "device", "clock", clock);
    afe_preferences_set_string(self->preferences, "device", "wiring", connection->wiring_path);
    afe_preferences_set_string(self->preferences, "device", "sensor", connection->sensor_name);
    afe_preferences_set_string(self->preferences, "device", "pins", connection->pins);
    afe_preferences_set_string(self->preferences, "device", "control", connection->control);
    afe_preferences_set_string(self->preferences, "device", "assume", connection->assume);
    afe_preferences_set_string(self->preferences, "device", "psu", connection->psu);
    g_autofree char *supply =
        connection->supply_v > 0 ? g_strdup_printf("%g", connection->supply_v) : NULL;
    afe_preferences_set_string(self->preferences, "device", "supply", supply);
}

static AfeConnection *connect_any_chip(const char *device, GError **error)
{
    g_auto(GStrv) ids = afe_chip_list();
    for (GStrv id = ids; *id; id++) {
        AfeConnection *connection = afe_connection_new(*id, device, NULL);
        if (connection)
            return connection;
    }
    g_set_error_literal(
        error, AFE_ERROR, AFE_ERROR_INPUT,
        _("No chip file can be read. Name one with --chip, or install afebench again."));
    return NULL;
}

/* A remembered sensor that no longer loads or suits is dropped. */
static gboolean set_sensor(AfeConnection *connection, const AfeBoardOptions *given,
                           const char *remembered, GError **error)
{
    AfeBoardOptions typed = {.exposure = given->exposure, .sample_at = given->sample_at};
    AfeDeviceOptions options;
    if (!given->sensor)
        afe_connection_set_sensor(connection, remembered, NULL);
    if ((given->sensor && !afe_connection_set_sensor(connection, given->sensor, error)) ||
        !afe_board_options_parse(&typed, &options, error))
        return FALSE;
    if (!connection->sensor && (typed.exposure || typed.sample_at))
        return afe_device_fail_no_sensor(error);
    connection->sensor_settings = options.sensor_settings;
    return TRUE;
}

/* The remembered address, clock, wiring and sensor belong to one chip on one device. */
static gboolean set_options(AfeApplication *self, AfeConnection *connection,
                            const AfeBoardOptions *given, GError **error)
{
    g_autofree char *chip = recall(self, "chip");
    g_autofree char *device = recall(self, "name");
    gboolean same =
        g_strcmp0(chip, connection->chip_name) == 0 && g_strcmp0(device, connection->device) == 0;
    g_autofree char *clock = same ? recall(self, "clock") : NULL;
    g_autofree char *wiring = same ? recall(self, "wiring") : NULL;
    int last = (1 << connection->chip->serial.chip.width) - 1;
    int address =
        same ? afe_preferences_get_int(self->preferences, "device", "address", 0, last, 0) : 0;
    if (!afe_connection_set_options(connection, 0, clock, NULL, NULL))
        g_clear_pointer(&clock, g_free);

    /* --control and --assume exclude each other, so either replaces both. */
    gboolean keeps = same && !given->control && !given->assume;
    g_autofree char *pins = same && !given->pins ? recall(self, "pins") : g_strdup(given->pins);
    g_autofree char *control = keeps ? recall(self, "control") : g_strdup(given->control);
    g_autofree char *assume = keeps ? recall(self, "assume") : g_strdup(given->assume);
    afe_connection_set_listening(connection, pins, control, assume);

    /* A sensor slows the chip's clock, and a station's window would not show why. */
    g_autofree char *sensor = same && !self->station ? recall(self, "sensor") : NULL;
    g_autofree char *psu = same ? recall(self, "psu") : NULL;
    g_autofree char *supply = recall(self, "supply");
    if (!afe_connection_set_supply(connection, psu, supply, NULL))
        afe_connection_set_supply(connection, psu, NULL, NULL);
    connection->reset = given->reset;
    return afe_connection_set_options(connection, given->address == -1 ? address : given->address,
                                      given->clock ? given->clock : clock,
                                      given->wiring ? given->wiring : wiring, error) &&
           set_sensor(connection, given, sensor, error);
}

static AfeConnection *choose_connection(AfeApplication *self, const AfeBoardOptions *given,
                                        GError **error)
{
    g_autofree char *last_chip = recall(self, "chip");
    g_autofree char *last_device = recall(self, "name");
    const char *virtual = afe_virtual_backend.scheme;
    const char *device = given->device ? given->device : last_device ? last_device : virtual;

    g_autoptr(AfeConnection) connection = NULL;
    if (given->chip)
        connection = afe_connection_new(given->chip, device, error);
    else if (last_chip)
        connection = afe_connection_new(last_chip, device, NULL);
    /* The last device is wired for the last chip, and not for one picked at random. */
    if (!connection && !given->chip)
        connection = connect_any_chip(given->device ? given->device : virtual, error);
    if (!connection || !set_options(self, connection, given, error))
        return NULL;
    return g_steal_pointer(&connection);
}

AfeApplication *afe_application_new(const AfeArguments *arguments, GError **error)
{
    g_autoptr(AfeApplication) self =
        g_object_new(AFE_TYPE_APPLICATION, "application-id", AFE_APP_ID, "flags",
                     G_APPLICATION_NON_UNIQUE, NULL);
    g_autofree char *path =
        g_build_filename(g_get_user_config_dir(), "afebench", "window.ini", NULL);
    self->preferences = afe_preferences_load(path);
    self->station = arguments->station;
    self->file = g_strdup(arguments->file);

    g_autoptr(AfeConnection) connection = choose_connection(self, &arguments->board, error);
    if (!connection)
        return NULL;
    self->workspace = afe_workspace_new(connection, arguments->db, self->preferences);
    afe_workspace_set_push_url(self->workspace, arguments->push);
    afe_follow(self->workspace, "state-changed", remember_connection, self);
    return g_steal_pointer(&self);
}

static gboolean close_window(gpointer data)
{
    for (GList *item = gtk_application_get_windows(data); item; item = item->next) {
        if (AFE_IS_WINDOW(item->data)) {
            gtk_window_close(item->data);
            break;
        }
    }
    return G_SOURCE_CONTINUE;
}

static void on_about(AfeApplication *self)
{
    adw_show_about_window(gtk_application_get_active_window(GTK_APPLICATION(self)),
                          "application-name", "afebench", "application-icon", AFE_APP_ID, "version",
                          AFE_VERSION, "comments", _("A bench for analog front ends"),
                          "license-type", GTK_LICENSE_GPL_3_0, NULL);
}

static void on_style(AfeApplication *self, GVariant *value, GSimpleAction *action)
{
    const char *style = g_variant_get_string(value, NULL);
    AdwColorScheme scheme = g_str_equal(style, "dark")    ? ADW_COLOR_SCHEME_FORCE_DARK
                            : g_str_equal(style, "light") ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                                          : ADW_COLOR_SCHEME_DEFAULT;
    if (scheme == ADW_COLOR_SCHEME_DEFAULT)
        style = "system";
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(), scheme);
    g_simple_action_set_state(action, g_variant_new_string(style));
    afe_preferences_set_string(self->preferences, "window", "style", style);
}

static void add_actions(AfeApplication *self)
{
    afe_actions_add(G_ACTION_MAP(self), "quit", NULL, G_CALLBACK(close_window), self);
    afe_actions_add(G_ACTION_MAP(self), "about", NULL, G_CALLBACK(on_about), self);

    g_autofree char *style =
        afe_preferences_get_string(self->preferences, "window", "style", "system");
    g_autoptr(GSimpleAction) action = g_simple_action_new_stateful("style", G_VARIANT_TYPE_STRING,
                                                                   g_variant_new_string("system"));
    afe_follow(action, "change-state", on_style, self);
    g_action_change_state(G_ACTION(action), g_variant_new_string(style));
    g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
}

static void afe_application_startup(GApplication *application)
{
    AfeApplication *self = AFE_APPLICATION(application);
    G_APPLICATION_CLASS(afe_application_parent_class)->startup(application);
    gtk_window_set_default_icon_name(AFE_APP_ID);
    add_actions(self);

    g_autoptr(GtkCssProvider) css = gtk_css_provider_new();
    gtk_css_provider_load_from_resource(css, AFE_UI_RESOURCE("pages/style.css"));
    gtk_style_context_add_provider_for_display(gdk_display_get_default(), GTK_STYLE_PROVIDER(css),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);

    /* Closing in the usual way leaves the pins safe. */
    for (gsize i = 0; i < G_N_ELEMENTS(quit_signals); i++)
        self->signal_sources[i] = g_unix_signal_add(quit_signals[i], close_window, self);
}

static void afe_application_activate(GApplication *application)
{
    AfeApplication *self = AFE_APPLICATION(application);
    AfeWindow *window = afe_window_new(GTK_APPLICATION(self), self->workspace, self->station);
    /* A station's socket has power only while a part is under test. */
    if (!self->station ||
        !afe_connection_switches_power(afe_workspace_get_connection(self->workspace)))
        afe_workspace_connect(self->workspace);
    if (self->file)
        afe_window_open_file(window, self->file);
    gtk_window_present(GTK_WINDOW(window));
}

static void afe_application_shutdown(GApplication *application)
{
    AfeApplication *self = AFE_APPLICATION(application);
    afe_workspace_close(self->workspace);
    for (gsize i = 0; i < G_N_ELEMENTS(quit_signals); i++)
        g_clear_handle_id(&self->signal_sources[i], g_source_remove);
    g_clear_pointer(&self->preferences, afe_preferences_free);
    G_APPLICATION_CLASS(afe_application_parent_class)->shutdown(application);
}

static void afe_application_finalize(GObject *object)
{
    AfeApplication *self = AFE_APPLICATION(object);
    g_clear_object(&self->workspace);
    g_clear_pointer(&self->preferences, afe_preferences_free);
    g_free(self->file);
    G_OBJECT_CLASS(afe_application_parent_class)->finalize(object);
}

static void afe_application_class_init(AfeApplicationClass *class)
{
    G_OBJECT_CLASS(class)->finalize = afe_application_finalize;
    G_APPLICATION_CLASS(class)->startup = afe_application_startup;
    G_APPLICATION_CLASS(class)->activate = afe_application_activate;
    G_APPLICATION_CLASS(class)->shutdown = afe_application_shutdown;
}

static void afe_application_init(AfeApplication *self G_GNUC_UNUSED)
{
}
