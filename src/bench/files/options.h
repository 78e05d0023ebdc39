/* What to do with a capture file. Start from all zeros. */
#pragma once

#include "io/capture/options.h"

typedef enum {
    AFE_ANALYZE_NOISE,
    AFE_ANALYZE_RAMP,
    AFE_ANALYZE_SINE,
    AFE_ANALYZE_SPECTRUM,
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
    char *chip;      /* an id or a path; NULL: the file's own, or else read.bits is needed */
    GStrv set;       /* "REG=VALUE": the registers that the file was taken under */
    char *channel;   /* every sample is this channel's */
    double clock_hz; /* the chip's main clock, which selects limits; 0: unknown */
    double rate_hz;  /* samples a second, for a spectrum's axis; 0: the file's own */

    char *serial; /* these three go into the run */
    char *lot;
    char *operator_name;
} AfeAnalyzeOptions;

/* Sets an option from text, by its name on the command line: "column", "skip-lines", "chip".
 * NULL or "" returns it to its default. "set" adds one or more assignments, between spaces. */
gboolean afe_analyze_options_set(AfeAnalyzeOptions *options, const char *name, const char *value,
                                 GError **error);

void afe_analyze_options_clear(AfeAnalyzeOptions *options);
void afe_analyze_options_free(AfeAnalyzeOptions *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(AfeAnalyzeOptions, afe_analyze_options_clear)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeAnalyzeOptions, afe_analyze_options_free)
