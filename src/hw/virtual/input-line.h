/* One line that a virtual chip asks its input for. */
#pragma once

#include "chip/readout.h"
#include "hw/stimulus.h"

typedef struct {
    const AfeStimulus *stimulus;
    const AfePath *path;
    const AfePattern *pattern;
    const AfeReadout *readout;
    gsize line; /* of the pattern */
    gsize pixels;
    guint64 tick;     /* when it starts, in sample periods */
    gboolean clamped; /* the input is clamped as the line starts */
} AfeInputSignalLine;
