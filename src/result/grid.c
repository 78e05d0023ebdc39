#include "result/grid.h"

#include <string.h>

static void free_row(gpointer data)
{
    AfeGridRow *row = data;
    g_strfreev(row->cells);
    g_free(row->note);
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
