/* From a logic analyser's samples to a burst, with the timing of its clock. */
#pragma once

#include "hw/listen/tap.h"

typedef struct {
    AfeBurst *burst;
    guint64 mask;      /* the bits of a sample that it reads */
    guint64 samples;   /* so far */
    guint64 last_edge; /* the sample at the clock's latest edge */

    /* Private. */
    const AfeTap *tap;
    const guint *bits;
    guint32 pins;
    guint64 last;
    guint32 levels;
    guint64 settling; /* samples after an edge in which the bus may change */
    guint late_changes;
    guint64 last_rise; /* 0 if that was before the line */
    guint64 periods, total, shortest, longest;
} AfePinSampler;

/* Starts the burst. `bits` has each pin's place in a sample, below 64. */
void afe_pin_sampler_start(AfePinSampler *sampler, const AfeTap *tap, const guint *bits,
                           AfeBurst *burst);
void afe_pin_sampler_add(AfePinSampler *sampler, const guint8 *data, gsize count, guint unit_size);
/* Gives the burst its clock's periods. */
void afe_pin_sampler_finish(const AfePinSampler *sampler);
