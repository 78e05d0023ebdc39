/* What a back end implements. Verification, locks and shadows are device.c's job. */
#pragma once

#include "hw/device.h"

typedef struct {
    guint address;
    guint value;
} AfeRegisterValue;

typedef struct {
    const char *scheme; /* a device name's part before the colon */

    /* `argument` is the part after it, or "". Fills `info`, and returns the back end's state. */
    gpointer (*open)(const AfeChip *chip, const char *argument, const AfeDeviceOptions *options,
                     AfeDeviceInfo *info, GCancellable *cancellable, GError **error);
    /* Frees the state, even when it fails. */
    gboolean (*close)(gpointer state, GError **error);

    gboolean (*write)(gpointer state, const AfeRegisterValue *writes, gsize count, GError **error);
    /* Fills in each value. Never called for a write-only chip. */
    gboolean (*read)(gpointer state, AfeRegisterValue *reads, gsize count, GError **error);

    /* Only a back end that listens has this. Once the registers are known, it watches the board and
     * completes `info`. */
    gboolean (*survey)(gpointer state, const AfeRegisters *registers, AfeDeviceInfo *info,
                       GCancellable *cancellable, GError **error);
    /* And this: the pins that a failed survey blamed, or 0 if the fault was not a wire's. */
    guint32 (*suspects)(gpointer state);

    /* Fills the samples and the sample rate. The capture's first line is its pattern's first.
     * Its times may be left for device.c to estimate. */
    gboolean (*capture)(gpointer state, AfeCapture *capture, gboolean clamp,
                        GCancellable *cancellable, GError **error);

    /* May be NULL. Comes before a capture of a pattern of several lines that no register restarts.
     * Pulses the reset pin if the back end does not know which line is next, and says so. */
    gboolean (*find_first_line)(gpointer state, gboolean *was_reset, GError **error);

    /* NULL: the host's clock is the device's. Moves its own clock on, and returns the new time. */
    double (*pass_time)(gpointer state, double seconds);
} AfeBackend;

/* The device's state if it is of this back end, else NULL. */
gpointer afe_device_state(AfeDevice *device, const AfeBackend *backend);
