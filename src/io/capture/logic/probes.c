#include "io/capture/logic/probes.h"

#include "base/number.h"

#include <string.h>

#define UNSET (-2)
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
static int find_probe(const AfeFileInfo *info, const char *wanted)
{
    int found = UNSET;
    for (guint i = 0; i < info->columns->len; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (!column->name || column->kind != AFE_COLUMN_PROBE)
            continue;
        const char *dot = strrchr(column->name, '.');
        if (same_name(column->name, wanted) || (dot && same_name(dot + 1, wanted)))
            found = found == UNSET ? (int)i : SEVERAL;
    }
    return found;
}

static char *name_probe(const AfeFileInfo *info, guint probe)
{
    const char *name = afe_file_info_column(info, probe)->name;
    return name && find_probe(info, name) == (int)probe ? g_strdup(name)
                                                        : g_strdup_printf("#%u", probe + 1);
}

static char *list_probes(const AfeFileInfo *info)
{
    GString *list = g_string_new(NULL);
    for (guint i = 0, listed = 0; i < info->columns->len && listed <= LISTED_PROBES; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        if (column->kind != AFE_COLUMN_PROBE)
            continue;
        g_autofree char *number = g_strdup_printf("#%u", i + 1);
        const char *name = listed == LISTED_PROBES ? "…" : column->name ? column->name : number;
        g_string_append_printf(list, "%s%s", listed++ > 0 ? ", " : "", name);
    }
    return g_string_free(list, FALSE);
}

static gboolean parse_probe(AfeFileSource *source, char *text, int *probe, GError **error)
{
    const AfeFileInfo *info = source->info;
    gint64 number;
    g_strstrip(text);
    if (*text != '#')
        *probe = find_probe(info, text);
    else if (afe_number_parse_int(text + 1, &number) && number >= 1 &&
             number <= info->columns->len &&
             afe_file_info_column(info, (guint)number - 1)->kind == AFE_COLUMN_PROBE)
        *probe = (int)number - 1;
    else
        *probe = UNSET;
    if (*probe >= 0)
        return TRUE;
    g_autofree char *list = list_probes(info);
    return afe_file_source_fail(
        source, "pins", error,
        *probe == SEVERAL ? _("Several probes are named “%s”. Give one by its position, as #1: %s.")
                          : _("There is no probe “%s”. The probes are: %s."),
        text, list);
}

/* "FIRST..LAST" for probes that follow each other, or the name of a vector. */
static gboolean map_bus(AfeFileSource *source, char *text, AfeProbeMap *map, GError **error)
{
    guint width = source->info->chip->pins.n_data;
    char *dots = strstr(text, "..");
    if (!dots) {
        for (guint pin = 0; pin < width; pin++) {
            g_autofree char *name = g_strdup_printf("%s[%u]", text, pin);
            if (!parse_probe(source, name, &map->probe[pin], error))
                return FALSE;
        }
        return TRUE;
    }
    *dots = '\0';
    int first, last;
    if (!parse_probe(source, text, &first, error) || !parse_probe(source, dots + 2, &last, error))
        return FALSE;
    if ((guint)ABS(last - first) + 1 != width)
        return afe_file_source_fail(source, "pins", error,
                                    _("From “%s” to “%s” are %d probes, but the bus has %u pins."),
                                    text, dots + 2, ABS(last - first) + 1, width);
    for (int pin = 0; pin < (int)width; pin++)
        map->probe[pin] = last > first ? first + pin : first - pin;
    return TRUE;
}

static gboolean map_item(AfeFileSource *source, char *item, AfeProbeMap *map, GError **error)
{
    const AfeChip *chip = source->info->chip;
    char *probe = strchr(item, '=');
    if (!probe)
        return afe_file_source_fail(source, "pins", error,
                                    _("“%s” in --pins is not of the form PIN=PROBE."), item);
    *probe++ = '\0';
    g_strstrip(probe);
    int pin = afe_chip_pin(chip, g_strstrip(item));
    if (pin < 0 && g_ascii_strcasecmp(item, "data") == 0)
        return map_bus(source, probe, map, error);
    if (pin < 0) {
        g_autoptr(GString) names = g_string_new("data");
        for (guint i = 0; i < chip->pins.count; i++)
            g_string_append_printf(names, ", %s", chip->pins.names[i]);
        return afe_file_source_fail(source, "pins", error,
                                    _("The %s has no pin “%s”. --pins takes PIN=PROBE, for: %s."),
                                    chip->name, item, names->str);
    }
    map->probe[pin] = AFE_NO_PROBE;
    return g_ascii_strcasecmp(probe, "none") == 0 ||
           parse_probe(source, probe, &map->probe[pin], error);
}

static int find_by_name(const AfeFileInfo *info, int pin)
{
    static const char *const bus_names[] = {"D", "DB", "DOUT", "DATA"};
    const AfeChip *chip = info->chip;
    int probe = find_probe(info, chip->pins.names[pin]);
    for (gsize i = 0; probe == UNSET && pin < (int)chip->pins.n_data && i < G_N_ELEMENTS(bus_names);
         i++) {
        g_autofree char *name = g_strdup_printf("%s%d", bus_names[i], pin);
        probe = find_probe(info, name);
    }
    return probe < 0 ? UNSET : probe;
}

static gboolean is_needed(const AfeChip *chip, int pin)
{
    const AfeTiming *timing = &chip->timing;
    return pin < (int)chip->pins.n_data || pin == timing->clock || pin == timing->cycle_pin ||
           pin == timing->line;
}

static gboolean complete_map(AfeFileSource *source, AfeProbeMap *map, GError **error)
{
    const AfeChip *chip = source->info->chip;
    const AfeTiming *timing = &chip->timing;
    g_autoptr(GString) missing = g_string_new(NULL);
    for (int pin = 0; pin < AFE_MAX_PINS; pin++) {
        int *probe = &map->probe[pin];
        if (!is_needed(chip, pin))
            *probe = AFE_NO_PROBE;
        if (*probe == UNSET)
            *probe = find_by_name(source->info, pin);
        /* A bus that carries other things between lines cannot be read without the line pin. */
        if (*probe == UNSET && pin == timing->line && chip->serial.kind != AFE_SERIAL_BUS) {
            *probe = AFE_NO_PROBE;
            afe_file_info_warn(source->info,
                               _("No probe is known for %s, so the recording was read as one "
                                 "record, with any blanking. Name one in --pins, or add %s=none."),
                               chip->pins.names[pin], chip->pins.names[pin]);
        }
        gboolean may_lack = !is_needed(chip, pin) || pin == timing->line || pin == timing->clock ||
                            (pin == timing->cycle_pin && map->probe[timing->clock] == AFE_NO_PROBE);
        if (*probe == UNSET || (*probe == AFE_NO_PROBE && !may_lack))
            g_string_append_printf(missing, "%s%s", missing->len ? ", " : "",
                                   chip->pins.names[pin]);
    }
    if (missing->len == 0)
        return TRUE;
    g_autofree char *list = list_probes(source->info);
    const char *clock = chip->pins.names[timing->clock];
    return afe_file_source_fail(
        source, "pins", error,
        _("No probe is known for: %s. Give --pins data=FIRST..LAST,%s=PROBE and so on, or %s=none "
          "if the analyser took one sample per pixel. The probes are: %s."),
        missing->str, clock, clock, list);
}

gboolean afe_probe_map_find(AfeFileSource *source, AfeProbeMap *map, GError **error)
{
    AfeFileInfo *info = source->info;
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++)
        map->probe[pin] = UNSET;
    g_auto(GStrv) items =
        g_strsplit_set(source->options->pins ? source->options->pins : "", ",;", -1);
    for (GStrv item = items; *item; item++) {
        if (*g_strstrip(*item) && !map_item(source, *item, map, error))
            return FALSE;
    }
    if (!complete_map(source, map, error))
        return FALSE;

    g_autoptr(GString) text = g_string_new(NULL);
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++) {
        if (map->probe[pin] == AFE_NO_PROBE)
            continue;
        AfeColumn *column = afe_file_info_column(info, map->probe[pin]);
        g_autofree char *name = name_probe(info, map->probe[pin]);
        if (column->used || column->kind != AFE_COLUMN_PROBE)
            return afe_file_source_fail(source, "pins", error,
                                        _("The probe “%s” cannot be %s: it is another pin’s, or is "
                                          "not a logic level. Check --pins."),
                                        name, info->chip->pins.names[pin]);
        column->used = TRUE;
        g_string_append_printf(text, "%s%s=%s", text->len ? "," : "", info->chip->pins.names[pin],
                               name);
    }
    info->pins = g_strdup(text->str);
    return TRUE;
}
