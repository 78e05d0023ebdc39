/* A loopback SCPI instrument on 127.0.0.1, served by a thread of its own. It needs GIO alone, and
 * knows nothing of afebench or of the files in data/generators. */
#pragma once

#include <gio/gio.h>

#define INSTRUMENT_KEYSIGHT "Agilent Technologies,33522B,MY00000001,3.03-1.19-2.00-52-00"
#define INSTRUMENT_RIGOL "Rigol Technologies,DG1032Z,DG1ZA000000001,00.01.08"

typedef enum {
    INSTRUMENT_DC,
    INSTRUMENT_SINE,
    INSTRUMENT_RAMP,
    INSTRUMENT_SQUARE,
} InstrumentShape;

/* What an open circuit sees at the connector, which is twice the setting with a load of 50 Ω. */
typedef struct {
    gboolean on;
    InstrumentShape shape;
    double level_v;
    double amplitude_vpp; /* 0 for DC */
    double frequency_hz;
    double symmetry; /* the rising share of a ramp */
} InstrumentOutput;

/* Called from the instrument's thread after every command. */
typedef void (*InstrumentOutputFunc)(const InstrumentOutput *output, gpointer user_data);

typedef enum {
    INSTRUMENT_IGNORES, /* does nothing, and gives no answer */
    INSTRUMENT_REFUSES, /* queues an error instead */
    INSTRUMENT_BABBLES, /* answers with a terminal's escape codes */
    INSTRUMENT_FLOODS,  /* answers with a line that has no end */
    INSTRUMENT_HANGS_UP,
    INSTRUMENT_DIES, /* hangs up, and takes no new connection */
} InstrumentFault;

typedef struct Instrument Instrument;

/* An identity that starts with "Rigol" behaves like a DG1032Z, and any other like a 33522B. It
 * starts as someone left it: output on, load 50 Ω, an old error in the queue. */
Instrument *instrument_start(const char *identity, InstrumentOutputFunc on_output,
                             gpointer user_data);
void instrument_stop(Instrument *instrument);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Instrument, instrument_stop)

/* "scpi:127.0.0.1:PORT" */
const char *instrument_name(const Instrument *instrument);

InstrumentOutput instrument_output(Instrument *instrument);
/* How many lines it has received. */
guint instrument_line_count(Instrument *instrument);

/* Lets `skip` lines that contain `text` pass, and misbehaves once at the next. */
void instrument_plant_fault(Instrument *instrument, InstrumentFault fault, const char *text,
                            guint skip);

/* Obeys a command, as if someone pressed its keys. */
void instrument_press(Instrument *instrument, const char *command);
