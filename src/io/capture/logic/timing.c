#include "io/capture/logic/timing.h"

#include "base/i18n.h"

void afe_logic_judge_timing(AfeFileInfo *info, const AfeBus *bus, AfeLogicTime time, GError **error)
{
    const AfeChip *chip = info->chip;
    const AfeTiming *timing = bus->timing;
    const char *clock = chip->pins.names[timing->clock];
    double sample = time.sample_period, ns = 1e9 * time.seconds;
    double valid_halves = 2.0 * timing->output_steps / timing->steps_per_clock;

    if (bus->overruns > 0 && error)
        afe_file_info_set_error(info, "pins", error,
                                _("%s has too few edges in a period of %s. Check --pins, or sample "
                                  "faster."),
                                clock, chip->pins.names[timing->cycle_pin]);
    gboolean marginal = bus->shortest_half < 1.5 * sample && bus->longest_half > 1.5 * sample;
    if (marginal || (sample > 0 && ns > 0 &&
                     (valid_halves * bus->shortest_half - sample) * ns < timing->output_delay_ns &&
                     bus->shortest_half > 1.5 * sample))
        afe_file_info_warn(info,
                           _("The analyser sampled too slowly to be sure of every edge of %s and "
                             "every value. Sample faster, or slow the clock."),
                           clock);
    else if (ns > 0 && (bus->shortest_half + sample) * ns < 0.25e9 / chip->clock_max_hz)
        afe_file_info_warn(info,
                           _("%s has pulses of only %.3g ns. Such glitches add false samples."),
                           clock, bus->shortest_half * ns);
    if (bus->close_calls > 0)
        afe_file_info_warn(info,
                           _("%s changes together with the edge of %s that senses it, so the "
                             "bus may have been read one clock late."),
                           chip->pins.names[timing->cycle_pin], clock);

    gboolean even = bus->cycles > 0 && bus->longest_cycle <= 1.1 * bus->shortest_cycle + 2 * sample;
    info->sample_rate_hz =
        even && ns > 0 && bus->cycle_time > 0
            ? (double)bus->cycles * timing->samples_per_cycle / (bus->cycle_time * time.seconds)
            : NAN;
}
