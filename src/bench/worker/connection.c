#include "bench/worker/connection.h"

#include "base/text.h"
#include "bench/board-options.h"
#include "bench/run/runner.h"
#include "chip/pairing.h"
#include "hw/instruments/scpi/resource.h"

#include <string.h>

/* A path is remembered, so it must not depend on the current folder. */
static char *lasting_name(const char *given, const char *id)
{
    return strchr(given, '/') || strchr(given, '.') ? g_canonicalize_filename(given, NULL)
                                                    : g_strdup(id);
}

AfeConnection *afe_connection_new(const char *chip_name, const char *device, GError **error)
{
    AfeChip *chip = afe_chip_load(chip_name, error);
    if (!chip)
        return NULL;
    AfeConnection *connection = g_new0(AfeConnection, 1);
    connection->chip = chip;
    connection->chip_name = lasting_name(chip_name, chip->id);
    connection->device = g_strdup(device);
    return connection;
}

AfeConnection *afe_connection_copy(const AfeConnection *connection)
{
    AfeConnection *copy = g_memdup2(connection, sizeof *connection);
    copy->chip = afe_chip_ref(connection->chip);
    copy->chip_name = g_strdup(connection->chip_name);
    copy->device = g_strdup(connection->device);
    copy->wiring_path = g_strdup(connection->wiring_path);
    copy->pins = g_strdup(connection->pins);
    copy->control = g_strdup(connection->control);
    copy->psu = g_strdup(connection->psu);
    copy->assume = g_strdup(connection->assume);
    copy->sensor = connection->sensor ? afe_sensor_ref(connection->sensor) : NULL;
    copy->sensor_name = g_strdup(connection->sensor_name);
    return copy;
}

void afe_connection_free(AfeConnection *connection)
{
    afe_chip_unref(connection->chip);
    g_free(connection->chip_name);
    g_free(connection->device);
    g_free(connection->wiring_path);
    g_free(connection->pins);
    g_free(connection->control);
    g_free(connection->assume);
    g_free(connection->psu);
    g_clear_pointer(&connection->sensor, afe_sensor_unref);
    g_free(connection->sensor_name);
    g_free(connection);
}

gboolean afe_connection_set_options(AfeConnection *connection, int address, const char *clock,
                                    const char *wiring_path, GError **error)
{
    AfeBoardOptions typed = {.address = address,
                             .clock = clock && *clock ? (char *)clock : NULL,
                             .wiring = wiring_path && *wiring_path ? (char *)wiring_path : NULL};
    AfeDeviceOptions options;
    if (!afe_board_options_parse(&typed, &options, error))
        return FALSE;
    connection->address = options.address;
    connection->clock_hz = options.clock_hz;
    g_free(connection->wiring_path);
    connection->wiring_path =
        options.wiring_path ? g_canonicalize_filename(wiring_path, NULL) : NULL;
    return TRUE;
}

static void replace_text(char **text, const char *typed)
{
    g_free(*text);
    *text = afe_text_dup_trimmed(typed);
}

void afe_connection_set_listening(AfeConnection *connection, const char *pins, const char *control,
                                  const char *assume)
{
    gboolean listens = afe_device_name_listens(connection->device);
    replace_text(&connection->pins, listens ? pins : NULL);
    replace_text(&connection->control, listens ? control : NULL);
    replace_text(&connection->assume, listens ? assume : NULL);
}

gboolean afe_connection_set_supply(AfeConnection *connection, const char *psu, const char *voltage,
                                   GError **error)
{
    AfeRunLabels typed = AFE_RUN_LABELS_INIT;
    g_autofree char *text = psu ? afe_text_dup_trimmed(voltage) : NULL;
    if (text && (!afe_run_labels_set_conditions(&typed, NULL, text, error) ||
                 !afe_supply_check_voltage(connection->chip, typed.supply_v, error)))
        return FALSE;
    replace_text(&connection->psu, psu);
    connection->supply_v = text ? typed.supply_v : 0;
    return TRUE;
}

gboolean afe_connection_set_sensor(AfeConnection *connection, const char *name, GError **error)
{
    g_autoptr(AfeSensor) sensor = name ? afe_sensor_load(name, error) : NULL;
    double clock_hz = connection->clock_hz;
    if (name && (!sensor || !afe_pairing_check(sensor, connection->chip, &clock_hz, error)))
        return FALSE;
    g_free(connection->sensor_name);
    connection->sensor_name = name ? lasting_name(name, sensor->id) : NULL;
    g_clear_pointer(&connection->sensor, afe_sensor_unref);
    connection->sensor = g_steal_pointer(&sensor);
    connection->sensor_settings = (AfeSensorSettings){0};
    return TRUE;
}

AfeDeviceOptions afe_connection_options(const AfeConnection *connection)
{
    return (AfeDeviceOptions){
        .name = connection->device,
        .address = connection->address,
        .clock_hz = connection->clock_hz,
        .wiring_path = connection->wiring_path,
        .reset = connection->reset,
        .pins = connection->pins,
        .control = connection->control,
        .assume = connection->assume,
        .psu = connection->psu,
        .supply_v = connection->supply_v,
        .sensor = connection->sensor,
        .sensor_settings = connection->sensor_settings,
    };
}

gboolean afe_connection_switches_power(const AfeConnection *connection)
{
    return connection->psu && afe_resource_is_meant(connection->psu);
}

gboolean afe_connection_is_virtual(const AfeConnection *connection)
{
    return afe_device_name_is_virtual(connection->device);
}
