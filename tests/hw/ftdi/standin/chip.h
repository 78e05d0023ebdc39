/* What the pin-level chips share. */
#pragma once

#include <glib.h>

#define PIN(index) (1U << (index))
#define MAX_PINS 20
#define PIPELINE_SIZE 16

/* The data bus, which changes some time after the edge that launches a value. */
typedef struct {
    guint32 old_value;
    guint32 new_value;
    double hold_until_ns;
    double valid_from_ns;
} Output;

/* Lives in a mapped file. standin.py reads the members up to `words`. */
typedef struct {
    guint8 registers[16];
    guint32 n_writes;
    guint32 n_lines;
    guint16 words[64]; /* the registers of a chip that has wider ones, or more */

    gboolean powered;
    guint address;
    guint32 levels;
    guint32 driven;           /* by the bridge */
    double rose_ns[MAX_PINS]; /* 0: unknown */
    double fell_ns[MAX_PINS];

    guint32 shifted;
    guint n_clocks;
    guint n_main_clocks; /* since the select pin rose */
    gboolean write_due;
    guint n_cycles; /* since a write was latched */
    int reply_address;
    guint32 reply;
    Output serial_output;
    double ready_ns;

    guint next_line;
    guint line;
    guint pixel;
    guint phase;
    guint32 second_half; /* what goes on the bus later in this cycle */
    guint32 pipeline[2][PIPELINE_SIZE];
    guint n_samples;
    Output output;
    double held_v[3];
    guint8 coming[64]; /* the bus at the clock's next edges */

    guint black_clocks;
    double black_sum[2];
    guint clocks_since_fall; /* of SampCLK or CLPIN */
} Chip;

/* One change of the chip's inputs. The chip's own times and levels are still those before it. */
typedef struct {
    double now_ns;
    guint32 levels;
    guint32 rose;
    guint32 fell;
    guint32 timed; /* pins driven before and after: a pull-up's slow edge is held to no timing */
} Change;

typedef struct Model Model;

typedef struct {
    const Model *model;
    guint first_address;
    gboolean own_clock;
    gboolean clock_stopped;
    int reply_shift;  /* clocks by which the reply is late */
    guint8 dead_bits; /* of register 0, which stay 0 */
} Setup;

struct Model {
    const char *name;
    const char *const *pins;
    guint bits;
    guint32 pulled_down;
    void (*power_up)(Chip *chip, const Setup *setup);
    void (*change)(Chip *chip, const Setup *setup, const Change *change);
    /* The pins that it drives, and their levels. */
    guint32 (*outputs)(const Chip *chip, const Setup *setup);
    guint32 (*levels)(const Chip *chip, const Setup *setup, double now_ns);
};

extern const Model lm98501_model, lm98503_model, lm98513_model;
extern const Model lm9810_model, lm9820_model, xrd98l23_model;
extern const Model ad9826_model, wm8196_model, ad9945_model;

void output_launch(Output *output, double now_ns, guint32 value, double hold_ns, double delay_ns);
guint32 output_value(const Output *output, double now_ns);

/* Puts a conversion into a pipeline, and gives the one from `latency` conversions ago. */
guint32 pipeline_step(Chip *chip, guint pipeline, guint32 code, guint latency);

void report_too_soon(const Change *change, const char *rule, double elapsed_ns, double least_ns);

/* If one of `pins` has such an edge, at least `least_ns` must have passed since `since_ns`. */
static inline void check_time(const Change *change, guint32 pins, double since_ns, double least_ns,
                              const char *rule)
{
    if (pins & change->timed && since_ns > 0 && change->now_ns - since_ns < least_ns - 0.01)
        report_too_soon(change, rule, change->now_ns - since_ns, least_ns);
}

/* When a pin last changed, counting this change too. */
static inline double changed_ns(const Chip *chip, const Change *change, guint pin)
{
    if ((change->rose | change->fell) & change->timed & PIN(pin))
        return change->now_ns;
    return MAX(chip->rose_ns[pin], chip->fell_ns[pin]);
}

/* The least period, high time and low time of a clock pin. */
static inline void check_clock(const Chip *chip, const Change *change, guint pin, double period_ns,
                               double pulse_ns, const char *rule)
{
    double rose_ns = chip->rose_ns[pin];
    double fell_ns = chip->fell_ns[pin];
    check_time(change, change->rose & PIN(pin), rose_ns, period_ns, rule);
    check_time(change, change->rose & PIN(pin), fell_ns, pulse_ns, rule);
    check_time(change, change->fell & PIN(pin), rose_ns, pulse_ns, rule);
}

/* A serial clock's period, and the data's setup and hold time about its rise. */
static inline void serial_check_times(const Chip *chip, const Change *change, guint clock,
                                      guint data, double period_ns, double setup_ns)
{
    check_clock(chip, change, clock, period_ns, 0, "serial clock");
    check_time(change, change->rose & PIN(clock), changed_ns(chip, change, data), setup_ns,
               "serial setup");
    check_time(change, (change->rose | change->fell) & PIN(data), chip->rose_ns[clock], setup_ns,
               "serial hold");
}

/* The four-wire port of the LM985xx. Pins from `clock` on: clock, in, out, select, reset. */
typedef struct {
    guint main_clock;
    guint clock;
    guint frame_bits;
    guint least_clocks;
    double period_ns;
    gboolean reset_active_high;
    double reset_ns;
    void (*write)(Chip *chip, guint address, guint8 value, double now_ns);
} Port;

void port_change(Chip *chip, const Setup *setup, const Port *port, const Change *change);
/* The limits of the main clock, unless it is the board's own. */
void port_check_main_clock(const Chip *chip, const Port *port, const Change *change,
                           double period_ns, double pulse_ns);
guint32 port_outputs(const Chip *chip, const Port *port);
guint32 port_levels(const Chip *chip, const Port *port, double now_ns);
