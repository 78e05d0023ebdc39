/* Lines as pin programs, and samples from their reads.
 *
 * Cycles count from the first captured one. A read that belongs to cycle n is made in cycle
 * n + latency, or in the one after that if its step lies beyond the cycle's end. */
#include "chip/timing/program.h"

#include "chip/timing/clamp.h"

#include <string.h>

typedef struct {
    AfeProgram *program;
    const AfeTiming *timing;
    guint32 closed; /* gated pins that stay low */
    gboolean clamp;
    gssize latency;
    gssize cycles; /* those that convert wanted pixels */
    gssize next;   /* the next cycle to add; negative before the captured phases */
} Line;

static gssize cycles_for_pixels(const AfeTiming *timing, gsize pixels)
{
    return (gssize)((pixels + timing->samples_per_cycle - 1) / timing->samples_per_cycle);
}

static gssize lag_of(const AfeTiming *timing, const AfeRead *read)
{
    return read->step / timing->steps_per_cycle;
}

static gssize longest_lag(const AfeTiming *timing)
{
    gssize lag = 0;
    for (guint i = 0; i < timing->n_reads; i++)
        lag = MAX(lag, lag_of(timing, &timing->reads[i]));
    return lag;
}

/* The steps of a cycle that end in a read, as a mask. `cycle` has the latency taken off. */
static guint32 sampled_steps(const AfeTiming *timing, gssize cycle, gssize cycles)
{
    guint32 steps = 0;
    for (guint i = 0; i < timing->n_reads; i++) {
        gssize owner = cycle - lag_of(timing, &timing->reads[i]);
        if (owner >= 0 && owner < cycles)
            steps |= 1U << timing->reads[i].step % timing->steps_per_cycle;
    }
    return steps;
}

static void add_cycles(Line *line, const AfePhase *phase, gssize count, gboolean release)
{
    const AfeChip *chip = line->program->chip;
    const AfeTiming *timing = line->timing;
    guint32 sampled = sampled_steps(timing, line->next - line->latency, line->cycles);
    guint32 kept = ~(chip->pins.control | (release ? afe_pins_bus(&chip->pins) : 0));
    AfeState states[AFE_MAX_CYCLE_STEPS];
    for (guint step = 0; step < timing->steps_per_cycle; step++) {
        AfeState idle = afe_program_idle_state(line->program, step);
        guint32 levels = phase->levels[step] & ~line->closed;
        states[step] = (AfeState){
            .levels =
                (idle.levels & kept) | (line->clamp ? levels : afe_clamp_open(timing, levels)),
            .driven = (idle.driven & kept) | chip->pins.control,
            .sample = (sampled >> step & 1) != 0,
        };
    }
    afe_program_add_block(line->program, states, timing->steps_per_cycle, (gsize)count);
    line->next += count;
}

/* One block for each stretch in which the sample points stay the same. */
static void add_phase(Line *line, const AfePhase *phase, gssize count)
{
    const AfeTiming *timing = line->timing;
    gssize end = line->next + count;
    while (line->next < end) {
        gssize stop = end;
        for (guint i = 0; i < timing->n_reads; i++) {
            gssize first = line->latency + lag_of(timing, &timing->reads[i]);
            gssize change = first > line->next ? first : first + line->cycles;
            if (change > line->next)
                stop = MIN(stop, change);
        }
        add_cycles(line, phase, stop - line->next, TRUE);
    }
}

static guint32 closed_gates(const AfeTiming *timing, const AfeRegisters *registers, gboolean clamp)
{
    guint32 closed = 0;
    for (guint i = 0; i < timing->n_gates; i++) {
        const AfeGate *gate = &timing->gates[i];
        if ((gate->clamp && !clamp) || !afe_settings_hold(gate->when, registers))
            closed |= afe_pin_mask(gate->pin);
    }
    return closed;
}

void afe_program_add_line(AfeProgram *program, const AfeRegisters *registers, gsize pixels,
                          gboolean clamp)
{
    const AfeTiming *timing = afe_chip_timing(program->chip, registers);
    Line line = {
        .program = program,
        .timing = timing,
        .closed = closed_gates(timing, registers, clamp),
        .clamp = clamp,
        .latency = afe_chip_latency(program->chip, registers),
        .cycles = cycles_for_pixels(timing, pixels),
    };
    gssize open_cycles = line.cycles + line.latency + longest_lag(timing);
    gboolean started = FALSE;
    for (guint i = 0; i < timing->n_phases; i++) {
        const AfePhase *phase = &timing->phases[i];
        started |= phase->captured;
        if (phase->captured)
            open_cycles -= phase->cycles;
        else if (!started)
            line.next -= phase->cycles;
    }

    /* The serial port keeps its rest levels through the blank, but for its last cycle. */
    const AfePhase *blank = &timing->phases[0];
    add_cycles(&line, blank, (gssize)blank->cycles - 1, FALSE);
    add_cycles(&line, blank, 1, TRUE);
    for (guint i = 1; i < timing->n_phases; i++) {
        const AfePhase *phase = &timing->phases[i];
        add_phase(&line, phase, phase->cycles > 0 ? (gssize)phase->cycles : MAX(open_cycles, 1));
    }
    afe_program_add_takeover(program);
}

void afe_program_assemble(const AfeTiming *timing, const guint32 *reads, gsize pixels,
                          guint16 *samples)
{
    gssize cycles = cycles_for_pixels(timing, pixels);
    gssize end = cycles + longest_lag(timing);
    memset(samples, 0, pixels * sizeof *samples);
    for (gssize cycle = 0; cycle < end; cycle++) {
        guint32 sampled = sampled_steps(timing, cycle, cycles);
        for (guint i = 0; i < timing->n_reads; i++) {
            const AfeRead *read = &timing->reads[i];
            gssize owner = cycle - lag_of(timing, read);
            gsize pixel = (gsize)owner * timing->samples_per_cycle + read->sample;
            if (owner < 0 || pixel >= pixels)
                continue;
            guint32 earlier = sampled & ((1U << read->step % timing->steps_per_cycle) - 1);
            guint32 bus = reads[__builtin_popcount(earlier)] >> read->first_pin;
            samples[pixel] |= (guint16)((bus & ((1U << read->width) - 1)) << read->shift);
        }
        reads += __builtin_popcount(sampled);
    }
}
