/* Netpbm's grey map, binary (P5) and plain (P2). Our description is in its comments. */
#include "io/capture/binary/array.h"
#include "io/capture/description.h"
#include "io/capture/text/cells.h"

#include <string.h>

typedef struct {
    AfeArray array;      /* first, for afe_array_read() */
    AfeTextLines *lines; /* of a plain file */
    AfeTextSpan rest;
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

static gboolean check_size(AfeFileSource *source, const AfeArray *array, GError **error)
{
    guint64 size = array->count * array->type.size, left = source->info->size - array->offset;
    /* A stray byte before the samples, as CR LF leaves it, would shift them all. */
    if (left != size)
        return afe_file_source_fail(source, NULL, error,
                                    _("The header declares one image of %llu bytes, but %llu "
                                      "follow. Copy or save the file again, in binary mode."),
                                    (unsigned long long)size, (unsigned long long)left);
    return TRUE;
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
    if (head[0] != 'P' || (head[1] != '5' && head[1] != '2') || !width || !height || !white ||
        white > G_MAXUINT16 || !g_ascii_isspace(*at))
        return afe_file_source_fail(source, NULL, error,
                                    _("The PGM header is damaged. Save the image again."));
    gsize header_size = at - head + 1;
    head[header_size] = '\0';
    if (!afe_description_apply(source, head, error))
        return FALSE;
    if (info->bits && white != G_MAXUINT8 && white != G_MAXUINT16 && white + 1 != 1u << info->bits)
        afe_file_info_warn(info, _("The image’s white is %u, which does not match %u bits."),
                           (guint)white, info->bits);

    Pgm *pgm = source->state = g_new0(Pgm, 1);
    pgm->array =
        (AfeArray){{'u', white > G_MAXUINT8 ? 2 : 1, TRUE}, header_size, width * height, 1, 0};
    source->word_bits = 8 * pgm->array.type.size;
    source->pixels = width;
    source->samples = pgm->array.count;
    if (head[1] == '5')
        return check_size(source, &pgm->array, error);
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
                return pgm->array.done == pgm->array.count + HEADER_WORDS ||
                       afe_file_source_fail(source, NULL, error,
                                            _("The image does not hold the %llu samples that its "
                                              "header declares. Save it again."),
                                            (unsigned long long)pgm->array.count);
            continue;
        }
        if (pgm->array.done++ < HEADER_WORDS)
            continue;
        AfeTextCell cell = afe_cell_parse(word, &dialect);
        if (cell.kind != AFE_CELL_INTEGER)
            return afe_file_source_fail(source, NULL, error,
                                        _("The image is damaged on line %llu. Save it again."),
                                        (unsigned long long)pgm->lines->number);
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
