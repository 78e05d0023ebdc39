/* What all pages of a window share: the chip, its device, the run log's path and the remembered
 * settings. It has no widgets, and is for the main thread only.
 *
 * Signals, with no arguments unless noted:
 *   chip-changed       another chip was chosen
 *   state-changed      the state, and with it the device's info
 *   registers-changed  values, locks or read-back marks
 *   pinned-changed     see afe_workspace_set_pinned()
 *   log-changed        a run was added to the log
 *   error (text)       for the window's banner; NULL clears it
 *   message (text)     for a passing note
 *   prompt (text)      a job waits for afe_workspace_answer(); NULL withdraws the question
 *   show-file (title, AfeFrame *)  a file's lines, for the scope */
#pragma once

#include "bench/live/frame.h"
#include "bench/worker/job.h"
#include "ui/app/preferences.h"

#define AFE_TYPE_WORKSPACE (afe_workspace_get_type())
G_DECLARE_FINAL_TYPE(AfeWorkspace, afe_workspace, AFE, WORKSPACE, GObject)

typedef enum {
    AFE_WORKSPACE_DISCONNECTED,
    AFE_WORKSPACE_CONNECTING,
    AFE_WORKSPACE_READY,
    AFE_WORKSPACE_BUSY, /* a job has the device */
} AfeWorkspaceState;

/* Never NULL. Take a reference to keep it past chip-changed. */
const AfeChip *afe_workspace_get_chip(AfeWorkspace *self);
AfeWorkspaceState afe_workspace_get_state(AfeWorkspace *self);
/* NULL unless the state is ready or busy. */
const AfeDeviceInfo *afe_workspace_get_info(AfeWorkspace *self);
/* As the panel shows them. */
const AfeRegisters *afe_workspace_get_registers(AfeWorkspace *self);
/* From --db, or NULL for the default log. */
const char *afe_workspace_get_log_path(AfeWorkspace *self);
/* From --push, or NULL. It may hold a password. */
const char *afe_workspace_get_push_url(AfeWorkspace *self);
void afe_workspace_set_push_url(AfeWorkspace *self, const char *url);
AfePreferences *afe_workspace_get_preferences(AfeWorkspace *self);

/* While pinned, no other chip or device can be chosen. The same one can be opened again. */
void afe_workspace_set_pinned(AfeWorkspace *self, gboolean pinned);
gboolean afe_workspace_is_pinned(AfeWorkspace *self);

/* Runs a job with live capture paused and the register panel locked. Unless the state is ready,
 * `done` gets an error before this returns. The caller shows the job's error; the workspace notices
 * a lost device by itself. A closing window cancels the job and stays until `done` has run. */
void afe_workspace_run_job(AfeWorkspace *self, const AfeJobFuncs *funcs, gpointer data);
void afe_workspace_cancel_job(AfeWorkspace *self);

/* Shows the error in the window until it is dismissed. A cancellation shows nothing. */
void afe_workspace_show_error(AfeWorkspace *self, const GError *error);
/* Plain text, not markup. */
void afe_workspace_show_message(AfeWorkspace *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Turns to the scope, which shows these lines until the user goes back to the device. */
void afe_workspace_show_file(AfeWorkspace *self, const char *title, AfeFrame *frame);
void afe_workspace_notify_log_changed(AfeWorkspace *self);
