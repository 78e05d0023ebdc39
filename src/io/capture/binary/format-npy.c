/* NumPy's array file. Our description follows the samples as a second array, of one string, just
 * as two calls of numpy.save() on one file would leave it. */
#include "io/capture/binary/array.h"
#include "io/capture/binary/npy-header.h"
#include "io/capture/description.h"

#include <string.h>

/* A taller, narrower array is likelier a table of columns than lines of so few pixels. */
#define MAX_TABLE_COLUMNS 4
#define MIN_TABLE_ROWS 64

typedef struct {
    AfeNumberType type;
    gboolean fortran_order;
    guint64 rows;
    guint64 columns;
    guint64 data_offset;
} Header;

static gboolean fail_damaged(AfeFileSource *source, GError **error)
{
    return afe_file_source_fail(
        source, NULL, error,
        _("The NumPy header is damaged. Save the array again with numpy.save()."));
}

/* What follows a key of the header's dictionary, or "". */
static const char *find_value(const char *text, const char *key)
{
    const char *at = strstr(text, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static gboolean parse_type(AfeFileSource *source, const char *text, AfeNumberType *type,
                           GError **error)
{
    if (strlen(text) >= 5 && strchr("'\"", text[0]) && strchr("<>|=", text[1]) &&
        text[4] == text[0]) {
        *type = (AfeNumberType){text[2], text[3] - '0', text[1] == '>'};
        if (strchr("ui", type->kind) && strchr("1248", text[3]))
            return TRUE;
        if (type->kind == 'f' && strchr("48", text[3]))
            return TRUE;
    }
    g_autofree char *shown = afe_printable(text, strcspn(text, ","));
    return afe_file_source_fail(
        source, NULL, error,
        _("The array’s type, %s, is not a numeric type. Save the codes alone, as uint16."), shown);
}

/* Axes of length 1 do not count. */
static gboolean parse_shape(AfeFileSource *source, const char *text, Header *header, GError **error)
{
    guint64 lengths[2] = {1, 1};
    guint n = 0;
    if (*text != '(')
        return fail_damaged(source, error);
    for (text += 1 + strspn(text + 1, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!g_ascii_isdigit(*text))
            return fail_damaged(source, error);
        guint64 length = g_ascii_strtoull(text, (char **)&text, 10);
        if (length == 0)
            return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
        if (length == 1)
            continue;
        if (n == 2)
            return afe_file_source_fail(
                source, NULL, error,
                _("The array has more than two axes. Reshape it to (lines, pixels)."));
        lengths[n++] = length;
    }
    header->rows = n == 2 ? lengths[0] : 1;
    header->columns = n == 2 ? lengths[1] : lengths[0];
    return TRUE;
}

static gboolean read_header(AfeFileSource *source, Header *header, GError **error)
{
    guint8 start[12];
    if (!afe_file_source_read_all(source, 0, start, sizeof start, error))
        return FALSE;
    if (memcmp(start, "\x93NUMPY", 6) != 0 || start[6] < 1 || start[6] > 3)
        return fail_damaged(source, error);
    gsize at = start[6] == 1 ? 10 : 12;
    gsize size = start[8] | start[9] << 8;
    if (at == 12 && (start[10] || start[11]))
        return fail_damaged(source, error);

    g_autofree char *text = g_malloc0(size + 1);
    if (!afe_file_source_read_all(source, at, text, size, error))
        return FALSE;
    const char *order = find_value(text, "fortran_order");
    header->fortran_order = g_str_has_prefix(order, "True");
    header->data_offset = at + size;
    if (!header->fortran_order && !g_str_has_prefix(order, "False"))
        return fail_damaged(source, error);
    return parse_type(source, find_value(text, "descr"), &header->type, error) &&
           parse_shape(source, find_value(text, "shape"), header, error);
}

static gboolean read_description(AfeFileSource *source, guint64 offset, GError **error)
{
    g_autofree char *text = g_malloc0(AFE_FILE_MAX_HEADER_SIZE + 1);
    gssize size = afe_file_source_read(source, offset, text, AFE_FILE_MAX_HEADER_SIZE, error);
    for (gssize i = 0; i < size; i++)
        text[i] = text[i] ? text[i] : ' ';
    if (size < 0 || !afe_description_apply(source, text, error))
        return FALSE;
    if (size > 0 && !source->described)
        afe_file_info_warn(source->info, _("More data follows the first array, and was not read."));
    return TRUE;
}

static gboolean take_column(AfeFileSource *source, const Header *header, AfeArray *array,
                            GError **error)
{
    gboolean flat = header->rows == 1;
    guint64 n = flat ? 1 : header->columns, rows = array->count / n, column;
    if (!afe_array_choose_channel(source, n, &column, error))
        return FALSE;
    source->described = FALSE;
    source->pixels = rows;
    if (source->interleaved) {
        if (header->fortran_order)
            source->interleaved = 0;
        return TRUE;
    }
    array->count = rows;
    array->offset += column * (header->fortran_order ? rows : 1) * header->type.size;
    array->stride = header->fortran_order ? 1 : n;
    return TRUE;
}

static gboolean take_lines(AfeFileSource *source, const Header *header, GError **error)
{
    const AfeReadOptions *options = source->options;
    if (source->described && header->rows == 1)
        return TRUE;
    if (!source->described && !options->pixels && options->layout == AFE_LAYOUT_AUTO &&
        header->columns <= MAX_TABLE_COLUMNS && header->rows >= MIN_TABLE_ROWS)
        return afe_file_source_fail(source, "column", error,
                                    _("The array has %llu rows of only %u values. Choose one with "
                                      "--column N, or take each row as a line with --layout rows."),
                                    (unsigned long long)header->rows, (guint)header->columns);
    if (header->fortran_order && header->rows > AFE_FILE_MAX_COLUMNS)
        return afe_file_source_fail(
            source, NULL, error,
            _("An array in Fortran order may have at most %u lines. Save it "
              "through numpy.ascontiguousarray()."),
            AFE_FILE_MAX_COLUMNS);
    source->interleaved = header->fortran_order && header->rows > 1 ? header->rows : 0;
    source->pixels = header->columns;
    return TRUE;
}

static gboolean open_npy(AfeFileSource *source, GError **error)
{
    Header header = {0};
    if (!read_header(source, &header, error))
        return FALSE;
    guint64 room = (source->info->size - header.data_offset) / header.type.size;
    if (header.rows > room / header.columns)
        return afe_file_source_fail(source, NULL, error,
                                    _("The file ends too early. Copy or save it again."));

    AfeArray *array = source->state = g_new0(AfeArray, 1);
    *array = (AfeArray){header.type, header.data_offset, header.rows * header.columns, 1, 0};
    if (header.type.kind != 'f' && header.type.size <= 2)
        source->word_bits = 8 * header.type.size;
    if (!read_description(source, array->offset + array->count * header.type.size, error) ||
        !(source->options->column ? take_column(source, &header, array, error)
                                  : take_lines(source, &header, error)))
        return FALSE;
    source->samples = array->count;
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
