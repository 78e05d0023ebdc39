/* Records whose noise is not the converter's. */
#include "analysis/noise/ceiling.h"
#include "analysis/noise/noise-private.h"
#include "analysis/noise/pattern.h"
#include "analysis/noise/repeats.h"
#include "analysis/noise/shifts.h"
#include "analysis/noise/swaps.h"
#include "base/i18n.h"

#define MIN_SAMPLES 16
/* Noise that spans this many codes in one batch leaves no other batch of this size on one code. */
#define LIVELY_CODES 4
#define FROZEN_SAMPLES 64
#define RESTING_SHARE 0.9
/* Noise of this variance, in LSB², leaves no pixel on one code for long. */
#define LIVELY_VARIANCE 0.35
/* Fewer pixels that never change lower the noise by under 1 %. */
#define STILL_SHARE 0.02
#define STEADY_LSB 0.04
/* Of the variance, from samples at a rail. */
#define FILLED_SHARE 0.05
/* Of the way from the rail to the mean level: a pixel this near reaches the rail by its noise. */
#define AT_RAIL 0.25

/* The code that a bus rests on but for jumps, where noise would reach its neighbours; or −1. */
static int resting_code(const AfeHistogramSummary *summary, const guint64 *counts)
{
    for (guint code = summary->min; code <= summary->max; code++) {
        if ((double)counts[code] >= RESTING_SHARE * (double)summary->samples &&
            (code == summary->min || counts[code - 1] == 0) &&
            (code == summary->max || counts[code + 1] == 0))
            return (int)code;
    }
    return -1;
}

/* The code on which a noisy record stands still for a whole batch, or −1. */
static int frozen_code(const AfeNoise *noise)
{
    int code = -1;
    gboolean lively = FALSE;
    for (guint i = 0; i < noise->batch; i++) {
        const AfeStats *batch = &noise->batches[i];
        lively |= batch->max - batch->min + 1 >= LIVELY_CODES;
        code = batch->min == batch->max ? (int)batch->min : code;
    }
    return lively && noise->batch_size >= MAX(FROZEN_SAMPLES, noise->pixels) ? code : -1;
}

static void find_plain_problem(const AfeNoise *noise, const AfeHistogramSummary *summary,
                               AfeNoiseResult *result)
{
    int resting = resting_code(summary, result->counts), frozen = frozen_code(noise);
    if (summary->samples < MIN_SAMPLES) {
        result->problem = AFE_PROBLEM_TOO_FEW;
        result->note = g_strdup_printf(
            _("There are too few samples to measure noise. Take at least %d."), MIN_SAMPLES);
    } else if (summary->min == summary->max && result->skipped == 0) {
        result->problem = AFE_PROBLEM_DEAD;
        result->note = g_strdup_printf(
            _("Every sample reads code %u: the bus or the channel is dead, or the level is clipped "
              "or too quiet to change the code. Check the wiring, the clock and the offset."),
            summary->min);
    } else if (afe_histogram_is_clipped(summary)) {
        result->problem = AFE_PROBLEM_CLIPPED;
        result->note = g_strdup_printf(
            _("The signal is clipped: %.3g %% of the samples lie at a rail, which hides their "
              "noise. Move the level away from the rail with the offset, or lower the gain."),
            100 * (summary->low_share + summary->high_share));
    } else if (result->rms.value == 0 && summary->min < summary->max) {
        result->problem = AFE_PROBLEM_DEAD;
        result->note = g_strdup(_("Every line is the same, so no noise can be seen. Check that "
                                  "the data comes from the converter and is not a test pattern."));
    } else if (resting >= 0) {
        result->problem = AFE_PROBLEM_DEAD;
        result->note = g_strdup_printf(
            _("Nearly every sample reads code %d, and none reads a code next to it, as noise "
              "would. Look for a dead bus or stuck bits, and check the number of bits."),
            resting);
    } else if (frozen >= 0) {
        result->problem = AFE_PROBLEM_DEAD;
        result->note = g_strdup_printf(_("The data is frozen at code %d for part of the record, "
                                         "which hides noise. Check the clock and the capture."),
                                       frozen);
    }
}

static double pixel_variance(const AfeNoise *noise, gsize pixel)
{
    double lines = (double)noise->lines, sum = (double)noise->sums[pixel].sum;
    return ((double)noise->sums[pixel].squares - sum * sum / lines) / (lines - 1);
}

/* The lowest or highest code, if it clips some of the pixels; else −1. */
static int find_clipped_pixels(const AfeNoise *noise, const AfeNoiseResult *result)
{
    if (noise->lines < 2)
        return -1;
    g_autofree double *variances = g_new(double, noise->pixels);
    for (gsize i = 0; i < noise->pixels; i++)
        variances[i] = pixel_variance(noise, i);
    AfePixelLevels levels = {result->pixel_means, variances, noise->pixels, (double)noise->lines,
                             pow(result->rms.value, 2) - pow(result->sources.rest, 2)};
    if (afe_pixels_rest_on(&levels, result->stats.max))
        return (int)result->stats.max;
    return afe_pixels_rest_on(&levels, result->stats.min) ? (int)result->stats.min : -1;
}

/* Whether some pixels stay clear of the code that the others rest on, and all on one side of it. */
static gboolean has_lively_pixels(const AfeNoise *noise, const AfeNoiseResult *result, guint code)
{
    if (code != result->stats.min && code != result->stats.max)
        return FALSE;
    for (gsize i = 0; i < noise->pixels; i++) {
        double lines = (double)noise->lines, mean = (double)noise->sums[i].sum / lines;
        double variance = (double)noise->sums[i].squares / lines - mean * mean;
        if (variance > LIVELY_VARIANCE && pow(result->pixel_means[i] - code, 2) > variance)
            return TRUE;
    }
    return FALSE;
}

/* The share of pixels that never change, beyond what the others' noise explains. A normal
 * variable of deviation σ repeats its code n − 1 times with a chance under (0.4 / σ)^(n − 1), or
 * up to twice that for each line in a wide code. */
static double still_share(const AfeNoise *noise, const AfeNoiseResult *result)
{
    double still = 0, pixels = (double)noise->pixels, lines = (double)noise->lines;
    if (noise->lines < 2)
        return 0;
    g_autofree double *variances = g_new(double, noise->pixels);
    gsize moving = 0;
    for (gsize i = 0; i < noise->pixels; i++) {
        if (noise->sums[i].squares == 0)
            still++;
        else
            variances[moving++] = pixel_variance(noise, i);
    }
    /* Sparkle moves some pixels of a quiet part a long way, and leaves the others still. */
    double typical = moving > 0 ? afe_quantile(variances, moving, 0.5) : 0;
    guint mode = 0;
    for (guint code = 0; code < 1U << result->bits; code++)
        mode = result->counts[code] > result->counts[mode] ? code : mode;
    gboolean rests = (double)result->counts[mode] > RESTING_SHARE * (double)result->stats.samples;
    if (typical < LIVELY_VARIANCE || (rests && !has_lively_pixels(noise, result, mode)))
        return 0;
    double expected = pixels * pow(MIN(0.7 / sqrt(typical), 0.9), lines - 1);
    return still > expected + 5 * sqrt(expected) ? still / pixels : 0;
}

static char *find_moving_pattern(const AfeNoise *noise, const AfeNoiseResult *result)
{
    const AfeExcerpt *excerpt = &noise->excerpt;
    const AfeNoiseSources *sources = &result->sources;
    const guint16 *samples = afe_excerpt_samples(excerpt);
    gsize pixels = noise->pixels, lines = excerpt->samples->len / pixels;
    gsize unbroken = excerpt->stride > 1 ? excerpt->stretch / pixels : lines;
    guint cycle = afe_find_line_cycle(samples, unbroken, pixels, sources->rest);
    if (cycle > 0)
        return g_strdup_printf(_("The fixed pattern repeats only every %u lines, and would count "
                                 "as noise. Check the number of pixels per line, and their order."),
                               cycle);
    double tones = hypot(fmax(sources->spur.rms.value, 0), sources->other_tones);
    gssize line = afe_find_shifted_line(samples, lines, pixels, tones);
    /* Tones and sparkle leave a trace in the means, and a level that moves changes how much of a
     * quiet pattern the codes show. */
    gboolean has_pattern = result->fixed_pattern.value > MAX(0.4 * result->pixel.value, 5 * tones);
    if (line < 0 && has_pattern &&
        (pow(sources->rest, 2) > LIVELY_VARIANCE || result->row.value < STEADY_LSB))
        line = afe_find_foreign_line(samples, lines, pixels, result->pixel_means);
    if (line < 0)
        return NULL;
    unsigned long long at = afe_excerpt_position(excerpt, line * pixels) + result->skipped;
    return g_strdup_printf(_("The fixed pattern moves or changes near line %llu, and would count "
                             "as noise. Look for lost or extra samples or an unsteady input, and "
                             "check the number of pixels per line."),
                           at / pixels);
}

static char *find_capture_fault(const AfeNoise *noise, const AfeNoiseResult *result)
{
    const AfeExcerpt *excerpt = &noise->excerpt;
    const guint16 *samples = afe_excerpt_samples(excerpt);
    gsize count = excerpt->samples->len, pixels = noise->lines >= 2 ? noise->pixels : 0;
    AfeStaleData stale = afe_find_stale_data(samples, count, pixels);
    if (stale.share > 0) {
        unsigned long long copy = afe_excerpt_position(excerpt, stale.copy) + result->skipped;
        unsigned long long from = afe_excerpt_position(excerpt, stale.original) + result->skipped;
        const char *advice = _("Stale data hides noise. Look for a buffer that is read before it "
                               "has been filled again.");
        if (pixels && (copy - from) % pixels == 0)
            return g_strdup_printf(_("About %.0f %% of the data is repeated: line %llu repeats "
                                     "line %llu, in whole or in part. %s"),
                                   100 * stale.share, copy / pixels, from / pixels, advice);
        return g_strdup_printf(_("About %.0f %% of the data is repeated: the samples from %llu on "
                                 "repeat those from %llu on. %s"),
                               100 * stale.share, copy, from, advice);
    }

    double still = still_share(noise, result);
    if (still >= STILL_SHARE)
        return g_strdup_printf(_("%.0f %% of the pixels never change from line to line, which "
                                 "hides noise. Look for padding, clipping or stale data."),
                               100 * still);
    double held = afe_find_held_samples(samples, count);
    if (held > 0)
        return g_strdup_printf(_("About %.0f %% of the samples repeat the one before. Check that "
                                 "the capture takes each conversion once."),
                               100 * held);
    return pixels ? find_moving_pattern(noise, result) : NULL;
}

/* A capture path fills a gap with all zeros or all ones. Returns how many samples lie at that rail,
 * if they matter to the noise. A pixel that is always there does not. */
static guint64 count_filled(const AfeNoise *noise, const AfeNoiseResult *result, guint rail)
{
    guint64 count = result->counts[rail];
    for (gsize i = 0; result->pixel_means && i < noise->pixels; i++) {
        if (fabs(result->pixel_means[i] - rail) < AT_RAIL * fabs(result->stats.mean - rail))
            count -= MIN(count, noise->lines + 1);
    }
    double added =
        (double)count / (double)result->stats.samples * pow(result->stats.mean - rail, 2);
    return added > FILLED_SHARE * pow(result->rms.value, 2) ? count : 0;
}

static char *find_filled_gap(const AfeNoise *noise, const AfeNoiseResult *result)
{
    guint rail = count_filled(noise, result, 0) > 0 ? 0 : (1U << result->bits) - 1;
    unsigned long long count = count_filled(noise, result, rail);
    if (count == 0)
        return NULL;
    return g_strdup_printf(ngettext("%llu sample jumps to code %u, and would count as noise. Look "
                                    "for gaps in the capture.",
                                    "%llu samples jump to code %u, and would count as noise. Look "
                                    "for gaps in the capture.",
                                    count),
                           count, rail);
}

void afe_noise_find_problem(const AfeNoise *noise, const AfeHistogramSummary *summary,
                            AfeNoiseResult *result)
{
    find_plain_problem(noise, summary, result);
    if (result->problem != AFE_PROBLEM_NONE)
        return;
    int limit = afe_find_ceiling(result->counts, summary, result->sources.rest);
    if (limit < 0) {
        result->note = find_filled_gap(noise, result);
        if (!result->note && !result->unordered)
            result->note = find_capture_fault(noise, result);
        result->problem = result->note ? AFE_PROBLEM_UNSTEADY : AFE_PROBLEM_NONE;
        limit = result->note ? -1 : find_clipped_pixels(noise, result);
    }
    if (limit >= 0) {
        result->problem = AFE_PROBLEM_CLIPPED;
        result->note = afe_describe_ceiling((guint)limit, (guint)limit == summary->max);
    }
}

void afe_noise_check_channels(AfeNoise *const *channels, AfeNoiseResult *const *results,
                              guint count)
{
    if (count < 2)
        return;
    g_autofree const guint16 **samples = g_new(const guint16 *, count);
    const AfeExcerpt *first = &channels[0]->excerpt;
    gsize length = G_MAXSIZE;
    for (guint i = 0; i < count; i++) {
        const AfeExcerpt *excerpt = &channels[i]->excerpt;
        samples[i] = afe_excerpt_samples(excerpt);
        length = MIN(length, excerpt->samples->len);
    }
    gssize index = afe_find_swapped_channels(samples, count, length);
    for (guint i = 0; index >= 0 && i < count; i++) {
        results[i]->problem = AFE_PROBLEM_UNSTEADY;
        g_free(results[i]->note);
        results[i]->note = g_strdup_printf(
            _("The channels change places near each one’s sample %llu, and their offsets would "
              "count as noise. Look for lost or extra samples."),
            (unsigned long long)afe_excerpt_position(first, (gsize)index));
    }
}
