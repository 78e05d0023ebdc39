/* Runs one test over its channels. */
#pragma once

#include "bench/run/procedure.h"

/* The part of a run's progress that a test covers. */
typedef struct {
    double start;
    double size;
} AfeShare;

/* Adds the test's results to `into`, judged by the chip's limits and the plan's, or left unjudged
 * when `plan` is NULL. A channel's first test checks that it is alive, and adds that to the rig's
 * run; a broken channel is passed over. `detail` goes into the progress text, and may be NULL. */
gboolean afe_trial_run_test(AfeRig *rig, const AfePlan *plan, const AfePlanTest *test,
                            AfeShare share, const char *detail, AfeRun *into, GError **error);

/* Whether the test's channels exist, and its settings are valid and not the procedure's to make. */
gboolean afe_trial_check_test(const AfePlanTest *test, const AfeChip *chip, GError **error);
