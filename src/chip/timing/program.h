/* Pin programs: what a bridge plays to a chip, without knowing the chip.
 *
 * A program is a list of blocks. A block is a few states, repeated, and a state lasts one step.
 * Masks are of the chip's pins, as in chip/pins.h. Playing a program gives one "read" for each
 * state played with `sample` set: the levels of the chip's pins at the end of that step.
 *
 * Every piece added here starts and ends where an idle cycle does, so that pieces follow each
 * other, and a looping idle cycle, without a runt clock pulse or a fight on the bus. */
#pragma once

#include "chip/serial.h"

typedef struct {
    guint32 levels; /* 0 where not driven */
    guint32 driven; /* the bridge's outputs; it lets the other pins float */
    gboolean sample;
} AfeState;

typedef struct {
    guint first; /* an index into `states` */
    guint length;
    gsize repeats; /* at least 1 */
    /* The last block of a group: so many blocks, up to this one, play `passes` times. Else 0. */
    guint group;
    gsize passes;
} AfeProgramBlock;

typedef struct {
    double step_ns;  /* a step lasts at least this long */
    gboolean clocks; /* the bridge drives the line timing's pins; FALSE: the user's board does */
    double serial_pulse_ns; /* slows the serial clock to this half period; 0: the chip's limit */
    gboolean split; /* a main clock takes many steps, and the serial clock need not wait for it */
} AfePace;

typedef struct {
    const AfeChip *chip; /* borrowed */
    AfePace pace;
    GArray *states; /* of AfeState */
    GArray *blocks; /* of AfeProgramBlock */
    gsize n_reads;
} AfeProgram;

/* An empty program. */
AfeProgram *afe_program_new(const AfeChip *chip, const AfePace *pace);
void afe_program_free(AfeProgram *program);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeProgram, afe_program_free)

/* One block of idle cycles: the clocks run, no line is under way, and the serial port rests. */
void afe_program_add_idle(AfeProgram *program, gsize cycles);

/* Idles with the data bus released. Play it first, and after a line that was cut short: the chip
 * may be driving the bus then. */
void afe_program_add_takeover(AfeProgram *program);

/* Pulses the reset pin and waits until the chip listens. Adds nothing if it has no such pin. */
void afe_program_add_reset(AfeProgram *program);

/* One register frame of any kind, and the pause after it. With `listen`, it has
 * `chip->serial.data.width` reads. They hold the register that it addresses, or with
 * AFE_REPLY_NEXT_FRAME the one that the frame before it did. */
void afe_program_add_frame(AfeProgram *program, const AfeSerialFrame *frame, gboolean listen);
/* The register in one frame's reads. */
guint afe_program_reply(const AfeChip *chip, const guint32 *reads);

/* One line, from its blank to the next idle cycle. Only the reads that carry its `pixels` are
 * made, so the latency leaves no trace in them. Needs a chip with line timing, and `clocks`. */
void afe_program_add_line(AfeProgram *program, const AfeRegisters *registers, gsize pixels,
                          gboolean clamp);
/* Puts one such line's samples together, by the timing of its registers. */
void afe_program_assemble(const AfeTiming *timing, const guint32 *reads, gsize pixels,
                          guint16 *samples);

/* The steps that it lasts. */
double afe_program_steps(const AfeProgram *program);

/* For a player. Calls `func` with each state in the order played. */
typedef void (*AfeStateFunc)(const AfeState *state, gpointer user_data);
void afe_program_play(const AfeProgram *program, AfeStateFunc func, gpointer user_data);

/* For the builders. Adds `length` states as a block, unless `repeats` is 0. */
void afe_program_add_block(AfeProgram *program, const AfeState *states, guint length,
                           gsize repeats);
/* Makes a group of the blocks from `first` on, none of which is in one yet. */
void afe_program_repeat_blocks(AfeProgram *program, guint first, gsize passes);
/* The steps of an idle cycle, and one of them; `step` counts on from cycle to cycle. */
guint afe_program_idle_steps(const AfeProgram *program);
AfeState afe_program_idle_state(const AfeProgram *program, gsize step);

static inline guint32 afe_pins_bus(const AfePins *pins)
{
    return (guint32)((G_GUINT64_CONSTANT(1) << pins->n_data) - 1);
}

static inline void afe_state_drive(AfeState *state, int pin, gboolean high)
{
    guint32 mask = afe_pin_mask(pin);
    state->driven |= mask;
    state->levels = high ? state->levels | mask : state->levels & ~mask;
}
