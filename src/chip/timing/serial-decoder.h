/* Follows a chip's serial port by its file, and gives the frames that a host sent. */
#pragma once

#include "chip/serial.h"
#include "chip/timing/bus-decoder.h"

typedef enum {
    AFE_PORT_FRAME,
    AFE_PORT_BROKEN_FRAME, /* with too few clocks, so that nobody knows what the chip made of it */
    AFE_PORT_RESET,
} AfePortEventKind;

typedef struct {
    AfePortEventKind kind;
    double time; /* of the select pin's rise, or of the reset pulse */
    AfeSerialFrame frame;
    gboolean doubtful;
} AfePortEvent;

/* All private. */
typedef struct {
    const AfeChip *chip;
    gboolean has_reset_pin;
    double shortest_pulse;

    gboolean started;
    guint32 levels; /* a pin that is neither 0 nor 1 keeps its last level */
    guint32 unknown;
    double edge_time;
    guint64 clocks;
    guint32 bits;
    gboolean saw_start;
    gboolean doubtful;
    guint trailing_left; /* clocks until `ended` takes effect */
    AfePortEvent ended;
} AfePortDecoder;

/* The pins that carry a write; 0 for a chip without a port. The reset pin is not among them. */
guint32 afe_port_write_pins(const AfeChip *chip);

/* `seconds` are in one unit of time; 0 if unknown. */
void afe_port_decoder_init(AfePortDecoder *port, const AfeChip *chip, gboolean has_reset_pin,
                           double seconds);

/* The pins have these levels from `time` on. TRUE if that completes an event. */
gboolean afe_port_decoder_feed(AfePortDecoder *port, double time, AfePinLevels levels,
                               AfePortEvent *event);
