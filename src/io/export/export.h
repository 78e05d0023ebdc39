/* Writes runs into one file, one after the other, so that any number of them fit in memory. */
#pragma once

#include "result/run.h"

typedef struct AfeExport AfeExport;

/* The format follows the extension: .csv, .xlsx, .json, .stdf or .std, or .xml for JUnit. */
AfeExport *afe_export_open(const char *path, GError **error);

/* The run needs its measurements. Add runs in the order of testing. */
gboolean afe_export_add(AfeExport *export, const AfeRun *run, GError **error);

/* Gives the file its name. `warnings` (char; may be NULL) gets what was left out. */
gboolean afe_export_finish(AfeExport *export, GPtrArray *warnings, GError **error);

/* Without a finish, no file appears. */
void afe_export_free(AfeExport *export);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeExport, afe_export_free)
