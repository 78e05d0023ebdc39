#include "chip/timing/black-pulses.h"

/* The pins that differ from the blank in some step of the phase, or with `throughout`, in all. */
static guint32 departing(const AfeTiming *timing, const AfePhase *phase, gboolean throughout)
{
    guint32 some = 0, all = G_MAXUINT32;
    for (guint step = 0; step < timing->steps_per_cycle; step++) {
        guint32 pins = phase->levels[step] ^ timing->phases[0].levels[step];
        some |= pins;
        all &= pins;
    }
    return throughout ? all : some;
}

/* A pulse is a pin that leaves its blank level for a phase, and is back while the pixels pass. */
static AfeBlackPulses find_pulses(const AfeTiming *timing)
{
    guint32 framing = 0;
    for (guint i = 0; i < timing->n_phases; i++)
        if (timing->phases[i].cycles == 0)
            framing = departing(timing, &timing->phases[i], FALSE);

    AfeBlackPulses found = {0};
    gssize start = 0;
    for (guint i = 0; i < timing->n_phases && found.count < AFE_MAX_BLACK_PULSES; i++) {
        const AfePhase *phase = &timing->phases[i];
        guint32 pins = departing(timing, phase, TRUE) & ~framing;
        if (phase->cycles == 0)
            break;
        if (pins)
            found.pulses[found.count++] = (AfeBlackPulse){pins, start, start + phase->cycles};
        found.pins |= pins;
        start += phase->cycles;
    }
    return found;
}

/* The pulses keep their spacing. Where the black pixels are too few for them all, the last pulse
 * has the first claim, and the others move back onto the dummy pixels. */
AfeBlackPulses afe_black_pulses_place(const AfeChip *chip, const AfeSensor *sensor)
{
    AfeBlackPulses placed = find_pulses(&chip->timing);
    gboolean has_loop = chip->black_loop.present || chip->black_clamp.level;
    if (sensor->black == 0 && has_loop && placed.count > 0)
        placed.count--;
    if (placed.count == 0)
        return placed;

    AfeBlackPulse last = placed.pulses[placed.count - 1];
    gssize black = sensor->leading, black_end = black + sensor->black;
    gssize shift = MIN(black - placed.pulses[0].first, black_end - last.end);
    if (sensor->black > 0)
        shift = MAX(shift, black - last.first);
    for (guint i = 0; i < placed.count; i++) {
        AfeBlackPulse *pulse = &placed.pulses[i];
        pulse->end = MIN(pulse->end + shift, black_end + sensor->gap);
        pulse->first = pulse->end > 0 ? MAX(pulse->first + shift, 0) : pulse->first + shift;
    }
    return placed;
}
