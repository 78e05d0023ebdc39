#include "io/capture/binary/npy-header.h"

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
