/* What the files behind device.h and selftest.h share. */
#pragma once

#include "hw/backend.h"

struct AfeDevice {
    AfeChip *chip;
    const AfeBackend *backend;
    gpointer state; /* NULL once closed */
    AfeDeviceInfo info;
    guint address;
    AfeRegisters registers;
    AfeRegisters settled; /* those under which the black-level loop has last settled */
    gboolean has_settled;
    gboolean mismatched[AFE_MAX_REGISTERS];
    AfeSensor *sensor; /* may be NULL */
    AfeSensorSettings sensor_settings;
    AfeSupply *supply; /* may be NULL */
    char *shadow_path; /* NULL for a simulated device, which forgets everything */
};

/* The back end that a device name asks for. `argument` points into `name`. */
const AfeBackend *afe_backend_find(const char *name, const char **argument, GError **error);

/* The two halves of afe_device_open(): reaching the bridge, and learning the chip's registers. */
AfeDevice *afe_device_attach(const AfeChip *chip, const AfeDeviceOptions *options,
                             GCancellable *cancellable, GError **error);
gboolean afe_device_connect(AfeDevice *device, gboolean reset, GError **error);

/* Comes before the bridge is reached. Does nothing without a supply. */
gboolean afe_device_power_up(AfeDevice *device, const AfeDeviceOptions *options,
                             GCancellable *cancellable, GError **error);

/* Their parts for a sensor, which do nothing without one. The first completes `options`. */
gboolean afe_device_load_sensor(AfeDevice *device, AfeDeviceOptions *options, GError **error);
gboolean afe_device_start_sensor(AfeDevice *device, const AfeSensorSettings *settings,
                                 GError **error);
/* Completes a request for a sensor's lines, and gives their readout. */
gboolean afe_device_fit_sensor(const AfeDevice *device, AfeCaptureRequest *request,
                               AfeReadout *readout, GError **error);

/* What comes after those for a device that listens; any other has nothing to do. */
gboolean afe_device_survey(AfeDevice *device, GCancellable *cancellable, GError **error);

/* Unchecked access, which leaves the device's own idea of the registers alone. */
gboolean afe_device_read_raw(AfeDevice *device, AfeRegisters *registers, GError **error);
gboolean afe_device_write_raw(AfeDevice *device, guint address, guint value, GError **error);
gboolean afe_device_rewrite_raw(AfeDevice *device, const AfeRegisters *wanted, GError **error);
/* Writes what differs from `held`, which it updates. */
gboolean afe_device_move_raw(AfeDevice *device, AfeRegisters *held, const AfeRegisters *wanted,
                             GError **error);
/* A short line, without clamping, under the registers that the chip holds. */
AfeCapture *afe_device_capture_raw(AfeDevice *device, const AfeRegisters *held, gsize pixels,
                                   GError **error);

/* The same registers with every lock lifted. */
AfeRegisters afe_registers_unlock(const AfeChip *chip, const AfeRegisters *registers);

/* TRUE if a reading of every register is all zeros or all ones, as from a line nobody drives,
 * and that is not how the chip powers up. */
gboolean afe_registers_are_silent(const AfeChip *chip, const AfeRegisters *registers);

/* Writes every register, whatever the chip holds now, and verifies them. */
gboolean afe_device_rewrite(AfeDevice *device, const AfeRegisters *wanted, GError **error);

/* Reads again the registers that are the chip's to change. */
gboolean afe_device_follow_locked(AfeDevice *device, GError **error);

gboolean afe_device_fail_silent(const AfeDevice *device, GError **error);
gboolean afe_device_fail_garbled(const AfeDevice *device, GError **error);
