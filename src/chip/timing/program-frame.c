/* Register frames as pin programs. The idle cycle runs on underneath, because the chips need their
 * main clock to take a frame. */
#include "chip/timing/program.h"

#include <math.h>

/* From the chip's pin to the bridge's register: wires, a series resistor, the input's setup time.
 */
#define REPLY_MARGIN_NS 60.0

typedef struct {
    AfeProgram *program;
    GArray *states;
    gboolean clock;
    gboolean data;
    gboolean select;
    gboolean released; /* the data pin is the chip's to drive */
} Writer;

static guint steps_for(const AfeProgram *program, double ns)
{
    return (guint)ceil(ns / program->pace.step_ns);
}

/* A clock that is not ours may be the slowest that the chip allows. */
static guint steps_for_clocks(const AfeProgram *program, guint clocks)
{
    const AfeChip *chip = program->chip;
    if (program->pace.clocks)
        return clocks * chip->timing.steps_per_clock;
    return chip->clock_min_hz > 0 ? steps_for(program, clocks * 1e9 / chip->clock_min_hz) : 0;
}

/* Data and select change on the clock's falling edge, so half a period covers every such time. */
static guint half_period_steps(const AfeProgram *program)
{
    const AfeSerial *serial = &program->chip->serial;
    const double minima_ns[] = {
        program->pace.serial_pulse_ns,
        serial->period_ns / 2,
        serial->pulse_ns,
        serial->setup_ns,
        serial->hold_ns,
        serial->select_setup_ns,
        serial->select_hold_ns,
        serial->data_out >= 0 ? serial->output_delay_ns + REPLY_MARGIN_NS : 0,
    };
    guint steps = 1;
    for (gsize i = 0; i < G_N_ELEMENTS(minima_ns); i++)
        if (minima_ns[i] > 0)
            steps = MAX(steps, steps_for(program, minima_ns[i]));
    /* A port on the data bus is no faster than the main clock, however slow that is. */
    if (serial->kind == AFE_SERIAL_BUS && !program->pace.split)
        steps = MAX(steps, (steps_for_clocks(program, 1) + 1) / 2);
    return steps;
}

static void hold(Writer *writer, guint steps, gboolean sample)
{
    const AfeSerial *serial = &writer->program->chip->serial;
    for (guint i = 0; i < steps; i++) {
        AfeState state = afe_program_idle_state(writer->program, writer->states->len);
        afe_state_drive(&state, serial->clock, writer->clock);
        afe_state_drive(&state, serial->data_in, writer->data && !writer->released);
        state.driven &= writer->released ? ~afe_pin_mask(serial->data_in) : G_MAXUINT32;
        afe_state_drive(&state, serial->select, writer->select);
        state.sample = sample && i == steps - 1;
        g_array_append_val(writer->states, state);
    }
}

/* The reply is read just before the rising edge, which suits a chip that shifts on either edge. */
static void clock_bit(Writer *writer, guint half, gboolean data, gboolean sample)
{
    writer->data = data;
    hold(writer, half, sample);
    writer->clock = TRUE;
    hold(writer, half, FALSE);
    writer->clock = FALSE;
}

/* The chip starts to drive a two-way pin as the clock falls, so the bridge lets go before that. */
static void turn_around(Writer *writer, guint half)
{
    const AfeSerial *serial = &writer->program->chip->serial;
    if (serial->data_out != serial->data_in)
        return;
    writer->released = TRUE;
    writer->clock = serial->reply == AFE_REPLY_SAME_FRAME;
    hold(writer, half, FALSE);
    writer->clock = FALSE;
}

/* The chip counts these cycles, so a pin that rests to keep its clamp open must run in them. */
static void run_trailing_cycles(Writer *writer)
{
    const AfeChip *chip = writer->program->chip;
    if (!writer->program->pace.clocks || !chip->timing.clamp.pins)
        return;
    guint cycle = chip->timing.steps_per_cycle;
    guint32 opener = afe_pin_mask(chip->timing.clamp.opener);
    guint first = writer->states->len - chip->serial.trailing_cycles * cycle;
    for (guint step = first; step < writer->states->len; step++) {
        AfeState *state = &g_array_index(writer->states, AfeState, step);
        state->levels =
            (state->levels & ~opener) | (chip->timing.phases[0].levels[step % cycle] & opener);
    }
}

static void finish_frame(Writer *writer, guint half)
{
    const AfeSerial *serial = &writer->program->chip->serial;
    guint cycle = afe_program_idle_steps(writer->program);
    hold(writer, half, FALSE);

    guint rise = writer->states->len;
    writer->select = TRUE;
    for (guint i = 0; i < serial->trailing_clocks; i++)
        clock_bit(writer, half, FALSE, FALSE);
    hold(writer, half, FALSE);

    /* One clock more, since select's rise can just miss an edge. */
    guint high = steps_for_clocks(writer->program,
                                  serial->select_high_clocks + (serial->select_high_clocks > 0));
    guint end = MAX(writer->states->len, rise + MAX(high, serial->trailing_cycles * cycle));
    hold(writer, (end + cycle - 1) / cycle * cycle - writer->states->len, FALSE);
    run_trailing_cycles(writer);
}

/* It ends on a whole idle cycle, as the frame before it did. */
static void add_late_reply(Writer *writer, guint half, gboolean listen)
{
    const AfeSerial *serial = &writer->program->chip->serial;
    guint cycle = afe_program_idle_steps(writer->program);
    writer->select = !serial->select_idles_low;
    hold(writer, half, FALSE);
    for (guint i = 0; i < serial->reply_start + serial->data.width; i++)
        clock_bit(writer, half, FALSE, listen && i >= serial->reply_start);
    hold(writer, half, FALSE);
    hold(writer, (cycle - writer->states->len % cycle) % cycle, FALSE);
}

void afe_program_add_frame(AfeProgram *program, const AfeSerialFrame *frame, gboolean listen)
{
    const AfeSerial *serial = &program->chip->serial;
    g_autoptr(GArray) states = g_array_new(FALSE, FALSE, sizeof(AfeState));
    Writer writer = {.program = program, .states = states};
    guint half = half_period_steps(program);
    /* Padding is the read level: should a clock get lost, the chip sees a read, which does no harm.
     */
    guint64 word = (serial->read_low ? 0 : G_MAXUINT64 << serial->frame_bits) |
                   afe_serial_encode(serial, frame);
    guint clocks = MAX(serial->frame_bits, serial->min_clocks);
    gboolean late = serial->reply == AFE_REPLY_AFTER_FRAME;
    guint start = serial->reply == AFE_REPLY_SAME_FRAME
                      ? clocks - serial->data.shift - serial->data.width
                      : serial->reply_start;

    for (guint i = 0; i < clocks; i++) {
        gboolean replies = !late && i >= start && i < start + serial->data.width;
        if (frame->read && replies && i == start)
            turn_around(&writer, half);
        clock_bit(&writer, half, (word >> (clocks - 1 - i) & 1) != 0, listen && replies);
    }
    if (frame->read && late)
        turn_around(&writer, half);
    finish_frame(&writer, half);
    if (frame->read && late)
        add_late_reply(&writer, half, listen);
    afe_program_add_block(program, &g_array_index(states, AfeState, 0), states->len, 1);
    afe_program_add_idle(program, 1);
}

guint afe_program_reply(const AfeChip *chip, const guint32 *reads)
{
    guint value = 0;
    for (guint i = 0; i < chip->serial.data.width; i++)
        value = value << 1 | ((reads[i] & afe_pin_mask(chip->serial.data_out)) != 0);
    return afe_serial_value(&chip->serial, value);
}
