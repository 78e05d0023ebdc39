#include "io/capture/packed/inflate.h"

#include <zlib.h>

#define IN_SIZE 16384
#define OUT_SIZE 65536
#define EITHER_HEADER (32 + MAX_WBITS)

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(z_stream, inflateEnd)

gboolean afe_inflate(AfeFileSource *source, guint64 *offset, AfeUnpacked *unpacked, GError **error)
{
    g_autofree guint8 *in = g_malloc(IN_SIZE), *out = g_malloc(OUT_SIZE);
    g_auto(z_stream) stream = {0};
    int status = inflateInit2(&stream, EITHER_HEADER);
    while (status == Z_OK) {
        if (stream.avail_in == 0) {
            gssize size = afe_file_source_read(source, *offset, in, IN_SIZE, error);
            if (size < 0)
                return FALSE;
            stream.next_in = in;
            stream.avail_in = (uInt)size;
        }
        uInt before = stream.avail_in;
        stream.next_out = out;
        stream.avail_out = OUT_SIZE;
        status = inflate(&stream, Z_NO_FLUSH);
        *offset += before - stream.avail_in;
        if (!afe_unpacked_add(unpacked, out, OUT_SIZE - stream.avail_out, *offset, error))
            return FALSE;
    }
    return status == Z_STREAM_END ||
           afe_file_source_fail(
               source, NULL, error,
               _("The compressed data is damaged or cut short. Copy or save the file again."));
}
