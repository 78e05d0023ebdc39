/* Follows a chip's clock and output bus by the timing in its file, and gives samples and line
 * starts. The bus is read as it stood just before a clock edge. */
#pragma once

#include "chip/chip.h"

#define AFE_BUS_NO_SAMPLE (-1)

/* Masks of the chip's pins. */
typedef struct {
    guint32 high;
    guint32 unknown;
} AfePinLevels;

typedef struct {
    void (*line_starts)(gpointer data);
    /* `in_line`: the line pin was active when the sample was taken or, on a bus that floats
     * between lines, whenever it was read. */
    void (*sample)(int code, gboolean in_line, gpointer data);
} AfeBusListener;

/* A cycle whose reads are not all made. */
typedef struct {
    guint half; /* the half period of the clock that is under way, from 0 */
    guint reads_left;
    gboolean wanted;
    gboolean in_line;
    int codes[AFE_MAX_READS];
} AfeBusCycle;

typedef struct {
    gboolean floats; /* the bus carries no samples between lines */

    /* What was seen, for judging the recording. Times are in the file's own unit. */
    guint64 edges;
    double shortest_half, longest_half;
    double shortest_cycle, longest_cycle, cycle_time;
    guint64 cycles;      /* those in `cycle_time` */
    guint64 overruns;    /* cycles that began too early to be read */
    guint64 close_calls; /* the cycle pin changed with the very edge that senses it */

    /* Private. */
    const AfeTiming *timing;
    AfeBusListener listener;
    gpointer data;
    gboolean has_line_pin;

    guint read_half[AFE_MAX_READS];
    guint halves_per_cycle;
    guint lead; /* cycles from the line pin's edge to the first pixel on the bus */
    guint32 start_levels;

    gboolean started;
    AfePinLevels levels;
    double edge_time, cycle_start_time;
    gboolean cycle_pin_seen;
    guint halves_since_cycle;
    gboolean line_active, line_known, line_marked;
    guint64 line_cycles, active_cycles;
    AfeBusCycle open[2]; /* the older first */
} AfeBus;

void afe_bus_init(AfeBus *bus, const AfeChip *chip, const AfeRegisters *registers,
                  gboolean has_line_pin, const AfeBusListener *listener, gpointer data);

/* The pins have these levels from `time` on. */
void afe_bus_feed(AfeBus *bus, double time, AfePinLevels levels);

/* The line pin has just turned active. The next cycle then starts a line, even if the pin's pulse
 * or its pause fell between two edges of the clock. */
void afe_bus_mark_line(AfeBus *bus);

/* Feeding begins within a recording. If the line pin rests now, the next line is a whole one. */
void afe_bus_join(AfeBus *bus, double time, AfePinLevels levels);

/* The recording ends, and with it the half period under way if it has lasted long enough. */
void afe_bus_finish(AfeBus *bus, double time);
