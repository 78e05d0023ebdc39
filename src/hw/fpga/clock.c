#include "hw/fpga/clock.h"

#include "base/error.h"
#include "base/i18n.h"

#include <math.h>

/* What gateware/build-bitstream can build. The design is not proven above the top clock. */
#define PLL_STEP_HZ 0.75e6
#define LOWEST_MULTIPLIER 45
#define TOP_MULTIPLIER 72
#define MAX_DIVIDER 256

#define TOLERANCE 0.01

/* With a sensor, a cycle of this many steps is best. Each step more or less weighs as much as a
 * clock that is so far off, and so do pulses that come out uneven. */
#define BEST_CYCLE_STEPS 16
#define STEP_PENALTY 0.02
#define UNEVEN_PENALTY 0.3

/* From the clock edge out through a pad, and in through a pad to its register's setup time:
 * 5.0 to 8.7 ns over the corners of IceStorm's timing data for the iCE40UP5K. */
#define PADS_NS 7.0

/* Pin programs have a register's bit valid for at least three times this before its step ends. */
#define REPLY_LEAD_NS 20.0

static gboolean is_near(double hz, double wanted_hz)
{
    return fabs(hz - wanted_hz) <= TOLERANCE * wanted_hz;
}

/* FALSE if every divider gives a clock that is too fast or too slow. */
static gboolean divide(AfeFpgaClock *clock, const AfeChip *chip, double bridge_hz, double wanted_hz)
{
    double undivided_hz = bridge_hz / chip->timing.steps_per_clock;
    double limit_hz = MIN(wanted_hz * (1 + TOLERANCE), chip->clock_max_hz);
    double divider = ceil(undivided_hz / limit_hz);
    /* With a large divider, the next one may be nearer. Near the chip's minimum, it may be the
     * previous one alone that is allowed. */
    if (fabs(undivided_hz / (divider + 1) - wanted_hz) < fabs(undivided_hz / divider - wanted_hz))
        divider++;
    while (divider > 1 && undivided_hz / divider < chip->clock_min_hz)
        divider--;
    if (divider > MAX_DIVIDER)
        return FALSE;
    *clock = (AfeFpgaClock){
        .bridge_hz = bridge_hz,
        .divider = (guint)divider,
        .step_ns = divider * 1e9 / bridge_hz,
        .clock_hz = undivided_hz / divider,
    };
    return clock->clock_hz >= chip->clock_min_hz && clock->clock_hz <= chip->clock_max_hz;
}

/* Of two bitstreams that come as near, the faster has the finer sample point. */
static gboolean find_best(AfeFpgaClock *best, const AfeChip *chip, double wanted_hz)
{
    gboolean found = FALSE;
    for (int multiplier = TOP_MULTIPLIER; multiplier >= LOWEST_MULTIPLIER; multiplier--) {
        AfeFpgaClock clock;
        if (divide(&clock, chip, multiplier * PLL_STEP_HZ, wanted_hz) &&
            (!found || fabs(clock.clock_hz - wanted_hz) < fabs(best->clock_hz - wanted_hz))) {
            *best = clock;
            found = TRUE;
        }
    }
    return found;
}

static double or_rated(const AfeChip *chip, double wanted_hz)
{
    return wanted_hz > 0 ? wanted_hz : chip->clock_hz;
}

gboolean afe_fpga_clock_check(const AfeChip *chip, double wanted_hz, GError **error)
{
    double hz = or_rated(chip, wanted_hz);
    AfeFpgaClock best;
    if (hz > chip->clock_max_hz)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s’s clock is at most %g MHz, not %g MHz."),
                        chip->name, chip->clock_max_hz / 1e6, hz / 1e6);
    if (hz < chip->clock_min_hz)
        return afe_fail(error, AFE_ERROR_INPUT, _("The %s’s clock is at least %g MHz, not %g MHz."),
                        chip->name, chip->clock_min_hz / 1e6, hz / 1e6);
    if (!find_best(&best, chip, hz))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The capture bridge cannot clock the %s at %g MHz. Its clocks for this "
                          "chip are from %.3g to %g MHz."),
                        chip->name, hz / 1e6,
                        LOWEST_MULTIPLIER * PLL_STEP_HZ / MAX_DIVIDER /
                            chip->timing.steps_per_clock / 1e6,
                        TOP_MULTIPLIER * PLL_STEP_HZ / chip->timing.steps_per_clock / 1e6);
    return TRUE;
}

gboolean afe_fpga_clock_choose(AfeFpgaClock *clock, const AfeChip *chip, double bridge_hz,
                               double wanted_hz, GError **error)
{
    if (bridge_hz < LOWEST_MULTIPLIER * PLL_STEP_HZ || bridge_hz > TOP_MULTIPLIER * PLL_STEP_HZ)
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("The bitstream runs at %g MHz, and the bridge is reliable only from %g "
                          "to %g MHz. Flash one that gateware/build-bitstream builds."),
                        bridge_hz / 1e6, LOWEST_MULTIPLIER * PLL_STEP_HZ / 1e6,
                        TOP_MULTIPLIER * PLL_STEP_HZ / 1e6);
    if (!chip) {
        *clock = (AfeFpgaClock){bridge_hz, 1, 1e9 / bridge_hz, NAN};
        return TRUE;
    }

    double hz = or_rated(chip, wanted_hz);
    AfeFpgaClock best;
    if (!find_best(&best, chip, hz))
        return afe_fpga_clock_check(chip, wanted_hz, error);
    if (!divide(clock, chip, bridge_hz, hz))
        return afe_fail(error, AFE_ERROR_DEVICE,
                        _("The %g MHz bitstream cannot clock the %s at %g MHz. Flash "
                          "bridge-%g.bin."),
                        bridge_hz / 1e6, chip->name, hz / 1e6, best.bridge_hz / 1e6);
    if (wanted_hz > 0 || is_near(clock->clock_hz, hz) || is_near(clock->clock_hz, best.clock_hz))
        return TRUE;
    return afe_fail(error, AFE_ERROR_DEVICE,
                    _("The %g MHz bitstream is the wrong one for the %s’s rated %g MHz. Flash "
                      "bridge-%g.bin, or go on with this one by asking for a clock of %g MHz."),
                    bridge_hz / 1e6, chip->name, hz / 1e6, best.bridge_hz / 1e6,
                    clock->clock_hz / 1e6);
}

static double misfit(const AfeReadout *readout, double wanted_hz)
{
    guint steps = readout->layout.cycle_steps, slots = readout->sensor->n_slots;
    return fabs(log(readout->clock_hz / wanted_hz)) +
           STEP_PENALTY * fabs((double)steps - BEST_CYCLE_STEPS) +
           (steps % slots != 0 && steps < 2 * slots ? UNEVEN_PENALTY : 0);
}

static gboolean divide_for_sensor(AfeFpgaClock *clock, const AfeChip *chip, const AfeSensor *sensor,
                                  double bridge_hz, double wanted_hz)
{
    AfeRegisters defaults = afe_chip_defaults(chip);
    double least = INFINITY;
    for (guint divider = 1; divider <= MAX_DIVIDER; divider++) {
        double hz = bridge_hz / chip->timing.steps_per_clock / divider;
        AfeReadout readout = afe_readout_plan(
            sensor, chip, &defaults, (AfeReadoutClock){hz, divider}, &(AfeSensorSettings){0});
        if (hz < chip->clock_min_hz || hz > chip->clock_max_hz ||
            !afe_readout_check_speed(&readout, chip, NULL) || misfit(&readout, wanted_hz) >= least)
            continue;
        least = misfit(&readout, wanted_hz);
        *clock = (AfeFpgaClock){bridge_hz, divider, divider * 1e9 / bridge_hz, hz};
    }
    return isfinite(least);
}

gboolean afe_fpga_clock_choose_for_sensor(AfeFpgaClock *clock, const AfeChip *chip,
                                          const AfeSensor *sensor, double bridge_hz,
                                          double wanted_hz, GError **error)
{
    if (!afe_fpga_clock_choose(clock, NULL, bridge_hz, 0, error))
        return FALSE;
    if (divide_for_sensor(clock, chip, sensor, bridge_hz, wanted_hz))
        return TRUE;
    for (int multiplier = TOP_MULTIPLIER; multiplier >= LOWEST_MULTIPLIER; multiplier--)
        if (divide_for_sensor(clock, chip, sensor, multiplier * PLL_STEP_HZ, wanted_hz))
            return afe_fail(
                error, AFE_ERROR_DEVICE,
                _("The %g MHz bitstream has no clock that suits both the %s and the %s. "
                  "Flash bridge-%g.bin."),
                bridge_hz / 1e6, chip->name, sensor->name, clock->bridge_hz / 1e6);
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("No bitstream has a clock that suits both the %s and the %s."), chip->name,
                    sensor->name);
}

char *afe_fpga_clock_caveat(const AfeFpgaClock *clock, const AfeChip *chip, double wanted_hz)
{
    double hz = or_rated(chip, wanted_hz);
    AfeFpgaClock best;
    if (is_near(clock->clock_hz, hz) || !find_best(&best, chip, hz))
        return NULL;
    if (best.clock_hz == clock->clock_hz)
        return g_strdup_printf(_("The clock is %g MHz, the nearest to %g MHz that the bridge has."),
                               clock->clock_hz / 1e6, hz / 1e6);
    return g_strdup_printf(_("The clock is %g MHz, not %g MHz. The bitstream bridge-%g.bin would "
                             "give %g MHz."),
                           clock->clock_hz / 1e6, hz / 1e6, best.bridge_hz / 1e6,
                           best.clock_hz / 1e6);
}

static double half_clock_ns(const AfeFpgaClock *clock)
{
    return 0.5e9 / clock->bridge_hz;
}

/* `at_chip_ns` counts from the end of the step, as the chip sees it. */
static int nearest_point(const AfeFpgaClock *clock, double at_chip_ns, double delay_ns)
{
    double half_clocks = round((at_chip_ns + PADS_NS + delay_ns) / half_clock_ns(clock));
    return (int)CLAMP(half_clocks, AFE_FPGA_EARLIEST_SAMPLE, AFE_FPGA_LATEST_SAMPLE);
}

AfeFpgaSamplePoint afe_fpga_data_point(const AfeFpgaClock *clock, const AfeTiming *timing,
                                       double delay_ns)
{
    double opens_ns = timing->output_delay_ns - timing->output_steps * clock->step_ns;
    /* The old data cannot outlast the start of the new, whatever a datasheet says. */
    double closes_ns = fmin(timing->output_hold_ns, timing->output_delay_ns);
    int point = nearest_point(clock, (opens_ns + closes_ns) / 2, delay_ns);
    double at_chip_ns = point * half_clock_ns(clock) - PADS_NS - delay_ns;
    return (AfeFpgaSamplePoint){point, at_chip_ns - opens_ns, closes_ns - at_chip_ns};
}

int afe_fpga_reply_point(const AfeFpgaClock *clock, double delay_ns)
{
    return nearest_point(clock, -REPLY_LEAD_NS, delay_ns);
}
