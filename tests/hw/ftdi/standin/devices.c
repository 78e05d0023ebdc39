/* libusb's functions for listing, describing, opening and claiming. */
#include "adapter.h"
#include "standin.h"

#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define MAX_ADAPTERS 8

static const struct {
    const char *name;
    const char *description;
    guint16 product;
    guint16 release;
    guint8 n_interfaces;
    gsize buffer_size;
} types[] = {
    {"FT232H", "Single RS232-HS", 0x6014, 0x0900, 1, 1024},
    {"FT2232H", "Dual RS232-HS", 0x6010, 0x0700, 2, 4096},
    {"FT4232H", "Quad RS232-HS", 0x6011, 0x0800, 4, 2048},
    {"FT2232D", "Dual RS232", 0x6010, 0x0500, 2, 128},
    {"FT232R", "FT232R USB UART", 0x6001, 0x0600, 1, 128},
};

static const char *const faults[] = {"none",      "silent",    "dead",
                                     "unplugged", "lost-byte", "extra-byte"};

static libusb_device adapters[MAX_ADAPTERS];
static guint n_adapters;

static void describe(libusb_device *device, const char *section, const char *type)
{
    for (gsize i = 0; i < G_N_ELEMENTS(types); i++) {
        if (strcmp(types[i].name, type) != 0)
            continue;
        device->product = types[i].product;
        device->release = types[i].release;
        device->n_interfaces = types[i].n_interfaces;
        device->strings[2] = types[i].description;
        device->engine.buffer_size = types[i].buffer_size;
    }
    g_assert(device->product != 0);
    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
        if (strcmp(faults[i], standin_setting(section, "fault", "none")) == 0)
            device->fault = (Fault)i;
    device->strings[1] = "FTDI";
    device->strings[3] = standin_setting(section, "serial", "");
    device->forbidden = standin_number(section, "forbidden", 0) != 0;
    device->fault_after = standin_number(section, "fault_after", 0);
    device->write_us = (gulong)standin_number(section, "write_us", 0);
    device->short_reads = standin_number(section, "short_reads", 1) != 0;
    device->engine.state = standin_map(section, sizeof(EngineState));
    device->engine.has_high_pins = strcmp(type, "FT4232H") != 0;
    device->engine.is_second = standin_number(section, "second", 0) != 0;
    device->engine.set_pins_ns = standin_number(section, "set_pins_ns", 50);
}

static void plug_in(void)
{
    static double *now_ns;
    if (now_ns)
        return;
    now_ns = standin_map("time", sizeof *now_ns);
    for (; n_adapters < MAX_ADAPTERS; n_adapters++) {
        g_autofree char *section = g_strdup_printf("adapter%u", n_adapters);
        const char *type = standin_setting(section, "type", NULL);
        if (!type)
            break;
        adapters[n_adapters].index = n_adapters;
        adapters[n_adapters].engine.now_ns = now_ns;
        describe(&adapters[n_adapters], section, type);
    }
}

Fault adapter_fault(const libusb_device *device)
{
    return device->written >= device->fault_after ? device->fault : FAULT_NONE;
}

int libusb_init(libusb_context **ctx)
{
    plug_in();
    if (ctx)
        *ctx = (libusb_context *)adapters;
    return 0;
}

void libusb_exit(G_GNUC_UNUSED libusb_context *ctx)
{
}

/* An unplugged adapter is back by the time somebody looks for it. */
ssize_t libusb_get_device_list(G_GNUC_UNUSED libusb_context *ctx, libusb_device ***list)
{
    *list = g_new0(libusb_device *, n_adapters + 1);
    for (guint i = 0; i < n_adapters; i++) {
        libusb_device *device = &adapters[i];
        if (adapter_fault(device) == FAULT_UNPLUGGED && device->fault_after > 0) {
            device->fault = FAULT_NONE;
            *device->engine.state = (EngineState){0};
        }
        (*list)[i] = device;
    }
    return n_adapters;
}

void libusb_free_device_list(libusb_device **list, G_GNUC_UNUSED int unref_devices)
{
    g_free(list);
}

libusb_device *libusb_ref_device(libusb_device *dev)
{
    return dev;
}

void libusb_unref_device(G_GNUC_UNUSED libusb_device *dev)
{
}

uint8_t libusb_get_bus_number(G_GNUC_UNUSED libusb_device *dev)
{
    return 1;
}

uint8_t libusb_get_device_address(libusb_device *dev)
{
    return (uint8_t)(10 + dev->index);
}

int libusb_get_device_speed(G_GNUC_UNUSED libusb_device *dev)
{
    return LIBUSB_SPEED_HIGH;
}

int libusb_get_device_descriptor(libusb_device *dev, struct libusb_device_descriptor *desc)
{
    *desc = (struct libusb_device_descriptor){
        .bLength = LIBUSB_DT_DEVICE_SIZE,
        .bDescriptorType = LIBUSB_DT_DEVICE,
        .bcdUSB = 0x0200,
        .bMaxPacketSize0 = 64,
        .idVendor = 0x0403,
        .idProduct = dev->product,
        .bcdDevice = dev->release,
        .iManufacturer = 1,
        .iProduct = 2,
        .iSerialNumber = dev->strings[3][0] ? 3 : 0,
        .bNumConfigurations = 1,
    };
    return 0;
}

typedef struct {
    struct libusb_config_descriptor config;
    struct libusb_interface interfaces[4];
    struct libusb_interface_descriptor settings[4];
    struct libusb_endpoint_descriptor endpoints[4][2];
} Descriptors;

int libusb_get_config_descriptor(libusb_device *dev, G_GNUC_UNUSED uint8_t config_index,
                                 struct libusb_config_descriptor **config)
{
    Descriptors *all = g_new0(Descriptors, 1);
    all->config = (struct libusb_config_descriptor){.bNumInterfaces = dev->n_interfaces,
                                                    .bConfigurationValue = 1,
                                                    .interface = all->interfaces};
    for (guint8 i = 0; i < dev->n_interfaces; i++) {
        all->interfaces[i] = (struct libusb_interface){&all->settings[i], 1};
        all->settings[i] = (struct libusb_interface_descriptor){
            .bInterfaceNumber = i, .bNumEndpoints = 2, .endpoint = all->endpoints[i]};
        for (int out = 0; out < 2; out++)
            all->endpoints[i][out] = (struct libusb_endpoint_descriptor){
                .bEndpointAddress = (guint8)((out ? 0x02 : 0x81) + 2 * i),
                .bmAttributes = LIBUSB_TRANSFER_TYPE_BULK,
                .wMaxPacketSize = 512};
    }
    *config = &all->config;
    return 0;
}

void libusb_free_config_descriptor(struct libusb_config_descriptor *config)
{
    g_free(config);
}

int libusb_open(libusb_device *dev, libusb_device_handle **dev_handle)
{
    if (dev->forbidden)
        return LIBUSB_ERROR_ACCESS;
    *dev_handle = g_new0(libusb_device_handle, 1);
    (*dev_handle)->device = dev;
    (*dev_handle)->lock = -1;
    return 0;
}

void libusb_close(libusb_device_handle *dev_handle)
{
    if (dev_handle->lock >= 0)
        close(dev_handle->lock);
    g_free(dev_handle);
}

int libusb_get_configuration(G_GNUC_UNUSED libusb_device_handle *dev, int *config)
{
    *config = 1;
    return 0;
}

int libusb_set_configuration(G_GNUC_UNUSED libusb_device_handle *dev_handle, int configuration)
{
    return configuration == 1 ? 0 : LIBUSB_ERROR_NOT_FOUND;
}

int libusb_kernel_driver_active(libusb_device_handle *dev_handle,
                                G_GNUC_UNUSED int interface_number)
{
    return !dev_handle->device->engine.state->driver_detached;
}

int libusb_detach_kernel_driver(libusb_device_handle *dev_handle,
                                G_GNUC_UNUSED int interface_number)
{
    dev_handle->device->engine.state->driver_detached = TRUE;
    return 0;
}

int libusb_attach_kernel_driver(libusb_device_handle *dev_handle,
                                G_GNUC_UNUSED int interface_number)
{
    dev_handle->device->engine.state->driver_detached = FALSE;
    return 0;
}

int libusb_set_auto_detach_kernel_driver(libusb_device_handle *dev_handle, int enable)
{
    dev_handle->auto_detach = enable;
    return 0;
}

/* A lock on a file, so that a second process really finds the adapter busy. */
int libusb_claim_interface(libusb_device_handle *dev_handle, int interface_number)
{
    Engine *engine = &dev_handle->device->engine;
    if (interface_number != 0)
        return LIBUSB_ERROR_NOT_FOUND;
    if (dev_handle->lock >= 0)
        return 0;
    if (!engine->state->driver_detached && !dev_handle->auto_detach)
        return LIBUSB_ERROR_BUSY;
    g_autofree char *name = g_strdup_printf("adapter%u", dev_handle->device->index);
    g_autofree char *path = standin_path(name);
    int lock = open(path, O_RDONLY | O_CLOEXEC);
    if (flock(lock, LOCK_EX | LOCK_NB) != 0) {
        close(lock);
        return LIBUSB_ERROR_BUSY;
    }
    dev_handle->lock = lock;
    engine->state->driver_detached = TRUE;
    engine_attach(engine);
    return 0;
}

int libusb_release_interface(libusb_device_handle *dev_handle, int interface_number)
{
    if (dev_handle->lock < 0)
        return LIBUSB_ERROR_NOT_FOUND;
    close(dev_handle->lock);
    dev_handle->lock = -1;
    return dev_handle->auto_detach ? libusb_attach_kernel_driver(dev_handle, interface_number) : 0;
}

/* libsigrok logs it as it starts. */
const struct libusb_version *libusb_get_version(void)
{
    static const struct libusb_version version = {1, 0, 0, 0, "", "stand-in"};
    return &version;
}
