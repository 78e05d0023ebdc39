/* Channel A of an FTDI adapter, after AN_108 and the FT232H datasheet. */
#pragma once

#include <glib.h>

#define ENGINE_MAX_BUFFER 4096
#define ENGINE_MODE_UART 0x00
#define ENGINE_MODE_MPSSE 0x02

/* Lives in a mapped file. standin.py reads the members up to `n_transfers`. */
typedef struct {
    guint32 mode;
    guint32 outputs;
    guint32 levels;
    guint32 driver_detached; /* the kernel's ftdi_sio */
    guint32 n_transfers;

    guint32 modem; /* bit 0 asserts DTR# and bit 1 RTS# */
    guint32 latency_ms;
    guint32 divisor;
    gboolean undivided; /* the divide-by-5 is off */
    gboolean loopback;

    guint8 commands[ENGINE_MAX_BUFFER];
    gsize n_commands;
    guint8 replies[ENGINE_MAX_BUFFER];
    gsize n_replies;
    gsize n_released; /* the replies that need not wait for the latency timer */

    guint8 shift_opcode;
    gsize shift_bytes; /* still to go */
} EngineState;

typedef struct {
    EngineState *state;
    double *now_ns;
    gsize buffer_size;
    gboolean has_high_pins;
    gboolean is_second;
    double set_pins_ns;
} Engine;

/* Wires the engine to the target. */
void engine_attach(Engine *engine);

void engine_set_mode(Engine *engine, guint mode, guint8 outputs);
void engine_set_modem(Engine *engine, guint32 modem);
void engine_purge(Engine *engine, gboolean commands, gboolean replies);

/* Takes as many bytes as it can carry out or hold, and says how many. */
gsize engine_write(Engine *engine, const guint8 *bytes, gsize size);
/* Gives at most `size` bytes of replies. */
gsize engine_read(Engine *engine, guint8 *bytes, gsize size);
