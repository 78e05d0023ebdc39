/* Tabs of tables and texts, above one plot or two: the body of a run's view and of a lot's. */
#pragma once

#include "ui/widgets/grid-view.h"

#define AFE_TYPE_SHEETS (afe_sheets_get_type())
G_DECLARE_FINAL_TYPE(AfeSheets, afe_sheets, AFE, SHEETS, GtkBox)

void afe_sheets_clear(AfeSheets *self);

/* Takes the grid. An empty or NULL one gets no tab, and gives NULL. */
AfeGridView *afe_sheets_add_grid(AfeSheets *self, const char *title, AfeGrid *grid);
/* Lists of AfeFact. With a `second`, the two stand side by side. */
void afe_sheets_add_facts(AfeSheets *self, const char *title, const GPtrArray *facts,
                          const GPtrArray *second);
void afe_sheets_add_paragraphs(AfeSheets *self, const char *title, const GPtrArray *texts);
/* These add no tab when there is nothing to show. */
void afe_sheets_add_warnings(AfeSheets *self, const GPtrArray *warnings);
void afe_sheets_add_file(AfeSheets *self, const char *title, const char *text);

/* Puts a control at the end of the tabs. */
void afe_sheets_add_tool(AfeSheets *self, GtkWidget *tool);

/* Either may be NULL. Without a plot, the tables get all the room. */
void afe_sheets_set_plots(AfeSheets *self, AfePlot *first, AfePlot *second);
