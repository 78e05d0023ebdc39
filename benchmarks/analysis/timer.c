/* timer FILE BITS WORK...: prints the best CPU time of each work on a file's 16-bit samples. */
#include "analysis/core/kernels.h"
#include "analysis/linearity/density.h"
#include "analysis/noise/noise.h"
#include "analysis/order/order.h"
#include "analysis/spectrum/spectrum.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define CHUNK 65536
#define LINE 5400
#define MIN_ROUNDS 7
#define MIN_SECONDS 0.5

typedef struct {
    const guint16 *samples;
    gsize count;
    guint bits;
} Input;

/* Each returns something that depends on all of its work. */
typedef double (*Work)(const Input *input);

static double plain_loop(const Input *input)
{
    g_autofree guint32 *counts = g_new0(guint32, 1U << input->bits);
    const guint16 *samples = input->samples;
    gsize count = input->count;
    for (gsize i = 0; i < count; i++)
        counts[samples[i]]++;
    return counts[samples[0]];
}

static double histogram(const Input *input)
{
    g_autoptr(AfeHistogram) counts = afe_histogram_new(input->bits);
    afe_histogram_add(counts, input->samples, input->count);
    return (double)afe_histogram_counts(counts)[input->samples[0]];
}

/* A line at a time, as the scope gets them. */
static double live(const Input *input)
{
    g_autoptr(AfeHistogram) counts = afe_histogram_new(input->bits);
    double sum = 0;
    for (gsize done = 0; done < input->count; done += LINE) {
        AfeStats stats = {0};
        afe_stats_add(&stats, input->samples + done, MIN(LINE, input->count - done));
        afe_histogram_add(counts, input->samples + done, stats.samples);
        sum += afe_stats_deviation(&stats);
    }
    return sum + afe_histogram_summarise(counts).mean;
}

static double linearity(const Input *input)
{
    g_autoptr(AfeDensity) density = afe_density_new(input->bits, AFE_DENSITY_SINE);
    for (gsize done = 0; done < input->count; done += CHUNK)
        afe_density_add(density, input->samples + done, MIN(CHUNK, input->count - done));
    g_autoptr(AfeLinearity) result = afe_density_analyse(density, AFE_INL_BEST_FIT);
    return result->dnl_max.value;
}

static double check_order(const Input *input, gboolean ramp)
{
    g_autoptr(AfeOrder) checks = afe_order_new(input->bits, ramp);
    for (gsize done = 0; done < input->count; done += CHUNK)
        afe_order_add(checks, input->samples + done, MIN(CHUNK, input->count - done));
    g_autoptr(AfeOrderResult) result = afe_order_analyse(checks);
    return (double)result->checked / (double)result->samples;
}

static double order(const Input *input)
{
    return check_order(input, FALSE);
}

static double order_ramp(const Input *input)
{
    return check_order(input, TRUE);
}

static double noise(const Input *input)
{
    g_autoptr(AfeNoise) record = afe_noise_new(input->bits, 0);
    for (gsize done = 0; done < input->count; done += CHUNK)
        afe_noise_add(record, input->samples + done, MIN(CHUNK, input->count - done));
    g_autoptr(AfeNoiseResult) result = afe_noise_analyse(record);
    return result->rms.value;
}

static double spectrum(const Input *input)
{
    g_autoptr(AfeSpectrum) blocks = afe_spectrum_new(input->bits, input->count);
    afe_spectrum_add(blocks, input->samples, input->count);
    g_autoptr(AfeDynamics) dynamics = afe_spectrum_analyse(blocks);
    return dynamics->sinad.value;
}

static const struct {
    const char *name;
    Work work;
} works[] = {
    {"plain", plain_loop}, {"histogram", histogram}, {"live", live},   {"linearity", linearity},
    {"noise", noise},      {"spectrum", spectrum},   {"order", order}, {"order-ramp", order_ramp},
};

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(int argc, char **argv)
{
    g_autofree char *bytes = NULL;
    gsize size;
    if (argc < 4 || !g_file_get_contents(argv[1], &bytes, &size, NULL))
        return 2;
    Input input = {(const guint16 *)bytes, size / 2, (guint)strtoul(argv[2], NULL, 10)};

    /* The works take turns, so that a busy machine slows them alike. */
    double best[G_N_ELEMENTS(works)] = {0}, answer[G_N_ELEMENTS(works)] = {0};
    double end = cpu_seconds() + MIN_SECONDS;
    for (int round = 0; round < MIN_ROUNDS || cpu_seconds() < end; round++) {
        for (gsize i = 0; i < G_N_ELEMENTS(works); i++) {
            if (!g_strv_contains((const char *const *)argv + 3, works[i].name))
                continue;
            double start = cpu_seconds();
            answer[i] = works[i].work(&input);
            double took = cpu_seconds() - start;
            best[i] = round == 0 ? took : MIN(best[i], took);
        }
    }

    printf("%s\n", afe_kernels()->name);
    for (gsize i = 0; i < G_N_ELEMENTS(works); i++) {
        if (best[i] > 0)
            printf("%s %.9f %.9g\n", works[i].name, best[i], answer[i]);
    }
    return 0;
}
