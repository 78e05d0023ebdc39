#include "io/capture/packed/zip.h"

#include "io/capture/packed/unpacked.h"

#include <archive.h>
#include <archive_entry.h>
#include <string.h>
#include <unistd.h>

#define BLOCK_SIZE 16384

struct AfeZip {
    AfeFileSource *source;
    struct archive *archive;
    GPtrArray *names;
    int index;        /* of the member being read */
    guint64 declared; /* its size */
    guint64 unpacked; /* of all members, so far */
};

void afe_zip_set_damaged(const AfeZip *zip, GError **error)
{
    afe_file_info_set_error(zip->source->info, NULL, error,
                            _("The archive is damaged or has a password. Copy or save it again."));
}

static gboolean rewind_archive(AfeZip *zip)
{
    g_clear_pointer(&zip->archive, archive_read_free);
    zip->archive = archive_read_new();
    zip->index = -1;
    archive_read_support_format_zip_seekable(zip->archive);
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    archive_read_set_options(zip->archive, "zip:ignorecrc32");
#endif
    lseek(zip->source->fd, 0, SEEK_SET);
    return archive_read_open_fd(zip->archive, zip->source->fd, BLOCK_SIZE) == ARCHIVE_OK;
}

AfeZip *afe_zip_open(AfeFileSource *source, GError **error)
{
    g_autoptr(AfeZip) zip = g_new0(AfeZip, 1);
    zip->source = source;
    zip->names = g_ptr_array_new_with_free_func(g_free);
    int status = rewind_archive(zip) ? ARCHIVE_OK : ARCHIVE_FATAL;
    while (status >= ARCHIVE_WARN && zip->names->len <= AFE_FILE_MAX_ARRAYS) {
        struct archive_entry *entry;
        status = archive_read_next_header(zip->archive, &entry);
        if (status == ARCHIVE_EOF || status < ARCHIVE_WARN)
            break;
        const char *name = archive_entry_pathname(entry);
        g_ptr_array_add(zip->names,
                        g_strdelimit(g_utf8_make_valid(name ? name : "?", -1), "\\", '/'));
    }
    zip->index = G_MAXINT;
    if (status >= ARCHIVE_WARN)
        return g_steal_pointer(&zip);
    afe_zip_set_damaged(zip, error);
    return NULL;
}

void afe_zip_free(AfeZip *zip)
{
    g_clear_pointer(&zip->archive, archive_read_free);
    g_ptr_array_unref(zip->names);
    g_free(zip);
}

const char *afe_zip_name(const AfeZip *zip, guint index)
{
    return index < zip->names->len ? zip->names->pdata[index] : NULL;
}

int afe_zip_find(const AfeZip *zip, const char *name)
{
    for (guint i = 0; i < zip->names->len; i++) {
        if (g_ascii_strcasecmp(zip->names->pdata[i], name) == 0)
            return (int)i;
    }
    return -1;
}

AfeFileFormat afe_zip_format(const AfeZip *zip)
{
    if (afe_zip_find(zip, "xl/workbook.xml") >= 0)
        return AFE_FORMAT_XLSX;
    if (afe_zip_find(zip, "waveform.csv") >= 0)
        return AFE_FORMAT_ILA;
    if (afe_zip_find(zip, "metadata") >= 0 || afe_zip_find(zip, "logic-1-1") >= 0)
        return AFE_FORMAT_SIGROK;
    for (guint i = 0; i < zip->names->len; i++) {
        if (!g_str_has_suffix(zip->names->pdata[i], ".npy"))
            return AFE_FORMAT_ZIP;
    }
    return AFE_FORMAT_NPZ;
}

gboolean afe_zip_enter(AfeZip *zip, int index, GError **error)
{
    gboolean found = index >= 0 && (index > zip->index || rewind_archive(zip));
    for (; found && zip->index < index; zip->index++) {
        struct archive_entry *entry;
        int status = archive_read_next_header(zip->archive, &entry);
        found = status == ARCHIVE_OK || status == ARCHIVE_WARN;
        zip->declared = found ? MAX(archive_entry_size(entry), 0) : 0;
    }
    if (!found)
        afe_zip_set_damaged(zip, error);
    return found;
}

gboolean afe_zip_check_size(AfeZip *zip, GError **error)
{
    return afe_unpack_check(zip->source, zip->declared, zip->source->info->size, error);
}

gssize afe_zip_read(AfeZip *zip, void *buffer, gsize size, GError **error)
{
    gssize got = archive_read_data(zip->archive, buffer, size);
    if (got < 0) {
        afe_zip_set_damaged(zip, error);
        return -1;
    }
    zip->unpacked += got;
    return afe_unpack_check(zip->source, zip->unpacked, zip->source->info->size, error) &&
                   !g_cancellable_set_error_if_cancelled(zip->source->cancellable, error)
               ? got
               : -1;
}
