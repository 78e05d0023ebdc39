/* From the lines' mean codes to their levels. Under a few codes of noise the mean code follows the
 * level in steps, and at a slope that the widths of those few codes set. */
#pragma once

#include <glib.h>

typedef struct {
    const guint64 *counts; /* the histogram of all the lines */
    guint min;             /* and its ends */
    guint max;
    gsize pixels;
    double analog_lsb;     /* the pixels' noise before quantisation, or NAN */
    const double *centres; /* each code's level, or NULL */
} AfeLineCodes;

/* Changes `means` in place, where that is called for. Returns the codes per LSB for small changes,
 * on average over the lines. */
double afe_straighten_levels(const AfeLineCodes *codes, double *means, gsize count);
