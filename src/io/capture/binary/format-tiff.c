/* TIFF, through libtiff. Further pages are further lines. Our description is the image's. */
#include "base/error.h"
#include "base/memory.h"
#include "io/capture/binary/shape.h"
#include "io/capture/description.h"

#include <string.h>
#include <tiffio.h>
#include <unistd.h>

#define MAX_BAND_SIZE (256u << 20)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(TIFF, TIFFClose)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TIFFOpenOptions, TIFFOpenOptionsFree)

typedef struct {
    guint32 width;
    guint16 bits;
    guint16 colours;
    guint16 sample_format;
} Shape;

typedef struct {
    TIFF *file;
    char fault[160]; /* libtiff's first complaint */
    Shape shape;
    AfeArraySlice slice; /* of a row */

    guint32 height;
    guint32 tile_width; /* 0 for strips */
    guint32 band_rows;
    gsize row_size;
    guint8 *band; /* one row of a strip, or one row of tiles */
    guint32 row;
    gsize done; /* of the row */
    guint64 position;
    gboolean ended;
} Tiff;

G_GNUC_PRINTF(4, 0)
static int note_fault(G_GNUC_UNUSED TIFF *file, void *data, G_GNUC_UNUSED const char *module,
                      const char *format, va_list args)
{
    Tiff *tiff = data;
    if (tiff && !tiff->fault[0])
        g_vsnprintf(tiff->fault, sizeof tiff->fault, format, args);
    return 1;
}

/* libtiff gets a descriptor of its own, since it closes it. */
static TIFF *open_descriptor(int fd, const char *mode, Tiff *tiff)
{
    g_autoptr(TIFFOpenOptions) options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, MAX_BAND_SIZE);
    TIFFOpenOptionsSetErrorHandlerExtR(options, note_fault, tiff);
    TIFFOpenOptionsSetWarningHandlerExtR(options, note_fault, NULL);
    int copy = dup(fd);
    lseek(copy, 0, SEEK_SET);
    TIFF *file = TIFFFdOpenExt(copy, "TIFF", mode, options);
    if (!file)
        close(copy);
    return file;
}

static void free_tiff(gpointer state)
{
    Tiff *tiff = state;
    g_clear_pointer(&tiff->file, TIFFClose);
    g_free(tiff->band);
    g_free(tiff);
}

static gboolean fail_damaged(AfeFileSource *source, GError **error)
{
    const Tiff *tiff = source->state;
    g_autofree char *fault = afe_printable(tiff->fault, strlen(tiff->fault));
    return afe_file_source_fail(
        source, NULL, error,
        _("The TIFF image is damaged or too large (%s). Save it again, without "
          "compression."),
        *fault ? fault : "?");
}

static gboolean read_shape(AfeFileSource *source, TIFF *file, Shape *shape, GError **error)
{
    guint16 photometric = PHOTOMETRIC_MINISBLACK, planar = 0, compression = 0;
    TIFFGetField(file, TIFFTAG_IMAGEWIDTH, &shape->width);
    TIFFGetField(file, TIFFTAG_PHOTOMETRIC, &photometric);
    TIFFGetFieldDefaulted(file, TIFFTAG_BITSPERSAMPLE, &shape->bits);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLESPERPIXEL, &shape->colours);
    TIFFGetFieldDefaulted(file, TIFFTAG_SAMPLEFORMAT, &shape->sample_format);
    TIFFGetFieldDefaulted(file, TIFFTAG_PLANARCONFIG, &planar);
    TIFFGetFieldDefaulted(file, TIFFTAG_COMPRESSION, &compression);

    gboolean lossless = compression == COMPRESSION_NONE || compression == COMPRESSION_LZW ||
                        compression == COMPRESSION_ADOBE_DEFLATE ||
                        compression == COMPRESSION_DEFLATE || compression == COMPRESSION_PACKBITS ||
                        compression == COMPRESSION_ZSTD || compression == COMPRESSION_LZMA;
    if (!lossless)
        return afe_file_source_fail(
            source, NULL, error,
            _("The image’s compression may have changed its codes. Save it with "
              "none, LZW or ZIP."));
    gboolean whole = shape->bits == 8 || shape->bits == 16 || shape->bits == 32;
    gboolean known = shape->sample_format == SAMPLEFORMAT_UINT
                         ? whole || (shape->bits > 8 && shape->bits < 16)
                     : shape->sample_format == SAMPLEFORMAT_INT
                         ? whole
                         : shape->sample_format == SAMPLEFORMAT_IEEEFP && shape->bits == 32;
    if (!known || shape->colours == 0 || (shape->colours > 1 && planar != PLANARCONFIG_CONTIG) ||
        (photometric != PHOTOMETRIC_MINISBLACK && photometric != PHOTOMETRIC_RGB))
        return afe_file_source_fail(
            source, NULL, error,
            _("This kind of TIFF image is not read. Save it as 8-bit or 16-bit "
              "grey, with black at zero."));
    return TRUE;
}

/* The last strip may be stored whole, and any may be padded a little. libtiff notices short ones.
 */
static gboolean check_strips(AfeFileSource *source, const Tiff *tiff, GError **error)
{
    guint16 compression = 0;
    TIFFGetFieldDefaulted(tiff->file, TIFFTAG_COMPRESSION, &compression);
    if (compression != COMPRESSION_NONE || tiff->tile_width)
        return TRUE;
    guint32 rows = 0;
    TIFFGetFieldDefaulted(tiff->file, TIFFTAG_ROWSPERSTRIP, &rows);
    guint64 declared = TIFFStripSize64(tiff->file), present = TIFFGetStrileByteCount(tiff->file, 0);
    return present < declared + MAX(tiff->row_size, 8) ||
           present == (guint64)rows * tiff->row_size ||
           afe_shape_check_length(source, declared, present, error);
}

static gboolean start_page(AfeFileSource *source, Tiff *tiff, GError **error)
{
    tiff->height = tiff->tile_width = tiff->row = 0;
    tiff->band_rows = 1;
    TIFFGetField(tiff->file, TIFFTAG_IMAGELENGTH, &tiff->height);
    if (TIFFIsTiled(tiff->file)) {
        TIFFGetField(tiff->file, TIFFTAG_TILEWIDTH, &tiff->tile_width);
        TIFFGetField(tiff->file, TIFFTAG_TILELENGTH, &tiff->band_rows);
    }
    guint64 row_size = TIFFScanlineSize64(tiff->file);
    if (tiff->height == 0 || row_size == 0 || tiff->band_rows == 0 || tiff->tile_width % 8 != 0 ||
        row_size > MAX_BAND_SIZE / tiff->band_rows ||
        (tiff->tile_width && TIFFTileSize64(tiff->file) > MAX_BAND_SIZE))
        return fail_damaged(source, error);
    /* A band of tiles, one tile, and libtiff's copy of it. */
    if (!afe_memory_check(3 * row_size * tiff->band_rows, _("Save the image without tiles."),
                          error))
        return FALSE;
    tiff->row_size = row_size;
    g_free(tiff->band);
    /* Unpacking looks two bytes ahead. */
    tiff->band = g_malloc0(tiff->row_size * tiff->band_rows + 2);
    return check_strips(source, tiff, error);
}

static gboolean next_page(AfeFileSource *source, Tiff *tiff, GError **error)
{
    guint32 kind;
    do {
        tiff->ended = TIFFLastDirectory(tiff->file);
        if (tiff->ended)
            return TRUE;
        if (!TIFFReadDirectory(tiff->file))
            return fail_damaged(source, error);
        TIFFGetFieldDefaulted(tiff->file, TIFFTAG_SUBFILETYPE, &kind);
    } while (kind & FILETYPE_REDUCEDIMAGE);

    Shape shape = {0};
    if (!read_shape(source, tiff->file, &shape, error))
        return FALSE;
    if (shape.width != tiff->shape.width || shape.bits != tiff->shape.bits ||
        shape.colours != tiff->shape.colours || shape.sample_format != tiff->shape.sample_format)
        return afe_file_source_fail(
            source, NULL, error,
            _("The image’s pages differ in width or depth. Save each page as a separate file."));
    return start_page(source, tiff, error);
}

static gboolean open_tiff(AfeFileSource *source, GError **error)
{
    Tiff *tiff = source->state = g_new0(Tiff, 1);
    /* "m": no mapping, which would turn a shrinking file into a crash. */
    tiff->file = open_descriptor(source->fd, "rm", tiff);
    if (!tiff->file)
        return fail_damaged(source, error);
    const char *description = "";
    TIFFGetField(tiff->file, TIFFTAG_IMAGEDESCRIPTION, &description);
    if (!afe_description_apply(source, description, error) ||
        !read_shape(source, tiff->file, &tiff->shape, error) || !start_page(source, tiff, error) ||
        !afe_shape_choose_colour(source, tiff->shape.width, tiff->shape.colours, &tiff->slice,
                                 error))
        return FALSE;
    source->word_bits = tiff->shape.bits == 32 ? 0 : tiff->shape.bits;
    if (tiff->shape.bits == 16)
        source->stored = (AfeStoredWords){TIFFIsBigEndian(tiff->file) ? AFE_BYTE_ORDER_BIG
                                                                      : AFE_BYTE_ORDER_LITTLE,
                                          tiff->shape.sample_format == SAMPLEFORMAT_INT, 0};
    if (TIFFLastDirectory(tiff->file) && !source->described)
        source->samples = source->pixels * tiff->height;
    return TRUE;
}

static gboolean read_band(Tiff *tiff)
{
    if (!tiff->tile_width)
        return TIFFReadScanline(tiff->file, tiff->band, tiff->row, 0) >= 0;
    g_autofree guint8 *tile = g_malloc0(TIFFTileSize64(tiff->file));
    gsize tile_row_size = TIFFTileRowSize64(tiff->file);
    for (guint64 x = 0, at = 0; x < tiff->shape.width; x += tiff->tile_width, at += tile_row_size) {
        if (!tile || TIFFReadTile(tiff->file, tile, (guint32)x, tiff->row, 0, 0) < 0)
            return FALSE;
        for (gsize y = 0; y < tiff->band_rows; y++)
            memcpy(tiff->band + y * tiff->row_size + at, tile + y * tile_row_size,
                   MIN(tile_row_size, tiff->row_size - at));
    }
    return TRUE;
}

/* Samples of 9 to 15 bits lie end to end, highest bit first. */
static void unpack(const guint8 *row, guint bits, gsize first, gsize count, gsize stride,
                   AfeChunk *chunk)
{
    for (gsize i = 0; i < count; i++) {
        gsize bit = (first + i * stride) * bits;
        const guint8 *at = row + bit / 8;
        guint window = at[0] << 16 | at[1] << 8 | at[2];
        chunk->words[i] = (guint16)(window >> (24 - bits - bit % 8) & ((1u << bits) - 1));
    }
    chunk->in_words = TRUE;
    chunk->count = count;
}

static gboolean read_tiff(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    Tiff *tiff = source->state;
    if (g_cancellable_set_error_if_cancelled(source->cancellable, error) ||
        (tiff->row == tiff->height && !next_page(source, tiff, error)))
        return FALSE;
    if (tiff->ended)
        return TRUE;
    if (tiff->done == 0 && tiff->row % tiff->band_rows == 0 && !read_band(tiff))
        return fail_damaged(source, error);

    const Shape *shape = &tiff->shape;
    const guint8 *row = tiff->band + tiff->row % tiff->band_rows * tiff->row_size;
    gsize count = MIN(source->pixels - tiff->done, AFE_CHUNK_SIZE);
    gsize first = tiff->done * tiff->slice.stride + tiff->slice.first;
    guint64 position = tiff->position;
    tiff->position += count;
    tiff->done = (tiff->done + count) % source->pixels;
    tiff->row += tiff->done == 0;

    if (shape->bits % 8 != 0) {
        unpack(row, shape->bits, first, count, tiff->slice.stride, chunk);
        return TRUE;
    }
    AfeNumberType type = {"uif"[shape->sample_format - SAMPLEFORMAT_UINT], shape -> bits / 8,
                          G_BYTE_ORDER == G_BIG_ENDIAN};
    return afe_array_convert(source, type, row + first * type.size, count, tiff->slice.stride,
                             position, chunk, error);
}

const AfeFormat afe_format_tiff = {open_tiff, read_tiff, free_tiff};

gboolean afe_tiff_write(const AfeCapture *capture, FILE *stream, GError **error)
{
    Tiff faults = {0};
    g_autofree char *description = afe_description_format(capture, "");
    g_autoptr(TIFF) file = open_descriptor(fileno(stream), "w", &faults);
    gboolean written = file && TIFFSetField(file, TIFFTAG_IMAGEWIDTH, (guint32)capture->pixels) &&
                       TIFFSetField(file, TIFFTAG_IMAGELENGTH, (guint32)capture->lines) &&
                       TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 16) &&
                       TIFFSetField(file, TIFFTAG_SAMPLESPERPIXEL, 1) &&
                       TIFFSetField(file, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK) &&
                       TIFFSetField(file, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
                       TIFFSetField(file, TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(file, 0)) &&
                       TIFFSetField(file, TIFFTAG_IMAGEDESCRIPTION, description);
    for (gsize line = 0; written && line < capture->lines; line++)
        written = TIFFWriteScanline(file, capture->samples + line * capture->pixels, (guint32)line,
                                    0) >= 0;
    if (!written || !TIFFFlush(file))
        return afe_fail(error, AFE_ERROR_STORAGE, _("Cannot write the TIFF image: %s"),
                        faults.fault);
    return TRUE;
}
