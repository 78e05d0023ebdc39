#include "wires.h"

#include "board.h"
#include "standin.h"

#define PINS 24
#define PADS_NS 7
#define QUEUE_SIZE 16

static const char *const ports[PINS] = {
    "P1A1", "P1A2", "P1A3", "P1A4", "P1A7", "P1A8", "P1A9", "P1A10",
    "P1B1", "P1B2", "P1B3", "P1B4", "P1B7", "P1B8", "P1B9", "P1B10",
    "P2_1", "P2_2", "P2_3", "P2_4", "P2_7", "P2_8", "P2_9", "P2_10",
};

typedef struct {
    double at_ns;
    guint32 levels;
    guint32 driven;
} Change;

/* icebreaker.py reads `probe`. */
typedef struct {
    struct {
        double rises;
        double last_rise_ns;
        double shortest_period_ns;
        double longest_period_ns;
    } probe[PINS];
    guint32 driven;
    guint32 ever_driven;
    guint32 levels;

    guint taken;
    guint added;
    Change on_the_way[QUEUE_SIZE];
} Wires;

/* A mask of pins, a byte at a time. */
typedef guint32 Map[3][256];

static Wires *wires;
static Board *board;
static double round_trip_ns;
static Map to_chip;
static Map to_fpga;

static void add_wire(Map map, int from, int to)
{
    for (guint byte = 0; byte < 256; byte++)
        map[from / 8][byte] |= (byte >> from % 8 & 1) << to;
}

static guint32 through(Map map, guint32 pins)
{
    return map[0][pins & 0xff] | map[1][pins >> 8 & 0xff] | map[2][pins >> 16 & 0xff];
}

void wires_open(void)
{
    wires = standin_map("pmod", sizeof *wires);
    board = board_open(standin_number("fpga", "own_clock", 0) != 0);
    round_trip_ns = PADS_NS + standin_number("fpga", "delay_ns", 4);
    for (int port = 0; port < PINS; port++) {
        int pin = board_pin(board, standin_setting("pmod", ports[port], ""));
        if (pin >= 0)
            add_wire(to_chip, port, pin);
        if (pin >= 0 && pin < PINS)
            add_wire(to_fpga, pin, port);
    }
}

/* The whole round trip is put on the way out, so the chip's time is that of the input registers. */
static void deliver(double now_ns)
{
    for (; wires->taken != wires->added; wires->taken++) {
        const Change *change = &wires->on_the_way[wires->taken % QUEUE_SIZE];
        if (change->at_ns > now_ns)
            break;
        board_drive(board, change->at_ns, through(to_chip, change->levels),
                    through(to_chip, change->driven));
    }
}

static void watch(double now_ns, guint32 risen)
{
    for (; risen; risen &= risen - 1) {
        int port = __builtin_ctz(risen);
        double period_ns = now_ns - wires->probe[port].last_rise_ns;
        double rises = ++wires->probe[port].rises;
        wires->probe[port].last_rise_ns = now_ns;
        if (rises == 2 || period_ns < wires->probe[port].shortest_period_ns)
            wires->probe[port].shortest_period_ns = period_ns;
        if (rises >= 2 && period_ns > wires->probe[port].longest_period_ns)
            wires->probe[port].longest_period_ns = period_ns;
    }
}

void wires_drive(double now_ns, guint32 levels, guint32 driven)
{
    levels &= driven;
    if (levels == wires->levels && driven == wires->driven)
        return;
    watch(now_ns, levels & ~wires->levels & wires->driven);
    wires->levels = levels;
    wires->driven = driven;
    wires->ever_driven |= driven;

    deliver(now_ns);
    g_assert(wires->added - wires->taken < QUEUE_SIZE);
    wires->on_the_way[wires->added++ % QUEUE_SIZE] =
        (Change){now_ns + round_trip_ns, levels, driven};
}

guint32 wires_sense(double now_ns)
{
    deliver(now_ns);
    return through(to_fpga, board_sense(board, now_ns));
}
