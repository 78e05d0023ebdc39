#include "io/capture/logic/probes.h"

static gboolean map_columns(AfeFileSource *source, AfeProbeMap *map, GError **error)
{
    AfeFileInfo *info = source->info;
    g_autofree AfeProbeName *probes = g_new(AfeProbeName, info->columns->len);
    for (guint i = 0; i < info->columns->len; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        probes[i] = (AfeProbeName){column->name, column->kind == AFE_COLUMN_PROBE};
    }
    AfeProbeList list = {info->chip, probes, info->columns->len};
    if (!afe_probe_map_parse(map, &list, source->options->pins, afe_probe_bus_pins(info->chip),
                             error) ||
        !afe_probe_map_check_bus(map, &list, error))
        return FALSE;
    info->pins = afe_probe_map_format(map, &list, error);
    return info->pins != NULL;
}

gboolean afe_probe_map_find(AfeFileSource *source, AfeProbeMap *map, GError **error)
{
    AfeFileInfo *info = source->info;
    const AfeChip *chip = info->chip;
    g_autoptr(GError) cause = NULL;
    if (!map_columns(source, map, &cause))
        return afe_file_source_fail(source, "pins", error, "%s", cause->message);

    int line = chip->timing.line;
    if (line >= 0 && map->probe[line] == AFE_UNKNOWN_PROBE)
        afe_file_info_warn(info,
                           _("No probe is known for %s, so the recording was read as one "
                             "record, with any blanking. Name one in --pins, or add %s=none."),
                           chip->pins.names[line], chip->pins.names[line]);
    for (guint pin = 0; pin < AFE_MAX_PINS; pin++) {
        if (map->probe[pin] >= 0)
            afe_file_info_column(info, map->probe[pin])->used = TRUE;
        else
            map->probe[pin] = AFE_NO_PROBE;
    }
    return TRUE;
}
