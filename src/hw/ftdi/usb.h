/* Finding and opening FTDI adapters with libftdi. */
#pragma once

#include "base/error.h"
#include "hw/ftdi/request.h"

#include <ftdi.h>

/* How long an adapter may stay silent. A fault and the clean-up after it take two of these. */
#define AFE_USB_TIMEOUT_MS 800

typedef struct {
    struct ftdi_context *ftdi;
    char *name;
    guint16 pins;
    gsize buffer_size; /* of the replies that it can hold */
} AfeUsbPort;

/* Claims channel A of the adapter asked for. Clear the port after a failure too. */
gboolean afe_usb_open(AfeUsbPort *port, const AfeMpsseRequest *request, GError **error);
void afe_usb_clear(AfeUsbPort *port);
