/* Questions to a loaded chip. */
#include "chip/chip.h"

#include <string.h>

/* Finds by name in an array of structs whose first member is the name. */
static gconstpointer find_named(gconstpointer items, guint count, gsize size, const char *name)
{
    for (guint i = 0; i < count; i++) {
        const char *const *item = (gconstpointer)((const char *)items + i * size);
        if (g_ascii_strcasecmp(*item, name) == 0)
            return item;
    }
    return NULL;
}

G_STATIC_ASSERT(offsetof(AfeRegister, name) == 0 && offsetof(AfeField, name) == 0);
G_STATIC_ASSERT(offsetof(AfeChannel, name) == 0 && offsetof(AfePreset, name) == 0);

const AfeRegister *afe_chip_register(const AfeChip *chip, const char *name)
{
    return find_named(chip->registers, chip->n_registers, sizeof(AfeRegister), name);
}

const AfeField *afe_chip_field(const AfeChip *chip, const char *name)
{
    return find_named(chip->fields, chip->n_fields, sizeof(AfeField), name);
}

const AfeChannel *afe_chip_channel(const AfeChip *chip, const char *name)
{
    return find_named(chip->channels, chip->n_channels, sizeof(AfeChannel), name);
}

const AfePreset *afe_chip_setup(const AfeChip *chip, const char *name)
{
    return find_named(chip->setups, chip->n_setups, sizeof(AfePreset), name);
}

int afe_chip_pin(const AfeChip *chip, const char *name)
{
    const char *const *pin = find_named(chip->pins.names, chip->pins.count, sizeof(char *), name);
    return pin ? (int)(pin - chip->pins.names) : -1;
}

const AfeRegister *afe_chip_register_at(const AfeChip *chip, guint address)
{
    for (guint i = 0; i < chip->n_registers; i++) {
        if (chip->registers[i].address == address)
            return &chip->registers[i];
    }
    return NULL;
}

const char *afe_chip_wiring(const AfeChip *chip, const char *device, int pin)
{
    const char *const *wires = g_hash_table_lookup(chip->wiring, device);
    return wires && pin >= 0 ? wires[pin] : NULL;
}

AfeRegisters afe_chip_defaults(const AfeChip *chip)
{
    AfeRegisters registers = {0};
    for (guint i = 0; i < chip->n_registers; i++)
        registers.value[chip->registers[i].address] = (guint16)chip->registers[i].initial;
    return registers;
}

gboolean afe_chip_end_test_modes(const AfeChip *chip, AfeRegisters *registers)
{
    AfeRegisters defaults = afe_chip_defaults(chip);
    gboolean was_on = FALSE;
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        guint off = afe_field_get(field, &defaults);
        if (field->test_mode && afe_field_get(field, registers) != off) {
            afe_field_set(field, registers, off);
            was_on = TRUE;
        }
    }
    return was_on;
}

gboolean afe_chip_is_locked(const AfeChip *chip, const AfeRegister *reg,
                            const AfeRegisters *registers)
{
    for (guint i = 0; i < chip->n_fields; i++) {
        if (chip->fields[i].reg == reg && afe_field_is_locked(&chip->fields[i], registers))
            return TRUE;
    }
    return FALSE;
}

const AfeSequence *afe_chip_sequence(const AfeChip *chip, const AfeRegisters *registers)
{
    guint i = 0;
    while (i + 1 < chip->n_sequences && !afe_settings_hold(chip->sequences[i].when, registers))
        i++;
    return &chip->sequences[i];
}

AfePattern afe_chip_pattern(const AfeChip *chip, const AfeRegisters *registers)
{
    const AfeSequence *sequence = afe_chip_sequence(chip, registers);
    AfePattern pattern = {.n_lines = sequence->n_lines, .input = sequence->input};
    for (guint line = 0; line < sequence->n_lines; line++) {
        const AfeField *length = sequence->length[line];
        pattern.n_pixels[line] =
            length ? afe_field_get(length, registers) + 1 : sequence->n_slots[line];
        for (guint i = 0; i < pattern.n_pixels[line]; i++) {
            const AfeSlot *slot = &sequence->slots[line][i];
            pattern.channel[line][i] =
                (guint8)(slot->field ? afe_field_get(slot->field, registers) : slot->channel);
        }
    }
    afe_pattern_merge_lines(&pattern);
    return pattern;
}

guint afe_chip_round_lines(const AfeChip *chip)
{
    guint lines = 1;
    for (guint i = 0; i < chip->n_sequences; i++) {
        for (guint round = lines; lines % chip->sequences[i].n_lines != 0;)
            lines += round;
    }
    return lines;
}

const AfeTiming *afe_chip_timing(const AfeChip *chip, const AfeRegisters *registers)
{
    for (guint i = 0; i < chip->n_timings; i++) {
        if (afe_settings_hold(chip->timings[i].when, registers))
            return &chip->timings[i];
    }
    return &chip->timing;
}

double afe_chip_sample_rate_hz(const AfeChip *chip, const AfeRegisters *registers, double clock_hz)
{
    return clock_hz * afe_chip_timing(chip, registers)->samples_per_clock;
}

guint afe_chip_latency(const AfeChip *chip, const AfeRegisters *registers)
{
    int latency = afe_chip_sequence(chip, registers)->latency;
    return latency < 0 ? afe_chip_timing(chip, registers)->latency : (guint)latency;
}

/* Variants lie by the set of ranges that hold, then by the zero field's scale, then by its code. */
static const AfePath *find_variant(const AfeChip *chip, const AfePath *path,
                                   const AfeRegisters *registers)
{
    const AfeField *field = path->zero_field;
    gsize index = 0;
    for (guint i = 0; i < chip->n_ranges; i++)
        index |= (gsize)afe_settings_hold(chip->ranges[i], registers) << i;
    if (!field)
        return &path->variants[index];
    guint scale = 0;
    while (field->scales[scale] != afe_field_scale(field, registers))
        scale++;
    index = (index * field->n_scales + scale) << field->width;
    return &path->variants[index + afe_field_get(field, registers)];
}

const AfePath *afe_chip_path(const AfeChip *chip, const AfeRegisters *registers)
{
    guint i = 0;
    while (i + 1 < chip->n_paths && !afe_settings_hold(chip->paths[i].when, registers))
        i++;
    return chip->paths[i].variants ? find_variant(chip, &chip->paths[i], registers)
                                   : &chip->paths[i];
}

const AfeUnsupported *afe_chip_unsupported(const AfeChip *chip, const AfeRegisters *registers)
{
    for (guint i = 0; i < chip->n_unsupported; i++) {
        if (afe_settings_hold(chip->unsupported[i].when, registers))
            return &chip->unsupported[i];
    }
    return NULL;
}

gboolean afe_chip_has_sampled_path(const AfeChip *chip)
{
    for (guint i = 0; i < chip->n_paths; i++) {
        if (chip->paths[i].kind == AFE_PATH_SAMPLED)
            return TRUE;
    }
    return FALSE;
}

gboolean afe_chip_clamp_runs(const AfeChip *chip, const AfeRegisters *registers)
{
    return chip->black_clamp.level && afe_settings_hold(chip->black_clamp.when, registers);
}

const char *afe_chip_sampled_pin(const AfeChip *chip, const AfeRegisters *registers)
{
    const char *pin = afe_chip_path(chip, registers)->pin;
    return pin ? pin : afe_chip_sequence(chip, registers)->pin;
}

gboolean afe_chip_is_converting(const AfeChip *chip, const AfeRegisters *registers)
{
    return !(chip->power_down.length && afe_settings_hold(chip->power_down, registers)) &&
           !(chip->output_off.length && afe_settings_hold(chip->output_off, registers));
}

static double stated_clock_hz(const AfeChip *chip, const AfeChipLimit *limit)
{
    return isnan(limit->clock_hz) ? chip->clock_hz : limit->clock_hz;
}

const AfeChipLimit *afe_chip_limit(const AfeChip *chip, const char *name, double clock_hz)
{
    double needed_hz = (isnan(clock_hz) ? chip->clock_hz : clock_hz) / 1.02;
    const AfeChipLimit *covering = NULL;
    const AfeChipLimit *fastest = NULL;
    for (guint i = 0; i < chip->n_limits; i++) {
        const AfeChipLimit *limit = &chip->limits[i];
        if (!g_str_equal(limit->name, name))
            continue;
        double hz = stated_clock_hz(chip, limit);
        if (!fastest || hz > stated_clock_hz(chip, fastest))
            fastest = limit;
        if (hz >= needed_hz && (!covering || hz < stated_clock_hz(chip, covering)))
            covering = limit;
    }
    return covering ? covering : fastest;
}

double afe_chip_typical_current_a(const AfeChip *chip)
{
    const AfeChipLimit *current = afe_chip_limit(chip, "supply_current", NAN);
    const AfeChipLimit *power = afe_chip_limit(chip, "power", NAN);
    if (current && !isnan(current->limit.typical))
        return 1e-3 * current->limit.typical;
    return power ? 1e-3 * power->limit.typical / chip->supply_v : NAN;
}
