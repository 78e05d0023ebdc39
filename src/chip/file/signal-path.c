/* The sections [channel], [sequence], [path], [black-loop] and [black-clamp]. */
#include "chip/file/reader.h"

#include "base/i18n.h"

#define MAX_MODES 64

static int read_input(AfeChip *chip, const char *section, int fallback)
{
    return afe_keys_choice(chip->keys, section, "input", chip->inputs, fallback);
}

static gboolean has_unit(const AfeField *field, const char *unit, const char *other_unit)
{
    for (guint i = 0; i < field->n_scales; i++) {
        if (!g_str_equal(field->scales[i]->unit, unit) &&
            !g_str_equal(field->scales[i]->unit, other_unit))
            return FALSE;
    }
    return field->n_scales > 0;
}

static gboolean is_sane_gain(const AfeField *field)
{
    for (guint i = 0; i < field->n_scales; i++) {
        AfeField alone = *field;
        alone.scales = &field->scales[i];
        alone.n_scales = 1;
        const AfeRegisters any = {0};
        for (guint code = 0; code <= afe_field_max_code(field); code++) {
            double gain = afe_field_to_gain(&alone, &any, code, NULL);
            if (!(gain >= 1e-3 && gain <= 1e4))
                return FALSE;
        }
    }
    return TRUE;
}

static gboolean is_linear(const AfeField *field)
{
    for (guint i = 0; i < field->n_scales; i++) {
        if (field->scales[i]->law != AFE_LAW_LINEAR)
            return FALSE;
    }
    return TRUE;
}

static void read_offset(AfeChip *chip, const char *section, AfeChannel *channel)
{
    static const AfeScale no_scale = {.name = "", .unit = "mV", .step = 1, .boost_bit = -1};
    static const AfeScale *const no_scales[] = {&no_scale};
    channel->offset = afe_read_field(chip, section, "offset");
    if (channel->offset) {
        if (!has_unit(channel->offset, "mV", "mV") || !is_linear(channel->offset))
            afe_keys_fail(chip->keys, section, "offset",
                          _("This field needs a scale in mV, with a “step”."));
    } else if (chip->black_clamp.level) {
        channel->offset_kind = AFE_OFFSET_CLAMP;
        channel->offset = chip->black_clamp.level;
    } else {
        AfeField *none = afe_read_new(chip, AfeField, 1);
        *none =
            (AfeField){"", "", "", .reg = channel->gain->reg, .scales = no_scales, .n_scales = 1};
        channel->offset_kind = AFE_OFFSET_NONE;
        channel->offset = none;
    }
}

static void read_channel(AfeChip *chip, const char *section, AfeChannel *channel)
{
    afe_keys_require(chip->keys, section, "gain", NULL);
    channel->name = afe_keys_section_name(section);
    channel->label = afe_keys_prose(chip->keys, section, "label", channel->name);
    channel->input = (guint)read_input(chip, section, 0);
    channel->adc = afe_read_uint(chip, section, "adc", 0, AFE_MAX_CHANNELS - 1, 0);
    channel->gain = afe_read_field(chip, section, "gain");
    channel->select = afe_read_settings(chip, section, "select");
    if (!channel->gain)
        return;
    read_offset(chip, section, channel);

    if (!has_unit(channel->gain, "dB", "V/V"))
        afe_keys_fail(chip->keys, section, "gain", _("This field needs a scale in dB or V/V."));
    else if (!is_sane_gain(channel->gain))
        afe_keys_fail(chip->keys, section, "gain",
                      _("Every code must give a gain from 0.001 to 10000 V/V."));

    /* The panel shows these two with their channel. */
    ((AfeField *)channel->gain)->group = NULL;
    ((AfeField *)channel->offset)->group = NULL;
}

static void read_slots(AfeChip *chip, const char *section, AfeSequence *sequence, guint line)
{
    g_autofree char *key = g_strdup_printf("line%u", line);
    const char *const *names = afe_keys_list(chip->keys, section, key);
    guint count = g_strv_length((char **)names);
    if (count == 0)
        return;
    if (count > AFE_MAX_PATTERN_PIXELS || line != sequence->n_lines) {
        afe_keys_fail(chip->keys, section, key,
                      _("Lines count from line0, and each names 1 to %d channels."),
                      AFE_MAX_PATTERN_PIXELS);
        return;
    }

    for (guint i = 0; i < count; i++) {
        AfeSlot *slot = &sequence->slots[line][i];
        const AfeChannel *channel = afe_chip_channel(chip, names[i]);
        slot->field = channel ? NULL : afe_chip_field(chip, names[i]);
        if (slot->field)
            ((AfeField *)slot->field)->used = TRUE;
        if (channel)
            slot->channel = channel->index;
        else if (!slot->field || afe_field_max_code(slot->field) >= chip->n_channels)
            afe_keys_fail(chip->keys, section, key,
                          _("“%s” is neither a channel nor a field that holds a channel’s index."),
                          names[i]);
    }
    sequence->n_slots[sequence->n_lines++] = count;

    g_autofree char *length_key = g_strdup_printf("length%u", line);
    sequence->length[line] = afe_read_field(chip, section, length_key);
    if (sequence->length[line] && afe_field_max_code(sequence->length[line]) >= count)
        afe_keys_fail(chip->keys, section, length_key,
                      _("This field can count past the end of the line."));
}

static void read_sequence(AfeChip *chip, const char *section, AfeSequence *sequence)
{
    sequence->name = afe_keys_section_name(section);
    sequence->when = afe_read_settings(chip, section, "when");
    sequence->input = read_input(chip, section, -1);
    sequence->pin = afe_keys_string(chip->keys, section, "pin", NULL);
    sequence->latency = (int)afe_keys_int(chip->keys, section, "latency", 0, 64, -1);
    afe_keys_require(chip->keys, section, "line0", NULL);
    for (guint line = 0; line < AFE_MAX_PATTERN_LINES; line++)
        read_slots(chip, section, sequence, line);
    if (sequence->n_lines == 0)
        afe_keys_fail(chip->keys, section, "line0", _("The list is empty."));
}

static void read_path(AfeChip *chip, const char *section, AfePath *path)
{
    static const char *const kinds[] = {"sampled", "cds", "clamped", NULL};
    static const char *const polarities[] = {"positive", "negative", NULL};
    afe_keys_require(chip->keys, section, "kind", "zero_v", NULL);
    path->name = afe_keys_section_name(section);
    path->when = afe_read_settings(chip, section, "when");
    path->kind = (AfePathKind)afe_keys_choice(chip->keys, section, "kind", kinds, 0);
    path->pin = afe_keys_string(chip->keys, section, "pin", NULL);
    path->input_max_v = afe_keys_double(chip->keys, section, "input_max_v", chip->input_max_v, 100,
                                        chip->input_max_v);
    path->zero_v =
        afe_keys_double(chip->keys, section, "zero_v", chip->input_min_v, path->input_max_v, 0);
    path->zero_tolerance_v = afe_keys_double(chip->keys, section, "zero_tolerance_v", 0, 100, 0);
    path->polarity = afe_keys_choice(chip->keys, section, "polarity", polarities, 0) ? -1 : 1;
    path->full_scale_v = chip->full_scale_v;
    path->offset_sign = chip->offset_sign;
    path->zero_field = afe_read_field(chip, section, "zero_field");
    if (path->zero_field && !has_unit(path->zero_field, "mV", "mV"))
        afe_keys_fail(chip->keys, section, "zero_field", _("This field needs a scale in mV."));
}

static void read_black_clamp(AfeChip *chip)
{
    const char *section = "black-clamp";
    AfeBlackClamp *clamp = &chip->black_clamp;
    if (!afe_keys_has_section(chip->keys, section))
        return;
    afe_keys_require(chip->keys, section, "level", NULL);
    clamp->level = afe_read_field(chip, section, "level");
    clamp->when = afe_read_settings(chip, section, "when");
    clamp->lines = afe_read_uint(chip, section, "lines", 1, 65536, 256);
    if (clamp->level && (!has_unit(clamp->level, "LSB", "LSB") || !is_linear(clamp->level)))
        afe_keys_fail(chip->keys, section, "level",
                      _("This field needs a scale in LSB, with a “step”."));
    if (chip->black_pixels == 0)
        afe_keys_fail(chip->keys, "chip", "black_pixels",
                      _("A black-level loop needs black pixels."));
}

/* A field whose options each stand for a count. */
static const AfeField *read_count_field(AfeChip *chip, const char *section, const char *key)
{
    const AfeField *field = afe_read_field(chip, section, key);
    gboolean counts = field && field->kind == AFE_FIELD_CHOICE;
    for (guint i = 0; counts && i < field->n_options; i++)
        counts = field->options[i].number >= 1 && field->options[i].number <= 4096;
    if (field && !counts)
        afe_keys_fail(chip->keys, section, key,
                      _("Each option of this field needs a number from 1 to 4096."));
    return field;
}

static void read_black_loop(AfeChip *chip)
{
    const char *section = "black-loop";
    AfeBlackLoop *loop = &chip->black_loop;
    loop->present = afe_keys_has_section(chip->keys, section);
    if (!loop->present)
        return;
    afe_keys_require(chip->keys, section, "when", "target", NULL);
    loop->when = afe_read_settings(chip, section, "when");
    loop->target = afe_read_field(chip, section, "target");
    loop->highest_lsb = afe_keys_double(chip->keys, section, "highest", 1, 65535, INFINITY);
    loop->pixels = afe_read_uint(chip, section, "pixels", 1, 4096, 8);
    loop->averaging = read_count_field(chip, section, "averaging");
    loop->integration = read_count_field(chip, section, "integration");
    if (chip->black_pixels == 0)
        afe_keys_fail(chip->keys, "chip", "black_pixels",
                      _("A black-level loop needs black pixels."));
    for (guint i = 0; i < chip->n_channels; i++) {
        if (chip->channels[i].offset_kind != AFE_OFFSET_DAC)
            afe_keys_fail(chip->keys, section, NULL,
                          _("This needs an “offset” in every channel. Without one, use "
                            "[black-clamp]."));
    }
}

/* The last sequence or path is the fallback, and each other one needs a condition. */
static const char *const *read_modes(AfeChip *chip, const char *kind, guint *count)
{
    const char *const *sections = afe_read_sections(chip, kind, 1, MAX_MODES, count);
    for (guint i = 0; i + 1 < *count; i++)
        afe_keys_require(chip->keys, sections[i], "when", NULL);
    return sections;
}

void afe_read_signal_path(AfeChip *chip)
{
    chip->power_down = afe_read_settings(chip, "chip", "power_down");
    chip->output_off = afe_read_settings(chip, "chip", "output_off");
    read_black_clamp(chip);

    guint count;
    const char *const *sections = afe_read_sections(chip, "channel", 1, AFE_MAX_CHANNELS, &count);
    AfeChannel *channels = afe_read_new(chip, AfeChannel, count);
    for (guint i = 0; i < count; i++) {
        channels[i].index = i;
        read_channel(chip, sections[i], &channels[i]);
    }
    chip->channels = channels;
    chip->n_channels = count;

    sections = read_modes(chip, "sequence", &chip->n_sequences);
    AfeSequence *sequences = afe_read_new(chip, AfeSequence, chip->n_sequences);
    for (guint i = 0; i < chip->n_sequences; i++)
        read_sequence(chip, sections[i], &sequences[i]);
    chip->sequences = sequences;

    sections = read_modes(chip, "path", &chip->n_paths);
    AfePath *paths = afe_read_new(chip, AfePath, chip->n_paths);
    for (guint i = 0; i < chip->n_paths; i++)
        read_path(chip, sections[i], &paths[i]);
    chip->paths = paths;

    read_black_loop(chip);
}
