/* A parallel bus with no chip's timing: read at a strobe, at a stated rate, or in every row. */
#pragma once

#include "chip/timing/probe-map.h"
#include "io/capture/logic/framer.h"
#include "io/capture/logic/timing.h"

typedef struct {
    AfeFramer *framer;
    AfeLogicTime time;
    guint first_pin;
    guint width;
    int strobe; /* pins, or −1 */
    int enable;
    double period; /* in the file's unit of time, if the bus is read at a stated rate; or 0 */

    guint64 feeds;
    AfePinLevels levels;
    double first_time;   /* of the next period */
    guint64 slots;       /* periods that have been read */
    guint64 edges;       /* of the strobe */
    guint64 close_calls; /* the data changed with such an edge, … */
    guint64 changes;     /* … and at all */

    /* What shows that the samples are not one a conversion. */
    guint64 samples;
    double shortest_step, longest_step, first_sample_time, last_sample_time;
    int recent[2]; /* the last two codes that differ, the newer first */
    guint64 run, shortest_run, repeats, returns;
    double travel[2]; /* from sample to sample: as read, and with the bits in reverse order */
    guint moving;     /* the bits that have changed */
} AfePlainBus;

/* The data pins, and then CLK and EN. */
void afe_plain_bus_name_pins(AfePins *pins, guint bits);

/* Once the members down to `enable` are set. `clock` is that pin's name, for messages. */
gboolean afe_plain_bus_start(AfePlainBus *bus, const AfeProbeMap *map, const char *clock,
                             GError **error);
void afe_plain_bus_feed(AfePlainBus *bus, double time, AfePinLevels levels);
/* Sets the sample rate, or the framer's error if the samples cannot be what the converter gave. */
void afe_plain_bus_finish(AfePlainBus *bus, double time, const char *clock);
