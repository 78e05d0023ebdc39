/* Private to the checker. */
#pragma once

#include "bench/checker/chip-check.h"

/* Adds "[section]: sentence", unless it is there already. */
void afe_chip_check_report(AfeChipCheck *check, const char *section, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

void afe_chip_check_pins(AfeChipCheck *check, const AfeChip *chip, const AfeRegisters *registers);
gboolean afe_chip_check_modes(AfeChipCheck *check, const AfeChip *chip, GCancellable *cancellable,
                              GError **error);
gboolean afe_chip_check_limits(AfeChipCheck *check, const AfeChip *chip, GCancellable *cancellable,
                               GError **error);
