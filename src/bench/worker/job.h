/* Work that has the open device to itself, on the device thread. */
#pragma once

#include "hw/device.h"

typedef struct AfeJob AfeJob;

typedef struct {
    /* On the device thread: touch no widget. */
    gboolean (*run)(AfeJob *job, AfeDevice *device, gpointer data, GError **error);
    /* On the main loop, with the newest report only. May be NULL. */
    void (*progress)(double fraction, const char *text, gpointer data);
    /* On the main loop, exactly once, also when `run` never ran. `error` is NULL after success.
     * This is the place to free `data`. */
    void (*done)(const GError *error, gpointer data);
    /* Also run while no device is open, with NULL for it. */
    gboolean device_optional;
} AfeJobFuncs;

/* These are for `run`. */
GCancellable *afe_job_cancellable(AfeJob *job);
void afe_job_report(AfeJob *job, double fraction, const char *text);
/* An AfePromptFunc, whose user data is the job: the window asks the operator. */
gboolean afe_job_prompt(const char *instruction, gpointer job, GError **error);
