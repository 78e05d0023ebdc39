/* One unbroken stretch of a running board's pins, decoded into lines. */
#pragma once

#include "chip/timing/bus-decoder.h"

/* The clock's periods within the lines, as a tap has timed them. */
typedef struct {
    double mean_s; /* NAN if the tap cannot see the clock */
    double shortest_s;
    double longest_s;
    double resolution_s; /* of those two */
    gboolean has_runt;   /* a pulse of a single pin sample */
    gboolean unsettled;  /* the data bus kept changing long after an edge */
} AfeClockPeriods;

typedef struct {
    /* What is wanted. */
    const AfeChip *chip;
    const AfeRegisters *registers;
    gboolean has_line_pin;
    guint16 *samples; /* NULL only counts them */
    gsize lines;
    gsize pixels;
    gsize
        least_frame; /* a line pin that was active for so many pixels ends the line as it leaves */
    guint round_lines; /* of the channel pattern; the burst should start at `first_row` of these */
    guint first_row;
} AfeBurstRequest;

typedef struct {
    AfeBurstRequest wanted;

    gsize lines;        /* those that are complete */
    gsize pixels;       /* of the line after them */
    gsize framed;       /* how many of those came while the line pin was active */
    gboolean in_line;   /* that line is under way */
    gboolean cut_short; /* that line has ended too soon */
    guint64 starts;
    guint64 line_edges; /* from one line's start to the next; 0 until two have been seen */
    guint64 least_line_edges;
    guint64 start_edge; /* of the latest line */
    AfeClockPeriods clock;
    AfeBus bus; /* its time counts the clock's edges */
} AfeBurst;

/* Forgets all but what is wanted. The burst must stay at its address from now on. */
void afe_burst_start(AfeBurst *burst);

/* The pins take these levels. With `line_starts`, the line pin has turned active since the last. */
void afe_burst_feed(AfeBurst *burst, guint32 levels, gboolean line_starts);

static inline gboolean afe_burst_is_over(const AfeBurst *burst)
{
    return burst->cut_short || burst->lines == burst->wanted.lines;
}
