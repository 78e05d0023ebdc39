/* NumPy's array file. Our description follows the samples as a second array, of one string, just
 * as two calls of numpy.save() on one file would leave it. */
#include "io/capture/binary/npy-header.h"
#include "io/capture/binary/shape.h"
#include "io/capture/description.h"

#include <string.h>

static gboolean read_header(AfeFileSource *source, AfeNpyHeader *header, GError **error)
{
    g_autofree char *bytes = g_malloc(AFE_FILE_MAX_HEADER_SIZE);
    gssize size = afe_file_source_read(source, 0, bytes, AFE_FILE_MAX_HEADER_SIZE, error);
    if (size < 0)
        return FALSE;
    if (!afe_npy_header_parse(bytes, size, header))
        return afe_file_source_fail(
            source, NULL, error,
            _("The NumPy header is damaged. Save the array again with numpy.save()."));
    g_autofree char *shown = afe_printable(header->type, strlen(header->type));
    return header->is_numeric ||
           afe_file_source_fail(
               source, NULL, error,
               _("The array’s type, %s, is not a numeric type. Save the codes alone, as uint16."),
               shown);
}

/* Only another array may follow the first. */
static gboolean read_rest(AfeFileSource *source, guint64 start, guint64 declared, GError **error)
{
    g_autofree char *text = g_malloc0(AFE_FILE_MAX_HEADER_SIZE + 1);
    gssize size =
        afe_file_source_read(source, start + declared, text, AFE_FILE_MAX_HEADER_SIZE, error);
    if (size < 0)
        return FALSE;
    if (!g_str_has_prefix(text, "\x93NUMPY"))
        return afe_shape_check_length(source, declared, source->info->size - start, error);
    for (gssize i = 0; i < size; i++)
        text[i] = text[i] ? text[i] : ' ';
    if (!afe_description_apply(source, text, error))
        return FALSE;
    if (!source->described)
        afe_file_info_warn(source->info, _("More data follows the first array, and was not read."));
    return TRUE;
}

/* In Fortran order the columns lie one after another, and the rows take turns. */
static gboolean turn_slice(AfeFileSource *source, AfeArrayShape shape, AfeArraySlice *slice,
                           GError **error)
{
    if (shape.planes > 1)
        return afe_file_source_fail(
            source, NULL, error,
            _("An array in Fortran order may have at most two axes. Save it "
              "through numpy.ascontiguousarray()."));
    if (source->options->column) {
        *slice = (AfeArraySlice){slice->first * shape.rows, slice->count, 1};
        source->interleaved = 0;
        return TRUE;
    }
    source->interleaved = shape.rows;
    return shape.rows <= AFE_FILE_MAX_COLUMNS ||
           afe_file_source_fail(source, NULL, error,
                                _("An array in Fortran order may have at most %u lines. Save it "
                                  "through numpy.ascontiguousarray()."),
                                AFE_FILE_MAX_COLUMNS);
}

static gboolean open_npy(AfeFileSource *source, GError **error)
{
    AfeNpyHeader header;
    AfeArrayShape shape;
    AfeArraySlice slice;
    if (!read_header(source, &header, error) ||
        !afe_shape_from_axes(source, header.lengths, header.rank, &shape, error))
        return FALSE;
    AfeNumberType type = {header.type[2], header.type[3] - '0', header.type[1] == '>'};
    afe_shape_note_type(source, type);
    guint64 count = shape.planes * shape.rows * shape.columns;
    guint64 present = (source->info->size - header.data_offset) / type.size;
    if (!read_rest(source, header.data_offset, count * type.size, error) ||
        !afe_shape_select(source, shape, AFE_TABLE_COLUMNS, &slice, error) ||
        (header.fortran_order && shape.rows > 1 && !turn_slice(source, shape, &slice, error)))
        return FALSE;
    /* No record would be whole. */
    if (source->interleaved && present < count)
        return afe_file_source_fail(source, NULL, error,
                                    _("The file ends too early. Copy or save it again."));
    afe_shape_clip(&slice, present);
    AfeArray array = {type, header.data_offset + slice.first * type.size, slice.count, slice.stride,
                      0};
    source->state = g_memdup2(&array, sizeof array);
    source->samples = array.count;
    return TRUE;
}

const AfeFormat afe_format_npy = {open_npy, afe_array_read, g_free};

static void write_header(const char *type, const gsize *shape, guint n_dimensions, FILE *stream)
{
    g_autoptr(GBytes) header = afe_npy_header(type, shape, n_dimensions);
    fwrite(g_bytes_get_data(header, NULL), 1, g_bytes_get_size(header), stream);
}

gboolean afe_npy_write(const AfeCapture *capture, FILE *stream, G_GNUC_UNUSED GError **error)
{
    write_header("<u2", (gsize[]){capture->lines, capture->pixels}, 2, stream);
    afe_array_write(capture, 0, 0, FALSE, stream);

    g_autofree char *description = afe_description_format(capture, "");
    g_autofree char *type = g_strdup_printf("|S%zu", strlen(description));
    write_header(type, NULL, 0, stream);
    fputs(description, stream);
    return TRUE;
}
