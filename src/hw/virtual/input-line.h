/* One line that a virtual chip asks its input for. */
#pragma once

#include "chip/chip.h"
#include "hw/stimulus.h"

typedef struct {
    const AfeStimulus *stimulus;
    const AfePath *path;
    const AfePattern *pattern;
    gsize line; /* of the pattern */
    gsize pixels;
    guint64 tick;     /* when it starts, in sample periods */
    gboolean clamped; /* the input is clamped as the line starts */
} AfeInputSignalLine;
