#include "io/capture/logic/sections.h"

#include "chip/timing/serial-decoder.h"

#include <string.h>

#define MAX_LISTED 10000
/* Fewer samples than this, with no line's start, only lie between two writes of one update. */
#define LEAST_RECORD 256

typedef struct {
    AfeFileSection range;
    double start_s;
    AfeRegisters registers;
    guint8 written[AFE_MAX_REGISTERS];
    guint64 starts;
    guint64 samples;
    guint64 number;
} Section;

struct AfeSections {
    AfeFileSource *source;
    const AfeChip *chip;
    AfeWriteLog *log;
    double seconds;
    gboolean has_bus, has_clock, has_line_pin;
    AfePortDecoder port;
    AfeBus bus;

    guint64 feeds;
    gboolean counts_lines; /* the sequence of lines has been restarted */
    guint64 lines;         /* since then */
    Section open, best;
    guint opening_write; /* the one after which `open` starts, from 1; 0 if none is listed */
    guint64 others;      /* writes to other chips on the bus */
    guint64 doubts;
};

static void on_line_start(gpointer data)
{
    AfeSections *sections = data;
    sections->lines++;
    sections->open.starts++;
}

static void on_sample(G_GNUC_UNUSED int code, gboolean in_line, gpointer data)
{
    Section *open = &((AfeSections *)data)->open;
    open->samples += in_line;
}

static void start_bus(AfeSections *sections)
{
    static const AfeBusListener listener = {on_line_start, on_sample};
    afe_bus_init(&sections->bus, sections->chip, &sections->open.registers, sections->has_line_pin,
                 &listener, sections);
}

AfeSections *afe_sections_new(AfeFileSource *source, guint32 pins, gboolean has_bus, double seconds)
{
    const AfeChip *chip = source->info->chip;
    AfeSections *sections = g_new(AfeSections, 1);
    *sections = (AfeSections){
        .source = source,
        .chip = chip,
        .log = afe_write_log_new(),
        .seconds = seconds > 0 ? seconds : NAN,
        .has_bus = has_bus,
        .has_clock = (pins & afe_pin_mask(chip->timing.clock)) != 0,
        .has_line_pin = (pins & afe_pin_mask(chip->timing.line)) != 0,
        .open.registers = source->info->registers,
    };
    afe_port_decoder_init(&sections->port, chip, (pins & afe_pin_mask(chip->serial.reset)) != 0,
                          seconds);
    start_bus(sections);
    return sections;
}

void afe_sections_free(AfeSections *sections)
{
    afe_write_log_unref(sections->log);
    g_free(sections);
}

/* One that shows a line's start beats one that shows none, and then the longer wins. */
static gboolean is_better(const Section *section, const Section *best)
{
    if ((section->starts > 0) != (best->starts > 0))
        return section->starts > 0;
    return section->samples >= best->samples;
}

static void close_section(AfeSections *sections, gboolean is_last)
{
    AfeWriteLog *log = sections->log;
    Section *open = &sections->open;
    open->range.end = is_last ? G_MAXUINT64 : sections->feeds;
    gboolean has_line = open->starts > open->range.skipped_lines;
    gboolean is_alone = is_last && log->n_sections == 0;
    if (open->samples == 0 || (!has_line && !is_alone && open->samples < LEAST_RECORD))
        return;
    open->number = ++log->n_sections;
    if (log->sections->len < MAX_LISTED)
        g_array_append_vals(log->sections, &(AfeLoggedSection){open->start_s, open->samples}, 1);
    if (sections->opening_write)
        g_array_index(log->writes, AfeLoggedWrite, sections->opening_write - 1).section =
            (guint)open->number;
    guint wanted = sections->source->options->section;
    if (wanted ? open->number == wanted : is_better(open, &sections->best))
        sections->best = *open;
}

static void open_section(AfeSections *sections, const AfeRegisters *registers, double time)
{
    Section *open = &sections->open;
    const AfeTiming *timing = afe_chip_timing(sections->chip, &open->registers);
    AfePattern pattern = afe_chip_pattern(sections->chip, registers);
    guint round = sections->counts_lines && sections->has_line_pin ? pattern.n_lines : 1;
    open->range = (AfeFileSection){
        .start = sections->feeds,
        .knows_first_line = round > 1,
        .skipped_lines = (guint)((round - sections->lines % round) % round),
    };
    open->registers = *registers;
    open->start_s = time * sections->seconds;
    open->starts = open->samples = 0;
    sections->opening_write =
        sections->log->n_writes <= MAX_LISTED ? sections->log->writes->len : 0;
    if (afe_chip_timing(sections->chip, registers) != timing)
        start_bus(sections);
}

static char *describe_write(const AfeChip *chip, const AfeRegister *reg, const AfeRegisters *before,
                            guint value)
{
    if (!reg)
        return g_strdup(_("The chip has no such register."));
    AfeRegisters written = *before;
    written.value[reg->address] = (guint16)value;
    g_autoptr(GString) text = g_string_new(NULL);
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        if (field->reg != reg)
            continue;
        g_autofree char *setting =
            afe_field_format(field, &written, afe_field_get(field, &written));
        g_string_append(text, text->len ? ", " : "");
        g_string_append_printf(
            text, afe_field_is_locked(field, before) ? _("%s = %s (locked: no effect)") : "%s = %s",
            field->name, setting);
    }
    return g_strdup(text->len ? text->str : afe_translate(reg->label));
}

static void list_event(AfeSections *sections, const AfePortEvent *event)
{
    const AfeChip *chip = sections->chip;
    if (sections->log->n_writes++ >= MAX_LISTED)
        return;
    AfeLoggedWrite write = {.time_s = event->time * sections->seconds,
                            .position = event->time,
                            .address = -1,
                            .doubtful = event->doubtful};
    if (event->kind == AFE_PORT_FRAME) {
        const AfeRegister *reg = afe_chip_register_at(chip, event->frame.address);
        write.address = (int)event->frame.address;
        write.value = event->frame.value;
        write.name = reg ? g_strdup(reg->name) : NULL;
        write.meaning = describe_write(chip, reg, &sections->open.registers, write.value);
    } else {
        write.doubtful = event->kind == AFE_PORT_BROKEN_FRAME;
        write.meaning = g_strdup(write.doubtful ? _("A frame with too few clocks")
                                                : _("A pulse on the reset pin"));
    }
    g_array_append_val(sections->log->writes, write);
}

/* A write that changes nothing, as from firmware that refreshes the chip, ends no section. */
static void take_event(AfeSections *sections, const AfePortEvent *event)
{
    const AfeChip *chip = sections->chip;
    Section *open = &sections->open;
    AfeRegisters registers = open->registers;
    const AfeRegister *restart = chip->timing.restart;
    gboolean is_frame = event->kind == AFE_PORT_FRAME;
    gboolean restarts = event->kind == AFE_PORT_RESET ||
                        (is_frame && restart && restart->address == event->frame.address);
    if (is_frame)
        afe_chip_take_write(chip, &registers, event->frame.address, event->frame.value);
    else if (restarts)
        registers = afe_chip_power_up(chip);
    guint round = afe_chip_pattern(chip, &registers).n_lines;
    gboolean shifts = restarts && round > 1 && (!sections->counts_lines || sections->lines % round);
    gboolean doubtful = event->doubtful || event->kind == AFE_PORT_BROKEN_FRAME;
    gboolean ends =
        !is_frame || shifts || memcmp(&registers, &open->registers, sizeof registers) != 0;

    if (ends)
        close_section(sections, FALSE);
    list_event(sections, event);
    sections->doubts += doubtful;
    sections->counts_lines |= restarts;
    sections->lines = restarts ? 0 : sections->lines;
    if (is_frame && event->frame.address < AFE_MAX_REGISTERS)
        open->written[event->frame.address] = TRUE;
    else if (event->kind == AFE_PORT_RESET)
        memset(open->written, chip->reset_known, sizeof open->written);
    if (ends)
        open_section(sections, &registers, event->time);
}

void afe_sections_feed(AfeSections *sections, double time, AfePinLevels levels)
{
    AfePortEvent event;
    if (afe_port_decoder_feed(&sections->port, time, levels, &event)) {
        gboolean is_frame = event.kind == AFE_PORT_FRAME;
        gboolean is_ours = event.frame.chip_address == sections->source->options->address;
        if (!is_frame || (!event.frame.read && is_ours))
            take_event(sections, &event);
        else
            sections->others += !event.frame.read;
    }
    if (sections->has_bus && sections->has_clock)
        afe_bus_feed(&sections->bus, time, levels);
    else
        sections->open.samples += sections->has_bus;
    sections->feeds++;
}

static void take_registers(const AfeSections *sections)
{
    const AfeChip *chip = sections->chip;
    const Section *best = &sections->best;
    AfeFileInfo *info = sections->source->info;
    g_autoptr(GString) unwritten = g_string_new(NULL);
    for (const AfeRegister *reg = chip->registers; reg < chip->registers + chip->n_registers;
         reg++) {
        info->registers_decoded |= best->written[reg->address];
        if (!best->written[reg->address] && !reg->reserved)
            g_string_append_printf(unwritten, "%s%s", unwritten->len ? ", " : "", reg->name);
    }
    info->registers = best->registers;
    info->registers_known = unwritten->len == 0;
    if (info->registers_decoded && !info->registers_known)
        afe_file_info_warn(info,
                           _("These registers were not written by then, so they are the defaults, "
                             "or as --set gives them: %s."),
                           unwritten->str);
}

static void warn(const AfeSections *sections)
{
    AfeFileInfo *info = sections->source->info;
    const AfeWriteLog *log = sections->log;
    if (log->n_writes > MAX_LISTED)
        afe_file_info_warn(info, _("Only the first %d of %llu register writes are listed."),
                           MAX_LISTED, (unsigned long long)log->n_writes);
    if (sections->doubts > 0)
        afe_file_info_warn(info, _("Some register frames could not be read for sure, so the "
                                   "registers may be wrong. Sample faster, and check the serial "
                                   "port’s probes."));
    if (sections->others > 0)
        afe_file_info_warn(info, _("Writes to other chips on the bus were left out. --address "
                                   "chooses the chip."));
    if (log->n_sections > 1 && !sections->source->options->section)
        afe_file_info_warn(info,
                           _("The registers change within the recording. Of its %llu sections, "
                             "only the longest was read: %llu. Choose another with --section."),
                           (unsigned long long)log->n_sections, (unsigned long long)log->section);
}

gboolean afe_sections_choose(AfeSections *sections, GError **error)
{
    AfeFileSource *source = sections->source;
    AfeWriteLog *log = sections->log;
    close_section(sections, TRUE);
    source->info->writes = afe_write_log_ref(log);
    log->section = sections->best.number;
    warn(sections);
    if (source->options->section > log->n_sections)
        return afe_file_source_fail(source, "section", error,
                                    _("There is no section %u: the recording has %llu."),
                                    source->options->section, (unsigned long long)log->n_sections);
    /* With no samples to choose from, the second pass says why. */
    if (log->section == 0)
        sections->best = sections->open;
    source->section = sections->best.range;
    take_registers(sections);
    return TRUE;
}
