#include "io/capture/reader.h"

#include "base/error.h"
#include "io/capture/byte-order.h"
#include "io/capture/codec.h"
#include "io/capture/opening.h"
#include "io/capture/transpose.h"

#include <string.h>

struct AfeReader {
    AfeFileSource source;
    AfeCodec codec;
    AfeOrderEvidence order;
    AfeTranspose *transpose;
    GError *pending; /* a fault that lies behind the chunk's values */

    AfeChunk chunk;
    guint8 *invalid;
    gboolean has_invalid;
    gsize next;       /* in the chunk */
    guint64 position; /* of the chunk in the file */
    guint64 skipped;  /* the samples of --skip-lines */
    gboolean ended;
};

/* The next codes in the file's own order. */
static gboolean read_codes(AfeReader *reader, GError **error)
{
    AfeChunk *chunk = &reader->chunk;
    chunk->count = 0;
    chunk->in_words = chunk->has_rows = FALSE;
    if (!reader->pending)
        reader->source.format->read(&reader->source, chunk, &reader->pending);
    if (chunk->count == 0 && reader->pending) {
        g_propagate_error(error, g_error_copy(reader->pending));
        return FALSE;
    }
    if (chunk->count > 0 && reader->source.options->lsb && !reader->source.scale)
        return afe_file_source_fail(&reader->source, "lsb", error,
                                    _("The file holds whole codes. Omit --lsb."));
    gsize n_invalid = 0;
    if (chunk->count > 0 &&
        (!afe_byte_order_apply(&reader->source, &reader->order, chunk, error) ||
         !afe_codec_convert(&reader->codec, chunk, reader->invalid, &n_invalid, error)))
        return FALSE;
    reader->has_invalid = n_invalid > 0;
    return TRUE;
}

static gboolean transpose_all(AfeReader *reader, GError **error)
{
    AfeFileSource *source = &reader->source;
    reader->transpose = afe_transpose_new(source->interleaved);
    do {
        if (!read_codes(reader, error) ||
            !afe_transpose_add(reader->transpose, reader->chunk.words,
                               reader->has_invalid ? reader->invalid : NULL, reader->chunk.count,
                               error))
            return FALSE;
    } while (reader->chunk.count > 0);
    source->pixels = afe_transpose_finish(reader->transpose);
    source->samples = source->pixels * source->interleaved;
    return TRUE;
}

static gboolean settle_lines(AfeReader *reader, GError **error)
{
    AfeFileSource *source = &reader->source;
    const AfeReadOptions *options = source->options;
    gboolean joined = options->layout == AFE_LAYOUT_STREAM && !source->described &&
                      !source->info->starts_anywhere;
    guint64 own = joined || source->pixels == source->samples ? 0 : source->pixels;
    if (own && options->pixels && own != options->pixels) {
        afe_file_info_set_error(source->info, "pixels", error,
                                _("The file’s lines have %llu pixels, not %llu. Omit --pixels."),
                                (unsigned long long)own, (unsigned long long)options->pixels);
        return afe_error_offer(error, "pixels", "", NULL);
    }
    guint64 pixels = own ? own : options->pixels;
    if (pixels > AFE_FILE_MAX_PIXELS)
        return afe_file_source_fail(source, "pixels", error,
                                    _("A line of %llu pixels is longer than the limit of %u."),
                                    (unsigned long long)pixels, AFE_FILE_MAX_PIXELS);
    if (options->skip_lines && !pixels)
        return afe_file_source_fail(
            source, "pixels", error,
            _("--skip-lines counts sensor lines, but the file is one record. Give --pixels, or "
              "skip rows of text with --skip-rows."));
    source->info->pixels = pixels;
    source->info->lines_apart =
        source->described || source->info->starts_anywhere ||
        (options->column && g_ascii_strcasecmp(options->column, "all") == 0);
    reader->skipped = MIN(options->skip_lines, G_MAXUINT32) * pixels;
    reader->codec.unwanted = reader->skipped;
    return TRUE;
}

AfeReader *afe_reader_open(const char *path, const AfeReadRequest *request, AfeFileInfo *info,
                           GError **error)
{
    g_autoptr(AfeReader) reader = g_new0(AfeReader, 1);
    AfeFileSource *source = &reader->source;
    *source = (AfeFileSource){.options = request->options,
                              .info = info,
                              .cancellable = request->cancellable,
                              .steady = request->steady,
                              .one_channel = request->one_channel,
                              .fd = -1};
    reader->codec.source = source;
    reader->chunk.words = g_new(guint16, AFE_CHUNK_SIZE);
    reader->chunk.values = g_new(gint64, AFE_CHUNK_SIZE);
    reader->chunk.rows = g_new(guint64, AFE_CHUNK_SIZE);
    reader->invalid = g_malloc(AFE_CHUNK_SIZE);

    if (!afe_format_open(source, path, request->chip, request->assignments, error) ||
        (source->interleaved && !transpose_all(reader, error)) || !settle_lines(reader, error))
        return NULL;
    return g_steal_pointer(&reader);
}

void afe_reader_free(AfeReader *reader)
{
    afe_format_close(&reader->source);
    afe_codec_clear(&reader->codec);
    g_clear_pointer(&reader->transpose, afe_transpose_free);
    g_clear_error(&reader->pending);
    g_free(reader->chunk.words);
    g_free(reader->chunk.values);
    g_free(reader->chunk.rows);
    g_free(reader->invalid);
    g_free(reader);
}

const guint64 *afe_reader_histogram(const AfeReader *reader)
{
    return reader->source.histogram;
}

static gboolean next_chunk(AfeReader *reader, GError **error)
{
    AfeChunk *chunk = &reader->chunk;
    reader->position += chunk->count;
    if (reader->transpose) {
        reader->has_invalid = TRUE;
        if (g_cancellable_set_error_if_cancelled(reader->source.cancellable, error) ||
            !afe_transpose_take(reader->transpose, chunk->words, reader->invalid, AFE_CHUNK_SIZE,
                                &chunk->count, error))
            return FALSE;
    } else if (!read_codes(reader, error)) {
        return FALSE;
    }
    guint64 to_skip = reader->skipped > reader->position ? reader->skipped - reader->position : 0;
    reader->next = MIN(to_skip, chunk->count);
    reader->ended = chunk->count == 0;
    return TRUE;
}

gboolean afe_reader_next(AfeReader *reader, AfeSampleBlock *block, GError **error)
{
    AfeFileInfo *info = reader->source.info;
    const AfeChunk *chunk = &reader->chunk;
    *block = (AfeSampleBlock){.position = reader->position};
    while (!reader->ended && !reader->source.histogram) {
        for (; reader->has_invalid && reader->next < chunk->count && reader->invalid[reader->next];
             reader->next++)
            info->invalid++;
        if (reader->next == chunk->count) {
            if (!next_chunk(reader, error))
                return FALSE;
            continue;
        }
        gsize left = chunk->count - reader->next;
        const guint8 *flags = reader->invalid + reader->next;
        const guint8 *gap = reader->has_invalid ? memchr(flags, 1, left) : NULL;
        block->samples = chunk->words + reader->next;
        block->count = gap ? (gsize)(gap - flags) : left;
        block->position = reader->position + reader->next;
        reader->next += block->count;

        afe_codec_watch(&reader->codec, block->samples, block->count);
        info->samples += block->count;
        info->lines = info->pixels ? (info->samples + info->invalid) / info->pixels : 1;
        break;
    }
    return TRUE;
}

double afe_reader_progress(const AfeReader *reader)
{
    const AfeFileSource *source = &reader->source;
    double share = source->samples ? (double)reader->position / (double)source->samples
                                   : (double)source->offset / (double)source->info->size;
    return MIN(share, 1);
}

/* What was cut off or added may have moved every sample into another channel. */
static gboolean check_description(AfeFileSource *source, guint64 total, GError **error)
{
    if (!source->described ||
        (total == source->saved_samples && source->pixels == source->saved_pixels))
        return TRUE;
    g_autofree char *fault =
        total != source->saved_samples
            ? g_strdup_printf(_("The capture was saved with %llu samples, but holds %llu."),
                              (unsigned long long)source->saved_samples, (unsigned long long)total)
            : g_strdup_printf(_("The capture was saved with lines of %llu pixels, but has %llu."),
                              (unsigned long long)source->saved_pixels,
                              (unsigned long long)source->pixels);
    if (source->table || source->options->skip_invalid) {
        afe_file_info_warn(source->info, "%s", fault);
        return TRUE;
    }
    afe_file_info_set_error(source->info, "skip-invalid", error,
                            _("%s If it still starts with its first line and pixel, --skip-invalid "
                              "reads it."),
                            fault);
    return afe_error_offer(error, "skip-invalid", "true", NULL);
}

static gboolean check_whole_file(AfeReader *reader, GError **error)
{
    AfeFileSource *source = &reader->source;
    AfeFileInfo *info = source->info;
    unsigned long long total = reader->position;
    if (info->samples == 0 && total > 0 && total <= reader->skipped)
        return afe_file_source_fail(source, "skip-lines", error,
                                    _("--skip-lines leaves nothing of the file’s %llu samples."),
                                    total);
    if (info->invalid > info->samples)
        return afe_file_source_fail(
            source, "bits", error,
            _("%llu of %llu samples are invalid, which is too many to skip. Check --bits, --format "
              "and --coding without --skip-invalid."),
            (unsigned long long)info->invalid, (unsigned long long)(info->invalid + info->samples));
    if (info->samples == 0)
        return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
    if (!check_description(source, total, error))
        return FALSE;
    if (!info->pixels)
        return TRUE;

    info->lines = (total - reader->skipped) / info->pixels;
    unsigned long long over = total % info->pixels;
    if (over > 0 && (!source->options->skip_invalid || info->lines == 0)) {
        afe_file_info_set_error(
            info, "pixels", error,
            _("%llu samples do not make whole lines of %llu pixels: %llu are left "
              "over. Check --pixels. If the last line was cut short, "
              "--skip-invalid accepts it."),
            total, (unsigned long long)info->pixels, over);
        return info->lines > 0 && afe_error_offer(error, "skip-invalid", "true", NULL);
    }
    if (over > 0)
        afe_file_info_warn(info, _("The last line has only %llu of its %llu pixels."), over,
                           (unsigned long long)info->pixels);
    return TRUE;
}

gboolean afe_reader_finish(AfeReader *reader, GError **error)
{
    AfeFileInfo *info = reader->source.info;
    if (!afe_byte_order_check(&reader->source, &reader->order, error) ||
        (reader->ended && !check_whole_file(reader, error)))
        return FALSE;
    if (info->invalid > 0 && reader->codec.first_invalid)
        afe_file_info_warn(info,
                           ngettext("%llu invalid sample was skipped, at %s.",
                                    "%llu invalid samples were skipped, the first at %s.",
                                    info->invalid),
                           (unsigned long long)info->invalid, reader->codec.first_invalid);
    afe_codec_warn(&reader->codec);
    return TRUE;
}
