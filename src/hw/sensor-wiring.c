/* The wires of a sensor's clocks, and the inverters in them. */
#include "base/error.h"
#include "base/i18n.h"
#include "hw/wiring-file.h"

static int find_pin(const AfePairPins *pair, const char *name)
{
    for (guint pin = pair->first; pin < pair->chip.pins.count; pin++)
        if (g_ascii_strcasecmp(afe_pair_pins_own_name(pair, pin), name) == 0)
            return (int)pin;
    return -1;
}

static int read_pin(const AfePairPins *pair, AfeKeys *keys, const char *section, const char *key,
                    const char *name)
{
    int pin = find_pin(pair, name);
    if (pin >= 0)
        return pin;
    g_autofree char *all = g_strjoinv(", ", (char **)pair->sensor->pins);
    afe_keys_fail(keys, section, key, _("The %s has no such pin. Its pins are %s."),
                  pair->sensor->name, all);
    return -1;
}

static guint32 used_ports(const AfeWiring *wiring)
{
    return afe_wiring_to_ports(wiring, wiring->wired) | afe_pin_mask(wiring->reply_port);
}

static void read_section(AfeWiring *wiring, const AfePairPins *pair, AfeKeys *keys,
                         const char *section, const char *const *ports)
{
    for (const char *const *name = afe_keys_list(keys, section, "inverted"); *name; name++)
        wiring->inverted |= afe_pin_mask(read_pin(pair, keys, section, "inverted", *name));
    for (const char *const *key = afe_keys_names(keys, section); *key; key++) {
        int pin = g_ascii_strcasecmp(*key, "inverted") == 0
                      ? -1
                      : read_pin(pair, keys, section, *key, *key);
        if (pin < 0)
            continue;
        const char *name = afe_keys_string(keys, section, *key, NULL);
        int port = afe_wiring_find_port(ports, name);
        if (port < 0 || used_ports(wiring) >> port & 1) {
            afe_keys_fail(keys, section, *key, _("“%s” is not a free pin of the device."), name);
            continue;
        }
        wiring->port[pin] = port;
        wiring->wired |= 1U << pin;
    }
}

static gboolean read_file(AfeWiring *wiring, const AfePairPins *pair, const char *device,
                          const char *const *ports, const char *path, gboolean named,
                          GError **error)
{
    g_autoptr(AfeKeys) keys = afe_keys_load(path, error);
    if (!keys)
        return FALSE;
    g_autofree char *own = g_strdup_printf("wiring %s %s", device, pair->sensor->id);
    g_autofree char *any = g_strdup_printf("wiring %s ", device);
    gboolean has_own = FALSE, has_other = FALSE;
    afe_wiring_skip_section(keys, "wiring");
    for (const char *const *section = afe_keys_sections(keys, "wiring"); *section; section++) {
        if (g_ascii_strcasecmp(*section, own) == 0) {
            read_section(wiring, pair, keys, *section, ports);
            has_own = TRUE;
        } else {
            afe_wiring_skip_section(keys, *section);
            has_other |= g_str_has_prefix(*section, any);
        }
    }
    /* A misspelt sensor would lose its inverters without a word. */
    return afe_keys_finish(keys, error) &&
           (has_own || !has_other || !named ||
            afe_fail(error, AFE_ERROR_INPUT, _("%s has no section [%s]."), path, own));
}

gboolean afe_wiring_add_sensor(AfeWiring *wiring, const AfePairPins *pair, const char *device,
                               const char *const *ports, const int *spare, const char *path,
                               GError **error)
{
    const AfeChip *chip = &pair->chip;
    g_autofree char *file = afe_wiring_find_file(chip, path);
    if (file && !read_file(wiring, pair, device, ports, file, path != NULL, error))
        return FALSE;

    int needed =
        __builtin_popcount(used_ports(wiring)) + __builtin_popcount(pair->added & ~wiring->wired);
    for (guint32 left = pair->added & ~wiring->wired; left; left &= left - 1) {
        while (*spare >= 0 && used_ports(wiring) >> *spare & 1)
            spare++;
        if (*spare < 0)
            return afe_fail(
                error, AFE_ERROR_INPUT,
                _("The %s and the %s need %d pins, and the device has %u. Set pins that "
                  "you can spare to “none” in a wiring file."),
                chip->name, pair->sensor->name, needed, g_strv_length((char **)ports));
        wiring->port[__builtin_ctz(left)] = *spare;
        wiring->wired |= 1U << __builtin_ctz(left);
    }
    AfeRegisters defaults = afe_chip_defaults(chip);
    wiring->rest = afe_pair_pins_rest(pair, &defaults);
    return TRUE;
}
