#include "result/grid.h"

#include "result/margin-bar.h"

#include <string.h>

static void free_row(gpointer data)
{
    AfeGridRow *row = data;
    g_strfreev(row->cells);
    g_free(row->note);
    g_free(row->hint);
    g_clear_pointer(&row->bar, g_array_unref);
    g_free(row);
}

void afe_grid_free(AfeGrid *grid)
{
    g_ptr_array_unref(grid->rows);
    g_free(grid);
}

gboolean afe_grid_is_empty(const AfeGrid *grid)
{
    return grid->rows->len < 2;
}

gboolean afe_grid_has_bars(const AfeGrid *grid)
{
    return !afe_grid_is_empty(grid) && !isnan(((const AfeGridRow *)grid->rows->pdata[1])->share);
}

AfeGridRow *afe_grid_add_row(AfeGrid *grid)
{
    AfeGridRow *row = g_new0(AfeGridRow, 1);
    row->cells = g_new0(char *, strlen(grid->alignments) + 1);
    row->share = NAN;
    g_ptr_array_add(grid->rows, row);
    return row;
}

AfeGridRow *afe_grid_add_heading(AfeGrid *grid, const char *title)
{
    AfeGridRow *row = afe_grid_add_row(grid);
    row->is_heading = TRUE;
    for (gsize i = 0; grid->alignments[i]; i++)
        afe_grid_put(grid, i == 0 ? title : NULL);
    return row;
}

void afe_grid_put(AfeGrid *grid, const char *text)
{
    AfeGridRow *row = grid->rows->pdata[grid->rows->len - 1];
    guint filled = g_strv_length(row->cells);
    if (filled < strlen(grid->alignments))
        row->cells[filled] = g_strdup(text ? text : "");
}

void afe_grid_take(AfeGrid *grid, char *text)
{
    afe_grid_put(grid, text);
    g_free(text);
}

void afe_grid_put_count(AfeGrid *grid, guint count)
{
    afe_grid_take(grid, g_strdup_printf("%u", count));
}

AfeGrid *afe_grid_new(const char *alignments, const char *const *headings)
{
    AfeGrid *grid = g_new(AfeGrid, 1);
    *grid = (AfeGrid){alignments, g_ptr_array_new_with_free_func(free_row)};
    afe_grid_add_row(grid);
    for (gsize i = 0; alignments[i]; i++)
        afe_grid_put(grid, headings[i]);
    return grid;
}

typedef struct {
    AfeGridRow *row;
    gboolean is_blank;
    double number; /* NAN if the cell is sorted by `text` */
    char *text;
} SortKey;

/* A sign such as "≤" or "✗" may stand before the number. */
static double find_number(const char *cell)
{
    const char *space = strchr(cell, ' ');
    const char *start =
        space && space == g_utf8_next_char(cell) && !g_ascii_isdigit(*cell) ? space : cell;
    char *end = NULL;
    double number = g_ascii_strtod(start, &end);
    return end > start ? number : NAN;
}

static SortKey make_key(const AfeGrid *grid, AfeGridRow *row, guint column)
{
    g_autofree char *cell = g_utf8_make_valid(row->cells[column], -1);
    SortKey key = {row, !*cell || g_str_equal(cell, "–"), NAN,
                   g_utf8_collate_key_for_filename(cell, -1)};
    if (grid->alignments[column] == 'r')
        key.number = find_number(cell);
    else if (grid->alignments[column] == AFE_GRID_BAR && row->bar)
        key.number = afe_margin_share(row->source);
    else if (!row->cells[column + 1] && row->verdict)
        key.number = 2 * row->verdict + row->marginal;
    return key;
}

static int compare_keys(gconstpointer first, gconstpointer second, gpointer data)
{
    const SortKey *a = first, *b = second;
    if (a->is_blank != b->is_blank || isnan(a->number) != isnan(b->number))
        return a->is_blank != b->is_blank ? a->is_blank - b->is_blank : isnan(a->number) ? 1 : -1;
    int order = isnan(a->number) ? strcmp(a->text, b->text)
                                 : (a->number > b->number) - (a->number < b->number);
    return *(const gboolean *)data ? -order : order;
}

void afe_grid_sort(AfeGrid *grid, guint column, gboolean descending)
{
    AfeGridRow **rows = (AfeGridRow **)grid->rows->pdata;
    g_autofree SortKey *keys = g_new(SortKey, grid->rows->len);
    for (guint first = 1, count = 0; first < grid->rows->len; first += count + 1) {
        for (count = 0; first + count < grid->rows->len && !rows[first + count]->is_heading;
             count++)
            keys[count] = make_key(grid, rows[first + count], column);
        g_qsort_with_data(keys, (int)count, sizeof *keys, compare_keys, &descending);
        for (guint i = 0; i < count; i++) {
            rows[first + i] = keys[i].row;
            g_free(keys[i].text);
        }
    }
}
