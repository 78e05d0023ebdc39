/* Finds steps between two steady levels. Private to this folder. */
#pragma once

#include <glib.h>

#define AFE_STEP_SETTLED 4

/* What a sample lacks is a share of the step: 1 before it, and 0 once it has settled. */
typedef struct {
    float height_lsb; /* negative on the way down */
    float before;     /* what the last sample lacks that is short of the edge's middle */
    float after;      /* what the next one lacks */
    float scatter;    /* the rms of the settled samples */
    float tilt;       /* what their slope makes of the way back to the edge */
    float settled[AFE_STEP_SETTLED];
} AfeStep;

/* Appends an AfeStep for each that covers a sixteenth of the range, and stays off the rails. */
void afe_steps_find(const guint16 *samples, gsize count, guint bits, GArray *steps);
