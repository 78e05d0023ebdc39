/* What each export format provides. */
#pragma once

#include "result/run.h"

#include <stdio.h>

typedef struct {
    FILE *out;
    guint written;  /* runs; the caller counts them */
    guint left_out; /* runs that are no attempts, where the format takes only those */
    gpointer state; /* the format's own */
} AfeExportFile;

typedef struct {
    gboolean attempts_only;
    void (*begin)(AfeExportFile *file);
    gboolean (*add)(AfeExportFile *file, const AfeRun *run, GError **error);
    gboolean (*end)(AfeExportFile *file, GError **error);
    GDestroyNotify free_state; /* NULL without a state */
} AfeExportFormat;

extern const AfeExportFormat afe_export_csv;
extern const AfeExportFormat afe_export_xlsx;
extern const AfeExportFormat afe_export_json;
extern const AfeExportFormat afe_export_stdf;
extern const AfeExportFormat afe_export_junit;
