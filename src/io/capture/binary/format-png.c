/* PNG, through libpng. Gamma is not applied, and alpha is left out. */
#include "base/memory.h"
#include "io/capture/binary/shape.h"
#include "io/capture/packed/unpacked.h"
#include "io/capture/words.h"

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
    guint colours;
    gboolean packed;   /* several pixels to a byte, or a palette */
    gboolean grey;     /* the palette's colours are all alike */
    guint scaled_from; /* the bits of codes that sBIT says were scaled up, or 0 */
    guint low_depth;   /* of grey with under 8 bits, which is scaled up to 8; else 0 */
    gboolean overlong;
    AfeArraySlice slice;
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

/* libpng takes more rows than the header declares as a trifle. */
static void on_warning(png_structp png, png_const_charp message)
{
    Png *image = png_get_error_ptr(png);
    image->overlong |= strstr(message, "Too much image data") != NULL;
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

static void expand_palette(Png *image)
{
    png_colorp palette = NULL;
    int count = 0;
    png_get_PLTE(image->png, image->header, &palette, &count);
    image->grey = TRUE;
    for (int i = 0; i < count; i++)
        image->grey &= palette[i].red == palette[i].green && palette[i].red == palette[i].blue;
    png_set_palette_to_rgb(image->png);
}

static void read_header(Png *image)
{
    png_set_read_fn(image->png, image, on_read);
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    png_set_crc_action(image->png, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
#endif
    png_set_user_limits(image->png, AFE_FILE_MAX_PIXELS, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(image->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(image->png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "sBIT",
                                1);
    png_read_info(image->png, image->header);
    guint stored_bits = png_get_bit_depth(image->png, image->header);
    image->passes = png_set_interlace_handling(image->png);
    if (png_get_color_type(image->png, image->header) == PNG_COLOR_TYPE_PALETTE)
        expand_palette(image);
    else if (stored_bits < 8)
        image->low_depth = stored_bits;
    if (image->low_depth)
        png_set_expand_gray_1_2_4_to_8(image->png);
    png_set_strip_alpha(image->png);
    image->width = png_get_image_width(image->png, image->header);
    image->height = png_get_image_height(image->png, image->header);
    image->colours = png_get_color_type(image->png, image->header) & PNG_COLOR_MASK_COLOR ? 3 : 1;
    image->bits = MAX(stored_bits, 8);
    image->row_size = (gsize)image->width * image->colours * image->bits / 8;
    image->packed =
        stored_bits < 8 || png_get_color_type(image->png, image->header) == PNG_COLOR_TYPE_PALETTE;
    if (image->passes > 1 && image->row_size > MAX_INTERLACED_SIZE / image->height)
        png_error(image->png, "interlaced");
    png_read_update_info(image->png, image->header);
    if (png_get_rowbytes(image->png, image->header) != image->row_size)
        png_error(image->png, "rows");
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
    if (image->overlong && !image->source->options->skip_invalid)
        png_error(image->png, "more rows than its header declares");
}

/* Only when the converter has just those bits, and no option says where they lie. */
static guint find_scaling(const Png *image)
{
    const AfeReadOptions *options = image->source->options;
    guint bits = image->source->info->bits;
    png_color_8p significant = NULL;
    if (image->low_depth)
        return image->low_depth == bits ? bits : 0;
    if (!png_get_sBIT(image->png, image->header, &significant) || options->justify ||
        options->byte_order || options->lsb || bits >= image->bits)
        return 0;
    return bits == (image->colours == 1 ? significant->gray : significant->green) ? bits : 0;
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
    if (image->packed &&
        !afe_unpack_check(source, (guint64)image->width * image->height, G_MAXUINT64, error))
        return FALSE;
    if (!afe_shape_choose_colour(source, image->width,
                                 image->grey && !source->options->column ? 1 : image->colours,
                                 &image->slice, error))
        return FALSE;
    if (image->grey)
        image->slice.stride = image->colours;
    gsize size = image->row_size * (image->passes > 1 ? image->height : 1);
    if (!afe_memory_check(size, _("Save the image without interlacing."), error))
        return FALSE;
    image->rows = g_malloc0(size);
    image->scaled_from = find_scaling(image);
    afe_shape_note_type(source, (AfeNumberType){'u', image->bits / 8, TRUE});
    source->samples = source->pixels * image->height;
    return TRUE;
}

/* The standard fills the bits below by scaling, by repeating the top ones, or with zeros. Some
 * programs set sBIT and leave the codes as they are. */
static gboolean unscale(Png *image, AfeChunk *chunk, guint64 position, GError **error)
{
    guint shift = image->bits - image->scaled_from;
    double factor = ((1u << image->bits) - 1.0) / ((1u << image->scaled_from) - 1.0);
    gboolean scaled = TRUE;
    for (gsize i = 0; i < chunk->count; i++) {
        guint word = chunk->words[i], code = word >> shift;
        scaled &= word == code << shift || fabs(word - code * factor) <= 1;
    }
    if (!scaled && position > 0) {
        afe_file_info_set_error(image->source->info, "justify", error,
                                _("The image says that its codes were scaled up, but not all were. "
                                  "Give --justify right or left."));
        return afe_error_offer_each(error, "justify=right justify=left");
    }
    if (scaled)
        afe_words_recode(chunk->words, chunk->count, 0, shift, 0);
    else
        image->scaled_from = 0;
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
                          (image->done * image->slice.stride + image->slice.first) * type.size;
    gsize count = MIN(source->pixels - image->done, AFE_CHUNK_SIZE);
    guint64 position = image->row * source->pixels + image->done;
    image->done = (image->done + count) % source->pixels;
    image->row += image->done == 0;
    if (!afe_array_convert(source, type, first, count, image->slice.stride, position, chunk, error))
        return FALSE;
    if (!image->scaled_from || !chunk->in_words || unscale(image, chunk, position, error))
        return TRUE;
    chunk->count = 0;
    return FALSE;
}

const AfeFormat afe_format_png = {open_png, read_png, free_png};
