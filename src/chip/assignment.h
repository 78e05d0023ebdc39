/* "REG" and "REG=VALUE" as users write them on the command line, in plans and in profiles. */
#pragma once

#include "chip/chip.h"

typedef struct {
    const AfeRegister *reg;
    const AfeField *field; /* NULL for the whole register */
} AfeTarget;

/* Finds an address, a field or a register. Refuses a factory test register, and an action. */
gboolean afe_target_parse(const AfeChip *chip, const char *name, AfeTarget *target, GError **error);

/* The register of this name or address, if writing it is an action; else NULL. */
const AfeRegister *afe_action_find(const AfeChip *chip, const char *name);
/* What to write to it. An action that writes other registers takes their quantities too. */
gboolean afe_action_parse_value(const AfeChip *chip, const AfeRegister *action, const char *text,
                                const AfeRegisters *registers, guint *value, GError **error);

/* Sets the target in `registers` from a value as afe_field_parse() reads it. A register with one
 * field takes that field's options and quantities too. Refuses codes that the datasheet reserves.
 */
gboolean afe_target_assign(const AfeChip *chip, const AfeTarget *target, const char *value,
                           AfeRegisters *registers, GError **error);

/* The same for a stored setting, which may have a factory test mode on: see
 * afe_chip_end_test_modes(). */
gboolean afe_target_assign_stored(const AfeChip *chip, const AfeTarget *target, const char *value,
                                  AfeRegisters *registers, GError **error);

/* Finds and assigns, for "REG=VALUE". `target` may be NULL. */
gboolean afe_assignment_apply(const AfeChip *chip, const char *assignment, AfeRegisters *registers,
                              AfeTarget *target, GError **error);

/* A list of them, which may be NULL, for writing to a chip. Refuses a register that the chip owns
 * once all are made, since the write would have no effect. */
gboolean afe_assignments_apply(const AfeChip *chip, const char *const *assignments,
                               AfeRegisters *registers, GError **error);

/* Fails, naming the lock, while the chip owns the register. */
gboolean afe_register_check_unlocked(const AfeChip *chip, const AfeRegister *reg,
                                     const AfeRegisters *registers, GError **error);
