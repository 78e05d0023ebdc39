/* The sections [pins], [wiring] and [serial]. */
#include "chip/file/reader.h"

#include "base/i18n.h"
#include "base/number.h"

#define MAX_WIRINGS 8
#define MAX_FRAME_BITS 32

static guint32 add_pins(AfeChip *chip, const char *key)
{
    guint32 mask = 0;
    for (const char *const *name = afe_keys_list(chip->keys, "pins", key); *name; name++) {
        if (chip->pins.count == AFE_MAX_PINS) {
            afe_keys_fail(chip->keys, "pins", key, _("A chip has at most %d pins."), AFE_MAX_PINS);
        } else if (!afe_read_is_name(*name) || afe_chip_pin(chip, *name) >= 0) {
            afe_keys_fail(chip->keys, "pins", key, _("“%s” is not usable as a name."), *name);
        } else {
            mask |= 1U << chip->pins.count;
            chip->pins.names[chip->pins.count++] = *name;
        }
    }
    return mask;
}

void afe_read_pins(AfeChip *chip)
{
    add_pins(chip, "data");
    chip->pins.n_data = chip->pins.count;
    if (chip->pins.n_data > 16)
        afe_keys_fail(chip->keys, "pins", "data", _("The bus has at most 16 pins."));
    chip->pins.control = add_pins(chip, "control");
    add_pins(chip, "serial");

    guint count;
    const char *const *sections = afe_read_sections(chip, "wiring", 0, MAX_WIRINGS, &count);
    for (guint i = 0; i < count; i++) {
        const char **wires = afe_read_new(chip, const char *, AFE_MAX_PINS);
        for (const char *const *key = afe_keys_names(chip->keys, sections[i]); *key; key++) {
            int pin = afe_read_find_pin(chip, sections[i], *key, *key);
            if (pin >= 0)
                wires[pin] = afe_keys_unsplit(chip->keys, sections[i], *key);
        }
        g_hash_table_insert(chip->wiring,
                            (gpointer)afe_keys_fold(chip->keys, afe_keys_section_name(sections[i])),
                            wires);
    }
}

static AfeFramePart *frame_part(AfeSerial *serial, const char *name)
{
    if (g_str_equal(name, "read"))
        return &serial->read;
    if (g_str_equal(name, "chip"))
        return &serial->chip;
    if (g_str_equal(name, "address"))
        return &serial->address;
    return g_str_equal(name, "data") ? &serial->data : NULL;
}

static void read_address_flag(AfeChip *chip)
{
    AfeSerial *serial = &chip->serial;
    guint width = serial->address.width;
    int bit = (int)afe_keys_int(chip->keys, "serial", "read_bit", 0, (gint64)width - 1, -1);
    if (bit < 0)
        return;
    for (const AfeRegister *reg = chip->registers; reg < chip->registers + chip->n_registers;
         reg++) {
        if (serial->read.width || (reg->address >> bit & 1))
            afe_keys_fail(chip->keys, "serial", "read_bit",
                          _("This bit must be the frame’s only read bit, and 0 in every address."));
    }
    guint place = serial->lsb_first ? width - 1 - (guint)bit : (guint)bit;
    serial->read = (AfeFramePart){serial->address.shift + place, 1};
}

/* frame=read:1;address:4;data:8, first bit first. A part named "zero" is filler. */
static void read_frame(AfeChip *chip)
{
    AfeSerial *serial = &chip->serial;
    const char *const *items = afe_keys_list(chip->keys, "serial", "frame");
    for (guint i = g_strv_length((char **)items); i-- > 0;) {
        g_auto(GStrv) words = g_strsplit(afe_keys_fold(chip->keys, items[i]), ":", 2);
        AfeFramePart filler = {0};
        AfeFramePart *part = g_str_equal(words[0], "zero") ? &filler : frame_part(serial, words[0]);
        gint64 width;
        if (!part || part->width || !words[1] || !afe_number_parse_int(words[1], &width) ||
            width < 1 || width > 16 || serial->frame_bits + width > MAX_FRAME_BITS) {
            afe_keys_fail(chip->keys, "serial", "frame",
                          _("“%s” is not one of read:1, chip:N, address:N, data:N and zero:N "
                            "within a frame of up to 32 bits."),
                          items[i]);
            return;
        }
        *part = (AfeFramePart){serial->frame_bits, (guint)width};
        serial->frame_bits += part->width;
    }

    guint last_address = chip->registers[chip->n_registers - 1].address;
    if (serial->data.width != chip->register_bits || last_address >> serial->address.width)
        afe_keys_fail(chip->keys, "serial", "frame",
                      _("The frame needs %u data bits, and address bits that reach 0x%02x."),
                      chip->register_bits, last_address);
    read_address_flag(chip);
    if (serial->read.width > 1 || (serial->read.width == 0 && !chip->write_only) ||
        (serial->read.width == 1 && serial->kind == AFE_SERIAL_BUS))
        afe_keys_fail(chip->keys, "serial", "frame",
                      _("A four-wire frame has one read bit, and a bus frame has none."));
    if (serial->reply == AFE_REPLY_SAME_FRAME &&
        MIN(serial->read.shift, serial->address.shift) < serial->data.shift)
        afe_keys_fail(chip->keys, "serial", "frame",
                      _("For a reply in the same frame, the data must come last."));
}

static void read_serial_pins(AfeChip *chip)
{
    static const char *const levels[] = {"low", "high", NULL};
    static const char *const roles[] = {"clock", "data_in", "data_out", "select", "reset"};
    AfeSerial *serial = &chip->serial;
    int *pins[] = {&serial->clock, &serial->data_in, &serial->data_out, &serial->select,
                   &serial->reset};
    guint32 taken = chip->pins.control;
    for (gsize i = 0; i < G_N_ELEMENTS(roles); i++) {
        int pin = *pins[i] = afe_read_pin(chip, "serial", roles[i]);
        gboolean is_reply = pins[i] == &serial->data_out;
        /* A two-way pin cannot carry a reply and the next frame at once. */
        if (pin < 0 ||
            (is_reply && pin == serial->data_in && serial->reply != AFE_REPLY_NEXT_FRAME))
            continue;
        gboolean on_bus = (guint)pin < chip->pins.n_data;
        if ((taken >> pin & 1) || (on_bus && !is_reply && serial->kind != AFE_SERIAL_BUS))
            afe_keys_fail(chip->keys, "serial", roles[i], _("This pin is already assigned."));
        taken |= 1U << pin;
    }
    serial->select_idles_low = !afe_keys_choice(chip->keys, "serial", "select_idle", levels, 1);
    serial->reset_active_high = afe_keys_choice(chip->keys, "serial", "reset_active", levels, 0);
}

static double read_ns(AfeChip *chip, const char *key)
{
    return afe_keys_double(chip->keys, "serial", key, 0, 1e6, 0);
}

void afe_read_serial(AfeChip *chip)
{
    static const char *const kinds[] = {"four-wire", "bus", "write-only", NULL};
    static const char *const replies[] = {"next-frame", "same-frame", "after-frame", NULL};
    static const char *const orders[] = {"msb-first", "lsb-first", NULL};
    static const char *const levels[] = {"high", "low", NULL};
    const char *section = "serial";
    AfeSerial *serial = &chip->serial;
    serial->clock = serial->data_in = serial->data_out = serial->select = serial->reset = -1;
    if (!afe_keys_has_section(chip->keys, section))
        return;

    afe_keys_require(chip->keys, section, "kind", "frame", "clock", "data_in", "select",
                     "period_ns", NULL);
    serial->kind = (AfeSerialKind)(AFE_SERIAL_FOUR_WIRE +
                                   afe_keys_choice(chip->keys, section, "kind", kinds, 0));
    serial->reply = (AfeReplyTime)afe_keys_choice(chip->keys, section, "reply", replies, 0);
    serial->lsb_first = afe_keys_choice(chip->keys, section, "bit_order", orders, 0);
    serial->read_low = afe_keys_choice(chip->keys, section, "read_active", levels, 0);
    chip->write_only = serial->kind != AFE_SERIAL_FOUR_WIRE;
    if (serial->kind == AFE_SERIAL_BUS)
        afe_keys_require(chip->keys, "timing", "line", NULL);
    else if (!chip->write_only)
        afe_keys_require(chip->keys, section, "data_out", NULL);
    read_serial_pins(chip);
    read_frame(chip);

    serial->min_clocks = afe_read_uint(chip, section, "min_clocks", 0, MAX_FRAME_BITS, 0);
    serial->reply_start =
        afe_read_uint(chip, section, "reply_start", 0, MAX_FRAME_BITS - chip->register_bits, 0);
    serial->reply_when = afe_read_settings(chip, section, "reply_when");
    serial->period_ns = afe_keys_double(chip->keys, section, "period_ns", 1, 1e6, 1);
    serial->pulse_ns = read_ns(chip, "pulse_ns");
    serial->setup_ns = read_ns(chip, "setup_ns");
    serial->hold_ns = read_ns(chip, "hold_ns");
    serial->select_setup_ns = read_ns(chip, "select_setup_ns");
    serial->select_hold_ns = read_ns(chip, "select_hold_ns");
    serial->output_delay_ns = read_ns(chip, "output_delay_ns");
    serial->reset_ns = read_ns(chip, "reset_ns");
    serial->select_high_clocks = afe_read_uint(chip, section, "select_high_clocks", 0, 64, 0);
    serial->trailing_clocks = afe_read_uint(chip, section, "trailing_clocks", 0, 64, 0);
    serial->trailing_cycles = afe_read_uint(chip, section, "trailing_cycles", 0, 64, 0);
}
