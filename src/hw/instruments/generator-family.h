/* What a generator family's file says beyond any family's. */
#pragma once

#include "hw/instruments/generator.h"
#include "hw/instruments/instrument.h"

/* Lists are NULL-terminated. All strings belong to the instrument's family. */
typedef struct {
    AfeOutputSwitch output;
    const char *const *plain; /* may be empty */
    const char *const *prepare;
    const char *const *dc;
    const char *const *sine;
    const char *const *ramp;
    const char *const *square; /* may be empty */

    AfeQuery load;
    AfeQuery max_frequency;    /* may have no text */
    const char *const *signal; /* queries, whose replies are joined with commas */
    const char *whole_signal[2];

    /* Patterns that find these in the joined replies. */
    const char *shape;
    const char *frequency;
    const char *amplitude;
    const char *level;
    const char *dc_shape; /* what it may call DC instead, or NULL */
    double level_step_v;
} AfeGeneratorFamily;

/* Also fills in what `info` takes from the file. */
gboolean afe_generator_family_read(AfeGeneratorFamily *family, const AfeInstrument *instrument,
                                   AfeGeneratorInfo *info, GError **error);

/* The placeholders of the commands that set a signal. */
#define AFE_SIGNAL_VALUES(stimulus)                                                                \
    ((const AfePlaceholder[]){{"level_v", (stimulus)->level_v},                                    \
                              {"amplitude_vpp", (stimulus)->amplitude_vpp},                        \
                              {"frequency_hz", (stimulus)->frequency_hz},                          \
                              {0}})

/* Whether the joined replies to `signal` show that this stimulus is set. */
gboolean afe_generator_family_confirms(const AfeGeneratorFamily *family, const char *reply,
                                       const AfeStimulus *stimulus);
