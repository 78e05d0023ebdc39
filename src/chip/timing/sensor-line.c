/* Times are in steps from the line's start. The chip's cycles begin there. The sensor's are shifted
 * against them, so that the chip holds each pixel at the video instant. */
#include "chip/timing/sensor-line.h"

#include "chip/timing/black-pulses.h"

#include <math.h>

/* A sampling pulse lasts this share of a pixel. The video pin's ends this share of the chip's cycle
 * ahead of the converter's edge, so that the held level has settled by then. */
#define SAMPLING_PULSE 0.125
#define SAMPLING_LEAD 0.25
#define ROUNDING 1e-9

struct AfeSensorLine {
    const AfePairPins *pair;
    AfeChip chip;
    AfePhase *phases; /* that chip's */
    AfeRegisters registers;
    AfeReadout readout;
    AfePace pace;
    AfeState rest;

    gint64 cycle; /* the sensor's */
    gint64 pixel;
    gint64 length;
    gint64 first_pixel;
    gint64 phase_starts[AFE_MAX_SENSOR_PHASES + 1];
};

/* A stretch in which the chip's pins repeat some states. */
typedef struct {
    gint64 start;
    gint64 end;
    const AfeState *states;
    guint length;
} Stretch;

typedef struct {
    const AfeSensorLine *line;
    AfeProgram *program;
    GArray *stretches;
    AfeBlackPulses black;
} Builder;

static gint64 modulo(gint64 value, gint64 period)
{
    return (value % period + period) % period;
}

static void split_steps(AfeSensorLine *line, guint split)
{
    AfeTiming *timing = &line->chip.timing;
    *timing = *afe_chip_timing(&line->pair->chip, &line->registers);
    line->chip.n_timings = 0;
    line->phases = g_memdup2(timing->phases, timing->n_phases * sizeof(AfePhase));
    timing->steps_per_clock *= split;
    timing->steps_per_cycle *= split;
    timing->output_steps *= split;
    for (guint i = 0; i < timing->n_reads; i++)
        timing->reads[i].step = (timing->reads[i].step + 1) * split - 1;
    for (guint i = 0; i < timing->n_phases; i++)
        for (guint step = 0; step < timing->steps_per_cycle; step++)
            line->phases[i].levels[step] = timing->phases[i].levels[step / split];
    timing->phases = line->phases;
}

static void place_sensor(AfeSensorLine *line)
{
    const AfeSensor *sensor = line->pair->sensor;
    const AfeLineLayout *layout = &line->readout.layout;
    guint chip_cycle = line->chip.timing.steps_per_cycle;
    gint64 held = (gint64)layout->lead * line->cycle +
                  MIN(line->chip.sampler.video_step * layout->substeps, chip_cycle);
    if (line->pair->video_pin >= 0)
        held -= (gint64)ceil(SAMPLING_LEAD * chip_cycle);
    line->first_pixel = held - llround(line->readout.video_at * (double)line->pixel);
    for (guint i = 0; i <= sensor->n_phases; i++)
        line->phase_starts[i] =
            line->first_pixel - (gint64)afe_layout_cycles_from(layout, i) * line->cycle;
    if (isfinite(sensor->phases[0].max_ns))
        line->phase_starts[0] = line->phase_starts[1] -
                                (gint64)ceil(sensor->phases[0].ns / line->pace.step_ns - ROUNDING);
}

AfeSensorLine *afe_sensor_line_new(const AfePairPins *pair, const AfeRegisters *registers,
                                   const AfeReadout *readout, const AfePace *pace)
{
    AfeSensorLine *line = g_new(AfeSensorLine, 1);
    *line = (AfeSensorLine){
        .pair = pair,
        .chip = pair->chip,
        .registers = *registers,
        .readout = *readout,
        .pace = *pace,
        .rest = afe_pair_pins_rest(pair, registers),
        .cycle = readout->layout.cycle_steps,
        .pixel = afe_readout_pixel_steps(readout),
        .length = (gint64)readout->layout.line * readout->layout.cycle_steps,
    };
    split_steps(line, readout->layout.substeps);
    place_sensor(line);
    return line;
}

void afe_sensor_line_free(AfeSensorLine *line)
{
    if (!line)
        return;
    g_free(line->phases);
    g_free(line);
}

const AfeChip *afe_sensor_line_chip(const AfeSensorLine *line)
{
    return &line->chip;
}

/* The steps since the shutter's last pulse began, and its length. */
static gint64 shutter_age(const AfeSensorLine *line, gint64 time, gint64 *pulse)
{
    const gint64 *start = &line->phase_starts[line->pair->sensor->exposure.phase];
    *pulse = start[1] - start[0];
    return modulo(time - *start, (gint64)line->readout.layout.shutter * line->cycle);
}

static guint sensor_levels(const AfeSensorLine *line, gint64 time)
{
    const AfeSensor *sensor = line->pair->sensor;
    gint64 step = modulo(time - line->first_pixel, line->cycle);
    guint levels = sensor->levels[step * sensor->n_slots / line->cycle];
    for (guint i = 0; i < sensor->n_phases; i++)
        if (time >= line->phase_starts[i] && time < line->phase_starts[i + 1])
            levels = (levels & ~sensor->phases[i].held) | sensor->phases[i].levels;
    gint64 pulse;
    if (line->readout.layout.shutter && shutter_age(line, time, &pulse) < pulse) {
        guint pin = 1U << sensor->exposure.pin;
        levels = (levels & ~pin) | (sensor->phases[sensor->exposure.phase].levels & pin);
    }
    return levels;
}

static guint32 resting_samplers(const AfeSensorLine *line)
{
    return line->rest.levels &
           (afe_pin_mask(line->pair->reset_pin) | afe_pin_mask(line->pair->video_pin));
}

/* The sampling pins that are active. Their pulses never overlap. */
static guint32 sampling_pins(const AfeSensorLine *line, gint64 time)
{
    gint64 video = llround(line->readout.video_at * (double)line->pixel);
    gint64 reset = llround(line->readout.reset_at * (double)line->pixel);
    gint64 width = (gint64)ceil(SAMPLING_PULSE * (double)line->pixel);
    width = MIN(width, MIN(video - reset, line->pixel - (video - reset)));
    gint64 end = time + 1 - line->first_pixel;
    return (modulo(reset - end, line->pixel) < width ? afe_pin_mask(line->pair->reset_pin) : 0) |
           (modulo(video - end, line->pixel) < width ? afe_pin_mask(line->pair->video_pin) : 0);
}

static gint64 time_of_pixel(const AfeSensorLine *line, gssize pixel)
{
    return line->first_pixel + pixel * line->pixel;
}

static const Stretch *stretch_at(const Builder *builder, gint64 time)
{
    for (guint i = 0; i < builder->stretches->len; i++) {
        const Stretch *stretch = &g_array_index(builder->stretches, Stretch, i);
        if (time >= stretch->start && time < stretch->end)
            return stretch;
    }
    return NULL;
}

static AfeState state_at(const Builder *builder, gint64 time)
{
    const AfeSensorLine *line = builder->line;
    const AfePairPins *pair = line->pair;
    const Stretch *stretch = stretch_at(builder, time);
    AfeState idle = afe_program_idle_state(builder->program, (gsize)time);
    AfeState state = stretch ? stretch->states[(time - stretch->start) % stretch->length] : idle;

    state.levels = (state.levels & ~builder->black.pins) | (idle.levels & builder->black.pins);
    for (guint i = 0; i < builder->black.count; i++) {
        const AfeBlackPulse *pulse = &builder->black.pulses[i];
        if (time >= time_of_pixel(line, pulse->first) && time < time_of_pixel(line, pulse->end))
            state.levels ^= pulse->pins;
    }
    state.levels |= sensor_levels(line, time) << pair->first |
                    (resting_samplers(line) ^ sampling_pins(line, time));
    state.driven |= pair->added;
    return state;
}

static void add_block(Builder *builder, gint64 start, gint64 length, gint64 repeats)
{
    g_autofree AfeState *states = g_new(AfeState, (gsize)length);
    for (gint64 i = 0; i < length; i++)
        states[i] = state_at(builder, start + i);
    afe_program_add_block(builder->program, states, (guint)length, (gsize)repeats);
}

/* A time in which every cycle is like the one before. */
static void add_cycles(Builder *builder, gint64 start, gint64 end)
{
    gint64 cycle = builder->line->cycle, rest = (end - start) % cycle;
    add_block(builder, start, cycle, (end - start) / cycle);
    add_block(builder, end - rest, rest, 1);
}

/* The same, but for the shutter's pulses. */
static void add_shutter_periods(Builder *builder, gint64 time, gint64 end)
{
    gint64 period = (gint64)builder->line->readout.layout.shutter * builder->line->cycle;
    while (time < end) {
        gint64 pulse, age = shutter_age(builder->line, time, &pulse);
        /* A player needs the line to end with a block of its own. */
        gint64 periods = (MIN(end, builder->line->length - 1) - time) / period;
        if (age == pulse && periods > 1) {
            guint first = builder->program->blocks->len;
            add_cycles(builder, time, time + period - pulse);
            add_cycles(builder, time + period - pulse, time + period);
            afe_program_repeat_blocks(builder->program, first, (gsize)periods);
            time += periods * period;
        } else {
            gint64 edge = MIN(time + (age < pulse ? pulse : period) - age, end);
            add_cycles(builder, time, edge);
            time = edge;
        }
    }
}

static void look_ahead(gint64 *next, gint64 time, gint64 event)
{
    if (event > time)
        *next = MIN(*next, event);
}

static gint64 next_event(const Builder *builder, gint64 time)
{
    const AfeSensorLine *line = builder->line;
    gint64 next = line->length;
    for (guint i = 0; i < builder->stretches->len; i++) {
        look_ahead(&next, time, g_array_index(builder->stretches, Stretch, i).start);
        look_ahead(&next, time, g_array_index(builder->stretches, Stretch, i).end);
    }
    for (guint i = 0; i <= line->pair->sensor->n_phases; i++)
        look_ahead(&next, time, line->phase_starts[i]);
    for (guint i = 0; i < builder->black.count; i++) {
        look_ahead(&next, time, time_of_pixel(line, builder->black.pulses[i].first));
        look_ahead(&next, time, time_of_pixel(line, builder->black.pulses[i].end));
    }
    return next;
}

/* Whether the chip's pins would do the same without this stretch, or with the last one going on. */
static gboolean is_like(const Builder *builder, const Stretch *stretch, const Stretch *last)
{
    guint cycle = afe_program_idle_steps(builder->program);
    gboolean like = stretch->length == cycle && (!last || last->length == cycle);
    for (guint i = 0; like && i < cycle; i++) {
        AfeState own = stretch->states[i];
        AfeState other = last ? last->states[i] : afe_program_idle_state(builder->program, i);
        like = !((own.levels ^ other.levels) & ~builder->black.pins) &&
               own.driven == other.driven && own.sample == other.sample;
    }
    return like;
}

/* Each stretch costs a player's memory. Returns the time at which the program ends. */
static gint64 add_stretches(Builder *builder, const AfeProgram *program, gint64 time)
{
    GArray *stretches = builder->stretches;
    for (guint i = 0; i < program->blocks->len; i++) {
        const AfeProgramBlock *block = &g_array_index(program->blocks, AfeProgramBlock, i);
        Stretch stretch = {time, time + (gint64)(block->length * block->repeats),
                           &g_array_index(program->states, AfeState, block->first), block->length};
        Stretch *last =
            stretches->len ? &g_array_index(stretches, Stretch, stretches->len - 1) : NULL;
        if (last && last->end == time && is_like(builder, &stretch, last))
            last->end = stretch.end;
        else if (!is_like(builder, &stretch, NULL))
            g_array_append_val(stretches, stretch);
        time = stretch.end;
    }
    return time;
}

/* The chip plays `programs` from `start` on. NULL if they do not end within the line. */
static AfeProgram *build(const AfeSensorLine *line, AfeProgram *const *programs, guint count,
                         gint64 start, AfeBlackPulses black)
{
    g_autoptr(AfeProgram) program = afe_program_new(&line->chip, &line->pace);
    g_autoptr(GArray) stretches = g_array_new(FALSE, FALSE, sizeof(Stretch));
    Builder builder = {line, program, stretches, black};
    for (guint i = 0; i < count; i++)
        start = add_stretches(&builder, programs[i], start);
    if (start > line->length)
        return NULL;

    for (gint64 time = 0, end; time < line->length; time = end) {
        const Stretch *stretch = stretch_at(&builder, time);
        end = next_event(&builder, time);
        if (stretch && line->cycle % stretch->length != 0)
            add_block(&builder, time, end - time, 1);
        else if (line->readout.layout.shutter)
            add_shutter_periods(&builder, time, end);
        else
            add_cycles(&builder, time, end);
    }
    return g_steal_pointer(&program);
}

AfeProgram *afe_sensor_line_idle(const AfeSensorLine *line, const GPtrArray *programs)
{
    return build(line, programs ? (AfeProgram *const *)programs->pdata : NULL,
                 programs ? programs->len : 0, 0, (AfeBlackPulses){0});
}

AfeProgram *afe_sensor_line_join(const AfeSensorLine *line, const AfeSensorLine *before)
{
    const AfePairPins *pair = line->pair;
    gint64 from =
        before ? modulo(-before->first_pixel, before->cycle) * line->cycle / before->cycle : 0;
    gint64 distance = modulo(-line->first_pixel - from, line->cycle);
    AfeProgram *program = afe_program_new(&line->chip, &line->pace);
    g_autofree AfeState *states = g_new(AfeState, (gsize)line->cycle);
    for (gint64 i = 0; i < line->cycle; i++) {
        gint64 slot = (from + MIN(i, distance)) % line->cycle * pair->sensor->n_slots / line->cycle;
        states[i] = afe_program_idle_state(program, (gsize)i);
        states[i].levels |= pair->sensor->levels[slot] << pair->first | resting_samplers(line);
        states[i].driven |= pair->added;
    }
    afe_program_add_block(program, states, (guint)line->cycle, 1);
    return program;
}

static gsize count_conversions(const AfeSensorLine *line)
{
    const AfePixelMap *map = &line->readout.map;
    gsize pixels = (map->samples + map->samples_per_pixel - 1) / map->samples_per_pixel;
    return pixels * line->readout.layout.conversions;
}

/* Only the pulses that the registers' gates let through. */
static AfeBlackPulses place_pulses(const AfeSensorLine *line, const AfeProgram *own)
{
    guint32 open = 0;
    for (guint i = 0; i < own->blocks->len; i++) {
        guint first = g_array_index(own->blocks, AfeProgramBlock, i).first;
        open |= g_array_index(own->states, AfeState, first).levels ^
                afe_program_idle_state(own, 0).levels;
    }
    AfeBlackPulses black = afe_black_pulses_place(&line->chip, line->pair->sensor);
    for (guint i = 0; i < black.count; i++)
        black.pulses[i].pins &= open;
    return black;
}

AfeProgram *afe_sensor_line_capture(const AfeSensorLine *line)
{
    const AfeTiming *timing = &line->chip.timing;
    g_autoptr(AfeProgram) own = afe_program_new(&line->chip, &line->pace);
    afe_program_add_line(own, &line->registers, count_conversions(line), TRUE);
    gint64 start = (gint64)line->readout.layout.lead * line->cycle;
    for (const AfePhase *phase = timing->phases; !phase->captured; phase++)
        start -= (gint64)phase->cycles * timing->steps_per_cycle;
    return build(line, &own, 1, start, place_pulses(line, own));
}

/* A chip may convert one output several times, on one channel after another. Each pixel then takes
 * the next of them, which keeps the channels' pattern. */
void afe_sensor_line_assemble(const AfeSensorLine *line, const guint32 *reads, guint16 *samples)
{
    const AfePixelMap *map = &line->readout.map;
    guint conversions = line->readout.layout.conversions;
    g_autofree guint16 *codes = g_new(guint16, count_conversions(line));
    afe_program_assemble(&line->chip.timing, reads, count_conversions(line), codes);
    for (gsize i = 0; i < map->samples; i++)
        samples[i] = codes[i / map->samples_per_pixel * conversions +
                           i % (map->samples_per_pixel > 1 ? map->samples_per_pixel : conversions)];
}
