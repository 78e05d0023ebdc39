/* How a capture file was understood. Reading fills it in as far as it gets, also when it fails. */
#pragma once

#include "base/question.h"
#include "chip/chip.h"
#include "io/capture/options.h"
#include "result/write-log.h"

typedef enum {
    AFE_COLUMN_CODES, /* a candidate for the data */
    AFE_COLUMN_INDEX,
    AFE_COLUMN_TIME,
    AFE_COLUMN_FRACTIONS, /* volts, most likely */
    AFE_COLUMN_TEXT,
    AFE_COLUMN_EMPTY,
    AFE_COLUMN_COUNTS,  /* of a histogram */
    AFE_COLUMN_PROBE,   /* of a logic analyser */
    AFE_COLUMN_SETTING, /* or a flag, or the number of a channel */
} AfeColumnKind;

extern const AfeChoice afe_column_kinds[];

typedef struct {
    char *name; /* NULL without a header */
    AfeColumnKind kind;
    gboolean used;
} AfeColumn;

/* Owns everything in it. Text is valid UTF-8. An option's AUTO means "does not apply". */
typedef struct {
    char *name; /* the file's, for messages */
    guint64 size;
    AfeFileFormat format;
    AfeFileFormat container; /* the archive or workbook that `format` lies in */
    char *array;             /* the array, extension or sheet that is read, or NULL */
    const char *encoding;    /* NULL unless text */
    AfeSeparator separator;
    AfeDecimal decimal;
    GArray *columns; /* AfeColumn: a table's columns, a WAV's channels or the probes */
    GPtrArray *rows; /* GStrv: the first cells of a text file's first rows of data */
    char *pins;      /* the map from pins to probes that is in use */

    guint bits;
    AfeFileCoding coding;
    AfeJustify justify;
    guint64 pixels;           /* 0: one record, not cut into lines */
    guint64 lines;            /* read so far, without the skipped ones */
    guint64 samples;          /* likewise */
    guint64 invalid;          /* samples left out */
    guint64 stray_empty_line; /* an empty row that may stand for a sample, or 0 */
    double first_index;       /* where a column that numbers the samples starts, else 0 */
    double sample_rate_hz;    /* NAN if unknown */

    AfeChip *chip; /* the one asked for; with neither chip nor bits asked for, the file's own */
    AfeRegisters registers;
    gboolean registers_known;   /* the file holds them; otherwise they are the defaults */
    gboolean registers_decoded; /* a recording shows writes to some of them */
    AfeWriteLog *writes;        /* NULL unless it holds the serial port */
    gboolean knows_first_line;  /* such a write has started the sequence of lines */
    gboolean simulated;
    gboolean lines_apart;     /* time is known to pass between lines */
    gboolean starts_anywhere; /* a recording, whose first line may be any of the pattern's */
    guint known_period;       /* if not 0, a sample's place in its line is known only modulo this */

    GPtrArray *warnings; /* char */
} AfeFileInfo;

static inline AfeColumn *afe_file_info_column(const AfeFileInfo *info, guint index)
{
    return &g_array_index(info->columns, AfeColumn, index);
}

AfeFileInfo *afe_file_info_new(void);
void afe_file_info_free(AfeFileInfo *info);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeFileInfo, afe_file_info_free)

/* Takes `name`, which may be NULL. */
void afe_file_info_add_column(AfeFileInfo *info, char *name, AfeColumnKind kind);

void afe_file_info_warn(AfeFileInfo *info, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Sets an AFE_ERROR_INPUT that starts with the file's name, and asks for `option`, which may be
 * NULL. base/question.h adds the answers. */
void afe_file_info_set_error(AfeFileInfo *info, const char *option, GError **error,
                             const char *format, ...) G_GNUC_PRINTF(4, 5);
#define afe_file_info_fail(...) (afe_file_info_set_error(__VA_ARGS__), FALSE)
