/* The side of a job that its worker sees. */
#pragma once

#include "bench/worker/job.h"

/* `wake` is made ready whenever the job has news. */
AfeJob *afe_job_new(const AfeJobFuncs *funcs, gpointer data, GSource *wake);

/* On the device thread. Returns the job's error, which the job keeps. */
const GError *afe_job_run(AfeJob *job, AfeDevice *device);

/* The rest is for the main loop. */
void afe_job_cancel(AfeJob *job);
void afe_job_answer(AfeJob *job);
void afe_job_deliver_progress(AfeJob *job);
/* TRUE if the question has changed; `instruction` is NULL when it was withdrawn. */
gboolean afe_job_take_prompt(AfeJob *job, char **instruction);
/* Calls `done`, and frees the job. */
void afe_job_finish(AfeJob *job);
