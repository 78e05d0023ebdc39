/* A chip behind some bridge. One thread at a time may use a device.
 * Faults of the adapter or the chip are AFE_ERROR_DEVICE; bad requests are AFE_ERROR_INPUT. */
#pragma once

#include "base/error.h"
#include "chip/capture.h"
#include "hw/instruments/supply.h"

typedef struct AfeDevice AfeDevice;

typedef struct {
    const char *name;        /* as --device takes it */
    guint address;           /* the chip's address on a shared bus */
    double clock_hz;         /* 0: the rated clock, or as near as the device gets */
    const char *wiring_path; /* the user's wiring file, or NULL */
    const char *trace_path;  /* record the pins as VCD, or NULL */
    gboolean reset;          /* return the chip to its defaults on connecting */
    const char *sensor_name; /* an id or a path, or NULL; with it, a clock of 0 suits the sensor */
    AfeSensorSettings sensor_settings;
    const AfeSensor
        *sensor; /* one that is loaded already. A back end gets this, which outlives it. */

    const char *psu; /* the supply that powers the part, as for afe_supply_open(); or NULL */
    double supply_v; /* its voltage; 0: the chip's nominal one */

    /* For a device that listens. Each may be NULL. */
    const char *pins;    /* "PIN=PROBE,…" */
    const char *control; /* the device that reaches the registers */
    const char *assume;  /* without one: "REG=VALUE,…", as the board has set them */
} AfeDeviceOptions;

typedef struct {
    char *name;             /* with the adapter's serial number */
    gboolean simulated;     /* its samples come from no real part */
    double clock_hz;        /* the main clock really used; NAN when it is not ours or not steady */
    gsize max_pixels;       /* the longest line, which is the longest unbroken record */
    char *no_capture;       /* why it cannot capture this chip and what can; NULL if it can */
    char *caveat;           /* a warning that goes with every result, or NULL */
    gboolean clocks_sensor; /* FALSE: a sensor, if there is one, is clocked by its own board */
    guint step_ticks;       /* as in AfeReadoutClock */

    gboolean listens; /* the board makes its own clocks and lines */
    gboolean assumes; /* and nothing reaches its registers */
    char *no_tests;   /* why its samples are good for a look but for no verdict, or NULL */
} AfeDeviceInfo;

typedef struct {
    gsize lines;
    gsize pixels;   /* of a sensor's line: so many from its start, or 0 for all */
    gboolean clamp; /* pulse the clamp and black-level pins, as for a sensor */
} AfeCaptureRequest;

/* The clock that a sensor's readout is planned with. */
static inline AfeReadoutClock afe_device_info_readout_clock(const AfeDeviceInfo *info)
{
    return (AfeReadoutClock){info->clocks_sensor ? info->clock_hz : NAN, info->step_ticks};
}

/* Whether afe_device_open() would take the name for a simulated device. */
gboolean afe_device_name_is_simulated(const char *name);
/* Or for the virtual board, which is one of those. */
gboolean afe_device_name_is_virtual(const char *name);
/* Or for one that listens. */
gboolean afe_device_name_listens(const char *name);

/* Reads a readable chip without disturbing it; gives a write-only one its stored shadow. */
AfeDevice *afe_device_open(const AfeChip *chip, const AfeDeviceOptions *options,
                           GCancellable *cancellable, GError **error);
/* Leaves the pins safe, finishes the trace, and then switches the supply off. Only
 * afe_device_free() may follow. */
gboolean afe_device_close(AfeDevice *device, GError **error);
/* Closes it first, if that is still to do. */
void afe_device_free(AfeDevice *device);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeDevice, afe_device_free)

const AfeChip *afe_device_chip(const AfeDevice *device);
const AfeDeviceInfo *afe_device_info(const AfeDevice *device);
gboolean afe_device_is_virtual(const AfeDevice *device);
/* NULL if the device was opened without one. */
AfeSupply *afe_device_supply(const AfeDevice *device);

/* The registers as last read or written. */
const AfeRegisters *afe_device_registers(const AfeDevice *device);
/* Fails if they are only assumed, so that they can be neither read nor written. */
gboolean afe_device_check_registers(const AfeDevice *device, GError **error);
/* TRUE if they were read back from the chip, FALSE if they are a shadow. */
gboolean afe_device_reads_back(const AfeDevice *device);
/* TRUE if the last write to this address read back as something else. */
gboolean afe_device_mismatched(const AfeDevice *device, guint address);

/* Reads every register again. Does nothing on a write-only chip. */
gboolean afe_device_refresh(AfeDevice *device, GError **error);

/* Writes one register, and verifies it where the chip can be read. Refuses a locked register. */
gboolean afe_device_write(AfeDevice *device, guint address, guint value, GError **error);

/* Writes the registers that differ, unlocking ones first and locking ones last. A register that
 * is locked both before and after is left to the chip. */
gboolean afe_device_apply(AfeDevice *device, const AfeRegisters *wanted, GError **error);

/* The clock that captures are timed by. It never goes back, and its zero means nothing. */
double afe_device_now_s(AfeDevice *device);
/* Lets time pass on that clock. A simulated device returns at once. */
gboolean afe_device_wait(AfeDevice *device, double seconds, GCancellable *cancellable,
                         GError **error);

/* Latency is discarded already, and so are the lines in which a running black-level loop
 * settles after a change. Registers that the chip changed meanwhile are read again. */
AfeCapture *afe_device_capture(AfeDevice *device, const AfeCaptureRequest *request,
                               GCancellable *cancellable, GError **error);
/* The same, but it does not wait for the loop, so that the loop's course shows. It is for a
 * generator's signal: the lines are the chip's own, even if the device has a sensor. */
AfeCapture *afe_device_capture_unsettled(AfeDevice *device, const AfeCaptureRequest *request,
                                         GCancellable *cancellable, GError **error);

/* The sensor's settings hold from the next capture on. */

/* NULL if the device was opened without one. */
const AfeSensor *afe_device_sensor(const AfeDevice *device);
/* The line under the present registers and settings. Its `sensor` is NULL if there is none. */
AfeReadout afe_device_readout(const AfeDevice *device);

gboolean afe_device_fail_no_sensor(GError **error);
/* Fails unless there is a sensor whose exposure and sampling instants are the device's to set. */
gboolean afe_device_check_sensor_timing(const AfeDevice *device, GError **error);

AfeSensorSettings afe_device_sensor_settings(const AfeDevice *device);
/* Each refuses what the line cannot give, with AFE_ERROR_INPUT. The exposure is rounded to whole
 * cycles of the sensor's clocks. */
gboolean afe_device_set_sensor(AfeDevice *device, const AfeSensorSettings *settings,
                               GError **error);
gboolean afe_device_set_exposure(AfeDevice *device, double exposure_s, GError **error);
