/* Every state of a pin program becomes MPSSE's "set pins" command, register frames included. Its
 * shift commands would be quicker, but they tie the serial port to ADBUS0–2. */
#include "hw/ftdi/module.h"

#include "base/i18n.h"
#include "chip/timing/sensor-line.h"
#include "hw/ftdi/mpsse.h"
#include "hw/pin-trace.h"
#include "hw/register-frames.h"

#define MAX_PIXELS 65536
/* Each halving of the clock doubles the commands. */
#define MIN_CLOCK_HZ 1e6
/* At most 2 MHz on a serial port of its own, which loose wires still carry. */
#define SERIAL_PULSE_NS 250.0
/* For series resistors and level shifters, on top of the chip's output delay. */
#define SETTLING_NS 50.0

const char *const afe_ftdi_ports[] = {
    "ADBUS0", "ADBUS1", "ADBUS2", "ADBUS3", "ADBUS4", "ADBUS5", "ADBUS6", "ADBUS7", "ACBUS0",
    "ACBUS1", "ACBUS2", "ACBUS3", "ACBUS4", "ACBUS5", "ACBUS6", "ACBUS7", NULL,
};

typedef struct {
    const AfeChip *chip;
    AfePairPins pair; /* its sensor is NULL unless the module clocks one */
    AfeWiring wiring;
    AfeFrames frames;
    AfeMpsse *mpsse;
    AfePinTrace *trace;
    guint step_commands;
    guint sample_commands; /* for a step that ends in a read */
    guint16 inputs;        /* the ports that a read looks at */
    guint16 reply_port;    /* the second port of a two-way pin, as a mask */
    gboolean serial_only;
} Module;

static guint16 ports_of(const Module *module, guint32 pins)
{
    return (guint16)afe_wiring_to_ports(&module->wiring, pins);
}

static void queue_state(const AfeState *state, gpointer user_data)
{
    Module *module = user_data;
    AfeState drive = afe_wiring_drive(&module->wiring, state);
    for (guint i = state->sample ? module->sample_commands : module->step_commands; i > 0; i--)
        afe_mpsse_set_pins(module->mpsse, (guint16)drive.levels, (guint16)drive.driven);
    if (state->sample)
        afe_mpsse_read_pins(module->mpsse, module->inputs);
}

/* `reads` has room for the reads of all the programs. */
static gboolean play(Module *module, AfeProgram *const *programs, guint count, guint32 *reads,
                     GCancellable *cancellable, GError **error)
{
    for (guint p = 0; p < count; p++)
        afe_program_play(programs[p], queue_state, module);
    g_autoptr(GBytes) replies = afe_mpsse_run(module->mpsse, cancellable, error);
    const guint8 *byte = replies ? g_bytes_get_data(replies, NULL) : NULL;
    for (guint p = 0; p < count; reads += programs[p++]->n_reads) {
        for (gsize i = 0; byte && i < programs[p]->n_reads; i++) {
            guint32 levels = module->inputs & AFE_MPSSE_LOW_PINS ? *byte++ : 0;
            levels |= module->inputs & AFE_MPSSE_HIGH_PINS ? (guint32)*byte++ << 8 : 0;
            reads[i] = afe_wiring_to_pins(&module->wiring, levels & module->inputs);
            if (levels & module->reply_port)
                reads[i] |= afe_pin_mask(module->chip->serial.data_out);
        }
        afe_pin_trace_add(module->trace, programs[p], replies ? reads : NULL);
    }
    return replies != NULL;
}

static gboolean play_frames(gpointer state, const GPtrArray *programs, guint32 *reads,
                            GError **error)
{
    return play(state, (AfeProgram *const *)programs->pdata, programs->len, reads, NULL, error);
}

static gboolean take_over(Module *module, gboolean reset, GError **error)
{
    g_autoptr(AfeProgram) program = afe_program_new(module->chip, &module->frames.pace);
    afe_program_add_takeover(program);
    if (reset)
        afe_program_add_reset(program);
    guint32 no_reads = 0;
    return play(module, &program, 1, &no_reads, NULL, error);
}

/* The clock stops whenever USB pauses, which a chip with a lowest rate does not allow. */
static gboolean can_clock(const AfeChip *chip)
{
    return chip->timing.n_phases > 0 && !(chip->clock_min_hz > 0);
}

static gboolean check_wiring(const AfeWiring *wiring, const AfeChip *chip, GError **error)
{
    if (!can_clock(chip) &&
        (chip->serial.kind == AFE_SERIAL_BUS || chip->pins.control & wiring->wired))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("An FTDI module cannot keep the clock of the %s running. Leave the clock "
                          "and line pins to your board, or use the device “fpga”."),
                        chip->name);
    return TRUE;
}

gboolean afe_ftdi_wire(AfeWiring *wiring, AfePairPins *pair, const AfeChip *chip,
                       const AfeDeviceOptions *options, gboolean serial_only, GError **error)
{
    static const int spare[] = {0, 1, 2, 3, 7, 15, 14, 13, 12, 11, 10, 9, 8, 6, 5, 4, -1};
    const AfeSensor *sensor = options->sensor;
    if (!afe_wiring_load(wiring, chip, "ftdi", afe_ftdi_ports, NULL, options->wiring_path, error))
        return FALSE;
    if (serial_only)
        wiring->wired &= afe_wiring_serial_pins(chip) | afe_pin_mask(chip->serial.reset);
    if (!check_wiring(wiring, chip, error))
        return FALSE;
    if (!sensor || serial_only || !can_clock(chip))
        return TRUE;
    if (!sensor->pauses)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("An FTDI module is too slow and uneven to clock the %s. Use the device "
                          "“fpga”."),
                        sensor->name);
    return afe_pair_pins_init(pair, chip, sensor, error) &&
           afe_wiring_add_sensor(wiring, pair, "ftdi", afe_ftdi_ports, spare, options->wiring_path,
                                 error);
}

static gboolean set_pace(Module *module, double clock_hz, GError **error)
{
    const AfeChip *chip = module->chip;
    AfePace *pace = &module->frames.pace;
    pace->clocks = can_clock(chip) && !module->serial_only;
    double step_ns = chip->serial.kind == AFE_SERIAL_BUS ? 0 : SERIAL_PULSE_NS;
    pace->serial_pulse_ns = step_ns;
    if (pace->clocks) {
        if (clock_hz > 0 && clock_hz < MIN_CLOCK_HZ)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("On an FTDI module the clock is an upper limit, of at least %g MHz."),
                            MIN_CLOCK_HZ / 1e6);
        double ceiling_hz = clock_hz > 0 ? fmin(clock_hz, chip->clock_max_hz) : chip->clock_hz;
        step_ns = 1e9 / (ceiling_hz * chip->timing.steps_per_clock);
    }
    module->step_commands = (guint)fmax(1, ceil(step_ns / AFE_MPSSE_SET_PINS_NS));
    pace->step_ns = module->step_commands * AFE_MPSSE_SET_PINS_NS;

    double sample_ns = pace->clocks ? chip->timing.output_delay_ns + SETTLING_NS : 0;
    module->sample_commands =
        1 + (guint)fmax(module->step_commands, ceil(sample_ns / AFE_MPSSE_SET_PINS_NS));
    guint32 bus = pace->clocks ? afe_pins_bus(&chip->pins) : 0;
    module->reply_port = (guint16)afe_pin_mask(module->wiring.reply_port);
    guint16 reply = module->reply_port ? module->reply_port
                                       : ports_of(module, afe_pin_mask(chip->serial.data_out));
    module->inputs = ports_of(module, bus) | reply;
    return TRUE;
}

static void describe(const Module *module, AfeDeviceInfo *info)
{
    const AfeChip *chip = module->chip;
    info->name = g_strdup(afe_mpsse_name(module->mpsse));
    info->clock_hz = NAN;
    info->max_pixels = MAX_PIXELS;
    info->clocks_sensor = module->pair.sensor != NULL;
    if (!can_clock(chip))
        info->no_capture = g_strdup_printf(
            _("An FTDI module is too slow to capture from the %s. Use the device “fpga”, or record "
              "the data bus with a logic analyzer and analyze that capture file."),
            chip->name);
    else
        info->no_capture = afe_wiring_no_capture(&module->wiring, chip);
    if (!info->no_capture && info->clocks_sensor)
        info->caveat = g_strdup(_("The chip and the sensor were clocked from the host, slowly and "
                                  "with pauses, so the exposure varies from line to line."));
    else if (!info->no_capture)
        info->caveat = g_strdup(_("The chip was clocked from the host, slowly and with pauses. "
                                  "That is outside the datasheet’s conditions, so its limits are "
                                  "only a guide."));
}

static gboolean module_close(gpointer state, GError **error)
{
    g_autofree Module *module = state;
    gboolean released = !module->mpsse || afe_mpsse_close(module->mpsse, error);
    return afe_pin_trace_close(module->trace, released ? error : NULL) && released;
}

static gboolean start(Module *module, const char *serial, const AfeDeviceOptions *options,
                      GError **error)
{
    const AfeChip *chip = module->chip;
    if (!afe_ftdi_wire(&module->wiring, &module->pair, chip, options, module->serial_only, error))
        return FALSE;
    if (module->pair.sensor)
        module->chip = &module->pair.chip;
    if (!set_pace(module, options->clock_hz, error))
        return FALSE;

    AfeMpsseRequest request = {
        .scheme = "ftdi",
        .serial = serial,
        .pins = ports_of(module, module->wiring.wired) | module->reply_port,
        .keep_low =
            chip->serial.reset_active_high ? ports_of(module, afe_pin_mask(chip->serial.reset)) : 0,
    };
    module->mpsse = afe_mpsse_open(&request, error);
    if (!module->mpsse)
        return FALSE;
    if (options->trace_path) {
        module->trace =
            afe_pin_trace_open(options->trace_path, module->chip, module->wiring.wired, error);
        if (!module->trace)
            return FALSE;
    }
    return take_over(module, options->reset, error);
}

static Module *connect_module(const AfeChip *chip, const char *argument, gboolean serial_only,
                              const AfeDeviceOptions *options, GError **error)
{
    Module *module = g_new0(Module, 1);
    module->serial_only = serial_only;
    module->chip = chip;
    module->frames = (AfeFrames){
        .chip = chip, .address = options->address, .play = play_frames, .bridge = module};
    if (!start(module, argument, options, error)) {
        module_close(module, NULL);
        return NULL;
    }
    return module;
}

static gpointer module_open(const AfeChip *chip, const char *argument,
                            const AfeDeviceOptions *options, AfeDeviceInfo *info,
                            G_GNUC_UNUSED GCancellable *cancellable, GError **error)
{
    Module *module = connect_module(chip, argument, FALSE, options, error);
    if (module)
        describe(module, info);
    return module;
}

gpointer afe_ftdi_open_serial_port(const AfeChip *chip, const char *serial,
                                   const AfeDeviceOptions *options, GError **error)
{
    return connect_module(chip, serial, TRUE, options, error);
}

static gboolean module_write(gpointer state, const AfeRegisterValue *writes, gsize count,
                             GError **error)
{
    return afe_frames_write(&((Module *)state)->frames, writes, count, error);
}

static gboolean module_read(gpointer state, AfeRegisterValue *reads, gsize count, GError **error)
{
    return afe_frames_read(&((Module *)state)->frames, reads, count, error);
}

/* The shortest line, in the fewest steps. None of them is shorter than one of the chip's own. */
static AfeSensorLine *new_sensor_line(const Module *module, const AfeCapture *capture)
{
    const AfeChip *chip = module->chip;
    const AfeSensor *sensor = module->pair.sensor;
    const AfePace *pace = &module->frames.pace;
    const AfeSensorSettings shortest = {.exposure_s = G_MINDOUBLE};
    AfeReadout readout = {0};
    for (guint split = 1; readout.layout.cycle_steps < sensor->n_slots; split++) {
        AfeReadoutClock clock = {1e9 / (pace->step_ns * split * chip->timing.steps_per_clock),
                                 split};
        readout = afe_readout_plan(sensor, chip, &capture->registers, clock, &shortest);
    }
    readout.map = capture->readout.map;
    return afe_sensor_line_new(&module->pair, &capture->registers, &readout, pace);
}

static gboolean module_capture(gpointer state, AfeCapture *capture, gboolean clamp,
                               GCancellable *cancellable, GError **error)
{
    Module *module = state;
    const AfeChip *chip = module->chip;
    g_autoptr(AfeSensorLine) sensor_line =
        capture->readout.sensor ? new_sensor_line(module, capture) : NULL;
    g_autoptr(AfeProgram) program = sensor_line ? afe_sensor_line_capture(sensor_line)
                                                : afe_program_new(chip, &module->frames.pace);
    if (!sensor_line)
        afe_program_add_line(program, &capture->registers, capture->pixels, clamp);
    g_autofree guint32 *reads = g_new(guint32, program->n_reads);
    capture->sample_rate_hz = NAN;

    /* A sequence of lines that no write restarts must be played to its end, come what may. */
    guint round = chip->timing.restart ? 1 : afe_chip_round_lines(chip);
    /* A sensor's first line holds the light of all the time since the last capture. */
    gsize skipped = sensor_line ? capture->pattern.n_lines : 0, end = skipped + capture->lines;
    for (gsize line = 0; line < end || line % round != 0; line++) {
        if (line % round == 0 && g_cancellable_set_error_if_cancelled(cancellable, error))
            return FALSE;
        if (!play(module, &program, 1, reads, round == 1 ? cancellable : NULL, error)) {
            take_over(module, FALSE, NULL);
            return FALSE;
        }
        if (line < skipped || line >= end)
            continue;
        guint16 *samples = capture->samples + (line - skipped) * capture->pixels;
        if (sensor_line)
            afe_sensor_line_assemble(sensor_line, reads, samples);
        else
            afe_program_assemble(afe_chip_timing(chip, &capture->registers), reads, capture->pixels,
                                 samples);
    }
    return TRUE;
}

const AfeBackend afe_ftdi_backend = {
    .scheme = "ftdi",
    .open = module_open,
    .close = module_close,
    .write = module_write,
    .read = module_read,
    .capture = module_capture,
};
