/* What a format's module sees of the reader, and what it gives back: the file's numbers as they
 * stand, before any coding. Private to io/capture. */
#pragma once

#include "base/i18n.h"
#include "chip/capture.h"
#include "io/capture/file-limits.h"
#include "io/capture/info.h"

#include <gio/gio.h>
#include <stdio.h>

/* Holds a table's widest row, and stays in the processor's cache until it has been counted. */
#define AFE_CHUNK_SIZE AFE_FILE_MAX_COLUMNS

/* Stands for what is no whole number. Only under --skip-invalid; otherwise the format fails. */
#define AFE_NO_VALUE G_MININT64

/* Each array has room for AFE_CHUNK_SIZE. */
typedef struct {
    gsize count; /* 0 at the end of the file */
    gboolean in_words;
    guint16 *words;
    gint64 *values;
    gboolean has_rows;
    guint64 *rows; /* each value's line in a text file */
} AfeChunk;

/* The part of a recording to read, in the samples or changes that its format feeds. */
typedef struct {
    guint64 start;
    guint64 end; /* 0 until a first pass has chosen it */
    gboolean knows_first_line;
    guint skipped_lines; /* until the pattern's first */
} AfeFileSection;

/* How a format stores its values, if as 16-bit words: a value is the word plus `zero`. */
typedef struct {
    AfeByteOrder order; /* as the file states it; AUTO if it does not */
    gboolean is_signed;
    gint64 zero;
} AfeStoredWords;

typedef struct {
    const AfeReadOptions *options; /* points to `inner_options` */
    AfeReadOptions inner_options;  /* the user's, without those that a wrapping has used up */
    AfeFileInfo *info;
    GCancellable *cancellable;
    gboolean steady; /* these two are as in AfeReadRequest */
    gboolean one_channel;
    int fd;
    guint64 offset; /* the end of the last read */
    guint64 size_on_disk;
    char *inner_name;   /* the file's, or the one that it has within its wrapping */
    gboolean unwrapped; /* opening has put another file in its place, to be opened in turn */
    gboolean is_table;  /* that file is known to be one */
    struct AfeTextTable *table;
    struct AfeCodeSize *scale; /* for --lsb, once the first values have been seen */
    const struct AfeFormat *format;
    gpointer state; /* the format's own */

    /* What opening finds out. 0 is unknown. */
    guint word_bits;
    AfeStoredWords stored;
    guint64 pixels;
    guint64 samples;
    guint64 saved_pixels; /* these two are as the description has them */
    guint64 saved_samples;
    gboolean is_signed;  /* the format defines its words as signed and left-justified */
    gboolean certain;    /* the values are known to be plain codes */
    gboolean described;  /* the file carries our own description */
    guint64 interleaved; /* the values of this many records take turns */
    guint64 *histogram;
    AfeFileSection section; /* if opening sets this, the file must be opened once more */
} AfeFileSource;

typedef struct AfeFormat {
    gboolean (*open)(AfeFileSource *source, GError **error);
    /* After a failure, the values already in the chunk still count. */
    gboolean (*read)(AfeFileSource *source, AfeChunk *chunk, GError **error);
    GDestroyNotify free_state;
} AfeFormat;

extern const AfeFormat afe_format_text, afe_format_histogram, afe_format_raw, afe_format_npy,
    afe_format_wav, afe_format_pgm, afe_format_png, afe_format_tiff, afe_format_sigrok,
    afe_format_vcd, afe_format_pins, afe_format_fits, afe_format_mat, afe_format_gzip,
    afe_format_zip, afe_format_xlsx;

typedef gboolean AfeWriteFunc(const AfeCapture *capture, FILE *stream, GError **error);
AfeWriteFunc afe_text_write, afe_raw_write, afe_npy_write, afe_wav_write, afe_pgm_write,
    afe_tiff_write, afe_fits_write;

/* Fails unless this build and this system can read and write FITS. */
gboolean afe_fits_check(GError **error);

#define afe_file_source_fail(source, ...) afe_file_info_fail((source)->info, __VA_ARGS__)

/* Sets `fd` and the file's size. A pipe is copied to a scratch file first. */
gboolean afe_file_source_open(AfeFileSource *source, const char *path, GError **error);

/* Returns the bytes read, which are fewer than `size` only at the end of the file, or -1. */
gssize afe_file_source_read(AfeFileSource *source, guint64 offset, void *buffer, gsize size,
                            GError **error);
/* The same, but the file's end is an error. */
gboolean afe_file_source_read_all(AfeFileSource *source, guint64 offset, void *buffer, gsize size,
                                  GError **error);

/* A temporary file with no name, or -1. */
int afe_scratch_open(GError **error);
gboolean afe_scratch_write(int fd, const void *data, gsize size, GError **error);

/* Bytes from a file as short, printable UTF-8. */
char *afe_printable(const char *bytes, gsize size);
