/* Netpbm's grey and colour maps, binary (P5, P6) and plain (P2, P3). Our description is in its
 * comments. */
#include "io/capture/binary/shape.h"
#include "io/capture/description.h"
#include "io/capture/text/cells.h"

#include <string.h>

typedef struct {
    AfeArray array;      /* first, for afe_array_read() */
    AfeTextLines *lines; /* of a plain file */
    AfeTextSpan rest;
    guint64 colour;
    guint64 declared; /* numbers, of all colours */
} Pgm;

static void free_pgm(gpointer state)
{
    g_clear_pointer(&((Pgm *)state)->lines, afe_text_lines_free);
    g_free(state);
}

/* The header's next number, or 0. */
static guint64 next_number(const char **at)
{
    while (g_ascii_isspace(**at) || **at == '#')
        *at += **at == '#' ? strcspn(*at, "\r\n") : 1;
    guint64 number = g_ascii_isdigit(**at) ? g_ascii_strtoull(*at, (char **)at, 10) : 0;
    return number <= G_MAXINT32 ? number : 0;
}

static gboolean place_samples(AfeFileSource *source, Pgm *pgm, const char *head,
                              AfeArraySlice slice, GError **error)
{
    AfeArray *array = &pgm->array;
    guint64 size = pgm->declared * array->type.size, left = source->info->size - array->offset;
    /* A stray byte before the samples, as CR LF leaves it, would shift them all. */
    if (head[array->offset - 1] == '\r' && head[array->offset] == '\n' && left == size + 1) {
        array->offset++;
        left--;
    }
    afe_shape_clip(&slice, left / array->type.size);
    array->offset += slice.first * array->type.size;
    array->count = slice.count;
    afe_shape_note_type(source, array->type);
    return afe_shape_check_length(source, size, left, error);
}

static gboolean open_pgm(AfeFileSource *source, GError **error)
{
    AfeFileInfo *info = source->info;
    g_autofree char *head = g_malloc0(AFE_FILE_MAX_HEADER_SIZE + 1);
    if (afe_file_source_read(source, 0, head, AFE_FILE_MAX_HEADER_SIZE, error) < 0)
        return FALSE;
    const char *at = head + 2;
    guint64 width = next_number(&at);
    guint64 height = next_number(&at);
    guint64 white = next_number(&at);
    if (head[0] != 'P' || !head[1] || !strchr("2356", head[1]) || !width || !height || !white ||
        white > G_MAXUINT16 || width * height > AFE_FILE_MAX_SIZE || !g_ascii_isspace(*at))
        return afe_file_source_fail(source, NULL, error,
                                    _("The image’s header is damaged. Save the image again."));
    gsize header_size = at - head + 1;
    g_autofree char *comments = g_strndup(head, header_size);
    if (!afe_description_apply(source, comments, error))
        return FALSE;
    if (info->bits && white != G_MAXUINT8 && white != G_MAXUINT16 && white + 1 != 1u << info->bits)
        afe_file_info_warn(info, _("The image’s white is %u, which does not match %u bits."),
                           (guint)white, info->bits);

    guint colours = strchr("36", head[1]) ? 3 : 1;
    AfeArraySlice slice;
    if (!afe_shape_choose_colour(source, width, colours, &slice, error))
        return FALSE;
    Pgm *pgm = source->state = g_new0(Pgm, 1);
    pgm->colour = slice.first;
    pgm->declared = width * height * colours;
    source->samples = slice.count = source->pixels * height;
    pgm->array = (AfeArray){
        {'u', white > G_MAXUINT8 ? 2 : 1, TRUE}, header_size, slice.count, slice.stride, 0};
    source->word_bits = 8 * pgm->array.type.size;
    if (strchr("56", head[1]))
        return place_samples(source, pgm, head, slice, error);
    pgm->lines = afe_text_lines_new(source, error);
    return pgm->lines != NULL;
}

/* A plain file is read from its start, so that lines keep their numbers. */
#define HEADER_WORDS 4

static gboolean read_plain(AfeFileSource *source, Pgm *pgm, AfeChunk *chunk, GError **error)
{
    const AfeDialect dialect = {.separator = ' '};
    chunk->has_rows = TRUE;
    while (chunk->count < AFE_CHUNK_SIZE) {
        AfeTextSpan word;
        if (!afe_cells_next(&pgm->rest, ' ', &word) || (word.length > 0 && *word.start == '#')) {
            if (!afe_text_lines_next(pgm->lines, &pgm->rest, error))
                return FALSE;
            if (!pgm->rest.start)
                return pgm->array.done == pgm->declared + HEADER_WORDS ||
                       afe_file_source_fail(source, NULL, error,
                                            _("The image does not hold the %llu samples that its "
                                              "header declares. Save it again."),
                                            (unsigned long long)pgm->declared);
            continue;
        }
        if (pgm->array.done++ < HEADER_WORDS)
            continue;
        AfeTextCell cell = afe_cell_parse(word, &dialect);
        if (cell.kind != AFE_CELL_INTEGER)
            return afe_file_source_fail(source, NULL, error,
                                        _("The image is damaged on line %llu. Save it again."),
                                        (unsigned long long)pgm->lines->number);
        if ((pgm->array.done - 1 - HEADER_WORDS) % pgm->array.stride != pgm->colour)
            continue;
        chunk->rows[chunk->count] = pgm->lines->number;
        chunk->values[chunk->count++] = (gint64)cell.value;
    }
    return TRUE;
}

static gboolean read_pgm(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    Pgm *pgm = source->state;
    return pgm->lines ? read_plain(source, pgm, chunk, error)
                      : afe_array_read(source, chunk, error);
}

const AfeFormat afe_format_pgm = {open_pgm, read_pgm, free_pgm};

gboolean afe_pgm_write(const AfeCapture *capture, FILE *stream, G_GNUC_UNUSED GError **error)
{
    g_autofree char *description = afe_description_format(capture, "# ");
    guint white = (1u << capture->chip->bits) - 1;
    fprintf(stream, "P5\n%s%zu %zu\n%u\n", description, capture->pixels, capture->lines, white);
    if (white > G_MAXUINT8) {
        afe_array_write(capture, 0, 0, TRUE, stream);
        return TRUE;
    }
    for (gsize i = 0; i < capture->lines * capture->pixels; i++)
        putc_unlocked(capture->samples[i], stream);
    return TRUE;
}
