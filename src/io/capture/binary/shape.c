#include "io/capture/binary/shape.h"

#define MIN_TABLE_ROWS 64
#define MAX_COLOURS 4

gboolean afe_shape_from_axes(AfeFileSource *source, const guint64 *lengths, guint rank,
                             AfeArrayShape *shape, GError **error)
{
    guint64 count = 1;
    *shape = (AfeArrayShape){1, 1, 1};
    for (guint i = 0; i < rank; i++) {
        if (lengths[i] == 0)
            return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
        if (lengths[i] == 1)
            continue;
        if (shape->planes > 1)
            return afe_file_source_fail(
                source, NULL, error,
                _("The array has more than three axes. Reshape it to (lines, pixels)."));
        if (!g_uint64_checked_mul(&count, count, lengths[i]) || count > AFE_FILE_MAX_SIZE)
            return afe_file_source_fail(source, NULL, error,
                                        _("The file is larger than the limit of 1 TiB. Split it."));
        *shape = (AfeArrayShape){shape->rows, shape->columns, lengths[i]};
    }
    return TRUE;
}

static int colour_by_name(const char *name)
{
    static const char *const names[] = {"red", "green", "blue", "r", "g", "b"};
    for (gsize i = 0; name && i < G_N_ELEMENTS(names); i++) {
        if (g_ascii_strcasecmp(name, names[i]) == 0)
            return (int)(i % 3);
    }
    return -1;
}

/* A chip that scans three colours sends them in turn, just as the image holds them. */
gboolean afe_shape_choose_colour(AfeFileSource *source, guint64 width, guint colours,
                                 AfeArraySlice *slice, GError **error)
{
    const AfeFileInfo *info = source->info;
    const char *wanted = source->options->column;
    slice->first = 0;
    slice->stride = 1;
    source->pixels = width * colours;
    if (info->chip && !wanted && !source->one_channel &&
        afe_chip_pattern(info->chip, &info->registers).n_pixels[0] == colours)
        return TRUE;
    static const char *const numbers[] = {"1", "2", "3"};
    int named = colours >= 3 ? colour_by_name(wanted) : -1;
    if (named >= 0)
        source->inner_options.column = (char *)numbers[named];
    if (!afe_array_choose_channel(source, colours, &slice->first, error))
        return FALSE;
    if (source->interleaved) {
        afe_file_info_set_error(source->info, "column", error,
                                _("Choose one of the image’s colours with --column N."));
        return afe_error_offer_each(error, "column=1 column=2 column=3");
    }
    slice->stride = colours;
    source->pixels = width;
    return TRUE;
}

static gboolean take_column(AfeFileSource *source, AfeArrayShape shape, AfeArraySlice *slice,
                            GError **error)
{
    guint64 n = shape.rows == 1 ? 1 : shape.columns, column;
    if (!afe_array_choose_channel(source, n, &column, error))
        return FALSE;
    source->described = FALSE;
    source->pixels = slice->count / n;
    if (!source->interleaved)
        *slice = (AfeArraySlice){column, slice->count / n, n};
    return TRUE;
}

static gboolean take_lines(AfeFileSource *source, AfeArrayShape shape, guint table_columns,
                           GError **error)
{
    const AfeReadOptions *options = source->options;
    if (source->described && shape.rows == 1)
        return TRUE;
    source->pixels = shape.columns;
    if (source->described || options->pixels || options->layout != AFE_LAYOUT_AUTO ||
        shape.columns > table_columns || shape.rows < MIN_TABLE_ROWS)
        return TRUE;
    afe_file_info_set_error(source->info, "column", error,
                            _("The array has %llu rows of only %u values. Choose one with "
                              "--column N, or take each row as a line with --layout rows."),
                            (unsigned long long)shape.rows, (guint)shape.columns);
    return afe_error_offer_each(error, "column=1 column=2 column=all layout=rows");
}

/* Frames follow each other as further lines, but three planes are likelier colours. */
static gboolean take_planes(AfeFileSource *source, AfeArrayShape shape, AfeArraySlice *slice,
                            GError **error)
{
    const AfeReadOptions *options = source->options;
    source->pixels = shape.columns;
    if (!options->column && shape.planes == 3 && options->layout == AFE_LAYOUT_AUTO) {
        afe_file_info_set_error(source->info, "column", error,
                                _("The array’s three planes may be colours. Choose one with "
                                  "--column N, or take them as frames with --layout rows."));
        return afe_error_offer_each(error, "column=1 column=2 column=3 layout=rows");
    }
    guint64 plane = 0;
    if (options->column && !afe_array_choose_channel(source, shape.planes, &plane, error))
        return FALSE;
    if (options->column && !source->interleaved)
        *slice = (AfeArraySlice){plane * shape.rows * shape.columns, shape.rows * shape.columns, 1};
    source->interleaved = 0;
    return TRUE;
}

static gboolean take_colour(AfeFileSource *source, AfeArrayShape shape, AfeArraySlice *slice,
                            GError **error)
{
    if (!afe_shape_choose_colour(source, shape.rows, (guint)shape.columns, slice, error))
        return FALSE;
    slice->count /= slice->stride;
    return TRUE;
}

gboolean afe_shape_select(AfeFileSource *source, AfeArrayShape shape, guint table_columns,
                          AfeArraySlice *slice, GError **error)
{
    *slice = (AfeArraySlice){0, shape.planes * shape.rows * shape.columns, 1};
    if (shape.planes > 1)
        return shape.columns <= MAX_COLOURS ? take_colour(source, shape, slice, error)
                                            : take_planes(source, shape, slice, error);
    return source->options->column ? take_column(source, shape, slice, error)
                                   : take_lines(source, shape, table_columns, error);
}

void afe_shape_note_type(AfeFileSource *source, AfeNumberType type)
{
    if (type.kind == 'f' || type.size > 2)
        return;
    source->word_bits = 8 * type.size;
    if (type.size == 2)
        source->stored = (AfeStoredWords){
            type.big_endian ? AFE_BYTE_ORDER_BIG : AFE_BYTE_ORDER_LITTLE, type.kind == 'i', 0};
}

gboolean afe_shape_check_length(AfeFileSource *source, guint64 declared, guint64 present,
                                GError **error)
{
    if (declared == present)
        return TRUE;
    g_autofree char *fault =
        g_strdup_printf(_("The header declares %llu bytes of samples, but %llu follow."),
                        (unsigned long long)declared, (unsigned long long)present);
    if (source->options->skip_invalid) {
        afe_file_info_warn(source->info, "%s", fault);
        return TRUE;
    }
    afe_file_info_set_error(source->info, "skip-invalid", error,
                            _("%s Copy or save the file again, in binary mode. If only its end is "
                              "wrong, --skip-invalid reads up to there."),
                            fault);
    return afe_error_offer(error, "skip-invalid", "true", NULL);
}

void afe_shape_clip(AfeArraySlice *slice, guint64 present)
{
    guint64 within = present > slice->first ? (present - slice->first - 1) / slice->stride + 1 : 0;
    slice->count = MIN(slice->count, within);
}
