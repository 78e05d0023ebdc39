/* Codes as text. Our own files have a description in comments, and one sensor line a row. */
#include "io/capture/description.h"
#include "io/capture/text/gaps.h"
#include "io/capture/text/layout.h"
#include "io/capture/text/scan.h"

typedef struct {
    AfeTextTable *table;
    AfeTextLayout layout;
    AfeTextScan scan;
    const AfeColumnStats *stats; /* of the one column, or of all */
    AfeTextSpan *cells;
    guint64 rows;
    AfeTextIndex index;
    AfeTextSpacing spacing;

    AfeTextSpan rest;       /* of a stream's row */
    guint place;            /* the cells taken from it */
    guint64 empty_line;     /* where the column's cells became empty, or 0 */
    guint64 rounded, exact; /* large values with and without their last digit */
} Text;

static void free_text(gpointer state)
{
    g_free(((Text *)state)->cells);
    g_free(state);
}

static gboolean open_text(AfeFileSource *source, GError **error)
{
    Text *text = source->state = g_new0(Text, 1);
    text->table = source->table;
    text->cells = g_new0(AfeTextSpan, source->info->columns->len + 1);
    if (!afe_text_layout_choose(text->table, &text->layout, error))
        return FALSE;
    text->index = afe_text_index_find(text->table);
    text->stats = &text->table->totals;
    if (text->layout.mode == AFE_TEXT_COLUMN) {
        text->stats = &text->table->stats[text->layout.first];
        afe_text_scan_init(&text->scan, text->table, text->layout.first);
    }
    return TRUE;
}

static void emit(const Text *text, AfeChunk *chunk, gint64 value)
{
    chunk->rows[chunk->count] = text->table->lines->number;
    chunk->values[chunk->count++] = value;
}

/* Some faults are never skipped: they show that the good-looking cells are misread too. */
static gboolean check_cell(const Text *text, AfeTextSpan span, const AfeTextCell *cell,
                           GError **error)
{
    const AfeTextTable *table = text->table;
    AfeFileSource *source = table->source;
    unsigned long long line = table->lines->number;
    gboolean skip = source->options->skip_invalid;
    gboolean hex = cell->looks_hex && text->stats->hex_like >= 3;
    if (skip && !hex && !cell->looks_grouped)
        return TRUE;

    g_autofree char *shown = afe_printable(span.start, span.length);
    if (cell->looks_grouped)
        return afe_file_source_fail(
            source, "decimal", error,
            _("The value on line %llu, “%s”, may contain a thousands separator. Name the decimal "
              "mark with --decimal point or --decimal comma. Volts are not codes."),
            line, shown);
    if (cell->looks_hex)
        return afe_file_source_fail(
            source, "format", error,
            _("The value on line %llu, “%s”, is not a decimal number. Give --format hex if the "
              "file is hexadecimal; --skip-invalid skips a stray value."),
            line, shown);
    if (cell->kind == AFE_CELL_FRACTION)
        return afe_file_source_fail(
            source, "skip-invalid", error,
            _("The value on line %llu, “%s”, is not a valid code. Volts and averages are not "
              "codes; --skip-invalid skips a stray value."),
            line, shown);
    return afe_file_source_fail(source, "skip-invalid", error,
                                _("The value on line %llu, “%s”, is not a number. --skip-invalid "
                                  "skips such samples, and --skip-rows N skips the first N lines."),
                                line, shown);
}

static gboolean take_cell(Text *text, AfeTextSpan span, AfeChunk *chunk, GError **error)
{
    AfeTextCell cell = afe_cell_parse(span, &text->table->dialect);
    gboolean doubtful =
        cell.kind != AFE_CELL_INTEGER || (cell.looks_grouped && text->stats->bare_hundreds > 0);
    if (doubtful && !check_cell(text, span, &cell, error))
        return FALSE;
    text->rounded += cell.rounded;
    text->exact += !cell.rounded && text->rounded > 0 && fabs(cell.value) >= 1000;
    emit(text, chunk, cell.kind == AFE_CELL_INTEGER ? (gint64)cell.value : AFE_NO_VALUE);
    return TRUE;
}

/* A column may end before its neighbours do, but may have no holes. */
static gboolean take_column_cell(Text *text, AfeChunk *chunk, GError **error)
{
    AfeFileSource *source = text->table->source;
    AfeTextSpan span = text->cells[text->layout.first];
    if (span.length == 0 && !source->options->skip_invalid) {
        text->empty_line = text->empty_line ? text->empty_line : text->table->lines->number;
        return TRUE;
    }
    if (text->empty_line)
        return afe_file_source_fail(
            source, "skip-invalid", error,
            _("The cell on line %llu is empty. --skip-invalid skips such samples."),
            (unsigned long long)text->empty_line);
    return take_cell(text, span, chunk, error);
}

static gboolean take_row(Text *text, AfeTextSpan row, AfeChunk *chunk, GError **error)
{
    AfeTextTable *table = text->table;
    gboolean fits = afe_text_table_split(table, row, text->cells);
    afe_text_index_follow_row(&text->index, table, fits ? text->cells : NULL);
    if (!fits) {
        if (!table->source->options->skip_invalid || table->lines->cut)
            return afe_text_table_fail_ragged(table, row, error);
        for (guint i = 0; i < text->layout.n_used; i++)
            emit(text, chunk, AFE_NO_VALUE);
        return TRUE;
    }
    if (text->layout.mode == AFE_TEXT_COLUMN)
        return take_column_cell(text, chunk, error);
    for (guint i = text->layout.first; i < table->n_columns; i++) {
        if (afe_file_info_column(table->source->info, i)->used &&
            !take_cell(text, text->cells[i], chunk, error))
            return FALSE;
    }
    return TRUE;
}

static void warn_at_end(const Text *text)
{
    AfeFileInfo *info = text->table->source->info;
    if (text->empty_line)
        afe_file_info_warn(info, _("The column is empty from line %llu on."),
                           (unsigned long long)text->empty_line);
    if (text->rounded >= 16 && text->exact == 0)
        afe_file_info_warn(info, _("The numbers have too few digits to resolve adjacent codes, as "
                                   "in 1.02e3. Save them as whole numbers."));
    if (text->layout.may_be_histogram && text->rows == 1u << info->bits)
        afe_file_info_warn(info,
                           _("There is one row for each code, but the second column was taken "
                             "as samples. If it holds counts, give --format histogram; "
                             "otherwise --column 2."));
}

static void scan_rows(Text *text, AfeChunk *chunk)
{
    const char *start = text->table->lines->at;
    gsize count = afe_text_scan_rows(&text->scan, text->table->lines, chunk);
    text->rows += count;
    afe_text_index_follow_scan(&text->index, text->table, start, count);
}

static gboolean read_table(Text *text, AfeChunk *chunk, GError **error)
{
    for (;;) {
        if (text->layout.mode == AFE_TEXT_COLUMN && text->rows > 0 && !text->empty_line &&
            !text->rounded && !text->table->dialect.hex)
            scan_rows(text, chunk);
        if (chunk->count + text->layout.n_used > AFE_CHUNK_SIZE)
            return TRUE;
        AfeTextSpan row;
        if (!afe_text_table_next(text->table, &row, error))
            return FALSE;
        if (!row.start) {
            afe_text_spacing_end(&text->spacing, text->table, text->rows);
            warn_at_end(text);
            return TRUE;
        }
        if (text->table->empty_rows > 0 && text->rows > 0 && text->index.column < 0 &&
            text->layout.mode == AFE_TEXT_COLUMN)
            afe_text_spacing_follow(&text->spacing, text->table, text->rows);
        text->rows++;
        if (!take_row(text, row, chunk, error))
            return FALSE;
    }
}

static void drop_empty_end(AfeTextSpan *row)
{
    while (row->length > 0 && afe_row_is_blank((AfeTextSpan){row->start + row->length - 1, 1}))
        row->length--;
}

static gboolean read_stream(Text *text, AfeChunk *chunk, GError **error)
{
    AfeTextTable *table = text->table;
    const AfeFileInfo *info = table->source->info;
    while (chunk->count < AFE_CHUNK_SIZE) {
        AfeTextSpan span;
        if (afe_cells_next(&text->rest, table->dialect.separator, &span)) {
            guint place = text->place;
            text->place += place < G_MAXUINT;
            if (place >= text->layout.first &&
                (place >= info->columns->len || afe_file_info_column(info, place)->used) &&
                !take_cell(text, span, chunk, error))
                return FALSE;
            continue;
        }
        if (!table->lines->cut)
            text->place = 0;
        if (!afe_text_table_next(table, &text->rest, error))
            return FALSE;
        if (!text->rest.start) {
            warn_at_end(text);
            return TRUE;
        }
        drop_empty_end(&text->rest);
        if (text->layout.one_row && table->lines->number > table->first_line)
            return afe_file_source_fail(
                table->source, "layout", error,
                _("More values follow the first long row, on line %llu. Read "
                  "them all with --layout stream, and --pixels if they are lines."),
                (unsigned long long)table->lines->number);
    }
    return TRUE;
}

static gboolean read_text(AfeFileSource *source, AfeChunk *chunk, GError **error)
{
    Text *text = source->state;
    chunk->has_rows = TRUE;
    return text->layout.mode == AFE_TEXT_STREAM ? read_stream(text, chunk, error)
                                                : read_table(text, chunk, error);
}

const AfeFormat afe_format_text = {open_text, read_text, free_text};

gboolean afe_text_write(const AfeCapture *capture, FILE *stream, G_GNUC_UNUSED GError **error)
{
    g_autofree char *description = afe_description_format(capture, "# ");
    fputs(description, stream);
    /* One record goes down a column, where a spreadsheet has room for it. */
    gsize width = capture->lines > 1 ? capture->pixels : 1;
    for (gsize i = 0; i < capture->lines * capture->pixels; i++)
        fprintf(stream, "%u%c", capture->samples[i], (i + 1) % width == 0 ? '\n' : ',');
    return TRUE;
}
