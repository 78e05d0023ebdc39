/* VXI-11's core channel, over ONC RPC (RFC 5531). liblxi would do, but it cannot be cancelled, and
 * does not say whether a write failed. */
#include "base/i18n.h"
#include "hw/instruments/scpi/transport.h"

#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#define WORD 4
#define LAST_FRAGMENT 0x80000000U
#define MAX_RECORD 8192
#define READ_SIZE 2048
#define LEAVE_MS 500

#define PORTMAPPER_PORT 111
#define CORE_PROGRAM 0x0607AF
#define CORE_VERSION 1
#define FLAG_END 8
#define REASON_END 4
#define IO_TIMEOUT 15

typedef struct {
    guint32 program;
    guint32 version;
    guint32 procedure;
    guint results; /* the words that its reply starts with */
} Procedure;

static const Procedure get_port = {100000, 2, 3, 1};
static const Procedure create_link = {CORE_PROGRAM, CORE_VERSION, 10, 4};
static const Procedure device_write = {CORE_PROGRAM, CORE_VERSION, 11, 2};
static const Procedure device_read = {CORE_PROGRAM, CORE_VERSION, 12, 3};
static const Procedure destroy_link = {CORE_PROGRAM, CORE_VERSION, 23, 1};

static void put_words(GString *record, const guint32 *words, gsize count)
{
    for (gsize i = 0; i < count; i++) {
        guint32 word = GUINT32_TO_BE(words[i]);
        g_string_append_len(record, (const char *)&word, WORD);
    }
}

#define PUT(record, ...)                                                                           \
    put_words(record, (const guint32[]){__VA_ARGS__}, sizeof(guint32[]){__VA_ARGS__} / WORD)

static void put_bytes(GString *record, const char *bytes, gsize size)
{
    PUT(record, (guint32)size);
    g_string_append_len(record, bytes, (gssize)size);
    while (record->len % WORD)
        g_string_append_c(record, '\0');
}

/* Beyond the end it gives all ones, which no check takes for success. */
static guint32 word_at(const GString *record, gsize index)
{
    guint32 word = G_MAXUINT32;
    if (index < record->len / WORD)
        memcpy(&word, record->str + index * WORD, WORD);
    return GUINT32_FROM_BE(word);
}

static gboolean fill(AfeTransportPort *port, GString *stream, gsize size, GError **error)
{
    while (stream->len < size) {
        if (!afe_transport_read(port, stream, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean read_record(AfeTransportPort *port, GString *record, GError **error)
{
    g_autoptr(GString) stream = g_string_new(NULL);
    for (guint32 mark = 0; !(mark & LAST_FRAGMENT);) {
        if (!fill(port, stream, WORD, error))
            return FALSE;
        mark = word_at(stream, 0);
        gsize size = mark & ~LAST_FRAGMENT;
        if (mark == 0 || record->len + size > MAX_RECORD)
            return afe_transport_fail(EPROTO, error);
        if (!fill(port, stream, WORD + size, error))
            return FALSE;
        g_string_append_len(record, stream->str + WORD, (gssize)size);
        g_string_erase(stream, 0, (gssize)(WORD + size));
    }
    return TRUE;
}

/* Replaces the arguments in `data` with the results. */
static gboolean call(AfeTransportPort *port, const Procedure *procedure, GString *data,
                     GError **error)
{
    guint32 id = ++port->calls;
    g_autoptr(GString) request = g_string_new(NULL);
    /* The id, "call", RPC's version, the procedure, and two empty credentials. */
    PUT(request, LAST_FRAGMENT | (guint32)(10 * (gsize)WORD + data->len), id, 0, 2,
        procedure->program, procedure->version, procedure->procedure, 0, 0, 0, 0);
    g_string_append_len(request, data->str, (gssize)data->len);
    if (!afe_transport_write(port, request->str, request->len, error) ||
        !read_record(port, g_string_truncate(data, 0), error))
        return FALSE;

    /* The id, "reply", "accepted", a verifier of some length, and "success". */
    gsize status = 5 + ((gsize)word_at(data, 4) + WORD - 1) / WORD;
    if (word_at(data, 0) != id || word_at(data, 1) != 1 || word_at(data, 2) != 0 ||
        word_at(data, status) != 0 || data->len / WORD < status + 1 + procedure->results)
        return afe_transport_fail(EPROTO, error);
    g_string_erase(data, 0, (gssize)((status + 1) * WORD));
    guint32 code = procedure->program == CORE_PROGRAM ? word_at(data, 0) : 0;
    return code == 0 || afe_transport_fail(code == IO_TIMEOUT ? ETIMEDOUT : EIO, error);
}

static gboolean ask_portmapper(AfeTransportPort *port, const char *host, guint16 *number,
                               GError **error)
{
    g_autoptr(GString) data = g_string_new(NULL);
    PUT(data, CORE_PROGRAM, CORE_VERSION, IPPROTO_TCP, 0);
    if (!afe_transport_connect(port, host, PORTMAPPER_PORT, error) ||
        !call(port, &get_port, data, error))
        return FALSE;
    close(port->fd);
    port->fd = -1;
    *number = (guint16)word_at(data, 0);
    return *number != 0 || afe_transport_fail(EPROTONOSUPPORT, error);
}

static gboolean vxi11_open(AfeTransportPort *port, const AfeResource *resource, GError **error)
{
    guint16 number = resource->port;
    g_autoptr(GString) data = g_string_new(NULL);
    PUT(data, 0, FALSE, 0); /* the client's id, and no lock */
    put_bytes(data, resource->device, strlen(resource->device));
    if ((number == 0 && !ask_portmapper(port, resource->host, &number, error)) ||
        !afe_transport_connect(port, resource->host, number, error) ||
        !call(port, &create_link, data, error))
        return FALSE;
    port->link_id = word_at(data, 1);
    return TRUE;
}

static gboolean vxi11_write(AfeTransportPort *port, const char *bytes, gsize size, GError **error)
{
    for (gsize done = 0; done < size;) {
        g_autoptr(GString) data = g_string_new(NULL);
        PUT(data, port->link_id, afe_transport_left_ms(port), 0, FLAG_END);
        put_bytes(data, bytes + done, size - done);
        if (!call(port, &device_write, data, error))
            return FALSE;
        if (word_at(data, 1) == 0)
            return afe_transport_fail(EIO, error);
        done += word_at(data, 1);
    }
    return TRUE;
}

static gboolean vxi11_read(AfeTransportPort *port, GString *received, GError **error)
{
    g_autoptr(GString) data = g_string_new(NULL);
    PUT(data, port->link_id, READ_SIZE, afe_transport_left_ms(port), 0, 0, 0);
    if (!call(port, &device_read, data, error))
        return FALSE;
    gsize start = (gsize)device_read.results * WORD;
    if (word_at(data, 2) > data->len - start)
        return afe_transport_fail(EPROTO, error);
    g_string_append_len(received, data->str + start, word_at(data, 2));
    if (word_at(data, 1) & REASON_END)
        g_string_append_c(received, '\n');
    return TRUE;
}

static void vxi11_leave(AfeTransportPort *port)
{
    g_autoptr(GString) data = g_string_new(NULL);
    PUT(data, port->link_id);
    port->deadline_us = g_get_monotonic_time() + LEAVE_MS * G_TIME_SPAN_MILLISECOND;
    call(port, &destroy_link, data, NULL);
}

const AfeTransport afe_transport_vxi11 = {
    .line_end = "\n",
    .advice = N_("Check its LAN settings, and that VXI-11 is switched on."),
    .open = vxi11_open,
    .write = vxi11_write,
    .read = vxi11_read,
    .leave = vxi11_leave,
};
