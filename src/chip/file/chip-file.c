/* Finding and loading a chip file, and its section [chip]. */
#include "chip/file/reader.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/paths.h"
#include "base/text.h"

#include <string.h>

#define FORMAT 2
#define SUFFIX ".chip"

static void read_ratings(AfeChip *chip)
{
    const char *section = "chip";
    AfeKeys *keys = chip->keys;
    chip->full_scale_v = afe_keys_double(keys, section, "full_scale_v", 0.01, 100, 1);
    double typical_v = chip->full_scale_v;
    chip->full_scale_min_v =
        afe_keys_double(keys, section, "full_scale_min_v", 0.01, typical_v, typical_v);
    chip->full_scale_max_v =
        afe_keys_double(keys, section, "full_scale_max_v", typical_v, 100, typical_v);
    chip->input_min_v = afe_keys_double(keys, section, "input_min_v", -100, 100, 0);
    chip->input_max_v =
        afe_keys_double(keys, section, "input_max_v", chip->input_min_v + 0.01, 100, 100);
    chip->supply_v = afe_keys_double(keys, section, "supply_v", 0.5, 100, NAN);
    chip->logic_v = afe_keys_double(keys, section, "logic_v", 0.5, 100, chip->supply_v);

    double rated = afe_keys_double(keys, section, "clock_mhz", 0.001, 1000, 1);
    chip->clock_hz = rated * 1e6;
    chip->clock_min_hz = afe_keys_double(keys, section, "clock_min_mhz", 0, rated, 0) * 1e6;
    chip->clock_max_hz = afe_keys_double(keys, section, "clock_max_mhz", rated, 1000, rated) * 1e6;
    chip->samples_per_clock = afe_keys_double(keys, section, "samples_per_clock", 0.01, 8, 1);
}

static void read_conditions(AfeChip *chip)
{
    const char *section = "chip";
    AfeKeys *keys = chip->keys;
    AfeOperatingConditions *stated = &chip->conditions;
    stated->supply_min_v =
        afe_keys_double(keys, section, "supply_min_v", 0.5, fmin(chip->supply_v, 100), NAN);
    stated->supply_max_v =
        afe_keys_double(keys, section, "supply_max_v",
                        fmax(fmax(chip->supply_v, stated->supply_min_v), 0.5), 100, NAN);
    stated->temperature_min_c = afe_keys_double(keys, section, "temperature_min_c", -273, 300, NAN);
    stated->temperature_max_c = afe_keys_double(keys, section, "temperature_max_c",
                                                fmax(stated->temperature_min_c, -273), 300, NAN);
    stated->stated_at_c = afe_keys_double(keys, section, "stated_at_c", -273, 300, NAN);
    if (!isnan(stated->supply_min_v) || !isnan(stated->supply_max_v))
        afe_keys_require(keys, section, "supply_min_v", "supply_max_v", NULL);
    if (!isnan(stated->temperature_min_c) || !isnan(stated->temperature_max_c))
        afe_keys_require(keys, section, "temperature_min_c", "temperature_max_c", NULL);
}

static const char *const *read_notes(AfeChip *chip, const char *section)
{
    const char *const *topics = afe_keys_names(chip->keys, section);
    const char **notes = afe_read_new(chip, const char *, g_strv_length((char **)topics) + 1);
    for (guint i = 0; topics[i]; i++)
        notes[i] = afe_keys_prose(chip->keys, section, topics[i], "");
    return notes;
}

static void read_chip(AfeChip *chip)
{
    static const char *const signs[] = {"added", "subtracted", NULL};
    static const char *const gain_errors[] = {"best-fit", "end-point", "nominal", NULL};
    const char *section = "chip";
    AfeKeys *keys = chip->keys;
    afe_keys_format(keys, section, FORMAT);
    afe_keys_require(keys, section, "name", "bits", "full_scale_v", "input_min_v", "input_max_v",
                     "clock_mhz", "inputs", NULL);
    chip->name = afe_keys_prose(keys, section, "name", "");
    chip->summary = afe_keys_prose(keys, section, "summary", "");
    chip->bits = afe_read_uint(chip, section, "bits", 6, 16, 8);
    chip->register_bits = afe_read_uint(chip, section, "register_bits", 1, 16, 8);
    chip->black_pixels = afe_read_uint(chip, section, "black_pixels", 0, 4096, 32);
    chip->offset_sign = afe_keys_choice(keys, section, "offset", signs, 0) ? -1 : 1;
    chip->offset_gain_ppm = afe_keys_double(keys, section, "offset_gain_ppm", 0, 1e5, NAN);
    chip->gain_error = (AfeGainError)afe_keys_choice(keys, section, "gain_error", gain_errors, 0);
    chip->reset_known = afe_keys_bool(keys, section, "reset_known", TRUE);
    read_ratings(chip);
    read_conditions(chip);

    chip->inputs = afe_keys_list(keys, section, "inputs");
    chip->n_inputs = g_strv_length((char **)chip->inputs);
    if (chip->n_inputs < 1 || chip->n_inputs > AFE_MAX_CHANNELS)
        afe_keys_fail(keys, section, "inputs", _("Name 1 to %d inputs."), AFE_MAX_CHANNELS);

    chip->unconfirmed = read_notes(chip, "unconfirmed");
    chip->connections = read_notes(chip, "connections");
}

AfeChip *afe_chip_parse(const char *text, const char *path, GError **error)
{
    static void (*const steps[])(AfeChip *) = {
        read_chip,     afe_read_registers, afe_read_signal_path, afe_read_ranges,  afe_read_testing,
        afe_read_pins, afe_read_serial,    afe_read_timing,      afe_read_sampler,
    };
    AfeKeys *keys = afe_keys_parse(text, path, error);
    if (!keys)
        return NULL;

    g_autoptr(AfeChip) chip = g_atomic_rc_box_new0(AfeChip);
    chip->keys = keys;
    chip->memory = g_ptr_array_new_with_free_func(g_free);
    chip->wiring = g_hash_table_new(g_str_hash, g_str_equal);
    chip->text = afe_keys_text(keys);
    chip->id = afe_paths_id(path);
    g_ptr_array_add(chip->memory, (gpointer)chip->id);

    for (gsize i = 0; i < G_N_ELEMENTS(steps) && !afe_keys_failed(keys); i++)
        steps[i](chip);
    return afe_keys_finish(keys, error) ? g_steal_pointer(&chip) : NULL;
}

GStrv afe_chip_list(void)
{
    return afe_paths_list("chips", SUFFIX);
}

static char *find_chip(const char *id_or_path, GError **error)
{
    char *path = afe_paths_resolve("chips", id_or_path, SUFFIX);
    if (path)
        return path;
    g_auto(GStrv) ids = afe_chip_list();
    g_autofree char *list = g_strjoinv(", ", ids);
    g_set_error(error, AFE_ERROR, AFE_ERROR_INPUT,
                _("There is no chip “%s”. Give a chip file’s path, or one of: %s."), id_or_path,
                list);
    return NULL;
}

AfeChip *afe_chip_load(const char *id_or_path, GError **error)
{
    g_autofree char *path = find_chip(id_or_path, error);
    g_autofree char *text = path ? afe_text_load(path, AFE_KEYS_MAX_SIZE, error) : NULL;
    return text ? afe_chip_parse(text, path, error) : NULL;
}

AfeChip *afe_chip_ref(const AfeChip *chip)
{
    return g_atomic_rc_box_acquire((AfeChip *)chip);
}

static void chip_clear(gpointer data)
{
    AfeChip *chip = data;
    g_hash_table_unref(chip->wiring);
    g_ptr_array_unref(chip->memory);
    afe_keys_free(chip->keys);
}

void afe_chip_unref(AfeChip *chip)
{
    g_atomic_rc_box_release_full(chip, chip_clear);
}
