/* The WM8196, with OEB grounded, SEN pulled down and VRLC at 2.5 V. Inferred: the latency counts
 * from the video sample, and a reply's first bit comes as SEN falls. It counts pixels from the last
 * change of VSMP's period. */
#include "analog.h"
#include "chip.h"
#include "standin.h"

#include <string.h>

enum {
    OP7 = 7,
    MCLK,
    VSMP,
    SCK,
    SDI,
    SEN
};
static const char *const pins[] = {"OP0", "OP1",  "OP2",  "OP3", "OP4", "OP5", "OP6",
                                   "OP7", "MCLK", "VSMP", "SCK", "SDI", "SEN", NULL};
#define BUS 0xffU

enum {
    SETUP1 = 1,
    SETUP2,
    SETUP3,
    RESET,
    REVISION = 7,
    LAST_SETUP = 9,
    OFFSET = 0x20,
    GAIN = 0x28,
    ALL_CHANNELS = 3
};
#define ENABLE 0x01
#define CDS 0x02
#define MONO 0x04
#define INVERT 0x04
#define NIBBLES 2
#define READ 0x10

#define LATENCY_EDGES 33
#define DELAY_NS 16

static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    static const guint16 defaults[G_N_ELEMENTS(chip->words)] = {
        [SETUP1] = 0x03, 0x20, 0x1f, [OFFSET] = 0x80, 0x80, 0x80};
    memcpy(chip->words, defaults, sizeof defaults);
}

static void write_register(Chip *chip, guint address, guint16 value, double now_ns)
{
    gboolean is_trim = (address & ~3U) == OFFSET || (address & ~3U) == GAIN;
    chip->n_writes++;
    if (address == RESET)
        power_up(chip, NULL);
    else if (is_trim && (address & 3) == ALL_CHANNELS)
        chip->words[address - 3] = chip->words[address - 2] = chip->words[address - 1] = value;
    else if (is_trim || (address >= SETUP1 && address <= LAST_SETUP && address != REVISION))
        chip->words[address] = value;
    else
        standin_violation(now_ns, "address 0x%02x cannot be written", address);
}

static void send_bit(Chip *chip, double now_ns)
{
    if (chip->n_clocks == 8)
        chip->reply_address = -1;
    else
        output_launch(&chip->serial_output, now_ns,
                      chip->words[chip->reply_address] >> (7 - chip->n_clocks) & 1, 0, 30);
}

static void change_port(Chip *chip, const Change *change)
{
    guint address = chip->shifted >> 8 & 0x3f;
    serial_check_times(chip, change, SCK, SDI, 100, 10);
    if (change->rose & PIN(SEN) && !(address & READ))
        write_register(chip, address, chip->shifted & 0xff, change->now_ns);
    if (change->fell & PIN(SEN) && address & READ) {
        chip->reply_address = (int)(address & ~READ);
        chip->n_clocks = 0;
        send_bit(chip, change->now_ns);
    }
    if (change->rose & PIN(SCK)) {
        chip->shifted = chip->shifted << 1 | (change->levels >> SDI & 1);
        chip->n_clocks++;
    }
    if (change->fell & PIN(SCK) && chip->reply_address >= 0)
        send_bit(chip, change->now_ns);
}

static guint32 convert(const Chip *chip, guint channel, double now_ns)
{
    static const double zeros[] = {32767, 32767, 65535, 0};
    guint setup1 = chip->words[SETUP1];
    Sampler sampler = {channel, chip->pixel, 2.5, 1, (setup1 & CDS) != 0};
    double offset_v = 0.26 * (chip->words[OFFSET + channel] - 127.5) / 127.5;
    double gain = 208.0 / (283 - chip->words[GAIN + channel]);
    double lsb =
        zeros[setup1 >> 4 & 3] + (analog_signal(&sampler, now_ns) + offset_v) * gain * 65536 / 3;
    guint32 code = analog_convert(lsb, channel, chip->pixel);
    return setup1 & ENABLE ? code ^ (chip->words[SETUP2] & INVERT ? 0xffff : 0) : 0;
}

/* Lays a pixel's bytes or nibbles on the coming edges of MCLK. */
static void take_pixel(Chip *chip, double now_ns)
{
    gboolean mono = (chip->words[SETUP1] & MONO) != 0;
    gboolean nibbles = (chip->words[SETUP2] & 3) == NIBBLES;
    guint period = chip->n_samples - chip->line;
    chip->pixel = period == chip->next_line ? chip->pixel + 1 : 1;
    chip->next_line = period;
    chip->line = chip->n_samples;
    for (guint turn = 0; turn < (mono ? 1 : 3); turn++) {
        guint32 code = convert(chip, mono ? chip->words[SETUP3] >> 6U : turn, now_ns);
        for (guint edge = 0; edge < 4; edge++) {
            guint at = (chip->n_samples + LATENCY_EDGES + 4 * turn + edge) % sizeof chip->coming;
            chip->coming[at] =
                (guint8)(nibbles ? code >> (12 - 4 * edge) << 4 : code >> (edge < 2 ? 8 : 0));
        }
    }
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    change_port(chip, change);
    if (setup->own_clock)
        return;
    check_clock(chip, change, MCLK, 41.6, 0, "MCLK");
    check_time(change, change->rose & PIN(MCLK), changed_ns(chip, change, VSMP), 6, "VSMP setup");
    check_time(change, (change->rose | change->fell) & PIN(VSMP), chip->rose_ns[MCLK], 3,
               "VSMP hold");
    gboolean rose = (change->rose & PIN(MCLK)) != 0;
    if (!rose && !(change->fell & PIN(MCLK)))
        return;
    guint8 *due = &chip->coming[++chip->n_samples % sizeof chip->coming];
    if (!rose || (chip->words[SETUP2] & 3) == NIBBLES)
        output_launch(&chip->output, change->now_ns, *due, 0, DELAY_NS);
    *due = 0;
    if (rose && chip->phase && !(change->levels & PIN(VSMP)))
        take_pixel(chip, change->now_ns);
    if (rose)
        chip->phase = change->levels >> VSMP & 1;
}

static guint32 outputs(G_GNUC_UNUSED const Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    return BUS;
}

static guint32 levels(const Chip *chip, G_GNUC_UNUSED const Setup *setup, double now_ns)
{
    guint32 bus = output_value(&chip->output, now_ns) & BUS;
    if (chip->reply_address < 0)
        return bus;
    return (bus & ~PIN(OP7)) | (output_value(&chip->serial_output, now_ns) & 1) << OP7;
}

const Model wm8196_model = {"wm8196", pins, 16, PIN(SEN), power_up, change_pins, outputs, levels};
