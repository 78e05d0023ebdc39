/* Lines that do not share the fixed pattern. It then counts as noise. */
#pragma once

#include <glib.h>

/* After how many lines the pattern comes back, if that is more than one; else 0. `random_lsb` is
 * the noise without tones, drift and banding. */
guint afe_find_line_cycle(const guint16 *samples, gsize lines, gsize pixels, double random_lsb);

/* The first line that lacks much of the fine detail of `means`; or −1. */
gssize afe_find_foreign_line(const guint16 *samples, gsize lines, gsize pixels,
                             const double *means);
