/* The wires between the bridge and the chips, with their faults. bench.ini's [board] keys:
 *   chip        the model
 *   addresses   one digit for each chip on the bus; empty for an empty socket
 *   stuck_low, stuck_high, bridged, noisy   pins, between semicolons
 *   clock_stopped, reply_shift, dead_bits   see Setup */
#include "board.h"

#include "analog.h"
#include "chip.h"
#include "sensor.h"
#include "standin.h"

#include <string.h>

#define MAX_CHIPS 4

struct Board {
    Setup setup;
    Chip *chips[MAX_CHIPS];
    guint n_chips;
    guint32 levels; /* the bridge's */
    guint32 driven;
    guint32 stuck_low;
    guint32 stuck_high;
    guint32 bridged;
    guint32 noisy;
};

static const Model *const models[] = {
    &lm98501_model,  &lm98503_model, &lm98513_model, &lm9810_model, &lm9820_model,
    &xrd98l23_model, &ad9826_model,  &wm8196_model,  &ad9945_model,
};

void output_launch(Output *output, double now_ns, guint32 value, double hold_ns, double delay_ns)
{
    *output = (Output){output_value(output, now_ns + hold_ns), value, now_ns + hold_ns,
                       now_ns + delay_ns};
}

guint32 output_value(const Output *output, double now_ns)
{
    if (now_ns >= output->valid_from_ns)
        return output->new_value;
    return now_ns < output->hold_until_ns ? output->old_value : ~output->new_value;
}

guint32 pipeline_step(Chip *chip, guint pipeline, guint32 code, guint latency)
{
    chip->pipeline[pipeline][chip->n_samples % PIPELINE_SIZE] = code;
    return chip->pipeline[pipeline][(chip->n_samples - latency) % PIPELINE_SIZE];
}

void report_too_soon(const Change *change, const char *rule, double elapsed_ns, double least_ns)
{
    standin_violation(change->now_ns, "%s: %.1f ns, but at least %.1f are needed", rule, elapsed_ns,
                      least_ns);
}

int board_pin(const Board *board, const char *name)
{
    for (int i = 0; board->setup.model->pins[i]; i++)
        if (strcmp(board->setup.model->pins[i], name) == 0)
            return i;
    return sensor_pin(name);
}

static guint32 pins_in(const Board *board, const char *key)
{
    guint32 pins = 0;
    g_auto(GStrv) names = g_strsplit(standin_setting("board", key, ""), ";", -1);
    for (GStrv name = names; *name; name++) {
        int pin = board_pin(board, *name);
        g_assert(pin >= 0);
        pins |= PIN(pin);
    }
    return pins;
}

Board *board_open(gboolean own_clock)
{
    static Board the_board;
    Board *board = &the_board;
    Setup *setup = &board->setup;
    for (gsize i = 0; i < G_N_ELEMENTS(models); i++)
        if (strcmp(models[i]->name, standin_setting("board", "chip", "")) == 0)
            setup->model = models[i];
    g_assert(setup->model);
    setup->own_clock = own_clock;
    setup->first_address = (guint)(standin_setting("board", "addresses", "0")[0] - '0');
    setup->clock_stopped = standin_number("board", "clock_stopped", 0) != 0;
    setup->reply_shift = (int)standin_number("board", "reply_shift", 0);
    setup->dead_bits = (guint8)standin_number("board", "dead_bits", 0);
    board->stuck_low = pins_in(board, "stuck_low");
    board->stuck_high = pins_in(board, "stuck_high");
    board->bridged = pins_in(board, "bridged");
    board->noisy = pins_in(board, "noisy");
    sensor_open(setup->model->pins);
    analog_open(setup->model->bits);

    for (const char *digit = standin_setting("board", "addresses", "0"); *digit; digit++) {
        g_autofree char *name = g_strdup_printf("chip%c", *digit);
        Chip *chip = board->chips[board->n_chips++] = standin_map(name, sizeof(Chip));
        if (!chip->powered) {
            *chip = (Chip){.powered = TRUE,
                           .address = (guint)(*digit - '0'),
                           .reply_address = -1,
                           .n_main_clocks = 100,
                           .n_cycles = 100};
            chip->levels = ~setup->model->pulled_down;
            setup->model->power_up(chip, setup);
        }
        board->levels = chip->levels & chip->driven;
        board->driven = chip->driven;
    }
    return board;
}

/* Of two outputs that are shorted, the low one wins. */
static guint32 with_faults(const Board *board, guint32 levels)
{
    if ((levels & board->bridged) != board->bridged)
        levels &= ~board->bridged;
    return (levels | board->stuck_high) & ~board->stuck_low;
}

static void show_to_chip(Board *board, Chip *chip, double now_ns, guint32 levels)
{
    guint32 changed = (levels ^ chip->levels) & (PIN(MAX_PINS) - 1);
    Change change = {now_ns, levels, changed & levels, changed & ~levels,
                     board->driven & chip->driven};
    board->setup.model->change(chip, &board->setup, &change);
    for (; changed; changed &= changed - 1) {
        int pin = __builtin_ctz(changed);
        gboolean driven = (board->driven & PIN(pin)) != 0;
        (levels & PIN(pin) ? chip->rose_ns : chip->fell_ns)[pin] = driven ? now_ns : 0;
    }
    chip->levels = levels;
    chip->driven = board->driven;
}

static void check_fight(const Board *board, double now_ns, guint32 pins)
{
    if (pins)
        standin_violation(now_ns, "two outputs fight on %s",
                          board->setup.model->pins[__builtin_ctz(pins)]);
}

static void drive_chips(Board *board, double now_ns, guint32 levels, guint32 driven)
{
    const Model *model = board->setup.model;
    levels &= driven;
    if (levels == board->levels && driven == board->driven)
        return;
    /* Neither end lets go in no time, so a handover within one change is a fight too. */
    guint32 taken = driven | board->driven;
    board->levels = levels;
    board->driven = driven;

    guint32 seen = with_faults(board, levels | (~driven & ~model->pulled_down));
    for (guint i = 0; i < board->n_chips; i++) {
        Chip *chip = board->chips[i];
        guint32 before = model->outputs(chip, &board->setup);
        show_to_chip(board, chip, now_ns, seen);
        guint32 after = model->outputs(chip, &board->setup);
        check_fight(board, now_ns, (before & driven) | (after & taken));
        taken |= after;
    }
}

void board_drive(Board *board, double now_ns, guint32 levels, guint32 driven)
{
    guint32 own = PIN(FIRST_SENSOR_PIN) - 1;
    drive_chips(board, now_ns, levels & own, driven & own);
    if (sensor_is_present())
        sensor_drive(now_ns, levels, driven);
}

guint32 board_sense(Board *board, double now_ns)
{
    const Model *model = board->setup.model;
    guint32 levels = board->levels | (~board->driven & ~model->pulled_down);
    for (guint i = 0; i < board->n_chips; i++) {
        guint32 outputs = model->outputs(board->chips[i], &board->setup);
        if (outputs)
            levels = (levels & ~outputs) |
                     (model->levels(board->chips[i], &board->setup, now_ns) & outputs);
    }
    if (board->noisy)
        levels ^= board->noisy & ((guint32)now_ns * 2654435761U >> 31 ? G_MAXUINT32 : 0);
    return with_faults(board, levels);
}
