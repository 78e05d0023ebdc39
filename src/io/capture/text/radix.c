#include "io/capture/text/radix.h"

#include "io/capture/text/names.h"

#include <string.h>

#define MAX_HEADER_ROW 1024
#define MAX_GUESSED_COLUMNS 1024
/* No code has so many decimal digits. */
#define MIN_BINARY_DIGITS 6

static gboolean starts_with(const AfeTextHead *head, guint row, const char *words)
{
    const char *text = row < head->rows->len ? afe_text_head_row(head, row)->text->str : "";
    return g_ascii_strncasecmp(text + (*text == '"'), words, strlen(words)) == 0;
}

static guint8 parse_radix(AfeTextSpan cell)
{
    static const struct {
        const char *name;
        guint8 base;
    } radixes[] = {{"HEX", 16}, {"SIGNED", 10}, {"UNSIGNED", 10}, {"OCTAL", 8}, {"BINARY", 2}};
    const char *space = memrchr(cell.start, ' ', cell.length);
    if (space)
        cell = (AfeTextSpan){space + 1, cell.start + cell.length - space - 1};
    for (gsize i = 0; i < G_N_ELEMENTS(radixes); i++) {
        if (afe_text_span_equal(cell, radixes[i].name))
            return radixes[i].base;
    }
    return 0;
}

/* Vivado writes "Radix - UNSIGNED,HEX" below the names. Some radixes, as ASCII, are no number's. */
static gboolean take_radixes(AfeTextHead *head, guint index, char separator)
{
    AfeTextSpan row = afe_text_head_cells(head, index), cell;
    guint known = 0;
    while (head->bases->len <= (known > 0 ? AFE_FILE_MAX_COLUMNS : 2) &&
           afe_cells_next(&row, separator, &cell)) {
        guint8 base = parse_radix(cell);
        g_byte_array_append(head->bases, &base, 1);
        known += base != 0;
    }
    if (known >= 2 || (known == 1 && starts_with(head, index, "Radix - ")))
        return TRUE;
    g_byte_array_set_size(head->bases, 0);
    return FALSE;
}

/* SignalTap writes X for the time before its first sample. */
static gboolean is_unknown(const AfeTextHead *head, guint index)
{
    const char *cells = strchr(afe_text_head_row(head, index)->text->str, head->dialect.separator);
    return cells && strpbrk(cells, "Xx") && cells[strspn(cells, "Xxh,;\t\" ")] == '\0';
}

gboolean afe_radix_find_header(AfeTextHead *head, const AfeReadOptions *options)
{
    for (guint i = 0; i + 1 < MIN(head->rows->len, MAX_HEADER_ROW); i++) {
        const GString *text = afe_text_head_row(head, i)->text;
        const char *separator = strpbrk(text->str, ",;\t");
        if (!separator)
            continue;
        head->bases_stated = i + 2 < head->rows->len && take_radixes(head, i + 1, *separator);
        if (!head->bases_stated && !starts_with(head, i, "Sample in Buffer") &&
            !starts_with(head, i, "time unit:"))
            continue;
        if (options->separator == AFE_SEPARATOR_AUTO)
            head->dialect.separator = *separator;
        head->header = text;
        head->first_data = i + 1 + head->bases_stated;
        while (head->first_data + 1 < head->rows->len && is_unknown(head, head->first_data))
            head->first_data++;
        return head->from_analyser = TRUE;
    }
    return FALSE;
}

/* How a column's cells are written. */
typedef struct {
    guint cells;
    guint hex;      /* of hexadecimal digits */
    guint lettered; /* those that have a letter */
    guint binary;
    gsize shortest, longest;
} Digits;

static void add_digits(Digits *digits, AfeTextSpan cell)
{
    if (cell.length == 0 || g_ascii_tolower(*cell.start) == 'x')
        return;
    gboolean hex = TRUE, lettered = FALSE, binary = TRUE;
    for (gsize i = 0; i < cell.length; i++) {
        hex &= g_ascii_isxdigit(cell.start[i]);
        lettered |= !g_ascii_isdigit(cell.start[i]);
        binary &= cell.start[i] == '0' || cell.start[i] == '1';
    }
    digits->shortest = digits->cells++ == 0 ? cell.length : MIN(digits->shortest, cell.length);
    digits->longest = MAX(digits->longest, cell.length);
    digits->hex += hex;
    digits->lettered += hex && lettered;
    digits->binary += binary;
}

void afe_radix_guess(AfeTextHead *head)
{
    guint n = head->n_columns;
    if (head->bases_stated || n > MAX_GUESSED_COLUMNS || head->first_data + 1 >= head->rows->len)
        return;
    g_autofree Digits *columns = g_new0(Digits, n);
    gboolean open = TRUE;
    for (guint row = head->first_data; open && row < head->rows->len; row++) {
        AfeTextSpan rest = afe_text_head_cells(head, row), cell;
        for (guint i = 0; i < n && afe_cells_next(&rest, head->dialect.separator, &cell); i++)
            add_digits(&columns[i], cell);
        open = head->from_analyser;
        for (guint i = 0; i < n; i++)
            open |= columns[i].binary == columns[i].cells;
    }
    for (guint i = 0; i < n; i++) {
        const Digits *digits = &columns[i];
        guint width = i < head->names->len ? afe_column_name_bus_width(head->names->pdata[i]) : 0;
        guint8 base = 0;
        if (digits->cells > 0 && digits->binary == digits->cells &&
            digits->shortest == digits->longest &&
            (digits->longest >= MIN_BINARY_DIGITS || (width > 1 && digits->longest == width)))
            base = 2;
        else if (head->from_analyser && digits->lettered > 0 && digits->hex == digits->cells)
            base = 16;
        g_byte_array_append(head->bases, &base, 1);
    }
}

static gboolean check_stated(AfeTextTable *table, guint index, GError **error)
{
    AfeFileFormat format = table->source->options->format;
    guint base = afe_text_table_base(table, index);
    if (base == 0 || format == AFE_FORMAT_AUTO || base == (format == AFE_FORMAT_HEX ? 16 : 10))
        return TRUE;
    afe_file_info_set_error(table->source->info, "format", error,
                            _("Column %u has the radix %u, as the file says. Omit --format."),
                            index + 1, base);
    return afe_error_offer(error, "format", "", NULL);
}

typedef struct {
    guint8 seen[10001]; /* of the values */
    gboolean padded, decimal;
    guint largest_as_hex;
} Evidence;

static void add_evidence(Evidence *evidence, AfeTextSpan cell, guint width)
{
    if (cell.length == 0)
        return;
    gsize length = afe_text_span_leading_digits(cell), zeros = 0;
    while (zeros < length && cell.start[zeros] == '0')
        zeros++;
    guint decimal = 0, hex = 0;
    for (gsize i = zeros; i < MIN(length, zeros + 4); i++) {
        decimal = 10 * decimal + (cell.start[i] - '0');
        hex = 16 * hex + (cell.start[i] - '0');
    }
    evidence->decimal |=
        length - zeros > 4 || (width && length > (width + 3) / 4) ||
        (length < cell.length && afe_cell_parse(cell, &(AfeDialect){0}).kind <= AFE_CELL_FRACTION);
    evidence->padded |= zeros > 0 && length > 1;
    evidence->seen[decimal] = TRUE;
    evidence->decimal |= decimal % 10 == 9
                             ? evidence->seen[decimal + 1]
                             : decimal % 10 == 0 && decimal > 0 && evidence->seen[decimal - 1];
    evidence->largest_as_hex = MAX(evidence->largest_as_hex, hex);
}

static gboolean says_hex(const char *text)
{
    return text && g_regex_match_simple("(?<![a-z])hex(adecimal)?(?![a-z])|radix\\W*16", text,
                                        G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* Hexadecimal that happens to have no letters reads as decimal too. But it would have to leap over
 * six codes to get from 19 to 20. */
static gboolean may_be_hex(const AfeTextTable *table)
{
    const AfeTextHead *head = table->head;
    const AfeFileInfo *info = table->source->info;
    g_autofree Evidence *evidence = g_new0(Evidence, 1);
    gboolean hinted = head->from_analyser || says_hex(table->comments) ||
                      g_regex_match_simple("\\.(hex|mem)$", table->source->inner_name,
                                           G_REGEX_CASELESS | G_REGEX_RAW, 0);
    for (guint i = 0; i < info->columns->len; i++)
        hinted |=
            table->stats[i].hex_like >= 3 && table->stats[i].hex_like == table->stats[i].others;
    for (guint row = head->first_data; row < head->rows->len && !evidence->decimal; row++) {
        AfeTextSpan rest = afe_text_head_cells(head, row), cell;
        for (guint i = 0; afe_cells_next(&rest, table->dialect.separator, &cell); i++) {
            const AfeColumn *column = i < info->columns->len ? afe_file_info_column(info, i) : NULL;
            if (column ? !column->used || afe_text_table_base(table, i) : info->columns->len > 0)
                continue;
            guint width = column ? afe_column_name_bus_width(column->name) : 0;
            hinted |= width > 0 || (column && row == head->first_data && says_hex(column->name));
            add_evidence(evidence, cell, width);
        }
    }
    const AfeReadOptions *options = table->source->options;
    gboolean too_large = info->bits && evidence->largest_as_hex >> info->bits &&
                         options->justify != AFE_JUSTIFY_LEFT;
    return (hinted || evidence->padded) && !evidence->decimal && !too_large &&
           evidence->largest_as_hex > 9;
}

gboolean afe_radix_check(AfeTextTable *table, GError **error)
{
    AfeFileSource *source = table->source;
    gboolean has_letters = table->totals.hex_like > 0 && source->info->columns->len == 0;
    for (guint i = 0; i < source->info->columns->len; i++) {
        if (!afe_file_info_column(source->info, i)->used)
            continue;
        if (!check_stated(table, i, error))
            return FALSE;
        has_letters |= table->stats[i].hex_like > 0;
    }
    /* Reading refuses letters, with their line. */
    if (source->options->format != AFE_FORMAT_AUTO || source->described || has_letters ||
        !may_be_hex(table))
        return TRUE;
    afe_file_info_set_error(source->info, "format", error,
                            _("The values may be hexadecimal that happens to have no letters. Give "
                              "--format hex, or --format text if they are decimal."));
    return afe_error_offer_each(error, "format=hex format=text");
}
