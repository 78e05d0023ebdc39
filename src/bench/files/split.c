#include "bench/files/split.h"

#include "base/i18n.h"
#include "base/memory.h"
#include "bench/files/dark.h"

#include <string.h>

#define BATCH 16384
/* The peak of a noise analysis: a dozen lines held back, the sums, and the checks' arrays. */
#define NOISE_BYTES_PER_PIXEL 136

/* A round is one turn of the pattern's lines. A pixel's noise compares it with itself in other
 * rounds, since it may be another channel's in the lines between. */
struct AfeSplit {
    const AfeAnalyzeOptions *options;
    AfeFileInfo *info;
    const AfePattern *pattern;
    AfeMeter *meters[AFE_MAX_CHANNELS];
    guint fed;    /* the channels that have had samples */
    guint64 next; /* the position that would follow with no gap */
    guint16 batch[BATCH];

    /* Noise over lines takes only rounds that have no invalid sample. */
    guint16 *round;
    gsize round_size;
    gsize round_filled;
    guint64 rounds;
};

static gsize count_pixels(const AfePattern *pattern, guint channel, gsize pixels)
{
    gsize count = 0;
    for (guint line = 0; line < pattern->n_lines; line++)
        count += afe_pattern_count(pattern, line, channel, pixels);
    return count;
}

static gboolean check_spectrum(AfeFileInfo *info, const AfePattern *pattern, GError **error)
{
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++) {
        if (afe_pattern_has(pattern, channel) && afe_pattern_spacing(pattern, channel) == 0)
            return afe_file_info_fail(
                info, "channel", error,
                _("The samples of channel %s are unevenly spaced, and so have "
                  "no spectrum. Give --channel to take all as one channel’s."),
                info->chip->channels[channel].name);
    }
    return TRUE;
}

AfeSplit *afe_split_new(const AfeAnalyzeOptions *options, AfeFileInfo *info,
                        const AfePattern *pattern, GError **error)
{
    if (info->format == AFE_FORMAT_HISTOGRAM &&
        (options->test == AFE_ANALYZE_SPECTRUM || options->test == AFE_ANALYZE_LAG)) {
        afe_file_info_set_error(
            info, "test", error,
            _("A histogram has no order in time, and so no spectrum or lag. Choose "
              "another --test."));
        return NULL;
    }
    if (options->test == AFE_ANALYZE_SPECTRUM && !check_spectrum(info, pattern, error))
        return NULL;
    if (options->codes.last >> info->bits) {
        afe_file_info_set_error(info, "codes", error,
                                _("Codes of %u bits end at %u. Check --codes."), info->bits,
                                (1U << info->bits) - 1);
        return NULL;
    }
    if (options->test == AFE_ANALYZE_NOISE &&
        !afe_memory_check((guint64)pattern->n_lines * info->pixels * NOISE_BYTES_PER_PIXEL,
                          _("Noise is kept for each pixel, so give shorter lines with --pixels."),
                          error))
        return NULL;
    AfeSplit *split = g_new0(AfeSplit, 1);
    split->options = options;
    split->info = info;
    split->pattern = pattern;
    split->next = options->read.skip_lines * info->pixels;
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++) {
        if (!afe_pattern_has(pattern, channel))
            continue;
        split->meters[channel] =
            afe_meter_new(options, info->bits, count_pixels(pattern, channel, info->pixels));
        afe_meter_expect_size(split->meters[channel], info->size);
    }
    if (options->test == AFE_ANALYZE_NOISE && options->read.skip_invalid && info->pixels) {
        split->round_size = pattern->n_lines * info->pixels;
        split->round = g_new(guint16, split->round_size);
    }
    return split;
}

void afe_split_free(AfeSplit *split)
{
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++)
        g_clear_pointer(&split->meters[channel], afe_meter_free);
    g_free(split->round);
    g_free(split);
}

gboolean afe_split_follow(AfeSplit *split, AfeSplit *unshifted, GError **error)
{
    const AfeChip *chip = split->info->chip, *other = unshifted->info->chip;
    gboolean alike = split->info->bits == unshifted->info->bits &&
                     g_strcmp0(chip ? chip->id : NULL, other ? other->id : NULL) == 0;
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++)
        alike &= !split->meters[channel] == !unshifted->meters[channel];
    if (!alike)
        return afe_file_info_fail(split->info, "shifted", error,
                                  _("The shifted capture must have the same chip, bits and "
                                    "channels as the first."));
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++) {
        if (split->meters[channel])
            afe_meter_follow(split->meters[channel], unshifted->meters[channel],
                             chip ? chip->offset_gain_ppm : NAN);
    }
    return TRUE;
}

static void give(AfeSplit *split, guint channel, const guint16 *samples, gsize count)
{
    if (count == 0)
        return;
    afe_meter_add(split->meters[channel], samples, count);
    split->fed |= 1u << channel;
}

/* At most BATCH samples of one line. */
static void deal_batch(AfeSplit *split, guint row, guint64 pixel, const guint16 *samples,
                       gsize count)
{
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++)
        give(
            split, channel, split->batch,
            afe_pattern_extract(split->pattern, row, channel, pixel, samples, count, split->batch));
}

static void break_records(AfeSplit *split, gboolean surely)
{
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++) {
        if (!(split->fed >> channel & 1))
            continue;
        if (surely)
            afe_meter_break(split->meters[channel]);
        else
            afe_meter_next_line(split->meters[channel]);
    }
}

static void deal(AfeSplit *split, guint64 position, const guint16 *samples, gsize count)
{
    const AfePattern *pattern = split->pattern;
    guint64 pixels = split->info->pixels ? split->info->pixels : G_MAXUINT64;
    while (count > 0) {
        guint64 pixel = position % pixels;
        guint row = (guint)(position / pixels % pattern->n_lines);
        gsize n = MIN(count, pixels - pixel);
        if (pixel == 0)
            break_records(split, split->info->lines_apart || pattern->n_lines > 1);
        if (pattern->n_pixels[row] == 1) {
            give(split, pattern->channel[row][0], samples, n);
        } else {
            n = MIN(n, BATCH);
            deal_batch(split, row, pixel, samples, n);
        }
        position += n;
        samples += n;
        count -= n;
    }
}

static void gather_rounds(AfeSplit *split, const AfeSampleBlock *block)
{
    guint64 first = split->options->read.skip_lines * split->info->pixels;
    for (gsize done = 0; done < block->count;) {
        guint64 position = block->position + done;
        gsize place = (position - first) % split->round_size;
        gsize n = MIN(block->count - done, split->round_size - place);
        split->round_filled = place == 0 ? 0 : split->round_filled;
        if (place == split->round_filled) {
            memcpy(split->round + place, block->samples + done, n * sizeof *split->round);
            split->round_filled += n;
        }
        if (split->round_filled == split->round_size) {
            deal(split, position - place, split->round, split->round_size);
            split->round_filled = 0;
            split->rounds++;
        }
        done += n;
    }
}

void afe_split_add(AfeSplit *split, const AfeSampleBlock *block)
{
    if (block->position != split->next) {
        break_records(split, TRUE);
        split->round_filled = 0;
    }
    split->next = block->position + block->count;
    if (split->round)
        gather_rounds(split, block);
    else
        deal(split, block->position, block->samples, block->count);
}

void afe_split_add_histogram(AfeSplit *split, const guint64 *counts)
{
    guint channel = split->pattern->channel[0][0];
    afe_meter_add_counts(split->meters[channel], counts);
    split->fed |= 1u << channel;
}

static void warn_of_lines(const AfeSplit *split)
{
    AfeFileInfo *info = split->info;
    guint n_lines = split->pattern->n_lines;
    unsigned long long lost = split->round ? info->lines - split->rounds * n_lines : 0;
    if (lost > 0)
        afe_file_info_warn(
            info,
            ngettext("%llu line was skipped, since temporal noise needs whole lines.",
                     "%llu lines were skipped, since temporal noise needs whole lines.", lost),
            lost);
    if (split->options->test == AFE_ANALYZE_NOISE && info->pixels &&
        info->lines - lost < 2 * n_lines)
        afe_file_info_warn(info, _("There are too few lines to separate temporal from "
                                   "fixed-pattern noise, so the noise includes both."));
}

void afe_split_report(AfeSplit *split, AfeRun *run)
{
    const AfeFileInfo *info = split->info;
    gboolean named = info->format != AFE_FORMAT_HISTOGRAM || split->options->channel;
    double rate_hz = split->options->rate_hz > 0 ? split->options->rate_hz : info->sample_rate_hz;
    AfeDarkChannel dark[AFE_MAX_CHANNELS];
    guint n_dark = 0;
    warn_of_lines(split);
    for (guint channel = 0; channel < AFE_MAX_CHANNELS; channel++) {
        /* A channel of the pattern's later lines is absent from a capture of one line. */
        if (!split->meters[channel] || (split->fed && !(split->fed >> channel & 1)))
            continue;
        if (split->options->test == AFE_ANALYZE_RAMP &&
            afe_meter_has_joined_lines(split->meters[channel]))
            afe_file_info_warn(
                split->info,
                _("The ramp runs on from line to line, so the lines were taken as one record. If "
                  "time passed between them, the codes that it fell on look too narrow."));
        const AfeChannel *of_chip = info->chip ? &info->chip->channels[channel] : NULL;
        const char *name = info->chip && named ? info->chip->channels[channel].name : NULL;
        double own_hz = afe_pattern_rate_hz(split->pattern, channel, rate_hz);
        AfeNoise *noise = afe_meter_noise(split->meters[channel]);
        if (noise)
            dark[n_dark++] = (AfeDarkChannel){noise, name, of_chip, own_hz};
        else
            afe_meter_report(split->meters[channel], run, name, own_hz);
    }
    afe_dark_report(dark, n_dark, info, run);
}
