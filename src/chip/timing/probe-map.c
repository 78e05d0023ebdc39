#include "chip/timing/probe-map.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"

#include <string.h>

#define SEVERAL (-3)
#define LISTED_PROBES 40

/* Letter case and punctuation do not count: "d[3]" is "D3". */
static gboolean same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        while (g_ascii_ispunct(*a) || *a == ' ')
            a++;
        while (g_ascii_ispunct(*b) || *b == ' ')
            b++;
        if (!*a || g_ascii_tolower(*a) != g_ascii_tolower(*b))
            return *a == *b;
    }
}

/* A VCD's probes are named with their scope, as "top.clk", and go by their last part too. */
static int find_probe(const AfeProbeList *list, const char *wanted)
{
    int found = AFE_UNKNOWN_PROBE;
    for (guint i = 0; i < list->count; i++) {
        const AfeProbeName *probe = &list->probes[i];
        if (!probe->name || !probe->is_logic)
            continue;
        const char *dot = strrchr(probe->name, '.');
        if (same_name(probe->name, wanted) || (dot && same_name(dot + 1, wanted)))
            found = found == AFE_UNKNOWN_PROBE ? (int)i : SEVERAL;
    }
    return found;
}

static char *name_probe(const AfeProbeList *list, guint probe)
{
    const char *name = list->probes[probe].name;
    return name && find_probe(list, name) == (int)probe ? g_strdup(name)
                                                        : g_strdup_printf("#%u", probe + 1);
}

static char *list_probes(const AfeProbeList *list)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0, listed = 0; i < list->count && listed <= LISTED_PROBES; i++) {
        const AfeProbeName *probe = &list->probes[i];
        if (!probe->is_logic)
            continue;
        g_autofree char *number = g_strdup_printf("#%u", i + 1);
        const char *name = listed == LISTED_PROBES ? "…" : probe->name ? probe->name : number;
        g_string_append_printf(text, "%s%s", listed++ > 0 ? ", " : "", name);
    }
    return g_string_free(text, FALSE);
}

static gboolean parse_probe(const AfeProbeList *list, char *text, int *probe, GError **error)
{
    gint64 number;
    g_strstrip(text);
    if (*text != '#')
        *probe = find_probe(list, text);
    else if (afe_number_parse_int(text + 1, &number) && number >= 1 && number <= list->count &&
             list->probes[number - 1].is_logic)
        *probe = (int)number - 1;
    else
        *probe = AFE_UNKNOWN_PROBE;
    if (*probe >= 0)
        return TRUE;
    g_autofree char *all = list_probes(list);
    return afe_fail(error, AFE_ERROR_INPUT,
                    *probe == SEVERAL
                        ? _("Several probes are named “%s”. Give one by its position, as #1: %s.")
                        : _("There is no probe “%s”. The probes are: %s."),
                    text, all);
}

/* Tools also list probes out of order, as D0, D1, D10, D2. Then the numbers in the names count. */
static gboolean map_series(const AfeProbeList *list, const char *first, const char *last,
                           AfeProbeMap *map)
{
    int end = (int)strlen(first), width = (int)list->pins->n_data;
    while (end > 0 && !g_ascii_isdigit(first[end - 1]))
        end--;
    int stem = end;
    while (stem > 0 && end - stem < 3 && g_ascii_isdigit(first[stem - 1]))
        stem--;
    if (stem == end || *first == '#' || g_ascii_strncasecmp(first, last, stem) != 0)
        return FALSE;
    gint64 from = g_ascii_strtoll(first + stem, NULL, 10);
    gint64 to = g_ascii_strtoll(last + stem, NULL, 10);
    gboolean found = to == from + width - 1 || to == from - width + 1;
    for (int pin = 0; found && pin < width; pin++) {
        g_autofree char *name = g_strdup_printf("%.*s%d%s", stem, first,
                                                (int)from + (to > from ? pin : -pin), first + end);
        map->probe[pin] = find_probe(list, name);
        found = map->probe[pin] >= 0;
    }
    return found;
}

/* "FIRST..LAST" for numbered probes or those that follow each other, or the name of a vector. */
static gboolean map_bus(const AfeProbeList *list, char *text, AfeProbeMap *map, GError **error)
{
    guint width = list->pins->n_data;
    char *dots = strstr(text, "..");
    if (!dots) {
        for (guint pin = 0; pin < width; pin++) {
            g_autofree char *name = g_strdup_printf("%s[%u]", text, pin);
            if (!parse_probe(list, name, &map->probe[pin], error))
                return FALSE;
        }
        return TRUE;
    }
    *dots = '\0';
    int first, last;
    if (!parse_probe(list, text, &first, error) || !parse_probe(list, dots + 2, &last, error))
        return FALSE;
    if (map_series(list, text, dots + 2, map))
        return TRUE;
    if ((guint)ABS(last - first) + 1 != width)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("From “%s” to “%s” are %d probes, but the bus has %u pins."), text,
                        dots + 2, ABS(last - first) + 1, width);
    for (int pin = 0; pin < (int)width; pin++)
        map->probe[pin] = last > first ? first + pin : first - pin;
    return TRUE;
}

static int find_pin(const AfePins *pins, const char *name)
{
    for (guint pin = 0; pin < pins->count; pin++) {
        if (g_ascii_strcasecmp(pins->names[pin], name) == 0)
            return (int)pin;
    }
    return -1;
}

static gboolean take_inversion(char *probe)
{
    char *colon = strrchr(probe, ':');
    if (!colon ||
        (g_ascii_strcasecmp(colon, ":falling") != 0 && g_ascii_strcasecmp(colon, ":low") != 0))
        return FALSE;
    *colon = '\0';
    return TRUE;
}

static gboolean take_rate(const char *probe, double *rate_hz)
{
    g_autofree char *lower = g_ascii_strdown(probe, -1);
    return g_str_has_suffix(lower, "hz") && afe_number_parse_hz(probe, rate_hz) && *rate_hz > 0;
}

static gboolean map_item(const AfeProbeList *list, char *item, AfeProbeMap *map, GError **error)
{
    const AfePins *pins = list->pins;
    char *probe = strchr(item, '=');
    if (!probe)
        return afe_fail(error, AFE_ERROR_INPUT, _("“%s” in --pins is not of the form PIN=PROBE."),
                        item);
    *probe++ = '\0';
    g_strstrip(probe);
    int pin = find_pin(pins, g_strstrip(item));
    if (pin < 0 && g_ascii_strcasecmp(item, "data") == 0)
        return map_bus(list, probe, map, error);
    if (pin < 0) {
        g_autoptr(GString) names = g_string_new("data");
        for (guint i = 0; i < pins->count; i++)
            g_string_append_printf(names, ", %s", pins->names[i]);
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("There is no pin “%s”. --pins takes PIN=PROBE, for: %s."), item,
                        names->str);
    }
    map->probe[pin] = AFE_NO_PROBE;
    if (list->clock && take_inversion(probe))
        map->inverted |= 1u << pin;
    return g_ascii_strcasecmp(probe, "none") == 0 ||
           (g_strcmp0(pins->names[pin], list->clock) == 0 && find_probe(list, probe) < 0 &&
            take_rate(probe, &map->rate_hz)) ||
           parse_probe(list, probe, &map->probe[pin], error);
}

static int find_by_name(const AfeProbeList *list, int pin)
{
    static const char *const bus_names[] = {"D", "DB", "DOUT", "DATA", "B", "BIT"};
    int probe = find_probe(list, list->pins->names[pin]);
    for (gsize i = 0;
         probe == AFE_UNKNOWN_PROBE && pin < (int)list->pins->n_data && i < G_N_ELEMENTS(bus_names);
         i++) {
        g_autofree char *name = g_strdup_printf("%s%d", bus_names[i], pin);
        probe = find_probe(list, name);
    }
    return probe < 0 ? AFE_UNKNOWN_PROBE : probe;
}

guint32 afe_probe_bus_pins(const AfeChip *chip)
{
    const AfeTiming *timing = &chip->timing;
    guint32 pins = (guint32)((G_GUINT64_CONSTANT(1) << chip->pins.n_data) - 1);
    if (timing->n_phases == 0)
        return pins;
    return pins | afe_pin_mask(timing->clock) | afe_pin_mask(timing->cycle_pin) |
           afe_pin_mask(timing->line);
}

gboolean afe_probe_map_parse(AfeProbeMap *map, const AfeProbeList *list, const char *text,
                             guint32 wanted, GError **error)
{
    *map = (AfeProbeMap){.count = list->pins->count};
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++)
        map->probe[pin] = AFE_UNKNOWN_PROBE;
    g_auto(GStrv) items = g_strsplit_set(text ? text : "", ",;", -1);
    for (GStrv item = items; *item; item++) {
        if (*g_strstrip(*item) && !map_item(list, *item, map, error))
            return FALSE;
    }
    for (int pin = 0; pin < AFE_MAX_PINS; pin++) {
        if (!(wanted >> pin & 1))
            map->probe[pin] = AFE_NO_PROBE;
        if (map->probe[pin] == AFE_UNKNOWN_PROBE)
            map->probe[pin] = find_by_name(list, pin);
    }
    return TRUE;
}

static gboolean is_missing(const AfeProbeMap *map, const AfeChip *chip, int pin)
{
    const AfeTiming *timing = &chip->timing;
    /* A bus that carries other things between lines cannot be read without the line pin. */
    if (map->probe[pin] == AFE_UNKNOWN_PROBE)
        return pin != timing->line || chip->serial.kind == AFE_SERIAL_BUS;
    return map->probe[pin] == AFE_NO_PROBE && pin != timing->line && pin != timing->clock &&
           (pin != timing->cycle_pin || map->probe[timing->clock] != AFE_NO_PROBE);
}

gboolean afe_probe_list_require(const AfeProbeList *list, guint32 missing, const char *clock,
                                GError **error)
{
    if (!missing)
        return TRUE;
    g_autoptr(GString) names = g_string_new(NULL);
    for (; missing; missing &= missing - 1)
        g_string_append_printf(names, "%s%s", names->len ? ", " : "",
                               list->pins->names[__builtin_ctz(missing)]);
    g_autofree char *all = list_probes(list);
    return afe_fail(
        error, AFE_ERROR_INPUT,
        _("No probe is known for: %s. Give --pins data=FIRST..LAST,%s=PROBE and so on, or %s=none "
          "if the analyser took one sample per pixel. The probes are: %s."),
        names->str, clock, clock, all);
}

gboolean afe_probe_map_check_bus(const AfeProbeMap *map, const AfeChip *chip,
                                 const AfeProbeList *list, GError **error)
{
    guint32 missing = 0;
    for (int pin = 0; pin < AFE_MAX_PINS; pin++)
        missing |= (guint32)is_missing(map, chip, pin) << pin;
    return afe_probe_list_require(list, missing & afe_probe_bus_pins(chip),
                                  chip->pins.names[chip->timing.clock], error);
}

guint32 afe_probe_map_pins(const AfeProbeMap *map)
{
    guint32 pins = 0;
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++)
        pins |= (guint32)(map->probe[pin] >= 0) << pin;
    return pins;
}

static gboolean is_taken(const AfeProbeMap *map, guint pin)
{
    for (guint other = 0; other < pin; other++) {
        if (map->probe[other] == map->probe[pin])
            return TRUE;
    }
    return FALSE;
}

char *afe_probe_map_format(const AfeProbeMap *map, const AfeProbeList *list, GError **error)
{
    const char *const *pins = list->pins->names;
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++) {
        if (map->probe[pin] < 0)
            continue;
        g_autofree char *name = name_probe(list, map->probe[pin]);
        if (is_taken(map, pin)) {
            g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                        _("The probe “%s” cannot be %s: it is another pin’s, or is "
                          "not a logic level. Check --pins."),
                        name, pins[pin]);
            return NULL;
        }
        g_string_append_printf(text, "%s%s=%s%s", text->len ? "," : "", pins[pin], name,
                               map->inverted >> pin & 1 ? ":low" : "");
    }
    return g_strdup(text->str);
}
