/* Binary numbers of one type, one after another: the body of raw, NumPy, WAV and PGM files. */
#pragma once

#include "io/capture/source.h"

typedef struct {
    char kind; /* 'u', 'i' or 'f' */
    guint size;
    gboolean big_endian;
} AfeNumberType;

typedef struct {
    AfeNumberType type;
    guint64 offset;
    guint64 count;
    guint64 stride; /* 1, or more to take one column of a table */
    guint64 done;
} AfeArray;

/* A format's `read` for a state that is an AfeArray. */
gboolean afe_array_read(AfeFileSource *source, AfeChunk *chunk, GError **error);

/* Fills an empty chunk from memory. `first` is the first number's place, for messages. */
gboolean afe_array_convert(AfeFileSource *source, AfeNumberType type, const guint8 *bytes,
                           gsize count, gsize stride, guint64 first, AfeChunk *chunk,
                           GError **error);

/* For a format with `n` channels, of which --column picks one or all. Gives the one's index, or
 * sets the source's `interleaved`. */
gboolean afe_array_choose_channel(AfeFileSource *source, guint64 n, guint64 *channel,
                                  GError **error);

/* Writes (sample << shift) ^ flip as 16-bit words. */
void afe_array_write(const AfeCapture *capture, guint shift, guint16 flip, gboolean big_endian,
                     FILE *stream);
