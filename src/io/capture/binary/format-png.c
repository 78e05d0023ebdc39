/* PNG, through libpng. The values are taken as they are stored: gamma and sBIT are not applied. */
#include "base/memory.h"
#include "io/capture/binary/array.h"

#include <png.h>
#include <string.h>

/* An interlaced image has to be held whole. */
#define MAX_INTERLACED_SIZE (256u << 20)

typedef struct {
    AfeFileSource *source;
    png_structp png;
    png_infop header;
    char fault[160];
    GError *read_error;
    guint64 offset;

    guint32 width;
    guint32 height;
    guint bits;
    guint64 colour;
    gsize stride;
    int passes;
    gsize row_size;
    guint8 *rows; /* one, or all of an interlaced image */
    guint32 row;
    gsize done; /* of the row */
} Png;

static void on_fault(png_structp png, png_const_charp message)
{
    Png *image = png_get_error_ptr(png);
    g_strlcpy(image->fault, message, sizeof image->fault);
    png_longjmp(png, 1);
}

static void on_warning(G_GNUC_UNUSED png_structp png, G_GNUC_UNUSED png_const_charp message)
{
}

static void on_read(png_structp png, png_bytep bytes, size_t size)
{
    Png *image = png_get_io_ptr(png);
    if (!afe_file_source_read_all(image->source, image->offset, bytes, size, &image->read_error))
        png_error(png, "read");
    image->offset += size;
}

static void free_png(gpointer state)
{
    Png *image = state;
    png_destroy_read_struct(&image->png, &image->header, NULL);
    g_clear_error(&image->read_error);
    g_free(image->rows);
    g_free(image);
}

/* libpng leaves `step` by a long jump when it fails, so a step may own nothing. */
static gboolean guarded(Png *image, void (*step)(Png *), GError **error)
{
    if (setjmp(png_jmpbuf(image->png)) == 0) {
        step(image);
        return TRUE;
    }
    if (image->read_error) {
        g_propagate_error(error, g_steal_pointer(&image->read_error));
        return FALSE;
    }
    g_autofree char *fault = afe_printable(image->fault, strlen(image->fault));
    return afe_file_source_fail(image->source, NULL, error,
                                _("The PNG image is damaged or too large (%s). Save it again."),
                                fault);
}

static void read_header(Png *image)
{
    png_set_read_fn(image->png, image, on_read);
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    png_set_crc_action(image->png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
#endif
    png_set_user_limits(image->png, AFE_FILE_MAX_PIXELS, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(image->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(image->png, image->header);
    image->passes = png_set_interlace_handling(image->png);
    image->width = png_get_image_width(image->png, image->header);
    image->height = png_get_image_height(image->png, image->header);
    image->bits = png_get_bit_depth(image->png, image->header);
    image->stride = png_get_channels(image->png, image->header);
    image->row_size = png_get_rowbytes(image->png, image->header);
    if (image->passes > 1 && image->row_size > MAX_INTERLACED_SIZE / image->height)
        png_error(image->png, "interlaced");
}

static void read_rows(Png *image)
{
    guint32 rows = image->passes > 1 ? image->height : 1;
    for (int pass = 0; pass < image->passes; pass++) {
        for (guint32 row = 0; row < rows; row++)
            png_read_row(image->png, image->rows + row * image->row_size, NULL);
    }
    /* The last block's checksum comes after the last row. */
    if (image->row + rows == image->height)
        png_read_end(image->png, NULL);
}

static gboolean open_png(AfeFileSource *source, GError **error)
{
    Png *image = source->state = g_new0(Png, 1);
    image->source = source;
    image->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, image, on_fault, on_warning);
    image->header = png_create_info_struct(image->png);
    if (!image->header)
        return afe_file_source_fail(source, NULL, error, _("There is not enough memory."));
    if (!guarded(image, read_header, error))
        return FALSE;
    int type = png_get_color_type(image->png, image->header);
    if (image->bits < 8 || type & PNG_COLOR_MASK_PALETTE)
        return afe_file_source_fail(
            source, NULL, error,
            _("This kind of PNG image is not read. Save it as 8-bit or 16-bit grey."));
    if (!afe_array_choose_channel(source, type & PNG_COLOR_MASK_COLOR ? 3 : 1, &image->colour,
                                  error))
        return FALSE;
    if (source->interleaved)
        return afe_file_source_fail(source, "column", error,
                                    _("Choose one of the image’s colours with --column N."));
    gsize size = image->row_size * (image->passes > 1 ? image->height : 1);
    if (!afe_memory_check(size, _("Save the image without interlacing."), error))
        return FALSE;
    image->rows = g_malloc0(size);
    source->word_bits = image->bits;
    source->pixels = image->width;
    source->samples = (guint64)image->width * image->height;
    return TRUE;
}

static gboolean read_png(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    Png *image = source->state;
    if (image->row == image->height)
        return TRUE;
    gboolean whole = image->passes > 1;
    if (image->done == 0 && (!whole || image->row == 0) && !guarded(image, read_rows, error))
        return FALSE;

    AfeNumberType type = {'u', image->bits / 8, TRUE};
    const guint8 *first = image->rows + (whole ? image->row * image->row_size : 0) +
                          (image->done * image->stride + image->colour) * type.size;
    gsize count = MIN(image->width - image->done, AFE_CHUNK_SIZE);
    guint64 position = (guint64)image->row * image->width + image->done;
    image->done = (image->done + count) % image->width;
    image->row += image->done == 0;
    return afe_array_convert(source, type, first, count, image->stride, position, chunk, error);
}

const AfeFormat afe_format_png = {open_png, read_png, free_png};
