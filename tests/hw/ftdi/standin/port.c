/* The LM985xx's serial port, from their "Serial Interface Timing Specifications" and "Read/Write
 * Description". The lost figures leave two things to inference: the reply fills the first eight
 * clocks of the next frame, and the output floats while the chip has nothing to say. */
#include "chip.h"

#include "standin.h"

#define SETUP_NS 6
#define HOLD_NS 5
#define SELECT_SETUP_NS 10
#define SELECT_HOLD_NS 5
#define OUTPUT_DELAY_NS 15
#define SELECT_HIGH_CLOCKS 2
#define SLOWEST_MAIN_CLOCK_NS 1000

#define IN(port) ((port)->clock + 1)
#define OUT(port) ((port)->clock + 2)
#define SELECT(port) ((port)->clock + 3)
#define RESET(port) ((port)->clock + 4)

static void check_times(const Chip *chip, const Setup *setup, const Port *port,
                        const Change *change)
{
    guint32 rises = change->rose & PIN(port->clock);
    guint32 select = PIN(SELECT(port));
    if (!(change->levels & select)) {
        /* The duty cycle is from 40 to 60 %. */
        check_clock(chip, change, port->clock, port->period_ns, 0.4 * port->period_ns, "SCLK");
        check_time(change, rises, changed_ns(chip, change, IN(port)), SETUP_NS, "tIS");
        check_time(change, rises, changed_ns(chip, change, SELECT(port)), SELECT_SETUP_NS, "tCESC");
        check_time(change, (change->rose | change->fell) & PIN(IN(port)),
                   chip->rose_ns[port->clock], HOLD_NS, "tIH");
    }
    check_time(change, change->rose & select, rises ? change->now_ns : chip->rose_ns[port->clock],
               SELECT_HOLD_NS, "tSCCE");
    check_time(change, change->fell & select, chip->ready_ns, port->reset_ns, "tPOR");
    if (setup->own_clock)
        check_time(change, change->fell & select, chip->rose_ns[SELECT(port)],
                   SELECT_HIGH_CLOCKS * SLOWEST_MAIN_CLOCK_NS, "tCEW");
    else if (change->fell & select && chip->n_main_clocks < SELECT_HIGH_CLOCKS)
        standin_violation(change->now_ns, "tCEW: select was high for %u clocks only",
                          chip->n_main_clocks);
}

static gboolean has_clock(const Chip *chip, const Setup *setup, const Port *port, double now_ns)
{
    if (setup->own_clock || setup->clock_stopped)
        return !setup->clock_stopped;
    return now_ns - chip->rose_ns[port->main_clock] <= SLOWEST_MAIN_CLOCK_NS + 0.01;
}

static void end_frame(Chip *chip, const Setup *setup, const Port *port, double now_ns)
{
    chip->n_main_clocks = 0;
    if (chip->n_clocks == 0)
        return;
    chip->reply_address = -1;
    if (chip->n_clocks < port->least_clocks)
        standin_violation(now_ns, "tDCE: a frame of %u clocks only", chip->n_clocks);
    if (!has_clock(chip, setup, port, now_ns))
        return;

    guint address = chip->shifted >> 8 & 0xf;
    guint chip_bits = port->frame_bits - 13;
    if ((chip->shifted >> 12 & (PIN(chip_bits) - 1)) != chip->address)
        return;
    chip->reply_address = (int)address;
    if (!(chip->shifted & PIN(port->frame_bits - 1))) {
        guint8 dead = address == 0 ? setup->dead_bits : 0;
        chip->n_writes++;
        port->write(chip, address, (guint8)(chip->shifted & ~dead), now_ns);
    }
}

static void show_reply_bit(Chip *chip, const Setup *setup, double now_ns)
{
    int bit = 7 - (int)chip->n_clocks + setup->reply_shift;
    guint32 level = bit >= 0 && bit < 8 ? chip->reply >> bit & 1 : 0;
    output_launch(&chip->serial_output, now_ns, level, 0, OUTPUT_DELAY_NS);
}

void port_change(Chip *chip, const Setup *setup, const Port *port, const Change *change)
{
    if (change->rose & PIN(port->main_clock))
        chip->n_main_clocks++;
    if ((change->rose | change->fell) >> port->clock == 0)
        return;

    gboolean in_reset = ((change->levels & PIN(RESET(port))) != 0) == port->reset_active_high;
    if (in_reset || (change->rose | change->fell) & PIN(RESET(port))) {
        setup->model->power_up(chip, setup);
        chip->reply_address = -1;
        chip->ready_ns = change->now_ns;
        return;
    }

    check_times(chip, setup, port, change);
    gboolean selected = !(change->levels & PIN(SELECT(port)));
    if (change->fell & PIN(SELECT(port))) {
        chip->n_clocks = 0;
        chip->reply = chip->reply_address >= 0 ? chip->registers[chip->reply_address] : 0;
    }
    if (selected && change->rose & PIN(port->clock)) {
        chip->shifted = chip->shifted << 1 | (change->levels >> IN(port) & 1);
        chip->n_clocks++;
    }
    if (selected && change->fell & (PIN(port->clock) | PIN(SELECT(port))))
        show_reply_bit(chip, setup, change->now_ns);
    if (change->rose & PIN(SELECT(port)))
        end_frame(chip, setup, port, change->now_ns);
}

void port_check_main_clock(const Chip *chip, const Port *port, const Change *change,
                           double period_ns, double pulse_ns)
{
    double rose_ns = chip->rose_ns[port->main_clock];
    check_clock(chip, change, port->main_clock, period_ns, pulse_ns, "the main clock");
    if (change->rose & change->timed & PIN(port->main_clock) && rose_ns > 0 &&
        change->now_ns - rose_ns > SLOWEST_MAIN_CLOCK_NS + 0.01)
        standin_violation(change->now_ns, "the main clock paused for %.0f ns",
                          change->now_ns - rose_ns);
}

guint32 port_outputs(const Chip *chip, const Port *port)
{
    return chip->reply_address >= 0 && !(chip->levels & PIN(SELECT(port))) ? PIN(OUT(port)) : 0;
}

guint32 port_levels(const Chip *chip, const Port *port, double now_ns)
{
    return (output_value(&chip->serial_output, now_ns) & 1) << OUT(port);
}
