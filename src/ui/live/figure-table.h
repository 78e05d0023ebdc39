/* A reading's figures, in a row for each channel, with the switch that shows or hides it. */
#pragma once

#include "ui/live/live.h"

#include <gtk/gtk.h>

#define AFE_TYPE_FIGURE_TABLE (afe_figure_table_get_type())
G_DECLARE_FINAL_TYPE(AfeFigureTable, afe_figure_table, AFE, FIGURE_TABLE, GtkGrid)

void afe_figure_table_update(AfeFigureTable *self, AfeLive *live);
