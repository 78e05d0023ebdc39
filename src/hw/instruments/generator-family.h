/* A family of SCPI instruments, as its file in the "generators" data folder describes it. */
#pragma once

#include "base/keys.h"
#include "hw/stimulus.h"

/* Lists are NULL-terminated. All strings belong to `keys`. */
typedef struct {
    AfeKeys *keys;
    const char *const *identity; /* patterns for "maker,model" */
    double min_amplitude_vpp;
    double level_error;
    double level_step_v;
    guint settle_ms;
    guint timeout_ms;

    const char *const *off;
    const char *const *on;
    const char *const *prepare;
    const char *const *dc;
    const char *const *sine;
    const char *const *ramp;
    const char *const *square; /* NULL if the file has none */

    const char *error_query;
    const char *output_query;
    const char *load_query;
    const char *signal_query;
    const char *max_frequency_query;
} AfeGeneratorFamily;

/* The family of the instrument that gave this answer to *IDN?. */
AfeGeneratorFamily *afe_generator_family_find(const char *identity, GError **error);
void afe_generator_family_free(AfeGeneratorFamily *family);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeGeneratorFamily, afe_generator_family_free)

/* A command with the stimulus's numbers in place of {level_v} and its kin. */
char *afe_generator_family_expand(const char *command, const AfeStimulus *stimulus);
