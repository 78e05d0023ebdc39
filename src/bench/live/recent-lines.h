/* One channel's latest lines with their times, and the noise in them. */
#pragma once

#include "analysis/noise/noise.h"
#include "bench/live/frame.h"

typedef struct AfeRecentLines AfeRecentLines;

/* For frames of this one's layout. */
AfeRecentLines *afe_recent_lines_new(const AfeFrame *frame, guint channel, AfePixelSpan span);
void afe_recent_lines_free(AfeRecentLines *recent);

/* A device's frame adds some of its lines. A `still` one is a file, and all of its lines count. */
void afe_recent_lines_add(AfeRecentLines *recent, const AfeFrame *frame, gboolean still);

/* Borrowed, and up to a few lines old. NULL while there are fewer than two lines of two pixels, but
 * a file's one line counts as a record. */
const AfeNoiseResult *afe_recent_lines_noise(const AfeRecentLines *recent);
