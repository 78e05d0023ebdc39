/* The start of a capture file, and how it was understood. This blocks: call it on a worker. */
#pragma once

#include "bench/files/options.h"
#include "chip/capture.h"
#include "io/capture/info.h"
#include "result/describe.h"

#include <gio/gio.h>

/* A good `max_samples` for a dialog that follows each change of an option. */
#define AFE_PREVIEW_SAMPLES 262144

/* Owns everything in it. */
typedef struct {
    AfeFileInfo *info; /* never NULL: columns, first rows, warnings, and the option to change */
    GError *error;     /* NULL if the part that was read is good */
    GPtrArray *facts;  /* AfeFact: `info` in words, ready to list */
    gboolean complete; /* the whole file was read, so the counts in `info` are final */

    /* The first whole lines, or the start of one record. A sample that was left out repeats the
     * one before it. NULL after an error, and for a histogram. */
    guint16 *samples;
    gsize lines;
    gsize pixels;
    gsize first_line;   /* the number of line 0 in the file, for afe_pattern_channel() */
    AfePattern pattern; /* without a chip, channel 0 throughout */
    guint64 *histogram; /* 2^bits counts of what was read; NULL after an error */
} AfePreview;

/* Reads at most `max_samples`, but at least one line. Never NULL. */
AfePreview *afe_preview_new(const char *path, const AfeAnalyzeOptions *options, gsize max_samples,
                            GCancellable *cancellable);
void afe_preview_free(AfePreview *preview);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfePreview, afe_preview_free)

/* The samples as a capture, for the scope. NULL if there are none, or if no chip is known. */
AfeCapture *afe_preview_to_capture(const AfePreview *preview);
