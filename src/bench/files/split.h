/* Deals a file's samples out to one meter a channel. */
#pragma once

#include "bench/files/meter.h"
#include "io/capture/reader.h"

typedef struct AfeSplit AfeSplit;

/* Fails if the test cannot be made on such a file. The arguments must outlive the split. */
AfeSplit *afe_split_new(const AfeAnalyzeOptions *options, AfeFileInfo *info,
                        const AfePattern *pattern, GError **error);
void afe_split_free(AfeSplit *split);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeSplit, afe_split_free)

/* Makes a new split the shifted file's, which reports for both. Fails unless the files are alike.
 */
gboolean afe_split_follow(AfeSplit *split, AfeSplit *unshifted, GError **error);

void afe_split_add(AfeSplit *split, const AfeSampleBlock *block);
void afe_split_add_histogram(AfeSplit *split, const guint64 *counts);

/* Adds each channel's measurements to the run, and any warnings to the info. */
void afe_split_report(AfeSplit *split, AfeRun *run);
