/* What carries bytes to and from an instrument. It knows nothing of SCPI.
 * Its errors are in G_IO_ERROR, and link.c words them for the user. */
#pragma once

#include "hw/instruments/scpi/resource.h"

#include <gio/gio.h>

/* One connection, with the limits of the present call. */
typedef struct {
    int fd; /* −1 while there is none; link.c closes it */
    gint64 deadline_us;
    GCancellable *cancellable;
    guint32 link_id; /* VXI-11's */
    guint32 calls;
} AfeTransportPort;

typedef struct {
    const char *line_end;
    const char *advice; /* untranslated: what to check when it does not open */

    gboolean (*open)(AfeTransportPort *port, const AfeResource *resource, GError **error);
    gboolean (*write)(AfeTransportPort *port, const char *bytes, gsize size, GError **error);
    /* Appends what comes next. One that carries whole messages ends each with a line feed. */
    gboolean (*read)(AfeTransportPort *port, GString *received, GError **error);
    /* Takes leave over a sound connection. May be NULL. */
    void (*leave)(AfeTransportPort *port);
} AfeTransport;

extern const AfeTransport afe_transport_socket;
extern const AfeTransport afe_transport_vxi11;
extern const AfeTransport afe_transport_usbtmc;
extern const AfeTransport afe_transport_serial;

/* The resource strings of this computer's USB instruments. Opens none of them. */
GStrv afe_transport_list_usb(void);

/* The rest is what transports share. */

gboolean afe_transport_fail(int errno_value, GError **error);
guint afe_transport_left_ms(const AfeTransportPort *port);

gboolean afe_transport_connect(AfeTransportPort *port, const char *host, guint16 number,
                               GError **error);
/* For a non-blocking stream of bytes. */
gboolean afe_transport_write(AfeTransportPort *port, const char *bytes, gsize size, GError **error);
gboolean afe_transport_read(AfeTransportPort *port, GString *received, GError **error);

/* Whether the serial transport can be set to this rate. */
gboolean afe_transport_serial_takes(guint baud);
