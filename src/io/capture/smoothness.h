/* How unlike a signal a series is. Read the right way, samples are far smoother than in any wrong
 * coding or byte order. */
#pragma once

#include <glib.h>

typedef struct {
    double n, x, y, xx, xy, yy;
} AfeSmoothness;

typedef enum {
    AFE_WORDS_PLAIN,
    AFE_WORDS_SWAPPED,
} AfeWordOrder;

/* Adds a stretch of words, each taken in `order` and then XORed with `flip`. */
void afe_smoothness_add(AfeSmoothness *smoothness, const guint16 *words, gsize count,
                        AfeWordOrder order, guint16 flip);

/* Whether `a` is smoother than `b` by more than `factor`, in mean square. */
gboolean afe_smoothness_exceeds(const AfeSmoothness *a, const AfeSmoothness *b, double factor);
