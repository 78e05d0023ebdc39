#include "chip/readout.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

/* The sampling instants move the sensor's clocks against the chip's by less than this. */
#define SLACK_CYCLES 2
/* A register frame that is over before the phases takes the least room in the bridge. */
#define FRAME_CYCLES 8
/* Reads that lag, and the turn of the bus after a line. */
#define TAIL_CYCLES 4
#define TAIL_S 0.5e-6
/* A finer cycle would not leave room for a whole line in the bridge. */
#define CYCLE_STEPS 16
#define ROUNDING 1e-9
/* A range that a message gives in four digits must be good to type back. */
#define TYPING 1e-3

/* A chip holds all the inputs of a line at one instant, and converts them in turn. */
static guint count_inputs(const AfeChip *chip, const AfeRegisters *registers)
{
    AfePattern pattern = afe_chip_pattern(chip, registers);
    guint inputs = 0;
    for (guint p = 0; pattern.input < 0 && p < pattern.n_pixels[0]; p++)
        inputs |= 1U << chip->channels[pattern.channel[0][p]].input;
    return MAX((guint)__builtin_popcount(inputs), 1);
}

static AfePixelMap map_of(const AfeSensor *sensor, guint inputs)
{
    gsize each = sensor->n_outputs > 1 ? inputs : 1;
    gsize black = sensor->leading, active = black + sensor->black + sensor->gap;
    return (AfePixelMap){
        .samples = afe_sensor_pixels(sensor) * each,
        .samples_per_pixel = (guint)each,
        .black = {black * each, (black + sensor->black) * each},
        .active = {active * each, (active + sensor->active) * each},
    };
}

/* The finest split that keeps a cycle short, or else the first with a step for every slot. */
static guint choose_substeps(guint chip_steps, guint slots, guint ticks)
{
    guint chosen = 1;
    for (guint split = 2; ticks == 0 || split <= ticks; split++) {
        if (chosen * chip_steps >= slots && split * chip_steps > CYCLE_STEPS)
            break;
        if (ticks % split == 0)
            chosen = split;
    }
    return chosen;
}

static gsize whole(double cycles)
{
    return (gsize)ceil(fmax(cycles - ROUNDING, 0));
}

static double clocks_per_cycle(const AfeSensor *sensor)
{
    return sensor->clocks_per_pixel * sensor->pixels_per_cycle;
}

gsize afe_layout_cycles_from(const AfeLineLayout *layout, guint phase)
{
    gsize cycles = 0;
    for (guint i = phase; i < AFE_MAX_SENSOR_PHASES; i++)
        cycles += layout->phases[i];
    return cycles;
}

static void lay_shortest(AfeReadout *readout, const AfeChip *chip, const AfeRegisters *registers,
                         double cycle_s)
{
    const AfeSensor *sensor = readout->sensor;
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    AfeLineLayout *layout = &readout->layout;
    for (guint i = 0; i < sensor->n_phases; i++)
        layout->phases[i] = whole(fmax(sensor->phases[i].ns * 1e-9 / cycle_s,
                                       sensor->phases[i].clocks / clocks_per_cycle(sensor)));
    double before = 0, after = 0;
    for (guint i = 0; i < timing->n_phases; i++) {
        const AfePhase *phase = &timing->phases[i];
        *(after > 0 || phase->captured ? &after : &before) += fmax(phase->cycles, 1);
    }

    double chip_cycles =
        (double)layout->conversions * sensor->pixels_per_cycle / MAX(timing->samples_per_cycle, 1);
    double pixels = fmax(afe_sensor_pixels(sensor), sensor->min_clocks / sensor->clocks_per_pixel);
    double tail = after + afe_chip_latency(chip, registers) + TAIL_CYCLES;
    layout->lead =
        MAX(afe_layout_cycles_from(layout, 0) + FRAME_CYCLES, whole(before / chip_cycles)) +
        SLACK_CYCLES;
    layout->line = layout->lead + whole(pixels / sensor->pixels_per_cycle) + SLACK_CYCLES +
                   whole(tail / chip_cycles + TAIL_S / cycle_s);
}

/* The line period is a multiple of the shutter's. A line starts between two pulses, so that a
 * change of exposure cuts none short. */
static void lay_shutter(AfeLineLayout *layout, guint phase, gsize period)
{
    gsize first = (layout->lead - afe_layout_cycles_from(layout, phase)) % period;
    if (first < SLACK_CYCLES || first + layout->phases[phase] >= period) {
        gsize delay = (SLACK_CYCLES + period - first) % period;
        layout->lead += delay;
        layout->line += delay;
    }
    layout->line = (layout->line + period - 1) / period * period;
    layout->shutter = layout->line > period ? period : 0;
}

static void lay_exposure(AfeReadout *readout, double wanted_s, double cycle_s)
{
    const AfeSensorExposure *exposure = &readout->sensor->exposure;
    AfeLineLayout *layout = &readout->layout;
    double extra = exposure->extra_clocks / clocks_per_cycle(readout->sensor);
    /* Long cycles leave the bridge no room for pulses that crowd a register frame. */
    gsize shutter_gap = layout->cycle_steps > CYCLE_STEPS ? 3 : 1;
    gsize least = exposure->kind == AFE_EXPOSURE_LINE ? layout->line
                  : exposure->kind == AFE_EXPOSURE_PULSE
                      ? layout->phases[exposure->phase]
                      : afe_layout_cycles_from(layout, 0) + shutter_gap;
    gsize min = MAX(least, whole(exposure->min_s / cycle_s - extra));
    gsize max = MAX((gsize)fmax(exposure->max_s / cycle_s - extra + ROUNDING, 0), min);
    gsize cycles = (gsize)CLAMP(round(wanted_s / cycle_s - extra), (double)min, (double)max);

    if (exposure->kind == AFE_EXPOSURE_LINE) {
        layout->line = cycles;
    } else if (exposure->kind == AFE_EXPOSURE_PULSE) {
        layout->lead += cycles - least;
        layout->line += cycles - least;
        layout->phases[exposure->phase] = cycles;
    } else {
        lay_shutter(layout, exposure->phase, cycles);
    }
    readout->exposure_s = ((double)cycles + extra) * cycle_s;
    readout->min_exposure_s = ((double)min + extra) * cycle_s;
    readout->max_exposure_s = ((double)max + extra) * cycle_s;
    readout->line_period_s = (double)layout->line * cycle_s;
}

/* Without pins of its own for the two instants, the chip's cycle sets their distance. A file's
 * instant is the latest that is safe, so it is rounded down. */
static void place_instants(AfeReadout *readout, const AfeChip *chip, const AfeTiming *timing,
                           const AfeSensorSettings *settings)
{
    const AfeSensor *sensor = readout->sensor;
    double steps = afe_readout_pixel_steps(readout);
    double video = settings->video_at > 0 ? round(settings->video_at * steps)
                                          : floor(sensor->video_at * steps + ROUNDING);
    video = CLAMP(video, 1, steps);
    /* The lead is the same share of every mode's cycle. */
    guint lead = chip->sampler.reset_lead_steps * timing->steps_per_cycle /
                 MAX(chip->timing.steps_per_cycle, 1);
    double reset = video - lead * readout->layout.substeps;
    if (chip->timing.n_phases == 0)
        reset = video - steps / 2;
    if (readout->reset_is_free) {
        reset = settings->reset_at > 0 ? round(settings->reset_at * steps)
                                       : floor(sensor->reset_at * steps + ROUNDING);
        reset = MIN(reset, video - 1);
    }
    readout->video_at = video / steps;
    readout->reset_at = reset / steps;
}

AfeReadout afe_readout_plan(const AfeSensor *sensor, const AfeChip *chip,
                            const AfeRegisters *registers, AfeReadoutClock clock,
                            const AfeSensorSettings *settings)
{
    guint inputs = count_inputs(chip, registers);
    const AfeTiming *timing = afe_chip_timing(chip, registers);
    guint per_cycle = MAX(timing->samples_per_cycle, 1);
    guint cycles = (inputs + per_cycle - 1) / per_cycle;
    guint chip_steps = cycles * sensor->pixels_per_cycle * MAX(timing->steps_per_cycle, 1);
    guint substeps = choose_substeps(chip_steps, sensor->n_slots, clock.ticks);
    AfeReadout readout = {
        .sensor = sensor,
        .map = map_of(sensor, inputs),
        .clock_hz = clock.clock_hz,
        .pixel_rate_hz = clock.clock_hz * timing->samples_per_clock / (cycles * per_cycle),
        .reset_is_free = chip->sampler.reset_pin && sensor->has_reset_level,
        .layout = {cycles * per_cycle, substeps, timing->steps_per_cycle * substeps,
                   chip_steps * substeps},
    };
    if (isnan(clock.clock_hz)) {
        readout.line_period_s = readout.video_at = readout.reset_at = NAN;
        readout.exposure_s = readout.min_exposure_s = readout.max_exposure_s = NAN;
        return readout;
    }
    double cycle_s = sensor->pixels_per_cycle / readout.pixel_rate_hz;
    lay_shortest(&readout, chip, registers, cycle_s);
    lay_exposure(&readout,
                 settings->exposure_s > 0 ? settings->exposure_s : sensor->exposure.default_s,
                 cycle_s);
    place_instants(&readout, chip, timing, settings);
    return readout;
}

static gboolean same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

gboolean afe_readout_same_timing(const AfeReadout *a, const AfeReadout *b)
{
    return a->sensor == b->sensor && same(a->pixel_rate_hz, b->pixel_rate_hz) &&
           same(a->line_period_s, b->line_period_s) && same(a->exposure_s, b->exposure_s) &&
           same(a->video_at, b->video_at) && same(a->reset_at, b->reset_at);
}

void afe_sensor_pixel_rates(const AfeSensor *sensor, double *min_hz, double *max_hz)
{
    *min_hz = sensor->clock_min_hz / sensor->clocks_per_pixel;
    *max_hz = sensor->clock_max_hz / sensor->clocks_per_pixel;
    if (sensor->min_pulse_ns > 0)
        *max_hz =
            fmin(*max_hz, sensor->pixels_per_cycle * 1e9 / sensor->n_slots / sensor->min_pulse_ns);
}

/* Every slot needs its least time, and the first phase must not overrun, in whole steps. */
static gboolean steps_suit(const AfeReadout *readout)
{
    const AfeSensor *sensor = readout->sensor;
    double step_ns = afe_readout_step_ns(readout);
    guint slot_steps = readout->layout.cycle_steps / sensor->n_slots;
    return slot_steps > 0 && readout->layout.chip_steps <= AFE_MAX_CYCLE_STEPS &&
           slot_steps * step_ns >= sensor->min_pulse_ns * (1 - ROUNDING) &&
           (double)whole(sensor->phases[0].ns / step_ns) * step_ns <= sensor->phases[0].max_ns;
}

gboolean afe_readout_check_speed(const AfeReadout *readout, const AfeChip *chip, GError **error)
{
    double min_hz, max_hz, rate_hz = readout->pixel_rate_hz;
    afe_sensor_pixel_rates(readout->sensor, &min_hz, &max_hz);
    double clocks = readout->clock_hz / rate_hz;
    if (rate_hz < min_hz * (1 - ROUNDING) || rate_hz > max_hz * (1 + ROUNDING))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The speeds do not match: at %.4g MHz the %s takes %.4g Mpixel/s, and "
                          "the %s gives %.4g to %.4g. That needs a clock of %.4g to %.4g MHz."),
                        readout->clock_hz / 1e6, chip->name, rate_hz / 1e6, readout->sensor->name,
                        min_hz / 1e6, max_hz / 1e6, min_hz * clocks / 1e6, max_hz * clocks / 1e6);
    if (!isnan(rate_hz) && !steps_suit(readout))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("At %.4g MHz the device cannot time the pulses of the %s. Choose "
                          "another clock speed."),
                        readout->clock_hz / 1e6, readout->sensor->name);
    return TRUE;
}

gboolean afe_readout_check_settings(const AfeReadout *readout, const AfeChip *chip,
                                    const AfeSensorSettings *settings, GError **error)
{
    const AfeSensor *sensor = readout->sensor;
    double wanted_s = settings->exposure_s;
    if (isnan(readout->clock_hz) &&
        (wanted_s > 0 || settings->video_at > 0 || settings->reset_at > 0))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("This device gives the %s no steady clock, so it cannot set the exposure "
                          "or the sampling instants."),
                        sensor->name);
    /* The datasheet's least exposure may be asked for, although it is rounded up to whole cycles.
     */
    double least_s =
        fmax(readout->min_exposure_s - sensor->pixels_per_cycle / readout->pixel_rate_hz,
             sensor->exposure.min_s);
    if (wanted_s != 0 && !(wanted_s >= least_s * (1 - TYPING) &&
                           wanted_s <= readout->max_exposure_s * (1 + TYPING))) {
        g_autofree char *min = afe_number_format_seconds(readout->min_exposure_s);
        g_autofree char *max = afe_number_format_seconds(readout->max_exposure_s);
        g_autofree char *wanted = afe_number_format_seconds(wanted_s);
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("At %.4g Mpixel/s the exposure of the %s is from %s to %s, not %s."),
                        readout->pixel_rate_hz / 1e6, sensor->name, min, max, wanted);
    }
    if (settings->reset_at > 0 && !readout->reset_is_free)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("With the %s on the %s, the reset instant cannot be set by itself. Give "
                          "the video instant only."),
                        sensor->name, chip->name);
    if (settings->video_at > 1 || settings->reset_at >= readout->video_at)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The sampling instants lie within 100 %% of a pixel, the reset instant "
                          "ahead of the video instant."));
    return TRUE;
}
