/* A run's place in a production line: whether the part may be tested, and who hears of it. */
#pragma once

#include "bench/run/runner.h"
#include "store/store.h"

/* Before the test: applies the plan's reference part and retest limit. A part that may not be
 * tested is an AFE_ERROR_INPUT. `plan` is NULL for a sweep. */
gboolean afe_line_admit(AfeStore *store, const AfePlan *plan, AfeRun *run, GError **error);

/* Gives the run its bin and logs it. Then runs the options' command, and raises the run's `alerts`.
 */
gboolean afe_line_log(AfeStore *store, const AfePlan *plan, const AfeRunOptions *options,
                      AfeRun *run, GError **error);
