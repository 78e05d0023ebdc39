#include "hw/instruments/scpi/resource.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <string.h>

#define SCPI_PREFIX "scpi:"
#define DEFAULT_PORT 5025
#define DEFAULT_BAUD 9600
#define HOST "TCPIP\\d*::(?|\\[([[:xdigit:]:.]+)\\]|([\\w.-]+))"

/* The whole text and the pattern's groups, or NULL. A group that took no part is empty. */
static GStrv match(const char *pattern, const char *text)
{
    g_autofree char *whole = g_strconcat("^", pattern, "$", NULL);
    g_autoptr(GRegex) regex = g_regex_new(whole, G_REGEX_CASELESS, 0, NULL);
    g_autoptr(GMatchInfo) info = NULL;
    return g_regex_match(regex, text, 0, &info) ? g_match_info_fetch_all(info) : NULL;
}

static gboolean parse_word(const char *text, gint64 least, guint16 *word)
{
    gint64 value = 0;
    if (!afe_number_parse_int(text, &value) || value < least || value > G_MAXUINT16)
        return FALSE;
    *word = (guint16)value;
    return TRUE;
}

static gboolean has_scpi_prefix(const char *text)
{
    return g_ascii_strncasecmp(text, SCPI_PREFIX, strlen(SCPI_PREFIX)) == 0;
}

static gboolean parse_scpi(AfeResource *resource, const char *address)
{
    g_autoptr(GSocketConnectable) peer = g_network_address_parse(address, DEFAULT_PORT, NULL);
    if (!peer)
        return FALSE;
    resource->host = g_strdup(g_network_address_get_hostname(G_NETWORK_ADDRESS(peer)));
    resource->port = g_network_address_get_port(G_NETWORK_ADDRESS(peer));
    resource->name = g_strdup_printf(strchr(resource->host, ':') ? "scpi:[%s]:%u" : "scpi:%s:%u",
                                     resource->host, resource->port);
    return *resource->host && resource->port != 0;
}

static gboolean parse_network(AfeResource *resource, const char *text)
{
    g_auto(GStrv) socket = match(HOST "::(\\d+)::SOCKET", text);
    if (socket) {
        resource->host = g_strdup(socket[1]);
        return parse_word(socket[2], 1, &resource->port);
    }
    g_auto(GStrv) vxi11 = match(HOST "(?:,(\\d+))?(?:::((?:inst|gpib)[\\d,]+))?(::INSTR|)", text);
    if (!vxi11)
        return FALSE;
    resource->kind = AFE_RESOURCE_VXI11;
    resource->host = g_strdup(vxi11[1]);
    resource->device = g_ascii_strdown(*vxi11[3] ? vxi11[3] : "inst0", -1);
    return !*vxi11[2] || parse_word(vxi11[2], 1, &resource->port);
}

static gboolean parse_visa(AfeResource *resource, const char *text)
{
    resource->name = g_strdup(text);
    g_auto(GStrv) usb = match("USB\\d*::(\\w+)::(\\w+)::([^:]*)(?:::\\d+)?(?:::INSTR)?", text);
    if (usb) {
        resource->kind = AFE_RESOURCE_USBTMC;
        resource->device = g_strdup(usb[3]);
        return parse_word(usb[1], 0, &resource->vendor) &&
               parse_word(usb[2], 0, &resource->product);
    }
    g_auto(GStrv) serial = match("ASRL(/[^,]+?|\\d+)(?:,(\\d{1,7}))?(::INSTR|)", text);
    if (!serial)
        return parse_network(resource, text);
    resource->kind = AFE_RESOURCE_SERIAL;
    resource->baud = *serial[2] ? (guint)g_ascii_strtoull(serial[2], NULL, 10) : DEFAULT_BAUD;
    guint16 number = 0;
    resource->device = parse_word(serial[1], 1, &number)
                           ? g_strdup_printf("/dev/ttyS%d", number - 1)
                           : g_strdup(serial[1]);
    return *resource->device == '/';
}

gboolean afe_resource_is_meant(const char *text)
{
    return has_scpi_prefix(text) || strstr(text, "::");
}

AfeResource *afe_resource_parse(const char *text, GError **error)
{
    g_autoptr(AfeResource) resource = g_new0(AfeResource, 1);
    g_autofree char *bare = g_strstrip(g_utf8_make_valid(text, -1));
    if (has_scpi_prefix(bare) ? parse_scpi(resource, bare + strlen(SCPI_PREFIX))
                              : parse_visa(resource, bare))
        return g_steal_pointer(&resource);
    g_set_error(
        error, AFE_ERROR, AFE_ERROR_INPUT,
        _("“%s” is not a valid instrument address. Write one of these: %s."), bare,
        "TCPIP::HOST::INSTR, TCPIP::HOST::PORT::SOCKET, USB::VENDOR::PRODUCT::SERIAL::INSTR, "
        "ASRL/dev/ttyUSB0[,BAUD]::INSTR, scpi:HOST[:PORT]");
    return NULL;
}

void afe_resource_free(AfeResource *resource)
{
    g_free(resource->name);
    g_free(resource->host);
    g_free(resource->device);
    g_free(resource);
}
