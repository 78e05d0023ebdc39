/* FITS images, cubes and tables, through cfitsio. The samples are the physical values, after BSCALE
 * and BZERO. */
#include "base/memory.h"
#include "io/capture/array-list.h"
#include "io/capture/binary/fits.h"
#include "io/capture/binary/shape.h"
#include "io/capture/packed/unpacked.h"

#include <string.h>

#define MAX_AXES 8
#define CARD_SIZE 80
#define BLOCK_SIZE 2880
#define MAX_TILE_ROW_PIXELS (64u << 20)

typedef struct {
    gboolean is_table;
    int bitpix;
    guint rank;
    guint64 lengths[MAX_AXES]; /* the slowest axis first; a table's rows and columns */
} Unit;

typedef struct {
    fitsfile *file;
    int column; /* of a table; 0 for an image */
    guint64 row_length;
    gboolean in_words;
    gboolean has_blanks;
    AfeArraySlice slice;
    guint64 done;
} Fits;

static void free_fits(gpointer state)
{
    Fits *fits = state;
    int status = 0;
    if (fits->file)
        afe_fits.ffclos(fits->file, &status);
    g_free(fits);
}

/* `number` is 0 for the primary one. A unit without data has rank 0. */
static int enter_unit(fitsfile *file, guint number, Unit *unit)
{
    int status = 0, type = 0, rank = 0, columns = 0;
    LONGLONG axes[MAX_AXES] = {0};
    *unit = (Unit){0};
    if (afe_fits.ffmahd(file, (int)number + 1, &type, &status))
        return status;
    unit->is_table = type != IMAGE_HDU;
    if (unit->is_table) {
        afe_fits.ffgncl(file, &columns, &status);
        afe_fits.ffgnrwll(file, &axes[1], &status);
        axes[0] = columns;
        rank = 2;
    } else {
        afe_fits.ffgiprll(file, MAX_AXES, &unit->bitpix, &rank, axes, &status);
    }
    if (status || rank > MAX_AXES)
        return status ? status : BAD_NAXIS;
    for (int i = 0; i < rank; i++) {
        if (axes[i] <= 0)
            return 0;
        unit->lengths[rank - 1 - i] = axes[i];
    }
    unit->rank = rank;
    return 0;
}

/* What a header's earlier cards said. */
typedef struct {
    gboolean is_rice;
    gboolean lacks_block_size;
} Compression;

/* cfitsio allocates and divides by these numbers unchecked. */
static gboolean is_sane(const char *card, Compression *compression)
{
    g_autofree char *text = g_strndup(card, CARD_SIZE);
    const char *sign = strchr(text, '=');
    double value = sign ? g_ascii_strtod(sign + 1, NULL) : 0;
    if (g_str_has_prefix(text, "TFIELDS"))
        return value >= 0 && value <= 999;
    if (g_str_has_prefix(text, "ZNAXIS") || g_str_has_prefix(text, "ZTILE"))
        return value >= 1 && value <= G_MAXINT;
    compression->is_rice |= g_str_has_prefix(text, "ZCMPTYPE") && strstr(text, "RICE_");
    compression->lacks_block_size |= g_str_has_prefix(text, "ZVAL1 ") && !(value >= 1);
    return !compression->is_rice || !compression->lacks_block_size;
}

/* `found` says whether an extension follows the current unit. */
static gboolean check_next_header(AfeFileSource *source, fitsfile *file, gboolean *found,
                                  GError **error)
{
    LONGLONG header, data, end = 0;
    int status = 0;
    afe_fits.ffghadll(file, &header, &data, &end, &status);
    Compression compression = {0};
    *found = FALSE;
    for (guint64 offset = end; end > header; offset += BLOCK_SIZE) {
        char block[BLOCK_SIZE];
        gssize size = afe_file_source_read(source, offset, block, sizeof block, error);
        *found |= size >= 8 && memcmp(block, "XTENSION", 8) == 0;
        if (size < 0 || !*found)
            return size >= 0;
        if (size < BLOCK_SIZE)
            return afe_fits_succeeded(source, NO_END, error);
        for (const char *card = block; card < block + BLOCK_SIZE; card += CARD_SIZE) {
            if (memcmp(card, "END     ", 8) == 0)
                return TRUE;
            if (!is_sane(card, &compression))
                return afe_fits_succeeded(source, BAD_DIMEN, error);
        }
    }
    return TRUE;
}

static gboolean choose_unit(AfeFileSource *source, fitsfile *file, Unit *unit, GError **error)
{
    g_autoptr(AfeArrayList) list = afe_array_list_new();
    guint number = 0;
    for (gboolean more = TRUE; more; number++) {
        if (number == AFE_FILE_MAX_ARRAYS)
            return afe_array_list_fail_long(source, error);
        if (!afe_fits_succeeded(source, enter_unit(file, number, unit), error))
            return FALSE;
        g_autofree char *name = afe_fits_text(file, "EXTNAME");
        if (unit->rank > 0)
            afe_array_list_add(list, *name || number > 0 ? name : "PRIMARY", number, unit->lengths,
                               unit->rank);
        if (!check_next_header(source, file, &more, error))
            return FALSE;
    }
    return afe_array_list_choose(list, source, &number, error) &&
           afe_fits_succeeded(source, enter_unit(file, number, unit), error);
}

/* The data is followed by zeros or spaces up to a whole block, and then by an extension or nothing.
 * Some writers leave the filling out. */
static gboolean measure_data(AfeFileSource *source, fitsfile *file, guint64 declared,
                             guint64 *present, GError **error)
{
    LONGLONG header, start = 0, end;
    int status = 0;
    afe_fits.ffghadll(file, &header, &start, &end, &status);
    *present = source->info->size - MIN((guint64)start, source->info->size);
    if (*present <= declared)
        return TRUE;
    char rest[2 * BLOCK_SIZE];
    gssize filling = (gssize)((BLOCK_SIZE - declared % BLOCK_SIZE) % BLOCK_SIZE);
    gssize size = afe_file_source_read(source, start + declared, rest, sizeof rest, error);
    if (size >= filling + 8 && memcmp(rest + filling, "XTENSION", 8) == 0) {
        *present = declared + filling;
        size = filling;
    }
    gssize blank = 0;
    while (blank < size && (rest[blank] == '\0' || g_ascii_isspace(rest[blank])))
        blank++;
    if (blank == size)
        *present = declared;
    return size >= 0;
}

/* `present` is how many of the declared bytes are there. */
static gboolean check_length(AfeFileSource *source, fitsfile *file, guint64 *present,
                             GError **error)
{
    double size = fabs(afe_fits_number(file, "BITPIX", 8)) / 8;
    for (int axis = 1; axis <= afe_fits_number(file, "NAXIS", 0) && axis <= MAX_AXES; axis++) {
        g_autofree char *key = g_strdup_printf("NAXIS%d", axis);
        size *= afe_fits_number(file, key, 0);
    }
    size += afe_fits_number(file, "PCOUNT", 0);
    guint64 declared = size >= 0 && size < 1e18 ? (guint64)size : G_MAXINT64;
    if (!measure_data(source, file, declared, present, error) ||
        !afe_shape_check_length(source, declared, *present, error))
        return FALSE;
    *present = MIN(*present, declared);
    return TRUE;
}

/* cfitsio reads whole blocks, so the last one is filled up in a copy. */
static gboolean fill_last_block(AfeFileSource *source, guint64 *size, GError **error)
{
    *size = source->info->size;
    if (*size % BLOCK_SIZE == 0)
        return TRUE;
    g_autoptr(AfeUnpacked) copy = afe_unpacked_new(source, error);
    for (guint64 offset = 0; copy && offset < *size; offset += BLOCK_SIZE) {
        char block[BLOCK_SIZE] = {0};
        if (afe_file_source_read(source, offset, block, sizeof block, error) < 0 ||
            !afe_unpacked_add(copy, block, sizeof block, G_MAXUINT64, error))
            return FALSE;
    }
    return copy && afe_unpacked_commit(copy, error);
}

static gboolean check_tiles(AfeFileSource *source, const Fits *fits, const Unit *unit,
                            GError **error)
{
    const FITSfile *own = fits->file->Fptr;
    if (own->cn_zscale > 0 || (own->compress_type == HCOMPRESS_1 && own->hcomp_scale != 0))
        return afe_file_source_fail(source, NULL, error,
                                    _("The image’s compression has changed its codes. Save it as "
                                      "integers, with lossless compression or none."));
    /* cfitsio keeps a row of tiles. */
    double pixels = (double)MAX(own->znaxis[0], own->tilesize[0]), total = abs(unit->bitpix) / 8.0;
    for (guint i = 0; i < unit->rank; i++) {
        pixels *= i > 0 && i < MAX_COMPRESS_DIM ? (double)own->tilesize[i] : 1;
        total *= (double)unit->lengths[i];
    }
    if (!afe_unpack_check(source, (guint64)MIN(total, 1e18), source->info->size, error))
        return FALSE;
    if (pixels <= MAX_TILE_ROW_PIXELS)
        return afe_memory_check(3 * sizeof(double) * (guint64)pixels,
                                _("Save the image without tiles."), error);
    return afe_file_source_fail(
        source, NULL, error,
        _("A row of the image’s tiles has more than the limit of %u pixels. "
          "Save it with smaller tiles."),
        MAX_TILE_ROW_PIXELS);
}

static gboolean open_image(AfeFileSource *source, Fits *fits, const Unit *unit, guint64 present,
                           GError **error)
{
    int status = 0;
    gboolean tiled = afe_fits.fits_is_compressed_image(fits->file, &status);
    double zero = afe_fits_number(fits->file, "BZERO", 0);
    gboolean plain =
        afe_fits_number(fits->file, "BSCALE", 1) == 1 && fabs(zero) <= 65536 && zero == floor(zero);
    /* With its search for blanks, cfitsio would also take the tiniest floats for 0. */
    fits->has_blanks = unit->bitpix > 0 && (!isnan(afe_fits_number(fits->file, "BLANK", NAN)) ||
                                            (tiled && fits->file->Fptr->cn_zblank != 0));
    fits->in_words = plain && !fits->has_blanks && !source->options->lsb &&
                     ((unit->bitpix == 16 && zero == 32768) || (unit->bitpix == 8 && zero == 0));
    if (plain && unit->bitpix > 0) {
        afe_shape_note_type(source, (AfeNumberType){'i', unit->bitpix / 8, TRUE});
        source->stored.zero = (gint64)zero;
    }
    AfeArrayShape shape;
    if ((tiled && !check_tiles(source, fits, unit, error)) ||
        !afe_fits_read_description(source, fits->file, error) ||
        !afe_shape_from_axes(source, unit->lengths, unit->rank, &shape, error) ||
        !afe_shape_select(source, shape, AFE_TABLE_COLUMNS, &fits->slice, error))
        return FALSE;
    if (!tiled)
        afe_shape_clip(&fits->slice, present / MAX(abs(unit->bitpix) / 8, 1));
    return TRUE;
}

static gboolean open_table(AfeFileSource *source, Fits *fits, const Unit *unit, guint64 present,
                           GError **error)
{
    guint64 row_size = (guint64)CLAMP(afe_fits_number(fits->file, "NAXIS1", 1), 1, 1e18);
    guint64 rows = MIN(unit->lengths[0], present / row_size);
    if (!afe_fits_find_vector(source, fits->file, &fits->column, error))
        return FALSE;
    if (!fits->column)
        return afe_fits_unpack_table(source, fits->file, rows, error);
    int type = 0, status = 0;
    LONGLONG repeat = 0, width = 0;
    afe_fits.ffgtclll(fits->file, fits->column, &type, &repeat, &width, &status);
    g_autofree char *zero_key = g_strdup_printf("TZERO%d", fits->column);
    g_autofree char *scale_key = g_strdup_printf("TSCAL%d", fits->column);
    double zero = afe_fits_number(fits->file, zero_key, 0);
    if (type == TSHORT && (zero == 0 || zero == 32768) &&
        afe_fits_number(fits->file, scale_key, 1) == 1)
        source->stored = (AfeStoredWords){AFE_BYTE_ORDER_BIG, TRUE, (gint64)zero};
    fits->has_blanks = type != TFLOAT && type != TDOUBLE;
    source->pixels = fits->row_length = repeat;
    fits->slice = (AfeArraySlice){0, rows * repeat, 1};
    return afe_fits_succeeded(source, status, error);
}

static gboolean open_fits(AfeFileSource *source, GError **error)
{
    guint64 size, present;
    if (!afe_fits_check(error) || !fill_last_block(source, &size, error))
        return FALSE;
    source->info->size = size;
    Fits *fits = source->state = g_new0(Fits, 1);
    g_autofree char *path = afe_library_path(source->fd);
    int status = 0;
    afe_fits.ffdkopn(&fits->file, path, READONLY, &status);
    Unit unit;
    if (!afe_fits_succeeded(source, status, error) ||
        !choose_unit(source, fits->file, &unit, error) ||
        !check_length(source, fits->file, &present, error) ||
        !(unit.is_table ? open_table : open_image)(source, fits, &unit, present, error))
        return FALSE;
    source->samples = fits->slice.count;
    return TRUE;
}

static gboolean read_fits(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    Fits *fits = source->state;
    AfeArraySlice slice = fits->slice;
    guint64 done = fits->done, first = slice.first + done * slice.stride;
    gsize count = MIN(slice.count - done, MAX(AFE_CHUNK_SIZE / slice.stride, 1));
    if (count == 0 || g_cancellable_set_error_if_cancelled(source->cancellable, error))
        return count == 0;
    fits->done += count;

    LONGLONG span = ((LONGLONG)count - 1) * (LONGLONG)slice.stride + 1;
    int status = 0, any;
    if (fits->in_words && slice.stride == 1) {
        afe_fits.ffgpv(fits->file, TUSHORT, (LONGLONG)first + 1, span, NULL, chunk->words, &any,
                       &status);
        chunk->in_words = TRUE;
        chunk->count = status ? 0 : count;
        return afe_fits_succeeded(source, status, error);
    }
    g_autofree double *values = g_new(double, span);
    double blank = fits->has_blanks ? NAN : 0;
    if (fits->column)
        afe_fits.ffgcv(fits->file, TDOUBLE, fits->column, (LONGLONG)(first / fits->row_length) + 1,
                       (LONGLONG)(first % fits->row_length) + 1, span, &blank, values, &any,
                       &status);
    else
        afe_fits.ffgpv(fits->file, TDOUBLE, (LONGLONG)first + 1, span, &blank, values, &any,
                       &status);
    AfeNumberType type = {'f', sizeof *values, G_BYTE_ORDER == G_BIG_ENDIAN};
    return afe_fits_succeeded(source, status, error) &&
           afe_array_convert(source, type, (guint8 *)values, count, slice.stride, done, chunk,
                             error);
}

const AfeFormat afe_format_fits = {open_fits, read_fits, free_fits};
