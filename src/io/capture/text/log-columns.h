/* Where a log's numbers stand in its table. A line such as "a: 5 b: 7" is also a row of four cells,
 * and --column 2 must mean the 5 either way. */
#pragma once

#include "io/capture/text/log-line.h"

/* The column of each of the line's numbers, from 0, as guint. `separator` is the one that the line
 * has as a row, and `wanted` is --column or NULL. */
GArray *afe_log_columns_find(const AfeLogLine *line, char separator, const char *wanted);

/* Sets `row` to the cells, which are between tabs, with empty ones for the other columns. */
void afe_log_columns_spread(const GArray *columns, const char *cells, GString *row);
