/* A first pass over a recording that holds the serial port's pins. It lists the register writes,
 * and chooses a section in which the registers stay the same. */
#pragma once

#include "chip/timing/bus-decoder.h"
#include "io/capture/source.h"

typedef struct AfeSections AfeSections;

/* `pins` are those that have a probe; without `has_bus`, they give no samples. */
AfeSections *afe_sections_new(AfeFileSource *source, guint32 pins, gboolean has_bus,
                              double seconds);
void afe_sections_free(AfeSections *sections);

void afe_sections_feed(AfeSections *sections, double time, AfePinLevels levels);

/* Sets the source's `section`, and the info's registers and warnings. */
gboolean afe_sections_choose(AfeSections *sections, GError **error);
