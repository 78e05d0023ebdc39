/* Samples with no header. */
#include "io/capture/binary/array.h"

static gboolean open_raw(AfeFileSource *source, GError **error)
{
    AfeFileInfo *info = source->info;
    guint64 skip = source->options->skip_bytes;
    guint size = info->format == AFE_FORMAT_U8 ? 1 : 2;
    if (skip >= info->size)
        return afe_file_source_fail(source, "skip-bytes", error,
                                    _("--skip-bytes leaves nothing of the file’s %llu bytes."),
                                    (unsigned long long)info->size);
    if ((info->size - skip) % size != 0) {
        if (!source->options->skip_invalid) {
            afe_file_info_set_error(
                info, "format", error,
                _("An odd number of bytes cannot be 16-bit words. Check --format, skip a header "
                  "with --skip-bytes, or drop the last byte with --skip-invalid."));
            return afe_error_offer_each(error, "format=u8 skip-invalid=true");
        }
        afe_file_info_warn(info, _("The file ends in half a word, which was left out."));
    }

    AfeArray array = {
        .type = {'u', size, info->format == AFE_FORMAT_U16BE},
        .offset = skip,
        .count = (info->size - skip) / size,
        .stride = 1,
    };
    source->state = g_memdup2(&array, sizeof array);
    source->word_bits = 8 * size;
    source->samples = array.count;
    return TRUE;
}

const AfeFormat afe_format_raw = {open_raw, afe_array_read, g_free};

gboolean afe_raw_write(const AfeCapture *capture, FILE *stream, G_GNUC_UNUSED GError **error)
{
    afe_array_write(capture, 0, 0, FALSE, stream);
    return TRUE;
}
