/* What to do with a capture file. Start from all zeros. */
#pragma once

#include "analysis/linearity/linearity.h"
#include "io/capture/options.h"

typedef enum {
    AFE_ANALYZE_NOISE,
    AFE_ANALYZE_RAMP,
    AFE_ANALYZE_SINE,
    AFE_ANALYZE_SPECTRUM,
    AFE_ANALYZE_LAG,
    AFE_ANALYZE_PHOTON_TRANSFER, /* the file is an EMVA 1288 descriptor */
} AfeAnalyzeTest;

typedef enum {
    AFE_ANALYZE_BEST_FIT,
    AFE_ANALYZE_END_POINT,
} AfeAnalyzeInl;

extern const AfeChoice afe_analyze_test_choices[];
extern const AfeChoice afe_analyze_inl_choices[];

/* Owns its strings. */
typedef struct {
    AfeReadOptions read;
    AfeAnalyzeTest test;
    AfeAnalyzeInl inl;
    AfeCodeSpan codes; /* {0, 0}: all that the stimulus covers */
    char *shifted;     /* a second capture of the sine or ramp, with a constant shift; or NULL */
    char *chip;        /* an id or a path; NULL: the file's own, or else read.bits is needed */
    GStrv set;         /* "REG=VALUE": the registers that the file was taken under */
    char *channel;     /* every sample is this channel's */
    double clock_hz;   /* the chip's main clock, which selects limits; 0: unknown */
    double rate_hz;    /* samples per second, for a spectrum's axis; 0: the file's own */

    char *serial; /* these three go into the run */
    char *lot;
    char *operator_name;
} AfeAnalyzeOptions;

/* Called now and then on the caller's thread, with a fraction from 0 to 1. */
typedef void (*AfeAnalyzeProgress)(double fraction, gpointer data);

typedef enum {
    AFE_OPTION_CHOICE,
    AFE_OPTION_TEXT,
    AFE_OPTION_PATH,   /* text that need not be in the locale's encoding */
    AFE_OPTION_UINT,   /* a guint */
    AFE_OPTION_UINT64, /* a guint64 */
    AFE_OPTION_FREQUENCY,
    AFE_OPTION_CODES,
    AFE_OPTION_FLAG, /* its choices are "false" and "true" */
    AFE_OPTION_LIST,
} AfeAnalyzeOptionKind;

/* An option, for the command line and the File page alike. Texts are untranslated. */
typedef struct {
    const char *name; /* as on the command line */
    AfeAnalyzeOptionKind kind;
    gsize offset; /* of its member in AfeAnalyzeOptions */
    const char *label;
    const char *placeholder; /* for its value in --help */
    const char *help;
    const char *heading; /* of the group that starts with this option, or NULL */
    const char *example; /* for an empty entry, or NULL */
    const AfeChoice *choices;
    gint64 min, max;
    gboolean is_file; /* the window offers a file chooser */
    gboolean stays;   /* from one file to the next, in the window */
} AfeAnalyzeOption;

/* Starts with "test", and ends with a NULL name. */
extern const AfeAnalyzeOption afe_analyze_options[];
guint afe_analyze_option_count(void);

/* Sets an option from text, by its name on the command line: "column", "skip-lines", "chip".
 * NULL or "" returns it to its default. "set" adds one or more assignments, between spaces. */
gboolean afe_analyze_options_set(AfeAnalyzeOptions *options, const char *name, const char *value,
                                 GError **error);

void afe_analyze_options_clear(AfeAnalyzeOptions *options);
void afe_analyze_options_free(AfeAnalyzeOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeAnalyzeOptions, afe_analyze_options_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeAnalyzeOptions, afe_analyze_options_free)
