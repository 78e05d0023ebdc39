/* Reads a capture file of any format as offset-binary codes, in memory that does not grow with the
 * file. docs/capture-files.md gives the formats and the limits. */
#pragma once

#include "io/capture/info.h"

#include <gio/gio.h>

typedef struct AfeReader AfeReader;

typedef struct {
    const AfeReadOptions *options;
    const AfeChip *chip;            /* may be NULL */
    const char *const *assignments; /* "REG=VALUE" on top of the file's registers; may be NULL */
    GCancellable *cancellable;
    gboolean steady;      /* the test needs one level throughout */
    gboolean one_channel; /* the samples will not be split among the chip's channels */
} AfeReadRequest;

/* Samples that follow each other with no gap. They belong to the reader until its next call. */
typedef struct {
    const guint16 *samples;
    gsize count;      /* 0 at the end of the file */
    guint64 position; /* of the first; skipped lines and invalid samples count too */
} AfeSampleBlock;

/* `info` and the options must outlive the reader. */
AfeReader *afe_reader_open(const char *path, const AfeReadRequest *request, AfeFileInfo *info,
                           GError **error);
void afe_reader_free(AfeReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeReader, afe_reader_free)

/* A ready-made histogram's 2^bits counts, or NULL. Such a file has no blocks. */
const guint64 *afe_reader_histogram(const AfeReader *reader);

gboolean afe_reader_next(AfeReader *reader, AfeSampleBlock *block, GError **error);

/* The share of the file read so far, from 0 to 1. */
double afe_reader_progress(const AfeReader *reader);

/* Adds the warnings about what was read, such as a doubtful coding. Call once, after the last
 * block wanted. Fails if the whole file held no sample. */
gboolean afe_reader_finish(AfeReader *reader, GError **error);
