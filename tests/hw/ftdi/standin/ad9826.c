/* The AD9826, with OEB and OFFSET grounded. Inferred: a channel's high byte comes three clocks
 * after the rise that selects it. It counts pixels from the first CDSCLK1 pulse after a pause. */
#include "analog.h"
#include "chip.h"
#include "standin.h"

enum {
    ADCCLK = 8,
    CDSCLK1,
    CDSCLK2,
    SCLK,
    SDATA,
    SLOAD
};
static const char *const pins[] = {"D0",      "D1",   "D2",    "D3",     "D4",
                                   "D5",      "D6",   "D7",    "ADCCLK", "CDSCLK1",
                                   "CDSCLK2", "SCLK", "SDATA", "SLOAD",  NULL};
#define BUS 0xffU

enum {
    CONFIGURATION,
    MUX,
    GAIN,
    OFFSET = 5
};
#define RANGE_4V 0x80
#define THREE_CHANNELS 0x20
#define CDS 0x10
#define POWER_DOWN 0x04
#define ORDER_RGB 0x80

#define FRAME_BITS 16
#define HEADER_BITS 7
#define LATENCY 3
#define DELAY_NS 6

static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    chip->words[CONFIGURATION] = 0x0f8;
    chip->words[MUX] = 0x0c0;
}

static void end_frame(Chip *chip, double now_ns)
{
    static const guint zeros[] = {0x102, 0x10f, 0x1c0, 0x1c0, 0x1c0, 0, 0, 0};
    guint address = chip->shifted >> 12 & 7;
    guint value = chip->shifted & 0x1ff;
    if (chip->n_clocks != FRAME_BITS) {
        standin_violation(now_ns, "a frame of %u clocks", chip->n_clocks);
    } else if (!(chip->shifted >> 15 & 1)) {
        if (value & zeros[address])
            standin_violation(now_ns, "a bit of register %u that must be 0 was set", address);
        chip->words[address] = (guint16)value;
        chip->n_writes++;
    }
}

static void change_port(Chip *chip, const Change *change)
{
    if (change->rose & PIN(SLOAD) && chip->n_clocks > 0)
        end_frame(chip, change->now_ns);
    if (change->levels & PIN(SLOAD)) {
        chip->n_clocks = 0;
        chip->reply_address = -1;
        return;
    }
    serial_check_times(chip, change, SCLK, SDATA, 100, 10);
    if (change->rose & PIN(SCLK)) {
        chip->shifted = chip->shifted << 1 | (change->levels >> SDATA & 1);
        chip->n_clocks++;
    }
    if (!(change->fell & PIN(SCLK)))
        return;
    if (chip->n_clocks == HEADER_BITS && chip->shifted >> 6 & 1)
        chip->reply_address = (int)(chip->shifted >> 3 & 7);
    if (chip->reply_address >= 0 && chip->n_clocks < FRAME_BITS)
        output_launch(&chip->serial_output, change->now_ns,
                      chip->words[chip->reply_address] >> (FRAME_BITS - 1 - chip->n_clocks) & 1, 0,
                      10);
}

/* Returns how many channels take turns. */
static guint list_channels(const Chip *chip, guint *channels)
{
    guint count = 0;
    for (guint i = 0; i < 3; i++) {
        guint channel = chip->words[MUX] & ORDER_RGB ? i : 2 - i;
        if (chip->words[CONFIGURATION] & THREE_CHANNELS || chip->words[MUX] & 0x40 >> channel)
            channels[count++] = channel;
    }
    return count;
}

static guint32 convert(const Chip *chip, guint channel)
{
    guint offset = chip->words[OFFSET + channel];
    double offset_v = (offset & 0x100 ? -0.3 : 0.3) * (offset & 0xff) / 255;
    double gain = 378.0 / (378 - 5 * chip->words[GAIN + channel]);
    double range_v = chip->words[CONFIGURATION] & RANGE_4V ? 4 : 2;
    double lsb = (chip->held_v[channel] + offset_v) * gain * 65536 / range_v;
    return chip->words[CONFIGURATION] & POWER_DOWN ? 0 : analog_convert(lsb, channel, chip->pixel);
}

static void check_clocks(const Chip *chip, const Change *change, guint n_channels)
{
    check_clock(chip, change, ADCCLK, n_channels == 1 ? 80 : 66.6, 30, "ADCCLK");
    check_clock(chip, change, CDSCLK1, 0, 8, "CDSCLK1");
    check_clock(chip, change, CDSCLK2, 0, 8, "CDSCLK2");
    double taken_ns = change->fell & PIN(CDSCLK2) ? change->now_ns : chip->fell_ns[CDSCLK2];
    if (change->timed & PIN(CDSCLK2)) {
        check_time(change, change->rose & PIN(CDSCLK1), taken_ns, 5, "CDSCLK2 to CDSCLK1");
        check_time(change, change->fell & PIN(ADCCLK), taken_ns, 30, "CDSCLK2 to ADCCLK");
    }
    if (change->rose & change->timed & PIN(CDSCLK2) && change->levels & PIN(ADCCLK))
        standin_violation(change->now_ns, "CDSCLK2 rose before ADCCLK fell");
    if (change->rose & change->timed & PIN(CDSCLK1) && !(chip->words[CONFIGURATION] & CDS))
        standin_violation(change->now_ns, "CDSCLK1 clamps a sample-and-hold input");
}

static void take_pixel(Chip *chip, double now_ns)
{
    gboolean cds = (chip->words[CONFIGURATION] & CDS) != 0;
    gboolean has_reference = chip->clocks_since_fall == 0;
    chip->pixel = cds && !has_reference ? G_MAXUINT : chip->pixel + 1;
    chip->clocks_since_fall = 1;
    for (guint input = 0; input < 3; input++) {
        Sampler sampler = {input, chip->pixel, 0, 1, cds};
        chip->held_v[input] = cds && !has_reference ? 0 : analog_signal(&sampler, now_ns);
    }
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    change_port(chip, change);
    guint channels[3];
    guint count = list_channels(chip, channels);
    if (setup->own_clock || count == 0)
        return;
    check_clocks(chip, change, count);
    if (change->fell & PIN(CDSCLK1))
        chip->clocks_since_fall = 0;
    if (change->fell & PIN(CDSCLK2))
        take_pixel(chip, change->now_ns);
    guint32 due = chip->pipeline[0][(chip->n_samples - LATENCY) % PIPELINE_SIZE];
    if (change->rose & PIN(ADCCLK)) {
        chip->line = channels[chip->phase++ % count];
        output_launch(&chip->output, change->now_ns, due >> 8, 0, DELAY_NS);
    }
    if (change->fell & PIN(ADCCLK)) {
        chip->pipeline[0][chip->n_samples++ % PIPELINE_SIZE] = convert(chip, chip->line);
        output_launch(&chip->output, change->now_ns, due & BUS, 0, DELAY_NS);
    }
    if (change->rose & PIN(CDSCLK2))
        chip->phase = 0;
}

static guint32 outputs(const Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    return BUS | (chip->reply_address >= 0 ? PIN(SDATA) : 0);
}

static guint32 levels(const Chip *chip, G_GNUC_UNUSED const Setup *setup, double now_ns)
{
    return (output_value(&chip->output, now_ns) & BUS) |
           (output_value(&chip->serial_output, now_ns) & 1) << SDATA;
}

const Model ad9826_model = {"ad9826", pins,        16,      PIN(CDSCLK1),
                            power_up, change_pins, outputs, levels};
