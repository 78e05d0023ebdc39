#include "hw/instruments/scpi/link.h"

#include "base/error.h"
#include "base/i18n.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>

#define DEFAULT_PORT 5025
#define CONNECT_TIMEOUT_S 5
#define DEFAULT_TIMEOUT_MS 3000
#define MAX_REPLY 1024

struct AfeGeneratorLink {
    GSocketConnectable *peer;
    char *address;
    GSocketConnection *connection; /* NULL while there is none */
    guint timeout_ms;
};

AfeGeneratorLink *afe_generator_link_new(const char *address, GError **error)
{
    g_autoptr(GSocketConnectable) peer = g_network_address_parse(address, DEFAULT_PORT, NULL);
    const char *host = peer ? g_network_address_get_hostname(G_NETWORK_ADDRESS(peer)) : "";
    if (!*host || g_network_address_get_port(G_NETWORK_ADDRESS(peer)) == 0) {
        g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                    _("“%s” is not a valid instrument address. Write scpi:HOST or scpi:HOST:PORT."),
                    address);
        return NULL;
    }
    AfeGeneratorLink *link = g_new0(AfeGeneratorLink, 1);
    link->address = g_strdup_printf(strchr(host, ':') ? "[%s]:%u" : "%s:%u", host,
                                    g_network_address_get_port(G_NETWORK_ADDRESS(peer)));
    link->peer = g_steal_pointer(&peer);
    link->timeout_ms = DEFAULT_TIMEOUT_MS;
    return link;
}

void afe_generator_link_free(AfeGeneratorLink *link)
{
    afe_generator_link_disconnect(link);
    g_object_unref(link->peer);
    g_free(link->address);
    g_free(link);
}

const char *afe_generator_link_address(const AfeGeneratorLink *link)
{
    return link->address;
}

void afe_generator_link_set_timeout(AfeGeneratorLink *link, guint timeout_ms)
{
    link->timeout_ms = timeout_ms;
}

void afe_generator_link_disconnect(AfeGeneratorLink *link)
{
    g_clear_object(&link->connection);
}

static gboolean connect_link(AfeGeneratorLink *link, GCancellable *cancellable, GError **error)
{
    g_autoptr(GSocketClient) client = g_socket_client_new();
    g_socket_client_set_enable_proxy(client, FALSE);
    g_socket_client_set_timeout(client, CONNECT_TIMEOUT_S);
    g_autoptr(GError) cause = NULL;
    link->connection = g_socket_client_connect(client, link->peer, cancellable, &cause);
    if (!link->connection)
        return !g_cancellable_set_error_if_cancelled(cancellable, error) &&
               afe_fail(error, AFE_ERROR_GENERATOR,
                        _("Cannot reach the generator at %s (%s). Check its LAN settings and the "
                          "port: many Rigol instruments listen on 5555."),
                        link->address, cause->message);

    GSocket *socket = g_socket_connection_get_socket(link->connection);
    g_socket_set_timeout(socket, 0);
    /* Else a query that follows a command waits for the instrument's delayed acknowledgement. */
    g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
    return TRUE;
}

/* `cause` is NULL when the instrument hung up. */
static gboolean fail(AfeGeneratorLink *link, const char *command, const GError *cause,
                     GError **error)
{
    afe_generator_link_disconnect(link);
    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CANCELLED)) {
        g_propagate_error(error, g_error_copy(cause));
        return FALSE;
    }
    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
        return afe_fail(error, AFE_ERROR_GENERATOR,
                        _("The generator at %s did not answer “%s” within %g s. Check that no "
                          "other program is using it."),
                        link->address, command, link->timeout_ms / 1e3);
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The connection to the generator at %s broke at “%s”. Check its power and "
                      "its cable."),
                    link->address, command);
}

static gboolean wait_until(GSocket *socket, GIOCondition condition, gint64 deadline_us,
                           GCancellable *cancellable, GError **error)
{
    gint64 left_us = MAX(deadline_us - g_get_monotonic_time(), 0);
    return g_socket_condition_timed_wait(socket, condition, left_us, cancellable, error);
}

static gint64 next_deadline_us(const AfeGeneratorLink *link)
{
    return g_get_monotonic_time() + link->timeout_ms * G_TIME_SPAN_MILLISECOND;
}

gboolean afe_generator_link_send(AfeGeneratorLink *link, const char *command,
                                 GCancellable *cancellable, GError **error)
{
    if (!link->connection && !connect_link(link, cancellable, error))
        return FALSE;

    GSocket *socket = g_socket_connection_get_socket(link->connection);
    g_autofree char *line = g_strconcat(command, "\n", NULL);
    gint64 deadline_us = next_deadline_us(link);
    g_autoptr(GError) cause = NULL;
    for (const char *rest = line; *rest;) {
        gssize sent = -1;
        if (wait_until(socket, G_IO_OUT, deadline_us, cancellable, &cause))
            sent = g_socket_send(socket, rest, strlen(rest), cancellable, &cause);
        if (sent <= 0)
            return fail(link, command, cause, error);
        rest += sent;
    }
    return TRUE;
}

static gboolean read_reply(AfeGeneratorLink *link, const char *query, GString *reply,
                           GCancellable *cancellable, GError **error)
{
    GSocket *socket = g_socket_connection_get_socket(link->connection);
    gint64 deadline_us = next_deadline_us(link);
    g_autoptr(GError) cause = NULL;
    for (gsize count = 0; count < MAX_REPLY; count++) {
        char byte;
        if (!wait_until(socket, G_IO_IN, deadline_us, cancellable, &cause) ||
            g_socket_receive(socket, &byte, 1, cancellable, &cause) != 1)
            return fail(link, query, cause, error);
        /* Some instruments end a reply with a second line feed. */
        if (byte == '\n' && reply->len > 0)
            return TRUE;
        if (byte != '\n' && byte != '\r')
            g_string_append_c(reply, g_ascii_isprint(byte) ? byte : '?');
    }
    afe_generator_link_disconnect(link);
    return afe_fail(error, AFE_ERROR_GENERATOR,
                    _("The answer from %s to “%s” does not end. Check that this is the "
                      "instrument’s SCPI port."),
                    link->address, query);
}

char *afe_generator_link_query(AfeGeneratorLink *link, const char *query, GCancellable *cancellable,
                               GError **error)
{
    g_autoptr(GString) reply = g_string_new(NULL);
    if (!afe_generator_link_send(link, query, cancellable, error) ||
        !read_reply(link, query, reply, cancellable, error))
        return NULL;
    return g_strdup(g_strstrip(reply->str));
}
