/* Each step is entered with the mailbox locked, and unlocks it while it uses the device. */
#include "bench/worker/worker-private.h"

#include "hw/instruments/generator.h"
#include "hw/instruments/instrument.h"

#include <string.h>

/* How often an idle chip is read, to follow its black-level loop and to notice a pulled cable. */
#define POLL_US (G_USEC_PER_SEC / 2)

typedef struct {
    AfeMailbox *box;
    AfeDevice *device;
    gboolean switches_power; /* for this device */
    GError *still_on;        /* an output that closing it did not switch off */
    guint generation;
    GCancellable *cancellable;
} Thread;

static gboolean is_current(const Thread *thread)
{
    return thread->generation == thread->box->generation;
}

static gboolean is_device_fault(const GError *error)
{
    return g_error_matches(error, AFE_ERROR, AFE_ERROR_DEVICE);
}

static void read_status(AfeMailbox *box, AfeDevice *device)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeWorkerStatus *status = &box->status;
    for (guint i = 0; i < chip->n_registers; i++) {
        guint address = chip->registers[i].address;
        if (!box->unwritten[address])
            status->registers.value[address] = afe_device_registers(device)->value[address];
        status->mismatched[address] = (guint8)afe_device_mismatched(device, address);
    }
    status->reads_back = afe_device_reads_back(device);
    if (!box->set_sensor)
        status->sensor = afe_device_sensor_settings(device);
    if (afe_device_is_virtual(device) && !box->set_board)
        status->board =
            (AfeBoardControls){afe_virtual_get_stimulus(device), afe_virtual_get_fault(device)};
}

static void publish(Thread *thread, const GError *error)
{
    AfeMailbox *box = thread->box;
    g_source_set_ready_time(box->wake, 0);
    if (thread->still_on && !box->quit) {
        g_clear_error(&box->error);
        box->error = g_steal_pointer(&thread->still_on);
    }
    if (!is_current(thread))
        return;
    box->status.state = thread->device ? AFE_WORKER_OPEN : AFE_WORKER_CLOSED;
    if (thread->device)
        read_status(box, thread->device);
    if (error && !box->error && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        box->error = g_error_copy(error);
}

GStrv afe_mailbox_dup_generators(AfeMailbox *box)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&box->lock);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    GHashTableIter chosen;
    g_hash_table_iter_init(&chosen, box->generators);
    for (gpointer resource; g_hash_table_iter_next(&chosen, NULL, &resource);)
        g_strv_builder_add(builder, resource);
    return g_strv_builder_end(builder);
}

/* This and the next three are entered with the mailbox unlocked. */
static gboolean silence_generators(AfeMailbox *box, GCancellable *cancellable, GError **error)
{
    g_auto(GStrv) generators = afe_mailbox_dup_generators(box);
    return afe_generator_silence_all(generators, cancellable, error);
}

static void close_device(Thread *thread)
{
    g_autoptr(AfeDevice) device = g_steal_pointer(&thread->device);
    if (!device || !thread->switches_power)
        return;
    GError *signal_on = NULL;
    GError *power_on = NULL;
    silence_generators(thread->box, NULL, &signal_on);
    afe_device_close(device, &power_on);
    afe_instrument_add_failure(&thread->still_on, signal_on);
    /* A bridge that has gone cannot be closed, which is no news. */
    if (is_device_fault(power_on))
        g_clear_error(&power_on);
    afe_instrument_add_failure(&thread->still_on, power_on);
}

static void lose_device_on_fault(Thread *thread, const GError *error)
{
    if (is_device_fault(error))
        close_device(thread);
}

/* A register that reads back wrong is a fault too, but a chip that still answers is worth keeping.
 */
static void check_device_on_fault(Thread *thread, const GError *error)
{
    /* Closing the device is what switches its supply off. */
    if (g_error_matches(error, AFE_ERROR, AFE_ERROR_SHORT_CIRCUIT) ||
        (thread->switches_power && g_error_matches(error, AFE_ERROR, AFE_ERROR_GENERATOR)))
        close_device(thread);
    if (!thread->device || !is_device_fault(error))
        return;
    if (!afe_device_reads_back(thread->device) || !afe_device_refresh(thread->device, NULL))
        lose_device_on_fault(thread, error);
}

static AfeDeviceInfo *copy_info(const AfeDeviceInfo *info)
{
    AfeDeviceInfo copy = {
        .name = g_strdup(info->name),
        .simulated = info->simulated,
        .clock_hz = info->clock_hz,
        .max_pixels = info->max_pixels,
        .no_capture = g_strdup(info->no_capture),
        .caveat = g_strdup(info->caveat),
        .clocks_sensor = info->clocks_sensor,
        .step_ticks = info->step_ticks,
        .listens = info->listens,
        .assumes = info->assumes,
    };
    return g_memdup2(&copy, sizeof copy);
}

static void step_open(Thread *thread)
{
    AfeMailbox *box = thread->box;
    g_autoptr(AfeConnection) connection = g_steal_pointer(&box->connection);
    g_autoptr(GError) error = NULL;
    thread->generation = box->generation;
    g_set_object(&thread->cancellable, box->cancellable);

    g_mutex_unlock(&box->lock);
    close_device(thread);
    thread->switches_power = connection && afe_connection_switches_power(connection);
    if (connection &&
        (!thread->switches_power || silence_generators(box, thread->cancellable, &error))) {
        AfeDeviceOptions options = afe_connection_options(connection);
        thread->device = afe_device_open(connection->chip, &options, thread->cancellable, &error);
    }
    g_mutex_lock(&box->lock);

    if (thread->device && is_current(thread)) {
        box->info = copy_info(afe_device_info(thread->device));
        box->status = (AfeWorkerStatus){0};
        box->set_sensor = FALSE;
    }
    publish(thread, error);
}

static void step_write(Thread *thread)
{
    AfeMailbox *box = thread->box;
    g_autoptr(GError) error = NULL;
    AfeRegisters wanted = *afe_device_registers(thread->device);
    for (guint address = 0; address < AFE_MAX_REGISTERS; address++)
        if (box->unwritten[address])
            wanted.value[address] = box->status.registers.value[address];
    memset(box->unwritten, 0, sizeof box->unwritten);
    box->write = FALSE;

    g_mutex_unlock(&box->lock);
    afe_device_apply(thread->device, &wanted, &error);
    check_device_on_fault(thread, error);
    g_mutex_lock(&box->lock);
    publish(thread, error);
}

static void step_poll(Thread *thread)
{
    g_autoptr(GError) error = NULL;
    g_mutex_unlock(&thread->box->lock);
    afe_device_refresh(thread->device, &error);
    lose_device_on_fault(thread, error);
    g_mutex_lock(&thread->box->lock);
    publish(thread, error);
}

static void step_set_board(Thread *thread)
{
    AfeMailbox *box = thread->box;
    box->set_board = FALSE;
    if (!afe_device_is_virtual(thread->device))
        return;
    AfeBoardControls board = box->status.board;

    g_mutex_unlock(&box->lock);
    afe_virtual_set_stimulus(thread->device, &board.stimulus);
    if (board.fault != afe_virtual_get_fault(thread->device))
        afe_virtual_set_fault(thread->device, board.fault);
    g_mutex_lock(&box->lock);
    if (is_current(thread))
        step_poll(thread);
}

/* This touches no hardware, so the mailbox stays locked. */
static void step_set_sensor(Thread *thread)
{
    g_autoptr(GError) error = NULL;
    thread->box->set_sensor = FALSE;
    afe_device_set_sensor(thread->device, &thread->box->status.sensor, &error);
    publish(thread, error);
}

static AfeCapture *capture_lines(Thread *thread, AfeCaptureRequest request, GError **error)
{
    const AfeChip *chip = afe_device_chip(thread->device);
    const AfeRegisters *registers = afe_device_registers(thread->device);
    if (!afe_chip_is_converting(chip, registers))
        return NULL;
    gsize round = afe_chip_pattern(chip, registers).n_lines;
    request.lines = (request.lines + round - 1) / round * round;
    request.pixels = MIN(request.pixels, afe_device_info(thread->device)->max_pixels);
    return afe_device_capture(thread->device, &request, thread->cancellable, error);
}

static void step_capture(Thread *thread)
{
    AfeMailbox *box = thread->box;
    g_autoptr(GError) error = NULL;
    AfeCaptureRequest request = box->request;
    guint epoch = box->capture_epoch;
    box->capture = FALSE;

    g_mutex_unlock(&box->lock);
    g_autoptr(AfeCapture) capture = capture_lines(thread, request, &error);
    lose_device_on_fault(thread, error);
    g_mutex_lock(&box->lock);

    if (capture && epoch == box->capture_epoch) {
        g_clear_pointer(&box->captured, afe_capture_unref);
        box->captured = g_steal_pointer(&capture);
    }
    box->capture_refused |= error && thread->device && is_current(thread);
    publish(thread, error);
}

static void step_job(Thread *thread)
{
    AfeMailbox *box = thread->box;
    AfeJob *job = g_steal_pointer(&box->job);

    g_mutex_unlock(&box->lock);
    gboolean was_open = thread->device != NULL;
    const GError *error = afe_job_run(job, thread->device);
    check_device_on_fault(thread, error);
    g_mutex_lock(&box->lock);

    publish(thread, was_open && !thread->device ? error : NULL);
    box->job_finished = TRUE;
}

static void step_idle(Thread *thread)
{
    AfeMailbox *box = thread->box;
    gboolean poll = thread->device && afe_device_reads_back(thread->device) &&
                    !afe_device_is_virtual(thread->device);
    if (!poll)
        g_cond_wait(&box->work, &box->lock);
    else if (!g_cond_wait_until(&box->work, &box->lock, g_get_monotonic_time() + POLL_US))
        step_poll(thread);
}

gpointer afe_worker_thread(gpointer mailbox)
{
    AfeMailbox *box = mailbox;
    Thread thread = {.box = box};
    gboolean just_wrote = FALSE;

    g_mutex_lock(&box->lock);
    while (!box->quit || box->job || (thread.device && box->write && is_current(&thread))) {
        /* A capture gets its turn between writes, so that the trace follows a dragged slider. */
        gboolean write = thread.device && box->write && !(just_wrote && box->capture && !box->quit);
        just_wrote = FALSE;
        if (!is_current(&thread)) {
            step_open(&thread);
        } else if (write) {
            step_write(&thread);
            just_wrote = TRUE;
        } else if (thread.device && box->set_board) {
            step_set_board(&thread);
        } else if (thread.device && box->set_sensor) {
            step_set_sensor(&thread);
        } else if (box->job) {
            step_job(&thread);
        } else if (thread.device && box->capture) {
            step_capture(&thread);
        } else {
            step_idle(&thread);
        }
    }
    g_mutex_unlock(&box->lock);

    close_device(&thread);
    /* No window is left to say it. */
    if (thread.still_on)
        g_printerr("%s: %s\n", g_get_prgname(), thread.still_on->message);
    g_clear_error(&thread.still_on);
    g_clear_object(&thread.cancellable);
    return NULL;
}
