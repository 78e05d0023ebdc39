/* Turns a file's numbers into offset-binary codes, and doubts the coding when they look wrong. */
#pragma once

#include "io/capture/smoothness.h"
#include "io/capture/source.h"

typedef enum {
    AFE_SIGN_UNSEEN,
    AFE_SIGN_EXTENDED, /* a negative code is a negative number, or fills its word with ones */
    AFE_SIGN_WRAPPED,
} AfeSignStyle;

typedef struct {
    guint bits;
    guint word_bits;
    gboolean twos;
    gboolean left;
    AfeSignStyle sign;
} AfeWordCoding;

/* Start from all zeros and `source`. */
typedef struct {
    AfeFileSource *source;
    AfeWordCoding coding;
    guint64 position;
    guint64 unwanted; /* so many samples at the start may be anything */
    guint64 chunks;
    guint64 low_bits; /* seen below left-justified codes */
    char *first_invalid;

    AfeSmoothness plain, flipped, swapped;
    guint16 first_code, changing_bits;
    guint64 steps[2]; /* summed distances between neighbours, and between next neighbours */
} AfeCodec;

void afe_codec_clear(AfeCodec *codec);

/* Leaves the codes in the chunk's `words`. `*n_invalid` counts the samples to be left out; if
 * there are any, `invalid` flags them. */
gboolean afe_codec_convert(AfeCodec *codec, AfeChunk *chunk, guint8 *invalid, gsize *n_invalid,
                           GError **error);

/* The code of `value`, or -1. */
int afe_word_coding_decode(const AfeWordCoding *coding, gint64 value);

static inline gint64 afe_chunk_value(const AfeChunk *chunk, gsize i)
{
    return chunk->in_words ? chunk->words[i] : chunk->values[i];
}

/* The rest is in coding-warnings.c. */

/* Refuses value `i` of the chunk, naming the option under which the chunk would be valid. */
gboolean afe_codec_refuse(AfeCodec *codec, const AfeChunk *chunk, gsize i, GError **error);
void afe_codec_watch(AfeCodec *codec, const guint16 *codes, gsize count);
void afe_codec_warn(const AfeCodec *codec);
