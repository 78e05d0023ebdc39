/* Pin programs: blocks, the idle state, and the reset pulse. */
#include "chip/timing/program.h"

#include "chip/timing/clamp.h"

#include <math.h>

/* The datasheets give no width for the reset pulse. This is two periods of the slowest clock. */
#define RESET_PULSE_NS 2000.0

/* Time for the chip to let go of the bus, which no datasheet states. */
#define TURNAROUND_NS 500.0

AfeProgram *afe_program_new(const AfeChip *chip, const AfePace *pace)
{
    AfeProgram *program = g_new0(AfeProgram, 1);
    program->chip = chip;
    program->pace = *pace;
    program->pace.clocks = pace->clocks && chip->timing.n_phases > 0;
    program->states = g_array_new(FALSE, FALSE, sizeof(AfeState));
    program->blocks = g_array_new(FALSE, FALSE, sizeof(AfeProgramBlock));
    return program;
}

void afe_program_free(AfeProgram *program)
{
    if (!program)
        return;
    g_array_unref(program->states);
    g_array_unref(program->blocks);
    g_free(program);
}

void afe_program_add_block(AfeProgram *program, const AfeState *states, guint length, gsize repeats)
{
    if (repeats == 0 || length == 0)
        return;
    AfeProgramBlock block = {.first = program->states->len, .length = length, .repeats = repeats};
    g_array_append_val(program->blocks, block);
    g_array_append_vals(program->states, states, length);
    for (guint i = 0; i < length; i++)
        program->n_reads += states[i].sample ? repeats : 0;
}

void afe_program_repeat_blocks(AfeProgram *program, guint first, gsize passes)
{
    AfeProgramBlock *blocks = (AfeProgramBlock *)program->blocks->data;
    guint end = program->blocks->len;
    for (guint b = first; b < end; b++)
        for (guint i = 0; i < blocks[b].length; i++)
            if (g_array_index(program->states, AfeState, blocks[b].first + i).sample)
                program->n_reads += blocks[b].repeats * (passes - 1);
    blocks[end - 1].group = end - first;
    blocks[end - 1].passes = passes;
}

double afe_program_steps(const AfeProgram *program)
{
    const AfeProgramBlock *blocks = (const AfeProgramBlock *)program->blocks->data;
    double steps = 0;
    for (guint b = 0; b < program->blocks->len; b++) {
        steps += (double)(blocks[b].length * blocks[b].repeats);
        for (guint i = b + 1 - blocks[b].group; i <= b; i++)
            steps += (double)(blocks[i].length * blocks[i].repeats * (blocks[b].passes - 1));
    }
    return steps;
}

static void play_block(const AfeProgram *program, const AfeProgramBlock *block, AfeStateFunc func,
                       gpointer user_data)
{
    const AfeState *states = &g_array_index(program->states, AfeState, block->first);
    for (gsize repeat = 0; repeat < block->repeats; repeat++)
        for (guint i = 0; i < block->length; i++)
            func(&states[i], user_data);
}

void afe_program_play(const AfeProgram *program, AfeStateFunc func, gpointer user_data)
{
    const AfeProgramBlock *blocks = (const AfeProgramBlock *)program->blocks->data;
    for (guint b = 0; b < program->blocks->len; b++) {
        play_block(program, &blocks[b], func, user_data);
        for (gsize pass = 1; pass < blocks[b].passes; pass++)
            for (guint i = b + 1 - blocks[b].group; i <= b; i++)
                play_block(program, &blocks[i], func, user_data);
    }
}

guint afe_program_idle_steps(const AfeProgram *program)
{
    return program->pace.clocks ? program->chip->timing.steps_per_cycle : 1;
}

AfeState afe_program_idle_state(const AfeProgram *program, gsize step)
{
    const AfeChip *chip = program->chip;
    const AfeSerial *serial = &chip->serial;
    AfeState state = {0};
    if (program->pace.clocks) {
        state.driven = chip->pins.control;
        state.levels = afe_clamp_open(
            &chip->timing, chip->timing.phases[0].levels[step % chip->timing.steps_per_cycle]);
        for (guint i = 0; i < chip->timing.n_gates; i++)
            afe_state_drive(&state, chip->timing.gates[i].pin, FALSE);
    }
    if (serial->kind != AFE_SERIAL_NONE) {
        afe_state_drive(&state, serial->clock, FALSE);
        afe_state_drive(&state, serial->data_in, FALSE);
        afe_state_drive(&state, serial->select, !serial->select_idles_low);
        afe_state_drive(&state, serial->reset, !serial->reset_active_high);
    }
    return state;
}

static gsize cycles_for(const AfeProgram *program, double ns)
{
    return (gsize)ceil(ns / (program->pace.step_ns * afe_program_idle_steps(program)));
}

/* Idle cycles in which the `released` pins float and the `flipped` ones leave their idle level. */
static void add_cycles(AfeProgram *program, gsize cycles, guint32 released, guint32 flipped)
{
    AfeState states[AFE_MAX_CYCLE_STEPS];
    guint length = afe_program_idle_steps(program);
    for (guint step = 0; step < length; step++) {
        states[step] = afe_program_idle_state(program, step);
        states[step].driven &= ~released;
        states[step].levels = (states[step].levels ^ flipped) & ~released;
    }
    afe_program_add_block(program, states, length, cycles);
}

void afe_program_add_idle(AfeProgram *program, gsize cycles)
{
    add_cycles(program, cycles, 0, 0);
}

void afe_program_add_takeover(AfeProgram *program)
{
    add_cycles(program, cycles_for(program, TURNAROUND_NS), afe_pins_bus(&program->chip->pins), 0);
    afe_program_add_idle(program, 1);
}

void afe_program_add_reset(AfeProgram *program)
{
    const AfeSerial *serial = &program->chip->serial;
    if (serial->kind == AFE_SERIAL_NONE || serial->reset < 0)
        return;
    add_cycles(program, cycles_for(program, RESET_PULSE_NS), 0, afe_pin_mask(serial->reset));
    afe_program_add_idle(program, cycles_for(program, MAX(serial->reset_ns, RESET_PULSE_NS)));
}
