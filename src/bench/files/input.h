/* A capture file opened by the user's options, with the channel that each sample belongs to. */
#pragma once

#include "bench/files/options.h"
#include "io/capture/reader.h"

/* `info` is filled in also when this fails. `pattern` repeats as soon as it can, and is channel 0
 * throughout when there is no chip. */
AfeReader *afe_analyze_open(const char *path, const AfeAnalyzeOptions *options,
                            GCancellable *cancellable, AfeFileInfo *info, AfePattern *pattern,
                            GError **error);

/* After reading: warns of an empty row that may be a lost sample, if places matter. */
void afe_analyze_check_places(const AfeAnalyzeOptions *options, const AfePattern *pattern,
                              AfeFileInfo *info);

/* "red, green, blue", with " / " between lines. */
char *afe_analyze_describe_pattern(const AfeChip *chip, const AfePattern *pattern);
