#include "io/capture/text/gaps.h"

#include <string.h>

AfeTextIndex afe_text_index_find(const AfeTextTable *table)
{
    const AfeFileInfo *info = table->source->info;
    for (guint i = 0; i < info->columns->len; i++) {
        const AfeColumn *column = afe_file_info_column(info, i);
        const AfeColumnStats *stats = &table->stats[i];
        /* With a gap, an index that has no name passes for a time. */
        gboolean is_index =
            column->kind == AFE_COLUMN_INDEX ||
            (column->kind == AFE_COLUMN_TIME && !column->name && stats->least_rise == 1);
        if (!is_index || column->used || stats->fractions > 0 ||
            2 * stats->least_rises < stats->numbers)
            continue;
        AfeTextIndex index = {(int)i, table->dialect, stats->least_rise, .last = NAN};
        /* Beside hexadecimal codes, an index is often decimal. */
        index.dialect.hex = table->dialect.hex && stats->lettered > 0;
        if (afe_text_table_base(table, i))
            index.dialect = afe_text_table_dialect(table, i);
        if (index.dialect.hex == table->dialect.hex || index.step == 1)
            return index;
    }
    return (AfeTextIndex){.column = -1};
}

static gboolean is_followed(const AfeTextIndex *index)
{
    return index->column >= 0 && !index->broken;
}

static double predict_index(const AfeTextIndex *index, gsize rows)
{
    double value = index->last + (double)rows * index->step;
    return index->period > 0 && value >= index->low + index->period
               ? index->low + fmod(value - index->low, index->period)
               : value;
}

static double parse_index(const AfeTextIndex *index, AfeTextSpan span)
{
    AfeTextCell cell = afe_cell_parse(span, &index->dialect);
    return cell.kind == AFE_CELL_INTEGER ? cell.value : NAN;
}

/* `value` is NAN for a row that shows none. */
static void follow_index(AfeTextIndex *index, const AfeTextTable *table, double value, guint64 line)
{
    double expected = predict_index(index, 1);
    if (value == expected || isnan(value) || isnan(expected)) {
        index->last = isnan(value) ? expected : value;
        return;
    }
    if (value == index->last + index->step) {
        index->period = 0;
    } else if (value < index->last && value <= MAX(table->stats[index->column].min, 1) &&
               (index->period == 0 || value == index->low)) {
        index->low = value;
        index->period = index->last + index->step - value;
    } else {
        index->broken = TRUE;
        afe_file_info_warn(table->source->info,
                           _("The index on line %llu is %.0f, not %.0f. If rows are missing, later "
                             "samples are misaligned."),
                           (unsigned long long)line, value, expected);
    }
    index->last = value;
}

void afe_text_index_follow_row(AfeTextIndex *index, const AfeTextTable *table,
                               const AfeTextSpan *cells)
{
    if (is_followed(index))
        follow_index(index, table, cells ? parse_index(index, cells[index->column]) : NAN,
                     table->lines->number);
}

/* Of the plain row from `start` to its line feed. */
static double index_of_row(const AfeTextIndex *index, const char *start, const char *feed)
{
    AfeTextSpan row = {start, feed - start - (feed[-1] == '\r')}, cell = {"", 0};
    for (int i = 0; i <= index->column; i++)
        afe_cells_next(&row, index->dialect.separator, &cell);
    return parse_index(index, cell);
}

/* The fast path reads no index, so its rows are looked at only if the last one's is wrong. */
void afe_text_index_follow_scan(AfeTextIndex *index, const AfeTextTable *table, const char *start,
                                gsize count)
{
    const AfeTextLines *lines = table->lines;
    if (count == 0 || !is_followed(index))
        return;
    const char *last = afe_text_lines_last(lines, start).start;
    double expected = predict_index(index, count);
    if (index_of_row(index, last, lines->at - 1) == expected) {
        index->last = expected;
        return;
    }
    for (guint64 line = lines->number - count + 1; start < lines->at && is_followed(index);
         line++) {
        const char *feed = memchr(start, '\n', lines->at - start);
        follow_index(index, table, index_of_row(index, start, feed), line);
        start = feed + 1;
    }
}

static void note_stray(const AfeTextTable *table, guint64 line, guint64 rows_before)
{
    const AfeFileSource *source = table->source;
    guint64 pixels = source->options->pixels;
    if (!source->info->stray_empty_line && (!pixels || rows_before % pixels != 0))
        source->info->stray_empty_line = line;
}

void afe_text_spacing_follow(AfeTextSpacing *spacing, const AfeTextTable *table, guint64 rows)
{
    guint64 count = table->empty_rows, line = table->lines->number - 1;
    spacing->spaced++;
    if (rows == 1) {
        spacing->usual = count;
        spacing->usual_line = line;
    }
    if (count <= spacing->usual)
        return;
    if (spacing->breaks++ == 0) {
        spacing->first_line = line;
        spacing->distance = rows;
    } else if (rows - spacing->last_row != spacing->distance) {
        if (spacing->breaks == 2)
            note_stray(table, spacing->first_line, spacing->distance);
        note_stray(table, line, rows);
    }
    spacing->last_row = rows;
}

void afe_text_spacing_end(const AfeTextSpacing *spacing, const AfeTextTable *table, guint64 rows)
{
    if (spacing->usual > 0 && 2 * spacing->spaced < rows)
        note_stray(table, spacing->usual_line, 1);
    /* The last of several sensor lines may be cut short. */
    guint64 rest = rows - spacing->last_row;
    if (spacing->breaks > 0 &&
        (spacing->breaks == 1 ? rest != spacing->distance : rest > spacing->distance))
        note_stray(table, spacing->first_line, spacing->distance);
}
