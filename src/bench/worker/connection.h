/* A chip, and how to reach it. */
#pragma once

#include "hw/device.h"

typedef struct {
    AfeChip *chip;
    char *chip_name; /* an id or a path, as it was given */
    char *device;
    guint address;
    double clock_hz;   /* 0: the rated clock */
    char *wiring_path; /* or NULL */
    gboolean reset;    /* return the chip to its defaults on connecting */
    char *pins;        /* these three as in AfeDeviceOptions */
    char *control;
    char *assume;
    char *psu; /* likewise */
    double supply_v;
    AfeSensor *sensor; /* or NULL */
    char *sensor_name; /* as `chip_name` */
    AfeSensorSettings sensor_settings;
} AfeConnection;

/* Loads the chip. */
AfeConnection *afe_connection_new(const char *chip_name, const char *device, GError **error);
AfeConnection *afe_connection_copy(const AfeConnection *connection);
void afe_connection_free(AfeConnection *connection);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeConnection, afe_connection_free)

/* Takes the options as users type them. NULL and "" mean the default. */
gboolean afe_connection_set_options(AfeConnection *connection, int address, const char *clock,
                                    const char *wiring_path, GError **error);

/* Likewise, those of a device that listens. Any other device drops them. */
void afe_connection_set_listening(AfeConnection *connection, const char *pins, const char *control,
                                  const char *assume);

/* Likewise, the supply and its voltage. A voltage that the chip may not have changes nothing. */
gboolean afe_connection_set_supply(AfeConnection *connection, const char *psu, const char *voltage,
                                   GError **error);

/* Loads the sensor, unless `name` is NULL, with its usual settings. One that the chip cannot take
 * at the connection's clock is refused, and changes nothing. */
gboolean afe_connection_set_sensor(AfeConnection *connection, const char *name, GError **error);

/* Borrows from the connection. */
AfeDeviceOptions afe_connection_options(const AfeConnection *connection);
gboolean afe_connection_is_virtual(const AfeConnection *connection);
/* Whether an instrument powers the part. */
gboolean afe_connection_switches_power(const AfeConnection *connection);
