/* Register settings as a file: a readable profile, or a C header for firmware. */
#pragma once

#include "chip/chip.h"

#define AFE_PROFILE_SUFFIX ".profile"

typedef struct {
    AfeChip *chip;
    AfeRegisters registers; /* what the file leaves out has the chip's default */
    char *note;             /* the user's own text, or NULL */
    gboolean simulated;     /* the settings were taken from the virtual board */
    const char *warning;    /* about what was loaded, or NULL */
} AfeProfile;

/* `note` may be NULL. */
AfeProfile *afe_profile_new(const AfeChip *chip, const AfeRegisters *registers, const char *note,
                            gboolean simulated);
void afe_profile_free(AfeProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeProfile, afe_profile_free)

/* Refuses a profile for another chip than `chip`. If that is NULL, loads the one the file names.
 * Give the registers to afe_device_apply(). */
AfeProfile *afe_profile_load(const char *path, const AfeChip *chip, GError **error);

/* Writes a C header if `path` ends in ".h", and otherwise a profile. */
gboolean afe_profile_save(const AfeProfile *profile, const char *path, GError **error);

char *afe_profile_to_text(const AfeProfile *profile);
/* The header's identifiers are made from `name`, which may be any text. */
char *afe_profile_to_c_header(const AfeProfile *profile, const char *name);
