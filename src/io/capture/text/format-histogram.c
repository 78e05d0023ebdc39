/* A ready-made histogram: a table of code and count, or one count for each code in turn. */
#include "io/capture/codec.h"
#include "io/capture/text/table.h"

typedef struct {
    int codes; /* -1: the rows count the codes */
    int counts;
} Columns;

static gboolean choose_columns(AfeTextTable *table, Columns *columns, GError **error)
{
    AfeFileSource *source = table->source;
    afe_text_table_find_histogram(table, &columns->codes, &columns->counts);
    if (source->options->column) {
        columns->counts =
            afe_text_table_find_column(table, "column", source->options->column, error);
        if (columns->counts < 0)
            return FALSE;
    } else if (columns->counts < 0 && table->n_columns > 2) {
        g_autofree char *list = afe_text_table_list_columns(table, FALSE);
        afe_file_info_set_error(source->info, "column", error,
                                _("Choose the histogram’s counts with --column: %s."), list);
        return afe_text_table_offer_columns(table, error);
    } else if (columns->counts < 0) {
        columns->counts = columns->codes == 1 ? 0 : (int)table->n_columns - 1;
    }
    if (columns->codes == columns->counts && table->n_columns > 1)
        return afe_file_source_ask(
            source, "column= format=text", "column", error,
            _("The file is a histogram, so --column names its counts, not its "
              "codes. Leave it out, or give --format text to read samples."));
    if (columns->codes < 0 || table->n_columns == 1)
        columns->codes = table->n_columns == 1 ? -1 : columns->counts == 0;

    *afe_file_info_column(source->info, columns->counts) = (AfeColumn){
        afe_file_info_column(source->info, columns->counts)->name, AFE_COLUMN_COUNTS, TRUE};
    if (columns->codes >= 0) {
        afe_file_info_column(source->info, columns->codes)->kind = AFE_COLUMN_CODES;
        afe_file_info_column(source->info, columns->codes)->used = TRUE;
    }
    return TRUE;
}

typedef struct {
    AfeTextTable *table;
    Columns columns;
    AfeWordCoding coding;
    AfeTextSpan *cells;
    guint8 *seen;
    guint rows;
} Reading;

static gboolean add_row(Reading *reading, AfeTextSpan row, GError **error)
{
    AfeTextTable *table = reading->table;
    AfeFileSource *source = table->source;
    AfeFileInfo *info = source->info;
    unsigned long long line = table->lines->number;
    if (!afe_text_table_split(table, row, reading->cells))
        return afe_text_table_fail_ragged(table, row, error);
    AfeTextCell value = {.kind = AFE_CELL_INTEGER, .value = reading->rows++};
    if (reading->columns.codes >= 0)
        value = afe_cell_parse(reading->cells[reading->columns.codes], &table->dialect);
    AfeTextCell count = afe_cell_parse(reading->cells[reading->columns.counts], &table->dialect);
    if (value.kind == AFE_CELL_WORD && count.value == (double)(info->samples + info->invalid))
        return TRUE; /* a row of totals */
    if (value.kind != AFE_CELL_INTEGER || count.kind != AFE_CELL_INTEGER || count.value < 0)
        return afe_file_source_ask(source, "decimal=point decimal=comma", "decimal", error,
                                   _("The code and the count on line %llu must be whole numbers. "
                                     "Fractions are not counts, and volts are not codes. If there "
                                     "is a thousands separator, give --decimal."),
                                   line);
    if ((double)(info->samples + info->invalid) + count.value > AFE_FILE_MAX_COUNT)
        return afe_file_source_fail(source, NULL, error,
                                    _("The counts pass the limit of 10^15 on line %llu."), line);

    int code = afe_word_coding_decode(&reading->coding, (gint64)value.value);
    if (code < 0 && (count.value == 0 || source->options->skip_invalid)) {
        info->invalid += (guint64)count.value;
        return TRUE;
    }
    if (code < 0)
        return afe_file_source_ask(
            source, "skip-invalid=true", "bits", error,
            _("The code on line %llu, %.0f, is out of range for %u bits. Check --bits and "
              "--coding; --skip-invalid skips its samples."),
            line, value.value, info->bits);
    if (reading->seen[code])
        return afe_file_source_ask(source, "format=text", "format", error,
                                   _("The code on line %llu is listed twice. If the file is not a "
                                     "histogram, give --format text."),
                                   line);
    reading->seen[code] = TRUE;
    source->histogram[code] = (guint64)count.value;
    info->samples += (guint64)count.value;
    return TRUE;
}

static gboolean check_totals(const Reading *reading, GError **error)
{
    AfeFileSource *source = reading->table->source;
    AfeFileInfo *info = source->info;
    guint n_codes = 1u << info->bits;
    if (reading->columns.codes < 0 && reading->rows != n_codes)
        return afe_file_source_fail(
            source, "bits", error,
            _("A histogram with no column of codes needs one count for each of the "
              "%u codes, but this has %u."),
            n_codes, reading->rows);
    if (info->samples == 0)
        return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
    if (info->invalid > 0)
        afe_file_info_warn(info,
                           ngettext("%llu invalid sample was skipped.",
                                    "%llu invalid samples were skipped.", info->invalid),
                           (unsigned long long)info->invalid);

    /* A level near zero in two's complement shows as counts at both ends and none between. */
    guint64 quarters[4] = {0};
    for (guint code = 0; code < n_codes; code++)
        quarters[code >> (info->bits - 2)] += source->histogram[code];
    if (quarters[0] > 0 && quarters[3] > 0 && quarters[1] + quarters[2] == 0)
        afe_file_info_warn(info, _("The counts lie at both ends of the range and not between, as "
                                   "in the wrong coding. Check --coding."));
    return TRUE;
}

static gboolean open_histogram(AfeFileSource *source, GError **error)
{
    AfeFileInfo *info = source->info;
    const AfeReadOptions *options = source->options;
    Reading reading = {.table = source->table};
    if (!afe_text_table_check_width(source->table, error) ||
        !choose_columns(source->table, &reading.columns, error))
        return FALSE;
    /* The reader refuses these. */
    if (info->bits == 0 || (options->word_bits && options->word_bits < info->bits))
        return TRUE;
    reading.coding = (AfeWordCoding){
        .bits = info->bits,
        .word_bits = options->word_bits ? options->word_bits : 16,
        .twos = options->coding == AFE_FILE_CODING_TWOS,
        .left = options->justify == AFE_JUSTIFY_LEFT,
    };
    gboolean has_negative =
        reading.columns.codes >= 0 && source->table->stats[reading.columns.codes].min < 0;
    reading.coding.sign = has_negative ? AFE_SIGN_EXTENDED : AFE_SIGN_UNSEEN;
    info->coding = reading.coding.twos ? AFE_FILE_CODING_TWOS : AFE_FILE_CODING_OFFSET;

    g_autofree AfeTextSpan *cells = reading.cells = g_new0(AfeTextSpan, info->columns->len);
    g_autofree guint8 *seen = reading.seen = g_malloc0(1u << info->bits);
    source->histogram = g_new0(guint64, 1u << info->bits);
    for (AfeTextSpan row; afe_text_table_next(source->table, &row, error);) {
        if (!row.start)
            return check_totals(&reading, error);
        if (!add_row(&reading, row, error))
            break;
    }
    return FALSE;
}

const AfeFormat afe_format_histogram = {open_histogram, NULL, NULL};
