/* Work on another thread, of which only the newest request matters. */
#pragma once

#include <gio/gio.h>

typedef struct {
    gboolean (*run)(gpointer data, GCancellable *cancellable, GError **error);
    GDestroyNotify free_data;
} AfeWorkFuncs;

/* On the main loop. `error` is NULL after success. */
typedef void (*AfeWorkDone)(gpointer owner, gpointer data, const GError *error);

/* Takes `data`, and cancels the work that `*slot` holds. The slot is NULL again by the time of
 * `done`. Cancelled work never calls `done`, so the owner needs only to cancel when it goes. */
void afe_work_start(GCancellable **slot, const AfeWorkFuncs *funcs, gpointer data, AfeWorkDone done,
                    gpointer owner);
void afe_work_cancel(GCancellable **slot);
