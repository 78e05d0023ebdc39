/* RIFF WAVE with integer samples. Our description is the comment of its INFO list. */
#include "base/error.h"
#include "io/capture/binary/shape.h"
#include "io/capture/description.h"

#include <string.h>

#define PCM 1
#define FLOAT 3
#define EXTENSIBLE 0xfffe
#define MAX_CHUNKS 1000
/* The header must name a rate even when the capture has none. */
#define NOMINAL_RATE_HZ 48000

typedef struct {
    guint channels;
    guint sample_size;
    gboolean is_float;
    guint32 rate_hz;
    guint64 data_offset;
    guint64 data_size;
} Header;

static guint32 little(const guint8 *bytes, guint size)
{
    guint32 value = 0;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value;
}

static gboolean fail_damaged(AfeFileSource *source, GError **error)
{
    return afe_file_source_fail(source, NULL, error,
                                _("The WAV header is damaged. Save the file again."));
}

static gboolean read_format(AfeFileSource *source, guint64 at, guint64 size, Header *header,
                            GError **error)
{
    guint8 bytes[26] = {0};
    if (size < 16)
        return fail_damaged(source, error);
    if (!afe_file_source_read_all(source, at, bytes, MIN(size, sizeof bytes), error))
        return FALSE;
    guint tag = little(bytes, 2);
    tag = tag == EXTENSIBLE ? little(bytes + 24, 2) : tag;
    header->is_float = tag == FLOAT;
    if (tag != PCM && tag != FLOAT)
        return afe_file_source_fail(source, NULL, error,
                                    _("The WAV file holds compressed samples, which are not "
                                      "codes. Save it as integer PCM."));
    header->channels = little(bytes + 2, 2);
    header->rate_hz = little(bytes + 4, 4);
    header->sample_size = (little(bytes + 14, 2) + 7) / 8;
    if (header->channels == 0 || header->sample_size == 0 ||
        (header->is_float ? header->sample_size != 4 && header->sample_size != 8
                          : header->sample_size > 4) ||
        little(bytes + 12, 2) != header->channels * header->sample_size)
        return fail_damaged(source, error);
    return TRUE;
}

static gboolean read_list(AfeFileSource *source, guint64 at, guint64 size, GError **error)
{
    size = MIN(size, AFE_FILE_MAX_HEADER_SIZE);
    g_autofree char *text = g_malloc0(size + 1);
    if (!afe_file_source_read_all(source, at, text, size, error))
        return FALSE;
    for (gsize i = 0; i < size; i++)
        text[i] = text[i] ? text[i] : '\n';
    return afe_description_apply(source, text, error);
}

/* Whether the file ends at `at`, or goes on with a chunk or an ID3 tag, and not with samples. */
static gboolean ends_samples(AfeFileSource *source, guint64 at)
{
    char next[8] = {0};
    gssize size = afe_file_source_read(source, at, next, sizeof next, NULL);
    if (size <= 1 || memcmp(next, "ID3", 3) == 0 || memcmp(next, "TAG", 3) == 0)
        return TRUE;
    for (guint i = 0; i < 4; i++) {
        if (!g_ascii_isalnum(next[i]) && next[i] != ' ' && next[i] != '_')
            return FALSE;
    }
    return little((guint8 *)next + 4, 4) <= source->info->size - at;
}

static gboolean take_data(AfeFileSource *source, guint64 at, guint64 size, Header *header,
                          GError **error)
{
    guint64 left = source->info->size - at;
    if (header->channels == 0)
        return fail_damaged(source, error);
    header->data_offset = at;
    /* Programs that write to a pipe cannot go back to fill in the size. */
    gboolean unknown = size == 0 || size == G_MAXUINT32 || (size >= 0x7ffff000 && size > left);
    header->data_size = unknown ? left : MIN(size, left);
    /* An odd size should be padded, but is not always. */
    return unknown ||
           (size < left &&
            (ends_samples(source, at + size) || ends_samples(source, at + size + size % 2))) ||
           afe_shape_check_length(source, size, left, error);
}

static gboolean read_header(AfeFileSource *source, Header *header, GError **error)
{
    guint8 bytes[12];
    if (!afe_file_source_read_all(source, 0, bytes, 12, error))
        return FALSE;
    if (memcmp(bytes + 8, "WAVE", 4) != 0)
        return fail_damaged(source, error);
    guint64 at = 12;
    for (guint n = 0; n < MAX_CHUNKS; n++) {
        if (!afe_file_source_read_all(source, at, bytes, 8, error))
            return FALSE;
        guint64 size = little(bytes + 4, 4);
        at += 8;
        if (memcmp(bytes, "data", 4) == 0)
            return take_data(source, at, size, header, error);
        if (memcmp(bytes, "fmt ", 4) == 0 && !read_format(source, at, size, header, error))
            return FALSE;
        if (memcmp(bytes, "LIST", 4) == 0 && !read_list(source, at, size, error))
            return FALSE;
        at += size + size % 2;
    }
    return fail_damaged(source, error);
}

static gboolean open_wav(AfeFileSource *source, GError **error)
{
    Header header = {0};
    guint64 channel;
    if (!read_header(source, &header, error) ||
        !afe_array_choose_channel(source, header.channels, &channel, error))
        return FALSE;

    guint64 frames = header.data_size / ((guint64)header.channels * header.sample_size);
    AfeArray array = {
        .type = {header.is_float ? 'f' : 'u', header.sample_size, FALSE},
        .offset = header.data_offset + channel * header.sample_size,
        .count = source->interleaved ? frames * header.channels : frames,
        .stride = source->interleaved ? 1 : header.channels,
    };
    source->state = g_memdup2(&array, sizeof array);
    afe_shape_note_type(source, array.type);
    source->word_bits = header.is_float ? 0 : 8 * header.sample_size;
    source->is_signed = !header.is_float && header.sample_size > 1;
    if (!source->described) {
        source->samples = array.count;
        source->info->sample_rate_hz = header.rate_hz > 0 ? (double)header.rate_hz : NAN;
    }
    return TRUE;
}

const AfeFormat afe_format_wav = {open_wav, afe_array_read, g_free};

static void put(FILE *stream, guint64 value, guint size)
{
    for (guint i = 0; i < size; i++)
        fputc((int)(value >> 8 * i & 0xff), stream);
}

gboolean afe_wav_write(const AfeCapture *capture, FILE *stream, GError **error)
{
    g_autofree char *description = afe_description_format(capture, "");
    gsize length = strlen(description), padded = length + 2 - length % 2;
    guint64 data_size = 2 * (guint64)capture->lines * capture->pixels;
    guint64 riff_size = 4 + (8 + 16) + (8 + 12 + padded) + (8 + data_size);
    if (riff_size > G_MAXUINT32)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The capture is too large for a WAV file. Save it as .npy."));
    double rate = capture->sample_rate_hz;
    guint64 rate_hz = rate >= 1 && rate <= G_MAXINT32 ? (guint64)round(rate) : NOMINAL_RATE_HZ;

    fputs("RIFF", stream);
    put(stream, riff_size, 4);
    fputs("WAVEfmt ", stream);
    put(stream, 16, 4);
    put(stream, PCM, 2);
    put(stream, 1, 2); /* channels */
    put(stream, rate_hz, 4);
    put(stream, 2 * rate_hz, 4); /* bytes a second */
    put(stream, 2, 2);           /* bytes a frame */
    put(stream, 16, 2);          /* bits a sample */
    fputs("LIST", stream);
    put(stream, 12 + padded, 4);
    fputs("INFOICMT", stream);
    put(stream, padded, 4);
    fputs(description, stream);
    put(stream, 0, (guint)(padded - length));
    fputs("data", stream);
    put(stream, data_size, 4);
    afe_array_write(capture, 16 - capture->chip->bits, 0x8000, FALSE, stream);
    return TRUE;
}
