#include "bench/worker/worker-private.h"

#include <string.h>

struct AfeWorker {
    AfeMailbox box;
    AfeWorkerFuncs funcs;
    gpointer data;
    GThread *thread;
    AfeJob *job; /* until its `done` is called */
};

static void free_info(AfeDeviceInfo *info)
{
    g_free(info->name);
    g_free(info->no_capture);
    g_free(info->caveat);
    g_free(info);
}

static void deliver_job_news(AfeWorker *worker)
{
    g_autofree char *instruction = NULL;
    if (afe_job_take_prompt(worker->job, &instruction))
        worker->funcs.prompt(instruction, worker->data);
    afe_job_deliver_progress(worker->job);
}

static gboolean deliver_news(gpointer data)
{
    AfeWorker *worker = data;
    AfeMailbox *box = &worker->box;

    g_mutex_lock(&box->lock);
    g_autoptr(AfeCapture) capture = g_steal_pointer(&box->captured);
    g_autoptr(GError) error = g_steal_pointer(&box->error);
    gboolean job_finished = box->job_finished;
    gboolean capture_refused = box->capture_refused;
    box->job_finished = box->capture_refused = FALSE;
    g_mutex_unlock(&box->lock);

    if (worker->job)
        deliver_job_news(worker);
    AfeJob *finished = job_finished ? g_steal_pointer(&worker->job) : NULL;
    worker->funcs.changed(worker->data);
    if (capture)
        worker->funcs.captured(capture, worker->data);
    if (error)
        worker->funcs.failed(error, capture_refused, worker->data);
    if (finished)
        afe_job_finish(finished);
    return G_SOURCE_CONTINUE;
}

static gboolean dispatch_wake(GSource *source, GSourceFunc callback, gpointer data)
{
    g_source_set_ready_time(source, -1);
    return callback(data);
}

AfeWorker *afe_worker_new(const AfeWorkerFuncs *funcs, gpointer data)
{
    static GSourceFuncs wake_funcs = {.dispatch = dispatch_wake};

    AfeWorker *worker = g_new0(AfeWorker, 1);
    AfeMailbox *box = &worker->box;
    worker->funcs = *funcs;
    worker->data = data;
    g_mutex_init(&box->lock);
    g_cond_init(&box->work);
    box->cancellable = g_cancellable_new();
    box->generators = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    box->wake = g_source_new(&wake_funcs, sizeof(GSource));
    g_source_set_callback(box->wake, deliver_news, worker, NULL);
    g_source_attach(box->wake, g_main_context_get_thread_default());
    worker->thread = g_thread_new("device", afe_worker_thread, box);
    return worker;
}

void afe_worker_free(AfeWorker *worker)
{
    AfeMailbox *box = &worker->box;
    afe_worker_cancel_job(worker);
    g_mutex_lock(&box->lock);
    box->quit = TRUE;
    g_cond_signal(&box->work);
    g_mutex_unlock(&box->lock);
    g_cancellable_cancel(box->cancellable);
    g_thread_join(worker->thread);

    g_clear_pointer(&worker->job, afe_job_finish);
    g_source_destroy(box->wake);
    g_source_unref(box->wake);
    g_object_unref(box->cancellable);
    g_hash_table_unref(box->generators);
    g_clear_pointer(&box->connection, afe_connection_free);
    g_clear_pointer(&box->info, free_info);
    g_clear_pointer(&box->captured, afe_capture_unref);
    g_clear_error(&box->error);
    g_cond_clear(&box->work);
    g_mutex_clear(&box->lock);
    g_free(worker);
}

void afe_worker_open(AfeWorker *worker, const AfeConnection *connection)
{
    AfeMailbox *box = &worker->box;
    afe_worker_cancel_job(worker);
    afe_worker_drop_captures(worker);

    g_mutex_lock(&box->lock);
    g_autoptr(GCancellable) previous = box->cancellable;
    box->cancellable = g_cancellable_new();
    box->generation++;
    box->write = box->set_board = FALSE;
    memset(box->unwritten, 0, sizeof box->unwritten);
    g_clear_pointer(&box->connection, afe_connection_free);
    g_clear_pointer(&box->info, free_info);
    g_clear_error(&box->error);
    box->status.state = AFE_WORKER_CLOSED;
    if (connection) {
        box->connection = afe_connection_copy(connection);
        box->status.state = AFE_WORKER_OPENING;
    }
    g_cond_signal(&box->work);
    g_mutex_unlock(&box->lock);
    g_cancellable_cancel(previous);
}

void afe_worker_set_generator(AfeWorker *worker, const char *chooser, const char *resource)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&worker->box.lock);
    if (resource)
        g_hash_table_replace(worker->box.generators, g_strdup(chooser), g_strdup(resource));
    else
        g_hash_table_remove(worker->box.generators, chooser);
}

GStrv afe_worker_dup_generators(AfeWorker *worker)
{
    return afe_mailbox_dup_generators(&worker->box);
}

AfeWorkerStatus afe_worker_status(AfeWorker *worker)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&worker->box.lock);
    return worker->box.status;
}

const AfeDeviceInfo *afe_worker_info(AfeWorker *worker)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&worker->box.lock);
    return worker->box.info;
}

void afe_worker_write(AfeWorker *worker, const AfeRegisters *before, const AfeRegisters *after)
{
    AfeMailbox *box = &worker->box;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    if (box->status.state != AFE_WORKER_OPEN)
        return;
    for (guint address = 0; address < AFE_MAX_REGISTERS; address++) {
        if (before->value[address] == after->value[address])
            continue;
        box->status.registers.value[address] = after->value[address];
        box->unwritten[address] = TRUE;
        box->write = TRUE;
    }
    g_cond_signal(&box->work);
}

void afe_worker_set_board(AfeWorker *worker, const AfeBoardControls *board)
{
    AfeMailbox *box = &worker->box;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    if (box->status.state != AFE_WORKER_OPEN)
        return;
    box->status.board = *board;
    box->set_board = TRUE;
    g_cond_signal(&box->work);
}

void afe_worker_set_sensor(AfeWorker *worker, const AfeSensorSettings *settings)
{
    AfeMailbox *box = &worker->box;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    if (box->status.state != AFE_WORKER_OPEN)
        return;
    box->status.sensor = *settings;
    box->set_sensor = TRUE;
    g_cond_signal(&box->work);
}

void afe_worker_capture(AfeWorker *worker, const AfeCaptureRequest *request)
{
    AfeMailbox *box = &worker->box;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    box->request = *request;
    box->capture = TRUE;
    g_cond_signal(&box->work);
}

void afe_worker_drop_captures(AfeWorker *worker)
{
    AfeMailbox *box = &worker->box;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    box->capture = FALSE;
    box->capture_epoch++;
    g_clear_pointer(&box->captured, afe_capture_unref);
}

void afe_worker_run_job(AfeWorker *worker, const AfeJobFuncs *funcs, gpointer data)
{
    g_return_if_fail(!worker->job);
    AfeMailbox *box = &worker->box;
    afe_worker_drop_captures(worker);
    worker->job = afe_job_new(funcs, data, box->wake);

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    box->job = worker->job;
    g_cond_signal(&box->work);
}

gboolean afe_worker_is_busy(AfeWorker *worker)
{
    return worker->job != NULL;
}

void afe_worker_cancel_job(AfeWorker *worker)
{
    if (worker->job)
        afe_job_cancel(worker->job);
}

void afe_worker_answer(AfeWorker *worker)
{
    if (worker->job)
        afe_job_answer(worker->job);
}
