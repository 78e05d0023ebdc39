/* A lost or extra sample, which makes the channels of a stream change places. */
#pragma once

#include <glib.h>

/* The first of `count` samples at which the channels have each other's levels; or −1. */
gssize afe_find_swapped_channels(const guint16 *const *channels, guint n_channels, gsize count);
