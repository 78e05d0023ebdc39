/* What a kind of generator implements. Checking a stimulus is generator.c's job. */
#pragma once

#include "hw/instruments/generator.h"

typedef struct {
    const char *name;
    AfeDevice *device;
    AfePromptFunc prompt; /* may be NULL */
    gpointer prompt_data;
} AfeGeneratorSetup;

typedef struct {
    /* Fills `info`, which starts without limits and with an ordinary distortion and offset error,
     * and returns the driver's state. */
    gpointer (*open)(const AfeGeneratorSetup *setup, AfeGeneratorInfo *info,
                     GCancellable *cancellable, GError **error);
    /* A grounded stimulus comes with its `level_v` filled in. */
    gboolean (*apply)(gpointer state, const AfeStimulus *stimulus, GCancellable *cancellable,
                      GError **error);
    /* Called after a refused or failed apply. May be NULL. */
    gboolean (*switch_off)(gpointer state, GError **error);
    /* Frees the state, even when it fails. */
    gboolean (*close)(gpointer state, GError **error);
} AfeGeneratorDriver;

extern const AfeGeneratorDriver afe_generator_virtual;
extern const AfeGeneratorDriver afe_generator_manual;
extern const AfeGeneratorDriver afe_generator_scpi;
