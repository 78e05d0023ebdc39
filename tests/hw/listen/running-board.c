/* The wires of ../fpga/wires.h, to a board whose own timing generator clocks a pin-level chip. Its
 * time has nothing to do with the FPGA's clock.
 *
 * bench.ini's [generator] has its `pins`, between semicolons, and `blocks`, likewise. A block is
 * "REPEATS NS:LEVELS NS:LEVELS …", with the first pin in bit 0, and the last block is followed by
 * the first. `registers` is what the firmware has set: "ADDRESS:VALUE …".
 * A second adapter is a module on the serial port, with [wires] on ADBUS. */
#include "board.h"
#include "chip.h"
#include "standin.h"
#include "wires.h"

#define PINS 24
#define MODULE_PINS 8

typedef struct {
    double ns;
    guint32 levels;
} Step;

typedef struct {
    guint repeats;
    GArray *steps;
} Block;

/* The board runs on between commands. */
typedef struct {
    double next_ns;
    guint block, repeat, step;
    guint32 levels, module_levels, module_driven;
} Place;

static Board *board;
static GArray *blocks;
static Place *place;
static guint32 generated;
static int pin_of_port[PINS];
static int pin_of_module[MODULE_PINS];

static Block read_block(const char *text, GStrv pins)
{
    char *end = NULL;
    Block block = {(guint)g_ascii_strtoull(text, &end, 10),
                   g_array_new(FALSE, FALSE, sizeof(Step))};
    while (*end) {
        Step step = {.ns = g_ascii_strtod(end, &end)};
        guint64 levels = g_ascii_strtoull(end + 1, &end, 10);
        for (guint i = 0; pins[i]; i++)
            step.levels |= (guint32)(levels >> i & 1) << board_pin(board, pins[i]);
        g_array_append_val(block.steps, step);
    }
    return block;
}

static void set_registers(void)
{
    g_autofree char *text = g_strdup(standin_setting("generator", "registers", ""));
    Chip *chip = standin_map("chip0", sizeof *chip);
    for (char *end = text; *end;) {
        guint64 address = g_ascii_strtoull(end, &end, 10);
        chip->registers[address] = (guint8)g_ascii_strtoull(end + 1, &end, 10);
    }
}

static void drive_board(double now_ns)
{
    board_drive(board, now_ns, place->levels | place->module_levels,
                generated | place->module_driven);
}

static double catch_up(double adapter_ns)
{
    double now_ns = icebreaker_catch_up(adapter_ns);
    wires_sense(now_ns);
    return now_ns;
}

static void module_drive(double adapter_ns, guint16 levels, guint16 outputs)
{
    double now_ns = catch_up(adapter_ns);
    place->module_levels = place->module_driven = 0;
    for (int port = 0; port < MODULE_PINS; port++) {
        if (pin_of_module[port] < 0 || !(outputs >> port & 1))
            continue;
        place->module_driven |= 1U << pin_of_module[port];
        place->module_levels |= (guint32)(levels >> port & 1) << pin_of_module[port];
    }
    if (place->module_driven & generated)
        standin_violation(now_ns, "The module drives a pin of the board's generator");
    drive_board(now_ns);
}

static guint16 module_sense(double adapter_ns)
{
    guint32 levels = board_sense(board, catch_up(adapter_ns));
    guint ports = G_MAXUINT16;
    for (int port = 0; port < MODULE_PINS; port++)
        if (pin_of_module[port] >= 0 && !(levels >> pin_of_module[port] & 1))
            ports &= ~(1U << port);
    return (guint16)ports;
}

void wires_open(void)
{
    board = board_open(FALSE);
    place = standin_map("generator", sizeof *place);
    blocks = g_array_new(FALSE, FALSE, sizeof(Block));
    g_auto(GStrv) pins = g_strsplit(standin_setting("generator", "pins", ""), ";", -1);
    g_auto(GStrv) texts = g_strsplit(standin_setting("generator", "blocks", ""), ";", -1);
    for (GStrv pin = pins; *pin; pin++)
        generated |= 1U << board_pin(board, *pin);
    for (GStrv text = texts; *text; text++) {
        Block block = read_block(*text, pins);
        g_array_append_val(blocks, block);
    }
    set_registers();
    standin_second_drive = module_drive;
    standin_second_sense = module_sense;
    for (int port = 0; port < MODULE_PINS; port++) {
        g_autofree char *name = g_strdup_printf("ADBUS%d", port);
        pin_of_module[port] = board_pin(board, standin_setting("wires", name, ""));
    }
    for (int port = 0; port < PINS; port++) {
        static const int numbers[] = {1, 2, 3, 4, 7, 8, 9, 10};
        static const char *const pmods[] = {"P1A", "P1B", "P2_"};
        g_autofree char *name = g_strdup_printf("%s%d", pmods[port / 8], numbers[port % 8]);
        pin_of_port[port] = board_pin(board, standin_setting("pmod", name, ""));
    }
}

void wires_drive(double now_ns, G_GNUC_UNUSED guint32 levels, guint32 driven)
{
    if (driven)
        standin_violation(now_ns, "The FPGA drives a pin of a running board");
}

guint32 wires_sense(double now_ns)
{
    while (place->next_ns <= now_ns) {
        const Block *block = &g_array_index(blocks, Block, place->block);
        const Step *step = &g_array_index(block->steps, Step, place->step);
        place->levels = step->levels;
        drive_board(place->next_ns);
        place->next_ns += step->ns;
        place->step = (place->step + 1) % block->steps->len;
        place->repeat = (place->repeat + (place->step == 0)) % block->repeats;
        place->block = (place->block + (place->step == 0 && place->repeat == 0)) % blocks->len;
    }
    static guint32 levels, ports = G_MAXUINT32;
    guint32 sensed = board_sense(board, now_ns);
    if (sensed == levels && ports != G_MAXUINT32)
        return ports;
    levels = sensed;
    ports = 0;
    for (int port = 0; port < PINS; port++)
        ports |= (pin_of_port[port] < 0 ? 1 : levels >> pin_of_port[port] & 1) << port;
    return ports;
}
