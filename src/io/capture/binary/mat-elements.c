/* MathWorks, "MAT-File Format", chapter 1. */
#include "io/capture/binary/mat-elements.h"

#include "io/capture/packed/inflate.h"

#include <string.h>

#define HEADER_SIZE 128
#define TAG_SIZE 8
#define MATRIX 14
#define COMPRESSED 15
#define MAX_DEPTH 64
#define MAX_RANK 32
#define COPY_SIZE 65536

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
    return element->end <= limit || fail_length(file, error);
}

/* A matrix is its flags, its dimensions, its name, and then its numbers or further matrices. */
// NOLINTNEXTLINE(misc-no-recursion): the depth is limited
static gboolean check_matrix(const File *file, Element matrix, guint depth, GError **error)
{
    static const guint8 sizes[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    guint32 words[MAX_RANK], class = 0;
    double count = 1;
    Element part = {.next = matrix.start};
    for (guint i = 0; part.next + TAG_SIZE <= matrix.end; i++) {
        if (depth > MAX_DEPTH)
            return fail_length(file, error);
        if (!read_element(file, part.next, matrix.end, &part, error))
            return FALSE;
        gsize n_words = i < 2 ? MIN((part.end - part.start) / 4, MAX_RANK) : 0;
        if (!read_words(file, part.start, words, n_words, error))
            return FALSE;
        class = i == 0 && n_words > 0 ? words[0] & 0xff : class;
        for (gsize axis = 0; i == 1 && axis < n_words; axis++)
            count *= words[axis];
        gboolean numeric = class >= 6 && class <= 15, container = class == 1 || class == 2;
        if (i == 3 && numeric)
            return (part.type < sizeof sizes &&
                    count * sizes[part.type] == (double)(part.end - part.start)) ||
                   fail_length(file, error);
        if (!numeric && !container)
            return TRUE;
        /* Each cell or field takes a tag at least. */
        if (i == 1 && class == 1 && count * TAG_SIZE > (double)(matrix.end - matrix.start))
            return fail_length(file, error);
        if (part.type == MATRIX && !check_matrix(file, part, depth + 1, error))
            return FALSE;
    }
    return class < 6 || count == 0 || fail_length(file, error);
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
