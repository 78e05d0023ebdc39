/* Lost or extra samples, which move the pixels of a line. */
#pragma once

#include <glib.h>

/* The line near which the fixed pattern moves or suddenly changes; or −1. `tones_lsb` is the
 * rms of the tones that the lines are known to hold. */
gssize afe_find_shifted_line(const guint16 *samples, gsize lines, gsize pixels, double tones_lsb);
