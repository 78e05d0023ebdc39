/* What the terminal, the window and the reports all say about a part's standing. */
#pragma once

#include "result/grid.h"
#include "result/run.h"

/* The verdict's label, or "Pass (waived)". Not to be freed. */
const char *afe_standing_label(const AfePartStanding *part);

/* Whether the run passed, but its part is not good. */
gboolean afe_run_is_overruled(const AfeRun *run);
/* The standing of such a part, and else the run's verdict. */
AfeVerdict afe_run_sorted_as(const AfeRun *run);
/* The run's verdict, or "Pass superseded: Fail" if it is overruled. */
char *afe_describe_verdict(const AfeRun *run);
/* What must stand above a pass that is overruled, or that a later attempt did not repeat. NULL for
 * any other run. */
char *afe_describe_superseded(const AfeRun *run);

/* A row for each AfePartStanding, with its reason in a column or else as a note. */
AfeGrid *afe_grid_standings(const GPtrArray *parts, gboolean notes);
