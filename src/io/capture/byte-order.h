/* 16-bit words whose byte order a header states, and perhaps wrongly: --byte-order overrides it,
 * and without that, data that contradicts it is refused. */
#pragma once

#include "io/capture/smoothness.h"
#include "io/capture/source.h"

/* Start from all zeros. */
typedef struct {
    AfeSmoothness smoothness[2][2]; /* by AfeWordOrder, and as unsigned and signed words */
    guint64 seen;
    guint64 high_changes, low_changes; /* of the two bytes, between samples of one channel */
    gboolean settled;
} AfeOrderEvidence;

/* Takes a chunk as the format has read it, and leaves it in the order that the options ask for. */
gboolean afe_byte_order_apply(AfeFileSource *source, AfeOrderEvidence *evidence, AfeChunk *chunk,
                              GError **error);

/* Judges by what has been seen, unless that is done. */
gboolean afe_byte_order_check(AfeFileSource *source, AfeOrderEvidence *evidence, GError **error);

/* The value that the stored word has with its bytes exchanged. */
gint64 afe_byte_order_swap(const AfeFileSource *source, gint64 value);

/* "little" or "big": the order that is not in use. NULL if the format states none. */
const char *afe_byte_order_other(const AfeFileSource *source);
