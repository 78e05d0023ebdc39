/* Takes the samples in. */
#include "analysis/core/narrow.h"
#include "analysis/noise/noise-private.h"

#define MOST_BLOCKS 131072
#define BLOCKS_PER_LINE 32
/* What is held back to judge the first samples by. */
#define OPENING_SAMPLES 4096
#define OPENING_LINES 12

AfeNoise *afe_noise_new(guint bits, gsize pixels)
{
    AfeNoise *noise = g_new0(AfeNoise, 1);
    noise->opening = g_array_new(FALSE, FALSE, sizeof(guint16));
    noise->opening_size = MAX(OPENING_SAMPLES, OPENING_LINES * pixels);
    noise->skipped = g_array_new(FALSE, FALSE, sizeof(guint16));
    noise->histogram = afe_histogram_new(bits);
    noise->batch_size = 16;
    afe_excerpt_init(&noise->excerpt, pixels);
    noise->blocks = g_array_new(FALSE, FALSE, sizeof(float));
    /* Short lines are kept whole, since their blocks would be too uneven. */
    noise->blocks_per_line = pixels < (gsize)4 * BLOCKS_PER_LINE ? (guint)pixels : BLOCKS_PER_LINE;
    noise->pixels = pixels;
    noise->partial_line = g_array_new(FALSE, FALSE, sizeof(guint16));
    noise->line_levels = g_array_new(FALSE, FALSE, sizeof(double));
    noise->bursts = g_array_new(FALSE, FALSE, sizeof(AfeBurstStart));
    noise->rate_hz = noise->analog_lsb = NAN;
    return noise;
}

void afe_noise_free(AfeNoise *noise)
{
    if (!noise)
        return;
    g_clear_pointer(&noise->opening, g_array_unref);
    g_array_unref(noise->skipped);
    afe_histogram_free(noise->histogram);
    afe_excerpt_clear(&noise->excerpt);
    g_array_unref(noise->blocks);
    g_array_unref(noise->partial_line);
    g_free(noise->first_line);
    g_free(noise->sums);
    g_array_unref(noise->line_levels);
    g_array_unref(noise->bursts);
    g_free(noise);
}

void afe_noise_set_timing(AfeNoise *noise, double rate_hz, gboolean lines_apart)
{
    noise->rate_hz = rate_hz > 0 ? rate_hz : NAN;
    noise->lines_apart = lines_apart;
}

void afe_noise_set_converter(AfeNoise *noise, double analog_lsb, const double *centres)
{
    noise->analog_lsb = analog_lsb;
    noise->centres = centres;
}

void afe_noise_start_burst(AfeNoise *noise, double time_s)
{
    g_return_if_fail(noise->pixels > 0);
    AfeBurstStart start = {noise->received / noise->pixels, time_s};
    if (isfinite(time_s))
        g_array_append_val(noise->bursts, start);
}

static void next_batch(AfeNoise *noise)
{
    if (++noise->batch < AFE_NOISE_BATCHES)
        return;
    for (guint i = 0; i < AFE_NOISE_BATCHES / 2; i++) {
        AfeStats pair = noise->batches[2 * i];
        afe_stats_merge(&pair, &noise->batches[2 * i + 1]);
        noise->batches[i] = pair;
    }
    for (guint i = AFE_NOISE_BATCHES / 2; i < AFE_NOISE_BATCHES; i++)
        noise->batches[i] = (AfeStats){0};
    noise->batch = AFE_NOISE_BATCHES / 2;
    noise->batch_size *= 2;
}

/* Returns the sum of the pixels' differences from the first line. */
static gint64 add_pixels(AfeNoise *noise, const guint16 *line, gsize from, gsize to)
{
    const guint16 *first = noise->first_line;
    AfePixelSums *sums = noise->sums;
    gint64 total = 0;
    for (gsize i = from; i < to; i++) {
        gint64 difference = line[i] - first[i];
        sums[i].sum += difference;
        sums[i].squares += (guint64)(difference * difference);
        total += difference;
    }
    return total;
}

static gint64 add_pixels_in_blocks(AfeNoise *noise, const guint16 *line)
{
    float means[4 * BLOCKS_PER_LINE];
    gsize count = noise->blocks_per_line;
    gint64 total = 0;
    for (gsize block = 0, from = 0; block < count; block++) {
        gsize to = (block + 1) * noise->pixels / count;
        gint64 sum = add_pixels(noise, line, from, to);
        means[block] = (float)sum / (float)(to - from);
        total += sum;
        from = to;
    }
    g_array_append_vals(noise->blocks, means, (guint)count);
    return total;
}

static void add_line(AfeNoise *noise, const guint16 *line)
{
    double pixels = (double)noise->pixels;
    if (noise->lines++ == 0) {
        noise->first_line = g_memdup2(line, noise->pixels * sizeof(guint16));
        noise->sums = g_new0(AfePixelSums, noise->pixels);
        for (gsize i = 0; i < noise->pixels; i++)
            noise->first_sum += line[i];
    }
    gboolean kept = noise->blocks->len + noise->blocks_per_line <= MOST_BLOCKS;
    gint64 total =
        kept ? add_pixels_in_blocks(noise, line) : add_pixels(noise, line, 0, noise->pixels);
    double level = (noise->first_sum + (double)total) / pixels;
    afe_spread_add(&noise->line_means, level);
    if (kept)
        g_array_append_val(noise->line_levels, level);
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

/* Also to `histogram`, unless that is NULL. */
static void add_to_batches(AfeNoise *noise, AfeHistogram *histogram, const guint16 *samples,
                           gsize count)
{
    while (count > 0) {
        AfeStats *batch = &noise->batches[noise->batch];
        gsize take = MIN(count, noise->batch_size - batch->samples);
        noise->block_sum -= batch->mean * (double)batch->samples;
        if (histogram)
            afe_histogram_add_with_stats(histogram, batch, samples, take);
        else
            afe_stats_add(batch, samples, take);
        noise->block_sum += batch->mean * (double)batch->samples;
        if (batch->samples == noise->batch_size)
            next_batch(noise);
        samples += take;
        count -= take;
    }
}

static void add_blocks(AfeNoise *noise, AfeHistogram *histogram, const guint16 *samples,
                       gsize count)
{
    gsize left = AFE_NOISE_BLOCK - noise->excerpt.seen % AFE_NOISE_BLOCK;
    for (; count >= left && noise->blocks->len < MOST_BLOCKS; left = AFE_NOISE_BLOCK) {
        add_to_batches(noise, histogram, samples, left);
        float mean = (float)(noise->block_sum / AFE_NOISE_BLOCK);
        g_array_append_val(noise->blocks, mean);
        noise->block_sum = 0;
        samples += left;
        count -= left;
    }
    add_to_batches(noise, histogram, samples, count);
}

static void take_in(AfeNoise *noise, const guint16 *samples, gsize count)
{
    AfeHistogram *histogram = afe_starts_narrow(samples, count) ? noise->histogram : NULL;
    if (!histogram)
        afe_histogram_add(noise->histogram, samples, count);
    if (noise->pixels > 0) {
        add_lines(noise, samples, count);
        add_to_batches(noise, histogram, samples, count);
    } else {
        add_blocks(noise, histogram, samples, count);
    }
    afe_excerpt_add(&noise->excerpt, samples, count);
}

void afe_noise_open(AfeNoise *noise)
{
    g_autoptr(GArray) opening = g_steal_pointer(&noise->opening);
    if (!opening || opening->len == 0)
        return;
    const guint16 *samples = (const guint16 *)opening->data;
    gsize wild = afe_noise_wild_start(samples, opening->len, noise->pixels);
    g_array_append_vals(noise->skipped, samples, (guint)wild);
    take_in(noise, samples + wild, opening->len - wild);
}

void afe_noise_add(AfeNoise *noise, const guint16 *samples, gsize count)
{
    noise->received += count;
    if (noise->opening) {
        gsize held = MIN(count, noise->opening_size - noise->opening->len);
        if (g_array_append_vals(noise->opening, samples, (guint)held)->len < noise->opening_size)
            return;
        afe_noise_open(noise);
        samples += held;
        count -= held;
    }
    take_in(noise, samples, count);
}

void afe_noise_add_counts(AfeNoise *noise, const guint64 *counts)
{
    g_return_if_fail(noise->pixels == 0);
    afe_histogram_add_counts(noise->histogram, counts);
}
