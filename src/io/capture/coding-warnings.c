/* Signs that a file has another coding than the one that it is read in. */
#include "io/capture/byte-order.h"
#include "io/capture/codec.h"

#include <string.h>

/* The start of a file is watched in full, and then a part of every so many chunks. */
#define WATCHED_AT_START 131072
#define WATCH_INTERVAL 64
#define WATCHED_PER_INTERVAL 4096

static gboolean is_raw_16(const AfeFileInfo *info)
{
    return info->format == AFE_FORMAT_U16LE || info->format == AFE_FORMAT_U16BE;
}

static const char *other_byte_order(const AfeFileInfo *info)
{
    return info->format == AFE_FORMAT_U16LE ? "u16be" : "u16le";
}

static gsize count_invalid(const AfeWordCoding *coding, const AfeChunk *chunk, AfeWordOrder order)
{
    gint64 low_mask = (G_GINT64_CONSTANT(1) << (coding->word_bits - coding->bits)) - 1;
    gsize count = 0;
    for (gsize i = 0; i < chunk->count; i++) {
        gint64 value = afe_chunk_value(chunk, i);
        if (order == AFE_WORDS_SWAPPED)
            value = GUINT16_SWAP_LE_BE((guint16)value);
        count += afe_word_coding_decode(coding, value) < 0 || (coding->left && (value & low_mask));
    }
    return count;
}

static gboolean fits_swapped(const AfeCodec *codec, const AfeChunk *chunk)
{
    for (gsize i = 0; i < chunk->count; i++) {
        gint64 value = afe_byte_order_swap(codec->source, afe_chunk_value(chunk, i));
        if (value != AFE_NO_VALUE && afe_word_coding_decode(&codec->coding, value) < 0)
            return FALSE;
    }
    return TRUE;
}

/* The options under which the whole chunk is valid, or NULL. */
static char *find_remedy(const AfeCodec *codec, const AfeChunk *chunk, const char **option)
{
    const AfeFileInfo *info = codec->source->info;
    AfeWordCoding twos = codec->coding, left = codec->coding, both = codec->coding;
    twos.twos = both.twos = left.left = both.left = TRUE;
    twos.sign = AFE_SIGN_EXTENDED;
    *option = "format";
    if (is_raw_16(info) && count_invalid(&codec->coding, chunk, AFE_WORDS_SWAPPED) == 0)
        return g_strconcat("--format ", other_byte_order(info), NULL);
    *option = "byte-order";
    const char *other = afe_byte_order_other(codec->source);
    gboolean fits_left = count_invalid(&left, chunk, AFE_WORDS_PLAIN) == 0;
    if (other && !fits_left && !codec->coding.left && fits_swapped(codec, chunk))
        return g_strconcat("--byte-order ", other, NULL);
    *option = "justify";
    if (fits_left)
        return g_strdup("--justify left");
    *option = "coding";
    if (count_invalid(&twos, chunk, AFE_WORDS_PLAIN) == 0)
        return g_strdup("--coding twos");
    if (count_invalid(&both, chunk, AFE_WORDS_PLAIN) == 0)
        return g_strdup("--coding twos --justify left");
    *option = "format";
    if (is_raw_16(info) && count_invalid(&left, chunk, AFE_WORDS_SWAPPED) == 0)
        return g_strconcat("--format ", other_byte_order(info), " --justify left", NULL);
    return NULL;
}

gboolean afe_codec_refuse(AfeCodec *codec, const AfeChunk *chunk, gsize i, GError **error)
{
    long long value = afe_chunk_value(chunk, i);
    guint bits = codec->coding.bits;
    g_autofree char *fault =
        chunk->has_rows
            ? g_strdup_printf(_("The value on line %llu, %lld, is out of range for %u bits."),
                              (unsigned long long)chunk->rows[i], value, bits)
            : g_strdup_printf(_("The value of sample %llu, %lld, is out of range for %u bits."),
                              codec->position + i + 1ULL, value, bits);

    const char *option;
    g_autofree char *remedy = find_remedy(codec, chunk, &option);
    gboolean many = count_invalid(&codec->coding, chunk, AFE_WORDS_PLAIN) > 1 + chunk->count / 100;
    g_autofree char *advice = NULL;
    if (remedy) {
        advice = g_strdup_printf(
            _("The values fit %s. If that is not the cause, --skip-invalid skips such samples."),
            remedy);
    } else if (many) {
        option = "bits";
        advice = g_strdup(_("So are many others: check --bits, --coding and --justify. "
                            "--skip-invalid skips such samples."));
    } else {
        option = "skip-invalid";
        advice = g_strdup(_("--skip-invalid skips such samples."));
    }
    afe_file_info_set_error(codec->source->info, option, error, "%s %s", fault, advice);
    /* Of two options, the second is asked for once the first is given. */
    g_auto(GStrv) words = g_strsplit(remedy ? remedy + strlen("--") : "", " ", -1);
    if (remedy)
        afe_error_offer(error, words[0], words[1], NULL);
    return !many && afe_error_offer(error, "skip-invalid", "true", NULL);
}

void afe_codec_watch(AfeCodec *codec, const guint16 *codes, gsize count)
{
    if (codec->source->certain)
        return;
    if (codec->chunks++ == 0)
        codec->first_code = codes[0];
    if (codec->plain.n >= WATCHED_AT_START) {
        if (codec->chunks % WATCH_INTERVAL != 0)
            return;
        count = MIN(count, WATCHED_PER_INTERVAL);
    }
    guint16 half = (guint16)(1u << (codec->coding.bits - 1));
    afe_smoothness_add(&codec->plain, codes, count, AFE_WORDS_PLAIN, 0);
    afe_smoothness_add(&codec->flipped, codes, count, AFE_WORDS_PLAIN, half);
    if (codec->coding.bits == 16)
        afe_smoothness_add(&codec->swapped, codes, count, AFE_WORDS_SWAPPED, 0);
    for (gsize i = 2; i < count; i++) {
        codec->changing_bits |= codes[i] ^ codec->first_code;
        codec->steps[0] += ABS(codes[i] - codes[i - 1]);
        codec->steps[1] += ABS(codes[i] - codes[i - 2]);
    }
}

static void warn_of_coding(const AfeCodec *codec)
{
    AfeFileInfo *info = codec->source->info;
    if (is_raw_16(info) && afe_smoothness_exceeds(&codec->swapped, &codec->plain, 16))
        afe_file_info_warn(info,
                           _("The data is far smoother in the other byte order. Try --format %s."),
                           other_byte_order(info));
    else if (!afe_smoothness_exceeds(&codec->flipped, &codec->plain, 4))
        return;
    else if (codec->coding.twos)
        afe_file_info_warn(info, _("As two’s complement the data jumps between the ends of its "
                                   "range: it looks like offset binary. Try --coding offset."));
    else
        afe_file_info_warn(info, _("The data wraps between the ends of its range like two’s "
                                   "complement. Try --coding twos."));
}

static void warn_of_width(const AfeCodec *codec)
{
    AfeFileInfo *info = codec->source->info;
    guint bits = codec->coding.bits;
    /* One idle bit is likelier a stuck one, which the analysis names. */
    guint idle = codec->changing_bits ? (guint)g_bit_nth_lsf(codec->changing_bits, -1) : 0;
    if (idle >= 2 && codec->plain.n >= 32 && codec->first_code % (1u << idle) == 0)
        afe_file_info_warn(info,
                           _("The lowest %u bits are always 0. If the codes are left-justified, "
                             "try --bits %u --justify left --word-bits %u."),
                           idle, bits - idle, codec->coding.left ? codec->coding.word_bits : bits);
    if (codec->low_bits)
        afe_file_info_warn(info,
                           _("The bits below the %u left-justified ones are not all 0, and were "
                             "dropped. Check --bits and --justify."),
                           bits);
    if (info->format == AFE_FORMAT_U8 && codec->plain.n >= 32 &&
        (double)codec->steps[0] > 16 * ((double)codec->steps[1] + codec->plain.n / 2))
        afe_file_info_warn(info, _("Every second byte is alike, as in a file of 16-bit words. Try "
                                   "--format u16le or --format u16be."));
}

void afe_codec_warn(const AfeCodec *codec)
{
    warn_of_coding(codec);
    warn_of_width(codec);
}
