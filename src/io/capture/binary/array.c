#include "io/capture/binary/array.h"

#include "base/number.h"
#include "io/capture/scale.h"
#include "io/capture/words.h"

#include <string.h>

#define MAX_OFFERED 4

static guint64 load(const guint8 *bytes, AfeNumberType type)
{
    guint64 bits = 0;
    for (guint i = 0; i < type.size; i++)
        bits = bits << 8 | bytes[type.big_endian ? i : type.size - 1 - i];
    return bits;
}

static double to_double(guint64 bits, AfeNumberType type)
{
    if (type.kind == 'u')
        return (double)bits;
    if (type.kind == 'i') {
        guint64 sign = G_GUINT64_CONSTANT(1) << (8 * type.size - 1);
        return (double)(gint64)((bits ^ sign) - sign);
    }
    union {
        guint32 bits;
        float value;
    } single = {(guint32)bits};
    union {
        guint64 bits;
        double value;
    } wide = {bits};
    return type.size == 4 ? single.value : wide.value;
}

static double *load_all(AfeNumberType type, const guint8 *bytes, gsize count, gsize step)
{
    double *values = g_new(double, count);
    for (gsize i = 0; i < count; i++)
        values[i] = to_double(load(bytes + i * step, type), type);
    return values;
}

gboolean afe_array_convert(AfeFileSource *source, AfeNumberType type, const guint8 *bytes,
                           gsize count, gsize stride, guint64 first, AfeChunk *chunk,
                           GError **error)
{
    chunk->in_words = type.kind == 'u' && type.size <= 2;
    gsize step = stride * type.size;
    if (chunk->in_words) {
        for (gsize i = 0; i < count; i++)
            chunk->words[i] =
                type.size == 1 ? bytes[i * step] : (guint16)load(bytes + i * step, type);
        chunk->count = count;
        return TRUE;
    }
    if (source->options->lsb && !source->scale) {
        g_autofree double *values = load_all(type, bytes, count, step);
        if (!afe_scale_start(source, values, count, error))
            return FALSE;
    }
    for (gsize i = 0; i < count; i++) {
        double value = to_double(load(bytes + i * step, type), type);
        gboolean is_number = fabs(value) < 1e18;
        gint64 code = !is_number      ? AFE_NO_VALUE
                      : source->scale ? afe_scale_convert(source->scale, value)
                                      : (gint64)value;
        if (is_number && !source->scale && value != (double)code) {
            g_autofree double *values = load_all(type, bytes, count, step);
            g_autofree char *cause = g_strdup_printf(
                _("Sample %llu is %g, which is not an integer."), first + i + 1ULL, value);
            return afe_scale_refuse(source, cause, values, count, error);
        }
        if (code == AFE_NO_VALUE && !source->options->skip_invalid) {
            afe_file_info_set_error(source->info, "skip-invalid", error,
                                    _("Sample %llu is %g, which is not a valid code. "
                                      "--skip-invalid skips such samples."),
                                    first + i + 1ULL, value);
            return afe_error_offer(error, "skip-invalid", "true", NULL);
        }
        chunk->values[chunk->count++] = code;
    }
    return TRUE;
}

gboolean afe_array_read(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    AfeArray *array = source->state;
    AfeNumberType type = array->type;
    guint64 first = array->done;
    gsize count = MIN(array->count - first, MAX(AFE_CHUNK_SIZE / array->stride, 1));
    guint64 offset = array->offset + first * array->stride * type.size;
    if (count == 0)
        return TRUE;
    array->done += count;

    if (type.kind == 'u' && type.size == 2 && array->stride == 1) {
        if (!afe_file_source_read_all(source, offset, chunk->words, 2 * count, error))
            return FALSE;
        if (type.big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN))
            afe_words_swap(chunk->words, count);
        chunk->in_words = TRUE;
        chunk->count = count;
        return TRUE;
    }

    gsize size = ((count - 1) * array->stride + 1) * type.size;
    g_autofree guint8 *bytes = g_malloc(size);
    return afe_file_source_read_all(source, offset, bytes, size, error) &&
           afe_array_convert(source, type, bytes, count, array->stride, first, chunk, error);
}

gboolean afe_array_choose_channel(AfeFileSource *source, guint64 n, guint64 *channel,
                                  GError **error)
{
    const char *wanted = source->options->column;
    gboolean all = wanted && g_ascii_strcasecmp(wanted, "all") == 0;
    gint64 number = 1;
    if (n > AFE_FILE_MAX_COLUMNS)
        return afe_file_source_fail(source, "column", error,
                                    _("The file has more than the limit of %u columns."),
                                    AFE_FILE_MAX_COLUMNS);
    gboolean valid = wanted ? all || (afe_number_parse_int(wanted, &number) && number >= 1 &&
                                      (guint64)number <= n)
                            : n == 1;
    for (guint i = 0; n > 1 && i < n; i++) {
        afe_file_info_add_column(source->info, NULL, AFE_COLUMN_CODES);
        afe_file_info_column(source->info, i)->used = valid && (all || i + 1 == number);
    }
    if (!valid) {
        afe_file_info_set_error(source->info, "column", error,
                                _("The file has columns or channels 1 to %u. Choose one with "
                                  "--column N, or take each as a record with --column all."),
                                (guint)n);
        for (guint i = 1; i <= MIN(n, MAX_OFFERED); i++) {
            g_autofree char *text = g_strdup_printf("%u", i);
            afe_error_offer(error, "column", text, NULL);
        }
        return FALSE;
    }
    *channel = number - 1;
    source->interleaved = all && n > 1 ? n : 0;
    return TRUE;
}

void afe_array_write(const AfeCapture *capture, guint shift, guint16 flip, gboolean big_endian,
                     FILE *stream)
{
    g_autofree guint16 *words = g_new(guint16, AFE_CHUNK_SIZE);
    gsize total = capture->lines * capture->pixels;
    for (gsize done = 0; done < total; done += AFE_CHUNK_SIZE) {
        gsize count = MIN(total - done, AFE_CHUNK_SIZE);
        for (gsize i = 0; i < count; i++)
            words[i] = (guint16)(capture->samples[done + i] << shift) ^ flip;
        if (big_endian != (G_BYTE_ORDER == G_BIG_ENDIAN))
            afe_words_swap(words, count);
        fwrite(words, sizeof *words, count, stream);
    }
}
