/* Work on another thread. */
#pragma once

#include <gio/gio.h>

typedef struct {
    gboolean (*run)(gpointer data, GCancellable *cancellable, GError **error);
    GDestroyNotify free_data;
} AfeWorkFuncs;

/* On the main loop. `error` is NULL after success. */
typedef void (*AfeWorkDone)(gpointer owner, gpointer data, const GError *error);

/* For work of which only the newest request matters. Takes `data`, and cancels the work that
 * `*slot` holds. The slot is NULL again by the time of `done`. Cancelled work never calls `done`,
 * so the owner needs only to cancel when it goes. */
void afe_work_start(GCancellable **slot, const AfeWorkFuncs *funcs, gpointer data, AfeWorkDone done,
                    gpointer owner);
void afe_work_cancel(GCancellable **slot);

/* For work that must end. Takes `data`, and keeps the program and `owner`, a GObject, alive until
 * `done` has returned. */
void afe_work_complete(const AfeWorkFuncs *funcs, gpointer data, AfeWorkDone done, gpointer owner);
