#include "hw/instruments/scpi/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#define CONNECT_TIMEOUT_S 5
/* A wait looks this often whether it has been cancelled. */
#define WAIT_SLICE_MS 20U

gboolean afe_transport_fail(int errno_value, GError **error)
{
    g_set_error_literal(error, G_IO_ERROR, (int)g_io_error_from_errno(errno_value),
                        g_strerror(errno_value));
    return FALSE;
}

guint afe_transport_left_ms(const AfeTransportPort *port)
{
    gint64 left_us = port->deadline_us - g_get_monotonic_time();
    return (guint)(MAX(left_us, 0) / G_TIME_SPAN_MILLISECOND);
}

gboolean afe_transport_connect(AfeTransportPort *port, const char *host, guint16 number,
                               GError **error)
{
    g_autoptr(GSocketClient) client = g_socket_client_new();
    g_socket_client_set_enable_proxy(client, FALSE);
    g_socket_client_set_timeout(client, CONNECT_TIMEOUT_S);
    g_autoptr(GSocketConnectable) peer = g_network_address_new(host, number);
    g_autoptr(GSocketConnection) connection =
        g_socket_client_connect(client, peer, port->cancellable, error);
    if (!connection)
        return FALSE;
    GSocket *socket = g_socket_connection_get_socket(connection);
    /* Else a query that follows a command waits for the instrument's delayed acknowledgement. */
    g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
    port->fd = fcntl(g_socket_get_fd(socket), F_DUPFD_CLOEXEC, 0);
    return port->fd >= 0 || afe_transport_fail(errno, error);
}

static gboolean wait_for(const AfeTransportPort *port, short event, GError **error)
{
    while (!g_cancellable_set_error_if_cancelled(port->cancellable, error)) {
        guint left_ms = afe_transport_left_ms(port);
        if (poll(&(struct pollfd){port->fd, event, 0}, 1, (int)MIN(left_ms, WAIT_SLICE_MS)) > 0)
            return TRUE;
        if (left_ms == 0)
            return afe_transport_fail(ETIMEDOUT, error);
    }
    return FALSE;
}

static gboolean may_go_on(gssize count, GError **error)
{
    return count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR)) ||
           afe_transport_fail(count == 0 ? ECONNRESET : errno, error);
}

gboolean afe_transport_write(AfeTransportPort *port, const char *bytes, gsize size, GError **error)
{
    for (gsize done = 0; done < size;) {
        if (!wait_for(port, POLLOUT, error))
            return FALSE;
        gssize count = write(port->fd, bytes + done, size - done);
        if (!may_go_on(count, error))
            return FALSE;
        done += (gsize)MAX(count, 0);
    }
    return TRUE;
}

gboolean afe_transport_read(AfeTransportPort *port, GString *received, GError **error)
{
    if (!wait_for(port, POLLIN, error))
        return FALSE;
    char bytes[256];
    gssize count = read(port->fd, bytes, sizeof bytes);
    if (count > 0)
        g_string_append_len(received, bytes, count);
    return may_go_on(count, error);
}
