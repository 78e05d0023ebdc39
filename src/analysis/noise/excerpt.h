/* A bounded sample of a stream: all of a short one, and evenly spread stretches of a long one. */
#pragma once

#include <glib.h>

typedef struct {
    GArray *samples; /* guint16: stretch after stretch */
    gsize stretch;   /* samples in each; whole lines */
    guint most;      /* stretches */
    guint64 stride;  /* one stretch in this many is kept; 1 while nothing is left out */
    guint64 seen;
} AfeExcerpt;

/* `pixels` make a line; 0 for one record. */
void afe_excerpt_init(AfeExcerpt *excerpt, gsize pixels);
void afe_excerpt_clear(AfeExcerpt *excerpt);
void afe_excerpt_add(AfeExcerpt *excerpt, const guint16 *samples, gsize count);

/* Where a kept sample lies in the stream. */
guint64 afe_excerpt_position(const AfeExcerpt *excerpt, gsize index);

static inline const guint16 *afe_excerpt_samples(const AfeExcerpt *excerpt)
{
    return (const guint16 *)excerpt->samples->data;
}
