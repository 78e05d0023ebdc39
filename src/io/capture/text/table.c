#include "io/capture/text/table.h"

#include "io/capture/text/head-reader.h"
#include "io/capture/text/log.h"
#include "io/capture/text/names.h"

#include <string.h>

#define SHOWN_ROWS 8
#define SHOWN_CELLS 16
#define NOTE_ROWS 12

void afe_text_table_free(AfeTextTable *table)
{
    g_free(table->stats);
    afe_text_head_free(table->head);
    g_clear_pointer(&table->lines, afe_text_lines_free);
    g_free(table);
}

static void add_number(AfeColumnStats *stats, double value)
{
    if (stats->numbers++ == 0) {
        stats->first = stats->last = stats->min = stats->max = value;
        return;
    }
    double step = value - stats->last;
    if (stats->numbers == 2) {
        stats->step = step;
        stats->later_min = value;
    } else {
        stats->later_leap = MAX(stats->later_leap, fabs(step));
        stats->later_min = MIN(stats->later_min, value);
    }
    if (step > 0 && (stats->least_rises == 0 || step < stats->least_rise)) {
        stats->least_rise = step;
        stats->least_rises = 0;
    }
    stats->least_rises += step > 0 && step == stats->least_rise;
    stats->falls |= step < 0;
    stats->stills += step == 0;
    stats->uneven |= step != stats->step;
    stats->jumps |= step != 0 && step != 1 && value != stats->first;
    stats->last = value;
    stats->former_min = stats->min;
    stats->min = MIN(stats->min, value);
    stats->max = MAX(stats->max, value);
}

static void add_cell(AfeColumnStats *stats, const AfeTextCell *cell, AfeTextSpan text)
{
    if (afe_cell_is_number(cell))
        add_number(stats, cell->value);
    stats->fractions += cell->kind == AFE_CELL_FRACTION;
    stats->grouped += cell->kind == AFE_CELL_FRACTION && cell->looks_grouped;
    stats->others += cell->kind == AFE_CELL_WORD || cell->kind == AFE_CELL_STAMP;
    stats->bare_hundreds +=
        cell->kind == AFE_CELL_INTEGER && text.length == 3 && cell->value >= 100;
    stats->stamps += cell->kind == AFE_CELL_STAMP;

    gboolean all_digits = afe_text_span_leading_digits(text) == text.length;
    stats->lettered += cell->kind == AFE_CELL_INTEGER && !all_digits;
    stats->volts += cell->volts;
    stats->hex_like += cell->looks_hex;
    stats->volt_units += afe_text_span_equal(text, "V") || afe_text_span_equal(text, "mV");
}

static gboolean is_short(AfeTextSpan row, char separator, guint n_cells)
{
    guint n = 0;
    for (AfeTextSpan text; n < n_cells && afe_cells_next(&row, separator, &text);)
        n++;
    return n < n_cells;
}

guint afe_text_table_base(const AfeTextTable *table, guint column)
{
    return column < table->head->bases->len ? table->head->bases->data[column] : 0;
}

AfeDialect afe_text_table_dialect(const AfeTextTable *table, guint column)
{
    AfeDialect dialect = table->dialect;
    guint base = afe_text_table_base(table, column);
    dialect.hex = base ? base == 16 : dialect.hex;
    dialect.base = base < 10 ? (guint8)base : 0;
    return dialect;
}

/* A row that is cut short is shown, but says nothing of the columns. */
static void survey_row(AfeTextTable *table, AfeTextSpan row, guint n_filled)
{
    AfeFileInfo *info = table->source->info;
    g_autoptr(GStrvBuilder) shown = info->rows->len < SHOWN_ROWS ? g_strv_builder_new() : NULL;
    guint n_columns = is_short(row, table->dialect.separator, n_filled) ? 0 : info->columns->len;
    table->n_rows += n_columns > 0;
    AfeTextSpan text;
    guint i = 0;
    for (; afe_cells_next(&row, table->dialect.separator, &text); i++) {
        AfeDialect dialect = afe_text_table_dialect(table, i);
        AfeTextCell cell = afe_cell_parse(text, &dialect);
        if (i < n_columns)
            add_cell(&table->stats[i], &cell, text);
        if (i == 0 && table->one_row)
            table->labelled = cell.kind == AFE_CELL_WORD && !cell.looks_hex;
        if (cell.decimal_mark && info->decimal == AFE_DECIMAL_AUTO)
            info->decimal = cell.decimal_mark == ',' ? AFE_DECIMAL_COMMA : AFE_DECIMAL_POINT;
        if (shown && i < SHOWN_CELLS) {
            g_autofree char *printable = afe_printable(text.start, text.length);
            g_strv_builder_add(shown, printable);
        }
        if (i > 0 || table->n_columns == 1)
            add_cell(&table->totals, &cell, text);
    }

    if (shown)
        g_ptr_array_add(info->rows, g_strv_builder_end(shown));
}

static AfeSeparator name_separator(const AfeTextTable *table)
{
    switch (table->dialect.separator) {
    case ',':
        return AFE_SEPARATOR_COMMA;
    case ';':
        return AFE_SEPARATOR_SEMICOLON;
    case '\t':
        return AFE_SEPARATOR_TAB;
    default:
        return table->n_columns > 1 ? AFE_SEPARATOR_SPACE : AFE_SEPARATOR_AUTO;
    }
}

/* Whether the user or the header says that not all of one long line is samples. */
static gboolean tells_columns_apart(const AfeTextHead *head, const AfeReadOptions *options)
{
    if (options->column && strstr(options->column, ".."))
        return TRUE;
    guint n = head->names->len, meanings = AFE_NAME_SETTING | AFE_NAME_TIME;
    return n > 0 && !(afe_column_name_meanings(head->names->pdata[n / 2]) & meanings) &&
           (afe_column_name_meanings(head->names->pdata[0]) |
            afe_column_name_meanings(head->names->pdata[n - 1])) &
               meanings;
}

AfeTextTable *afe_text_table_open(AfeFileSource *source, GError **error)
{
    g_autoptr(AfeTextHead) owned = afe_text_head_read(source, error);
    AfeTextLines *lines = owned ? afe_text_lines_new(source, error) : NULL;
    if (!lines)
        return NULL;

    AfeFileInfo *info = source->info;
    AfeTextTable *table = g_new0(AfeTextTable, 1);
    const AfeTextHead *head = table->head = g_steal_pointer(&owned);
    table->source = source;
    table->dialect = head->dialect;
    table->n_columns = head->n_columns;

    table->named = head->names->len > 0;
    table->one_row = head->first_data + 1 == head->rows->len && head->n_columns > 1 &&
                     (!table->named || head->n_columns > SHOWN_CELLS) &&
                     !tells_columns_apart(head, source->options);
    table->comments = head->comments->str;
    table->lines = lines;
    table->first_line = afe_text_head_row(head, head->first_data)->number;
    info->separator = head->log ? AFE_SEPARATOR_AUTO : name_separator(table);
    info->decimal = source->options->decimal;

    gboolean has_columns =
        !table->one_row && !source->described && table->n_columns <= AFE_FILE_MAX_COLUMNS;
    for (guint i = 0; has_columns && i < table->n_columns; i++) {
        const char *name = i < head->names->len ? head->names->pdata[i] : "";
        afe_file_info_add_column(info, *name ? g_strdup(name) : NULL, AFE_COLUMN_CODES);
    }
    table->stats = g_new0(AfeColumnStats, info->columns->len + 1);
    for (guint i = head->first_data; i < head->rows->len; i++)
        survey_row(table, afe_text_head_cells(head, i), head->n_filled);
    afe_text_table_classify(table);
    return table;
}

gboolean afe_text_table_next(AfeTextTable *table, AfeTextSpan *row, GError **error)
{
    const GString *header = table->head->header;
    gboolean only_empty = TRUE;
    for (guint64 passed = 0; afe_text_lines_next_row(table->lines, row, error); passed++) {
        if (!row->start)
            return TRUE;
        /* Files that were joined repeat their header. */
        gboolean is_header = header && row->length == header->len &&
                             !g_ascii_isdigit(*row->start) &&
                             memcmp(row->start, header->str, row->length) == 0;
        if (table->lines->number < table->first_line || is_header || afe_row_is_blank(*row) ||
            (!table->lines->cut && afe_row_comment(*row, table->dialect.separator != ';').start)) {
            only_empty = only_empty && afe_row_is_blank(*row) && !afe_row_is_rule(*row);
            continue;
        }
        table->empty_rows = only_empty ? passed : 0;
        *row = table->head->log ? afe_text_log_convert(table->head->log, *row, table->lines)
                                : afe_row_strip_comment(*row);
        if (row->start)
            return TRUE;
        only_empty = FALSE;
    }
    return FALSE;
}

/* Rows such as "Mean,512" below a table would pass for samples. */
static gboolean is_label(const AfeTextTable *table, AfeTextSpan first_cell)
{
    const AfeColumn *column = afe_file_info_column(table->source->info, 0);
    if (column->used || column->kind == AFE_COLUMN_TEXT || column->kind == AFE_COLUMN_EMPTY)
        return FALSE;
    if (first_cell.length == 0)
        return column->kind == AFE_COLUMN_INDEX || column->kind == AFE_COLUMN_TIME;
    return !g_ascii_isdigit(*first_cell.start) &&
           afe_cell_parse(first_cell, &table->dialect).kind == AFE_CELL_WORD;
}

/* Spaces also set off the words of a remark such as "600 samples taken". */
static gboolean is_spaced_note(const AfeTextTable *table, AfeTextSpan last, AfeTextSpan word)
{
    g_autofree char *name = g_strndup(word.start, word.length);
    AfeTextCell cell = afe_cell_parse(last, &table->dialect);
    return !(afe_column_name_meanings(name) & (AFE_NAME_INDEX | AFE_NAME_TIME | AFE_NAME_VOLTS)) &&
           afe_text_values_alike(cell.value, table->stats[table->n_columns - 1].first);
}

/* What lies to the right of the table is a note if it starts with a word or behind an empty cell.
 * A number there shows a row that was split wrongly, or two that ran together, unless it is at the
 * top of a sheet that has room for it. */
static gboolean is_note(const AfeTextTable *table, AfeTextSpan last, AfeTextSpan rest)
{
    AfeTextSpan text;
    if (!afe_cells_next(&rest, table->dialect.separator, &text))
        return TRUE;
    guint n_cells = table->n_columns + 1 + afe_row_count_cells(rest, table->dialect.separator);
    if (!table->head->log && n_cells == table->head->n_padded && table->n_rows > 4 * NOTE_ROWS &&
        table->lines->number < table->first_line + NOTE_ROWS)
        return TRUE;
    AfeTextCell cell = afe_cell_parse(text, &table->dialect);
    if (table->head->log || cell.looks_hex)
        return FALSE;
    if (table->dialect.separator == ' ')
        return cell.kind == AFE_CELL_WORD && is_spaced_note(table, last, text);
    return cell.kind == AFE_CELL_EMPTY || cell.kind >= AFE_CELL_STAMP || *text.start == '#';
}

gboolean afe_text_table_split(const AfeTextTable *table, AfeTextSpan row, AfeTextSpan *cells)
{
    const AfeFileInfo *info = table->source->info;
    for (guint i = 0; i < info->columns->len; i++) {
        if (afe_cells_next(&row, table->dialect.separator, &cells[i]))
            continue;
        AfeColumnKind kind = afe_file_info_column(info, i)->kind;
        if (kind != AFE_COLUMN_TEXT && kind != AFE_COLUMN_EMPTY)
            return FALSE;
        cells[i] = (AfeTextSpan){"", 0};
    }
    gboolean ends_empty =
        info->columns->len > table->head->n_filled && cells[info->columns->len - 1].length == 0;
    gboolean only_notes = TRUE;
    for (guint i = 0; only_notes && i < MIN(table->head->n_filled, info->columns->len); i++)
        only_notes &= cells[i].length == 0;
    return (ends_empty || is_note(table, cells[info->columns->len - 1], row)) &&
           !table->lines->cut && (only_notes || !is_label(table, cells[0]));
}

gboolean afe_text_table_fail_ragged(AfeTextTable *table, AfeTextSpan row, GError **error)
{
    g_autofree char *shown = afe_printable(row.start, row.length);
    gboolean first = table->lines->number == table->first_line;
    AfeTextSpan start;
    if (afe_cells_next(&row, table->dialect.separator, &start) && row.start &&
        is_label(table, start))
        afe_file_info_set_error(
            table->source->info, first ? "skip-rows" : "skip-invalid", error,
            _("The row on line %llu, “%s”, has no index or time in its first cell, and may be a "
              "total. "
              "--skip-invalid skips such rows, and --skip-rows N skips the first N lines."),
            (unsigned long long)table->lines->number, shown);
    else
        afe_file_info_set_error(
            table->source->info, first ? "skip-rows" : "skip-invalid", error,
            ngettext(
                "The row on line %llu, “%s”, does not fit the table’s %u column. --skip-invalid "
                "skips such rows, and --skip-rows N skips the first N lines.",
                "The row on line %llu, “%s”, does not fit the table’s %u columns. --skip-invalid "
                "skips such rows, and --skip-rows N skips the first N lines.",
                table->n_columns),
            (unsigned long long)table->lines->number, shown, table->n_columns);
    g_autofree char *line = g_strdup_printf("%llu", (unsigned long long)table->lines->number);
    if (first)
        afe_error_offer(error, "skip-rows", line, NULL);
    return afe_error_offer(error, "skip-invalid", "true", NULL);
}

gboolean afe_text_table_check_width(AfeTextTable *table, GError **error)
{
    if (table->source->info->columns->len > 0)
        return TRUE;
    if (table->n_columns <= AFE_FILE_MAX_COLUMNS) {
        afe_file_info_set_error(table->source->info, "layout", error,
                                _("The file is one run of values, not a table with columns. "
                                  "Omit --column and --format."));
        return afe_error_offer_each(error, table->source->options->column ? "column=" : "format=");
    }
    afe_file_info_set_error(table->source->info, "layout", error,
                            _("The rows have more than the limit of %u columns. Read them with "
                              "--layout stream and --pixels."),
                            AFE_FILE_MAX_COLUMNS);
    return afe_error_offer(error, "layout", "stream", NULL);
}
