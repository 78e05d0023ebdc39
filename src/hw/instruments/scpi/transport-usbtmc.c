/* Linux's usbtmc driver. A write is one message, and a read asks for one reply and blocks. */
#include "base/i18n.h"
#include "hw/instruments/scpi/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/usb/tmc.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define CLASS "/sys/class/usbmisc"
#define LEAST_TIMEOUT_MS 100U
#define MAX_MESSAGE 4096

/* A node is INTERFACE/usbmisc/NODE in the folder of its USB device. */
static char *read_attribute(const char *node, const char *name)
{
    g_autofree char *path = g_strdup_printf(CLASS "/%s/../../../%s", node, name);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? g_strstrip(text) : g_strdup("");
}

static guint read_id(const char *node, const char *name)
{
    g_autofree char *text = read_attribute(node, name);
    return (guint)g_ascii_strtoull(text, NULL, 16);
}

static char *name_resource(guint vendor, guint product, const char *serial)
{
    return g_strdup_printf("USB0::0x%04X::0x%04X::%s::INSTR", vendor, product, serial);
}

static char *name_node(const char *node)
{
    g_autofree char *serial = read_attribute(node, "serial");
    return name_resource(read_id(node, "idVendor"), read_id(node, "idProduct"), serial);
}

static const char *next_node(GDir *nodes)
{
    const char *node = NULL;
    while (nodes && (node = g_dir_read_name(nodes)) && !g_str_has_prefix(node, "usbtmc"))
        ;
    return node;
}

GStrv afe_transport_list_usb(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_autoptr(GDir) nodes = g_dir_open(CLASS, 0, NULL);
    for (const char *node; (node = next_node(nodes));) {
        g_autofree char *name = name_node(node);
        g_strv_builder_add(names, name);
    }
    return g_strv_builder_end(names);
}

static gboolean usbtmc_open(AfeTransportPort *port, const AfeResource *resource, GError **error)
{
    g_autofree char *wanted = name_resource(resource->vendor, resource->product, resource->device);
    g_autoptr(GDir) nodes = g_dir_open(CLASS, 0, NULL);
    for (const char *node; (node = next_node(nodes));) {
        g_autofree char *name = name_node(node);
        if (g_ascii_strcasecmp(name, wanted) != 0)
            continue;
        g_autofree char *path = g_build_filename("/dev", node, NULL);
        port->fd = open(path, O_RDWR | O_CLOEXEC);
        return port->fd >= 0 || afe_transport_fail(errno, error);
    }
    return afe_transport_fail(ENODEV, error);
}

/* A transfer cannot be cancelled once it has begun. */
static gboolean begin(const AfeTransportPort *port, GError **error)
{
    guint32 timeout_ms = MAX(afe_transport_left_ms(port), LEAST_TIMEOUT_MS);
    ioctl(port->fd, USBTMC_IOCTL_SET_TIMEOUT, &timeout_ms);
    return !g_cancellable_set_error_if_cancelled(port->cancellable, error);
}

/* Clearing drops a late reply, which would otherwise wait for the next connection. */
static gboolean finish(const AfeTransportPort *port, gssize count, GError **error)
{
    if (count > 0)
        return TRUE;
    int cause = count < 0 ? errno : ETIMEDOUT;
    ioctl(port->fd, USBTMC_IOCTL_CLEAR, NULL);
    return afe_transport_fail(cause, error);
}

static gboolean usbtmc_write(AfeTransportPort *port, const char *bytes, gsize size, GError **error)
{
    return begin(port, error) && finish(port, write(port->fd, bytes, size), error);
}

static gboolean usbtmc_read(AfeTransportPort *port, GString *received, GError **error)
{
    if (!begin(port, error))
        return FALSE;
    char message[MAX_MESSAGE] = {0};
    gssize count = read(port->fd, message, sizeof message);
    if (!finish(port, count, error))
        return FALSE;
    g_string_append_c(g_string_append_len(received, message, count), '\n');
    return TRUE;
}

const AfeTransport afe_transport_usbtmc = {
    .line_end = "\n",
    .advice = N_("Check its cable, and that afebench’s udev rule is installed. “afebench-cli "
                 "instruments” lists the USB instruments."),
    .open = usbtmc_open,
    .write = usbtmc_write,
    .read = usbtmc_read,
};
