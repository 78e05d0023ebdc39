/* A chip's digital pins: its serial frame and its line timing. A pin is an index into `names`, or
 * -1 where the chip has none; a set of pins is a mask of those indices. */
#pragma once

#include "chip/field.h"

#define AFE_MAX_PINS 32
#define AFE_MAX_CYCLE_STEPS 32
#define AFE_MAX_READS 16

typedef struct {
    const char *names[AFE_MAX_PINS];
    guint count;
    guint n_data;    /* the first pins are the output bus, least significant first */
    guint32 control; /* clocks, line and clamp pins, which the line timing drives */
} AfePins;

/* Empty for -1, the pin that a chip lacks. */
static inline guint32 afe_pin_mask(int pin)
{
    return pin < 0 ? 0 : 1U << pin;
}

typedef enum {
    AFE_SERIAL_NONE,       /* the file describes no port: only the virtual board can run the chip */
    AFE_SERIAL_FOUR_WIRE,  /* own pins, and it replies */
    AFE_SERIAL_BUS,        /* write-only, on the data bus between lines */
    AFE_SERIAL_WRITE_ONLY, /* own pins */
} AfeSerialKind;

/* When a register that a frame asked for comes out. */
typedef enum {
    AFE_REPLY_NEXT_FRAME,
    AFE_REPLY_SAME_FRAME,  /* in place of the frame's data */
    AFE_REPLY_AFTER_FRAME, /* on further clocks, with `select` at rest */
} AfeReplyTime;

/* Where one part lies in the frame, counted from the frame's last bit. Width 0: absent. */
typedef struct {
    guint shift;
    guint width;
} AfeFramePart;

/* Frames are sampled on the clock's rising edge, while `select` is low; its rising edge ends the
 * frame. */
typedef struct {
    AfeSerialKind kind;
    guint frame_bits;
    gboolean lsb_first; /* within each part */
    AfeFramePart read;  /* 1 reads, unless `read_low`; it may be one of the address's bits */
    gboolean read_low;
    AfeFramePart chip; /* the chip's address on a shared bus */
    AfeFramePart address;
    AfeFramePart data;
    guint min_clocks; /* if above frame_bits, pad in front; if 0, the chip allows no padding */

    int clock;
    int data_in;
    int data_out; /* may be `data_in`, or a pin of the data bus */
    int select;
    gboolean select_idles_low;
    int reset;
    gboolean reset_active_high;

    AfeReplyTime reply;
    guint reply_start;      /* clocks of the next frame, or after this one, before the first bit */
    AfeSettings reply_when; /* the chip replies only while this holds */

    double period_ns; /* all times are minima, but for output_delay_ns */
    double pulse_ns;
    double setup_ns;
    double hold_ns;
    double select_setup_ns; /* select low to the first rising clock edge */
    double select_hold_ns;  /* the last rising clock edge to select high */
    double output_delay_ns;
    double reset_ns;          /* from a reset pulse until the chip listens */
    guint select_high_clocks; /* periods of the chip's main clock that select stays high */
    guint trailing_clocks;    /* serial clocks after select rises */
    guint trailing_cycles;    /* timing cycles from select's rise to the next line's start */
} AfeSerial;

/* Part of a line: one cycle of pin levels, repeated. */
typedef struct {
    const char *name;
    guint cycles;      /* 0: as many as the line's length asks for, and the latency on top */
    gboolean captured; /* its cycles convert the line's pixels; captured phases are adjacent */
    guint32 levels[AFE_MAX_CYCLE_STEPS];
} AfePhase;

/* A pin that stays low unless the gate is open. */
typedef struct {
    int pin;
    gboolean clamp; /* open only in captures that ask for clamping */
    AfeSettings when;
    AfeSettings blocked_when; /* the pin then needs another signal, which the bench lacks */
    AfeSettings unblock;
} AfeGate;

/* An input clamp with no pin of its own: it is closed while `pins` stand at `levels`. */
typedef struct {
    guint32 pins; /* 0: there is none */
    guint32 levels;
    int opener; /* the one of them that is held at its other level to keep the clamp open */
} AfeSharedClamp;

/* One read of the bus: `width` bits from data pin `first_pin` go to bit `shift` of a sample. */
typedef struct {
    guint sample; /* which of the cycle's samples */
    guint step;   /* read at the end of this step, counted from the start of the cycle that lies
                     `latency` cycles after the sample's own; may reach into the cycle after it */
    guint first_pin;
    guint width;
    guint shift;
} AfeRead;

/* The modes of one chip share their pins, gates and steps_per_clock. */
typedef struct {
    const char *name; /* the file's section */
    AfeSettings when;
    double samples_per_clock;
    double clock_max_hz;
    const AfePhase *phases; /* in order; none if the file describes no timing */
    guint n_phases;         /* the first is the blank between lines, and also the idle state */
    const AfeGate *gates;
    guint n_gates;
    AfeSharedClamp clamp;

    int clock;     /* the main clock */
    int cycle_pin; /* the pin that changes as each cycle starts */
    int line;      /* the pin that frames a line */
    gboolean line_active_high;
    guint steps_per_clock;
    guint steps_per_cycle;
    guint samples_per_cycle;
    guint latency; /* in cycles; see afe_chip_latency() */
    AfeRead reads[AFE_MAX_READS];
    guint n_reads;

    guint output_steps; /* how long the bus holds a value; a read takes the last of these steps */
    double output_delay_ns; /* clock edge to valid data, at worst */
    double output_hold_ns;  /* clock edge to the end of the old data, at worst */
    double wake_us;         /* recovery from power-down */
    /* Writing this register returns a sequence of several lines to its first. NULL: nothing does,
     * so a back end must play whole rounds of the sequence. */
    const AfeRegister *restart;
} AfeTiming;

/* When the chip holds a sensor's output, in steps of its timing. */
typedef struct {
    guint video_step;       /* so many steps into the pixel's first cycle */
    guint reset_lead_steps; /* how long before that CDS holds the reset level */
    /* Pins whose pulses end at the two instants, and that only a sensor needs; or NULL. They are
     * not among the chip's `pins`. */
    const char *reset_pin;
    const char *video_pin;
    AfeSettings active_high; /* empty: the pulses are always low */
} AfeSampler;
