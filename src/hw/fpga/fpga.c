#include "hw/fpga/fpga.h"

#include "base/i18n.h"
#include "base/number.h"
#include "chip/pairing.h"
#include "hw/fpga/bridge.h"
#include "hw/fpga/job.h"
#include "hw/fpga/pmod.h"
#include "hw/register-frames.h"

#include <math.h>
#include <string.h>

/* An estimate for 10 cm of wire and a 33 Ω series resistor, there and back. */
#define DEFAULT_DELAY_NS 4.0
#define MIN_DELAY_NS (-20.0)
#define MAX_DELAY_NS 100.0

typedef struct {
    AfeFpgaBridge bridge;
    AfePairPins pair;
    guint address;
    AfeRegisters registers; /* as far as they are known; they open and close the line's gates */
    gboolean was_reset;     /* by us, and the chip has counted only our lines since */
    gboolean loses_power;   /* the chip's supply goes off once this has closed */
} Fpga;

static gboolean parse_option(Fpga *fpga, const char *option, GError **error)
{
    if (!g_str_has_prefix(option, "delay="))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The device “fpga” has no option “%s”. Its form is "
                          "fpga[:SERIAL][,delay=NS], as in fpga:delay=12."),
                        option);
    const char *text = option + strlen("delay=");
    const char *unit = NULL;
    double *delay_ns = &fpga->bridge.delay_ns;
    if (!afe_number_parse_quantity(text, delay_ns, &unit) || (*unit && strcmp(unit, "ns") != 0) ||
        *delay_ns < MIN_DELAY_NS || *delay_ns > MAX_DELAY_NS)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The delay must be a time from %g to %g ns, not “%s”."), MIN_DELAY_NS,
                        MAX_DELAY_NS, text);
    return TRUE;
}

/* Returns the serial number, which is empty if the argument starts with an option. */
static char *parse_argument(Fpga *fpga, const char *argument, GError **error)
{
    g_auto(GStrv) items = g_strsplit(argument, ",", -1);
    gboolean has_serial = items[0] && !strchr(items[0], '=');
    fpga->bridge.delay_ns = DEFAULT_DELAY_NS;
    for (char **option = has_serial ? items + 1 : items; *option; option++)
        if (!parse_option(fpga, *option, error))
            return NULL;
    return g_strdup(has_serial ? items[0] : "");
}

static gboolean play_frames(gpointer bridge, const GPtrArray *programs, guint32 *reads,
                            GError **error)
{
    return afe_fpga_bridge_play(bridge, programs, reads, error);
}

static AfeFrames frames_of(Fpga *fpga)
{
    AfeFrames frames = {.address = fpga->address, .play = play_frames, .bridge = &fpga->bridge};
    frames.chip = afe_fpga_bridge_program_chip(&fpga->bridge, &frames.pace);
    return frames;
}

static gboolean is_wired(const AfeFpgaBridge *bridge, int pin)
{
    return (bridge->wiring.wired & afe_pin_mask(pin)) != 0;
}

/* Without its clock pin, the chip's board makes the timing, and only the registers are ours. */
static gboolean drives_clock(const AfeFpgaBridge *bridge)
{
    return bridge->chip->timing.n_phases > 0 && is_wired(bridge, bridge->chip->timing.clock);
}

static gboolean wire(Fpga *fpga, const AfeDeviceOptions *options, GError **error)
{
    AfeFpgaBridge *bridge = &fpga->bridge;
    if (!afe_fpga_wire(&bridge->wiring, &fpga->pair, bridge->chip, options, error))
        return FALSE;
    if (fpga->pair.sensor) {
        bridge->pair = &fpga->pair;
        bridge->chip = &fpga->pair.chip;
    }
    return TRUE;
}

static gboolean choose_clock(AfeFpgaBridge *bridge, double wanted_hz, GError **error)
{
    double bridge_hz = afe_fpga_link_status(bridge->link)->clock_hz;
    if (bridge->pair)
        return afe_fpga_clock_choose_for_sensor(&bridge->clock, bridge->chip, bridge->pair->sensor,
                                                bridge_hz, wanted_hz, error);
    return afe_fpga_clock_choose(&bridge->clock, bridge->pace.clocks ? bridge->chip : NULL,
                                 bridge_hz, wanted_hz, error);
}

static gboolean set_pace(AfeFpgaBridge *bridge, double wanted_hz, GError **error)
{
    bridge->pace.clocks = drives_clock(bridge);
    if (!choose_clock(bridge, wanted_hz, error)) {
        g_prefix_error(error, "%s: ", afe_fpga_link_name(bridge->link));
        return FALSE;
    }
    double step_ns = bridge->pace.step_ns = bridge->clock.step_ns;
    double cycle_ns = step_ns * (bridge->pace.clocks ? bridge->chip->timing.steps_per_cycle : 1);
    /* Whole cycles take the least room. */
    bridge->pace.serial_pulse_ns =
        fmax(0, floor(AFE_FPGA_SERIAL_PULSE_NS / cycle_ns) * cycle_ns - step_ns / 2);
    return TRUE;
}

static gboolean reset_chip(Fpga *fpga, GError **error)
{
    AfeFpgaBridge *bridge = &fpga->bridge;
    AfeFrames frames = frames_of(fpga);
    g_autoptr(AfeProgram) reset = afe_program_new(frames.chip, &frames.pace);
    afe_program_add_reset(reset);
    fpga->registers = afe_chip_defaults(bridge->chip);
    afe_fpga_bridge_rest(bridge, &fpga->registers);
    fpga->was_reset = afe_fpga_bridge_play_one(bridge, reset, error);
    return fpga->was_reset;
}

static gboolean start(Fpga *fpga, const char *argument, const AfeDeviceOptions *options,
                      GError **error)
{
    AfeFpgaBridge *bridge = &fpga->bridge;
    const AfeChip *chip = bridge->chip;
    g_autofree char *serial = parse_argument(fpga, argument, error);
    if (!serial || !wire(fpga, options, error) ||
        (drives_clock(bridge) && !afe_fpga_clock_check(chip, options->clock_hz, error)))
        return FALSE;

    bridge->link = afe_fpga_link_open(serial, error);
    if (!bridge->link || !set_pace(bridge, options->clock_hz, error))
        return FALSE;
    fpga->address = options->address;
    if (options->trace_path) {
        bridge->trace =
            afe_pin_trace_open(options->trace_path, bridge->chip, bridge->wiring.wired, error);
        if (!bridge->trace)
            return FALSE;
    }
    return afe_fpga_bridge_start(bridge, error) &&
           (!bridge->pair || afe_fpga_link_check_nesting(bridge->link, error)) &&
           (!options->reset || !is_wired(bridge, chip->serial.reset) || reset_chip(fpga, error));
}

static char *why_no_capture(const AfeFpgaBridge *bridge)
{
    const AfeChip *chip = bridge->chip;
    if (chip->timing.n_phases == 0)
        return g_strdup_printf(_("The chip file of the %s describes no line timing, so the bridge "
                                 "cannot capture from it."),
                               chip->name);
    if (chip->pins.n_data > AFE_FPGA_WORD_BITS)
        return g_strdup_printf(_("The %s has %u data pins, and the bridge records at most %d."),
                               chip->name, chip->pins.n_data, AFE_FPGA_WORD_BITS);
    return afe_wiring_no_capture(&bridge->wiring, chip);
}

static char *timing_caveat(const AfeFpgaBridge *bridge)
{
    const AfeChip *chip = bridge->chip;
    double margin_ns = INFINITY;
    for (guint i = 0; i <= chip->n_timings; i++) {
        AfeFpgaSamplePoint point = afe_fpga_data_point(
            &bridge->clock, i < chip->n_timings ? &chip->timings[i] : &chip->timing,
            bridge->delay_ns);
        margin_ns = fmin(margin_ns, fmin(point.setup_ns, point.hold_ns));
    }
    if (margin_ns >= AFE_FPGA_PAD_SPREAD_NS)
        return NULL;
    return g_strdup_printf(_("At this clock the datasheet does not promise valid data when the "
                             "bridge reads the bus: the margin is %.1f ns. Check the codes against "
                             "those at a lower clock."),
                           margin_ns);
}

/* The sensor's usual clock is no more than a wish. One that the user has set is worth a warning. */
static char *sensor_clock_caveat(const AfeFpgaBridge *bridge, double wanted_hz)
{
    double usual_hz = 0;
    afe_pairing_check(bridge->pair->sensor, bridge->chip, &usual_hz, NULL);
    return wanted_hz == usual_hz ? NULL
                                 : afe_fpga_clock_caveat(&bridge->clock, bridge->chip, wanted_hz);
}

static void describe(const AfeFpgaBridge *bridge, double wanted_hz, AfeDeviceInfo *info)
{
    info->name = g_strdup(afe_fpga_link_name(bridge->link));
    info->clock_hz = bridge->clock.clock_hz;
    info->clocks_sensor = bridge->pair != NULL;
    info->step_ticks = bridge->clock.divider;
    info->no_capture = why_no_capture(bridge);
    if (info->no_capture)
        return;
    info->max_pixels = afe_fpga_bridge_max_pixels(bridge);
    g_autofree char *clock = bridge->pair
                                 ? sensor_clock_caveat(bridge, wanted_hz)
                                 : afe_fpga_clock_caveat(&bridge->clock, bridge->chip, wanted_hz);
    g_autofree char *timing = timing_caveat(bridge);
    info->caveat =
        clock && timing ? g_strjoin(" ", clock, timing, NULL) : g_strdup(clock ? clock : timing);
}

static gboolean fpga_close(gpointer state, GError **error)
{
    g_autofree Fpga *fpga = state;
    AfeFpgaBridge *bridge = &fpga->bridge;
    gboolean closed = afe_fpga_bridge_finish(bridge, &fpga->registers, error);
    if (bridge->link && fpga->loses_power)
        closed = afe_fpga_link_stop(bridge->link, closed ? error : NULL) && closed;
    if (bridge->link)
        closed = afe_fpga_link_close(bridge->link, closed ? error : NULL) && closed;
    return afe_pin_trace_close(bridge->trace, closed ? error : NULL) && closed;
}

static gpointer fpga_open(const AfeChip *chip, const char *argument,
                          const AfeDeviceOptions *options, AfeDeviceInfo *info,
                          G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    Fpga *fpga = g_new0(Fpga, 1);
    fpga->bridge.chip = chip;
    fpga->loses_power = options->psu != NULL;
    fpga->registers = afe_chip_defaults(chip);
    if (!start(fpga, argument, options, error)) {
        fpga_close(fpga, NULL);
        return NULL;
    }
    describe(&fpga->bridge, options->clock_hz, info);
    return fpga;
}

static void remember(Fpga *fpga, const AfeRegisterValue *values, gsize count)
{
    for (gsize i = 0; i < count; i++)
        fpga->registers.value[values[i].address] = (guint16)values[i].value;
}

/* The clamp pulses stop, so that the next capture sees the black-level loop's whole response. */
static gboolean fpga_write(gpointer state, const AfeRegisterValue *writes, gsize count,
                           GError **error)
{
    Fpga *fpga = state;
    remember(fpga, writes, count);
    afe_fpga_bridge_rest(&fpga->bridge, &fpga->registers);
    AfeFrames frames = frames_of(fpga);
    return afe_frames_write(&frames, writes, count, error);
}

static gboolean fpga_read(gpointer state, AfeRegisterValue *reads, gsize count, GError **error)
{
    Fpga *fpga = state;
    AfeFrames frames = frames_of(fpga);
    if (!afe_frames_read(&frames, reads, count, error))
        return FALSE;
    remember(fpga, reads, count);
    /* A chip that has lost its power shows its default pattern, and has lost its count too. */
    if (afe_chip_pattern(fpga->bridge.chip, &fpga->registers).n_lines == 1)
        fpga->was_reset = FALSE;
    return TRUE;
}

static gboolean fpga_capture(gpointer state, AfeCapture *capture, gboolean clamp,
                             GCancellable *cancellable, GError **error)
{
    return afe_fpga_bridge_capture(&((Fpga *)state)->bridge, capture, clamp, cancellable, error);
}

/* Even if the bridge has been running all along, the chip may have been powered up since. */
static gboolean fpga_find_first_line(gpointer state, gboolean *was_reset, GError **error)
{
    Fpga *fpga = state;
    const AfeChip *chip = fpga->bridge.chip;
    *was_reset = !fpga->was_reset;
    if (fpga->was_reset)
        return TRUE;
    if (!is_wired(&fpga->bridge, chip->serial.reset))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The channels of the %s change from line to line, and only a reset shows "
                          "which line comes next. Wire its reset pin, or give all lines the same "
                          "channels."),
                        chip->name);
    return reset_chip(fpga, error);
}

const AfeBackend afe_fpga_backend = {
    .scheme = "fpga",
    .open = fpga_open,
    .close = fpga_close,
    .write = fpga_write,
    .read = fpga_read,
    .capture = fpga_capture,
    .find_first_line = fpga_find_first_line,
};
