/* The chips at their pins, written from the datasheets and not from the chip files. They check
 * setup, hold and pulse times and fights on the bus, and report through standin_violation().
 *
 * bench.ini's [board] section names the chip, and any wiring faults. The file "input" holds the
 * analog input, and may change at any time. Pins go by these names:
 *
 *   lm98501, lm98503  D0…D9, CLK, BOL, BLKCLP, ACLP, SCLK, SI, SO, CE, RESET
 *   lm98513           DOUT0…DOUT9, MCLK, CLPIN, BLKCLP, SCLK, SDI, SDO, SEN, RESET
 *   lm9810, lm9820    D0…D5, MCLK, SampCLK, NewLine
 *   xrd98l23          DB0…DB7, ADCCLK, CLAMP, SYNCH
 *
 * In a mask, a pin's bit is its place in that list. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct Board Board;

/* With `own_clock`, an oscillator on the board clocks an LM985xx, and its clock pin is ignored. */
Board *board_open(gboolean own_clock);

/* A pin's bit number, or -1. */
int board_pin(const Board *board, const char *name);

/* The bridge changes its pins. A pin that nobody drives is pulled up, but for those that the chip
 * pulls down. Calls that change nothing are cheap. */
void board_drive(Board *board, double now_ns, guint32 levels, guint32 driven);

/* The levels of all pins. Between the hold time and the output delay, the data is wrong. */
guint32 board_sense(Board *board, double now_ns);

G_END_DECLS
