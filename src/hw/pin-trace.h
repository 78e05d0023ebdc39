/* A VCD file of the pin programs that a bridge has played. Its time counts their steps, and leaves
 * out the pauses between programs. The chip's outputs show what was read at the sample points. */
#pragma once

#include "chip/timing/program.h"

typedef struct AfePinTrace AfePinTrace;

/* Records the chip's `pins`. */
AfePinTrace *afe_pin_trace_open(const char *path, const AfeChip *chip, guint32 pins,
                                GError **error);

/* Does nothing if `trace` is NULL. `reads` is NULL when they were lost. */
void afe_pin_trace_add(AfePinTrace *trace, const AfeProgram *program, const guint32 *reads);

/* Finishes the file. Frees the trace, which may be NULL. */
gboolean afe_pin_trace_close(AfePinTrace *trace, GError **error);
