#include "io/capture/packed/unpacked.h"

#include "base/question.h"

#include <string.h>
#include <unistd.h>

#define WRITE_SIZE 65536

struct AfeUnpacked {
    AfeFileSource *source;
    int fd;
    guint64 size;
    GString *waiting;
};

AfeUnpacked *afe_unpacked_new(AfeFileSource *source, GError **error)
{
    AfeUnpacked unpacked = {.source = source, .fd = afe_scratch_open(error)};
    if (unpacked.fd < 0)
        return NULL;
    unpacked.waiting = g_string_new(NULL);
    return g_memdup2(&unpacked, sizeof unpacked);
}

void afe_unpacked_free(AfeUnpacked *unpacked)
{
    if (unpacked->fd >= 0)
        close(unpacked->fd);
    g_string_free(unpacked->waiting, TRUE);
    g_free(unpacked);
}

gboolean afe_unpack_check(AfeFileSource *source, guint64 size, guint64 packed, GError **error)
{
    /* Against the file on disk, so that layers of compression do not multiply the ratio. */
    guint64 plausible =
        AFE_FILE_FREE_UNPACKED_SIZE + AFE_FILE_MAX_PACKING * MIN(packed, source->size_on_disk);
    guint64 allowed = MAX(plausible, (guint64)source->options->unpack_mib << 20);
    if (size > AFE_FILE_MAX_SIZE)
        return afe_file_source_fail(source, NULL, error,
                                    _("The file is larger than the limit of 1 TiB. Split it."));
    if (size <= allowed)
        return TRUE;
    unsigned long long mib = size >> 20;
    afe_file_info_set_error(source->info, "unpack-limit", error,
                            _("The file unpacks to %llu MiB or more, far beyond its own size. If "
                              "it is a capture with almost no noise, give --unpack-limit MIB."),
                            mib);
    g_autofree char *more = g_strdup_printf("%llu", MIN(16 * (mib + 1), AFE_FILE_MAX_SIZE >> 20));
    return afe_error_offer(error, "unpack-limit", more, NULL);
}

static gboolean flush(AfeUnpacked *unpacked, GError **error)
{
    GString *waiting = unpacked->waiting;
    gboolean written =
        !g_cancellable_set_error_if_cancelled(unpacked->source->cancellable, error) &&
        afe_scratch_write(unpacked->fd, waiting->str, waiting->len, error);
    g_string_truncate(waiting, 0);
    return written;
}

gboolean afe_unpacked_add(AfeUnpacked *unpacked, const void *data, gsize size, guint64 packed,
                          GError **error)
{
    unpacked->size += size;
    g_string_append_len(unpacked->waiting, data, (gssize)size);
    return afe_unpack_check(unpacked->source, unpacked->size, packed, error) &&
           (unpacked->waiting->len < WRITE_SIZE || flush(unpacked, error));
}

gboolean afe_unpacked_commit(AfeUnpacked *unpacked, GError **error)
{
    AfeFileSource *source = unpacked->source;
    if (unpacked->size == 0)
        return afe_file_source_fail(source, NULL, error, _("The file is empty."));
    if (!flush(unpacked, error))
        return FALSE;
    close(source->fd);
    source->fd = unpacked->fd;
    unpacked->fd = -1;
    source->offset = 0;
    source->info->size = unpacked->size;
    return TRUE;
}

gboolean afe_unpacked_commit_table(AfeUnpacked *unpacked, GError **error)
{
    AfeFileSource *source = unpacked->source;
    source->inner_options.separator = AFE_SEPARATOR_COMMA;
    if (source->options->decimal == AFE_DECIMAL_AUTO)
        source->inner_options.decimal = AFE_DECIMAL_POINT;
    source->is_table = source->unwrapped = TRUE;
    return afe_unpacked_commit(unpacked, error);
}

void afe_unpacked_quote(GString *row, const char *text)
{
    gboolean quoted = strpbrk(text, ",\"") != NULL;
    if (quoted)
        g_string_append_c(row, '"');
    for (; *text; text++) {
        if (*text == '"')
            g_string_append_c(row, '"');
        g_string_append_c(row, g_ascii_iscntrl(*text) ? ' ' : *text);
    }
    if (quoted)
        g_string_append_c(row, '"');
}
