/* The fast path for one column of a log: lines that differ from a known one in their digits alone,
 * straight from the buffer. */
#pragma once

#include "io/capture/text/log-line.h"

typedef struct AfeLogScan AfeLogScan;

/* NULL unless the line's number in `column` is plain digits. Free it with g_free(). */
AfeLogScan *afe_log_scan_new(const AfeLogLine *line, guint column);

/* Adds samples to the chunk, and returns how many. */
gsize afe_log_scan_lines(const AfeLogScan *scan, AfeTextLines *lines, AfeChunk *chunk);
