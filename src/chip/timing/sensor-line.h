/* A sensor's line as a pin program: its clocks, with the chip's own program laid over them.
 *
 * Each line here lasts exactly one line period, so any of them can follow any other without
 * changing the exposure. Their steps are the chip's, each split into the readout's `substeps`. */
#pragma once

#include "chip/readout.h"
#include "chip/timing/pair-pins.h"

typedef struct AfeSensorLine AfeSensorLine;

/* The readout needs a steady clock, and `pace` is that of the split steps. The pair must outlive
 * the line, and the line its programs. */
AfeSensorLine *afe_sensor_line_new(const AfePairPins *pair, const AfeRegisters *registers,
                                   const AfeReadout *readout, const AfePace *pace);
void afe_sensor_line_free(AfeSensorLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSensorLine, afe_sensor_line_free)

/* The chip with its timing in split steps, for the programs that afe_sensor_line_idle() takes. */
const AfeChip *afe_sensor_line_chip(const AfeSensorLine *line);

/* A line in which the chip plays `programs`, which may be NULL, and then idles. It is NULL if they
 * last longer than a line. */
AfeProgram *afe_sensor_line_idle(const AfeSensorLine *line, const GPtrArray *programs);

/* One cycle to play between two lines of other sampling instants, or of none if `before` is NULL.
 * The sensor's clocks wait in it, where they would otherwise jump and make a runt. */
AfeProgram *afe_sensor_line_join(const AfeSensorLine *line, const AfeSensorLine *before);

/* A line whose samples, as many as the readout's map has, are converted and read. */
AfeProgram *afe_sensor_line_capture(const AfeSensorLine *line);
void afe_sensor_line_assemble(const AfeSensorLine *line, const guint32 *reads, guint16 *samples);
