#include "ui/widgets/background-work.h"

typedef struct {
    GCancellable **slot; /* NULL for work that must end */
    const AfeWorkFuncs *funcs;
    gpointer data;
    AfeWorkDone done;
    gpointer owner;
} Work;

static void free_work(gpointer data)
{
    Work *work = data;
    work->funcs->free_data(work->data);
    g_free(work);
}

static void run_in_thread(GTask *task, gpointer source G_GNUC_UNUSED, gpointer data,
                          GCancellable *cancellable)
{
    const Work *work = data;
    GError *error = NULL;
    if (!g_cancellable_set_error_if_cancelled(cancellable, &error) &&
        work->funcs->run(work->data, cancellable, &error))
        g_task_return_boolean(task, TRUE);
    else
        g_task_return_error(task, error);
}

static void on_finished(GObject *source G_GNUC_UNUSED, GAsyncResult *result, gpointer data)
{
    const Work *work = data;
    if (g_cancellable_is_cancelled(g_task_get_cancellable(G_TASK(result))))
        return;
    g_autoptr(GError) error = NULL;
    g_task_propagate_boolean(G_TASK(result), &error);
    if (work->slot)
        g_clear_object(work->slot);
    work->done(work->owner, work->data, error);
    if (!work->slot) {
        g_object_unref(work->owner);
        g_application_release(g_application_get_default());
    }
}

static void start(const Work *request)
{
    Work *work = g_memdup2(request, sizeof *request);
    g_autoptr(GTask) task = g_task_new(NULL, work->slot ? *work->slot : NULL, on_finished, work);
    g_task_set_task_data(task, work, free_work);
    g_task_run_in_thread(task, run_in_thread);
}

void afe_work_complete(const AfeWorkFuncs *funcs, gpointer data, AfeWorkDone done, gpointer owner)
{
    g_application_hold(g_application_get_default());
    start(&(Work){NULL, funcs, data, done, g_object_ref(owner)});
}

void afe_work_start(GCancellable **slot, const AfeWorkFuncs *funcs, gpointer data, AfeWorkDone done,
                    gpointer owner)
{
    afe_work_cancel(slot);
    *slot = g_cancellable_new();
    start(&(Work){slot, funcs, data, done, owner});
}

void afe_work_cancel(GCancellable **slot)
{
    g_cancellable_cancel(*slot);
    g_clear_object(slot);
}
