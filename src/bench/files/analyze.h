/* Analyses a capture file. These block: the window calls them on a worker. */
#pragma once

#include "bench/files/options.h"
#include "result/run.h"

#include <gio/gio.h>

/* With a chip, the file is split into channels and judged against the chip's limits. A bad file
 * is an error; a bad stimulus gives an inconclusive run. `progress` may be NULL. */
AfeRun *afe_analyze_file(const char *path, const AfeAnalyzeOptions *options,
                         AfeAnalyzeProgress progress, gpointer data, GCancellable *cancellable,
                         GError **error);

/* Fails unless a run made with these options can be logged, which takes a serial number. */
gboolean afe_analyze_check_log(const AfeAnalyzeOptions *options, GError **error);

/* Adds the run to the log at `db_path`, or to the default log for NULL, and sets its id. */
gboolean afe_analyze_log(AfeRun *run, const char *db_path, GError **error);

/* Fails unless `plot_path` is of a known format, and is not the capture itself. */
gboolean afe_analyze_check_plot(const char *plot_path, const char *capture_path, GError **error);

/* Saves the curves called `curve`. With NULL, a picture gets all of them and a table the chief
 * one. */
gboolean afe_analyze_save_plot(const AfeRun *run, const char *curve, const char *plot_path,
                               GCancellable *cancellable, GError **error);
