#include "bench/worker/job-private.h"

#include "base/i18n.h"

struct AfeJob {
    AfeJobFuncs funcs;
    gpointer data;
    GSource *wake;
    GCancellable *cancellable;
    GError *error;

    GMutex lock; /* guards the rest */
    GCond answered;
    char *progress_text; /* NULL once delivered */
    double fraction;
    char *instruction;
    gboolean instruction_changed;
};

AfeJob *afe_job_new(const AfeJobFuncs *funcs, gpointer data, GSource *wake)
{
    AfeJob *job = g_new0(AfeJob, 1);
    job->funcs = *funcs;
    job->data = data;
    job->wake = wake;
    job->cancellable = g_cancellable_new();
    g_mutex_init(&job->lock);
    g_cond_init(&job->answered);
    return job;
}

const GError *afe_job_run(AfeJob *job, AfeDevice *device)
{
    if (!device && !job->funcs.device_optional)
        g_set_error_literal(&job->error, AFE_ERROR, AFE_ERROR_DEVICE,
                            _("The device was lost. Reconnect it, then try again."));
    else if (!g_cancellable_set_error_if_cancelled(job->cancellable, &job->error))
        job->funcs.run(job, device, job->data, &job->error);
    return job->error;
}

GCancellable *afe_job_cancellable(AfeJob *job)
{
    return job->cancellable;
}

void afe_job_report(AfeJob *job, double fraction, const char *text)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    g_free(job->progress_text);
    job->progress_text = g_strdup(text ? text : "");
    job->fraction = fraction;
    g_source_set_ready_time(job->wake, 0);
}

/* With the lock held. */
static void set_instruction(AfeJob *job, const char *instruction)
{
    g_free(job->instruction);
    job->instruction = g_strdup(instruction);
    job->instruction_changed = TRUE;
    g_source_set_ready_time(job->wake, 0);
}

gboolean afe_job_prompt(const char *instruction, gpointer job, GError **error)
{
    AfeJob *self = job;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
    set_instruction(self, instruction);
    while (self->instruction && !g_cancellable_is_cancelled(self->cancellable))
        g_cond_wait(&self->answered, &self->lock);
    set_instruction(self, NULL);
    return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
}

void afe_job_answer(AfeJob *job)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    /* A question that nobody has seen yet cannot have been answered. */
    if (!job->instruction_changed)
        g_clear_pointer(&job->instruction, g_free);
    g_cond_signal(&job->answered);
}

void afe_job_cancel(AfeJob *job)
{
    g_cancellable_cancel(job->cancellable);
    afe_job_answer(job);
}

void afe_job_deliver_progress(AfeJob *job)
{
    g_mutex_lock(&job->lock);
    g_autofree char *text = g_steal_pointer(&job->progress_text);
    double fraction = job->fraction;
    g_mutex_unlock(&job->lock);
    if (text && job->funcs.progress)
        job->funcs.progress(fraction, text, job->data);
}

gboolean afe_job_take_prompt(AfeJob *job, char **instruction)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&job->lock);
    if (!job->instruction_changed)
        return FALSE;
    job->instruction_changed = FALSE;
    *instruction = g_strdup(job->instruction);
    return TRUE;
}

void afe_job_finish(AfeJob *job)
{
    job->funcs.done(job->error, job->data);
    g_clear_error(&job->error);
    g_object_unref(job->cancellable);
    g_free(job->progress_text);
    g_cond_clear(&job->answered);
    g_mutex_clear(&job->lock);
    g_free(job);
}
