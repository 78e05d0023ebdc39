/* Looks for what is wrong with a chip file that loads. */
#pragma once

#include "chip/chip.h"

#include <gio/gio.h>

typedef struct {
    guint modes;         /* the different ones that were played */
    GPtrArray *problems; /* translated sentences, each after its section's name */
} AfeChipCheck;

/* Plays every mode through the pin program and the virtual board, and runs the tests that the
 * file's limits need. */
AfeChipCheck *afe_chip_check(const AfeChip *chip, GCancellable *cancellable, GError **error);
void afe_chip_check_free(AfeChipCheck *check);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AfeChipCheck, afe_chip_check_free)
