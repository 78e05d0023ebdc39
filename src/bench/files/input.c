#include "bench/files/input.h"

#include "base/i18n.h"

char *afe_analyze_describe_pattern(const AfeChip *chip, const AfePattern *pattern)
{
    GString *text = g_string_new(NULL);
    for (guint line = 0; line < pattern->n_lines; line++) {
        for (guint pixel = 0; pixel < pattern->n_pixels[line]; pixel++) {
            g_string_append(text, pixel > 0 ? ", " : line > 0 ? " / " : "");
            g_string_append(text, chip->channels[pattern->channel[line][pixel]].name);
        }
    }
    return g_string_free(text, FALSE);
}

static gboolean take_channel(const char *name, AfeFileInfo *info, AfePattern *pattern,
                             GError **error)
{
    const AfeChip *chip = info->chip;
    if (!chip)
        return afe_file_info_fail(info, "chip", error, _("--channel needs --chip."));
    const AfeChannel *channel = afe_chip_channel(chip, name);
    if (channel) {
        pattern->channel[0][0] = (guint8)channel->index;
        return TRUE;
    }
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < chip->n_channels; i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", chip->channels[i].name);
    return afe_file_info_fail(info, "channel", error, _("The %s has no channel “%s”. It has: %s."),
                              chip->name, name, names->str);
}

static gboolean find_pattern(const AfeAnalyzeOptions *options, AfeFileInfo *info,
                             AfePattern *pattern, GError **error)
{
    if (options->channel)
        return take_channel(options->channel, info, pattern, error);
    if (!info->chip || info->format == AFE_FORMAT_HISTOGRAM)
        return TRUE;
    *pattern = afe_chip_pattern(info->chip, &info->registers);
    afe_pattern_shorten(pattern);

    if (info->known_period % pattern->n_pixels[0] != 0)
        afe_file_info_warn(info,
                           _("The recording shows no line start, so the channels’ names may be "
                             "mixed up."));
    else if (info->starts_anywhere && !info->knows_first_line && pattern->n_lines > 1)
        afe_file_info_warn(info, _("The first whole line was taken as the first of the colour "
                                   "sequence. If it was not, the channels’ names are mixed up."));

    g_autofree char *order = afe_analyze_describe_pattern(info->chip, pattern);
    if (pattern->n_lines > 1 && !info->pixels && !info->registers_known) {
        afe_file_info_set_error(info, "pixels", error,
                                _("The channels change from line to line (%s), but the file is one "
                                  "record. Give --pixels, or --channel if it holds one channel."),
                                order);
        for (guint i = 0; i < info->chip->n_channels; i++)
            afe_error_offer(error, "channel", info->chip->channels[i].name,
                            afe_translate(info->chip->channels[i].label));
        return FALSE;
    }
    if ((pattern->n_lines > 1 || pattern->n_pixels[0] > 1) && !info->registers_known &&
        !info->registers_decoded && !options->set && info->chip->n_sequences > 1)
        afe_file_info_warn(info,
                           _("The samples were split as the default registers order them: %s. Give "
                             "--set REG=VALUE if the chip was set otherwise, or --channel."),
                           order);
    return TRUE;
}

AfeReader *afe_analyze_open(const char *path, const AfeAnalyzeOptions *options,
                            GCancellable *cancellable, AfeFileInfo *info, AfePattern *pattern,
                            GError **error)
{
    *pattern = (AfePattern){.n_lines = 1, .n_pixels = {1}, .input = -1};
    g_autoptr(AfeChip) chip = options->chip ? afe_chip_load(options->chip, error) : NULL;
    if (options->chip && !chip) {
        afe_error_ask(error, "chip");
        return NULL;
    }
    AfeReadRequest request = {&options->read,
                              chip,
                              (const char *const *)options->set,
                              cancellable,
                              options->test == AFE_ANALYZE_NOISE,
                              options->channel != NULL};
    g_autoptr(AfeReader) reader = afe_reader_open(path, &request, info, error);
    return reader && find_pattern(options, info, pattern, error) ? g_steal_pointer(&reader) : NULL;
}

void afe_analyze_check_places(const AfeAnalyzeOptions *options, const AfePattern *pattern,
                              AfeFileInfo *info)
{
    if (info->stray_empty_line &&
        (info->pixels || pattern->n_lines > 1 || pattern->n_pixels[0] > 1 ||
         options->test == AFE_ANALYZE_SPECTRUM))
        afe_file_info_warn(
            info, _("Line %llu is empty. If a sample is missing there, later ones are misaligned."),
            (unsigned long long)info->stray_empty_line);
}
