/* What a plan's run and a sweep share: the log, the generator, and leaving things as they were. */
#pragma once

#include "bench/run/rig-control.h"

typedef struct {
    const char *name; /* the run's plan */
    const char *text;
    /* Fills `rig->run`. An error ends the run as aborted or as an error. */
    gboolean (*measure)(AfeRig *rig, gconstpointer data, GError **error);
    const AfePlan *plan; /* NULL for a sweep */
    gconstpointer data;
} AfeRunTask;

/* As afe_runner_test_part(). */
AfeRun *afe_run_task_execute(const AfeRunTask *task, AfeDevice *device,
                             const AfeRunOptions *options, GCancellable *cancellable,
                             GError **error);

/* As afe_runner_log_failure(). */
AfeRun *afe_run_task_log_failure(const AfeRunTask *task, const AfeChip *chip,
                                 const char *device_name, const AfeRunOptions *options,
                                 const GError *cause, GError **error);
