/* The mailbox between worker.c, on the main loop, and worker-thread.c. */
#pragma once

#include "bench/worker/job-private.h"
#include "bench/worker/worker.h"

typedef struct {
    GSource *wake; /* made ready when there is news */
    GMutex lock;   /* guards the rest */
    GCond work;

    /* Requests. */
    gboolean quit;
    guint generation;          /* counts afe_worker_open(); news of an older device is dropped */
    AfeConnection *connection; /* the device to open next */
    GCancellable *cancellable; /* of this generation's opening and captures */
    GHashTable *generators;    /* resource strings, by who chose them */
    gboolean write;
    guint8 unwritten[AFE_MAX_REGISTERS]; /* their values are in `status` */
    gboolean set_board;
    gboolean set_sensor;
    gboolean capture;
    AfeCaptureRequest request;
    guint capture_epoch; /* counts afe_worker_drop_captures() */
    AfeJob *job;

    /* News. */
    AfeWorkerStatus status;
    AfeDeviceInfo *info;
    AfeCapture *captured;
    GError *error;
    gboolean capture_refused;
    gboolean job_finished;
} AfeMailbox;

/* Locks the mailbox itself. */
GStrv afe_mailbox_dup_generators(AfeMailbox *box);

/* A GThreadFunc. */
gpointer afe_worker_thread(gpointer mailbox);
