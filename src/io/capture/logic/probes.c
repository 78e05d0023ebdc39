#include "io/capture/logic/probes.h"

#include "chip/timing/serial-decoder.h"

static void clear_list(AfeProbeList *list)
{
    g_free((gpointer)list->probes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeProbeList, clear_list)

static AfeProbeList list_probes(const AfeFileInfo *info, const AfePins *pins, int clock)
{
    AfeProbeName *probes = g_new(AfeProbeName, info->columns->len);
    for (guint i = 0; i < info->columns->len; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        probes[i] = (AfeProbeName){column->name, column->kind == AFE_COLUMN_PROBE};
    }
    return (AfeProbeList){pins, probes, info->columns->len, pins->names[clock]};
}

static AfeProbeList list_columns(const AfeFileInfo *info)
{
    return list_probes(info, &info->chip->pins, info->chip->timing.clock);
}

static void mark_used(AfeFileInfo *info, const AfeProbeMap *map)
{
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++) {
        if (map->probe[pin] >= 0)
            afe_file_info_column(info, map->probe[pin])->used = TRUE;
    }
}

gboolean afe_probes_find(AfeFileSource *source, AfeProbeMap *map, GError **error)
{
    const AfeChip *chip = source->info->chip;
    g_auto(AfeProbeList) list = list_columns(source->info);
    g_autoptr(GError) cause = NULL;
    guint32 port = afe_port_write_pins(chip);
    guint32 wanted =
        afe_probe_bus_pins(chip) | port | (port ? afe_pin_mask(chip->serial.reset) : 0);
    if (!afe_probe_map_parse(map, &list, source->options->pins, wanted, &cause))
        return afe_file_source_fail(source, "pins", error, "%s", cause->message);

    /* A lone "reset" is more likely the whole design's than the chip's. */
    guint32 own = (wanted & ~afe_probe_bus_pins(chip));
    gboolean has_port = (afe_probe_map_pins(map) & port) == port;
    if (!has_port && __builtin_popcount(afe_probe_map_pins(map) & port & own) > 1)
        afe_file_info_warn(
            source->info,
            _("Register writes were not decoded: that takes probes on %s, %s and %s."),
            chip->pins.names[chip->serial.clock], chip->pins.names[chip->serial.data_in],
            chip->pins.names[chip->serial.select]);
    for (; !has_port && own; own &= own - 1)
        map->probe[__builtin_ctz(own)] = AFE_NO_PROBE;
    g_free(source->info->pins);
    source->info->pins = afe_probe_map_format(map, &list, &cause);
    return !cause || afe_file_source_fail(source, "pins", error, "%s", cause->message);
}

gboolean afe_probes_show_bus(const AfeFileSource *source, const AfeProbeMap *map)
{
    g_auto(AfeProbeList) list = list_columns(source->info);
    return afe_probe_map_check_bus(map, source->info->chip, &list, NULL);
}

gboolean afe_probes_take_bus(AfeFileSource *source, AfeProbeMap *map, GError **error)
{
    AfeFileInfo *info = source->info;
    const AfeChip *chip = info->chip;
    g_auto(AfeProbeList) list = list_columns(info);
    g_autoptr(GError) cause = NULL;
    if (!afe_probe_map_check_bus(map, chip, &list, &cause))
        return afe_file_source_fail(source, "pins", error, "%s", cause->message);

    int line = chip->timing.line;
    if (line >= 0 && map->probe[line] == AFE_UNKNOWN_PROBE)
        afe_file_info_warn(info,
                           _("No probe is known for %s, so the recording was read as one "
                             "record, with any blanking. Name one in --pins, or add %s=none."),
                           chip->pins.names[line], chip->pins.names[line]);
    mark_used(info, map);
    return TRUE;
}

static char *name_probe(const AfeProbeList *list, guint number)
{
    const char *name = list->probes[number - 1].name;
    return name ? g_strdup(name) : g_strdup_printf("#%u", number);
}

/* Where the probes are the bus, or the bus and one more at either end, these are all the ways. */
static void offer_maps(const AfeProbeList *list, GError **error)
{
    guint first = 0, count = 0, bits = list->pins->n_data;
    for (guint i = list->count; i-- > 0;) {
        first = list->probes[i].is_logic ? i + 1 : first;
        count += list->probes[i].is_logic;
    }
    for (guint way = 0; (count == bits || count == bits + 1) && way < 2 * (count - bits + 1);
         way++) {
        guint left = first + way / 2, right = left + bits - 1;
        g_autofree char *clock =
            count == bits ? g_strdup("none") : g_strdup_printf("#%u", way / 2 ? first : right + 1);
        g_autofree char *value = g_strdup_printf("data=#%u..#%u,CLK=%s", way % 2 ? right : left,
                                                 way % 2 ? left : right, clock);
        g_autofree char *lowest = name_probe(list, way % 2 ? right : left);
        g_autofree char *highest = name_probe(list, way % 2 ? left : right);
        g_autofree char *edge =
            count == bits ? NULL : name_probe(list, way / 2 ? first : right + 1);
        g_autofree char *label =
            edge ? g_strdup_printf(_("%s (LSB) to %s, clock %s"), lowest, highest, edge)
                 : g_strdup_printf(_("%s (LSB) to %s, no clock"), lowest, highest);
        afe_error_offer(error, "pins", value, label);
    }
}

gboolean afe_probes_take_plain_bus(AfeFileSource *source, const AfePins *pins, AfeProbeMap *map,
                                   GError **error)
{
    int clock = (int)pins->n_data;
    g_auto(AfeProbeList) list = list_probes(source->info, pins, clock);
    g_autoptr(GError) cause = NULL;
    if (afe_probe_map_parse(map, &list, source->options->pins, (1u << pins->count) - 1, &cause)) {
        guint32 missing = (~afe_probe_map_pins(map) & (afe_pin_mask(clock) - 1)) |
                          (map->probe[clock] == AFE_UNKNOWN_PROBE ? afe_pin_mask(clock) : 0);
        if (afe_probe_list_require(&list, missing, list.clock, &cause))
            source->info->pins = afe_probe_map_format(map, &list, &cause);
    }
    if (!cause) {
        mark_used(source->info, map);
        return TRUE;
    }
    afe_file_info_set_error(source->info, "pins", error, "%s", cause->message);
    offer_maps(&list, error);
    return FALSE;
}
