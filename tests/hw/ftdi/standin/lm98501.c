/* The LM98501 and LM98503. Inferred: offsets are sign and magnitude, AUX IN starts at VREFB, and
 * the first BOL after a reset starts line 0. */
#include "analog.h"
#include "chip.h"

#include <math.h>
#include <string.h>

enum {
    CLK = 10,
    BOL,
    BLKCLP,
    ACLP,
    SCLK,
    SI,
    SO,
    CE,
    RESET
};
static const char *const pins[] = {"D0",   "D1", "D2", "D3",  "D4",    "D5",     "D6",
                                   "D7",   "D8", "D9", "CLK", "BOL",   "BLKCLP", "ACLP",
                                   "SCLK", "SI", "SO", "CE",  "RESET", NULL};
#define BUS 0x3ffU

enum {
    GAIN = 0,
    OFFSET = 4,
    CFA = 8,
    CFA_LENGTHS = 10,
    BLACK_LEVEL,
    CONTROL
};
#define POWER_DOWN 0x01
#define CDS 0x02
#define AUTO_CALIBRATION 0x08
#define SERIAL_OUTPUT 0x40

#define LATENCY 7
#define OFFSET_STEP_LSB 0.4
#define BLACK_PULSE_CLOCKS 20
#define BLACK_PIXELS 8

static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    static const guint8 defaults[16] = {[11] = 32, [12] = 0x4e, [14] = 0xaa, [15] = 0x5a};
    memcpy(chip->registers, defaults, sizeof defaults);
    chip->next_line = 0;
}

static void write_register(Chip *chip, guint address, guint8 value, G_GNUC_UNUSED double now_ns)
{
    if (address < OFFSET || address >= CFA || !(chip->registers[CONTROL] & AUTO_CALIBRATION))
        chip->registers[address] = value;
}

typedef struct {
    Port port;
    double period_ns;
    double pulse_ns;
    double hold_ns;
    double delay_ns;
} Part;

/* The LM98503's table has a hold time above its delay. Swapped, they give its data valid time. */
static const Part parts[] = {
    {{CLK, SCLK, 13, 15, 36, TRUE, 0, write_register}, 33, 15, 9, 26},
    {{CLK, SCLK, 13, 13, 55, TRUE, 0, write_register}, 50, 22.5, 20, 33},
};

static const Part *part_of(const Setup *setup)
{
    return &parts[setup->model == &lm98503_model];
}

static double gain_of(const Chip *chip, guint channel)
{
    return exp(chip->registers[GAIN + channel] * 0.125 / 20 * G_LN10);
}

static int offset_of(const Chip *chip, guint channel)
{
    guint8 code = chip->registers[OFFSET + channel];
    return code & 0x80 ? -(code & 0x7f) : code;
}

static void run_black_loop(Chip *chip, guint32 levels, guint32 code)
{
    static const int divisors[] = {1, 4, 8, 16};
    if (!(levels & PIN(BLKCLP)) || !(chip->registers[CONTROL] & AUTO_CALIBRATION)) {
        chip->black_clocks = 0;
        chip->black_sum[0] = 0;
        return;
    }
    if (++chip->black_clocks <= BLACK_PIXELS)
        chip->black_sum[0] += code;
    if (chip->black_clocks != BLACK_PULSE_CLOCKS)
        return;
    double error = chip->registers[BLACK_LEVEL] - chip->black_sum[0] / BLACK_PIXELS;
    error /= divisors[chip->registers[CONTROL] >> 4 & 3];
    for (guint channel = 0; channel < 4; channel++) {
        long steps =
            offset_of(chip, channel) + lround(error / OFFSET_STEP_LSB / gain_of(chip, channel));
        steps = CLAMP(steps, -127, 127);
        chip->registers[OFFSET + channel] = (guint8)(steps < 0 ? 0x80 | -steps : steps);
    }
}

static guint32 convert(Chip *chip, const Change *change)
{
    gboolean cds = chip->registers[CONTROL] & CDS;
    guint length = (chip->registers[CFA_LENGTHS] >> 2 * chip->line & 3U) + 1;
    guint channel = cds ? chip->registers[CFA + chip->line] >> 2 * (chip->pixel % length) & 3U : 0;
    Sampler sampler = {.pixel = chip->pixel, .zero_v = 0.75, .polarity = 1, .cancels_dc = cds};
    double lsb = analog_signal(&sampler, change->now_ns) * 1024;
    lsb = (lsb + offset_of(chip, channel) * OFFSET_STEP_LSB) * gain_of(chip, channel);
    guint32 code = analog_convert(lsb, channel, chip->pixel);
    run_black_loop(chip, change->levels, code);
    return chip->registers[CONTROL] & POWER_DOWN ? 0 : code;
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    const Part *part = part_of(setup);
    port_change(chip, setup, &part->port, change);
    if (setup->own_clock)
        return;
    port_check_main_clock(chip, &part->port, change, part->period_ns, part->pulse_ns);
    if (change->rose & PIN(BOL)) {
        chip->line = chip->next_line;
        chip->next_line ^= 1;
        chip->pixel = 0;
        chip->n_lines++;
    }
    if (change->fell & PIN(CLK)) {
        guint32 code = pipeline_step(chip, 0, convert(chip, change), LATENCY);
        output_launch(&chip->output, change->now_ns, code, part->hold_ns, part->delay_ns);
        chip->n_samples++;
        chip->pixel++;
    }
}

static guint32 outputs(const Chip *chip, const Setup *setup)
{
    gboolean replies = chip->registers[CONTROL] & SERIAL_OUTPUT;
    return BUS | (replies ? port_outputs(chip, &part_of(setup)->port) : 0);
}

static guint32 levels(const Chip *chip, const Setup *setup, double now_ns)
{
    return (output_value(&chip->output, now_ns) & BUS) |
           port_levels(chip, &part_of(setup)->port, now_ns);
}

const Model lm98501_model = {"lm98501", pins,        10,      PIN(RESET),
                             power_up,  change_pins, outputs, levels};
const Model lm98503_model = {"lm98503", pins,        10,      PIN(RESET),
                             power_up,  change_pins, outputs, levels};
