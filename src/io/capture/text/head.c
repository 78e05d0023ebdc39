#include "io/capture/text/head.h"

#include "io/capture/description.h"

#include <string.h>

#define HEAD_ROWS 4096
#define HEAD_SIZE (1u << 20)
#define MIN_HEAD_ROWS 4
#define MAX_PREAMBLE_ROWS 200

static void clear_row(gpointer row)
{
    g_string_free(((AfeHeadRow *)row)->text, TRUE);
}

void afe_text_head_free(AfeTextHead *head)
{
    g_array_unref(head->rows);
    g_string_free(head->comments, TRUE);
    clear_row(&head->last_comment);
    g_ptr_array_unref(head->names);
    g_ptr_array_unref(head->radixes);
    g_free(head);
}

static void keep_comment(AfeTextHead *head, AfeTextSpan line, guint64 number)
{
    if (head->rows->len > 0)
        return;
    g_string_append_len(g_string_truncate(head->last_comment.text, 0), line.start,
                        (gssize)line.length);
    head->last_comment.number = number;
    if (head->comments->len + line.length < AFE_FILE_MAX_HEADER_SIZE)
        g_string_append_c(g_string_append_len(head->comments, line.start, (gssize)line.length),
                          '\n');
}

/* Until the separator is known, "; note" is a comment and ";512" is not. */
static gboolean is_comment(AfeTextSpan line)
{
    gsize i = 0;
    while (i < line.length && (line.start[i] == ';' || line.start[i] == ' '))
        i++;
    return afe_row_comment(line, i < line.length && g_ascii_isalpha(line.start[i])).start != NULL;
}

static gboolean collect_rows(AfeTextHead *head, AfeFileSource *source, GError **error)
{
    AfeTextLines *lines = afe_text_lines_new(source, error);
    gboolean read = lines != NULL;
    for (gsize size = 0; read && !head->cut && head->rows->len < HEAD_ROWS &&
                         (size < HEAD_SIZE || head->rows->len < MIN_HEAD_ROWS);) {
        AfeTextSpan line;
        read = afe_text_lines_next(lines, &line, error);
        if (!line.start)
            break;
        if (lines->number <= source->options->skip_rows || afe_row_is_blank(line))
            continue;
        if (is_comment(line) && !lines->cut) {
            keep_comment(head, line, lines->number);
            continue;
        }
        AfeHeadRow row = {g_string_new_len(line.start, (gssize)line.length), lines->number};
        g_array_append_val(head->rows, row);
        head->cut = lines->cut;
        size += line.length;
    }
    g_clear_pointer(&lines, afe_text_lines_free);
    return read;
}

/* A letter a cell, without the empty ones at the end: 'n'umber, 's'tamp, 'w'ord or ' '. */
static char *find_shape(const AfeTextHead *head, guint index)
{
    GString *shape = g_string_new(NULL);
    AfeTextSpan row = afe_text_head_cells(head, index), text;
    while (afe_cells_next(&row, head->dialect.separator, &text)) {
        AfeTextCell cell = afe_cell_parse(text, &head->dialect);
        char letter = " nnnsw"[cell.kind];
        /* The commonest name of a column is also a hexadecimal number. */
        if (head->dialect.hex && index == 0 && text.length >= 3 && text.length <= 4 &&
            g_ascii_strncasecmp(text.start, "adc", 3) == 0)
            letter = 'w';
        g_string_append_c(shape, letter == 's' && cell.looks_hex ? 'n' : letter);
    }
    return g_strchomp(g_string_free(shape, FALSE));
}

static guint count_letter(const char *shape, char letter)
{
    guint n = 0;
    for (; *shape; shape++)
        n += *shape == letter;
    return n;
}

/* The first row of the shape that holds most of the numbers, or -1. */
static int find_typical_row(const GPtrArray *shapes)
{
    g_autoptr(GHashTable) totals = g_hash_table_new(g_str_hash, g_str_equal);
    guint best_total = 1;
    const char *best = NULL;
    for (guint i = 0; i < shapes->len; i++) {
        char *shape = shapes->pdata[i];
        guint total =
            GPOINTER_TO_UINT(g_hash_table_lookup(totals, shape)) + count_letter(shape, 'n');
        g_hash_table_insert(totals, shape, GUINT_TO_POINTER(total));
        if (total >= best_total) {
            best_total = total;
            best = shape;
        }
    }
    guint index;
    return best && g_ptr_array_find_with_equal_func((GPtrArray *)shapes, best, g_str_equal, &index)
               ? (int)index
               : -1;
}

/* A row of nothing but numbers is never a title: if it does not fit, reading refuses it. */
static gboolean is_title(const char *shape, const char *typical)
{
    gsize width = strlen(typical);
    for (gsize i = 0; shape[i]; i++) {
        char usual = i < width ? typical[i] : 'n';
        if ((shape[i] == 'w' && (usual == 'n' || usual == 's')) ||
            (shape[i] == 's' && usual == 'n'))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_all_words(const char *shape)
{
    return shape[strspn(shape, "w ")] == '\0';
}

/* Whether a title with the data's width is rather a damaged first row: it is mostly numbers, or
 * has a header above it. */
static gboolean is_damaged_row(const GPtrArray *shapes, guint index, const char *typical)
{
    const char *shape = shapes->pdata[index], *above = index > 0 ? shapes->pdata[index - 1] : "";
    guint numbers = count_letter(shape, 'n');
    return numbers > 0 && strlen(shape) == strlen(typical) &&
           (2 * numbers > count_letter(typical, 'n') ||
            (strlen(above) == strlen(typical) && is_all_words(above)));
}

static guint find_first_data(const GPtrArray *shapes, guint typical_row)
{
    const char *typical = shapes->pdata[typical_row];
    /* Settings such as "Gain,3" can have the shape of the data, but a full header ends them. */
    for (guint i = typical_row; strchr(typical, 'w') && i + 1 < MIN(shapes->len, MAX_PREAMBLE_ROWS);
         i++) {
        if (is_all_words(shapes->pdata[i]) && strlen(shapes->pdata[i]) == strlen(typical) &&
            g_str_equal(shapes->pdata[i + 1], typical) && typical_row == 0 && i < shapes->len / 2)
            return i + 1;
    }
    guint first = typical_row;
    while (first > 0 && (!is_title(shapes->pdata[first - 1], typical) ||
                         is_damaged_row(shapes, first - 1, typical)))
        first--;
    return first;
}

/* The number of the first cell if the others count on from it, or else NAN. pandas leaves a cell
 * empty above its index. */
static double count_start(const AfeTextHead *head, guint index, guint *count)
{
    AfeTextSpan row = afe_text_head_cells(head, index), text;
    double start = NAN;
    *count = 0;
    for (guint i = 0; afe_cells_next(&row, head->dialect.separator, &text); i++) {
        AfeTextCell cell = afe_cell_parse(text, &head->dialect);
        if (i == 0 && cell.kind != AFE_CELL_INTEGER)
            continue;
        start = *count == 0 ? cell.value : start;
        if (cell.kind != AFE_CELL_INTEGER || cell.value != start + (*count)++)
            return NAN;
    }
    return start;
}

/* Whether the first row only numbers the columns, and is no start of a ramp. */
static gboolean has_numbered_header(const AfeTextHead *head, const GPtrArray *shapes)
{
    guint first = head->first_data, count, ignored;
    if (first + 1 >= head->rows->len)
        return FALSE;
    double start = count_start(head, first, &count);
    gboolean blank_corner =
        *(char *)shapes->pdata[first] == ' ' && *(char *)shapes->pdata[first + 1] != ' ';
    return (start == 0 || start == 1) &&
           (blank_corner || (count >= 3 && isnan(count_start(head, first + 1, &ignored))));
}

static void split_names(AfeTextHead *head, AfeTextSpan row)
{
    AfeTextSpan text;
    guint filled = 0;
    g_ptr_array_set_size(head->names, 0);
    char separator =
        head->n_columns == 1 && head->dialect.separator == ' ' ? '\t' : head->dialect.separator;
    while (head->names->len <= AFE_FILE_MAX_COLUMNS && afe_cells_next(&row, separator, &text)) {
        g_ptr_array_add(head->names, afe_printable(text.start, text.length));
        filled = text.length > 0 ? head->names->len : filled;
    }
    g_ptr_array_set_size(head->names, (int)filled);
}

/* Columns that a header names may be empty in most rows, but spaces cannot show empty cells. */
static gboolean try_header(AfeTextHead *head, AfeTextSpan row, gboolean exact)
{
    split_names(head, row);
    guint n = head->names->len;
    if (n == head->n_columns || (n > head->n_columns && !exact && head->dialect.separator != ' '))
        return TRUE;
    g_ptr_array_set_size(head->names, 0);
    return FALSE;
}

static gboolean are_units(const GPtrArray *names)
{
    static const char *const units[] = {"",    "-",      "s",     "ms",     "us",   "µs",    "ns",
                                        "sec", "second", "v",     "mv",     "volt", "volts", "lsb",
                                        "dn",  "adu",    "count", "counts", "px",   NULL};
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *name = g_ascii_strdown(names->pdata[i], -1);
        if (!g_strv_contains(units, g_strstrip(g_strdelimit(name, "()[]", ' '))))
            return FALSE;
    }
    return names->len > 1;
}

/* Vivado writes "Radix - UNSIGNED,HEX" below the names. */
static gboolean take_radixes(AfeTextHead *head)
{
    if (head->radixes->len > 0 || head->names->len == 0 ||
        g_ascii_strncasecmp(head->names->pdata[0], "radix", 5) != 0)
        return FALSE;
    for (guint i = 0; i < head->names->len; i++) {
        const char *name = head->names->pdata[i], *space = strrchr(name, ' ');
        g_ptr_array_add(head->radixes, g_ascii_strup(space ? space + 1 : name, -1));
    }
    return TRUE;
}

static AfeTextSpan whole(const GString *text)
{
    return (AfeTextSpan){text->str, text->len};
}

static void find_names(AfeTextHead *head)
{
    for (guint above = 1; above <= MIN(head->first_data, 2); above++) {
        const GString *text = afe_text_head_row(head, head->first_data - above)->text;
        if (!try_header(head, whole(text), FALSE))
            continue;
        head->header = text;
        gboolean is_radix = take_radixes(head);
        if (above == head->first_data || !(is_radix || are_units(head->names)))
            return;
    }
    if (head->header) {
        try_header(head, whole(head->header), FALSE);
    } else if (head->first_data == 0 && head->last_comment.number > 0) {
        /* numpy.savetxt() writes its header as a comment, and "#" can be a column's name. */
        AfeTextSpan comment = whole(head->last_comment.text);
        if (!try_header(head, afe_row_comment(comment, TRUE), TRUE) &&
            head->dialect.separator != ' ')
            try_header(head, comment, TRUE);
    }
}

static gboolean fail_without_numbers(const AfeTextHead *head, AfeFileSource *source, GError **error)
{
    if (head->rows->len == 0)
        return afe_file_source_fail(source, NULL, error, _("The file holds no samples."));
    const AfeHeadRow *last = afe_text_head_row(head, head->rows->len - 1);
    g_autofree char *shown = afe_printable(last->text->str, last->text->len);
    return afe_file_source_fail(
        source, "format", error,
        _("No column of numbers was found; line %llu reads “%s”. Give --format "
          "hex for hexadecimal, --format u8 or u16le for raw data, or "
          "--separator. Volts are not codes."),
        (unsigned long long)last->number, shown);
}

AfeTextHead *afe_text_head_read(AfeFileSource *source, GError **error)
{
    g_autoptr(AfeTextHead) head = g_new0(AfeTextHead, 1);
    head->rows = g_array_new(FALSE, FALSE, sizeof(AfeHeadRow));
    g_array_set_clear_func(head->rows, clear_row);
    head->comments = g_string_new(NULL);
    head->last_comment.text = g_string_new(NULL);
    head->names = g_ptr_array_new_with_free_func(g_free);
    head->radixes = g_ptr_array_new_with_free_func(g_free);
    if (!collect_rows(head, source, error))
        return NULL;
    head->dialect = afe_text_head_find_dialect(head, source->options);

    g_autoptr(GPtrArray) shapes = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < head->rows->len; i++)
        g_ptr_array_add(shapes, find_shape(head, i));
    int typical = find_typical_row(shapes);
    if (typical < 0) {
        fail_without_numbers(head, source, error);
        return NULL;
    }
    head->n_columns = head->n_filled = (guint)strlen(shapes->pdata[typical]);
    head->first_data = find_first_data(shapes, typical);
    if (!afe_description_apply(source, head->comments->str, error))
        return NULL;
    const char *above = head->first_data > 0 ? shapes->pdata[head->first_data - 1] : "";
    if (!source->described && has_numbered_header(head, shapes))
        head->first_data++;
    else if (strlen(above) == head->n_columns && strchr(above, 'n'))
        afe_file_info_warn(
            source->info, _("Line %llu has numbers, but was taken as a title."),
            (unsigned long long)afe_text_head_row(head, head->first_data - 1)->number);
    for (guint i = 0; i < MIN(head->first_data, MAX_PREAMBLE_ROWS); i++)
        g_string_append_printf(head->comments, "%.200s\n", afe_text_head_row(head, i)->text->str);
    if (!source->described)
        find_names(head);
    head->n_columns = MAX(head->n_columns, head->names->len);
    return g_steal_pointer(&head);
}
