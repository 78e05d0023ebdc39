/* One mode's line as a pin program. A chip file does not say how the chip answers its pins, so
 * these are the rules that hold for any chip. */
#include "base/i18n.h"
#include "bench/checker/findings.h"
#include "chip/timing/program.h"

#include <string.h>

/* The cycles that are played after the line's fixed phases. */
#define STEADY_CYCLES 4

typedef struct {
    GArray *levels; /* guint32: the control pins in each step */
    guint32 control;
    guint end; /* of the last step that reads the bus */
} Played;

static void note_state(const AfeState *state, gpointer user_data)
{
    Played *played = user_data;
    guint32 levels = state->levels & played->control;
    g_array_append_val(played->levels, levels);
    played->end = state->sample ? played->levels->len : played->end;
}

/* The control pins in the last cycle of a line that reads the bus. */
static void play_cycle(const AfeChip *chip, const AfeRegisters *registers, guint32 *levels)
{
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    gsize cycles = STEADY_CYCLES;
    for (guint i = 0; i < timing->n_phases; i++)
        cycles += timing->phases[i].cycles;
    g_autoptr(AfeProgram) program =
        afe_program_new(chip, &(AfePace){.step_ns = 100, .clocks = TRUE});
    afe_program_add_line(program, registers, cycles * timing->samples_per_cycle, TRUE);
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(guint32));
    Played played = {all, chip->pins.control, 0};
    afe_program_play(program, note_state, &played);
    guint first = (played.end - 1) / timing->steps_per_cycle * timing->steps_per_cycle;
    for (guint step = 0; step < timing->steps_per_cycle; step++)
        levels[step] = g_array_index(all, guint32, first + step);
}

/* The edges of some pins from a cycle's start to the end of `step`, which may lie in the next. */
static guint count_edges(const AfeTiming *timing, const guint32 *levels, guint32 pins, guint step)
{
    guint edges = 0;
    for (guint i = 1, n = timing->steps_per_cycle; i <= step; i++)
        edges += ((levels[i % n] ^ levels[(i - 1) % n]) & pins) != 0;
    return edges;
}

/* How often the cycle repeats itself, or pulses the pin that starts it. */
static guint count_starts(const AfeTiming *timing, const guint32 *levels)
{
    guint steps = timing->steps_per_cycle;
    guint period = 1;
    while (steps % period ||
           memcmp(levels, levels + period, (steps - period) * sizeof *levels) != 0)
        period++;
    if (timing->cycle_pin == timing->clock)
        return steps / period;
    return MAX(steps / period,
               count_edges(timing, levels, afe_pin_mask(timing->cycle_pin), steps) / 2);
}

/* With no line pin, only the cycle can tell the chip where its sequence starts. */
static void check_sequence(AfeChipCheck *check, const AfeChip *chip, const AfeRegisters *registers,
                           const guint32 *levels)
{
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    AfePattern pattern = afe_chip_pattern(chip, registers);
    afe_pattern_shorten(&pattern);
    guint length = pattern.n_pixels[0];
    guint starts = count_starts(timing, levels);
    guint samples = starts > 0 ? MAX(timing->samples_per_cycle / starts, 1) : 1;
    if (timing->line >= 0 || samples % length == 0)
        return;
    guint sampled = 0;
    for (guint i = 0; i < MIN(samples, length); i++)
        sampled |= 1U << pattern.channel[0][i];
    guint missed = afe_pattern_channels(&pattern) & ~sampled;
    for (guint rest = missed; rest; rest &= rest - 1)
        afe_chip_check_report(check, timing->name,
                              _("Channel %s is never sampled: the sequence is %u long, and the "
                                "pins start it again after %u. Make the cycle one whole sequence, "
                                "or name a “line” pin."),
                              chip->channels[__builtin_ctz(rest)].name, length, samples);
    if (!missed)
        afe_chip_check_report(check, timing->name,
                              _("A cycle of %u samples does not fit a sequence of %u. Give this "
                                "mode a [timing NAME] section."),
                              samples, length);
}

static void check_reads(AfeChipCheck *check, const AfeTiming *timing, const guint32 *levels)
{
    guint32 clock = afe_pin_mask(timing->clock);
    guint per_cycle = 2 * timing->steps_per_cycle / timing->steps_per_clock;
    for (const AfeRead *a = timing->reads; a < timing->reads + timing->n_reads; a++) {
        for (const AfeRead *b = timing->reads; b < a; b++) {
            gboolean overlap =
                a->first_pin < b->first_pin + b->width && b->first_pin < a->first_pin + a->width;
            if (overlap && count_edges(timing, levels, clock, a->step) % per_cycle ==
                               count_edges(timing, levels, clock, b->step) % per_cycle)
                afe_chip_check_report(check, timing->name,
                                      _("sample%u and sample%u read the same value, at steps %u "
                                        "and %u: no clock edge lies between them."),
                                      b->sample, a->sample, b->step, a->step);
        }
    }
}

void afe_chip_check_pins(AfeChipCheck *check, const AfeChip *chip, const AfeRegisters *registers)
{
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    if (timing->n_phases == 0)
        return;
    guint32 levels[AFE_MAX_CYCLE_STEPS] = {0};
    play_cycle(chip, registers, levels);
    guint steps = timing->steps_per_cycle;
    guint pulses = count_edges(timing, levels, afe_pin_mask(timing->clock), steps) / 2;
    if (pulses == 0 || pulses != steps / timing->steps_per_clock) {
        afe_chip_check_report(check, timing->name,
                              _("The pulses of %s in a cycle number %u, and “steps_per_clock” "
                                "calls for %u."),
                              chip->pins.names[timing->clock], pulses,
                              steps / timing->steps_per_clock);
        return;
    }
    if (count_edges(timing, levels, afe_pin_mask(timing->cycle_pin), steps) == 0)
        afe_chip_check_report(check, timing->name, _("%s never changes, so no pixel is sampled."),
                              chip->pins.names[timing->cycle_pin]);
    check_sequence(check, chip, registers, levels);
    check_reads(check, timing, levels);
}
