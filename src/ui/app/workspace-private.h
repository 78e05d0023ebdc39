/* What workspace.c and workspace-edit.c share. */
#pragma once

#include "bench/live/edit.h"
#include "ui/app/workspace-device.h"

struct _AfeWorkspace {
    GObject parent;
    AfeConnection *connection;
    char *log_path;
    char *push_url;
    AfePreferences *preferences;
    AfeWorker *worker;

    AfeWorkspaceState state;
    AfeWorkerStatus status;
    gboolean tuned; /* the registers are those of a device, not just the chip's defaults */
    guint follow_timer;
    AfeUndo *undo;
    AfeLink link;
    gboolean linked;
    gboolean pinned;
};

/* Emits "registers-changed" now. A GSourceFunc. */
gboolean afe_workspace_announce_registers(gpointer data);
