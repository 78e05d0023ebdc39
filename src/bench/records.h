/* Exports and reports from the run log. Every call blocks, and is safe on a worker thread.
 * A file's format follows its extension, and the file appears whole or not at all.
 *
 * With a run or a lot in hand, use io/report/report.h and io/plot/plot-file.h directly. */
#pragma once

#include "store/store.h"

/* Writes the runs of `ids` (gint64) in a format of io/export/export.h. `warnings` (char) gets
 * what was left out, and may be NULL. */
gboolean afe_records_export(AfeStore *store, const GArray *ids, const char *path,
                            GPtrArray *warnings, GCancellable *cancellable, GError **error);

/* Saves a run's curves called `name`, or all its curves for NULL, as afe_plot_save() does. Those of
 * `second` are overlaid, unless that is NULL. */
gboolean afe_records_save_curves(const AfeRun *first, const AfeRun *second, const char *name,
                                 const char *path, GCancellable *cancellable, GError **error);

/* File names to offer, such as "lm98501-A-0042-run17.pdf": harmless whatever the serial number or
 * lot holds. `extension` has no dot. */
char *afe_records_run_file_name(const AfeRun *run, const char *extension);
char *afe_records_lot_file_name(const AfeLot *lot, const char *extension);
