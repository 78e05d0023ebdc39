/* Cuts the samples of a recorded bus into lines of one length, or leaves them one record. */
#pragma once

#include "chip/timing/bus-decoder.h"
#include "io/capture/source.h"

typedef struct {
    AfeFileSource *source;
    const AfeBus *bus;
    guint unwanted_lines;
    guint64 stale; /* samples still to come that were converted before the section's write */

    GArray *line;    /* int: since the last line start, or since the recording's */
    guint64 in_line; /* how many samples the line pin has framed, kept or not */
    GArray *opening; /* what came before the first line start */
    guint64 opening_length;
    guint64 starts;
    gboolean is_record;

    GArray *ready; /* int: for the reader to take */
    GError *error;
} AfeFramer;

/* Its data is the framer. */
extern const AfeBusListener afe_framer_listener;

void afe_framer_init(AfeFramer *framer, AfeFileSource *source, const AfeBus *bus);
/* At the recording's end. */
void afe_framer_finish(AfeFramer *framer);
void afe_framer_clear(AfeFramer *framer);
