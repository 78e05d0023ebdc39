/* Private to the virtual back end: a board's state, and the conversion of a line. */
#pragma once

#include "hw/virtual/input-signal.h"
#include "hw/virtual/part.h"

typedef struct {
    AfeChip *chip;
    AfePart *part;
    AfeLab lab;
    AfePixelArray *array; /* NULL unless a sensor is named */
    AfeInputSignal *source;
    AfeRandom random;
    AfeRandom latencies;
    double sample_rate_hz;
    guint64 tick; /* the board's own clock, in sample periods */
    AfeRegisters registers;
    double loop_residue[AFE_MAX_CHANNELS]; /* the black-level loop's fractions of a step */

    /* The controls, which other threads may turn. A capture takes them up as it starts. */
    GMutex lock;
    AfeStimulus stimulus;
    AfeFault fault;
} AfeBoard;

/* Converts one line of the capture from the present tick on, and then lets the black-level loop
 * act on it. */
void afe_board_convert(AfeBoard *board, const AfeStimulus *stimulus, gboolean clamp,
                       AfeCapture *capture, gsize line);

/* The part as the controls now have it. For the thread that uses the device. */
const AfePart *afe_board_part(AfeBoard *board);
