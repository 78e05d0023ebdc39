/* Private to the chip layer: reading a chip file's sections into an AfeChip.
 * Faults go to the chip's AfeKeys. Each step may rely on those before it having had none. */
#pragma once

#include "base/keys.h"
#include "chip/chip.h"

void afe_read_registers(AfeChip *chip);
void afe_read_signal_path(AfeChip *chip);
void afe_read_ranges(AfeChip *chip);
void afe_read_testing(AfeChip *chip);
void afe_read_pins(AfeChip *chip);
void afe_read_serial(AfeChip *chip);
void afe_read_timing(AfeChip *chip);
void afe_read_sampler(AfeChip *chip);

void afe_read_scale(AfeChip *chip, const char *section, AfeScale *scale);
/* Whether the scale covers a field of `width` bits, which `section` describes. */
gboolean afe_read_scale_fits(AfeChip *chip, const char *section, const AfeScale *scale,
                             guint width);

/* Zeroed memory that lives as long as the chip. */
gpointer afe_read_alloc(AfeChip *chip, gsize count, gsize size);
#define afe_read_new(chip, Type, count) ((Type *)afe_read_alloc((chip), (count), sizeof(Type)))

/* The sections of one kind, with checked and distinct names; from `min` to `max` of them. */
const char *const *afe_read_sections(AfeChip *chip, const char *kind, guint min, guint max,
                                     guint *count);

guint afe_read_uint(AfeChip *chip, const char *section, const char *key, guint min, guint max,
                    guint fallback);

/* A list of "field=value". Under the key "when", a value may be several, as in "red|green". */
AfeSettings afe_read_settings(AfeChip *chip, const char *section, const char *key);

/* The field or pin of this name, which `key` gave. NULL or -1 for a NULL name or a fault. */
const AfeField *afe_read_find_field(AfeChip *chip, const char *section, const char *key,
                                    const char *name);
int afe_read_find_pin(AfeChip *chip, const char *section, const char *key, const char *name);

/* The field, register or pin that an optional key names. */
const AfeField *afe_read_field(AfeChip *chip, const char *section, const char *key);
const AfeRegister *afe_read_register(AfeChip *chip, const char *section, const char *key);
int afe_read_pin(AfeChip *chip, const char *section, const char *key);

/* "7:4" or "3", below `bits`. FALSE if it is neither. */
gboolean afe_read_bit_range(const char *text, guint bits, guint *shift, guint *width);

gboolean afe_read_is_name(const char *name);
