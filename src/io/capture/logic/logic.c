#include "io/capture/logic/logic.h"

#include "base/number.h"
#include "chip/modes.h"
#include "chip/timing/serial-decoder.h"
#include "io/capture/logic/framer.h"
#include "io/capture/logic/plain-bus.h"
#include "io/capture/logic/sections.h"

#include <string.h>

struct AfeLogic {
    AfeFileSource *source;
    AfeLogicPump pump;
    gpointer state;
    GDestroyNotify free_state;
    AfeLogicTime time;
    AfeBus bus;
    AfePlainBus plain; /* in use in its place, if it has a framer */
    const char *clock; /* the pin's name */
    guint32 inverted;
    AfeSections *sections; /* in the first pass of two */
    guint64 feeds;
    AfeFramer framer;
    guint given; /* of the framer's `ready` */
    guint64 position;
    gboolean ended;
};

AfeLogic *afe_logic_new(AfeFileSource *source, AfeLogicPump pump, gpointer state,
                        GDestroyNotify free_state)
{
    AfeLogic *logic = source->state = g_new(AfeLogic, 1);
    *logic = (AfeLogic){.source = source, .pump = pump, .state = state, .free_state = free_state};
    afe_framer_init(&logic->framer, source, &logic->bus);
    return logic;
}

void afe_logic_free(gpointer data)
{
    AfeLogic *logic = data;
    logic->free_state(logic->state);
    g_clear_pointer(&logic->sections, afe_sections_free);
    afe_framer_clear(&logic->framer);
    g_free(logic);
}

gboolean afe_logic_wants_every_sample(const AfeLogic *logic)
{
    return logic->plain.framer && logic->plain.strobe < 0 && logic->plain.period == 0;
}

void afe_logic_feed(AfeLogic *logic, double time, AfePinLevels levels)
{
    levels.high ^= logic->inverted;
    if (logic->sections) {
        afe_sections_feed(logic->sections, time, levels);
        return;
    }
    const AfeFileSection *section = &logic->source->section;
    guint64 feed = logic->feeds++;
    if (section->end > 0 && feed == section->end)
        afe_logic_end(logic, time);
    if (feed < section->start || logic->ended)
        return;
    if (logic->plain.framer)
        afe_plain_bus_feed(&logic->plain, time, levels);
    else if (feed > 0 && feed == section->start)
        afe_bus_join(&logic->bus, time, levels);
    else
        afe_bus_feed(&logic->bus, time, levels);
}

void afe_logic_end(AfeLogic *logic, double time)
{
    AfeFileInfo *info = logic->source->info;
    gboolean was_ended = logic->ended;
    logic->ended = TRUE;
    if (was_ended || logic->sections)
        return;
    if (logic->plain.framer) {
        afe_plain_bus_finish(&logic->plain, time, logic->clock);
    } else {
        afe_bus_finish(&logic->bus, time);
        afe_logic_judge_timing(info, &logic->bus, logic->time,
                               logic->framer.error ? NULL : &logic->framer.error);
    }
    if (logic->framer.error)
        return;
    afe_framer_finish(&logic->framer);
    if (!logic->framer.error && logic->position == 0 && logic->framer.ready->len == 0)
        afe_file_info_set_error(
            info, "pins", &logic->framer.error,
            _("No sample was found in %llu edges of %s. Check that --pins has the "
              "right probes, and that the recording shows a line. In use: %s"),
            (unsigned long long)logic->bus.edges + logic->plain.edges, logic->clock, info->pins);
}

static gboolean fill(AfeLogic *logic, GError **error)
{
    if (logic->given == logic->framer.ready->len) {
        g_array_set_size(logic->framer.ready, 0);
        logic->given = 0;
    }
    while (logic->framer.ready->len == 0 && !logic->ended && !logic->framer.error) {
        if (!logic->pump(logic, logic->state, error))
            return FALSE;
    }
    if (logic->framer.error)
        g_propagate_error(error, g_error_copy(logic->framer.error));
    return !logic->framer.error;
}

static gboolean find_sections(AfeLogic *logic, const AfeProbeMap *map, GError **error)
{
    AfeFileSource *source = logic->source;
    logic->sections = afe_sections_new(source, afe_probe_map_pins(map),
                                       afe_probes_show_bus(source, map), logic->time.seconds);
    return fill(logic, error) && afe_sections_choose(logic->sections, error);
}

/* The pipeline still holds samples from before the write, and a sequence of lines may be under way.
 */
static void enter_section(AfeLogic *logic)
{
    AfeFileInfo *info = logic->source->info;
    const AfeFileSection *section = &logic->source->section;
    guint cycles = afe_chip_latency(info->chip, &info->registers) + 1;
    info->knows_first_line = section->knows_first_line;
    logic->framer.unwanted_lines = section->skipped_lines;
    if (section->knows_first_line)
        logic->framer.stale = G_MAXUINT64;
    else if (section->start > 0)
        logic->framer.stale = (guint64)cycles * logic->bus.timing->samples_per_cycle;
}

static gboolean start_plain_bus(AfeLogic *logic, AfeProbeMap *map, GError **error)
{
    AfeFileSource *source = logic->source;
    guint bits = source->info->bits;
    if (bits == 0)
        return afe_file_source_fail(
            source, "bits", error,
            _("This is a logic analyser’s recording. Give --chip to decode it by a chip’s timing, "
              "or --bits for a plain bus."));
    if (source->options->section > 1)
        return afe_file_source_fail(source, "section", error,
                                    _("--section needs probes on the serial port."));
    AfePins pins;
    afe_plain_bus_name_pins(&pins, bits);
    if (!afe_probes_take_plain_bus(source, &pins, map, error))
        return FALSE;
    logic->clock = pins.names[bits];
    logic->inverted = map->inverted;
    logic->framer.is_record = TRUE;
    logic->plain = (AfePlainBus){&logic->framer, logic->time, .width = bits,
                                 .strobe = map->probe[bits] >= 0 ? (int)bits : -1,
                                 .enable = map->probe[bits + 1] >= 0 ? (int)bits + 1 : -1};
    return afe_plain_bus_start(&logic->plain, map, logic->clock, error) && fill(logic, error);
}

static gboolean start_clockless(AfeLogic *logic, const AfeTiming *timing, const AfeProbeMap *map,
                                GError **error)
{
    const AfeRead *read = &timing->reads[0];
    if (read->width != logic->source->info->bits || !logic->framer.is_record)
        return afe_file_source_fail(
            logic->source, "pins", error,
            _("This recording cannot be decoded without %s. That takes one sample per pixel, a bus "
              "as wide as the codes, and no line pin."),
            logic->clock);
    logic->plain = (AfePlainBus){&logic->framer, logic->time,  read->first_pin,
                                 read->width,    .strobe = -1, .enable = -1};
    return afe_plain_bus_start(&logic->plain, map, logic->clock, error);
}

gboolean afe_logic_start(AfeLogic *logic, AfeLogicTime time, AfeProbeMap *map, GError **error)
{
    AfeFileSource *source = logic->source;
    const AfeChip *chip = source->info->chip;
    logic->time = time;
    if (!chip || chip->timing.n_phases == 0)
        return start_plain_bus(logic, map, error);
    if (!afe_probes_find(source, map, error))
        return FALSE;
    logic->clock = chip->pins.names[chip->timing.clock];
    logic->inverted = map->inverted;
    gboolean clockless = map->probe[chip->timing.clock] == AFE_NO_PROBE;
    guint32 port = afe_port_write_pins(chip);
    if (port && (afe_probe_map_pins(map) & port) == port && source->section.end == 0)
        return find_sections(logic, map, error);
    if (source->options->section > 1 && source->section.end == 0)
        return afe_file_source_fail(source, "section", error,
                                    _("--section needs probes on the serial port."));
    if (!afe_modes_check(chip, &source->info->registers, NAN, error) ||
        !afe_probes_take_bus(source, map, error))
        return FALSE;

    const AfeTiming *timing = afe_chip_timing(chip, &source->info->registers);
    gboolean has_line_pin = timing->line >= 0 && map->probe[timing->line] >= 0;
    logic->framer.is_record = !has_line_pin;
    if (clockless && !start_clockless(logic, timing, map, error))
        return FALSE;
    afe_bus_init(&logic->bus, chip, &source->info->registers, has_line_pin, &afe_framer_listener,
                 &logic->framer);
    enter_section(logic);
    if (!fill(logic, error))
        return FALSE;
    source->info->starts_anywhere = TRUE;
    if (logic->framer.starts == 0)
        source->info->known_period = clockless ? 1 : timing->samples_per_cycle;
    return TRUE;
}

gboolean afe_logic_read(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    AfeLogic *logic = source->state;
    if (!fill(logic, error))
        return FALSE;
    for (; logic->given < logic->framer.ready->len && chunk->count < AFE_CHUNK_SIZE;
         logic->position++) {
        int code = g_array_index(logic->framer.ready, int, logic->given++);
        if (code == AFE_BUS_NO_SAMPLE && !source->options->skip_invalid)
            return afe_file_source_fail(source, "skip-invalid", error,
                                        _("At sample %llu a data pin is neither 0 nor 1. "
                                          "--skip-invalid skips such samples."),
                                        (unsigned long long)logic->position + 1);
        chunk->values[chunk->count++] = code == AFE_BUS_NO_SAMPLE ? AFE_NO_VALUE : code;
    }
    return TRUE;
}

double afe_logic_find_rate(const char *text, const char *label)
{
    const char *start = strstr(text, label);
    if (!start)
        return 0;
    start += strlen(label);
    g_autofree char *rate = g_strndup(start, strcspn(start, "\n"));
    double hz;
    return afe_number_parse_hz(g_strstrip(rate), &hz) && hz > 0 ? hz : 0;
}
