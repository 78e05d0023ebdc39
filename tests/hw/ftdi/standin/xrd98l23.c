/* The XRD98L23. Inferred: a "pixel" of latency is one clock, a write to the mode register returns
 * the line-by-line rotation to red, and the bus stays off until register 7's bit 7 is set. */
#include "analog.h"
#include "chip.h"
#include "standin.h"

#include <string.h>

enum {
    SCLK = 5,
    SDATA,
    LD,
    ADCCLK,
    CLAMP,
    SYNCH
};
static const char *const pins[] = {"DB0", "DB1", "DB2",    "DB3",   "DB4",   "DB5",
                                   "DB6", "DB7", "ADCCLK", "CLAMP", "SYNCH", NULL};
#define BUS 0xffU

enum {
    MODE = 6,
    TEST
};
#define POWER_DOWN 0x80
#define DIGITAL_RESET 0x40
#define AC_COUPLED 0x08
#define INVERTED 0x04
#define BUS_CONTROL 0x80
#define OUTPUT_DISABLE 0x40
#define SYMMETRIC_RANGE 0x20

enum {
    SINGLE,
    SINGLE_INPUT,
    PIXEL_BY_PIXEL,
    LINE_BY_LINE
};
#define FRAME_BITS 11
#define DELAY_NS 50
#define FULL_SCALE_V (2.2 - 0.33)

static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    static const guint8 defaults[] = {0, 0x40, 0, 0x40, 0, 0x40, 0, 0};
    memcpy(chip->registers, defaults, sizeof defaults);
}

static void write_register(Chip *chip, const Setup *setup)
{
    guint address = chip->shifted >> 8 & 7;
    guint8 value = (guint8)chip->shifted;
    /* The write that ends a power-down does not bring the signal configuration back. */
    if (address == MODE && chip->registers[MODE] & POWER_DOWN && !(value & POWER_DOWN))
        value &= 0xc0;
    chip->registers[address] = value;
    chip->n_writes++;
    if (address == MODE)
        chip->next_line = 0;
    if (address == MODE && value & DIGITAL_RESET)
        power_up(chip, setup);
}

static void run_serial_port(Chip *chip, const Setup *setup, const Change *change)
{
    guint32 rises = change->rose & PIN(SCLK);
    if (change->fell & PIN(LD))
        chip->n_clocks = 0;
    if (!(change->levels & PIN(LD))) {
        check_clock(chip, change, SCLK, 0, 40, "tsclkw");
        check_time(change, rises, changed_ns(chip, change, LD), 20, "tdz");
        check_time(change, rises, changed_ns(chip, change, SDATA), 20, "tds");
        if (rises && chip->n_clocks++ < FRAME_BITS)
            chip->shifted = chip->shifted << 1 | (change->levels >> SDATA & 1);
    }
    if (change->rose & PIN(LD) && chip->n_clocks >= FRAME_BITS) {
        check_time(change, PIN(LD), chip->rose_ns[SCLK], 50, "tdl");
        write_register(chip, setup);
        chip->n_clocks = 0;
    }
}

static guint32 convert(const Chip *chip, double now_ns)
{
    guint8 mode = chip->registers[MODE];
    const guint colours[] = {0, chip->pixel % 3, chip->pixel % 3, chip->line % 3};
    guint colour = colours[mode & 3];
    Sampler sampler = {(mode & 3) >= PIXEL_BY_PIXEL ? colour : 0, chip->pixel,
                       mode & INVERTED ? 1.9 : 0, mode & INVERTED ? -1 : 1, mode & AC_COUPLED};
    double lowest_v = chip->registers[TEST] & SYMMETRIC_RANGE ? -0.240 : -0.120;
    double offset_v = lowest_v + chip->registers[2 * colour + 1] * 0.480 / 256;
    double gain = 1 + 9 * (chip->registers[2 * colour] >> 2) / 63.0;
    double volts = (analog_signal(&sampler, now_ns) - offset_v) * gain;
    return mode & POWER_DOWN ? 0 : analog_convert(volts / FULL_SCALE_V * 256, colour, chip->pixel);
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    check_clock(chip, change, ADCCLK, 100, 50, "ADCCLK");
    check_time(change, change->fell & PIN(SYNCH), chip->rose_ns[SYNCH], 30, "tsypw");
    check_time(change, change->fell & PIN(CLAMP), chip->rose_ns[CLAMP], 30, "tclpw");
    check_time(change, change->fell & PIN(ADCCLK),
               change->fell & PIN(SYNCH) ? change->now_ns : chip->fell_ns[SYNCH], 20, "tsa");
    if (change->rose & PIN(SYNCH) && !(change->levels & PIN(ADCCLK)))
        standin_violation(change->now_ns, "trars: SYNCH rose before ADCCLK");

    if (change->fell & PIN(SYNCH)) {
        chip->line = chip->next_line++;
        chip->pixel = 0;
        chip->n_lines++;
    }
    if (change->levels & PIN(SYNCH))
        run_serial_port(chip, setup, change);

    if (change->rose & PIN(ADCCLK))
        output_launch(&chip->output, change->now_ns, ~chip->output.new_value, 0, 0);
    if (change->fell & PIN(ADCCLK)) {
        guint mode = chip->registers[MODE] & 3;
        guint latency = mode == SINGLE || mode == LINE_BY_LINE ? 8 : 6;
        guint32 code = pipeline_step(chip, 0, convert(chip, change->now_ns), latency);
        output_launch(&chip->output, change->now_ns, code, 0, DELAY_NS);
        chip->n_samples++;
        chip->pixel++;
    }
}

static guint32 outputs(const Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    gboolean enabled = (chip->registers[TEST] & (BUS_CONTROL | OUTPUT_DISABLE)) == BUS_CONTROL;
    return enabled && !(chip->levels & PIN(SYNCH)) ? BUS : 0;
}

static guint32 levels(const Chip *chip, G_GNUC_UNUSED const Setup *setup, double now_ns)
{
    return output_value(&chip->output, now_ns);
}

const Model xrd98l23_model = {"xrd98l23", pins, 8, 0, power_up, change_pins, outputs, levels};
