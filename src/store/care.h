/* Looking after a log. None of this keeps a station from logging for more than a few seconds. */
#pragma once

#include "store/store.h"

typedef struct {
    guint runs;       /* that are whole */
    guint unverified; /* of those, the ones without checksums */
} AfeCheckCounts;

/* Reads the whole log, and adds a sentence to `damage` for each thing that is wrong. Damage is no
 * error here. A NULL `path` is the default log. */
gboolean afe_store_check(const char *path, AfeCheckCounts *counts, GPtrArray *damage,
                         GCancellable *cancellable, GError **error);

/* Copies the log, in its own version, and checks the copy before that gets the name `target`. It
 * never replaces a log whose newest run would be lost. */
gboolean afe_store_backup(const char *path, const char *target, guint *runs,
                          GCancellable *cancellable, GError **error);

typedef struct {
    guint runs;
    guint curves;
    gint64 freed_bytes;
    gboolean compacted; /* otherwise the file keeps its size, and new runs take the room */
} AfePruneCounts;

/* Drops the curves of the matching runs, but those of sweeps, which are their figures. Compacting
 * locks the log throughout, so a large one is compacted only with `compact`. */
gboolean afe_store_prune(AfeStore *store, const AfeFilter *filter, gboolean compact,
                         AfePruneCounts *counts, GCancellable *cancellable, GError **error);

typedef struct {
    guint added;
    guint known; /* runs that the log had already */
    guint
        incomplete; /* of the added ones, those that have their verdict and figures, but not all */
    guint lost;
} AfeMergeCounts;

/* Adds the runs and waivers of another log that this one lacks, under new ids. What it cannot take
 * from there is no error, but a sentence in `damage`. A merge that is cut short leaves whole runs,
 * and merging again adds the rest. */
gboolean afe_store_merge(AfeStore *store, const char *other_path, AfeMergeCounts *counts,
                         GPtrArray *damage, GCancellable *cancellable, GError **error);
