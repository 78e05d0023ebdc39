/* The part of the workspace that the window's own controls use: connecting, editing, capturing.
 *
 * More signals:
 *   captured (AfeCapture *)
 *   board-changed   the virtual board's stimulus or fault
 *   sensor-changed  the sensor's exposure or sampling instants
 *   capture-refused the device is still open, but gave no lines; "error" has said why */
#pragma once

#include "bench/worker/worker.h"
#include "ui/app/workspace.h"

/* Disconnected at first. The preferences must outlive the workspace. */
AfeWorkspace *afe_workspace_new(const AfeConnection *connection, const char *log_path,
                                AfePreferences *preferences);
/* Ends any job and closes the device, and waits for both. Only references may be dropped then. */
void afe_workspace_close(AfeWorkspace *self);

const AfeConnection *afe_workspace_get_connection(AfeWorkspace *self);
/* Leaves the workspace disconnected. Does nothing while a job runs, or while pinned. */
void afe_workspace_set_connection(AfeWorkspace *self, const AfeConnection *connection);
/* The same for another chip or sensor, whose name is `part`. The virtual board connects at once.
 * Hardware waits for a click, since the wired part might fight the new one's signals. */
void afe_workspace_switch(AfeWorkspace *self, const AfeConnection *connection, const char *part);
/* Does nothing while pinned, if that would power the socket between two parts. */
void afe_workspace_connect(AfeWorkspace *self);
void afe_workspace_disconnect(AfeWorkspace *self);

/* See afe_worker_set_generator(). */
void afe_workspace_set_generator(AfeWorkspace *self, const char *chooser, const char *resource);
GStrv afe_workspace_dup_generators(AfeWorkspace *self);

/* Lets a waiting job go on. */
void afe_workspace_answer(AfeWorkspace *self);

/* The registers, their marks and the virtual board's controls. */
const AfeWorkerStatus *afe_workspace_get_status(AfeWorkspace *self);

/* One step to undo; see afe_undo_record() for `gesture`. Does nothing unless the state is ready. */
void afe_workspace_edit(AfeWorkspace *self, const AfeRegisters *wanted, gconstpointer gesture);
/* Sets one field, and with linked channels its fellows. */
void afe_workspace_edit_field(AfeWorkspace *self, const AfeField *field, guint code);
void afe_workspace_set_linked(AfeWorkspace *self, gboolean linked);

gboolean afe_workspace_can_undo(AfeWorkspace *self);
gboolean afe_workspace_can_redo(AfeWorkspace *self);
void afe_workspace_undo(AfeWorkspace *self);
void afe_workspace_redo(AfeWorkspace *self);

void afe_workspace_set_board(AfeWorkspace *self, const AfeBoardControls *board);

/* The sensor's line under these settings and the present registers. Its `sensor` is NULL without a
 * sensor, or without a device. The present settings are the connection's. */
AfeReadout afe_workspace_plan_readout(AfeWorkspace *self, const AfeSensorSettings *settings);
/* Takes the nearest settings that the line can give. */
void afe_workspace_set_sensor(AfeWorkspace *self, const AfeSensorSettings *settings);

/* See afe_worker_capture(). */
void afe_workspace_capture(AfeWorkspace *self, const AfeCaptureRequest *request);
void afe_workspace_drop_captures(AfeWorkspace *self);
