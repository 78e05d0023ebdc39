/* The AD9945. Inferred: a pixel's code is on the bus during the tenth pixel after it, and the black
 * clamp takes out a 64th of its error in each black pixel. It counts pixels from CLPOB's fall. */
#include "analog.h"
#include "chip.h"
#include "standin.h"

#include <math.h>
#include <string.h>

enum {
    DATACLK = 12,
    SHP,
    SHD,
    CLPOB,
    PBLK,
    SCK,
    SDATA,
    SL
};
static const char *const pins[] = {"D0",  "D1",    "D2",   "D3",  "D4",    "D5",      "D6",
                                   "D7",  "D8",    "D9",   "D10", "D11",   "DATACLK", "SHP",
                                   "SHD", "CLPOB", "PBLK", "SCK", "SDATA", "SL",      NULL};
#define BUS 0xfffU

enum {
    OPERATION,
    CONTROL,
    CLAMP_LEVEL,
    GAIN,
    STARTUP = 0xd
};
#define RESET 0x01
#define CLAMP_OFF 0x08

#define FRAME_BITS 16
#define LATENCY 10
#define DELAY_NS 9.5
#define CLAMP_PIXELS 64

static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    memset(chip->words, 0, sizeof chip->words);
    chip->words[CLAMP_LEVEL] = 128;
}

static void end_frame(Chip *chip, double now_ns)
{
    static const guint used[16] = {0x1cf, 0x7f, 0xff, 0x3ff, [STARTUP] = 0x838};
    guint address = chip->shifted & 0xf;
    guint value = chip->shifted >> 4;
    chip->n_writes++;
    if (chip->n_clocks != FRAME_BITS || !used[address] || value & ~used[address])
        standin_violation(now_ns, "%u clocks wrote 0x%03x to address %u", chip->n_clocks, value,
                          address);
    else if (address == OPERATION && value & RESET)
        power_up(chip, NULL);
    else
        chip->words[address] = (guint16)value;
}

static void change_port(Chip *chip, const Change *change)
{
    if (change->rose & PIN(SL) && chip->n_clocks > 0)
        end_frame(chip, change->now_ns);
    if (change->levels & PIN(SL)) {
        chip->n_clocks = chip->shifted = 0;
        return;
    }
    serial_check_times(chip, change, SCK, SDATA, 100, 10);
    if (change->rose & PIN(SCK))
        chip->shifted |= (change->levels >> SDATA & 1) << chip->n_clocks++ % 32;
}

static double input_v(const Chip *chip, double now_ns)
{
    return analog_signal(&(Sampler){0, chip->pixel, 1.5, -1, FALSE}, now_ns);
}

static void take_pixel(Chip *chip, double now_ns)
{
    double gain = pow(10, (5.3 + 0.035 * chip->words[GAIN]) / 20);
    /* A sensor's level is there only at the second sample. */
    Sampler steady = {0, chip->pixel, 1.5, -1, TRUE};
    double signal_v = analog_signal(&steady, now_ns) + input_v(chip, now_ns) - chip->held_v[0];
    double lsb = signal_v * gain * 4096 / 2 + chip->black_sum[0];
    if (!(chip->levels & PIN(CLPOB)) && !(chip->words[OPERATION] & CLAMP_OFF))
        chip->black_sum[0] += (chip->words[CLAMP_LEVEL] + 0.5 - CLAMP(lsb, 0, 4095)) / CLAMP_PIXELS;
    guint32 code = chip->levels & PIN(PBLK) ? analog_convert(lsb, 0, chip->pixel) : 0;
    chip->pipeline[0][chip->n_samples % PIPELINE_SIZE] = code;
    chip->pixel++;
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    change_port(chip, change);
    if (setup->own_clock)
        return;
    check_clock(chip, change, DATACLK, 25, 10, "DATACLK");
    check_clock(chip, change, SHP, 25, 6, "SHP");
    check_clock(chip, change, SHD, 25, 6, "SHD");
    double reference_ns = change->rose & PIN(SHP) ? change->now_ns : chip->rose_ns[SHP];
    check_time(change, change->rose & PIN(SHD), reference_ns, 11.25, "SHP to SHD");
    if (change->rose & PIN(SHP))
        chip->held_v[0] = input_v(chip, change->now_ns);
    if (change->rose & PIN(SHD))
        take_pixel(chip, change->now_ns);
    if (change->fell & PIN(CLPOB)) {
        chip->pixel = 0;
        chip->n_lines++;
    }
    if (change->rose & PIN(DATACLK)) {
        guint32 code = chip->pipeline[0][(++chip->n_samples - LATENCY) % PIPELINE_SIZE];
        output_launch(&chip->output, change->now_ns, code, 0, DELAY_NS);
    }
}

static guint32 outputs(G_GNUC_UNUSED const Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    return BUS;
}

static guint32 levels(const Chip *chip, G_GNUC_UNUSED const Setup *setup, double now_ns)
{
    return output_value(&chip->output, now_ns) & BUS;
}

const Model ad9945_model = {"ad9945", pins, 12, 0, power_up, change_pins, outputs, levels};
