/* MathWorks, "MAT-File Format", chapter 1. */
#include "io/capture/binary/mat-elements.h"

#include "io/capture/packed/inflate.h"

#include <string.h>

#define HEADER_SIZE 128
#define TAG_SIZE 8
#define MAX_DEPTH 64
#define MAX_RANK 32
#define COPY_SIZE 65536

/* Types of elements, and classes of matrices. */
enum {
    INT32 = 5,
    MATRIX = 14,
    COMPRESSED = 15
};
enum {
    CELL = 1,
    STRUCT = 2,
    FIRST_NUMERIC = 6,
    LAST_NUMERIC = 15,
    FUNCTION = 16,
    OPAQUE = 17
};

static gboolean copy(AfeFileSource *source, guint64 offset, guint64 end, AfeUnpacked *unpacked,
                     GError **error)
{
    g_autofree char *buffer = g_malloc(COPY_SIZE);
    for (; offset < end; offset += COPY_SIZE) {
        gsize size = MIN(end - offset, COPY_SIZE);
        if (!afe_file_source_read_all(source, offset, buffer, size, error) ||
            !afe_unpacked_add(unpacked, buffer, size, offset + size, error))
            return FALSE;
    }
    return TRUE;
}

typedef struct {
    AfeFileSource *source;
    gboolean big_endian;
    gboolean compressed;
} File;

typedef struct {
    guint32 type;
    guint64 start, end; /* of its data */
    guint64 next;
} Element;

static gboolean read_words(const File *file, guint64 offset, guint32 *words, gsize count,
                           GError **error)
{
    if (!afe_file_source_read_all(file->source, offset, words, count * sizeof *words, error))
        return FALSE;
    for (gsize i = 0; i < count; i++)
        words[i] = file->big_endian ? GUINT32_FROM_BE(words[i]) : GUINT32_FROM_LE(words[i]);
    return TRUE;
}

static gboolean fail_length(const File *file, GError **error)
{
    return afe_file_source_fail(
        file->source, NULL, error,
        _("A variable is not as long as its header declares. Copy or save the file again."));
}

static gboolean read_element(const File *file, guint64 offset, guint64 limit, Element *element,
                             GError **error)
{
    guint32 tag[2];
    if (!read_words(file, offset, tag, 2, error))
        return FALSE;
    /* Up to four bytes fit into the tag. Only compressed data is not padded. */
    guint64 start = offset + TAG_SIZE, padding = tag[0] == COMPRESSED ? 0 : -tag[1] % 8;
    *element = tag[0] >> 16
                   ? (Element){tag[0] & 0xffff, start - 4, start - 4 + (tag[0] >> 16), start}
                   : (Element){tag[0], start, start + tag[1], start + tag[1] + padding};
    return element->end <= MIN(limit, element->next) || fail_length(file, error);
}

typedef struct {
    guint class;
    double count; /* of numbers, cells or fields */
    Element last; /* the part that was read last */
} Matrix;

static gboolean read_part(const File *file, Element whole, Matrix *matrix, GError **error)
{
    return read_element(file, matrix->last.next, whole.end, &matrix->last, error);
}

static gboolean read_word_part(const File *file, Element whole, Matrix *matrix, guint32 *words,
                               gsize *count, GError **error)
{
    if (!read_part(file, whole, matrix, error))
        return FALSE;
    guint64 size = matrix->last.end - matrix->last.start;
    *count = size / sizeof *words;
    gboolean fits = size % sizeof *words == 0 && *count >= 1 && *count <= MAX_RANK;
    return (fits || fail_length(file, error)) &&
           read_words(file, matrix->last.start, words, *count, error);
}

/* Its flags, its dimensions, its name, and for a struct the length of a field's name and the names.
 */
static gboolean read_matrix_head(const File *file, Element whole, Matrix *matrix, GError **error)
{
    guint32 words[MAX_RANK];
    gsize count;
    *matrix = (Matrix){.count = 1, .last.next = whole.start};
    if (!read_word_part(file, whole, matrix, words, &count, error))
        return FALSE;
    matrix->class = words[0] & 0xff;
    if (count != 2 || matrix->class == OPAQUE)
        return count == 2 || fail_length(file, error);
    if (!read_word_part(file, whole, matrix, words, &count, error))
        return FALSE;
    for (gsize axis = 0; axis < count; axis++)
        matrix->count *= words[axis];
    if (count < 2 || matrix->last.type != INT32)
        return fail_length(file, error);
    if (!read_part(file, whole, matrix, error))
        return FALSE;
    if (matrix->class != STRUCT)
        return TRUE;
    if (!read_word_part(file, whole, matrix, words, &count, error) ||
        !read_part(file, whole, matrix, error))
        return FALSE;
    matrix->count *= (double)(matrix->last.end - matrix->last.start) / MAX(words[0], 1);
    return TRUE;
}

// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static gboolean check_matrix(const File *file, Element whole, guint depth, GError **error)
{
    static const guint8 sizes[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    Matrix matrix;
    if (whole.type != MATRIX || depth > MAX_DEPTH)
        return fail_length(file, error);
    if (whole.start == whole.end)
        return TRUE;
    if (!read_matrix_head(file, whole, &matrix, error))
        return FALSE;
    const Element *part = &matrix.last;
    if (matrix.class >= FIRST_NUMERIC && matrix.class <= LAST_NUMERIC && matrix.count > 0)
        return read_part(file, whole, &matrix, error) &&
               ((part->type < sizeof sizes &&
                 matrix.count * sizes[part->type] == (double)(part->end - part->start)) ||
                fail_length(file, error));
    gboolean nests = matrix.class == CELL || matrix.class == STRUCT || matrix.class == FUNCTION;
    for (guint64 i = 0; nests && (double)i < matrix.count; i++) {
        if (!read_part(file, whole, &matrix, error) || !check_matrix(file, *part, depth + 1, error))
            return FALSE;
    }
    return TRUE;
}

/* Without `unpacked`, only checks. */
static gboolean walk(File *file, AfeUnpacked *unpacked, GError **error)
{
    AfeFileSource *source = file->source;
    Element element = {.next = HEADER_SIZE};
    while (element.next + TAG_SIZE <= source->info->size) {
        guint64 offset = element.next;
        if (!read_element(file, offset, source->info->size, &element, error))
            return FALSE;
        if (element.type == 0)
            break;
        file->compressed |= element.type == COMPRESSED;
        gboolean done = !unpacked ? element.type != MATRIX || check_matrix(file, element, 0, error)
                        : element.type == COMPRESSED
                            ? afe_inflate(source, &element.start, unpacked, error)
                            : copy(source, offset, element.end, unpacked, error);
        if (!done)
            return FALSE;
    }
    return TRUE;
}

/* Each variable has five words, as detect.c lists them, then its name and its numbers. */
static gboolean check_version_4(File *file, GError **error)
{
    static const guint8 sizes[10] = {8, 4, 4, 2, 2, 1};
    double offset = 0, size = (double)file->source->info->size;
    guint32 words[5];
    while (offset + sizeof words <= size) {
        if (!read_words(file, (guint64)offset, words, G_N_ELEMENTS(words), error))
            return FALSE;
        if (words[0] / 100 != (file->big_endian ? 10 : 0) || words[3] > 1 || words[4] == 0)
            break;
        offset += (double)sizeof words + words[4] +
                  (double)words[1] * words[2] * sizes[words[0] / 10 % 10] * (1 + words[3]);
    }
    return offset == size || fail_length(file, error);
}

gboolean afe_mat_unpack(AfeFileSource *source, GError **error)
{
    char header[HEADER_SIZE] = {0};
    if (afe_file_source_read(source, 0, header, sizeof header, error) < 0)
        return FALSE;
    const char *version = header + HEADER_SIZE - 4;
    if (memchr(header, '\0', 4))
        return check_version_4(&(File){.source = source, .big_endian = header[2] != 0}, error);
    File file = {.source = source, .big_endian = memcmp(version, "\1\0MI", 4) == 0};
    if (!file.big_endian && memcmp(version, "\0\1IM", 4) != 0)
        return TRUE;
    if (!walk(&file, NULL, error))
        return FALSE;
    if (!file.compressed)
        return TRUE;
    g_autoptr(AfeUnpacked) unpacked = afe_unpacked_new(source, error);
    if (!unpacked || !copy(source, 0, HEADER_SIZE, unpacked, error) ||
        !walk(&file, unpacked, error) || !afe_unpacked_commit(unpacked, error))
        return FALSE;
    file.compressed = FALSE;
    return walk(&file, NULL, error) && (!file.compressed || fail_length(&file, error));
}
