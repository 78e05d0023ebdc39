/* The mean levels of one channel in a capture of an evenly lit, or dark, line. */
#pragma once

#include "chip/capture.h"

/* A capture's first lines are left out, while the clamp settles. */
#define AFE_LEVELS_SETTLING_LINES 4

typedef struct {
    double code; /* the mean; NAN without samples */
    double spread_lsb;
    double share_low;  /* of the samples, at code 0 … */
    double share_high; /* … and at the top code */
} AfeLevel;

typedef struct {
    AfeLevel shielded; /* the optical black pixels */
    AfeLevel active;
} AfeLineLevels;

AfeLineLevels afe_line_levels_measure(const AfeCapture *capture, guint channel);

/* TRUE if it lies at or beyond a rail, so that `code` is only a bound. */
static inline gboolean afe_level_is_clipped(const AfeLevel *level)
{
    return level->share_low > 0.5 || level->share_high > 0.5;
}
