/* A run's measurements as tables, in the order of its overview. */
#pragma once

#include "result/grid.h"
#include "result/run.h"

typedef enum {
    AFE_RESULTS_JUDGED = 1 << 0,   /* what decided the verdict, and the groups with limits */
    AFE_RESULTS_UNJUDGED = 1 << 1, /* the others */
    AFE_RESULTS_ALL = AFE_RESULTS_JUDGED | AFE_RESULTS_UNJUDGED,
    /* Typical values, origins and the notes on what passed go into each row's hint. */
    AFE_RESULTS_COMPACT = 1 << 2,
} AfeResultsFlags;

/* A row for each measurement, with the channels side by side. Without a judged row there are no
 * columns for limits and verdicts. A row's source is its worst AfeMeasurement. */
AfeGrid *afe_grid_results(const AfeRun *run, AfeResultsFlags flags);

/* At most `most` rows, headings included, each with one channel: what decided the verdict, and the
 * worst of each other group. Empty if nothing was judged. */
AfeGrid *afe_grid_verdict(const AfeRun *run, guint most);
