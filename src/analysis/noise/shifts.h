/* Lost or extra samples, which move the pixels of a line or make channels change places. */
#pragma once

#include <glib.h>

/* The line near which the fixed pattern moves or suddenly changes; or −1. */
gssize afe_find_shifted_line(const guint16 *samples, gsize lines, gsize pixels);

/* The first of `count` samples at which the channels have each other's levels; or −1. */
gssize afe_find_swapped_channels(const guint16 *const *channels, guint n_channels, gsize count);
