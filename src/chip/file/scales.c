/* The section [scale]. */
#include "chip/file/reader.h"

#include "base/i18n.h"
#include "base/number.h"

static void read_terms(AfeChip *chip, const char *section, const char *key, AfeLaw law,
                       AfeScale *scale)
{
    const char *const *items = afe_keys_list(chip->keys, section, key);
    guint count = g_strv_length((char **)items);
    if (count == 0)
        return;
    if (scale->law != AFE_LAW_LINEAR)
        afe_keys_fail(chip->keys, section, key, _("A scale has one law only."));
    double *terms = afe_read_new(chip, double, count);
    for (guint i = 0; i < count; i++)
        if (!afe_number_parse(items[i], &terms[i]) || fabs(terms[i]) > 1e6)
            afe_keys_fail(chip->keys, section, key, _("“%s” is not a number."), items[i]);
    scale->law = law;
    scale->terms = terms;
    scale->n_terms = count;
}

static void check_reciprocal(AfeChip *chip, const char *section, AfeScale *scale)
{
    const double *terms = scale->terms;
    if (scale->n_terms != 3 || !(terms[0] > 0 && terms[2] > 0 && terms[1] > terms[2]))
        afe_keys_fail(chip->keys, section, "reciprocal",
                      _("Expected A;B;C of the law A / (B − C × code), all above 0."));
    else
        scale->step = terms[0] / (terms[1] - terms[2]) - terms[0] / terms[1];
}

static void check_table(AfeChip *chip, const char *section, AfeScale *scale)
{
    scale->step = INFINITY;
    for (guint i = 1; i < scale->n_terms; i++) {
        double step = scale->terms[i] - scale->terms[i - 1];
        if (step < 0)
            afe_keys_fail(chip->keys, section, "table",
                          _("The table falls from code %u to code %u. It must rise."), i - 1, i);
        if (step > 0)
            scale->step = fmin(scale->step, step);
    }
    if (isinf(scale->step))
        afe_keys_fail(chip->keys, section, "table", _("The table needs two different values."));
}

static void read_line(AfeChip *chip, const char *section, AfeScale *scale)
{
    static const char *const codings[] = {"unsigned", "offset-binary", "sign-magnitude",
                                          "twos-complement", NULL};
    AfeKeys *keys = chip->keys;
    afe_keys_require(keys, section, "step", NULL);
    scale->coding = (AfeCoding)afe_keys_choice(keys, section, "coding", codings, 0);
    scale->base = afe_keys_double(keys, section, "base", -1e5, 1e5, 0);
    scale->step = afe_keys_double(keys, section, "step", 1e-6, 1e4, 1);
}

void afe_read_scale(AfeChip *chip, const char *section, AfeScale *scale)
{
    static const char *const units[] = {"dB", "V/V", "mV", "LSB", NULL};
    AfeKeys *keys = chip->keys;
    afe_keys_require(keys, section, "unit", NULL);
    scale->name = afe_keys_section_name(section);
    scale->unit = units[afe_keys_choice(keys, section, "unit", units, 0)];
    read_terms(chip, section, "reciprocal", AFE_LAW_RECIPROCAL, scale);
    read_terms(chip, section, "table", AFE_LAW_TABLE, scale);
    if (scale->law == AFE_LAW_LINEAR)
        read_line(chip, section, scale);
    else if (afe_keys_string(keys, section, "step", NULL))
        afe_keys_fail(keys, section, "step", _("A scale has one law only."));
    else if (scale->law == AFE_LAW_RECIPROCAL)
        check_reciprocal(chip, section, scale);
    else
        check_table(chip, section, scale);

    scale->boost_bit = (int)afe_keys_int(keys, section, "boost_bit", 1, 15, -1);
    scale->boost = afe_keys_double(keys, section, "boost", 1, 100, 1);
    if (scale->boost_bit >= 0 || scale->boost != 1)
        afe_keys_require(keys, section, "boost", "boost_bit", NULL);
    if (scale->boost_bit >= 0 &&
        (scale->coding != AFE_CODING_UNSIGNED || !g_str_equal(scale->unit, "V/V")))
        afe_keys_fail(keys, section, "boost_bit", _("A boost needs an unsigned scale in V/V."));
}

gboolean afe_read_scale_fits(AfeChip *chip, const char *section, const AfeScale *scale, guint width)
{
    guint codes = 1U << (width - (scale->boost_bit >= 0));
    if (scale->boost_bit >= 0 && (guint)scale->boost_bit + 1 != width)
        afe_keys_fail(chip->keys, section, "scale",
                      _("The boost bit must be the field’s top bit."));
    else if (scale->law == AFE_LAW_TABLE && scale->n_terms != codes)
        afe_keys_fail(chip->keys, section, "scale",
                      _("The table has %u values, and the field has %u codes."), scale->n_terms,
                      codes);
    else if (scale->law == AFE_LAW_RECIPROCAL && scale->terms[1] <= scale->terms[2] * (codes - 1))
        afe_keys_fail(chip->keys, section, "scale",
                      _("B − C × code must stay above 0 up to code %u."), codes - 1);
    return !afe_keys_failed(chip->keys);
}
