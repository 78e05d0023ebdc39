/* The kernels, the histogram and the statistics, against the plainest loops that do the same. */
#include "analysis/core/histogram.h"
#include "analysis/core/kernels.h"
#include "analysis/core/narrow.h"
#include "analysis/core/stats.h"
#include "analysis/spectrum/spectrum.h"

#define TRIALS 300

static guint16 *random_samples(GRand *random, gsize count, guint low, guint codes)
{
    guint16 *samples = g_new(guint16, count);
    for (gsize i = 0; i < count; i++)
        samples[i] = (guint16)(low + g_rand_int_range(random, 0, (gint32)codes));
    return samples;
}

static void check_counting(const AfeKernels *kernels, const guint16 *samples, gsize count)
{
    AfeSums plain = {{G_MAXUINT16, 0}, 0, 0};
    for (gsize i = 0; i < count; i++) {
        plain.range =
            (AfeCodeRange){MIN(plain.range.min, samples[i]), MAX(plain.range.max, samples[i])};
        plain.sum += samples[i];
        plain.squares += (guint64)samples[i] * samples[i];
    }
    AfeCodeRange range = kernels->range(samples, count);
    AfeSums sums = kernels->sums(samples, count);
    g_assert_cmpmem(&range, sizeof range, &plain.range, sizeof range);
    g_assert_cmpmem(&sums, sizeof sums, &plain, sizeof plain);
    if (range.max - range.min >= kernels->narrow_codes)
        return;

    g_autofree guint64 *counts = g_new0(guint64, range.max + 1);
    kernels->count_narrow(samples, count, range, counts);
    for (gsize i = 0; i < count; i++)
        counts[samples[i]]--;
    for (guint code = range.min; code <= range.max; code++)
        g_assert_cmpuint(counts[code], ==, 0);
}

static void check_transform_steps(const AfeKernels *kernels, const guint16 *samples, gsize count)
{
    g_autofree float *window = g_new(float, count);
    g_autofree float *out = g_new(float, count);
    g_autofree double *power = g_new(double, count);
    for (gsize i = 0; i < count; i++) {
        window[i] = (float)(i % 7) / 8;
        power[i] = (double)i;
    }
    kernels->window(samples, 100, window, count, out);
    kernels->add_power(out, count / 2, power);
    for (gsize i = 0; i < count; i++)
        g_assert_cmpfloat(out[i], ==, (samples[i] - 100.0) * window[i]);
    for (gsize i = 0; i < count / 2; i++) {
        double expected = (double)i + pow(out[2 * i], 2) + pow(out[2 * i + 1], 2);
        g_assert_cmpfloat_with_epsilon(power[i], expected, 1e-6 * (expected + 1));
    }
}

static void check_step_sums(const AfeKernels *kernels, const guint16 *x, gsize count)
{
    AfeStepSums plain = {0};
    for (gsize i = 0; i < count; i++) {
        gint64 u = x[i + 2] - x[i + 1], v = (x[i + 3] - x[i + 2]) + (x[i + 1] - x[i]);
        plain = (AfeStepSums){plain.inner + u * u, plain.cross + u * v, plain.outer + v * v};
    }
    AfeStepSums sums = kernels->step_sums(x, count);
    g_assert_cmpmem(&sums, sizeof sums, &plain, sizeof plain);
}

static void test_kernels(gconstpointer data)
{
    if (!data) {
        g_test_skip("This processor lacks the instructions.");
        return;
    }
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (guint trial = 0; trial < TRIALS; trial++) {
        gsize count = trial < 70  ? trial + 1
                      : trial % 3 ? (gsize)g_rand_int_range(random, 1, AFE_KERNEL_BLOCK)
                                  : AFE_KERNEL_BLOCK;
        guint codes = trial % 5 ? 1 + trial % 17 : 65536;
        guint lows[] = {0, (65536 - codes) / 2, 65536 - codes, 0};
        g_autofree guint16 *samples = random_samples(random, count, lows[trial % 4], codes);
        check_counting(data, samples, count);
        check_transform_steps(data, samples, count);
        check_step_sums(data, samples, count - MIN(count, 3));
    }
}

static void test_histogram(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (guint bits = 1; bits <= 16; bits++) {
        guint codes = 1U << bits;
        g_autoptr(AfeHistogram) histogram = afe_histogram_new(bits);
        g_autofree guint64 *plain = g_new0(guint64, codes);
        guint64 total = 0;
        for (guint chunk = 0; chunk < 30; chunk++) {
            gsize count = (gsize)g_rand_int_range(random, 0, 3 * AFE_KERNEL_BLOCK);
            guint spans[] = {codes, MIN(codes, 3), MIN(codes, 17), 65536};
            g_autofree guint16 *samples = random_samples(random, count, 0, spans[chunk % 4]);
            afe_histogram_add(histogram, samples, count);
            for (gsize i = 0; i < count; i++)
                plain[MIN(samples[i], codes - 1)]++;
            total += count;
            if (chunk % 7 == 1) {
                g_assert_cmpmem(afe_histogram_counts(histogram), codes * sizeof(guint64), plain,
                                codes * sizeof(guint64));
            }
        }
        g_assert_cmpuint(afe_histogram_samples(histogram), ==, total);
    }
}

static void test_histogram_with_stats(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(3);
    g_autoptr(AfeHistogram) together = afe_histogram_new(15), alone = afe_histogram_new(15);
    AfeStats stats = {0}, stats_alone = {0};
    for (guint chunk = 0; chunk < 90; chunk++) {
        gsize count = (gsize)g_rand_int_range(random, 0, 3 * AFE_KERNEL_BLOCK);
        guint low = chunk % 2 ? 32760 : 90 - chunk;
        g_autofree guint16 *samples = random_samples(random, count, low, 1 + chunk % 19);
        afe_histogram_add_with_stats(together, &stats, samples, count);
        afe_histogram_add(alone, samples, count);
        afe_stats_add(&stats_alone, samples, count);
    }
    g_assert_cmpmem(&stats, sizeof stats, &stats_alone, sizeof stats);
    g_assert_cmpuint(afe_histogram_samples(together), ==, stats.samples);
    g_assert_cmpmem(afe_histogram_counts(together), sizeof(guint64) << 15,
                    afe_histogram_counts(alone), sizeof(guint64) << 15);
}

static void test_one_sample_above_the_top(void)
{
    const gsize count = 2 * AFE_KERNEL_BLOCK + 45;
    g_autofree guint16 *samples = g_new(guint16, count);
    for (gsize stray = AFE_KERNEL_BLOCK - 1; stray < count; stray++) {
        for (gsize i = 0; i < count; i++)
            samples[i] = i == stray ? 256 : (guint16)(i * 7 % 255);
        g_autoptr(AfeHistogram) histogram = afe_histogram_new(8);
        afe_histogram_add(histogram, samples, count);
        g_assert_cmpuint(afe_histogram_counts(histogram)[255], ==, 1);
    }
}

static void test_histogram_summary(void)
{
    g_autoptr(AfeHistogram) histogram = afe_histogram_new(8);
    afe_histogram_add(histogram, (guint16[]){3, 200}, 2);
    afe_histogram_clear(histogram);
    g_assert_true(isnan(afe_histogram_summarise(histogram).mean));

    /* More than 32 bits hold. */
    guint64 counts[256] = {[0] = 1ULL << 33, [4] = 3ULL << 33};
    afe_histogram_add_counts(histogram, counts);
    AfeHistogramSummary summary = afe_histogram_summarise(histogram);
    g_assert_cmpuint(summary.samples, ==, 1ULL << 35);
    g_assert_cmpuint(summary.max, ==, 4);
    g_assert_cmpfloat(summary.mean, ==, 3);
    g_assert_cmpfloat_with_epsilon(summary.deviation, sqrt(3), 1e-9);
    g_assert_cmpfloat(summary.low_share, ==, 0.25);
    g_assert_true(afe_histogram_is_clipped(&summary));
}

/* A small spread on a large level, where a sum of squares in floating point would cancel. */
static void test_stats(void)
{
    const gsize count = 1000000;
    g_autofree guint16 *samples = g_new(guint16, count);
    for (gsize i = 0; i < count; i++)
        samples[i] = 65000;
    samples[5000] = samples[900000] = 65003;
    samples[70001] = samples[70002] = 64997;

    AfeStats stats = {0};
    g_assert_true(isnan(afe_stats_deviation(&stats)));
    for (gsize done = 0; done < count; done += 3333)
        afe_stats_add(&stats, samples + done, MIN(3333, count - done));
    g_assert_cmpuint(stats.min, ==, 64997);
    g_assert_cmpuint(stats.min_at, ==, 70001);
    g_assert_cmpuint(stats.max, ==, 65003);
    g_assert_cmpuint(stats.max_at, ==, 5000);
    g_assert_cmpfloat_with_epsilon(stats.mean, 65000, 1e-9);
    g_assert_cmpfloat_with_epsilon(afe_stats_deviation(&stats), sqrt(36.0 / 999999), 1e-10);
    g_assert_cmpfloat_with_epsilon(afe_stats_mean(&stats).uncertainty, 1.96 * 6e-6, 1e-8);
}

/* More lengths than the cache holds, so plans are dropped while others use them. */
static gpointer transform_many(gpointer seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(GPOINTER_TO_UINT(seed));
    guint16 samples[2048];
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++)
        samples[i] = (guint16)(2048 + 1000 * sin(0.7 * (double)i));
    for (int trial = 0; trial < 60; trial++) {
        gsize length = 1024 + 64 * (gsize)g_rand_int_range(random, 0, 16);
        g_autoptr(AfeSpectrum) spectrum = afe_spectrum_new(12, length);
        afe_spectrum_add(spectrum, samples, length);
        g_autoptr(AfeDynamics) dynamics = afe_spectrum_analyse(spectrum);
        g_autoptr(AfeDynamics) again = afe_spectrum_analyse(spectrum);
        g_assert_cmpfloat_with_epsilon(dynamics->amplitude.value, 1000, 0.5);
        g_assert_cmpfloat(again->sinad.value, ==, dynamics->sinad.value);
    }
    return NULL;
}

static void test_spectrum_threads(void)
{
    GThread *threads[4];
    for (guint i = 0; i < G_N_ELEMENTS(threads); i++)
        threads[i] = g_thread_new("spectrum", transform_many, GUINT_TO_POINTER(i));
    for (guint i = 0; i < G_N_ELEMENTS(threads); i++)
        g_thread_join(threads[i]);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/kernels/portable", &afe_kernels_portable, test_kernels);
    g_test_add_data_func("/kernels/avx2", afe_kernels_avx2(), test_kernels);
    g_test_add_func("/histogram/counts", test_histogram);
    g_test_add_func("/histogram/one-sample-above-the-top", test_one_sample_above_the_top);
    g_test_add_func("/histogram/with-stats", test_histogram_with_stats);
    g_test_add_func("/histogram/summary", test_histogram_summary);
    g_test_add_func("/stats", test_stats);
    g_test_add_func("/spectrum/threads", test_spectrum_threads);
    return g_test_run();
}
