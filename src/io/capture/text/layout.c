#include "io/capture/text/layout.h"

#include "io/capture/scale.h"
#include "io/capture/text/block.h"
#include "io/capture/text/doubts.h"
#include "io/capture/text/radix.h"

#include <string.h>

/* More columns than this are likelier pixels than records. */
#define MAX_RECORDS 8
#define OTHER_LAYOUTS "layout=rows column=all layout=stream format=histogram"

static AfeColumn *column_at(const AfeTextTable *table, guint index)
{
    return afe_file_info_column(table->source->info, index);
}

static guint count_kind(const AfeTextTable *table, AfeColumnKind kind, guint *first)
{
    guint count = 0;
    for (guint i = table->n_columns; i-- > 0;) {
        if (column_at(table, i)->kind == kind) {
            count++;
            *first = i;
        }
    }
    return count;
}

static gboolean fail_volts(AfeTextTable *table, guint index, GError **error)
{
    const AfeColumnStats *stats = &table->stats[index];
    if (stats->grouped > 0 && stats->grouped == stats->fractions)
        return afe_file_source_ask(table->source, "decimal=point decimal=comma", "decimal", error,
                                   _("Column %u holds fractions such as %.3f. Volts are not codes: "
                                     "give --lsb, or save the "
                                     "converter’s own codes. If the mark is a thousands separator, "
                                     "name the other one as the decimal "
                                     "mark, with --decimal point or --decimal comma."),
                                   index + 1, stats->last);
    g_autofree char *cause = g_strdup_printf(
        _("Column %u holds volts or other scaled values, such as %g."), index + 1, stats->last);
    /* In a wide table, one column has too few values to show the grid. */
    for (guint i = index; i < table->n_columns; i++)
        column_at(table, i)->used =
            i == index || (table->n_columns >= AFE_TEXT_MIN_PIXELS &&
                           column_at(table, i)->kind == AFE_COLUMN_FRACTIONS);
    g_autoptr(GArray) values = afe_text_block_read(table);
    afe_scale_refuse(table->source, cause, (const double *)values->data, values->len, error);
    return afe_text_table_offer_columns(table, error);
}

static double first_index(const AfeTextTable *table)
{
    guint index = 0;
    if (count_kind(table, AFE_COLUMN_INDEX, &index) != 1)
        return 0;
    const AfeColumnStats *stats = &table->stats[index];
    return !stats->uneven && stats->step == 1 ? stats->first : 0;
}

static gboolean use_column(AfeTextTable *table, guint index, AfeTextLayout *layout, GError **error)
{
    AfeFileInfo *info = table->source->info;
    AfeColumn *column = column_at(table, index);
    const AfeColumnStats *stats = &table->stats[index];
    if (3 * stats->fractions > stats->numbers && !table->source->options->lsb)
        return fail_volts(table, index, error);
    if (column->kind == AFE_COLUMN_FRACTIONS)
        afe_file_info_warn(
            info, _("By its name or unit, column %u holds volts. Volts are not codes."), index + 1);
    if (column->kind == AFE_COLUMN_INDEX || column->kind == AFE_COLUMN_TIME)
        afe_file_info_warn(
            info,
            _("Column %u looks like an index or a time, not like codes. --column counts from 1."),
            index + 1);
    for (guint i = 0; i < table->n_columns && !table->source->options->pixels; i++) {
        if (column_at(table, i)->kind != AFE_COLUMN_INDEX || !table->stats[i].falls)
            continue;
        afe_file_info_warn(info,
                           _("The index in column %u starts again, but the file was read as one "
                             "record. If it has lines of %.0f pixels, give --pixels."),
                           i + 1, table->stats[i].max - table->stats[i].min + 1);
        break;
    }
    info->first_index = first_index(table);
    column->used = TRUE;
    layout->mode = AFE_TEXT_COLUMN;
    layout->first = index;
    layout->n_used = 1;
    return TRUE;
}

/* Among pixels, a first column can rise by chance, or because the rows hold a ramp. */
static gboolean is_surely_no_pixel(const AfeTextTable *table, guint index)
{
    const AfeColumnStats *stats = &table->stats[index];
    const AfeColumn *column = column_at(table, index);
    guint bits = table->source->info->bits ? table->source->info->bits : AFE_FILE_MAX_BITS;
    gboolean numbers_rows = !stats->uneven && stats->step == 1 && stats->first <= 1;
    gboolean addresses = !stats->uneven && stats->first == 0 && stats->step == table->n_columns - 1;
    return afe_column_is_named_as_axis(column) ||
           (stats->fractions > 0 &&
            (!table->source->options->lsb || stats->max > table->stats[index + 1].max)) ||
           stats->others > 0 || numbers_rows || addresses || stats->max >= 1u << bits;
}

static gboolean use_all_codes(AfeTextTable *table, AfeTextMode mode, AfeTextLayout *layout,
                              GError **error)
{
    gboolean all_pixels = table->source->options->pixels == table->n_columns;
    for (guint i = 0; i < table->n_columns; i++) {
        AfeColumn *column = column_at(table, i);
        if ((column->kind == AFE_COLUMN_INDEX || column->kind == AFE_COLUMN_TIME) &&
            ((all_pixels && !column->name) || !is_surely_no_pixel(table, i)))
            column->kind = AFE_COLUMN_CODES;
        /* Reading then asks whether the marks set off thousands. */
        if (column->kind == AFE_COLUMN_FRACTIONS && !column->name && table->stats[i].grouped > 0 &&
            table->stats[i].grouped == table->stats[i].fractions)
            column->kind = AFE_COLUMN_CODES;
        column->used = column->kind == AFE_COLUMN_CODES;
    }
    layout->mode = mode;
    layout->n_used = count_kind(table, AFE_COLUMN_CODES, &layout->first);

    /* A column that drops out from among the others would shift them. */
    guint last = table->n_columns - 1;
    while (last > 0 && !column_at(table, last)->used)
        last--;
    guint start = layout->first, best = start, best_length = 0;
    for (guint i = start; i <= last; i++) {
        start = column_at(table, i)->used ? start : i + 1;
        if (i + 1 - start > best_length) {
            best = start;
            best_length = i + 1 - start;
        }
    }
    if (best_length == layout->n_used)
        return all_pixels || afe_text_block_check_ends(table, best, best_length, error);
    if (table->source->options->column)
        return TRUE;
    g_autofree char *range = g_strdup_printf("%u..%u", best + 1, best + best_length);
    afe_file_info_set_error(
        table->source->info, "column", error,
        _("Column %u, in the middle of the pixels, does not hold codes. Correct the file, "
          "or choose the samples, as with --column %s."),
        best > layout->first ? best : best + best_length + 1, range);
    return afe_error_offer(error, "column", range, NULL);
}

/* Whole numbers under “电压” or “Напряжение”, with no unit, are most often the converter's codes.
 */
static gboolean find_whole_voltage(const AfeTextTable *table, guint *index)
{
    guint found = 0;
    for (guint i = 0; i < table->n_columns; i++) {
        const AfeColumn *column = column_at(table, i);
        if (column->kind == AFE_COLUMN_FRACTIONS && column->name &&
            table->stats[i].fractions + table->stats[i].volts == 0 &&
            g_regex_match_simple("^(напряжение|电压值?|전압)$", column->name, G_REGEX_CASELESS,
                                 0)) {
            *index = i;
            found++;
        }
    }
    return found == 1;
}

static gboolean fail_no_codes(AfeTextTable *table, GError **error)
{
    guint volts = 0;
    for (guint i = 0; i < table->n_columns; i++)
        volts = column_at(table, i)->kind == AFE_COLUMN_FRACTIONS && volts == 0 ? i + 1 : volts;
    if (volts > 0)
        return fail_volts(table, volts - 1, error);
    g_autofree char *list = afe_text_table_list_columns(table, FALSE);
    return afe_file_source_fail(table->source, "column", error,
                                _("No column looks like codes. Choose one with --column: %s."),
                                list);
}

static gboolean check_levels(AfeTextTable *table, guint first, guint n, GError **error)
{
    for (guint i = 0; i < table->n_columns; i++)
        column_at(table, i)->used = column_at(table, i)->kind == AFE_COLUMN_CODES;
    gboolean steady = afe_text_block_check_levels(table, first, n, error);
    for (guint i = 0; i < table->n_columns; i++)
        column_at(table, i)->used = FALSE;
    return steady;
}

static gboolean choose_among_codes(AfeTextTable *table, AfeTextLayout *layout, GError **error)
{
    AfeFileSource *source = table->source;
    const AfeReadOptions *options = source->options;
    guint first = 0, n = count_kind(table, AFE_COLUMN_CODES, &first);
    if (n == 0)
        return find_whole_voltage(table, &first) ? use_column(table, first, layout, error)
                                                 : fail_no_codes(table, error);

    if (options->column) {
        if (!use_all_codes(table, AFE_TEXT_COLUMNS, layout, error))
            return FALSE;
        source->interleaved = layout->n_used;
        return TRUE;
    }
    if (options->layout == AFE_LAYOUT_STREAM)
        return use_all_codes(table, AFE_TEXT_STREAM, layout, error);
    if (n == 1 && options->layout == AFE_LAYOUT_AUTO)
        return use_column(table, first, layout, error) &&
               afe_text_doubt_histogram(table, layout, error);

    gboolean asked =
        options->layout == AFE_LAYOUT_ROWS ||
        (options->rows && g_ascii_isdigit(*options->rows) && !strpbrk(options->rows, ".=")) ||
        options->pixels == n || options->pixels == table->n_columns;
    if (!asked && !options->pixels && !options->rows && source->steady &&
        !check_levels(table, first, n, error))
        return FALSE;
    /* Settings may be why the rows are longer than --pixels. */
    if (!asked && options->pixels >= AFE_TEXT_MIN_PIXELS && n > options->pixels &&
        !use_all_codes(table, AFE_TEXT_COLUMNS, layout, error))
        return FALSE;
    if (!asked && (n < AFE_TEXT_MIN_PIXELS || options->pixels)) {
        g_autofree char *list = afe_text_table_list_columns(table, TRUE);
        afe_file_info_set_error(
            source->info, "column", error,
            _("%u columns could be the data: %s. Choose one with --column, or "
              "give --column all (each is a record), --layout rows (each row is "
              "a sensor line), --layout stream (one record, row after row) or "
              "--format histogram."),
            n, list);
        if (n > MAX_RECORDS)
            afe_error_offer_each(error, OTHER_LAYOUTS);
        afe_text_table_offer_columns(table, error);
        return n <= MAX_RECORDS && afe_error_offer_each(error, OTHER_LAYOUTS);
    }
    if (!use_all_codes(table, AFE_TEXT_COLUMNS, layout, error))
        return FALSE;
    source->pixels = layout->n_used;
    if (!asked && table->n_rows > layout->n_used)
        afe_file_info_warn(source->info,
                           _("Each row was taken as a sensor line of %u pixels. Specify this with "
                             "--layout rows, or with --column all if each column is a record."),
                           layout->n_used);
    return TRUE;
}

/* "FIRST..LAST", unless that is a column's name. */
static gboolean parse_range(const AfeTextTable *table, const char *text, int *first, int *last)
{
    g_auto(GStrv) ends = g_strsplit(text ? text : "", "..", 2);
    return g_strv_length(ends) == 2 && afe_text_table_match_columns(table, text, first) == 0 &&
           afe_text_table_match_columns(table, ends[0], first) == 1 &&
           afe_text_table_match_columns(table, ends[1], last) == 1 && *first <= *last;
}

static void use_range(AfeTextTable *table, guint first, guint last, AfeTextLayout *layout)
{
    gboolean stream = table->source->options->layout == AFE_LAYOUT_STREAM;
    *layout = (AfeTextLayout){.mode = stream ? AFE_TEXT_STREAM : AFE_TEXT_COLUMNS,
                              .first = first,
                              .n_used = last + 1 - first};
    for (guint i = first; i <= last; i++)
        column_at(table, i)->used = TRUE;
    table->source->pixels = stream ? 0 : layout->n_used;
}

static gboolean choose(AfeTextTable *table, AfeTextLayout *layout, GError **error)
{
    AfeFileSource *source = table->source;
    const AfeReadOptions *options = source->options;
    gboolean all = options->column && g_ascii_strcasecmp(options->column, "all") == 0;
    int first, last;
    if (parse_range(table, options->column, &first, &last)) {
        use_range(table, first, last, layout);
        return TRUE;
    }
    if (options->column && options->layout != AFE_LAYOUT_AUTO)
        return afe_file_source_ask(source, "layout= column=", "layout", error,
                                   _("Give either --column or --layout."));

    gboolean no_columns = source->info->columns->len == 0;
    if (no_columns && !options->column &&
        (table->one_row || source->described || options->layout == AFE_LAYOUT_STREAM)) {
        layout->mode = AFE_TEXT_STREAM;
        layout->first = table->labelled;
        layout->one_row = !source->described && options->layout != AFE_LAYOUT_STREAM;
        return !layout->one_row || afe_text_block_check_line(table, error);
    }
    if (!afe_text_table_check_width(table, error))
        return FALSE;
    if (!options->column || all)
        return choose_among_codes(table, layout, error);
    int index = afe_text_table_find_column(table, "column", options->column, error);
    return index >= 0 && use_column(table, index, layout, error);
}

gboolean afe_text_layout_choose(AfeTextTable *table, AfeTextLayout *layout, GError **error)
{
    if (!choose(table, layout, error) || !afe_radix_check(table, error) ||
        !afe_text_doubt_changes(table, layout, error))
        return FALSE;
    afe_text_doubt_first_row(table, layout);
    if (!table->source->options->lsb)
        return TRUE;
    g_autoptr(GArray) values = afe_text_block_read(table);
    return afe_scale_start(table->source, (const double *)values->data, values->len, error);
}
