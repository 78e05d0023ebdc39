/* RS-232 at 9600 baud. Two stop bits and CR LF also suit an instrument that wants less. */
#include "base/i18n.h"
#include "hw/instruments/scpi/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <termios.h>

static gboolean serial_open(AfeTransportPort *port, const AfeResource *resource, GError **error)
{
    /* Opening raises DTR, without which a 34401A stays silent. */
    port->fd = open(resource->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct termios raw = {.c_cflag = CS8 | CSTOPB | CREAD | CLOCAL, .c_cc[VMIN] = 1};
    return (port->fd >= 0 && cfsetispeed(&raw, B9600) == 0 && cfsetospeed(&raw, B9600) == 0 &&
            tcsetattr(port->fd, TCSANOW, &raw) == 0 && tcflush(port->fd, TCIFLUSH) == 0) ||
           afe_transport_fail(errno, error);
}

const AfeTransport afe_transport_serial = {
    .line_end = "\r\n",
    .advice = N_("Check the port’s name, and that you are in the group dialout."),
    .open = serial_open,
    .write = afe_transport_write,
    .read = afe_transport_read,
};
