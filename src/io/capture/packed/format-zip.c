/* Zip archives of which one member is the capture: NumPy's .npz, Vivado's .ila, and plain ones. */
#include "io/capture/array-list.h"
#include "io/capture/binary/npy-header.h"
#include "io/capture/packed/unpacked.h"
#include "io/capture/packed/zip.h"

#include <string.h>

#define READ_SIZE 65536
#define NPY_HEAD_SIZE 1024

static gboolean unpack_member(AfeFileSource *source, AfeZip *zip, int index, GError **error)
{
    g_autoptr(AfeUnpacked) unpacked = afe_unpacked_new(source, error);
    if (!unpacked || !afe_zip_enter(zip, index, error) || !afe_zip_check_size(zip, error))
        return FALSE;
    g_autofree char *buffer = g_malloc(READ_SIZE);
    gssize size;
    while ((size = afe_zip_read(zip, buffer, READ_SIZE, error)) > 0) {
        if (!afe_unpacked_add(unpacked, buffer, size, source->info->size, error))
            return FALSE;
    }
    g_free(source->inner_name);
    source->inner_name = g_strdup(afe_zip_name(zip, index));
    source->unwrapped = TRUE;
    return size == 0 && afe_unpacked_commit(unpacked, error);
}

/* Single numbers and text stand beside the samples as settings. */
static gboolean list_array(AfeZip *zip, guint index, AfeArrayList *list, GError **error)
{
    char head[NPY_HEAD_SIZE];
    gssize size =
        afe_zip_enter(zip, (int)index, error) ? afe_zip_read(zip, head, sizeof head, error) : -1;
    AfeNpyHeader header;
    const char *member = afe_zip_name(zip, index);
    g_autofree char *name = g_strndup(member, strlen(member) - strlen(".npy"));
    if (size < 0)
        return FALSE;
    if (!afe_npy_header_parse(head, size, &header))
        afe_array_list_add(list, name, index + 1, NULL, 0);
    else if (header.is_numeric && header.rank > 0)
        afe_array_list_add(list, name, index + 1, header.lengths, header.rank);
    return TRUE;
}

/* Not a folder, nor what a file manager leaves in one. */
static gboolean is_users_file(const char *name)
{
    const char *slash = strrchr(name, '/');
    const char *base = slash ? slash + 1 : name;
    return *base && *base != '.';
}

static gboolean open_zip(AfeFileSource *source, GError **error)
{
    g_autoptr(AfeZip) zip = afe_zip_open(source, error);
    if (!zip)
        return FALSE;
    AfeFileFormat format = afe_zip_format(zip);
    if (format == AFE_FORMAT_ILA)
        return unpack_member(source, zip, afe_zip_find(zip, "waveform.csv"), error);
    if (afe_zip_find(zip, "mimetype") >= 0 || afe_zip_find(zip, "[Content_Types].xml") >= 0)
        return afe_file_source_fail(
            source, NULL, error,
            _("This is another program’s own format. Export the data as CSV."));

    g_autoptr(AfeArrayList) list = afe_array_list_new();
    for (guint i = 0; afe_zip_name(zip, i); i++) {
        if (format == AFE_FORMAT_NPZ && !list_array(zip, i, list, error))
            return FALSE;
        if (format != AFE_FORMAT_NPZ && is_users_file(afe_zip_name(zip, i)))
            afe_array_list_add(list, afe_zip_name(zip, i), i + 1, NULL, 0);
    }
    /* With one file in a plain archive, --array is meant for that file. */
    guint number = format == AFE_FORMAT_NPZ ? 0 : afe_array_list_only(list);
    if (afe_zip_name(zip, AFE_FILE_MAX_ARRAYS))
        return afe_array_list_fail_long(source, error);
    return (number || afe_array_list_choose(list, source, &number, error)) &&
           unpack_member(source, zip, (int)number - 1, error);
}

const AfeFormat afe_format_zip = {.open = open_zip};
