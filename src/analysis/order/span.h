/* A run of samples that follow each other in time. Private to this folder. */
#pragma once

#include <glib.h>

typedef struct {
    const guint16 *samples;
    gsize count;
    guint bits;
    gboolean decimated;
    gboolean has_cycles; /* two or more, of a wave that covers an eighth of the range */
    guint low;           /* the wave's extremes, less a few strays */
    guint high;
    guint floor; /* where the codes clip: a rail, or a code short of it at which they pile up */
    guint ceiling;
} AfeSampleSpan;

/* Borrows the samples, of which there are 64 or more. */
AfeSampleSpan afe_sample_span_make(const guint16 *samples, gsize count, guint bits,
                                   gboolean decimated);

/* Where pick number `index` of `picks` lies among `count` samples. The picks rise, and are spread
 * evenly but in step with no wave. */
static inline gsize afe_pick_position(gsize index, gsize picks, gsize count)
{
    if (picks >= count)
        return index;
    guint64 jitter = (guint32)(index * index * 2654435769U) >> 16;
    return (gsize)((double)((index << 16) + jitter) * ((double)count / (double)(picks << 16)));
}
