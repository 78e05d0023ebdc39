#include "hw/ftdi/usb.h"

#include "base/i18n.h"
#include "hw/adapters.h"

#include <libusb.h>
#include <string.h>

/* What ftdi_usb_open_dev() returns when the interface cannot be claimed. */
#define OPEN_CLAIM_FAILED (-5)

typedef struct {
    guint16 release; /* bcdDevice, which is how the types differ */
    const char *name;
    guint16 pins; /* 0: it has no high-speed MPSSE */
    gsize buffer_size;
    gboolean can_be_bridge;
} Type;

static const Type types[] = {
    {0x0900, "FT232H", AFE_MPSSE_LOW_PINS | AFE_MPSSE_HIGH_PINS, 1024, FALSE},
    {0x0700, "FT2232H", AFE_MPSSE_LOW_PINS | AFE_MPSSE_HIGH_PINS, 4096, TRUE},
    {0x0800, "FT4232H", AFE_MPSSE_LOW_PINS, 2048, FALSE},
    {0x0200, "FT232AM", 0, 0, FALSE},
    {0x0400, "FT232BM", 0, 0, FALSE},
    {0x0500, "FT2232D", 0, 0, FALSE},
    {0x0600, "FT232R", 0, 0, FALSE},
    {0x1000, "FT-X", 0, 0, FALSE},
};
static const Type unknown_type = {0, "FTDI", 0, 0, FALSE};

typedef struct {
    AfeAdapter adapter;
    const Type *type;
    libusb_device *device; /* NULL in a public list */
    gboolean unreadable;
} Found;

static void found_free(gpointer data)
{
    Found *found = data;
    g_free(found->adapter.serial);
    g_free(found->adapter.type);
    g_free(found->adapter.description);
    g_free(found->adapter.problem);
    g_clear_pointer(&found->device, libusb_unref_device);
    g_free(found);
}

static const Type *find_type(guint16 release)
{
    for (gsize i = 0; i < G_N_ELEMENTS(types); i++)
        if (types[i].release == release)
            return &types[i];
    return &unknown_type;
}

static char *place_of(libusb_device *device)
{
    return g_strdup_printf("@%u-%u", libusb_get_bus_number(device),
                           libusb_get_device_address(device));
}

/* libftdi's own function fails as a whole on a module with a blank EEPROM, which has no serial. */
static char *read_string(libusb_device_handle *handle, guint8 index, int *status)
{
    char text[128] = "";
    if (*status >= 0 && index != 0)
        *status =
            libusb_get_string_descriptor_ascii(handle, index, (guint8 *)text, sizeof text - 1);
    for (char *c = text; *c; c++)
        *c = g_ascii_isprint(*c) ? *c : '?';
    return g_strstrip(g_strdup(text));
}

static char *describe_problem(const Found *found, int open_status)
{
    if (found->type->pins == 0)
        return g_strdup_printf(_("The %s is unsuitable: it has no high-speed MPSSE engine. Use an "
                                 "FT232H or FT2232H module."),
                               found->type->name);
    if (open_status == LIBUSB_ERROR_ACCESS)
        return g_strdup(_("No permission to open the adapter. Copy the udev rule 60-afebench.rules "
                          "to /etc/udev/rules.d, run “sudo udevadm control --reload”, and plug the "
                          "adapter in again."));
    if (open_status < 0)
        return g_strdup_printf(
            _("The adapter cannot be opened (libusb error %d). Plug it in again."), open_status);
    return NULL;
}

static Found *examine(libusb_device *device)
{
    struct libusb_device_descriptor descriptor = {0};
    libusb_get_device_descriptor(device, &descriptor);
    Found *found = g_new0(Found, 1);
    found->device = libusb_ref_device(device);
    found->type = find_type(descriptor.bcdDevice);
    found->adapter.type = g_strdup(found->type->name);
    found->adapter.can_be_bridge = found->type->can_be_bridge;

    libusb_device_handle *handle = NULL;
    int opened = libusb_open(device, &handle);
    int status = opened;
    found->adapter.serial = read_string(handle, descriptor.iSerialNumber, &status);
    found->adapter.description = read_string(handle, descriptor.iProduct, &status);
    if (opened == 0)
        libusb_close(handle);
    found->unreadable = status < 0;
    found->adapter.problem = describe_problem(found, opened);
    if (!found->adapter.problem && found->unreadable)
        found->adapter.problem = g_strdup(_("The adapter does not answer. Plug it in again."));
    return found;
}

static void name_by_place_where_needed(GPtrArray *list)
{
    g_autoptr(GPtrArray) nameless = g_ptr_array_new();
    for (guint i = 0; i < list->len; i++) {
        Found *found = list->pdata[i];
        gboolean unique = found->adapter.serial[0] != '\0';
        for (guint j = 0; j < list->len; j++) {
            const Found *other = list->pdata[j];
            unique &= i == j || strcmp(found->adapter.serial, other->adapter.serial) != 0;
        }
        if (!unique)
            g_ptr_array_add(nameless, found);
    }
    for (guint i = 0; i < nameless->len; i++) {
        Found *found = nameless->pdata[i];
        g_free(found->adapter.serial);
        found->adapter.serial = place_of(found->device);
    }
}

static int compare_serials(gconstpointer a, gconstpointer b)
{
    return strcmp((*(const Found *const *)a)->adapter.serial,
                  (*(const Found *const *)b)->adapter.serial);
}

/* A machine with no USB at all, such as a container, simply has no adapters. */
static GPtrArray *find_all(struct ftdi_context *ftdi, GError **error)
{
    g_autoptr(GPtrArray) list = g_ptr_array_new_with_free_func(found_free);
    struct ftdi_device_list *devices = NULL;
    if (ftdi && ftdi_usb_find_all(ftdi, &devices, 0, 0) < 0) {
        ftdi_list_free(&devices);
        g_set_error(error, AFE_ERROR, AFE_ERROR_DEVICE, _("The USB devices cannot be listed: %s"),
                    ftdi_get_error_string(ftdi));
        return NULL;
    }
    for (const struct ftdi_device_list *item = devices; item; item = item->next)
        g_ptr_array_add(list, examine(item->dev));
    ftdi_list_free(&devices);
    name_by_place_where_needed(list);
    g_ptr_array_sort(list, compare_serials);
    return g_steal_pointer(&list);
}

GPtrArray *afe_adapters_list(GError **error)
{
    struct ftdi_context *ftdi = ftdi_new();
    GPtrArray *list = find_all(ftdi, error);
    for (guint i = 0; list && i < list->len; i++)
        g_clear_pointer(&((Found *)list->pdata[i])->device, libusb_unref_device);
    g_clear_pointer(&ftdi, ftdi_free);
    return list;
}

static gboolean fits(const Found *found, const AfeMpsseRequest *request)
{
    return found->type->pins != 0 && (request->pins & ~found->type->pins) == 0 &&
           (found->type->can_be_bridge || !request->bridge);
}

static char *list_names(const GPtrArray *list, const char *scheme)
{
    GString *names = g_string_new(NULL);
    for (guint i = 0; i < list->len; i++) {
        const AfeAdapter *adapter = list->pdata[i];
        g_string_append_printf(names, "%s%s:%s (%s)", i ? ", " : "", scheme, adapter->serial,
                               adapter->type);
    }
    return g_string_free(names, FALSE);
}

static const Found *choose_named(const GPtrArray *list, const AfeMpsseRequest *request,
                                 GError **error)
{
    const Found *unreadable = NULL;
    for (guint i = 0; i < list->len; i++) {
        const Found *found = list->pdata[i];
        g_autofree char *place = place_of(found->device);
        if (strcmp(request->serial, found->adapter.serial) == 0 ||
            strcmp(request->serial, place) == 0)
            return found;
        if (found->unreadable && fits(found, request))
            unreadable = found;
    }
    /* It may be the one asked for, and its problem is the more useful message. */
    if (unreadable)
        return unreadable;
    g_autofree char *names = list_names(list, request->scheme);
    g_set_error(error, AFE_ERROR, AFE_ERROR_DEVICE,
                _("No FTDI adapter is named “%s”. These are plugged in: %s."), request->serial,
                names);
    return NULL;
}

/* Never a guess between two: the other may be wired to something else. */
static const Found *choose_only(const GPtrArray *list, const AfeMpsseRequest *request,
                                GError **error)
{
    g_autoptr(GPtrArray) fitting = g_ptr_array_new();
    for (guint i = 0; i < list->len; i++)
        if (fits(list->pdata[i], request))
            g_ptr_array_add(fitting, list->pdata[i]);
    if (fitting->len <= 1)
        return fitting->len == 1 ? fitting->pdata[0] : list->pdata[0];
    g_autofree char *names = list_names(fitting, request->scheme);
    g_set_error(error, AFE_ERROR, AFE_ERROR_DEVICE,
                _("Several FTDI adapters are plugged in. Name one of them: %s."), names);
    return NULL;
}

static gboolean check_usable(const Found *found, const AfeMpsseRequest *request, const char *name,
                             GError **error)
{
    if (found->adapter.problem)
        return afe_fail(error, AFE_ERROR_DEVICE, "%s: %s", name, found->adapter.problem);
    if (request->bridge && !found->type->can_be_bridge)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The %s is unsuitable: the capture bridge has an FT2232H. For a "
                          "module wired to the chip, use the device “ftdi”."),
                        name, found->type->name);
    if (!fits(found, request))
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The %s is unsuitable: it has no ACBUS pins, which this wiring uses. "
                          "Use an FT232H or FT2232H module."),
                        name, found->type->name);
    return TRUE;
}

static gboolean claim(AfeUsbPort *port, const Found *found, GError **error)
{
    struct ftdi_context *ftdi = port->ftdi;
    ftdi->usb_read_timeout = ftdi->usb_write_timeout = AFE_USB_TIMEOUT_MS;
    ftdi->module_detach_mode = AUTO_DETACH_REATACH_SIO_MODULE;
    ftdi_set_interface(ftdi, INTERFACE_A);
    int status = ftdi_usb_open_dev(ftdi, found->device);
    if (status == OPEN_CLAIM_FAILED)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The adapter is busy. Close the other program that uses it, which "
                          "may be another afebench."),
                        port->name);
    if (status < 0)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("%s: The adapter does not answer (%s). Plug it in again."), port->name,
                        ftdi_get_error_string(ftdi));
    port->pins = found->type->pins;
    port->buffer_size = found->type->buffer_size;
    return TRUE;
}

gboolean afe_usb_open(AfeUsbPort *port, const AfeMpsseRequest *request, GError **error)
{
    port->ftdi = ftdi_new();
    g_autoptr(GPtrArray) list = find_all(port->ftdi, error);
    if (!list)
        return FALSE;
    if (list->len == 0 || !port->ftdi)
        return afe_fail(
            error, AFE_ERROR_DEVICE,
            request->bridge
                ? _("No FPGA bridge is plugged in. Check the USB cable, or use the device "
                    "“virtual” to work without hardware.")
                : _("No FTDI adapter is plugged in. Check the USB cable, or use the device "
                    "“virtual” to work without hardware."));
    const Found *found =
        request->serial[0] ? choose_named(list, request, error) : choose_only(list, request, error);
    if (!found)
        return FALSE;
    port->name = g_strdup_printf("%s:%s", request->scheme, found->adapter.serial);
    return check_usable(found, request, port->name, error) && claim(port, found, error);
}

void afe_usb_clear(AfeUsbPort *port)
{
    /* Releasing the interface, which freeing alone does not do, brings the kernel's driver back. */
    if (port->ftdi)
        ftdi_usb_close(port->ftdi);
    g_clear_pointer(&port->ftdi, ftdi_free);
    g_clear_pointer(&port->name, g_free);
}
