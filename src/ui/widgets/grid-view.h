/* Shows an AfeGrid: a list under headings that stay in view, and sort it. Its groups fold.
 *
 * Signals, with the row's source:
 *   row-selected (gpointer)
 *   row-activated (gpointer)
 *   row-ticked (gpointer, gboolean) */
#pragma once

#include "result/tables.h"

#include <gtk/gtk.h>

#define AFE_TYPE_GRID_VIEW (afe_grid_view_get_type())
G_DECLARE_FINAL_TYPE(AfeGridView, afe_grid_view, AFE, GRID_VIEW, GtkBox)

/* `name` is for screen readers. */
void afe_grid_view_set_name(AfeGridView *self, const char *name);

/* Takes the grid, or NULL. What its rows' sources point to must last as long as it is on show. */
void afe_grid_view_set_grid(AfeGridView *self, AfeGrid *grid);

/* Right after a new grid: selects the row with this source, and scrolls to it. */
void afe_grid_view_select(AfeGridView *self, gconstpointer source);

/* Gives the rows of later grids a check box, which `is_ticked` fills in. */
typedef gboolean (*AfeIsTicked)(gconstpointer source, gpointer data);
void afe_grid_view_use_ticks(AfeGridView *self, AfeIsTicked is_ticked, gpointer data);
