/* The run log: one SQLite file that any number of programs may read and write at once.
 *
 * Every call may block. An AfeStore serves one thread at a time; opening one takes about a
 * millisecond, so a worker opens its own. Errors are AFE_ERROR_STORAGE, but AFE_ERROR_INPUT for a
 * log, run or lot that is not there. */
#pragma once

#include "result/json.h"
#include "store/filter.h"

#include <gio/gio.h>

typedef struct AfeStore AfeStore;

typedef enum {
    AFE_STORE_READ,  /* changes nothing; the default log reads as empty until it exists */
    AFE_STORE_WRITE, /* creates the log and its folder, or brings an older log up to date */
} AfeStoreMode;

/* A NULL `path` is the user's default log. A newer or foreign database is refused untouched. */
AfeStore *afe_store_open(const char *path, AfeStoreMode mode, GError **error);
void afe_store_close(AfeStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeStore, afe_store_close)

const char *afe_store_path(const AfeStore *store);

/* How long to wait for another program's lock; 15 s at first. */
void afe_store_set_patience(AfeStore *store, guint milliseconds);

/* Stores the run whole and on the disk, and sets its `id` and `retest`. Show no verdict before
 * this returns: on failure it makes the run's verdict an error, with no bin and with the reason as
 * its message. It cannot be cancelled, because aborted runs are logged too. */
gboolean afe_store_add(AfeStore *store, AfeRun *run, GError **error);

AfeRun *afe_store_load(AfeStore *store, gint64 id, AfeDetail detail, GError **error);

/* AfeRun with AFE_DETAIL_HEAD, the newest first. A `limit` of 0 is none; `filter` may be NULL. */
GPtrArray *afe_store_list(AfeStore *store, const AfeFilter *filter, guint offset, guint limit,
                          GError **error);

/* gint64: the ids of all matching runs, the oldest first. */
GArray *afe_store_find(AfeStore *store, const AfeFilter *filter, GError **error);

gboolean afe_store_count(AfeStore *store, const AfeFilter *filter, guint *count, GError **error);

/* The chips and the lots in the log, for a filter's choices; the last used comes first. */
GStrv afe_store_chips(AfeStore *store, GError **error);
GStrv afe_store_lots(AfeStore *store, GError **error);

/* Sums up the parts whose first attempt matches the filter, with all their later attempts; the
 * filter's verdicts are ignored. AFE_RUN_SOURCE_ANY takes the real parts, or the simulated ones
 * when there are no others. No part, or parts of several chips, is an AFE_ERROR_INPUT. */
AfeLot *afe_store_summarize(AfeStore *store, const AfeFilter *filter, GError **error);

/* The counts alone, for a station. Here no part, or several chips, is no error. */
gboolean afe_store_yield(AfeStore *store, const AfeFilter *filter, AfeYield *yield, GError **error);
