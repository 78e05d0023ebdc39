/* What all pages of a window share: the chip, its device, the run log's path and the remembered
 * settings. It has no widgets, and is for the main thread only.
 *
 * Signals, with no arguments unless noted:
 *   chip-changed       another chip was chosen
 *   state-changed      the state, and with it the device's info
 *   registers-changed  values, locks or read-back marks
 *   pinned-changed     see afe_session_set_pinned()
 *   log-changed        a run was added to the log
 *   error (text)       for the window's banner; NULL clears it
 *   message (text)     for a passing note
 *   prompt (text)      a job waits for afe_session_answer(); NULL withdraws the question
 *   show-file (title, AfeFrame *)  a file's lines, for the scope */
#pragma once

#include "bench/live/frame.h"
#include "bench/worker/job.h"
#include "ui/app/preferences.h"

#define AFE_TYPE_SESSION (afe_session_get_type())
G_DECLARE_FINAL_TYPE(AfeSession, afe_session, AFE, SESSION, GObject)

typedef enum {
    AFE_SESSION_DISCONNECTED,
    AFE_SESSION_CONNECTING,
    AFE_SESSION_READY,
    AFE_SESSION_BUSY, /* a job has the device */
} AfeSessionState;

/* Never NULL. Take a reference to keep it past chip-changed. */
const AfeChip *afe_session_get_chip(AfeSession *self);
AfeSessionState afe_session_get_state(AfeSession *self);
/* NULL unless the state is ready or busy. */
const AfeDeviceInfo *afe_session_get_info(AfeSession *self);
/* As the panel shows them. */
const AfeRegisters *afe_session_get_registers(AfeSession *self);
/* From --db, or NULL for the default log. */
const char *afe_session_get_log_path(AfeSession *self);
AfePreferences *afe_session_get_preferences(AfeSession *self);

/* While pinned, no other chip or device can be chosen. The same one can be opened again. */
void afe_session_set_pinned(AfeSession *self, gboolean pinned);
gboolean afe_session_is_pinned(AfeSession *self);

/* Runs a job with live capture paused and the register panel locked. Unless the state is ready,
 * `done` gets an error before this returns. The caller shows the job's error; the session notices
 * a lost device by itself. A closing window cancels the job and stays until `done` has run. */
void afe_session_run_job(AfeSession *self, const AfeJobFuncs *funcs, gpointer data);
void afe_session_cancel_job(AfeSession *self);

/* Shows the error in the window until it is dismissed. A cancellation shows nothing. */
void afe_session_show_error(AfeSession *self, const GError *error);
/* Plain text, not markup. */
void afe_session_show_message(AfeSession *self, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Turns to the scope, which shows these lines until the user goes back to the device. */
void afe_session_show_file(AfeSession *self, const char *title, AfeFrame *frame);
void afe_session_notify_log_changed(AfeSession *self);
