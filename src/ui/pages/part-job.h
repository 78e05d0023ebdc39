/* Runs a plan or a sweep on the workspace's device. It has no widgets. */
#pragma once

#include "bench/run/sweep.h"
#include "ui/app/workspace.h"

/* What to run. It owns the plan, and the strings that afe_part_job_keep() gave. */
typedef struct {
    AfeRunOptions options;
    AfePlan *plan; /* NULL for the sweep */
    AfeSweep sweep;
    gboolean one_of_a_lot; /* on the virtual board, the serial number then chooses the part */
    GPtrArray *memory;
} AfePartJob;

AfePartJob *afe_part_job_new(void);
/* For a plan's job: the same plan and conditions, for the part `serial`. */
AfePartJob *afe_part_job_repeat(const AfePartJob *job, const char *serial);
void afe_part_job_free(AfePartJob *job);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePartJob, afe_part_job_free)

/* Takes `text`, which may be NULL, and returns it. */
const char *afe_part_job_keep(AfePartJob *job, char *text);

/* On the main loop, unless the owner has gone. */
typedef struct {
    void (*progress)(gpointer owner, double fraction, const char *activity);
    /* Either `run` is in the log, or `error` says why there is no verdict. */
    void (*done)(gpointer owner, AfeRun *run, const GError *error);
} AfePartFuncs;

/* Takes the job. One of a lot that an instrument powers opens a device of its own, for as long as
 * it runs, and needs the workspace disconnected. If `no_device` says why the device did not open,
 * that is logged as the part's error, as the command line does. */
void afe_part_job_start(AfePartJob *job, AfeWorkspace *workspace, const char *no_device,
                        const AfePartFuncs *funcs, gpointer owner);
