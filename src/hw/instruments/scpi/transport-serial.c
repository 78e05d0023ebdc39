/* RS-232. Two stop bits and CR LF also suit an instrument that wants less. */
#include "base/i18n.h"
#include "hw/instruments/scpi/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <termios.h>

static speed_t find_speed(guint baud)
{
    static const struct {
        guint baud;
        speed_t speed;
    } rates[] = {{300, B300},     {600, B600},      {1200, B1200},   {2400, B2400},
                 {4800, B4800},   {9600, B9600},    {19200, B19200}, {38400, B38400},
                 {57600, B57600}, {115200, B115200}};
    for (gsize i = 0; i < G_N_ELEMENTS(rates); i++) {
        if (rates[i].baud == baud)
            return rates[i].speed;
    }
    return B0;
}

gboolean afe_transport_serial_takes(guint baud)
{
    return find_speed(baud) != B0;
}

static gboolean serial_open(AfeTransportPort *port, const AfeResource *resource, GError **error)
{
    speed_t speed = find_speed(resource->baud);
    /* Opening raises DTR, without which a 34401A stays silent. */
    port->fd = open(resource->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    struct termios raw = {.c_cflag = CS8 | CSTOPB | CREAD | CLOCAL, .c_cc[VMIN] = 1};
    return (port->fd >= 0 && cfsetispeed(&raw, speed) == 0 && cfsetospeed(&raw, speed) == 0 &&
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
