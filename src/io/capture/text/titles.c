/* Where a table's data starts, by the shapes of its first rows. */
#include "io/capture/text/head.h"

#include <string.h>

#define MIN_RISING_NAMES 16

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
    for (guint i = typical_row;
         strchr(typical, 'w') && i + 1 < MIN(shapes->len, AFE_TEXT_MAX_TITLES); i++) {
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

/* Whether names of settings stand before rising numbers, as a spectrometer's wavelengths. */
static gboolean names_then_rises(const AfeTextHead *head, const GPtrArray *shapes)
{
    const char *shape = shapes->pdata[head->first_data],
               *next = shapes->pdata[head->first_data + 1];
    if (*shape != 'w' || *next == 'w' || count_letter(shape, 'n') < MIN_RISING_NAMES)
        return FALSE;
    AfeTextSpan row = afe_text_head_cells(head, head->first_data), text;
    double last = -INFINITY;
    while (afe_cells_next(&row, head->dialect.separator, &text)) {
        AfeTextCell cell = afe_cell_parse(text, &head->dialect);
        if (!afe_cell_is_number(&cell))
            continue;
        if (cell.value <= last)
            return FALSE;
        last = cell.value;
    }
    return TRUE;
}

/* Whether the first row only numbers the columns, and is no start of a ramp. */
static gboolean has_numbered_header(const AfeTextHead *head, const GPtrArray *shapes)
{
    guint first = head->first_data, count, ignored;
    if (first + 1 >= head->rows->len)
        return FALSE;
    if (names_then_rises(head, shapes))
        return TRUE;
    double start = count_start(head, first, &count);
    gboolean blank_corner =
        *(char *)shapes->pdata[first] == ' ' && *(char *)shapes->pdata[first + 1] != ' ';
    return (start == 0 || start == 1) &&
           (blank_corner || (count >= 3 && isnan(count_start(head, first + 1, &ignored))));
}

/* Whether the row is a typical one with notes to its right. */
static gboolean has_notes(const char *shape, const char *typical)
{
    gsize width = strlen(typical);
    return strlen(shape) > width && g_str_has_prefix(shape, typical) && shape[width] != 'n';
}

static double number_at(const AfeTextHead *head, guint index, gsize column)
{
    AfeTextSpan row = afe_text_head_cells(head, index), text;
    for (gsize i = 0; afe_cells_next(&row, head->dialect.separator, &text); i++) {
        if (i == column)
            return afe_cell_parse(text, &head->dialect).value;
    }
    return NAN;
}

static gboolean counts_samples(const AfeTextHead *head, guint index)
{
    return g_regex_match_simple("^\\s*\\d+\\s+(samples|points|pixels|lines|[km]?hz)",
                                afe_text_head_row(head, index)->text->str,
                                G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* A row with notes is data. But "2024, dark frame" above one column is a title, unless a header, an
 * empty cell or the padding of the other rows shows a spreadsheet, or the number is like a sample.
 */
static void drop_notes(const AfeTextHead *head, GPtrArray *shapes, guint typical_row)
{
    const char *typical = shapes->pdata[typical_row];
    gsize width = strlen(typical);
    gboolean sheet = width > 1 || strchr(afe_text_head_row(head, typical_row)->text->str,
                                         head->dialect.separator);
    for (guint i = 0; i < typical_row; i++) {
        char *shape = shapes->pdata[i];
        if (has_notes(shape, typical) &&
            ((sheet && head->dialect.separator != ' ') || shape[width] == ' ' ||
             (afe_text_values_alike(number_at(head, i, width - 1),
                                    number_at(head, typical_row, width - 1)) &&
              !counts_samples(head, i))))
            shape[width] = '\0';
        sheet |= *shape == 'w';
    }
}

gboolean afe_text_head_find_data(AfeTextHead *head, gboolean described, guint64 *doubtful)
{
    g_autoptr(GPtrArray) shapes = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < head->rows->len; i++)
        g_ptr_array_add(shapes, find_shape(head, i));
    int typical = find_typical_row(shapes);
    if (typical < 0)
        return FALSE;
    drop_notes(head, shapes, typical);
    head->n_columns = head->n_filled = (guint)strlen(shapes->pdata[typical]);
    head->n_padded =
        afe_row_count_cells(afe_text_head_cells(head, typical), head->dialect.separator);
    head->first_data = find_first_data(shapes, typical);
    const char *above = head->first_data > 0 ? shapes->pdata[head->first_data - 1] : "";
    if (!described && has_numbered_header(head, shapes))
        head->first_data++;
    else if (strlen(above) == head->n_columns && strchr(above, 'n'))
        *doubtful = afe_text_head_row(head, head->first_data - 1)->number;
    return TRUE;
}
