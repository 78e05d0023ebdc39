#include "io/capture/logic/logic.h"

#include "base/number.h"
#include "chip/modes.h"
#include "chip/timing/serial-decoder.h"
#include "io/capture/logic/sections.h"

#include <string.h>

/* With no line start in so many samples, the recording is one record. */
#define MAX_OPENING (1u << 22)

struct AfeLogic {
    AfeFileSource *source;
    AfeLogicPump pump;
    gpointer state;
    GDestroyNotify free_state;
    AfeLogicTime time;
    AfeBus bus;
    gboolean clockless;
    AfeSections *sections; /* in the first pass of two */
    guint64 feeds;
    guint unwanted_lines;
    guint64 stale; /* samples still to come that were converted before the section's write */

    GArray *line;    /* int: since the last line start, or since the recording's */
    guint64 in_line; /* how many samples the line pin has framed, kept or not */
    GArray *opening; /* what came before the first line start */
    guint64 opening_length;
    guint64 starts;
    gboolean is_record;

    GArray *ready;
    guint given; /* of `ready` */
    guint64 position;
    gboolean ended;
    GError *error;
};

static GArray *new_samples(void)
{
    return g_array_new(FALSE, FALSE, sizeof(int));
}

AfeLogic *afe_logic_new(AfeFileSource *source, AfeLogicPump pump, gpointer state,
                        GDestroyNotify free_state)
{
    AfeLogic *logic = source->state = g_new(AfeLogic, 1);
    *logic = (AfeLogic){.source = source,
                        .pump = pump,
                        .state = state,
                        .free_state = free_state,
                        .line = new_samples(),
                        .opening = new_samples(),
                        .ready = new_samples()};
    return logic;
}

void afe_logic_free(gpointer data)
{
    AfeLogic *logic = data;
    logic->free_state(logic->state);
    g_clear_pointer(&logic->sections, afe_sections_free);
    g_array_unref(logic->line);
    g_array_unref(logic->opening);
    g_array_unref(logic->ready);
    g_clear_error(&logic->error);
    g_free(logic);
}

static const char *line_pin(const AfeLogic *logic)
{
    const AfeChip *chip = logic->source->info->chip;
    return chip->pins.names[chip->timing.line];
}

static void give(AfeLogic *logic, GArray *samples, guint64 count)
{
    g_array_append_vals(logic->ready, samples->data, (guint)count);
    g_array_set_size(samples, 0);
}

static void close_line(AfeLogic *logic, gboolean by_end_of_file)
{
    AfeFileSource *source = logic->source;
    guint length = logic->line->len;
    gboolean first = source->pixels == 0;
    if (first)
        source->pixels = source->options->pixels ? source->options->pixels : length;

    if (by_end_of_file && !first && length < source->pixels) {
        afe_file_info_warn(source->info,
                           _("The recording ends within a line, which was left out."));
    } else if (length == 0 || length < source->pixels ||
               (length > source->pixels && !by_end_of_file)) {
        afe_file_info_set_error(
            source->info, "pixels", &logic->error,
            length == 0 ? _("%s frames no pixel in line %llu. If it only marks a line’s start, "
                            "give --pixels; otherwise check --pins.")
                        : _("%s frames lines of different lengths, from line %llu on, or shorter "
                            "ones than --pixels. Give --pixels with the shortest."),
            line_pin(logic), (unsigned long long)logic->starts);
    } else {
        /* A recording that the line pin triggered begins with a whole line. */
        if (first && logic->opening_length == logic->in_line &&
            logic->opening->len >= source->pixels)
            give(logic, logic->opening, source->pixels);
        give(logic, logic->line, source->pixels);
    }
}

static void on_line_start(gpointer data)
{
    AfeLogic *logic = data;
    if (logic->error)
        return;
    if (logic->unwanted_lines > 0) {
        logic->unwanted_lines--;
        return;
    }
    logic->stale = 0;
    if (logic->is_record) {
        afe_file_info_set_error(logic->source->info, "pins", &logic->error,
                                _("%s starts a line only after millions of samples. Add %s=none to "
                                  "--pins to read one record."),
                                line_pin(logic), line_pin(logic));
    } else if (logic->starts > 0) {
        close_line(logic, FALSE);
    } else {
        g_array_append_vals(logic->opening, logic->line->data, logic->line->len);
        /* A write may have cut into the line before. */
        logic->opening_length = logic->source->section.start > 0 ? G_MAXUINT64 : logic->in_line;
    }
    g_array_set_size(logic->line, 0);
    logic->in_line = 0;
    logic->starts++;
}

static void on_sample(int code, gboolean in_line, gpointer data)
{
    AfeLogic *logic = data;
    AfeFileSource *source = logic->source;
    if (logic->stale > 0) {
        logic->stale--;
        return;
    }
    guint64 pixels = logic->starts > 0 ? source->options->pixels : 0;
    /* A chip with a bus of its own goes on converting, so its line pin may be a short pulse. */
    gboolean runs_on = pixels && !logic->bus.floats;
    logic->in_line += in_line;
    if (logic->error || !(in_line || runs_on) || (pixels && logic->line->len == pixels))
        return;
    g_array_append_val(logic->is_record ? logic->ready : logic->line, code);
    if (logic->starts == 0 && logic->line->len == MAX_OPENING) {
        logic->is_record = TRUE;
        give(logic, logic->line, MAX_OPENING);
    }
    if (logic->line->len > AFE_FILE_MAX_PIXELS)
        afe_file_info_set_error(source->info, "pins", &logic->error,
                                _("A line is longer than the limit of %u pixels. Add %s=none to "
                                  "--pins to read one record."),
                                AFE_FILE_MAX_PIXELS, line_pin(logic));
}

gboolean afe_logic_wants_every_sample(const AfeLogic *logic)
{
    return logic->clockless;
}

void afe_logic_feed(AfeLogic *logic, double time, AfePinLevels levels)
{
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
    if (!logic->clockless) {
        (feed > 0 && feed == section->start ? afe_bus_join : afe_bus_feed)(&logic->bus, time,
                                                                           levels);
        return;
    }
    const AfeRead *read = &logic->bus.timing->reads[0];
    guint32 mask = (1u << read->width) - 1;
    int code = (int)(levels.high >> read->first_pin & mask);
    on_sample(levels.unknown >> read->first_pin & mask ? AFE_BUS_NO_SAMPLE : code, TRUE, logic);
}

void afe_logic_end(AfeLogic *logic, double time)
{
    AfeFileInfo *info = logic->source->info;
    gboolean was_ended = logic->ended;
    logic->ended = TRUE;
    if (was_ended || logic->sections)
        return;
    if (!logic->clockless) {
        afe_bus_finish(&logic->bus, time);
        afe_logic_judge_timing(info, &logic->bus, logic->time, logic->error ? NULL : &logic->error);
    }
    if (logic->error)
        return;
    /* A line alone in its file is one record, however it ends. */
    if (logic->starts == 0 || (logic->starts == 1 && logic->opening_length != logic->in_line &&
                               !logic->source->options->pixels))
        give(logic, logic->line, logic->line->len);
    else
        close_line(logic, TRUE);
    if (!logic->error && logic->position == 0 && logic->ready->len == 0)
        afe_file_info_set_error(
            info, "pins", &logic->error,
            _("No sample was found in %llu edges of %s. Check that --pins has the "
              "right probes, and that the recording shows a line. In use: %s"),
            (unsigned long long)logic->bus.edges, info->chip->pins.names[info->chip->timing.clock],
            info->pins);
}

static gboolean fill(AfeLogic *logic, GError **error)
{
    if (logic->given == logic->ready->len) {
        g_array_set_size(logic->ready, 0);
        logic->given = 0;
    }
    while (logic->ready->len == 0 && !logic->ended && !logic->error) {
        if (!logic->pump(logic, logic->state, error))
            return FALSE;
    }
    if (logic->error)
        g_propagate_error(error, g_error_copy(logic->error));
    return !logic->error;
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
    logic->unwanted_lines = section->skipped_lines;
    if (section->knows_first_line)
        logic->stale = G_MAXUINT64;
    else if (section->start > 0)
        logic->stale = (guint64)cycles * logic->bus.timing->samples_per_cycle;
}

gboolean afe_logic_start(AfeLogic *logic, AfeLogicTime time, AfeProbeMap *map, GError **error)
{
    static const AfeBusListener listener = {on_line_start, on_sample};
    AfeFileSource *source = logic->source;
    const AfeChip *chip = source->info->chip;
    if (!chip || chip->timing.n_phases == 0)
        return afe_file_source_fail(
            source, "chip", error,
            _("This is a logic analyser’s recording, which takes a chip’s timing to "
              "decode. Give --chip, for a chip file with a [timing] section."));
    if (!afe_probes_find(source, map, error))
        return FALSE;
    logic->time = time;
    logic->clockless = map->probe[chip->timing.clock] == AFE_NO_PROBE;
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
    logic->is_record = !has_line_pin;
    if (logic->clockless &&
        (!time.every_sample || timing->reads[0].width != chip->bits || has_line_pin))
        return afe_file_source_fail(
            source, "pins", error,
            _("This recording cannot be decoded without %s. That takes one sample per pixel, a bus "
              "as wide as the codes, and no line pin."),
            chip->pins.names[timing->clock]);
    afe_bus_init(&logic->bus, chip, &source->info->registers, has_line_pin, &listener, logic);
    enter_section(logic);
    if (!fill(logic, error))
        return FALSE;
    source->info->starts_anywhere = TRUE;
    if (logic->starts == 0)
        source->info->known_period = logic->clockless ? 1 : timing->samples_per_cycle;
    return TRUE;
}

gboolean afe_logic_read(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    AfeLogic *logic = source->state;
    if (!fill(logic, error))
        return FALSE;
    for (; logic->given < logic->ready->len && chunk->count < AFE_CHUNK_SIZE; logic->position++) {
        int code = g_array_index(logic->ready, int, logic->given++);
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
