/* Runs as tables of text, alike on the terminal and in reports. */
#pragma once

#include "result/grid.h"
#include "result/lot.h"

typedef enum {
    AFE_GRID_JUDGED = 1 << 0,   /* measurements with a limit or a verdict */
    AFE_GRID_UNJUDGED = 1 << 1, /* the others */
    AFE_GRID_ALL = AFE_GRID_JUDGED | AFE_GRID_UNJUDGED,
} AfeGridRows;

AfeGrid *afe_grid_differences(const AfeRun *first, const AfeRun *second);
/* A row for each register, with its own setting and what the tests changed it to. */
AfeGrid *afe_grid_registers(const AfeRun *run);
/* A row for each of the first `most` writes. */
AfeGrid *afe_grid_writes(const AfeWriteLog *log, guint most);
/* A row for each AfeRun. */
AfeGrid *afe_grid_runs(const GPtrArray *runs);
/* A row for each point of the curves called `name`, which share their x; those called
 * `uncertainties` hold the uncertainties. Empty when the run has no such curve. */
AfeGrid *afe_grid_points(const AfeRun *run, const char *name, const char *uncertainties);
