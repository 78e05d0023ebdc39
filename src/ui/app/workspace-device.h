/* The part of the session that the window's own controls use: connecting, editing, capturing.
 *
 * More signals:
 *   captured (AfeCapture *)
 *   board-changed   the virtual board's stimulus or fault
 *   capture-refused the device is still open, but gave no lines; "error" has said why */
#pragma once

#include "bench/worker/worker.h"
#include "ui/app/workspace.h"

/* Disconnected at first. The preferences must outlive the session. */
AfeSession *afe_session_new(const AfeConnection *connection, const char *log_path,
                            AfePreferences *preferences);
/* Ends any job and closes the device, and waits for both. Only references may be dropped then. */
void afe_session_close(AfeSession *self);

const AfeConnection *afe_session_get_connection(AfeSession *self);
/* Leaves the session disconnected. Does nothing while a job runs, or while pinned. */
void afe_session_set_connection(AfeSession *self, const AfeConnection *connection);
void afe_session_connect(AfeSession *self);
void afe_session_disconnect(AfeSession *self);

/* Lets a waiting job go on. */
void afe_session_answer(AfeSession *self);

/* The registers, their marks and the virtual board's controls. */
const AfeWorkerStatus *afe_session_get_status(AfeSession *self);

/* One step to undo; see afe_undo_record() for `gesture`. Does nothing unless the state is ready. */
void afe_session_edit(AfeSession *self, const AfeRegisters *wanted, gconstpointer gesture);
/* Sets one field, and with linked channels its fellows. */
void afe_session_edit_field(AfeSession *self, const AfeField *field, guint code);
void afe_session_set_linked(AfeSession *self, gboolean linked);

gboolean afe_session_can_undo(AfeSession *self);
gboolean afe_session_can_redo(AfeSession *self);
void afe_session_undo(AfeSession *self);
void afe_session_redo(AfeSession *self);

void afe_session_set_board(AfeSession *self, const AfeBoardControls *board);

/* See afe_worker_capture(). */
void afe_session_capture(AfeSession *self, const AfeCaptureRequest *request);
void afe_session_drop_captures(AfeSession *self);
