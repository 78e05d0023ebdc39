#include "hw/instruments/scpi/link.h"

#include "base/error.h"
#include "base/i18n.h"
#include "hw/instruments/scpi/transport.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define DEFAULT_TIMEOUT_MS 3000
#define MAX_REPLY 1024

struct AfeScpiLink {
    AfeResource *resource;
    const AfeTransport *transport;
    AfeTransportPort port;
    char *name;
    guint timeout_ms;
};

static const AfeTransport *const transports[] = {
    [AFE_RESOURCE_SOCKET] = &afe_transport_socket,
    [AFE_RESOURCE_VXI11] = &afe_transport_vxi11,
    [AFE_RESOURCE_USBTMC] = &afe_transport_usbtmc,
    [AFE_RESOURCE_SERIAL] = &afe_transport_serial,
};

AfeScpiLink *afe_scpi_link_new(const char *resource, GError **error)
{
    AfeResource *parsed = afe_resource_parse(resource, error);
    if (!parsed)
        return NULL;
    if (parsed->kind == AFE_RESOURCE_SERIAL && !afe_transport_serial_takes(parsed->baud)) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("“%s” names no usual baud rate. Choose one from 300 to 115200, like 19200."),
                    parsed->name);
        afe_resource_free(parsed);
        return NULL;
    }
    AfeScpiLink *link = g_new(AfeScpiLink, 1);
    *link = (AfeScpiLink){
        parsed, transports[parsed->kind], {.fd = -1}, g_strdup(parsed->name), DEFAULT_TIMEOUT_MS};
    return link;
}

void afe_scpi_link_free(AfeScpiLink *link)
{
    link->port.cancellable = NULL;
    if (link->port.fd >= 0 && link->transport->leave)
        link->transport->leave(&link->port);
    afe_scpi_link_disconnect(link);
    afe_resource_free(link->resource);
    g_free(link->name);
    g_free(link);
}

const AfeResource *afe_scpi_link_resource(const AfeScpiLink *link)
{
    return link->resource;
}

const char *afe_scpi_link_name(const AfeScpiLink *link)
{
    return link->name;
}

void afe_scpi_link_describe(AfeScpiLink *link, const char *description)
{
    g_free(link->name);
    link->name = g_strdup_printf("%s (%s)", link->resource->name, description);
}

void afe_scpi_link_set_timeout(AfeScpiLink *link, guint timeout_ms)
{
    link->timeout_ms = timeout_ms;
}

void afe_scpi_link_disconnect(AfeScpiLink *link)
{
    if (link->port.fd >= 0)
        close(link->port.fd);
    link->port.fd = -1;
}

static AfeTransportPort *begin(AfeScpiLink *link, GCancellable *cancellable)
{
    link->port.deadline_us = g_get_monotonic_time() + link->timeout_ms * G_TIME_SPAN_MILLISECOND;
    link->port.cancellable = cancellable;
    return &link->port;
}

/* `command` is NULL when it did not connect. */
static gboolean fail(AfeScpiLink *link, const char *command, const GError *cause, GError **error)
{
    afe_scpi_link_disconnect(link);
    if (g_cancellable_set_error_if_cancelled(link->port.cancellable, error))
        return FALSE;
    if (!command)
        return afe_fail(error, AFE_ERROR_GENERATOR, _("Cannot reach the instrument at %s: %s. %s"),
                        link->name, cause->message, _(link->transport->advice));
    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The instrument at %s did not answer “%s” within %g s. Check that no "
                          "other program is using it."),
                        link->name, command, link->timeout_ms / 1e3);
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The connection to the instrument at %s broke at “%s”. Check its power and "
                      "its cable."),
                    link->name, command);
}

gboolean afe_scpi_link_send(AfeScpiLink *link, const char *command, GCancellable *cancellable,
                            GError **error)
{
    const AfeTransport *transport = link->transport;
    g_autoptr(GError) cause = NULL;
    if (link->port.fd < 0 && !transport->open(begin(link, cancellable), link->resource, &cause))
        return fail(link, NULL, cause, error);
    g_autofree char *line = g_strconcat(command, transport->line_end, NULL);
    return transport->write(begin(link, cancellable), line, strlen(line), &cause) ||
           fail(link, command, cause, error);
}

/* Either line end closes a line, and what the last reply left of its own is passed over. */
static char *first_line(const GString *received)
{
    g_autoptr(GString) line = g_string_new(NULL);
    for (gsize i = 0; i < received->len; i++) {
        char byte = received->str[i];
        if (byte != '\n' && byte != '\r')
            g_string_append_c(line, g_ascii_isprint(byte) ? byte : '?');
        else if (line->len > 0)
            return g_strdup(g_strstrip(line->str));
    }
    return NULL;
}

char *afe_scpi_link_receive(AfeScpiLink *link, const char *query, GCancellable *cancellable,
                            GError **error)
{
    AfeTransportPort *port = begin(link, cancellable);
    g_autoptr(GString) received = g_string_new(NULL);
    g_autoptr(GError) cause = NULL;
    while (received->len < MAX_REPLY) {
        if (afe_transport_left_ms(port) == 0)
            afe_transport_fail(ETIMEDOUT, &cause);
        if (cause || !link->transport->read(port, received, &cause)) {
            fail(link, query, cause, error);
            return NULL;
        }
        char *line = first_line(received);
        if (line)
            return line;
    }
    afe_scpi_link_disconnect(link);
    g_set_error(error, AFE_ERROR, AFE_ERROR_GENERATOR,
                _("The answer from %s to “%s” does not end. Check that this is the instrument’s "
                  "SCPI port."),
                link->name, query);
    return NULL;
}
