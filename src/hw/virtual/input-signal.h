/* The signal at a virtual chip's input, line after line, as its sampling path sees it. */
#pragma once

#include "chip/chip.h"
#include "hw/stimulus.h"
#include "hw/virtual/random.h"

typedef struct AfeSource AfeSource;

typedef struct {
    const AfeStimulus *stimulus;
    const AfePath *path;
    const AfePattern *pattern;
    gsize line;       /* of the pattern */
    gboolean clamped; /* the input is clamped as the line starts */
} AfeSourceLine;

/* The chip must outlive the source. */
AfeSource *afe_source_new(const AfeChip *chip, guint64 seed, double sample_rate_hz);
void afe_source_free(AfeSource *source);

/* The next line's signal in volts, valid until the next call. */
const double *afe_source_next(AfeSource *source, const AfeSourceLine *line, gsize pixels);
