#include "ui/pages/part-job.h"

#include "base/error.h"
#include "bench/worker/virtual-lot.h"
#include "hw/instruments/instrument.h"
#include "ui/app/workspace-device.h"

typedef struct {
    AfePartJob *job;
    AfeWorkspace *workspace;
    const AfePartFuncs *funcs;
    gpointer owner; /* weak */
    AfeConnection *connection;
    GError *no_device;
    AfeRun *run;
} Running;

AfePartJob *afe_part_job_new(void)
{
    AfePartJob *job = g_new0(AfePartJob, 1);
    job->options = AFE_RUN_OPTIONS_INIT;
    job->memory = g_ptr_array_new_with_free_func(g_free);
    return job;
}

const char *afe_part_job_keep(AfePartJob *job, char *text)
{
    g_ptr_array_add(job->memory, text);
    return text;
}

AfePartJob *afe_part_job_repeat(const AfePartJob *job, const char *serial)
{
    AfePartJob *copy = afe_part_job_new();
    copy->plan = afe_plan_ref(job->plan);
    copy->options = job->options;
    copy->one_of_a_lot = TRUE;
    AfeRunLabels *labels = &copy->options.labels;
    labels->serial = serial;
    const char **texts[] = {&labels->serial,        &labels->lot,        &labels->operator_name,
                            &labels->station,       &labels->note,       &copy->options.generator,
                            &copy->options.command, &copy->options.meter};
    for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
        *texts[i] = afe_part_job_keep(copy, g_strdup(*texts[i]));
    return copy;
}

void afe_part_job_free(AfePartJob *job)
{
    g_clear_pointer(&job->plan, afe_plan_unref);
    g_ptr_array_unref(job->memory);
    g_free(job);
}

static void report(double fraction, const char *activity, gpointer device_job)
{
    afe_job_report(device_job, fraction, activity);
}

static gboolean powers_part(const Running *running)
{
    return running->job->one_of_a_lot && afe_connection_switches_power(running->connection);
}

static gboolean test_socket(Running *running, const AfeRunOptions *options,
                            GCancellable *cancellable, GError **error)
{
    AfeDeviceOptions where = afe_connection_options(running->connection);
    GError *unclosed = NULL;
    running->run = afe_runner_test_socket(running->connection->chip, &where, running->job->plan,
                                          options, cancellable, &unclosed, error);
    afe_instrument_add_failure(error, unclosed);
    return running->run && !unclosed;
}

static gboolean run(AfeJob *device_job, AfeDevice *device, gpointer data, GError **error)
{
    Running *running = data;
    const AfePartJob *job = running->job;
    GCancellable *cancellable = afe_job_cancellable(device_job);
    AfeRunOptions options = job->options;
    options.prompt = afe_job_prompt;
    options.progress = report;
    options.user_data = device_job;
    options.psu = running->connection->psu;

    if (powers_part(running))
        return test_socket(running, &options, cancellable, error);

    g_autoptr(AfeDevice) part = NULL;
    if (device && job->one_of_a_lot && afe_virtual_lot_applies(device)) {
        part = afe_virtual_lot_open(device, options.labels.serial, error);
        if (!part)
            return FALSE;
    }

    if (!device)
        running->run =
            afe_runner_log_failure(running->connection->chip, running->connection->device,
                                   job->plan, &options, running->no_device, error);
    else if (job->plan)
        running->run =
            afe_runner_test_part(part ? part : device, job->plan, &options, cancellable, error);
    else
        running->run = afe_sweep_run(device, &job->sweep, &options, cancellable, error);

    const AfeMeasurement *shorted =
        running->run ? afe_run_find_measurement(running->run, "short_circuit", NULL) : NULL;
    if (device && !part && shorted)
        return afe_fail(error, AFE_ERROR_SHORT_CIRCUIT, "%s", shorted->note);
    /* After any fault, no output may stay on. */
    if (device && running->run && running->run->verdict == AFE_VERDICT_ERROR &&
        afe_connection_switches_power(running->connection))
        return afe_fail(error, AFE_ERROR_GENERATOR, "%s", running->run->message);
    /* The run holds its own fault, so the workspace must be told if the device has gone. */
    if (device && running->run && running->run->verdict == AFE_VERDICT_ERROR)
        return afe_device_refresh(device, error);
    return running->run != NULL;
}

static void progress(double fraction, const char *text, gpointer data)
{
    const Running *running = data;
    if (running->owner)
        running->funcs->progress(running->owner, fraction, text);
}

static void done(const GError *error, gpointer data)
{
    Running *running = data;
    if (running->owner) {
        running->funcs->done(running->owner, running->run, running->run ? NULL : error);
        if (running->run)
            afe_workspace_notify_log_changed(running->workspace);
    }
    g_clear_weak_pointer(&running->owner);
    g_clear_pointer(&running->run, afe_run_unref);
    g_clear_error(&running->no_device);
    afe_connection_free(running->connection);
    afe_part_job_free(running->job);
    g_free(running);
}

void afe_part_job_start(AfePartJob *job, AfeWorkspace *workspace, const char *no_device,
                        const AfePartFuncs *funcs, gpointer owner)
{
    static const AfeJobFuncs with_device = {run, progress, done, FALSE};
    static const AfeJobFuncs without_device = {run, progress, done, TRUE};
    job->options.db_path = afe_part_job_keep(job, g_strdup(afe_workspace_get_log_path(workspace)));

    Running *running = g_new0(Running, 1);
    running->job = job;
    running->workspace = workspace;
    running->funcs = funcs;
    running->connection = afe_connection_copy(afe_workspace_get_connection(workspace));
    if (no_device)
        running->no_device = g_error_new_literal(AFE_ERROR, AFE_ERROR_DEVICE, no_device);
    g_set_weak_pointer(&running->owner, owner);
    afe_workspace_run_job(
        workspace, no_device || powers_part(running) ? &without_device : &with_device, running);
}
