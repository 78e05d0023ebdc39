/* The sections [range] and [unsupported], and the variants that ranges make of each path. */
#include "chip/file/reader.h"

#include "base/i18n.h"

#define MAX_RANGES 8
#define MAX_UNSUPPORTED 64
#define MAX_VARIANTS 65536

typedef struct {
    double full_scale_v; /* NAN: unchanged */
    double zero_code;    /* likewise */
    gboolean inverted;
} Range;

static Range read_range(AfeChip *chip, const char *section)
{
    return (Range){
        afe_keys_double(chip->keys, section, "full_scale_v", 0.01, 100, NAN),
        afe_keys_double(chip->keys, section, "zero_code", 0, (1U << chip->bits) - 1, NAN),
        afe_keys_bool(chip->keys, section, "inverted", FALSE),
    };
}

static AfePath with_ranges(const AfeChip *chip, AfePath path, const Range *ranges, guint32 mask)
{
    gboolean inverted = FALSE;
    for (; mask; mask >>= 1, ranges++) {
        if (!(mask & 1))
            continue;
        path.full_scale_v = isnan(ranges->full_scale_v) ? path.full_scale_v : ranges->full_scale_v;
        path.zero_code = isnan(ranges->zero_code) ? path.zero_code : ranges->zero_code;
        inverted ^= ranges->inverted;
    }
    if (inverted) {
        path.zero_code = (1U << chip->bits) - 1 - path.zero_code;
        path.polarity = -path.polarity;
        path.offset_sign = -path.offset_sign;
    }
    return path;
}

/* In the order that afe_chip_path() looks them up in. */
static void make_variants(AfeChip *chip, AfePath *path, const Range *ranges)
{
    const AfeField *field = path->zero_field;
    gsize levels = field ? (gsize)field->n_scales << field->width : 1;
    gsize count = levels << chip->n_ranges;
    if (count > MAX_VARIANTS) {
        afe_keys_fail(chip->keys, "chip", NULL, _("The field %s gives too many zero levels."),
                      field ? field->name : "");
        return;
    }
    AfePath *variants = afe_read_new(chip, AfePath, count);
    path->variants = variants;
    for (gsize i = 0; i < count; i++) {
        variants[i] = with_ranges(chip, *path, ranges, (guint32)(i / levels));
        if (!field)
            continue;
        AfeField alone = *field;
        alone.scales = &field->scales[i % levels >> field->width];
        alone.n_scales = 1;
        const AfeRegisters any = {0};
        variants[i].zero_v +=
            afe_field_to_quantity(&alone, &any, (guint)i & afe_field_max_code(field)) / 1000;
    }
}

static void read_unsupported(AfeChip *chip)
{
    const char *const *sections =
        afe_read_sections(chip, "unsupported", 0, MAX_UNSUPPORTED, &chip->n_unsupported);
    AfeUnsupported *modes = afe_read_new(chip, AfeUnsupported, chip->n_unsupported);
    for (guint i = 0; i < chip->n_unsupported; i++) {
        afe_keys_require(chip->keys, sections[i], "when", "reason", NULL);
        modes[i].when = afe_read_settings(chip, sections[i], "when");
        modes[i].reason = afe_keys_prose(chip->keys, sections[i], "reason", "");
    }
    chip->unsupported = modes;
}

void afe_read_ranges(AfeChip *chip)
{
    const char *const *sections = afe_read_sections(chip, "range", 0, MAX_RANGES, &chip->n_ranges);
    AfeSettings *conditions = afe_read_new(chip, AfeSettings, chip->n_ranges);
    Range ranges[MAX_RANGES] = {0};
    for (guint i = 0; i < chip->n_ranges; i++) {
        afe_keys_require(chip->keys, sections[i], "when", NULL);
        conditions[i] = afe_read_settings(chip, sections[i], "when");
        ranges[i] = read_range(chip, sections[i]);
    }
    chip->ranges = conditions;
    for (guint i = 0; i < chip->n_paths && !afe_keys_failed(chip->keys); i++)
        make_variants(chip, (AfePath *)&chip->paths[i], ranges);
    read_unsupported(chip);
}
