/* A raw TCP socket. */
#include "base/i18n.h"
#include "hw/instruments/scpi/transport.h"

static gboolean socket_open(AfeTransportPort *port, const AfeResource *resource, GError **error)
{
    return afe_transport_connect(port, resource->host, resource->port, error);
}

const AfeTransport afe_transport_socket = {
    .line_end = "\n",
    .advice = N_("Check its LAN settings and the port: many Rigol instruments listen on 5555."),
    .open = socket_open,
    .write = afe_transport_write,
    .read = afe_transport_read,
};
