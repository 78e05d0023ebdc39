/* Reports for a customer: one self-contained .html file, or a .pdf, by the extension.
 *
 * When gnuplot is missing or fails, the report is still written, with its tables and a line that
 * says so; `warnings` (char; may be NULL) then gets the reason. */
#pragma once

#include "result/gauge.h"
#include "result/lot.h"

#include <gio/gio.h>

gboolean afe_report_run(const AfeRun *run, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error);

/* Two runs side by side, with their plots overlaid. */
gboolean afe_report_comparison(const AfeRun *first, const AfeRun *second, const char *path,
                               GPtrArray *warnings, GCancellable *cancellable, GError **error);

gboolean afe_report_lot(const AfeLot *lot, const char *path, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error);

gboolean afe_report_gauge(const AfeGauge *gauge, const char *path, GError **error);
