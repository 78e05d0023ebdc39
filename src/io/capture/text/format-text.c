/* Codes as text. Our own files have a description in comments, and one sensor line a row. */
#include "io/capture/description.h"
#include "io/capture/scale.h"
#include "io/capture/text/bad-cell.h"
#include "io/capture/text/gaps.h"
#include "io/capture/text/length.h"
#include "io/capture/text/log.h"
#include "io/capture/text/rows.h"
#include "io/capture/text/scan.h"

typedef struct {
    AfeTextTable *table;
    AfeTextLayout layout;
    AfeTextScan scan;
    const AfeColumnStats *stats; /* of the one column, or of all */
    AfeTextSpan *cells;
    AfeDialect *dialects; /* of each column, and of the cells beyond them */
    guint64 rows, samples;
    AfeRowFilter filter;
    gboolean scans;      /* the fast path applies */
    gboolean is_decimal; /* plain digits are a code as they stand, in every column */
    gboolean ended;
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
    g_free(((Text *)state)->filter.value);
    g_free(((Text *)state)->dialects);
    g_free(state);
}

static gboolean open_text(AfeFileSource *source, GError **error)
{
    Text *text = source->state = g_new0(Text, 1);
    text->table = source->table;
    text->cells = g_new0(AfeTextSpan, source->info->columns->len + 1);
    text->dialects = g_new(AfeDialect, source->info->columns->len + 1);
    for (guint i = 0; i <= source->info->columns->len; i++)
        text->dialects[i] = afe_text_table_dialect(text->table, i);
    if (!afe_text_layout_choose(text->table, &text->layout, error) ||
        !afe_row_filter_init(&text->filter, text->table, &text->layout, error))
        return FALSE;
    text->is_decimal = !source->scale;
    for (guint i = 0; i <= source->info->columns->len; i++)
        text->is_decimal &= !text->dialects[i].hex && !text->dialects[i].base;
    gboolean whole = !afe_row_filter_drops_rows(&text->filter);
    text->index = whole ? afe_text_index_find(text->table) : (AfeTextIndex){.column = -1};
    source->info->first_index *= whole;
    text->stats = &text->table->totals;
    if (text->layout.mode == AFE_TEXT_COLUMN) {
        text->stats = &text->table->stats[text->layout.first];
        afe_text_scan_init(&text->scan, text->table, text->layout.first);
        AfeDialect dialect = text->dialects[text->layout.first];
        /* A log's index and channel can be followed only line by line. */
        text->scans =
            whole && !dialect.hex && !dialect.base && !source->scale &&
            !(text->table->head->log && (text->index.column >= 0 || text->filter.watches));
    }
    return TRUE;
}

static void emit(const Text *text, AfeChunk *chunk, gint64 value)
{
    chunk->rows[chunk->count] = text->table->lines->number;
    chunk->values[chunk->count++] = value;
}

static gboolean take_cell(Text *text, guint column, AfeTextSpan span, AfeChunk *chunk,
                          GError **error)
{
    const AfeTextTable *table = text->table;
    gint64 plain;
    if (text->is_decimal && !text->rounded && afe_text_scan_digits(span, &plain)) {
        emit(text, chunk, plain);
        return TRUE;
    }
    AfeTextCell cell =
        afe_cell_parse(span, &text->dialects[MIN(column, table->source->info->columns->len)]);
    if (table->source->scale && afe_cell_is_number(&cell)) {
        gint64 code = afe_scale_convert(table->source->scale, cell.value);
        cell = (AfeTextCell){.value = (double)code,
                             .kind = code == AFE_NO_VALUE ? AFE_CELL_FRACTION : AFE_CELL_INTEGER};
    }
    gboolean doubtful =
        cell.kind != AFE_CELL_INTEGER || (cell.looks_grouped && text->stats->bare_hundreds > 0);
    if (doubtful && !afe_text_check_bad_cell(table, text->stats, span, &cell, error))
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
        return afe_file_source_ask(
            source, "skip-invalid=true", "skip-invalid", error,
            _("The cell on line %llu is empty. --skip-invalid skips such samples."),
            (unsigned long long)text->empty_line);
    return take_cell(text, text->layout.first, span, chunk, error);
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
    if (!afe_row_filter_watch(&text->filter, table, row, error))
        return FALSE;
    if (text->layout.mode == AFE_TEXT_COLUMN)
        return take_column_cell(text, chunk, error);
    for (guint i = text->layout.first; i < table->n_columns; i++) {
        if (afe_file_info_column(table->source->info, i)->used &&
            !take_cell(text, i, text->cells[i], chunk, error))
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

/* A recording that is stopped within a number leaves "15" of "1500". */
static void drop_cut_number(const Text *text, AfeChunk *chunk)
{
    const AfeTextTable *table = text->table;
    if (!table->lines->open_end || text->layout.mode != AFE_TEXT_COLUMN || chunk->count < 2 ||
        text->layout.first + 1 != table->n_columns || table->source->scale ||
        text->stats->numbers < 16)
        return;
    double last = (double)chunk->values[chunk->count - 1],
           before = (double)chunk->values[chunk->count - 2];
    if (last <= 0 || before < 100 || 8 * last > before || text->stats->former_min < 0.8 * before)
        return;
    chunk->count--;
    afe_file_info_warn(table->source->info,
                       _("The last line seems to be cut short, and was left out."));
}

static gboolean finish(Text *text, AfeChunk *chunk, GError **error)
{
    const AfeTextTable *table = text->table;
    drop_cut_number(text, chunk);
    guint64 samples = text->samples + chunk->count;
    text->ended = TRUE;
    warn_at_end(text);
    if (table->head->log)
        afe_text_log_warn(table->head->log, table->source->info);
    if (text->layout.may_start_with_count && table->stats->first + 1 == (double)samples) {
        g_autofree char *line = g_strdup_printf("%llu", (unsigned long long)table->first_line);
        afe_file_info_set_error(
            table->source->info, "skip-rows", error,
            _("Line %s seems to state the number of samples. Give --skip-rows %s, or "
              "--rows all if it is one of them."),
            line, line);
        afe_error_offer(error, "skip-rows", line, NULL);
        return afe_error_offer(error, "rows", "all", NULL);
    }
    if (!afe_row_filter_drops_rows(&text->filter))
        return afe_text_check_length(table, text->rows, samples, error);
    return samples > 0 || afe_file_source_ask(table->source, "rows=", "rows", error,
                                              _("No row is as --rows asks."));
}

static gboolean scan_rows(Text *text, AfeChunk *chunk, GError **error)
{
    const AfeTextTable *table = text->table;
    if (table->head->log) {
        text->rows += afe_text_log_scan(table->head->log, text->layout.first, table->lines, chunk);
        return TRUE;
    }
    const char *start = text->table->lines->at;
    gsize count = afe_text_scan_rows(&text->scan, text->table->lines, chunk);
    text->rows += count;
    afe_text_index_follow_scan(&text->index, text->table, start, count);
    return count == 0 ||
           afe_row_filter_watch(&text->filter, text->table,
                                afe_text_lines_last(text->table->lines, start), error);
}

static gboolean read_table(Text *text, AfeChunk *chunk, GError **error)
{
    for (;;) {
        if (text->scans && text->rows > 0 && !text->empty_line && !text->rounded &&
            !scan_rows(text, chunk, error))
            return FALSE;
        if (chunk->count + text->layout.n_used > AFE_CHUNK_SIZE)
            return TRUE;
        AfeTextSpan row;
        if (!afe_text_table_next(text->table, &row, error))
            return FALSE;
        if (!row.start) {
            afe_text_spacing_end(&text->spacing, text->table, text->rows);
            return finish(text, chunk, error);
        }
        if (!afe_row_filter_takes(&text->filter, text->table, row))
            continue;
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
                !take_cell(text, place, span, chunk, error))
                return FALSE;
            continue;
        }
        if (!table->lines->cut)
            text->place = 0;
        if (!afe_text_table_next(table, &text->rest, error))
            return FALSE;
        if (!text->rest.start)
            return finish(text, chunk, error);
        drop_empty_end(&text->rest);
        if (text->place == 0 && !afe_row_filter_takes(&text->filter, table, text->rest))
            text->rest.start = NULL;
        if (text->layout.one_row && table->lines->number > table->first_line)
            return afe_file_source_ask(
                table->source, "layout=stream", "layout", error,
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
    gboolean read =
        text->ended ||
        (text->layout.mode == AFE_TEXT_STREAM ? read_stream : read_table)(text, chunk, error);
    text->samples += chunk->count;
    return read;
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
