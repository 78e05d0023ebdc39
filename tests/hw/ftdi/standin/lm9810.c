/* The LM9810 and LM9820. Inferred from section 3.2: a result's high half appears at the first
 * falling MCLK edge after the rising one that sees SampCLK low, and its low half two MCLK later. */
#include "analog.h"
#include "chip.h"
#include "standin.h"

#include <string.h>

enum {
    SDI,
    LATCH,
    SCLK,
    MCLK = 6,
    SAMPCLK,
    NEWLINE
};
static const char *const pins[] = {"D0", "D1",   "D2",      "D3",      "D4",
                                   "D5", "MCLK", "SampCLK", "NewLine", NULL};
#define BUS 0x3fU

enum {
    MODE,
    OFFSET,
    GAIN = 4,
    POWER = 7
};
#define SINGLE_ENDED 0x20
#define POSITIVE 0x10

enum {
    R,
    G,
    B
};
enum {
    IDLE,
    SEEN,
    HIGH_HALF,
    HIGH_HALF_ON,
    LOW_HALF
};
#define LATENCY 8
#define HOLD_NS 15
#define DELAY_NS 40

/* Table 2. An input of -1 follows the colour. */
static const struct {
    int input;
    guint n_lines;
    guint n_pixels;
    guint8 colours[3][4];
} modes[8] = {
    {-1, 3, 1, {{R}, {G}, {B}}},
    {B, 1, 3, {{R, G, B}}},
    {R, 1, 1, {{R}}},
    {R, 1, 1, {{R}}},
    {G, 1, 1, {{G}}},
    {B, 1, 1, {{B}}},
    {B, 2, 2, {{G, R}, {B, G}}},
    {B, 2, 4, {{R, G, B, G}, {B, G, R, G}}},
};

/* No power-up state is stated, so take an awkward one. */
static void power_up(Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    static const guint8 anything[] = {0x37, 0x2a, 0x15, 0x3f, 0x33, 0x0c, 0x21, 0x01};
    memcpy(chip->registers, anything, sizeof anything);
}

static void write_register(Chip *chip, double now_ns)
{
    guint address = chip->shifted >> 6 & 7;
    guint8 value = chip->shifted & 0x3f;
    if ((address == POWER && value > 1) || (address == MODE && (value & 7) == 2))
        standin_violation(now_ns, "register %u was written the reserved value %u", address, value);
    chip->registers[address] = value;
    chip->next_line = address == MODE ? 0 : chip->next_line;
    chip->n_writes++;
    chip->write_due = TRUE;
}

static void run_serial_port(Chip *chip, const Change *change)
{
    guint32 rises = change->rose & PIN(SCLK);
    check_time(change, rises, chip->rose_ns[SCLK], 41, "tSCLK");
    check_time(change, (change->rose | change->fell) & PIN(SDI),
               rises ? change->now_ns : chip->rose_ns[SCLK], 3, "tDH");
    check_time(change, change->rose & PIN(LATCH), rises ? change->now_ns : chip->rose_ns[SCLK], 3,
               "tSCLKLA");
    check_time(change, rises, chip->rose_ns[LATCH], 3, "tLASCLK");

    if (change->rose & PIN(LATCH)) {
        chip->n_clocks = chip->n_main_clocks = 0;
        chip->n_cycles = change->timed & PIN(LATCH) ? 0 : chip->n_cycles;
    }
    if (change->fell & PIN(LATCH) && chip->write_due) {
        chip->write_due = FALSE;
        if (chip->n_main_clocks < 3)
            standin_violation(change->now_ns, "tLA: the latch was high for %u MCLK only",
                              chip->n_main_clocks);
    }
    if (rises && !(change->levels & PIN(LATCH)))
        chip->shifted = chip->shifted << 1 | (change->levels >> SDI & 1);
    else if (rises && ++chip->n_clocks == 3)
        write_register(chip, change->now_ns);
}

static void start_line(Chip *chip, const Change *change)
{
    if (chip->n_cycles < 3)
        standin_violation(change->now_ns, "tLANL: NewLine fell %u SampCLK after the latch rose",
                          chip->n_cycles);
    if (chip->clocks_since_fall < 3 || change->fell & PIN(SAMPCLK))
        standin_violation(change->now_ns, "tSCNL: NewLine fell too soon after SampCLK");
    chip->line = chip->next_line++;
    chip->pixel = 0;
    chip->n_lines++;
}

/* Equation 6. */
static guint32 convert(const Chip *chip, const Setup *setup, double now_ns)
{
    guint8 mode = chip->registers[MODE];
    guint line = chip->line % modes[mode & 7].n_lines;
    guint colour = modes[mode & 7].colours[line][chip->pixel % modes[mode & 7].n_pixels];
    int input = modes[mode & 7].input;
    Sampler sampler = {input < 0 ? colour : (guint)input, chip->pixel, mode & POSITIVE ? 1.5 : 3.5,
                       mode & POSITIVE ? 1 : -1, !(mode & SINGLE_ENDED)};
    guint8 gain = chip->registers[GAIN + colour];
    guint8 offset = chip->registers[OFFSET + colour];
    double volts = analog_signal(&sampler, now_ns) * (gain & 0x20 ? 3 : 1) +
                   (offset & 0x20 ? -1 : 1) * (offset & 0x1f) * 9.75e-3;
    volts *= 0.933 + 0.0667 * (gain & 0x1f);
    guint32 code = analog_convert(volts / 2 * PIN(setup->model->bits), colour, chip->pixel);
    return chip->registers[POWER] & 1 ? 0 : code << (12 - setup->model->bits);
}

static void run_converter(Chip *chip, const Setup *setup, const Change *change)
{
    if (change->fell & PIN(MCLK) && chip->phase >= HIGH_HALF) {
        guint32 result = chip->second_half;
        if (chip->phase != HIGH_HALF_ON)
            output_launch(&chip->output, change->now_ns,
                          chip->phase == HIGH_HALF ? result >> 6 : result, HOLD_NS, DELAY_NS);
        chip->phase = chip->phase == LOW_HALF ? IDLE : chip->phase + 1;
    }
    if (change->rose & PIN(MCLK) && chip->phase == SEEN)
        chip->phase = HIGH_HALF;
    if (change->fell & PIN(SAMPCLK)) {
        chip->second_half = pipeline_step(chip, 0, convert(chip, setup, change->now_ns), LATENCY);
        chip->n_samples++;
        chip->pixel++;
        chip->phase = SEEN;
    }
}

static void change_pins(Chip *chip, const Setup *setup, const Change *change)
{
    gboolean in_line = !(change->levels & PIN(NEWLINE));
    check_clock(chip, change, MCLK, 41, 0.4 * 41, "MCLK");
    check_time(change, change->rose & PIN(MCLK),
               change->fell & PIN(SAMPCLK) ? change->now_ns : chip->fell_ns[SAMPCLK], 4, "tSampSU");
    if (in_line && change->fell & PIN(SAMPCLK) && chip->clocks_since_fall < 4)
        standin_violation(change->now_ns, "tSampCLK: a period of %u MCLK", chip->clocks_since_fall);
    if (in_line)
        check_clock(chip, change, SAMPCLK, 0, 50, "SampCLK");

    if (change->rose & PIN(MCLK)) {
        chip->n_main_clocks++;
        chip->clocks_since_fall++;
    }
    if (change->fell & PIN(NEWLINE))
        start_line(chip, change);
    if (change->fell & PIN(SAMPCLK)) {
        chip->clocks_since_fall = 0;
        chip->n_cycles++;
    }
    if (!in_line && (change->rose | change->fell) & BUS)
        run_serial_port(chip, change);
    run_converter(chip, setup, change);
}

static guint32 outputs(const Chip *chip, G_GNUC_UNUSED const Setup *setup)
{
    return chip->levels & PIN(NEWLINE) ? 0 : BUS;
}

static guint32 levels(const Chip *chip, G_GNUC_UNUSED const Setup *setup, double now_ns)
{
    return output_value(&chip->output, now_ns);
}

const Model lm9810_model = {"lm9810", pins, 10, 0, power_up, change_pins, outputs, levels};
const Model lm9820_model = {"lm9820", pins, 12, 0, power_up, change_pins, outputs, levels};
