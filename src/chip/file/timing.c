/* The sections [timing], [phase] and [gate]. */
#include "chip/file/reader.h"

#include "base/i18n.h"
#include "base/number.h"

#include <string.h>

#define MAX_PHASES 16
#define MAX_MODES 64
#define MAX_CYCLE_SAMPLES 8
#define PLAIN_BLANK_CYCLES 16

static int read_control_pin(AfeChip *chip, const char *section, const char *key, const char *name)
{
    int pin = afe_read_find_pin(chip, section, key, name);
    if (pin < 0 || (chip->pins.control >> pin & 1))
        return pin;
    afe_keys_fail(chip->keys, section, key, _("“%s” is not one of the control pins."), name);
    return -1;
}

static int read_timing_pin(AfeChip *chip, const char *key, const char *fallback)
{
    return read_control_pin(chip, "timing", key,
                            afe_keys_string(chip->keys, "timing", key, fallback));
}

/* The section that gives a key in this mode: its own, or else [timing]. */
static const char *owner_of(AfeChip *chip, const AfeTiming *timing, const char *key)
{
    return afe_keys_string(chip->keys, timing->name, key, NULL) ? timing->name : "timing";
}

/* A pin's key holds a 0 or 1 for each step of the cycle, or one for all. The phase's own key comes
 * first, if it has a section, and then the mode's. An absent pin is low. */
static void read_levels(AfeChip *chip, const AfeTiming *timing, const char *own, AfePhase *phase)
{
    guint steps = timing->steps_per_cycle;
    for (guint pin = 0; pin < chip->pins.count; pin++) {
        const char *key = chip->pins.names[pin];
        if (!(chip->pins.control >> pin & 1))
            continue;
        const char *section = owner_of(chip, timing, key);
        if (own && afe_keys_string(chip->keys, own, key, NULL))
            section = own;
        const char *wave = afe_keys_string(chip->keys, section, key, "0");
        gsize length = strlen(wave);
        if (strspn(wave, "01") != length || (length != 1 && length != steps)) {
            afe_keys_fail(chip->keys, section == own ? own : timing->name, key,
                          _("Expected 0, 1, or one of them for each of the %u steps."), steps);
            continue;
        }
        for (guint step = 0; step < steps; step++)
            phase->levels[step] |= (guint32)(wave[length == 1 ? 0 : step] - '0') << pin;
    }
}

static void make_plain_phases(AfeChip *chip, AfeTiming *timing)
{
    AfePhase *phases = afe_read_new(chip, AfePhase, 2);
    phases[0] = (AfePhase){.name = "blank", .cycles = PLAIN_BLANK_CYCLES};
    phases[1] = (AfePhase){.name = "active", .captured = TRUE};
    read_levels(chip, timing, NULL, &phases[0]);
    read_levels(chip, timing, NULL, &phases[1]);
    timing->phases = phases;
    timing->n_phases = 2;
}

static void read_phases(AfeChip *chip, AfeTiming *timing)
{
    if (!afe_keys_sections(chip->keys, "phase")[0]) {
        afe_keys_require(chip->keys, "timing", chip->pins.names[timing->clock], NULL);
        make_plain_phases(chip, timing);
        return;
    }
    const char *const *sections =
        afe_read_sections(chip, "phase", 2, MAX_PHASES, &timing->n_phases);
    AfePhase *phases = afe_read_new(chip, AfePhase, timing->n_phases);
    timing->phases = phases;

    guint open_ended = 0;
    for (guint i = 0; i < timing->n_phases; i++) {
        AfePhase *phase = &phases[i];
        phase->name = afe_keys_section_name(sections[i]);
        phase->cycles = afe_read_uint(chip, sections[i], "cycles", 1, 4096, 0);
        phase->captured = afe_keys_bool(chip->keys, sections[i], "captured", FALSE);
        read_levels(chip, timing, sections[i], phase);
        gboolean after_captured = i > 0 && phases[i - 1].captured;
        gboolean in_order = phase->captured ? i > 0 && open_ended == 0
                                            : phase->cycles > 0 && (!after_captured || open_ended);
        open_ended += phase->cycles == 0;
        if (!in_order || (i + 1 == timing->n_phases && open_ended == 0))
            afe_keys_fail(chip->keys, sections[i], "captured",
                          _("A line is a blank phase, then adjacent captured phases, of which "
                            "only the last has no “cycles”."));
    }
}

static void read_gates(AfeChip *chip)
{
    AfeTiming *timing = &chip->timing;
    const char *const *sections =
        afe_read_sections(chip, "gate", 0, AFE_MAX_PINS, &timing->n_gates);
    AfeGate *gates = afe_read_new(chip, AfeGate, timing->n_gates);
    for (guint i = 0; i < timing->n_gates; i++) {
        gates[i].pin =
            read_control_pin(chip, sections[i], NULL, afe_keys_section_name(sections[i]));
        gates[i].clamp = afe_keys_bool(chip->keys, sections[i], "clamp", FALSE);
        gates[i].when = afe_read_settings(chip, sections[i], "when");
        gates[i].blocked_when = afe_read_settings(chip, sections[i], "blocked_when");
        gates[i].unblock = afe_read_settings(chip, sections[i], "unblock");
        if (gates[i].blocked_when.length || gates[i].unblock.length)
            afe_keys_require(chip->keys, sections[i], "blocked_when", "unblock", NULL);
    }
    timing->gates = gates;
}

static void read_shared_clamp(AfeChip *chip)
{
    const char *key = "clamp_levels";
    AfeSharedClamp *clamp = &chip->timing.clamp;
    for (const char *const *item = afe_keys_list(chip->keys, "timing", key); *item; item++) {
        g_auto(GStrv) parts = g_strsplit(*item, "=", 2);
        gboolean high = g_str_has_suffix(*item, "=1");
        if (g_strv_length(parts) != 2 || !g_str_equal(parts[1], high ? "1" : "0")) {
            afe_keys_fail(chip->keys, "timing", key, _("“%s” is not of the form PIN=0 or PIN=1."),
                          *item);
            return;
        }
        clamp->opener = read_control_pin(chip, "timing", key, parts[0]);
        clamp->pins |= afe_pin_mask(clamp->opener);
        clamp->levels |= high ? afe_pin_mask(clamp->opener) : 0;
    }
}

/* "STEP PINS BITS", as in "5 5:0 9:4": at the end of step 5, data pins 5:0 give bits 9:4. */
static gboolean parse_read(const AfeChip *chip, const AfeTiming *timing, const char *text,
                           AfeRead *read)
{
    g_auto(GStrv) words = g_strsplit(text, " ", 4);
    gint64 step;
    guint width;
    if (g_strv_length(words) != 3 || !afe_number_parse_int(words[0], &step) || step < 0 ||
        step >= 2 * timing->steps_per_cycle)
        return FALSE;
    read->step = (guint)step;
    return afe_read_bit_range(words[1], chip->pins.n_data, &read->first_pin, &read->width) &&
           afe_read_bit_range(words[2], chip->bits, &read->shift, &width) && width == read->width;
}

static void read_sample(AfeChip *chip, AfeTiming *timing, guint sample)
{
    g_autofree char *key = g_strdup_printf("sample%u", sample);
    const char *section = owner_of(chip, timing, key);
    guint bits = 0;
    for (const char *const *item = afe_keys_list(chip->keys, section, key); *item; item++) {
        AfeRead read = {.sample = sample};
        if (timing->n_reads == AFE_MAX_READS || !parse_read(chip, timing, *item, &read)) {
            afe_keys_fail(chip->keys, timing->name, key,
                          _("“%s” is not of the form “STEP PINS BITS”, as in “5 5:0 9:4”."), *item);
            return;
        }
        timing->reads[timing->n_reads++] = read;
        bits += ((1U << read.width) - 1) << read.shift;
    }
    if (bits != (1U << chip->bits) - 1)
        afe_keys_fail(chip->keys, timing->name, key,
                      _("The reads must give each of the %u bits once."), chip->bits);
}

/* What a mode may change. `timing` has the values that hold unless it does. */
static void read_cycle(AfeChip *chip, AfeTiming *timing)
{
    const char *section = timing->name;
    timing->steps_per_cycle = afe_read_uint(chip, section, "steps_per_cycle", 2,
                                            AFE_MAX_CYCLE_STEPS, timing->steps_per_cycle);
    timing->latency = afe_read_uint(chip, section, "latency", 0, 64, timing->latency);
    timing->output_steps = afe_read_uint(chip, section, "output_steps", 1, timing->steps_per_cycle,
                                         timing->output_steps);

    guint clocks = timing->steps_per_cycle / timing->steps_per_clock;
    double samples = afe_read_uint(chip, section, "samples", 1, MAX_CYCLE_SAMPLES, 0);
    if (samples > 0 && timing != &chip->timing)
        timing->samples_per_clock = samples / MAX(clocks, 1);
    else if (samples > 0 && fabs(samples - timing->samples_per_clock * clocks) > 0.01)
        afe_keys_fail(chip->keys, section, "samples",
                      _("This does not agree with “samples_per_clock” in [chip]."));
    samples = timing->samples_per_clock * clocks;
    if (timing->steps_per_cycle % timing->steps_per_clock || samples < 0.5 ||
        samples > MAX_CYCLE_SAMPLES || fabs(samples - rint(samples)) > 0.01) {
        afe_keys_fail(chip->keys, section, "steps_per_cycle",
                      _("A cycle must hold whole clock periods and whole samples."));
        return;
    }
    timing->samples_per_cycle = (guint)rint(samples);
    timing->n_reads = 0;
    for (guint sample = 0; sample < timing->samples_per_cycle; sample++)
        read_sample(chip, timing, sample);
    if (!afe_keys_failed(chip->keys))
        read_phases(chip, timing);
}

static void read_modes(AfeChip *chip)
{
    const char *const *sections = afe_read_sections(chip, "timing", 0, MAX_MODES, &chip->n_timings);
    AfeTiming *timings = afe_read_new(chip, AfeTiming, chip->n_timings);
    chip->timings = timings;
    for (guint i = 0; i < chip->n_timings && !afe_keys_failed(chip->keys); i++) {
        AfeTiming *timing = &timings[i];
        *timing = chip->timing;
        timing->name = sections[i];
        afe_keys_require(chip->keys, sections[i], "when", NULL);
        timing->when = afe_read_settings(chip, sections[i], "when");
        double most_mhz = chip->clock_max_hz / 1e6;
        timing->clock_max_hz = 1e6 * afe_keys_double(chip->keys, sections[i], "clock_max_mhz",
                                                     0.001, most_mhz, most_mhz);
        read_cycle(chip, timing);
    }
}

void afe_read_timing(AfeChip *chip)
{
    static const char *const levels[] = {"low", "high", NULL};
    const char *section = "timing";
    AfeKeys *keys = chip->keys;
    AfeTiming *timing = &chip->timing;
    timing->name = section;
    timing->clock = timing->cycle_pin = timing->line = -1;
    timing->samples_per_clock = chip->samples_per_clock;
    timing->clock_max_hz = chip->clock_max_hz;
    if (!afe_keys_has_section(keys, section))
        return;

    afe_keys_require(keys, section, "clock", "steps_per_cycle", "latency", "sample0", NULL);
    timing->clock = read_timing_pin(chip, "clock", NULL);
    timing->cycle_pin =
        read_timing_pin(chip, "cycle", afe_keys_string(keys, section, "clock", NULL));
    timing->line = read_timing_pin(chip, "line", NULL);
    timing->line_active_high = afe_keys_choice(keys, section, "line_active", levels, 1);
    timing->steps_per_clock = afe_read_uint(chip, section, "steps_per_clock", 2, 16, 2);
    timing->steps_per_cycle = 2;
    timing->output_steps = 1;
    timing->output_delay_ns = afe_keys_double(keys, section, "output_delay_ns", 0, 1e4, 0);
    timing->output_hold_ns = afe_keys_double(keys, section, "output_hold_ns", 0, 1e4, 0);
    timing->wake_us = afe_keys_double(keys, section, "wake_us", 0, 1e6, 0);
    timing->restart = afe_read_register(chip, section, "restart");

    read_cycle(chip, timing);
    read_gates(chip);
    read_shared_clamp(chip);
    read_modes(chip);
}
