/* What the logic analysers' formats share: from the probes' levels to lines of samples. */
#pragma once

#include "chip/timing/bus-decoder.h"
#include "io/capture/logic/probes.h"
#include "io/capture/logic/timing.h"

typedef struct AfeLogic AfeLogic;

/* Feeds some more of the file, and calls afe_logic_end() at its end. */
typedef gboolean (*AfeLogicPump)(AfeLogic *logic, gpointer state, GError **error);

/* Becomes the source's state, and owns the format's `state` from now on. */
AfeLogic *afe_logic_new(AfeFileSource *source, AfeLogicPump pump, gpointer state,
                        GDestroyNotify free_state);
void afe_logic_free(gpointer data);

/* Maps the info's columns to pins, in `map`, and reads until the length of a line is known. */
gboolean afe_logic_start(AfeLogic *logic, AfeLogicTime time, AfeProbeMap *map, GError **error);

/* Whether a sample counts even when no level has changed. */
gboolean afe_logic_wants_every_sample(const AfeLogic *logic);

void afe_logic_feed(AfeLogic *logic, double time, AfePinLevels levels);
void afe_logic_end(AfeLogic *logic, double time);

/* A format's `read`. */
gboolean afe_logic_read(AfeFileSource *source, AfeChunk *chunk, GError **error);

/* The rate that follows `label` in a comment, as in "Samplerate: 100 MHz", or 0. */
double afe_logic_find_rate(const char *text, const char *label);
