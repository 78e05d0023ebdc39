#include "analysis/noise/noise.h"

#include "base/i18n.h"

#define MIN_SAMPLES 16
/* Stretches of the record, whose spread shows what correlated noise does to the uncertainty. */
#define BATCHES 32
/* Of the variance, from slow changes of the level. */
#define UNSTEADY_SHARE 0.1
/* Noise that spans this many codes in one batch leaves no other batch of this size on one code. */
#define LIVELY_CODES 4
#define FROZEN_SAMPLES 64
#define RESTING_SHARE 0.9

/* Of differences from the pixel's first sample, which keeps the sums small and exact. */
typedef struct {
    gint64 sum;
    guint64 squares;
} PixelSums;

struct AfeNoise {
    AfeHistogram *histogram;
    AfeStats batches[BATCHES];
    guint batch; /* the one being filled */
    guint64 batch_size;

    gsize pixels;
    guint64 lines;
    GArray *partial_line; /* guint16 */
    guint16 *first_line;  /* this and `sums` wait for a whole line, since `pixels` may be absurd */
    PixelSums *sums;
    AfeSpread line_means;
};

AfeNoise *afe_noise_new(guint bits, gsize pixels)
{
    AfeNoise *noise = g_new0(AfeNoise, 1);
    noise->histogram = afe_histogram_new(bits);
    noise->batch_size = 16;
    noise->pixels = pixels;
    noise->partial_line = g_array_new(FALSE, FALSE, sizeof(guint16));
    return noise;
}

void afe_noise_free(AfeNoise *noise)
{
    if (!noise)
        return;
    afe_histogram_free(noise->histogram);
    g_array_unref(noise->partial_line);
    g_free(noise->first_line);
    g_free(noise->sums);
    g_free(noise);
}

static void next_batch(AfeNoise *noise)
{
    if (++noise->batch < BATCHES)
        return;
    for (guint i = 0; i < BATCHES / 2; i++) {
        AfeStats pair = noise->batches[2 * i];
        afe_stats_merge(&pair, &noise->batches[2 * i + 1]);
        noise->batches[i] = pair;
    }
    for (guint i = BATCHES / 2; i < BATCHES; i++)
        noise->batches[i] = (AfeStats){0};
    noise->batch = BATCHES / 2;
    noise->batch_size *= 2;
}

static void add_line(AfeNoise *noise, const guint16 *line)
{
    if (noise->lines++ == 0) {
        noise->first_line = g_memdup2(line, noise->pixels * sizeof(guint16));
        noise->sums = g_new0(PixelSums, noise->pixels);
    }
    const guint16 *first = noise->first_line;
    PixelSums *sums = noise->sums;
    gsize pixels = noise->pixels;
    gint64 total = 0;
    for (gsize i = 0; i < pixels; i++) {
        gint64 difference = line[i] - first[i];
        sums[i].sum += difference;
        sums[i].squares += (guint64)(difference * difference);
        total += difference;
    }
    afe_spread_add(&noise->line_means, (double)total / (double)pixels);
}

static void add_lines(AfeNoise *noise, const guint16 *samples, gsize count)
{
    GArray *partial = noise->partial_line;
    while (count > 0) {
        gsize take = MIN(count, noise->pixels - partial->len);
        if (take == noise->pixels) {
            add_line(noise, samples);
        } else if (g_array_append_vals(partial, samples, (guint)take)->len == noise->pixels) {
            add_line(noise, &g_array_index(partial, guint16, 0));
            g_array_set_size(partial, 0);
        }
        samples += take;
        count -= take;
    }
}

void afe_noise_add(AfeNoise *noise, const guint16 *samples, gsize count)
{
    afe_histogram_add(noise->histogram, samples, count);
    if (noise->pixels > 0)
        add_lines(noise, samples, count);

    while (count > 0) {
        AfeStats *batch = &noise->batches[noise->batch];
        gsize take = MIN(count, noise->batch_size - batch->samples);
        afe_stats_add(batch, samples, take);
        if (batch->samples == noise->batch_size)
            next_batch(noise);
        samples += take;
        count -= take;
    }
}

void afe_noise_add_counts(AfeNoise *noise, const guint64 *counts)
{
    g_return_if_fail(noise->pixels == 0);
    afe_histogram_add_counts(noise->histogram, counts);
}

static void analyse_record(const AfeNoise *noise, const AfeHistogramSummary *summary,
                           AfeNoiseResult *result)
{
    const AfeStats *all = &result->stats;
    AfeSpread means = {0}, variances = {0};
    for (guint i = 0; i < noise->batch; i++) {
        const AfeStats *batch = &noise->batches[i];
        afe_spread_add(&means, batch->mean);
        afe_spread_add(&variances,
                       batch->squares / (double)batch->samples + pow(batch->mean - all->mean, 2));
    }

    double n = (double)all->samples;
    AfeEstimate variance = {all->squares / (n - 1),
                            afe_student_95(n - 1) * summary->variance_error};
    result->mean = afe_stats_mean(all);
    if (noise->batch >= BATCHES / 4) {
        result->unsteady = afe_spread_variance(&means) > UNSTEADY_SHARE * variance.value &&
                           afe_spread_uncertainty(&means) > 2 * result->mean.uncertainty;
        result->mean.uncertainty = MAX(result->mean.uncertainty, afe_spread_uncertainty(&means));
        variance.uncertainty = MAX(variance.uncertainty, afe_spread_uncertainty(&variances));
    }
    result->rms = afe_estimate_root(variance);
}

static void analyse_lines(const AfeNoise *noise, AfeNoiseResult *result)
{
    double lines = (double)noise->lines, pixels = (double)noise->pixels;
    AfeSpread means = {0}, variances = {0};
    result->pixel_means = g_new(double, noise->pixels);
    for (gsize i = 0; i < noise->pixels; i++) {
        double sum = (double)noise->sums[i].sum;
        result->pixel_means[i] = noise->first_line[i] + sum / lines;
        afe_spread_add(&means, result->pixel_means[i]);
        afe_spread_add(&variances,
                       ((double)noise->sums[i].squares - sum * sum / lines) / (lines - 1));
    }

    /* Noise that moves a whole line has only as many samples as there are lines. */
    double temporal = variances.mean;
    double line_variance = afe_spread_variance(&noise->line_means);
    double by_line = MAX(line_variance - temporal / pixels, 0);
    double of_pixels = MAX(afe_spread_uncertainty(&variances),
                           AFE_Z95 * temporal * sqrt(2 / (pixels * (lines - 1))));
    double of_lines = afe_student_95(lines - 1) * by_line * sqrt(2 / (lines - 1));
    result->rms = afe_estimate_root((AfeEstimate){temporal, hypot(of_pixels, of_lines)});
    result->mean =
        (AfeEstimate){result->stats.mean, MAX(afe_spread_uncertainty(&noise->line_means),
                                              AFE_Z95 * sqrt(temporal / (pixels * lines)))};
    if (noise->pixels < 2)
        return;

    double share = temporal / lines;
    double pattern = afe_spread_variance(&means) - share;
    double error =
        sqrt((4 * MAX(pattern, 0) + 2 * share * lines / (lines - 1)) * share / (pixels - 1));
    result->fixed_pattern =
        afe_estimate_root((AfeEstimate){pattern, AFE_Z95 * error + by_line / lines});
}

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

static void find_problem(const AfeNoise *noise, const AfeHistogramSummary *summary,
                         AfeNoiseResult *result)
{
    int resting = resting_code(summary, result->counts), frozen = frozen_code(noise);
    if (summary->samples < MIN_SAMPLES) {
        result->problem = AFE_PROBLEM_TOO_FEW;
        result->note = g_strdup_printf(
            _("There are too few samples to measure noise. Take at least %d."), MIN_SAMPLES);
    } else if (summary->min == summary->max) {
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
    } else if (result->rms.value == 0) {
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
        result->note = g_strdup_printf(
            _("The data stands still at code %d for part of the record, which hides noise. Check "
              "the clock and the capture."),
            frozen);
    }
}

static AfeStats stats_of(const AfeHistogramSummary *summary)
{
    return (AfeStats){
        .samples = summary->samples,
        .min = summary->min,
        .max = summary->max,
        .mean = summary->mean,
        .squares = pow(summary->deviation, 2) * (double)(summary->samples - 1),
    };
}

AfeNoiseResult *afe_noise_analyse(AfeNoise *noise)
{
    AfeNoiseResult *result = g_new0(AfeNoiseResult, 1);
    AfeHistogramSummary summary = afe_histogram_summarise(noise->histogram);
    result->bits = afe_histogram_bits(noise->histogram);
    result->counts =
        g_memdup2(afe_histogram_counts(noise->histogram), sizeof(guint64) << result->bits);
    result->lines = noise->lines;
    result->pixels = noise->pixels;
    result->fixed_pattern = AFE_ESTIMATE_NONE;
    for (guint i = 0; i <= noise->batch; i++)
        afe_stats_merge(&result->stats, &noise->batches[i]);

    result->unordered = result->stats.samples < summary.samples;
    if (result->unordered)
        result->stats = stats_of(&summary);

    if (noise->lines >= 2)
        analyse_lines(noise, result);
    else
        analyse_record(noise, &summary, result);
    if (summary.samples < 2)
        result->rms = AFE_ESTIMATE_NONE;
    result->floor_db = afe_noise_floor_db(result->rms, result->bits);
    find_problem(noise, &summary, result);
    return result;
}

void afe_noise_result_free(AfeNoiseResult *result)
{
    if (!result)
        return;
    g_free(result->note);
    g_free(result->counts);
    g_free(result->pixel_means);
    g_free(result);
}

AfeEstimate afe_noise_floor_db(AfeEstimate rms, guint bits)
{
    return afe_estimate_db(afe_estimate_ratio(rms, (AfeEstimate){1U << bits, 0}));
}
