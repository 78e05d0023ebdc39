#include "io/capture/binary/npy-header.h"

#include <string.h>

#define PREAMBLE_SIZE 10
#define ALIGNMENT 64

GBytes *afe_npy_header(const char *type, const gsize *shape, guint n_dimensions)
{
    GString *text = g_string_new_len("\x93NUMPY\x01\0\0\0", PREAMBLE_SIZE);
    g_string_append_printf(text, "{'descr': '%s', 'fortran_order': False, 'shape': (", type);
    for (guint i = 0; i < n_dimensions; i++)
        g_string_append_printf(text, "%s%zu", i > 0 ? ", " : "", shape[i]);
    g_string_append(text, n_dimensions == 1 ? ",), }" : "), }");
    while ((text->len + 1) % ALIGNMENT != 0)
        g_string_append_c(text, ' ');
    g_string_append_c(text, '\n');

    gsize length = text->len - PREAMBLE_SIZE;
    text->str[8] = (char)(length & 0xff);
    text->str[9] = (char)(length >> 8);
    return g_string_free_to_bytes(text);
}

/* What follows a key of the header's dictionary, or "". */
static const char *find_value(const char *text, const char *key)
{
    const char *at = strstr(text, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static gboolean parse_shape(const char *text, AfeNpyHeader *header)
{
    if (*text != '(')
        return FALSE;
    for (text += 1 + strspn(text + 1, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!g_ascii_isdigit(*text) || header->rank == AFE_NPY_MAX_RANK)
            return FALSE;
        guint64 length = g_ascii_strtoull(text, (char **)&text, 10);
        if (length != 1)
            header->lengths[header->rank++] = length;
    }
    return TRUE;
}

gboolean afe_npy_header_parse(const char *bytes, gsize size, AfeNpyHeader *header)
{
    *header = (AfeNpyHeader){0};
    if (size < PREAMBLE_SIZE + 2 || memcmp(bytes, "\x93NUMPY", 6) != 0 || bytes[6] < 1 ||
        bytes[6] > 3)
        return FALSE;
    gsize at = bytes[6] == 1 ? PREAMBLE_SIZE : PREAMBLE_SIZE + 2;
    gsize length = (guint8)bytes[8] | (guint8)bytes[9] << 8;
    if ((at > PREAMBLE_SIZE && (bytes[10] || bytes[11])) || at + length > size)
        return FALSE;
    header->data_offset = at + length;

    g_autofree char *text = g_strndup(bytes + at, length);
    const char *type = find_value(text, "descr"), *order = find_value(text, "fortran_order");
    g_strlcpy(header->type, type, MIN(strcspn(type, ",") + 1, sizeof header->type));
    header->is_numeric =
        g_regex_match_simple("^(['\"])[<>|=]([ui][1248]|f[48])\\1", header->type, G_REGEX_RAW, 0);
    header->fortran_order = g_str_has_prefix(order, "True");
    return (header->fortran_order || g_str_has_prefix(order, "False")) &&
           parse_shape(find_value(text, "shape"), header);
}
