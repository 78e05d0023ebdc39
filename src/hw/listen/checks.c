#include "hw/listen/checks.h"

#include "base/i18n.h"

/* Four, less a crystal's error. Each half of a clock of 40 % duty is then sure to be sampled. */
#define LEAST_SAMPLES_PER_PERIOD 3.99
/* With more, no half of such a clock is only one sample long. */
#define RUNT_SAMPLES_PER_PERIOD 5.5
/* A glitch splits a period, so one part is at most half. */
#define SHORTEST_PERIOD 0.75
#define PAUSE_PERIODS 1.5
#define EVEN_SPREAD 0.05
#define STATED_SLACK 0.05

/* With pauses, the mean says nothing of a period, and only the chip's limit is left. */
static gboolean has_glitch(const AfeClockPeriods *clock, const AfeTap *tap)
{
    gboolean pauses = clock->longest_s - clock->resolution_s > PAUSE_PERIODS * clock->mean_s;
    double usual_s = fmax(pauses ? 0 : clock->mean_s, 1 / tap->chip->clock_max_hz);
    double most_s = clock->shortest_s + clock->resolution_s;
    return most_s <= SHORTEST_PERIOD * usual_s ||
           most_s < LEAST_SAMPLES_PER_PERIOD * tap->sample_period_s ||
           (clock->has_runt && clock->mean_s > RUNT_SAMPLES_PER_PERIOD * tap->sample_period_s);
}

/* How long the data has been valid, at worst, when the bus is read up to a pin sample early. */
static double margin_ns(const AfeBurst *burst, const AfeTap *tap)
{
    const AfeTiming *timing = burst->bus.timing;
    double valid_s = burst->clock.mean_s * timing->output_steps / timing->steps_per_clock;
    return (valid_s - tap->sample_period_s) * 1e9 - timing->output_delay_ns;
}

static gboolean check_clock(const AfeBurst *burst, AfeTap *tap, double stated_hz, GError **error)
{
    const AfeClockPeriods *clock = &burst->clock;
    int pin = tap->chip->timing.clock;
    double clock_hz = afe_burst_clock_hz(burst);
    if (clock->mean_s + clock->resolution_s / (double)burst->bus.edges * 2 <
        LEAST_SAMPLES_PER_PERIOD * tap->sample_period_s)
        return afe_tap_fail_too_fast(tap, error);
    if (clock->mean_s * tap->chip->clock_max_hz < SHORTEST_PERIOD)
        return afe_tap_fail(tap, pin, error,
                            _("The clock runs at %.4g MHz, too fast for the %s. Check --pins."),
                            1e-6 / clock->mean_s, tap->chip->name);
    if (has_glitch(clock, tap))
        return afe_tap_fail(tap, pin, error,
                            _("The clock has glitches, which would add false samples. Shorten the "
                              "wire, and run a ground beside it."));
    if (clock->unsettled)
        return afe_tap_fail(tap, pin, error,
                            _("The data bus does not keep step with this clock. Check --pins, or "
                              "sample faster: a fast clock can pass for a slow one."));
    if (stated_hz > 0 && fabs(clock_hz / stated_hz - 1) > STATED_SLACK)
        return afe_tap_fail(tap, pin, error,
                            _("The clock reads %.4g MHz, not the %.4g MHz of --clock."),
                            clock_hz / 1e6, stated_hz / 1e6);
    if (stated_hz == 0 && margin_ns(burst, tap) < 0)
        return afe_tap_fail(tap, pin, error,
                            _("At %.4g MHz the data may not be valid yet when it is read. Slow the "
                              "clock or sample faster, or confirm it with --clock to look anyway."),
                            1e-6 / clock->mean_s);
    return TRUE;
}

gboolean afe_burst_check(const AfeBurst *burst, AfeTap *tap, double stated_hz, GError **error)
{
    const AfeBus *bus = &burst->bus;
    const AfeTiming *timing = bus->timing;
    if (!isnan(burst->clock.mean_s) && !check_clock(burst, tap, stated_hz, error))
        return FALSE;
    if (bus->overruns > 0 || bus->longest_cycle >= 2 * bus->shortest_cycle)
        return afe_tap_fail(tap, timing->cycle_pin, error,
                            _("Its pulses do not keep step with %s, so samples would be lost or "
                              "added. Check the wire and --pins."),
                            tap->chip->pins.names[timing->clock]);
    return TRUE;
}

double afe_burst_clock_hz(const AfeBurst *burst)
{
    const AfeClockPeriods *clock = &burst->clock;
    double spread_s = clock->longest_s - clock->shortest_s - clock->resolution_s;
    return spread_s <= EVEN_SPREAD * clock->mean_s + clock->resolution_s / 2 ? 1 / clock->mean_s
                                                                             : NAN;
}

double afe_burst_samples_per_clock(const AfeBurst *burst)
{
    const AfeBus *bus = &burst->bus;
    if (bus->timing->cycle_pin == bus->timing->clock)
        return 2.0 * bus->timing->samples_per_cycle / bus->halves_per_cycle;
    return bus->longest_cycle == bus->shortest_cycle
               ? 2.0 * bus->timing->samples_per_cycle / bus->longest_cycle
               : NAN;
}

char *afe_burst_describe_risk(const AfeBurst *burst, const AfeTap *tap, double stated_hz)
{
    const AfeChip *chip = tap->chip;
    const AfeTiming *timing = burst->bus.timing;
    if (margin_ns(burst, tap) < 0)
        return g_strdup_printf(
            _("At this clock and sample rate the datasheet does not promise valid data when the "
              "bus is read: the margin is %.1f ns. Slow the clock, or sample faster."),
            margin_ns(burst, tap));
    /* A clock within a quarter of the sample rate has an alias that passes the checks above. */
    if (stated_hz == 0 && chip->clock_max_hz * tap->sample_period_s > 0.75)
        return g_strdup_printf(_("At %.4g MS/s a fast clock can pass for a slow one. If %s does "
                                 "run at %.4g MHz, say so with --clock."),
                               1e-6 / tap->sample_period_s, chip->pins.names[timing->clock],
                               1e-6 / burst->clock.mean_s);
    return NULL;
}
