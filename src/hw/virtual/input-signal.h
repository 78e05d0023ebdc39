/* The signal at a virtual chip's input, line after line, as its sampling path sees it. */
#pragma once

#include "chip/chip.h"
#include "hw/stimulus.h"
#include "hw/virtual/random.h"

typedef struct AfeInputSignal AfeInputSignal;

typedef struct {
    const AfeStimulus *stimulus;
    const AfePath *path;
    const AfePattern *pattern;
    gsize line;       /* of the pattern */
    gboolean clamped; /* the input is clamped as the line starts */
} AfeInputSignalLine;

/* The chip must outlive the source. */
AfeInputSignal *afe_input_signal_new(const AfeChip *chip, guint64 seed, double sample_rate_hz);
void afe_input_signal_free(AfeInputSignal *source);

/* The next line's signal in volts, valid until the next call. */
const double *afe_input_signal_next(AfeInputSignal *source, const AfeInputSignalLine *line,
                                    gsize pixels);
