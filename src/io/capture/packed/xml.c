#include "io/capture/packed/xml.h"

#include <string.h>

#define READ_SIZE 8192
#define MAX_DEPTH 64
/* The parser holds a tag or a text whole. A cell has at most 32,767 characters. */
#define MAX_BYTES_BETWEEN_TAGS (4u << 20)

typedef struct {
    const AfeXmlReader *reader;
    GString *text;
    guint depth;
    gsize since_tag;
} Parse;

static const char *without_prefix(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *afe_xml_attribute(AfeXmlAttributes attributes, const char *name)
{
    for (gsize i = 0; attributes.names[i]; i++) {
        if (g_str_equal(without_prefix(attributes.names[i]), name))
            return attributes.values[i];
    }
    return "";
}

static void on_start(G_GNUC_UNUSED GMarkupParseContext *context, const char *name,
                     const char **names, const char **values, gpointer data, GError **error)
{
    Parse *parse = data;
    parse->since_tag = 0;
    g_string_truncate(parse->text, 0);
    if (++parse->depth > MAX_DEPTH)
        g_set_error_literal(error, G_MARKUP_ERROR, G_MARKUP_ERROR_INVALID_CONTENT, "depth");
    else if (parse->reader->start)
        parse->reader->start(without_prefix(name), (AfeXmlAttributes){names, values},
                             parse->reader->data, error);
}

static void on_end(G_GNUC_UNUSED GMarkupParseContext *context, const char *name, gpointer data,
                   GError **error)
{
    Parse *parse = data;
    parse->depth--;
    if (parse->reader->end)
        parse->reader->end(without_prefix(name), parse->text->str, parse->reader->data, error);
    g_string_truncate(parse->text, 0);
}

static void on_text(G_GNUC_UNUSED GMarkupParseContext *context, const char *text, gsize length,
                    gpointer data, G_GNUC_UNUSED GError **error)
{
    g_string_append_len(((Parse *)data)->text, text, (gssize)length);
}

gboolean afe_xml_read(AfeZip *zip, const char *member, const AfeXmlReader *reader, GError **error)
{
    static const GMarkupParser parser = {on_start, on_end, on_text, NULL, NULL};
    if (!afe_zip_enter(zip, afe_zip_find(zip, member), error) || !afe_zip_check_size(zip, error))
        return FALSE;
    g_autoptr(GString) text = g_string_new(NULL);
    Parse parse = {.reader = reader, .text = text};
    g_autoptr(GMarkupParseContext) context =
        g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, &parse, NULL);
    g_autoptr(GError) fault = NULL;
    char buffer[READ_SIZE];
    for (gboolean first = TRUE; parse.since_tag < MAX_BYTES_BETWEEN_TAGS; first = FALSE) {
        gssize size = afe_zip_read(zip, buffer, sizeof buffer, error);
        if (size < 0)
            return FALSE;
        gssize mark = first && size >= 3 && memcmp(buffer, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
        parse.since_tag += size;
        if (size > 0 ? !g_markup_parse_context_parse(context, buffer + mark, size - mark, &fault)
                     : !g_markup_parse_context_end_parse(context, &fault))
            break;
        if (size == 0 || (reader->enough && *reader->enough))
            return TRUE;
    }
    if (fault && fault->domain != G_MARKUP_ERROR)
        g_propagate_error(error, g_steal_pointer(&fault));
    else
        afe_zip_set_damaged(zip, error);
    return FALSE;
}
