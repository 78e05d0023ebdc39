/* gzip, around a file in any format. */
#include "io/capture/packed/inflate.h"

#include <string.h>

/* Tapes and some loggers fill the last block with zeros. */
static gboolean skip_zeros(AfeFileSource *source, guint64 *offset, GError **error)
{
    guint8 bytes[512];
    gssize size, zeros;
    do {
        size = afe_file_source_read(source, *offset, bytes, sizeof bytes, error);
        for (zeros = 0; zeros < size && bytes[zeros] == 0;)
            zeros++;
        *offset += zeros;
    } while (size > 0 && zeros == size);
    return size >= 0;
}

static gboolean open_gzip(AfeFileSource *source, GError **error)
{
    g_autoptr(AfeUnpacked) unpacked = afe_unpacked_new(source, error);
    if (!unpacked)
        return FALSE;
    /* Appending to a file adds a member. */
    for (guint64 offset = 0; offset < source->info->size;) {
        if (!afe_inflate(source, &offset, unpacked, error) || !skip_zeros(source, &offset, error))
            return FALSE;
    }
    char *dot = strrchr(source->inner_name, '.');
    if (dot && g_ascii_strcasecmp(dot, ".gz") == 0)
        *dot = '\0';
    source->unwrapped = TRUE;
    return afe_unpacked_commit(unpacked, error);
}

const AfeFormat afe_format_gzip = {.open = open_gzip};
