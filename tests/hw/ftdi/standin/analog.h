/* The analog side of the pin-level chips: the test's input, and a converter with known faults.
 *
 * The file "input" is one line, "KIND LEVEL AMPLITUDE FREQUENCY SPREAD", in volts at the pin and
 * Hz. Input n of a chip gets n × SPREAD on top. The kinds: rest      no signal: the zero level of
 * whatever path is selected dc, sine, ramp sensor    black pixels, then a signal of LEVEL sequence
 * no conversion at all: the top two bits of a code are the channel that the chip has selected, and
 * the others are 37 × the pixel's number
 *
 * bench.ini's [board] gives noise_lsb, and dnl as "CODE:LSB;…": that code is wider by that much,
 * and the next one narrower. */
#pragma once

#include <glib.h>

typedef struct {
    guint input;
    guint pixel;
    double zero_v;
    int polarity;
    gboolean cancels_dc;
} Sampler;

void analog_open(guint bits);

/* In volts from black. */
double analog_signal(const Sampler *sampler, double now_ns);

/* The code for a level in LSB. */
guint32 analog_convert(double lsb, guint channel, guint pixel);
