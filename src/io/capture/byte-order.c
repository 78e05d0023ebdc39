#include "io/capture/byte-order.h"

#include "io/capture/codec.h"
#include "io/capture/words.h"

/* Samples this far apart share a channel, among 1, 2, 3, 4 or 6. */
#define CHANNEL_LAG 12
#define ENOUGH_CHANGES 20000
#define MAX_SEEN (4u << 20)
#define MIN_SEEN 24

gint64 afe_byte_order_swap(const AfeFileSource *source, gint64 value)
{
    if (value == AFE_NO_VALUE)
        return value;
    guint16 word = GUINT16_SWAP_LE_BE((guint16)(value - source->stored.zero));
    return source->stored.zero + (source->stored.is_signed ? (gint16)word : word);
}

const char *afe_byte_order_other(const AfeFileSource *source)
{
    AfeByteOrder used =
        source->options->byte_order ? source->options->byte_order : source->stored.order;
    return !source->stored.order ? NULL : used == AFE_BYTE_ORDER_BIG ? "little" : "big";
}

static void swap_chunk(const AfeFileSource *source, AfeChunk *chunk)
{
    if (chunk->in_words && !source->stored.is_signed) {
        afe_words_swap(chunk->words, chunk->count);
        return;
    }
    for (gsize i = 0; i < chunk->count; i++)
        chunk->values[i] = afe_byte_order_swap(source, afe_chunk_value(chunk, i));
    chunk->in_words = FALSE;
}

static void gather(const AfeFileSource *source, AfeOrderEvidence *evidence, const AfeChunk *chunk)
{
    g_autofree guint16 *words = g_new(guint16, chunk->count);
    gsize count = 0;
    for (gsize i = 0; i < chunk->count; i++) {
        gint64 value = afe_chunk_value(chunk, i);
        if (value != AFE_NO_VALUE)
            words[count++] = (guint16)(value - source->stored.zero);
    }
    for (gsize i = CHANNEL_LAG; i < count; i++) {
        guint changed = words[i] ^ words[i - CHANNEL_LAG];
        evidence->high_changes += changed >> 8 != 0;
        evidence->low_changes += (changed & 0xff) != 0;
    }
    for (AfeWordOrder order = AFE_WORDS_PLAIN; order <= AFE_WORDS_SWAPPED; order++) {
        afe_smoothness_add(&evidence->smoothness[order][0], words, count, order, 0);
        afe_smoothness_add(&evidence->smoothness[order][1], words, count, order, 0x8000);
    }
    evidence->seen += count;
}

static gboolean is_smoother(const AfeSmoothness a[2], const AfeSmoothness b[2], double factor)
{
    for (guint i = 0; i < 2; i++) {
        if (afe_smoothness_exceeds(&a[i], &b[0], factor) &&
            afe_smoothness_exceeds(&a[i], &b[1], factor))
            return TRUE;
    }
    return FALSE;
}

/* Noise moves the low byte whenever it moves the high one. Where both move all the time, as in a
 * fast sine, the right order is the smoother one. */
static gboolean looks_swapped(const AfeFileSource *source, const AfeOrderEvidence *evidence)
{
    const AfeSmoothness *plain = evidence->smoothness[AFE_WORDS_PLAIN];
    const AfeSmoothness *swapped = evidence->smoothness[AFE_WORDS_SWAPPED];
    guint64 high = evidence->high_changes, low = evidence->low_changes;
    /* A test pattern, or our own capture of a chip's upper byte alone. */
    if (low == 0 && (source->described || is_smoother(plain, swapped, 4)))
        return FALSE;
    return high > 3 * low + 16 || (10 * high >= 9 * low && is_smoother(swapped, plain, 16));
}

gboolean afe_byte_order_check(AfeFileSource *source, AfeOrderEvidence *evidence, GError **error)
{
    gboolean open = !evidence->settled && evidence->seen >= MIN_SEEN;
    evidence->settled = TRUE;
    if (!open || !looks_swapped(source, evidence))
        return TRUE;
    const char *other = afe_byte_order_other(source);
    const char *stated = afe_byte_order_choices[source->stored.order].name;
    afe_file_info_set_error(source->info, "byte-order", error,
                            _("The samples look as if their bytes were in the other order than the "
                              "file states. Give --byte-order %s, or %s if the file is right."),
                            other, stated);
    afe_error_offer(error, "byte-order", other, NULL);
    return afe_error_offer(error, "byte-order", stated, NULL);
}

gboolean afe_byte_order_apply(AfeFileSource *source, AfeOrderEvidence *evidence, AfeChunk *chunk,
                              GError **error)
{
    AfeByteOrder wanted = source->options->byte_order;
    if (wanted && wanted != source->stored.order)
        swap_chunk(source, chunk);
    /* Codes of one byte leave the other one idle. */
    if (wanted || !source->stored.order || source->info->bits <= 8 || source->options->lsb ||
        evidence->settled)
        return TRUE;
    gather(source, evidence, chunk);
    return (evidence->high_changes + evidence->low_changes < ENOUGH_CHANGES &&
            evidence->seen < MAX_SEEN) ||
           afe_byte_order_check(source, evidence, error);
}
