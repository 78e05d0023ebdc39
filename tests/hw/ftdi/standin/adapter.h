/* One adapter, as bench.ini's section [adapterN] describes it. */
#pragma once

#include "engine.h"

#include <libusb.h>

typedef enum {
    FAULT_NONE,
    FAULT_SILENT,    /* the engine stops; the USB side still works */
    FAULT_DEAD,      /* every transfer times out */
    FAULT_UNPLUGGED, /* every transfer fails at once */
    FAULT_LOST_BYTE, /* one reply goes missing */
    FAULT_EXTRA_BYTE,
} Fault;

struct libusb_device {
    guint index;
    guint16 product;
    guint16 release;
    guint8 n_interfaces;
    const char *strings[4]; /* by descriptor index; the serial number may be "" */
    gboolean forbidden;

    Fault fault;
    double fault_after; /* bytes of commands in this process */
    double written;
    gulong write_us; /* real time that each write takes */
    gboolean short_reads;
    Engine engine;
};

struct libusb_device_handle {
    libusb_device *device;
    int lock; /* held while the interface is claimed, else -1 */
    gboolean auto_detach;
};

/* The fault, once its time has come. */
Fault adapter_fault(const libusb_device *device);
