/* The thread that owns a device. No function here waits for it, except afe_worker_free().
 * All of them, and all callbacks, belong to the thread that made the worker. */
#pragma once

#include "bench/worker/connection.h"
#include "bench/worker/job.h"
#include "hw/virtual/virtual.h"

typedef struct AfeWorker AfeWorker;

typedef enum {
    AFE_WORKER_CLOSED,
    AFE_WORKER_OPENING,
    AFE_WORKER_OPEN,
} AfeWorkerState;

/* The controls of the virtual board. */
typedef struct {
    AfeStimulus stimulus;
    AfeFault fault;
} AfeBoardControls;

/* Requests that are still on their way count as done, so a control never jumps back. */
typedef struct {
    AfeWorkerState state;
    AfeRegisters registers;
    gboolean reads_back;
    guint8 mismatched[AFE_MAX_REGISTERS];
    AfeBoardControls board;
    AfeSensorSettings sensor;
} AfeWorkerStatus;

typedef struct {
    /* The status may have changed, or a job is about to call `done`. */
    void (*changed)(gpointer data);
    void (*captured)(AfeCapture *capture, gpointer data);
    /* If the device was lost, the state is closed by now. `capture_refused`: it is still open,
     * but would not give the lines that were asked for. */
    void (*failed)(const GError *error, gboolean capture_refused, gpointer data);
    /* A job waits for afe_worker_answer(); NULL withdraws the question. */
    void (*prompt)(const char *instruction, gpointer data);
} AfeWorkerFuncs;

AfeWorker *afe_worker_new(const AfeWorkerFuncs *funcs, gpointer data);
/* Cancels any job and calls its `done`, closes the device, and waits for the thread. */
void afe_worker_free(AfeWorker *worker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeWorker, afe_worker_free)

/* Closes the present device; nothing more is heard of it. Then opens the new one, unless
 * `connection` is NULL. */
void afe_worker_open(AfeWorker *worker, const AfeConnection *connection);

/* Names a generator to switch off whenever a supply is about to switch. Each `chooser` has one, or
 * with NULL none. */
void afe_worker_set_generator(AfeWorker *worker, const char *chooser, const char *resource);
/* For a job that switches a supply itself. */
GStrv afe_worker_dup_generators(AfeWorker *worker);

AfeWorkerStatus afe_worker_status(AfeWorker *worker);
/* NULL until a device has opened. It holds until the next afe_worker_open(). */
const AfeDeviceInfo *afe_worker_info(AfeWorker *worker);

/* Writes the registers in which `after` differs from `before`. Of several writes to one register
 * that the thread has not got to yet, only the last is made. */
void afe_worker_write(AfeWorker *worker, const AfeRegisters *before, const AfeRegisters *after);

void afe_worker_set_board(AfeWorker *worker, const AfeBoardControls *board);
void afe_worker_set_sensor(AfeWorker *worker, const AfeSensorSettings *settings);

/* Asks for one capture; asking again before it starts adds nothing. The
 * lines are rounded up to whole rounds of the sequence, and the pixels cut to the longest line.
 * A chip that is not converting gives nothing. */
void afe_worker_capture(AfeWorker *worker, const AfeCaptureRequest *request);
/* No capture that was asked for so far will be delivered. */
void afe_worker_drop_captures(AfeWorker *worker);

/* One job at a time. */
void afe_worker_run_job(AfeWorker *worker, const AfeJobFuncs *funcs, gpointer data);
gboolean afe_worker_is_busy(AfeWorker *worker);
void afe_worker_cancel_job(AfeWorker *worker);
void afe_worker_answer(AfeWorker *worker);
