#include "hw/wiring.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/paths.h"
#include "hw/wiring-file.h"

#include <string.h>

#define FORMAT 1
#define UNKNOWN_PORT (-2)

static const char *const bridges[] = {"ftdi", "fpga", NULL};

int afe_wiring_find_port(const char *const *ports, const char *name)
{
    if (!name || g_ascii_strcasecmp(name, "none") == 0)
        return -1;
    for (int i = 0; ports[i]; i++)
        if (g_ascii_strcasecmp(ports[i], name) == 0)
            return i;
    return UNKNOWN_PORT;
}

/* A two-way pin may have two ports, as in "ADBUS1;ADBUS2": one drives it, and one reads it. */
static int assign_port(AfeWiring *wiring, const AfeChip *chip, int pin, const char *const *ports,
                       const char *text)
{
    gboolean two_way = pin == chip->serial.data_in && pin == chip->serial.data_out;
    if (!two_way || !text || !*text)
        return wiring->port[pin] = afe_wiring_find_port(ports, text);
    g_auto(GStrv) names = g_strsplit(text, ";", 2);
    wiring->port[pin] = afe_wiring_find_port(ports, g_strstrip(names[0]));
    wiring->reply_port = afe_wiring_find_port(ports, names[1] ? g_strstrip(names[1]) : NULL);
    return wiring->reply_port == UNKNOWN_PORT ? UNKNOWN_PORT : wiring->port[pin];
}

static gboolean read_defaults(AfeWiring *wiring, const AfeChip *chip, const char *device,
                              const char *const *ports, const AfeWiring *fallback, GError **error)
{
    for (int pin = 0; pin < AFE_MAX_PINS; pin++) {
        const char *name = pin < (int)chip->pins.count ? afe_chip_wiring(chip, device, pin) : NULL;
        gboolean falls_back = !name && fallback && pin < (int)chip->pins.count;
        if (falls_back)
            wiring->port[pin] = fallback->port[pin];
        else if (assign_port(wiring, chip, pin, ports, name) == UNKNOWN_PORT)
            return afe_fail(
                error, AFE_ERROR_INPUT,
                _("The chip file of the %s, [wiring %s] %s: the device has no pin “%s”."),
                chip->name, device, chip->pins.names[pin], name);
    }
    return TRUE;
}

static void read_section(AfeWiring *wiring, const AfeChip *chip, AfeKeys *keys, const char *section,
                         const char *const *ports)
{
    for (const char *const *key = afe_keys_names(keys, section); *key; key++) {
        const char *name = afe_keys_unsplit(keys, section, *key);
        int pin = afe_chip_pin(chip, *key);
        if (pin < 0) {
            g_autofree char *all = afe_wiring_pin_names(chip, G_MAXUINT32);
            afe_keys_fail(keys, section, *key, _("The %s has no such pin. Its pins are %s."),
                          chip->name, all);
        } else if (assign_port(wiring, chip, pin, ports, name) == UNKNOWN_PORT) {
            g_autofree char *all = g_strjoinv(", ", (char **)ports);
            afe_keys_fail(keys, section, *key,
                          _("The device has no pin “%s”. Use “none” or one of %s."), name, all);
        }
    }
}

void afe_wiring_skip_section(AfeKeys *keys, const char *section)
{
    if (!afe_keys_has_section(keys, section))
        return;
    for (const char *const *key = afe_keys_names(keys, section); *key; key++)
        afe_keys_string(keys, section, *key, NULL);
}

/* One file can serve both bridges, and any sensors. Says whether it has one for this device. */
static gboolean skip_other_sections(AfeKeys *keys, const char *device)
{
    gboolean has_sensor = FALSE;
    for (const char *const *section = afe_keys_sections(keys, "wiring"); *section; section++) {
        g_auto(GStrv) words = g_strsplit(*section, " ", 3);
        if (g_strv_contains(bridges, words[1]))
            afe_wiring_skip_section(keys, *section);
        has_sensor |= words[2] && g_str_equal(words[1], device);
    }
    return has_sensor;
}

char *afe_wiring_find_file(const AfeChip *chip, const char *path)
{
    return path ? g_strdup(path) : afe_paths_find("wiring", chip->id, ".wiring");
}

static gboolean read_file(AfeWiring *wiring, const AfeChip *chip, const char *device,
                          const char *const *ports, const char *path, gboolean named,
                          GError **error)
{
    g_autoptr(AfeKeys) keys = afe_keys_load(path, error);
    if (!keys)
        return FALSE;
    if (afe_keys_has_section(keys, "wiring"))
        afe_keys_format(keys, "wiring", FORMAT);
    g_autofree char *section = g_strconcat("wiring ", device, NULL);
    gboolean present = afe_keys_has_section(keys, section);
    if (present)
        read_section(wiring, chip, keys, section, ports);
    present |= skip_other_sections(keys, device);
    if (!afe_keys_finish(keys, error))
        return FALSE;
    if (named && !present)
        return afe_fail(error, AFE_ERROR_INPUT, _("%s has no section [%s]."), path, section);
    return TRUE;
}

static gboolean check_serial(const AfeWiring *wiring, const AfeChip *chip, const char *device,
                             GError **error)
{
    if (chip->serial.kind == AFE_SERIAL_NONE)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The chip file of the %s describes no serial port, so only the virtual "
                          "board can run it."),
                        chip->name);
    guint32 missing = afe_wiring_serial_pins(chip) & ~wiring->wired;
    g_autofree char *names = afe_wiring_pin_names(chip, missing);
    if (missing)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The registers of the %s cannot be reached without these pins: %s. Name "
                          "them in the section [wiring %s] of a wiring file."),
                        chip->name, names, device);
    return TRUE;
}

gboolean afe_wiring_load(AfeWiring *wiring, const AfeChip *chip, const char *device,
                         const char *const *ports, const AfeWiring *fallback, const char *path,
                         GError **error)
{
    g_autofree char *file = afe_wiring_find_file(chip, path);
    *wiring = (AfeWiring){.reply_port = -1};
    if (!read_defaults(wiring, chip, device, ports, fallback, error) ||
        (file && !read_file(wiring, chip, device, ports, file, path != NULL, error)))
        return FALSE;

    for (guint pin = 0; pin < chip->pins.count; pin++) {
        int port = wiring->port[pin];
        if (port < 0)
            continue;
        guint32 rival = afe_wiring_to_pins(wiring, 1U << port);
        if (port == wiring->reply_port)
            rival |= afe_pin_mask(chip->serial.data_out);
        if (rival)
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("%s, [wiring %s]: %s and %s are both wired to %s. Move one of them, "
                              "or set it to “none”."),
                            file ? file : chip->name, device,
                            chip->pins.names[g_bit_nth_lsf(rival, -1)], chip->pins.names[pin],
                            ports[port]);
        wiring->wired |= 1U << pin;
    }
    return check_serial(wiring, chip, device, error);
}

char *afe_wiring_no_capture(const AfeWiring *wiring, const AfeChip *chip)
{
    guint32 missing = afe_wiring_capture_pins(chip) & ~wiring->wired;
    if (!missing)
        return NULL;
    g_autofree char *names = afe_wiring_pin_names(chip, missing);
    return g_strdup_printf(
        _("Capturing from the %s needs these pins too: %s. Name them in the wiring file."),
        chip->name, names);
}

guint32 afe_wiring_to_ports(const AfeWiring *wiring, guint32 pins)
{
    guint32 ports = 0;
    for (pins &= wiring->wired; pins; pins &= pins - 1)
        ports |= 1U << wiring->port[__builtin_ctz(pins)];
    return ports;
}

AfeState afe_wiring_drive(const AfeWiring *wiring, const AfeState *state)
{
    guint32 levels = state->levels | (wiring->rest.levels & ~state->driven);
    return (AfeState){.levels = afe_wiring_to_ports(wiring, levels ^ wiring->inverted),
                      .driven = afe_wiring_to_ports(wiring, state->driven | wiring->rest.driven)};
}

guint32 afe_wiring_to_pins(const AfeWiring *wiring, guint32 ports)
{
    guint32 pins = 0;
    for (guint32 left = wiring->wired; left; left &= left - 1) {
        int pin = __builtin_ctz(left);
        pins |= (ports >> wiring->port[pin] & 1) << pin;
    }
    return pins;
}

guint32 afe_wiring_serial_pins(const AfeChip *chip)
{
    const AfeSerial *serial = &chip->serial;
    const AfeTiming *timing = &chip->timing;
    if (serial->kind == AFE_SERIAL_NONE)
        return 0;
    guint32 pins = afe_pin_mask(serial->clock) | afe_pin_mask(serial->data_in) |
                   afe_pin_mask(serial->data_out) | afe_pin_mask(serial->select);
    if (serial->kind == AFE_SERIAL_BUS && timing->n_phases > 0)
        pins |= afe_pin_mask(timing->line) | afe_pin_mask(timing->clock) |
                afe_pin_mask(timing->cycle_pin);
    return pins;
}

guint32 afe_wiring_capture_pins(const AfeChip *chip)
{
    return afe_pins_bus(&chip->pins) | chip->pins.control;
}

char *afe_wiring_pin_names(const AfeChip *chip, guint32 pins)
{
    GString *names = g_string_new(NULL);
    for (guint pin = 0; pin < chip->pins.count; pin++)
        if (pins >> pin & 1)
            g_string_append_printf(names, names->len ? ", %s" : "%s", chip->pins.names[pin]);
    return g_string_free(names, FALSE);
}
