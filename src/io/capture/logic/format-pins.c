/* A logic analyser's export as a table: one column a probe, and perhaps one of time. */
#include "io/capture/logic/logic.h"
#include "io/capture/text/table.h"

#include <string.h>

#define ROWS_PER_PUMP 4096

typedef struct {
    AfeTextTable *table;
    AfeProbeMap map;
    AfeTextSpan *cells;
    int time_column; /* or -1: the rows count the time */
    double time;
} Pins;

static void free_pins(gpointer state)
{
    g_free(((Pins *)state)->cells);
    g_free(state);
}

/* sigrok heads every column "logic", and names the probes in a comment. */
static void take_names_from_comment(AfeTextTable *table)
{
    const AfeFileInfo *info = table->source->info;
    const char *start = strstr(table->comments, "Channels (");
    start = start ? strstr(start, "): ") : NULL;
    if (!start)
        return;
    AfeTextSpan names = {start + 3, strcspn(start + 3, "\n")}, name;
    for (guint i = 0; i < info->columns->len; i++) {
        AfeColumn *column = afe_file_info_column(info, i);
        if (column->kind != AFE_COLUMN_PROBE ||
            (column->name && !g_str_equal(column->name, "logic")) ||
            !afe_cells_next(&names, ',', &name))
            continue;
        g_free(column->name);
        column->name = afe_printable(name.start, name.length);
    }
}

/* From a name such as "Time [s]", "t (ns)" or "time_us"; 0 if it has no unit. */
static double find_unit_s(const char *name)
{
    g_autoptr(GRegex) regex = g_regex_new("[[(_ /]([num]|µ|μ)?s[])]?$", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!name || !g_regex_match(regex, name, 0, &match))
        return 0;
    g_autofree char *prefix = g_match_info_fetch(match, 1);
    return !prefix || !*prefix ? 1 : *prefix == 'n' ? 1e-9 : *prefix == 'm' ? 1e-3 : 1e-6;
}

static AfeLogicTime sort_columns(Pins *pins)
{
    AfeTextTable *table = pins->table;
    const AfeFileInfo *info = table->source->info;
    pins->time_column = -1;
    for (guint i = 0; i < info->columns->len; i++) {
        AfeColumn *column = afe_file_info_column(info, i);
        const AfeColumnStats *stats = &table->stats[i];
        if (stats->numbers > 0 && stats->fractions == 0 && stats->min >= 0 && stats->max <= 1)
            column->kind = AFE_COLUMN_PROBE;
        else if (stats->numbers == table->n_rows && !stats->falls && pins->time_column < 0)
            pins->time_column = (int)i;
    }
    take_names_from_comment(table);

    /* sigrok writes "Samplerate" or "samplerate". */
    double rate_hz = afe_logic_find_rate(table->comments, "amplerate:");
    if (pins->time_column < 0)
        return (AfeLogicTime){rate_hz > 0 ? 1 / rate_hz : 0, rate_hz > 0, TRUE};
    const char *name = afe_file_info_column(info, pins->time_column)->name;
    return (AfeLogicTime){.seconds = find_unit_s(name), .every_sample = TRUE};
}

static gboolean feed_row(AfeLogic *logic, Pins *pins, AfeTextSpan row, GError **error)
{
    AfeTextTable *table = pins->table;
    unsigned long long line = table->lines->number;
    gboolean whole = afe_text_table_split(table, row, pins->cells);
    if (whole && pins->time_column >= 0) {
        AfeTextCell time = afe_cell_parse(pins->cells[pins->time_column], &table->dialect);
        whole = afe_cell_is_number(&time);
        pins->time = time.value;
    }
    AfePinLevels levels = {0};
    for (guint pin = 0; whole && pin < AFE_MAX_PINS; pin++) {
        if (pins->map.probe[pin] < 0)
            continue;
        AfeTextSpan text = pins->cells[pins->map.probe[pin]];
        AfeTextCell cell = afe_cell_parse(text, &table->dialect);
        if (afe_text_span_equal(text, "x") || afe_text_span_equal(text, "z"))
            levels.unknown |= 1u << pin;
        else
            whole = cell.kind == AFE_CELL_INTEGER && (cell.value == 0 || cell.value == 1);
        levels.high |= (guint32)(cell.value == 1) << pin;
    }
    /* A row that is lost may hold a clock edge, so none can be skipped. */
    if (!whole)
        return afe_file_source_fail(table->source, NULL, error,
                                    _("The row on line %llu does not give each pin as 0 or 1. "
                                      "Correct the file, or export it again."),
                                    line);
    afe_logic_feed(logic, pins->time, levels);
    pins->time += pins->time_column < 0;
    return TRUE;
}

static gboolean pump(AfeLogic *logic, gpointer state, GError **error)
{
    Pins *pins = state;
    for (guint n = 0; n < ROWS_PER_PUMP; n++) {
        AfeTextSpan row;
        if (!afe_text_table_next(pins->table, &row, error))
            return FALSE;
        if (!row.start) {
            afe_logic_end(logic, pins->time);
            break;
        }
        if (!feed_row(logic, pins, row, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean open_pins(AfeFileSource *source, GError **error)
{
    Pins *pins = g_new0(Pins, 1);
    pins->table = source->table;
    pins->cells = g_new0(AfeTextSpan, source->info->columns->len + 1);
    AfeLogic *logic = afe_logic_new(source, pump, pins, free_pins);
    return afe_text_table_check_width(pins->table, error) &&
           afe_logic_start(logic, sort_columns(pins), &pins->map, error);
}

const AfeFormat afe_format_pins = {open_pins, afe_logic_read, afe_logic_free};
