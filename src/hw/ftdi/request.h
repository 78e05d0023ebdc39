/* Which FTDI adapter a back end asks for. */
#pragma once

#include <glib.h>

/* In a mask of pins, bits 0 to 7 are ADBUS0 to ADBUS7, and bits 8 to 15 are ACBUS0 to ACBUS7. */
#define AFE_MPSSE_LOW_PINS 0x00ff
#define AFE_MPSSE_HIGH_PINS 0xff00

typedef struct {
    const char *scheme; /* "ftdi" or "fpga", for names and messages */
    const char *serial; /* "" takes the only adapter that fits */
    guint16 pins;       /* those in use; an adapter that lacks one does not fit */
    gboolean bridge;    /* only an FT2232H fits */
    guint16 keep_low;   /* of ADBUS2 and ADBUS4, which are outputs for a moment while the engine
                           starts: the ones that must not go high */
} AfeMpsseRequest;
