#include "chip/timing/serial-decoder.h"

/* A pulse under this share of the shortest that the chip allows is a glitch. */
#define GLITCH_SHARE 0.25

guint32 afe_port_write_pins(const AfeChip *chip)
{
    const AfeSerial *serial = &chip->serial;
    if (serial->kind == AFE_SERIAL_NONE)
        return 0;
    return afe_pin_mask(serial->clock) | afe_pin_mask(serial->data_in) |
           afe_pin_mask(serial->select) |
           (serial->kind == AFE_SERIAL_BUS ? afe_pin_mask(chip->timing.line) : 0);
}

void afe_port_decoder_init(AfePortDecoder *port, const AfeChip *chip, gboolean has_reset_pin,
                           double seconds)
{
    double pulse_ns = fmax(chip->serial.pulse_ns, chip->serial.period_ns / 2);
    *port = (AfePortDecoder){
        .chip = chip,
        .has_reset_pin = has_reset_pin,
        .shortest_pulse = seconds > 0 ? GLITCH_SHARE * pulse_ns * 1e-9 / seconds : 0,
        .edge_time = -INFINITY,
    };
}

static gboolean is_high(guint32 levels, int pin)
{
    return (levels & afe_pin_mask(pin)) != 0;
}

static void start_frame(AfePortDecoder *port, gboolean seen)
{
    port->clocks = port->bits = 0;
    port->doubtful = FALSE;
    port->saw_start = seen;
}

/* A chip that allows padding, or latches on a pulse, keeps the last bits. */
static gboolean keeps_last_bits(const AfeSerial *serial)
{
    return serial->min_clocks > 0 || serial->select_idles_low;
}

/* The data is taken as it stood before the edge. If it changes with the edge, so may it have just
 * before. */
static void take_bit(AfePortDecoder *port, guint32 before, guint32 unknown)
{
    const AfeSerial *serial = &port->chip->serial;
    gboolean surplus = port->clocks++ >= serial->frame_bits && !keeps_last_bits(serial);
    if (!surplus)
        port->bits = port->bits << 1 | is_high(before, serial->data_in);
    port->doubtful |= surplus || is_high((before ^ port->levels) | unknown, serial->data_in);
}

/* A select pin that twitches with few clocks or none, as on a floating bus, sends nothing. */
static gboolean end_frame(AfePortDecoder *port, double time, AfePortEvent *event)
{
    const AfeSerial *serial = &port->chip->serial;
    gboolean whole =
        port->clocks >= serial->frame_bits && (port->saw_start || keeps_last_bits(serial));
    if (!whole && (2 * port->clocks < serial->frame_bits || !port->saw_start))
        return FALSE;
    port->ended = (AfePortEvent){whole ? AFE_PORT_FRAME : AFE_PORT_BROKEN_FRAME, time,
                                 afe_serial_decode(serial, port->bits), port->doubtful};
    port->trailing_left = whole ? serial->trailing_clocks : 0;
    *event = port->ended;
    return port->trailing_left == 0;
}

/* The chip was still waiting for the clocks that carry out a write. */
static gboolean break_off(AfePortDecoder *port, AfePortEvent *event)
{
    gboolean waited = port->trailing_left > 0;
    port->trailing_left = 0;
    *event = port->ended;
    event->kind = AFE_PORT_BROKEN_FRAME;
    return waited;
}

static gboolean is_in_reset(const AfePortDecoder *port, guint32 levels, guint32 unknown)
{
    const AfeSerial *serial = &port->chip->serial;
    return port->has_reset_pin && !is_high(unknown, serial->reset) &&
           is_high(levels, serial->reset) == serial->reset_active_high;
}

static gboolean follow_port(AfePortDecoder *port, double time, guint32 before, guint32 unknown,
                            AfePortEvent *event)
{
    const AfeSerial *serial = &port->chip->serial;
    guint32 changed = before ^ port->levels;
    gboolean rises = is_high(changed & port->levels, serial->clock);
    gboolean selected = !is_high(before, serial->select);
    if (is_high(changed, serial->clock)) {
        port->doubtful |=
            selected && port->clocks > 0 && time - port->edge_time < port->shortest_pulse;
        port->edge_time = time;
    }
    if (is_high(changed & before, serial->select)) {
        start_frame(port, TRUE);
        if (rises) {
            take_bit(port, before, unknown);
            port->doubtful = TRUE;
        }
        return break_off(port, event);
    }
    if (rises && selected)
        take_bit(port, before, unknown);
    if (is_high(changed, serial->select))
        return end_frame(port, time, event);
    *event = port->ended;
    return rises && port->trailing_left > 0 && --port->trailing_left == 0;
}

gboolean afe_port_decoder_feed(AfePortDecoder *port, double time, AfePinLevels levels,
                               AfePortEvent *event)
{
    const AfeChip *chip = port->chip;
    guint32 before = port->levels;
    guint32 unknown = port->unknown;
    gboolean first = !port->started;
    port->started = TRUE;
    port->levels = (levels.high & ~levels.unknown) | (before & levels.unknown);
    port->unknown = levels.unknown;
    if (is_in_reset(port, port->levels, levels.unknown)) {
        start_frame(port, FALSE);
        *event = (AfePortEvent){.kind = AFE_PORT_RESET, .time = time};
        return first || !is_in_reset(port, before, unknown);
    }
    if (first)
        return FALSE;
    if (chip->serial.kind == AFE_SERIAL_BUS &&
        (is_high(before, chip->timing.line) == chip->timing.line_active_high ||
         is_high(port->levels, chip->timing.line) == chip->timing.line_active_high)) {
        start_frame(port, TRUE);
        return break_off(port, event);
    }
    return follow_port(port, time, before, unknown, event);
}
