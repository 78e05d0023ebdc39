/* Whether a recording was sampled well enough to be believed. */
#pragma once

#include "chip/timing/bus-decoder.h"
#include "io/capture/info.h"

typedef struct {
    double seconds;        /* in one unit of the file's time; 0 if unknown */
    double sample_period;  /* the analyser's, in that unit; 0 if unknown */
    gboolean every_sample; /* the format feeds each sample, and not only the changes */
} AfeLogicTime;

/* Once the bus has been fed: adds warnings, and sets the sample rate. `error` may be NULL. */
void afe_logic_judge_timing(AfeFileInfo *info, const AfeBus *bus, AfeLogicTime time,
                            GError **error);
