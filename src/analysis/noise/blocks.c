/* Slow tones and drift, from the means of blocks that follow each other evenly. */
#include "analysis/noise/noise-private.h"
#include "analysis/noise/tone-fit.h"

#define LEAST_BLOCKS 64
#define FIT_POINTS 256
#define FIT_CYCLES 20.0
/* In bins of the faster search, whose first bin it overlaps. */
#define HIGHEST_BIN (AFE_WELCH_FIRST_BIN + 1.0)

typedef struct {
    float *values; /* about zero */
    gsize count;
    double block;   /* samples in each */
    gsize per_line; /* 1 in one record */
} Series;

static Series make_series(const AfeNoise *noise)
{
    const AfeExcerpt *excerpt = &noise->excerpt;
    Series series = {.count = noise->blocks->len, .block = AFE_NOISE_BLOCK, .per_line = 1};
    if (noise->lines < 2 && (excerpt->stride == 1 || noise->pixels > 0)) {
        gsize block = MAX(excerpt->samples->len / FIT_POINTS, 1);
        series.block = (double)block;
        series.count = excerpt->samples->len / block;
        series.values = g_new(float, series.count);
        for (gsize k = 0; k < series.count; k++) {
            guint64 sum = 0;
            for (gsize i = k * block; i < (k + 1) * block; i++)
                sum += afe_excerpt_samples(excerpt)[i];
            series.values[k] = (float)((double)sum / series.block);
        }
    } else {
        series.values = g_memdup2(noise->blocks->data, series.count * sizeof(float));
        if (noise->lines >= 2) {
            series.per_line = noise->blocks_per_line;
            series.block = (double)noise->pixels / noise->blocks_per_line;
        }
    }

    for (gsize place = 0; place < series.per_line; place++) {
        double sum = 0, count = 0;
        for (gsize i = place; i < series.count; i += series.per_line, count++)
            sum += series.values[i];
        for (gsize i = place; i < series.count; i += series.per_line)
            series.values[i] -= (float)(sum / count);
    }
    return series;
}

/* From cycles per block, and the power in the blocks' means, to the tone in the samples. */
static void append(GArray *tones, AfeFoundTone tone, double block)
{
    tone.frequency.value /= block;
    tone.frequency.uncertainty /= block;
    double response = afe_noise_block_response(tone.frequency.value, block);
    tone.power.value /= response;
    tone.power.uncertainty /= response;
    g_array_append_val(tones, tone);
}

/* Whole lines make each point of the fit, so that banding leaves the points independent. */
static gsize blocks_per_point(const Series *series)
{
    gsize lines = series->count / series->per_line;
    gsize group = (lines + FIT_POINTS - 1) / FIT_POINTS * series->per_line;
    return MAX(group, 1);
}

static double fit_few_cycles(const Series *series, GArray *tones)
{
    gsize group = blocks_per_point(series);
    gsize count = series->count / group;
    double times[FIT_POINTS], values[FIT_POINTS] = {0};
    for (gsize k = 0; k < count; k++) {
        times[k] = (double)k;
        for (gsize i = k * group; i < (k + 1) * group; i++)
            values[k] += series->values[i] / (double)group;
    }
    AfeToneFitInput input = {times, values, count, MIN(FIT_CYCLES / (double)count, 0.4), FALSE};
    g_auto(AfeToneFit) fit = afe_tone_fit(&input);
    for (guint i = 0; i < fit.n_tones; i++)
        append(tones, fit.tones[i], series->block * (double)group);
    return fit.drift_power;
}

/* The distance from a frequency to the nearest whole multiple of `rate`. */
static double fold(double frequency, double rate)
{
    return fabs(remainder(frequency, rate));
}

/* Drops the tones that are stronger ones of `others` again, as a series of this rate sees them. */
static void drop_repeated(GArray *tones, const GArray *others, double rate, double tolerance,
                          gboolean same_too)
{
    for (guint i = tones->len; i-- > 0;) {
        const AfeFoundTone *tone = &g_array_index(tones, AfeFoundTone, i);
        for (guint k = 0; k < others->len; k++) {
            const AfeFoundTone *other = &g_array_index(others, AfeFoundTone, k);
            gboolean aliased = other->frequency.value > rate / 2;
            if ((aliased || same_too) && 2 * other->power.value > tone->power.value &&
                fabs(fold(other->frequency.value, rate) - tone->frequency.value) < tolerance) {
                g_array_remove_index(tones, i);
                break;
            }
        }
    }
}

/* Gaps between lines spread a tone over images a whole line rate apart. Where there may be no
 * gaps, a harmonic is a tone of its own. */
static void merge_images(GArray *tones, double line_rate, double tolerance, gboolean apart)
{
    for (guint i = 0; i < tones->len; i++) {
        AfeFoundTone *tone = &g_array_index(tones, AfeFoundTone, i);
        double frequency = tone->frequency.value;
        for (guint k = tones->len - 1; k > i; k--) {
            const AfeFoundTone *image = &g_array_index(tones, AfeFoundTone, k);
            double other = image->frequency.value;
            /* An image that lies d line rates off has at most (½ / d)² of the tone's power. */
            gboolean weak = image->power.value * pow(other / line_rate, 2) <
                            1.5 * tone->power.value * pow(frequency / line_rate, 2);
            if (fabs(fold(other, line_rate) - fold(frequency, line_rate)) < tolerance &&
                (apart || (weak && frequency < line_rate / 2) ||
                 fold(other, frequency) > tolerance)) {
                tone->power.value += image->power.value;
                tone->power.uncertainty += image->power.uncertainty;
                g_array_remove_index(tones, k);
            }
        }
    }
}

static void draw(const AfeNoise *noise, const AfeWelch *periodogram, double highest, double block,
                 AfeNoiseResult *result)
{
    gsize bins = MIN(periodogram->bins, (gsize)(highest * (double)periodogram->length) + 1);
    AfeCyclesPer unit = noise->lines >= 2 && noise->lines_apart ? AFE_CYCLES_PER_LINE
                        : noise->rate_hz > 0                    ? AFE_CYCLES_PER_SECOND
                                                                : AFE_CYCLES_PER_SAMPLE;
    double samples = unit == AFE_CYCLES_PER_LINE     ? (double)noise->pixels
                     : unit == AFE_CYCLES_PER_SECOND ? noise->rate_hz
                                                     : 1;
    result->sources.slow_spectrum =
        afe_dark_spectrum_from_bins(periodogram->power, bins, bins, AFE_WELCH_BANDWIDTH,
                                    samples / block / (double)periodogram->length, unit);
}

AfeSlowFindings afe_noise_search_blocks(const AfeNoise *noise, GArray *fast, double fast_bin,
                                        AfeNoiseResult *result)
{
    Series series = make_series(noise);
    g_autofree float *values = series.values;
    g_autoptr(GArray) fitted = g_array_new(FALSE, FALSE, sizeof(AfeFoundTone));
    AfeSlowFindings slow = {g_array_new(FALSE, FALSE, sizeof(AfeFoundTone)), 0, 1};
    slow.drift_power = fit_few_cycles(&series, fitted);
    double bin = 1 / (series.block * (double)series.count);
    gboolean in_lines = noise->lines >= 2;

    if (series.count >= LEAST_BLOCKS && (in_lines || noise->excerpt.stride > 1)) {
        g_auto(AfeWelch) periodogram = {0};
        afe_welch_init(&periodogram, series.count);
        afe_welch_add(&periodogram, values);
        /* Banding has humps in the spectrum, each as many bins wide as there are lines. */
        AfeToneSearch search = {fast_bin > 0 ? MIN(HIGHEST_BIN * fast_bin * series.block, 0.5)
                                             : 0.5,
                                MAX(series.count / series.per_line / 3, 1), 1};
        g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(AfeFoundTone));
        afe_welch_find_tones(&periodogram, search, found);
        for (guint i = 0; i < found->len; i++)
            append(slow.tones, g_array_index(found, AfeFoundTone, i), series.block);
        draw(noise, &periodogram, search.highest, series.block, result);
        drop_repeated(slow.tones, fast, 1 / series.block, 1.5 * fast_bin, TRUE);
        if (in_lines)
            merge_images(slow.tones, 1 / (double)noise->pixels, bin, noise->lines_apart);
    }

    /* The fit is the surer of its own tones, but also sees what folds down from faster ones. */
    double rate = 1 / (series.block * (double)blocks_per_point(&series));
    drop_repeated(fitted, fast, rate, MAX(1.5 * bin, in_lines ? fast_bin / 8 : 0), FALSE);
    drop_repeated(fitted, slow.tones, rate, 1.5 * bin, in_lines);
    drop_repeated(slow.tones, fitted, 1, 1.5 * bin, TRUE);
    drop_repeated(fast, fitted, 1, 1.5 * bin, TRUE);
    g_array_append_vals(slow.tones, fitted->data, fitted->len);
    return slow;
}
