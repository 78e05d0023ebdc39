/* libusb's transfers: FTDI's vendor requests, its packets, and the adapter's faults. */
#include "adapter.h"
#include "standin.h"

#include <string.h>

#define PACKET_SIZE 512
#define STATUS_SIZE 2
#define MICROFRAME_NS 125e3
#define STRING_TIMEOUT_MS 1000

enum {
    REQUEST_RESET = 0x00,
    REQUEST_MODEM = 0x01,
    REQUEST_FLOW_CONTROL = 0x02,
    REQUEST_BAUD_RATE = 0x03,
    REQUEST_EVENT_CHAR = 0x06,
    REQUEST_ERROR_CHAR = 0x07,
    REQUEST_SET_LATENCY = 0x09,
    REQUEST_GET_LATENCY = 0x0a,
    REQUEST_BIT_MODE = 0x0b,
};

guint standin_transfers;

/* The same on every run. */
static guint chance(guint range)
{
    static guint64 state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (guint)(state >> 33) % range;
}

/* In real time too, so that the tests see how long a fault takes to be reported. */
static int time_out(guint timeout_ms)
{
    g_assert(timeout_ms > 0);
    g_usleep(timeout_ms * G_TIME_SPAN_MILLISECOND);
    return LIBUSB_ERROR_TIMEOUT;
}

static int check_link(const libusb_device *device, guint timeout_ms)
{
    if (adapter_fault(device) == FAULT_DEAD)
        return time_out(timeout_ms);
    return adapter_fault(device) == FAULT_UNPLUGGED ? LIBUSB_ERROR_NO_DEVICE : 0;
}

/* The host comes back after some microframes, which makes a clock that it drives uneven. */
static void pause_for_host(Engine *engine)
{
    *engine->now_ns += MICROFRAME_NS * (1 + chance(3000) / 1000.0);
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *dev_handle, uint8_t desc_index,
                                       unsigned char *data, int length)
{
    int status = check_link(dev_handle->device, STRING_TIMEOUT_MS);
    if (status < 0 || desc_index == 0 || desc_index > 3)
        return status < 0 ? status : LIBUSB_ERROR_INVALID_PARAM;
    return (int)g_strlcpy((char *)data, dev_handle->device->strings[desc_index], (gsize)length);
}

static int get_string(const libusb_device *device, guint index, guint8 *data, guint length)
{
    guint8 descriptor[256] = {4, LIBUSB_DT_STRING, 0x09, 0x04};
    if (index > 3)
        return LIBUSB_ERROR_PIPE;
    for (gsize i = 0; index > 0 && device->strings[index][i] && i < 126; i++) {
        descriptor[0] = (guint8)(4 + 2 * i);
        descriptor[2 + 2 * i] = (guint8)device->strings[index][i];
        descriptor[3 + 2 * i] = 0;
    }
    length = MIN(length, descriptor[0]);
    memcpy(data, descriptor, length);
    return (int)length;
}

static int vendor_request(Engine *engine, guint request, guint value, guint8 *data)
{
    switch (request) {
    case REQUEST_RESET:
        engine_purge(engine, value != 2, value != 1);
        if (value == 0)
            engine_set_modem(engine, 0);
        return 0;
    case REQUEST_MODEM:
        engine_set_modem(engine, (engine->state->modem & ~(value >> 8)) | (value & value >> 8));
        return 0;
    case REQUEST_SET_LATENCY:
        engine->state->latency_ms = value;
        return 0;
    case REQUEST_GET_LATENCY:
        data[0] = (guint8)engine->state->latency_ms;
        return 1;
    case REQUEST_BIT_MODE:
        engine_set_mode(engine, value >> 8, (guint8)value);
        return 0;
    case REQUEST_FLOW_CONTROL:
    case REQUEST_BAUD_RATE:
    case REQUEST_EVENT_CHAR:
    case REQUEST_ERROR_CHAR:
        return 0;
    default:
        return LIBUSB_ERROR_PIPE;
    }
}

int libusb_control_transfer(libusb_device_handle *dev_handle, uint8_t request_type,
                            uint8_t bRequest, uint16_t wValue, G_GNUC_UNUSED uint16_t wIndex,
                            unsigned char *data, uint16_t wLength, unsigned int timeout)
{
    libusb_device *device = dev_handle->device;
    int status = check_link(device, timeout);
    if (status < 0)
        return status;
    if (!(request_type & LIBUSB_REQUEST_TYPE_VENDOR))
        return bRequest == LIBUSB_REQUEST_GET_DESCRIPTOR && wValue >> 8 == LIBUSB_DT_STRING
                   ? get_string(device, wValue & 0xff, data, wLength)
                   : LIBUSB_ERROR_PIPE;
    if (libusb_claim_interface(dev_handle, 0) != 0)
        return LIBUSB_ERROR_BUSY;
    pause_for_host(&device->engine);
    return vendor_request(&device->engine, bRequest, wValue, data);
}

static int write_commands(libusb_device *device, const guint8 *data, int length, int *done,
                          guint timeout_ms)
{
    Engine *engine = &device->engine;
    standin_transfers++;
    engine->state->n_transfers++;
    if (device->write_us)
        g_usleep(device->write_us);
    if (adapter_fault(device) == FAULT_SILENT) {
        *done = (int)MIN((gsize)length, engine->buffer_size - engine->state->n_commands);
        engine->state->n_commands += (gsize)*done;
        return *done == length ? 0 : time_out(timeout_ms);
    }

    pause_for_host(engine);
    *done = (int)engine_write(engine, data, (gsize)length);
    device->written += *done;
    if (*done == length)
        return 0;
    standin_violation(*engine->now_ns, "the engine stalled on replies that nobody reads");
    return time_out(timeout_ms);
}

static gsize read_payload(libusb_device *device, guint8 *payload, gsize room)
{
    Fault fault = adapter_fault(device);
    if (fault == FAULT_SILENT || device->engine.state->n_replies == 0) {
        g_usleep(device->engine.state->latency_ms * G_TIME_SPAN_MILLISECOND);
        return 0;
    }
    if (fault == FAULT_LOST_BYTE || fault == FAULT_EXTRA_BYTE) {
        device->fault = FAULT_NONE;
        payload[0] = 0x55;
        return fault == FAULT_EXTRA_BYTE ? 1 : engine_read(&device->engine, payload, 1) - 1;
    }
    if (device->short_reads && chance(4) == 0)
        room = chance(2) ? 0 : chance((guint)room);
    return engine_read(&device->engine, payload, room);
}

/* Every packet starts with two bytes of status, and a short one ends the transfer. */
static int read_packets(libusb_device *device, guint8 *data, int length)
{
    int done = 0;
    while (length - done >= STATUS_SIZE) {
        gsize room = (gsize)MIN(length - done, PACKET_SIZE) - STATUS_SIZE;
        data[done] = 0x32;
        data[done + 1] = 0x60;
        gsize size = done > 0 && device->engine.state->n_replies == 0
                         ? 0
                         : read_payload(device, data + done + STATUS_SIZE, room);
        done += STATUS_SIZE + (int)size;
        if (size < PACKET_SIZE - STATUS_SIZE)
            break;
    }
    return done;
}

int libusb_bulk_transfer(libusb_device_handle *dev_handle, unsigned char endpoint,
                         unsigned char *data, int length, int *actual_length, unsigned int timeout)
{
    libusb_device *device = dev_handle->device;
    *actual_length = 0;
    int status = check_link(device, timeout);
    if (status < 0)
        return status;
    if (dev_handle->lock < 0 || (endpoint != 0x02 && endpoint != 0x81))
        return LIBUSB_ERROR_IO;
    if (endpoint == 0x02)
        return write_commands(device, data, length, actual_length, timeout);
    *actual_length = read_packets(device, data, length);
    return 0;
}
