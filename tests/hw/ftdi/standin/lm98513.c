/* The LM98513. Inferred: the frame's order is R/W, CE1, CE0, address, data, and MCLK's falling edge
 * samples both inputs. Having no line pin, it counts pixels from CLPIN's fall. */
#include "analog.h"
#include "chip.h"
#include "standin.h"

#include <math.h>
#include <string.h>

enum {
    MCLK = 10,
    CLPIN,
    BLKCLP,
    SCLK,
    SDI,
    SDO,
    SEN,
    RESET
};
static const char *const pins[] = {"DOUT0", "DOUT1", "DOUT2", "DOUT3", "DOUT4", "DOUT5",  "DOUT6",
                                   "DOUT7", "DOUT8", "DOUT9", "MCLK",  "CLPIN", "BLKCLP", "SCLK",
                                   "SDI",   "SDO",   "SEN",   "RESET", NULL};
#define BUS 0x3ffU

enum {
    GAIN = 0,
    BLACK_LEVEL = 4,
    CLAMP_CONTROL,
    INPUT_CONTROL,
    OFFSET = 8
};
#define TEST_REGISTERS (PIN(2) | PIN(3) | PIN(7) | PIN(14) | PIN(15))
#define AUTO_CALIBRATION 0x01
#define AUTO_PULSE 0x02
#define SIGN_MAGNITUDE 0x40
#define POWER_DOWN 0x08
#define TEST_INPUT 0x10

enum {
    EVEN,
    ODD
};
#define LATENCY 6
#define HOLD_NS 7
#define DELAY_NS 11
#define LSB_PER_V (1024 / 1.5)
#define OFFSET_STEP_LSB (0.78e-3 * LSB_PER_V)
#define AUTO_PULSE_CLOCKS 10

static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    static const guint8 defaults[16] = {
        [4] = 32, [5] = 0x53, [8] = 0x80, [9] = 0x80, [12] = 0xaa, [13] = 0x5a};
    memcpy(chip->registers, defaults, sizeof defaults);
    chip->clocks_since_fall = G_MAXINT;
}

static void write_register(Chip *chip, guint address, guint8 value, double now_ns)
{
    gboolean is_offset = address == OFFSET + EVEN || address == OFFSET + ODD;
    if (TEST_REGISTERS & PIN(address))
        standin_violation(now_ns, "factory test register %u was written", address);
    else if (!is_offset || !(chip->registers[CLAMP_CONTROL] & AUTO_CALIBRATION))
        chip->registers[address] = value;
}

static const Port port = {MCLK, SCLK, 15, 15, 36, FALSE, 270, write_register};

static double gain_of(const Chip *chip, guint channel)
{
    return exp(chip->registers[GAIN + channel] / 256.0 * G_LN10);
}

/* Figure 11. */
static int offset_of(const Chip *chip, guint channel)
{
    guint8 code = chip->registers[OFFSET + channel];
    if (chip->registers[CLAMP_CONTROL] & SIGN_MAGNITUDE)
        return code & 0x80 ? -(code & 0x7f) : code;
    return code - 0x80;
}

static void correct_offset(Chip *chip, guint channel, double mean)
{
    static const int divisors[] = {1, 2, 8, 16};
    guint8 control = chip->registers[CLAMP_CONTROL];
    double error = (chip->registers[BLACK_LEVEL] - mean) / divisors[control >> 2 & 3];
    long steps =
        offset_of(chip, channel) + lround(error / OFFSET_STEP_LSB / gain_of(chip, channel));
    steps = CLAMP(steps, -127, 127);
    if (control & SIGN_MAGNITUDE)
        chip->registers[OFFSET + channel] = (guint8)(steps < 0 ? 0x80 | -steps : steps);
    else
        chip->registers[OFFSET + channel] = (guint8)(steps + 0x80);
}

static void run_black_loop(Chip *chip, guint32 levels, const guint32 *codes)
{
    guint8 control = chip->registers[CLAMP_CONTROL];
    guint count = 4U << (control >> 4 & 3);
    guint since = chip->clocks_since_fall;
    gboolean automatic =
        control & AUTO_PULSE && since >= AUTO_PULSE_CLOCKS && since <= AUTO_PULSE_CLOCKS + count;
    if (!(control & AUTO_CALIBRATION) || !(automatic || levels & PIN(BLKCLP))) {
        chip->black_clocks = 0;
        chip->black_sum[EVEN] = chip->black_sum[ODD] = 0;
        return;
    }
    chip->black_clocks++;
    for (guint channel = EVEN; channel <= ODD; channel++) {
        if (chip->black_clocks <= count)
            chip->black_sum[channel] += codes[channel];
        else if (chip->black_clocks == count + 1)
            correct_offset(chip, channel, chip->black_sum[channel] / count);
    }
}

static guint32 convert(const Chip *chip, guint channel, double now_ns)
{
    guint8 control = chip->registers[INPUT_CONTROL];
    guint pixel = chip->pixel + channel;
    Sampler sampler = {control & TEST_INPUT ? 0 : channel, pixel, 1.5, -1, FALSE};
    double lsb = analog_signal(&sampler, now_ns) * LSB_PER_V;
    lsb = (lsb + offset_of(chip, channel) * OFFSET_STEP_LSB) * gain_of(chip, channel);
    return control & POWER_DOWN ? 0 : analog_convert(lsb, channel, pixel);
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    port_change(chip, setup, &port, change);
    if (setup->own_clock)
        return;
    port_check_main_clock(chip, &port, change, 37, 15);
    check_time(change, change->fell & PIN(CLPIN), chip->rose_ns[CLPIN], 320, "tCLPIN");
    if (change->fell & PIN(CLPIN)) {
        chip->pixel = chip->clocks_since_fall = 0;
        chip->n_lines++;
    }
    if (change->fell & PIN(MCLK)) {
        guint32 codes[] = {convert(chip, EVEN, change->now_ns), convert(chip, ODD, change->now_ns)};
        run_black_loop(chip, change->levels, codes);
        chip->second_half = pipeline_step(chip, EVEN, codes[EVEN], LATENCY);
        output_launch(&chip->output, change->now_ns, pipeline_step(chip, ODD, codes[ODD], LATENCY),
                      HOLD_NS, DELAY_NS);
        chip->n_samples++;
        chip->pixel += 2;
        chip->clocks_since_fall += chip->clocks_since_fall < G_MAXINT;
    }
    if (change->rose & PIN(MCLK))
        output_launch(&chip->output, change->now_ns, chip->second_half, HOLD_NS, DELAY_NS);
}

/* Of several chips, the board enables the bus of the first alone. */
static guint32 outputs(const Chip *chip, const Setup *setup)
{
    return (chip->address == setup->first_address ? BUS : 0) | port_outputs(chip, &port);
}

static guint32 levels(const Chip *chip, G_GNUC_UNUSED const Setup *setup, double now_ns)
{
    return (output_value(&chip->output, now_ns) & BUS) | port_levels(chip, &port, now_ns);
}

const Model lm98513_model = {"lm98513", pins,        10,      PIN(CLPIN) | PIN(BLKCLP),
                             power_up,  change_pins, outputs, levels};
