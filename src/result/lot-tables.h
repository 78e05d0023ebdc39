/* A lot as tables of text, alike on the terminal, in the window and in reports.
 * A table with `most` has at most so many rows, and its last row's note counts the rest. */
#pragma once

#include "result/tables.h"

#define AFE_GRID_EVERY_ROW G_MAXUINT

AfeGrid *afe_grid_failures(const AfeLot *lot, guint most);
AfeGrid *afe_grid_bins(const AfeLot *lot);
AfeGrid *afe_grid_stations(const AfeLot *lot, guint most);

/* A row for each of one of the lot's lists of AfeLotPart. */
AfeGrid *afe_grid_lot_parts(const AfeLot *lot, const GPtrArray *parts);
/* The same in short: a row for each cause, with at most `most_named` serial numbers, and with
 * `examples` the first part's finding. */
AfeGrid *afe_grid_causes(const AfeLot *lot, const GPtrArray *parts, guint most, guint most_named,
                         gboolean examples);

/* Without a judged row, this has no columns for limits. */
AfeGrid *afe_grid_statistics(const AfeLot *lot, AfeGridRows which);
/* The judged measurements over the parts that passed. Empty where those are all the parts. */
AfeGrid *afe_grid_passed_statistics(const AfeLot *lot);
/* The lowest Cpk values, with only the worst channel of each measurement. */
AfeGrid *afe_grid_least_capable(const AfeLot *lot, guint most);
