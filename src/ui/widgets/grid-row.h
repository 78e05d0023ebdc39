/* One row of an AfeGridView. Its cells are one label with tab stops: a widget for each cell of a
 * long table would stall the window. */
#pragma once

#include "result/grid.h"

#include <gtk/gtk.h>

#define AFE_GRID_TICK_WIDTH 28

/* Where a table's columns stand, in pixels. */
typedef struct {
    PangoTabArray *tabs;
    guint count;
    int *starts;
    int *widths;
    int width;
} AfeGridColumns;

/* Shortens the grid's long cells, and shares out `room` in the font of `widget`. */
void afe_grid_columns_place(AfeGridColumns *columns, AfeGrid *grid, GtkWidget *widget, int room);
void afe_grid_columns_clear(AfeGridColumns *columns);

/* A GtkListBoxRow. `tick`, which may be NULL, goes in front. The grid must outlive it. */
GtkWidget *afe_grid_row_new(const AfeGrid *grid, const AfeGridRow *row,
                            const AfeGridColumns *columns, GtkWidget *tick);
/* For a heading's row: shows whether its group is folded. */
void afe_grid_row_show_fold(GtkWidget *item, gboolean folded);
