/* The sections [setup], [preset], [limit] and [model]. */
#include "chip/file/reader.h"

#include "base/i18n.h"
#include "base/number.h"
#include "chip/black-loop.h"
#include "result/measurements.h"

#define MAX_SECTIONS 256

static const AfePreset *read_presets(AfeChip *chip, const char *kind, guint *count)
{
    const char *const *sections = afe_read_sections(chip, kind, 0, MAX_SECTIONS, count);
    AfePreset *presets = afe_read_new(chip, AfePreset, *count);
    for (guint i = 0; i < *count; i++) {
        afe_keys_require(chip->keys, sections[i], "set", NULL);
        presets[i].name = afe_keys_section_name(sections[i]);
        presets[i].label = afe_keys_prose(chip->keys, sections[i], "label", presets[i].name);
        presets[i].settings = afe_read_settings(chip, sections[i], "set");
    }
    return presets;
}

static void read_bounds(AfeKeys *keys, const char *section, AfeLimit *limit)
{
    static const char *const origins[] = {"guaranteed", "derived", NULL};
    limit->low = afe_keys_double(keys, section, "low", -1e9, 1e9, NAN);
    limit->high = afe_keys_double(keys, section, "high", -1e9, 1e9, NAN);
    limit->typical = afe_keys_double(keys, section, "typical", -1e9, 1e9, NAN);
    int origin = afe_keys_choice(keys, section, "origin", origins, -1);
    limit->origin = origin < 0 ? AFE_ORIGIN_NONE
                    : origin   ? AFE_ORIGIN_DERIVED
                               : AFE_ORIGIN_GUARANTEED;

    gboolean bounded = !isnan(limit->low) || !isnan(limit->high);
    if (bounded)
        afe_keys_require(keys, section, "origin", NULL);
    else if (origin >= 0)
        afe_keys_fail(keys, section, "origin", _("An origin needs the key “low” or “high”."));
    if (limit->low > limit->high)
        afe_keys_fail(keys, section, "low", _("This is above the key “high”."));
}

/* A misspelt limit would judge nothing, and so let a bad part pass. */
static void check_measurement(AfeKeys *keys, const char *section, const char *name)
{
    const char *near = afe_measurement_nearest(name);
    if (!near)
        afe_keys_fail(keys, section, NULL, _("No measurement is called “%s”."), name);
    else if (!g_str_equal(near, name))
        afe_keys_fail(keys, section, NULL, _("No measurement is called “%s”. Did you mean “%s”?"),
                      name, near);
}

/* [limit NAME], or [limit NAME 20MHz] for another clock than the rated one. */
static void read_limit(AfeChip *chip, const char *section, AfeChipLimit *limit)
{
    g_auto(GStrv) words = g_strsplit(afe_keys_section_name(section), " ", 2);
    const char *name = afe_keys_fold(chip->keys, words[0] ? words[0] : "");
    limit->name = name;
    limit->clock_hz = NAN;
    if (!afe_read_is_name(name) || (words[1] && (!afe_number_parse_hz(words[1], &limit->clock_hz) ||
                                                 limit->clock_hz < chip->clock_min_hz ||
                                                 limit->clock_hz > chip->clock_max_hz)))
        afe_keys_fail(
            chip->keys, section, NULL,
            _("Expected a measurement’s name, and perhaps a clock that the chip allows."));
    check_measurement(chip->keys, section, name);
    limit->source = afe_keys_prose(chip->keys, section, "source", "");
    limit->out_of_reach = afe_keys_prose(chip->keys, section, "out_of_reach", NULL);
    limit->waived = afe_keys_bool(chip->keys, section, "waived", FALSE);
    read_bounds(chip->keys, section, &limit->limit);
}

static void read_limits(AfeChip *chip)
{
    const char *const *sections = afe_keys_sections(chip->keys, "limit");
    chip->n_limits = g_strv_length((char **)sections);
    AfeChipLimit *limits = afe_read_new(chip, AfeChipLimit, chip->n_limits);
    for (guint i = 0; i < chip->n_limits; i++)
        read_limit(chip, sections[i], &limits[i]);
    chip->limits = limits;
}

/* High enough that a part far beyond its limit is still measured, and is not taken for a short. */
static void read_supply_limit(AfeChip *chip)
{
    const AfeChipLimit *stated = afe_chip_limit(chip, "supply_current", NAN);
    double usual_ma =
        fmax(3e3 * afe_chip_typical_current_a(chip), stated ? 6 * stated->limit.high : NAN);
    chip->supply_limit_a = 1e-3 * afe_keys_double(chip->keys, "chip", "supply_limit_ma", 10, 3000,
                                                  usual_ma > 0 ? fmax(round(usual_ma), 10) : 250);
}

static void read_model(AfeChip *chip)
{
    const char *section = "model";
    AfeKeys *keys = chip->keys;
    AfeModel *model = &chip->model;
    double codes = 1U << chip->bits;
    double nominal = codes / chip->full_scale_v;
    double far = codes / 16;

    model->dnl_lsb = afe_keys_double(keys, section, "dnl_lsb", 0, 4, 0.3);
    model->inl_low_lsb = afe_keys_double(keys, section, "inl_low_lsb", -far, 0, -1);
    model->inl_high_lsb = afe_keys_double(keys, section, "inl_high_lsb", 0, far, 1);
    model->input_noise_v = afe_keys_double(keys, section, "input_noise_mv", 0, 100, 0) / 1000;
    model->adc_noise_lsb = afe_keys_double(keys, section, "adc_noise_lsb", 0, far, 0.5);
    model->codes_per_v =
        afe_keys_double(keys, section, "codes_per_v", nominal / 2, nominal * 2, nominal);
    model->gain_spread = afe_keys_double(keys, section, "gain_spread", 0, 0.2, 0.005);
    model->offset_step = afe_keys_double(keys, section, "offset_step", 0.5, 2, 1);
    model->vos_lsb[0] = afe_keys_double(keys, section, "vos1_lsb", -far, far, 0);
    model->vos_lsb[1] = afe_keys_double(keys, section, "vos2_lsb", -far, far, 0);
    model->vos_lsb[2] = afe_keys_double(keys, section, "vos3_lsb", -far, far, 0);
    model->vos_spread_lsb = afe_keys_double(keys, section, "vos_spread_lsb", 0, far, 1);
    model->crosstalk_db = afe_keys_double(keys, section, "crosstalk_db", -200, 0, NAN);

    const char *const *names = afe_keys_list(keys, section, "bias");
    model->n_bias = g_strv_length((char **)names);
    const AfeField **bias = afe_read_new(chip, const AfeField *, model->n_bias);
    for (guint i = 0; i < model->n_bias; i++)
        bias[i] = afe_read_find_field(chip, section, "bias", names[i]);
    model->bias = bias;
}

/* A misspelt set-up would silently leave a test out. */
static void check_setup_names(AfeChip *chip)
{
    static const char *const names[] = {"converter",        "linearity",  "no-signal",
                                        "sensor",           "black-loop", "vos-cds",
                                        "offset-alternate", "upright",    NULL};
    g_autofree char *list = g_strjoinv(", ", (char **)names);
    for (const char *const *section = afe_keys_sections(chip->keys, "setup"); *section; section++) {
        if (!g_strv_contains(names, afe_keys_fold(chip->keys, afe_keys_section_name(*section))))
            afe_keys_fail(chip->keys, *section, NULL,
                          _("No test uses a set-up of this name. Use one of: %s."), list);
    }
}

/* Within 10 %, which leaves room for a datasheet's own idea of unit gain. */
static gboolean is_nearest_unit_gain(const AfeField *field, const AfeRegisters *registers)
{
    double least = INFINITY;
    for (guint code = 0; code <= afe_field_max_code(field); code++)
        least = fmin(least, fabs(log(afe_field_to_gain(field, registers, code, NULL))));
    double gain = afe_field_to_gain(field, registers, afe_field_get(field, registers), NULL);
    return fabs(log(gain)) <= least + log(1.1);
}

/* The tests trust this set-up, so a slip in it would give wrong figures or blame the part. */
static void check_converter(AfeChip *chip)
{
    const char *section = "setup converter";
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &registers);

    if (afe_black_loop_runs(chip, &registers))
        afe_keys_fail(chip->keys, section, "set", _("This must stop the black-level loop."));
    if (afe_chip_has_sampled_path(chip) &&
        afe_chip_path(chip, &registers)->kind != AFE_PATH_SAMPLED)
        afe_keys_fail(chip->keys, section, "set",
                      _("This must select a path of the kind “sampled”."));
    if (chip->black_clamp.level && !afe_chip_clamp_runs(chip, &registers))
        afe_keys_fail(chip->keys, section, "set", _("This must leave the black clamp on."));
    for (guint i = 0; i < chip->n_channels; i++) {
        const AfeField *gain = chip->channels[i].gain;
        if (!is_nearest_unit_gain(gain, &registers))
            afe_keys_fail(chip->keys, section, "set",
                          _("This must set %s as close to unity gain as possible."), gain->name);
    }
}

void afe_read_testing(AfeChip *chip)
{
    afe_keys_require(chip->keys, "setup converter", "set", NULL);
    check_setup_names(chip);
    chip->setups = read_presets(chip, "setup", &chip->n_setups);
    chip->presets = read_presets(chip, "preset", &chip->n_presets);
    read_limits(chip);
    read_supply_limit(chip);
    read_model(chip);
    if (!afe_keys_failed(chip->keys))
        check_converter(chip);
}
