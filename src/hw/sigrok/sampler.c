#include "hw/sigrok/sampler.h"

/* For a buffer or a level shifter between the chip and the probes. */
#define SETTLING_MARGIN_NS 30.0

void afe_pin_sampler_start(AfePinSampler *sampler, const AfeTap *tap, const guint *bits,
                           AfeBurst *burst)
{
    afe_burst_start(burst);
    *sampler = (AfePinSampler){.tap = tap,
                               .burst = burst,
                               .bits = bits,
                               .pins = afe_probe_map_pins(&tap->map),
                               .shortest = G_MAXUINT64};
    for (guint32 pins = sampler->pins; pins; pins &= pins - 1)
        sampler->mask |= G_GUINT64_CONSTANT(1) << bits[__builtin_ctz(pins)];
    double settling_ns = burst->bus.timing->output_delay_ns + SETTLING_MARGIN_NS;
    if (!isnan(tap->sample_period_s))
        sampler->settling = (guint64)ceil(settling_ns * 1e-9 / tap->sample_period_s);
}

static void time_edge(AfePinSampler *sampler, gboolean rises)
{
    AfeBurst *burst = sampler->burst;
    guint64 now = sampler->samples;
    if (!burst->in_line) {
        sampler->last_rise = 0;
    } else if (rises && sampler->last_rise) {
        guint64 period = now - sampler->last_rise;
        sampler->periods++;
        sampler->total += period;
        sampler->shortest = MIN(sampler->shortest, period);
        sampler->longest = MAX(sampler->longest, period);
    }
    if (burst->in_line && rises)
        sampler->last_rise = now;
    burst->clock.has_runt |= burst->in_line && sampler->last_edge && now - sampler->last_edge == 1;
    sampler->last_edge = now;
    sampler->late_changes = 0;
}

/* Under a clock that is only an alias, each sample shows another pixel. One late change may be a
 * slow edge, and a floating bus changes at will. */
static void watch_bus(AfePinSampler *sampler)
{
    AfeBurst *burst = sampler->burst;
    if (burst->in_line && burst->framed == burst->pixels && burst->pixels > 0 &&
        sampler->samples - sampler->last_edge > sampler->settling && ++sampler->late_changes > 1)
        burst->clock.unsettled = TRUE;
}

static void change(AfePinSampler *sampler, guint32 levels)
{
    const AfeChip *chip = sampler->tap->chip;
    const AfeTiming *timing = &chip->timing;
    guint32 changed = sampler->samples > 0 ? levels ^ sampler->levels : 0;
    guint32 active = timing->line_active_high ? levels : ~levels;
    guint32 clock = afe_pin_mask(timing->clock);
    sampler->levels = levels;
    if (changed & clock)
        time_edge(sampler, (levels & clock) != 0);
    else if (changed & ((1U << chip->pins.n_data) - 1))
        watch_bus(sampler);
    afe_burst_feed(sampler->burst, levels, (changed & active & afe_pin_mask(timing->line)) != 0);
}

/* The chip's clock took the sample, so it stands for a whole period. */
static void add_period(AfePinSampler *sampler, guint32 levels)
{
    guint32 clock = afe_pin_mask(sampler->tap->chip->timing.clock);
    guint32 first = sampler->burst->bus.start_levels & clock;
    afe_burst_feed(sampler->burst, levels | first, FALSE);
    afe_burst_feed(sampler->burst, levels | (first ^ clock), FALSE);
    sampler->last_edge = sampler->samples;
}

void afe_pin_sampler_add(AfePinSampler *sampler, const guint8 *data, gsize count, guint unit_size)
{
    gboolean clocked = isnan(sampler->tap->sample_period_s);
    for (gsize i = 0; i < count && !afe_burst_is_over(sampler->burst); i++, sampler->samples++) {
        guint64 sample = 0;
        for (guint byte = 0; byte < MIN(unit_size, sizeof sample); byte++)
            sample |= (guint64)data[i * unit_size + byte] << 8 * byte;
        sample &= sampler->mask;
        if (sample == sampler->last && sampler->samples > 0 && !clocked)
            continue;
        sampler->last = sample;
        guint32 levels = 0;
        for (guint32 pins = sampler->pins; pins; pins &= pins - 1) {
            int pin = __builtin_ctz(pins);
            levels |= (guint32)(sample >> sampler->bits[pin] & 1) << pin;
        }
        (clocked ? add_period : change)(sampler, levels);
    }
}

void afe_pin_sampler_finish(const AfePinSampler *sampler)
{
    AfeClockPeriods *clock = &sampler->burst->clock;
    double tick_s = sampler->tap->sample_period_s;
    if (sampler->periods == 0)
        return;
    clock->mean_s = (double)sampler->total / (double)sampler->periods * tick_s;
    clock->shortest_s = (double)sampler->shortest * tick_s;
    clock->longest_s = (double)sampler->longest * tick_s;
    clock->resolution_s = tick_s;
}
