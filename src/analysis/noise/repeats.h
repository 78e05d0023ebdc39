/* Samples that a capture path delivered more than once. */
#pragma once

#include <glib.h>

typedef struct {
    double share;   /* of the samples, that repeat earlier ones; 0 if too few do to matter */
    gsize copy;     /* where the first such stretch starts, */
    gsize original; /* and what it repeats */
} AfeStaleData;

/* Stretches, at any distance, that agree for longer than chance explains. `pixels` may be 0. */
AfeStaleData afe_find_stale_data(const guint16 *samples, gsize count, gsize pixels);

/* The share of samples that are copies of the one before; 0 if noise explains them. */
double afe_find_held_samples(const guint16 *samples, gsize count);
