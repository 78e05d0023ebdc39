#include "io/capture/codec.h"

#include "io/capture/words.h"

#define ONE G_GINT64_CONSTANT(1)

void afe_codec_clear(AfeCodec *codec)
{
    g_clear_pointer(&codec->first_invalid, g_free);
}

/* Undoes a sign extension to the word's width or, in text, to 32 bits. */
static gint64 to_signed(const AfeWordCoding *coding, gint64 value)
{
    gint64 half = ONE << (coding->bits - 1);
    const guint widths[] = {coding->word_bits, 32};
    for (gsize i = 0; i < G_N_ELEMENTS(widths); i++) {
        gint64 range = ONE << widths[i];
        if (widths[i] > coding->bits && value >= range - half && value < range)
            return value - range;
    }
    return value;
}

int afe_word_coding_decode(const AfeWordCoding *coding, gint64 value)
{
    gint64 range = ONE << coding->bits, half = range / 2;
    if (coding->left) {
        gint64 word_range = ONE << coding->word_bits;
        if (value >= word_range || value < (coding->twos ? -word_range / 2 : 0))
            return -1;
        gint64 code = (value & (word_range - 1)) >> (coding->word_bits - coding->bits);
        return (int)(coding->twos ? code ^ half : code);
    }
    if (!coding->twos)
        return value >= 0 && value < range ? (int)value : -1;
    if (coding->sign != AFE_SIGN_EXTENDED && value >= 0 && value < range)
        return (int)(value ^ half);
    if (coding->sign == AFE_SIGN_WRAPPED)
        return -1;
    value = to_signed(coding, value);
    return value >= -half && value < half ? (int)(value + half) : -1;
}

/* A file writes its negative codes in one way; a value in the other is out of range. */
static void find_sign_style(AfeWordCoding *coding, const AfeChunk *chunk)
{
    gint64 half = ONE << (coding->bits - 1);
    gsize extended = 0, wrapped = 0;
    for (gsize i = 0; i < chunk->count; i++) {
        gint64 value = to_signed(coding, afe_chunk_value(chunk, i));
        extended += value < 0 && value >= -half;
        wrapped += value >= half && value < 2 * half;
    }
    if (extended + wrapped > 0)
        coding->sign = extended >= wrapped ? AFE_SIGN_EXTENDED : AFE_SIGN_WRAPPED;
}

/* By its standard a WAV file is signed and left-justified, but scripts put bare codes into it. */
static void guess_signed_coding(AfeCodec *codec, const AfeChunk *chunk)
{
    const AfeReadOptions *options = codec->source->options;
    AfeWordCoding *coding = &codec->coding;
    gint64 all = 0;
    for (gsize i = 0; i < chunk->count; i++)
        all |= afe_chunk_value(chunk, i);
    gboolean fits = all >> coding->bits == 0;
    gboolean low_bits_clear = (all & ((ONE << (coding->word_bits - coding->bits)) - 1)) == 0;
    gboolean standard = codec->source->certain || low_bits_clear;

    if (options->justify == AFE_JUSTIFY_AUTO)
        coding->left = standard;
    if (options->coding != AFE_FILE_CODING_AUTO)
        return;
    coding->twos = coding->left || !fits || coding->word_bits == coding->bits;
    if (!coding->twos)
        afe_file_info_warn(
            codec->source->info,
            _("The samples are small and none is negative, so they were read as unsigned codes. "
              "Specify this with --coding offset or --coding twos."));
}

static void start(AfeCodec *codec, const AfeChunk *chunk)
{
    AfeFileSource *source = codec->source;
    const AfeReadOptions *options = source->options;
    AfeWordCoding *coding = &codec->coding;
    coding->bits = source->info->bits;
    coding->word_bits = options->word_bits ? options->word_bits : source->word_bits;
    if (coding->word_bits == 0)
        coding->word_bits = 16;
    coding->twos = options->coding == AFE_FILE_CODING_TWOS;
    coding->left = options->justify == AFE_JUSTIFY_LEFT;
    if (source->is_signed)
        guess_signed_coding(codec, chunk);
    source->info->coding = coding->twos ? AFE_FILE_CODING_TWOS : AFE_FILE_CODING_OFFSET;
    source->info->justify = coding->left ? AFE_JUSTIFY_LEFT : AFE_JUSTIFY_RIGHT;
}

/* Converts a chunk of words that are all valid, or returns FALSE and leaves it alone. */
static gboolean convert_words(AfeCodec *codec, AfeChunk *chunk)
{
    const AfeWordCoding *coding = &codec->coding;
    gboolean extended = coding->twos && !coding->left && coding->sign == AFE_SIGN_EXTENDED;
    if (!chunk->in_words || coding->word_bits > 16 || (extended && coding->word_bits != 16))
        return FALSE;
    guint16 half = (guint16)(1u << (coding->bits - 1));
    guint16 add = extended ? half : 0;
    guint16 flip = coding->twos && !extended ? half : 0;
    guint shift = coding->left ? coding->word_bits - coding->bits : 0;

    guint all = afe_words_union(chunk->words, chunk->count, add);
    if (all >> (coding->bits + shift))
        return FALSE;
    codec->low_bits |= all & ((1u << shift) - 1);
    if (add || shift || flip)
        afe_words_recode(chunk->words, chunk->count, add, shift, flip);
    return TRUE;
}

static void note_invalid(AfeCodec *codec, const AfeChunk *chunk, gsize i)
{
    if (codec->first_invalid)
        return;
    codec->first_invalid = chunk->has_rows
                               ? g_strdup_printf(_("line %llu"), (unsigned long long)chunk->rows[i])
                               : g_strdup_printf(_("sample %llu"), codec->position + i + 1ULL);
}

static gboolean convert_values(AfeCodec *codec, AfeChunk *chunk, guint8 *invalid, gsize *n_invalid,
                               GError **error)
{
    if (chunk->in_words) {
        for (gsize i = 0; i < chunk->count; i++)
            chunk->values[i] = chunk->words[i];
        chunk->in_words = FALSE;
    }
    const AfeWordCoding coding = codec->coding;
    guint64 plain_range = coding.left || coding.twos ? 0 : ONE << coding.bits;
    guint64 low_mask = coding.left ? (ONE << (coding.word_bits - coding.bits)) - 1 : 0;
    for (gsize i = 0; i < chunk->count; i++) {
        gint64 value = chunk->values[i];
        int code =
            (guint64)value < plain_range ? (int)value : afe_word_coding_decode(&coding, value);
        invalid[i] = code < 0;
        if (code >= 0) {
            chunk->words[i] = (guint16)code;
            if (value & low_mask)
                codec->low_bits |= value & low_mask;
            continue;
        }
        gboolean wanted = codec->position + i >= codec->unwanted;
        if (wanted && !codec->source->options->skip_invalid)
            return afe_codec_refuse(codec, chunk, i, error);
        if (wanted)
            note_invalid(codec, chunk, i);
        chunk->words[i] = i > 0 ? chunk->words[i - 1] : 0;
        ++*n_invalid;
    }
    return TRUE;
}

gboolean afe_codec_convert(AfeCodec *codec, AfeChunk *chunk, guint8 *invalid, gsize *n_invalid,
                           GError **error)
{
    AfeWordCoding *coding = &codec->coding;
    if (coding->bits == 0)
        start(codec, chunk);
    if (coding->twos && !coding->left && coding->sign == AFE_SIGN_UNSEEN)
        find_sign_style(coding, chunk);

    *n_invalid = 0;
    if (!convert_words(codec, chunk) && !convert_values(codec, chunk, invalid, n_invalid, error))
        return FALSE;
    codec->position += chunk->count;
    return TRUE;
}
