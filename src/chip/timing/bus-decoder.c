#include "chip/timing/bus-decoder.h"

static gboolean is_set(guint32 mask, int pin)
{
    return (mask >> pin & 1) != 0;
}

/* The clock's edges between a cycle's start and the end of `step`. */
static guint count_edges(const AfeTiming *timing, const AfePhase *phase, guint step)
{
    guint edges = 0, n = timing->steps_per_cycle;
    for (guint i = 1; i <= step; i++)
        edges += is_set(phase->levels[i % n] ^ phase->levels[(i - 1) % n], timing->clock);
    return edges;
}

void afe_bus_init(AfeBus *bus, const AfeChip *chip, const AfeRegisters *registers,
                  gboolean has_line_pin, const AfeBusListener *listener, gpointer data)
{
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    guint first = 0;
    while (!timing->phases[first].captured)
        first++;
    const AfePhase *phase = &timing->phases[first];
    *bus = (AfeBus){
        .shortest_half = INFINITY,
        .shortest_cycle = INFINITY,
        .timing = timing,
        .listener = *listener,
        .data = data,
        .has_line_pin = has_line_pin,
        .floats = chip->serial.kind == AFE_SERIAL_BUS,
        .halves_per_cycle = count_edges(timing, phase, timing->steps_per_cycle),
        .start_levels = phase->levels[0],
        .cycle_start_time = NAN,
    };
    bus->halves_since_cycle = bus->halves_per_cycle;
    for (guint i = 0; i < timing->n_reads; i++)
        bus->read_half[i] = count_edges(timing, phase, timing->reads[i].step);
    if (!has_line_pin)
        return;
    bus->lead = afe_chip_latency(chip, registers);
    for (guint i = first;
         i-- > 1 && is_set(timing->phases[i].levels[0], timing->line) == timing->line_active_high;)
        bus->lead += timing->phases[i].cycles;
}

static gboolean is_line_active(const AfeBus *bus)
{
    int pin = bus->timing->line;
    return !bus->has_line_pin || bus->line_marked ||
           (!is_set(bus->levels.unknown, pin) &&
            is_set(bus->levels.high, pin) == bus->timing->line_active_high);
}

/* Whether the half period that now ends was a cycle's first. A cycle pin that is not the clock may
 * run out of step with it, and counts from the first clock edge that sees it changed. */
static gboolean ends_first_half(AfeBus *bus, AfePinLevels next)
{
    const AfeTiming *timing = bus->timing;
    guint32 differences = bus->levels.high ^ bus->start_levels;
    if (is_set(differences, timing->clock))
        return FALSE;
    if (timing->cycle_pin == timing->clock)
        return bus->halves_since_cycle >= bus->halves_per_cycle ||
               (is_line_active(bus) && !bus->line_active);

    gboolean seen = !is_set(differences, timing->cycle_pin), was_seen = bus->cycle_pin_seen;
    bus->close_calls += !seen && !is_set(next.high ^ bus->start_levels, timing->cycle_pin);
    bus->cycle_pin_seen = seen;
    return seen && !was_seen;
}

static void time_cycle(AfeBus *bus, double time)
{
    double period = time - bus->cycle_start_time;
    bus->cycle_start_time = time;
    if (isnan(period) || !bus->line_active || bus->line_cycles <= bus->lead + 1)
        return;
    bus->shortest_cycle = MIN(bus->shortest_cycle, period);
    bus->longest_cycle = MAX(bus->longest_cycle, period);
    bus->cycle_time += period;
    bus->cycles++;
}

static void start_cycle(AfeBus *bus, double time)
{
    gboolean active = is_line_active(bus);
    if (active && !bus->line_active) {
        bus->line_cycles = bus->active_cycles = 0;
        bus->open[0].wanted = bus->open[1].wanted = FALSE;
        if (bus->line_known)
            bus->listener.line_starts(bus->data);
    }
    bus->line_active = active;
    bus->line_known = TRUE;
    bus->line_marked = FALSE;
    bus->overruns +=
        active && bus->line_cycles > bus->lead &&
        (bus->open[0].reads_left > 0 || bus->halves_since_cycle < bus->halves_per_cycle);
    bus->halves_since_cycle = 0;
    bus->active_cycles += active;
    bus->open[0] = bus->open[1];
    bus->open[1] = (AfeBusCycle){
        .reads_left = bus->timing->n_reads,
        .wanted = bus->line_cycles >= bus->lead,
        .in_line = bus->floats ? active : bus->line_cycles < bus->lead + bus->active_cycles,
    };
    bus->line_cycles++;
    time_cycle(bus, time);
}

static void make_reads(AfeBus *bus, AfeBusCycle *cycle)
{
    const AfeTiming *timing = bus->timing;
    if (cycle->reads_left == 0)
        return;
    for (guint i = 0; i < timing->n_reads; i++) {
        const AfeRead *read = &timing->reads[i];
        if (bus->read_half[i] != cycle->half)
            continue;
        guint32 mask = (1u << read->width) - 1;
        cycle->codes[read->sample] |=
            (int)((bus->levels.high >> read->first_pin & mask) << read->shift);
        if (bus->levels.unknown >> read->first_pin & mask)
            cycle->codes[read->sample] = AFE_BUS_NO_SAMPLE;
        cycle->in_line &= !bus->floats || is_line_active(bus);
        cycle->reads_left--;
    }
    cycle->half++;
    for (guint i = 0; cycle->reads_left == 0 && cycle->wanted && i < timing->samples_per_cycle; i++)
        bus->listener.sample(cycle->codes[i], cycle->in_line, bus->data);
}

static void end_half(AfeBus *bus, double time, AfePinLevels next)
{
    if (ends_first_half(bus, next))
        start_cycle(bus, time);
    bus->halves_since_cycle += bus->halves_since_cycle < G_MAXUINT;
    make_reads(bus, &bus->open[0]);
    make_reads(bus, &bus->open[1]);
}

void afe_bus_feed(AfeBus *bus, double time, AfePinLevels levels)
{
    const AfeTiming *timing = bus->timing;
    if (is_set(levels.unknown, timing->clock))
        return;
    if (!bus->started) {
        /* A cycle that is under way as the recording starts has no known beginning. */
        bus->cycle_pin_seen = !is_set(levels.high ^ bus->start_levels, timing->cycle_pin);
        bus->started = TRUE;
    } else if (is_set(levels.high ^ bus->levels.high, timing->clock)) {
        if (bus->edges++ > 0) {
            bus->shortest_half = MIN(bus->shortest_half, time - bus->edge_time);
            bus->longest_half = MAX(bus->longest_half, time - bus->edge_time);
        }
        bus->edge_time = time;
        end_half(bus, time, levels);
    }
    bus->levels = levels;
    /* A sampling pulse may be over before the clock's next edge. */
    if (is_set(~levels.unknown & (levels.high ^ bus->start_levels), timing->cycle_pin))
        bus->cycle_pin_seen = FALSE;
}

void afe_bus_mark_line(AfeBus *bus)
{
    bus->line_marked = bus->line_known = TRUE;
    bus->line_active = FALSE;
}

void afe_bus_join(AfeBus *bus, double time, AfePinLevels levels)
{
    afe_bus_feed(bus, time, levels);
    bus->line_known = bus->started && !is_line_active(bus);
}

void afe_bus_finish(AfeBus *bus, double time)
{
    if (time - bus->edge_time >= bus->shortest_half)
        end_half(bus, time, bus->levels);
}
