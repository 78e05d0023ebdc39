/* The figures of a noise record. */
#include "analysis/noise/noise-private.h"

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
    if (noise->batch >= AFE_NOISE_BATCHES / 4) {
        result->mean.uncertainty = MAX(result->mean.uncertainty, afe_spread_uncertainty(&means));
        variance.uncertainty = MAX(variance.uncertainty, afe_spread_uncertainty(&variances));
    }
    result->rms = afe_estimate_root(variance);
}

/* The lines' means vary by row² + pixel² / pixels, and a pixel by row² + pixel². */
static void split_rows(double line_variance, AfeEstimate temporal, const AfeNoise *noise,
                       AfeNoiseResult *result)
{
    double freedom = (double)noise->lines - 1, pixels = (double)noise->pixels;
    double pixel = MIN((temporal.value - line_variance) * pixels / (pixels - 1), temporal.value);
    double spread = MAX(line_variance, pixel / pixels) * sqrt(2 / freedom);
    result->row =
        afe_estimate_root((AfeEstimate){temporal.value - pixel, afe_student_95(freedom) * spread});
    /* The pixels' variances differ through their own noise, and through its product with the
     * rows', which cancels over a line. */
    double own = pixel > 0 ? sqrt(pixel / (2 * temporal.value - pixel)) : 0;
    double of_pixels =
        MAX(temporal.uncertainty * own, AFE_Z95 * pixel * sqrt(2 / ((pixels - 1) * freedom)));
    result->pixel = afe_estimate_root((AfeEstimate){pixel, of_pixels});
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

    split_rows(line_variance, (AfeEstimate){temporal, afe_spread_uncertainty(&variances)}, noise,
               result);
    double share = temporal / lines;
    double pattern = afe_spread_variance(&means) - share;
    double error =
        sqrt((4 * MAX(pattern, 0) + 2 * share * lines / (lines - 1)) * share / (pixels - 1));
    result->fixed_pattern =
        afe_estimate_root((AfeEstimate){pattern, AFE_Z95 * error + by_line / lines});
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

/* The level and the histogram are of every sample. */
static void count_skipped(const AfeNoise *noise, AfeNoiseResult *result)
{
    const guint16 *samples = (const guint16 *)noise->skipped->data;
    AfeStats all = {0};
    afe_stats_add(&all, samples, result->skipped);
    afe_stats_merge(&all, &result->stats);
    result->stats = all;
    result->mean.uncertainty += fabs(all.mean - result->mean.value);
    result->mean.value = all.mean;
    for (gsize i = 0; i < result->skipped; i++)
        result->counts[MIN(samples[i], (1U << result->bits) - 1)]++;
}

AfeNoiseResult *afe_noise_analyse(AfeNoise *noise)
{
    afe_noise_open(noise);
    AfeNoiseResult *result = g_new0(AfeNoiseResult, 1);
    AfeHistogramSummary summary = afe_histogram_summarise(noise->histogram);
    result->bits = afe_histogram_bits(noise->histogram);
    result->counts =
        g_memdup2(afe_histogram_counts(noise->histogram), sizeof(guint64) << result->bits);
    result->lines = noise->lines;
    result->pixels = noise->pixels;
    result->skipped = noise->skipped->len;
    result->fixed_pattern = result->row = result->pixel = AFE_ESTIMATE_NONE;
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
    afe_noise_find_sources(noise, result);
    afe_noise_find_problem(noise, &summary, result);
    if (result->skipped > 0)
        count_skipped(noise, result);
    return result;
}

void afe_noise_result_free(AfeNoiseResult *result)
{
    if (!result)
        return;
    g_free(result->note);
    g_free(result->counts);
    g_free(result->pixel_means);
    g_free(result->sources.spectrum.frequency);
    g_free(result->sources.spectrum.power);
    g_free(result->sources.slow_spectrum.frequency);
    g_free(result->sources.slow_spectrum.power);
    g_free(result);
}

AfeEstimate afe_noise_floor_db(AfeEstimate rms, guint bits)
{
    return afe_estimate_db(afe_estimate_ratio(rms, (AfeEstimate){1U << bits, 0}));
}
