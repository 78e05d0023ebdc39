/* Splits the noise into tones, slow changes and the rest. Tones within a line or a stretch are
 * sought here, and slower ones in blocks.c and bursts.c. */
#include "analysis/noise/noise-private.h"

#define LEAST_SAMPLES 32
#define LONGEST_SEGMENT (1 << 19)
#define SPECTRUM_POINTS 512
/* Changes that are slower than a block of these many samples count as drift or banding. */
#define SHORTEST_BLOCK 16
#define LONGEST_BLOCK 256
/* Of the strongest tone's power: weaker ones may be its aliases, and hardly count. */
#define WEAKEST_TONE 0.01
/* Of the variance: slow changes under this share, or under SURE standard errors, are not named. */
#define LEAST_SHARE 0.02
#define SURE 5.0
/* In LSB, at 95 %. */
#define WIDTH_UNCERTAINTY 0.3

/* Variances in LSB², of the excerpt less the pixels' means. */
typedef struct {
    double total;
    double in_segments; /* about each line's own mean */
    double in_blocks;
    double floor; /* of the spectrum; NAN without one */
    double block;
    double n_blocks;
    double bin; /* in cycles per sample */
    GArray *tones;
} Fast;

AfeDarkSpectrum afe_dark_spectrum_from_bins(const double *power, gsize bins, gsize points,
                                            double scale, double step, AfeCyclesPer unit)
{
    points = bins > 2 ? MIN(MIN(bins - 1, points), SPECTRUM_POINTS) : 0;
    AfeDarkSpectrum spectrum = {points, g_new(double, points), g_new(double, points), unit};
    for (gsize point = 0, bin = 1; point < points; point++) {
        gsize highest = bin;
        for (; bin <= (point + 1) * (bins - 1) / points; bin++)
            highest = power[bin] > power[highest] ? bin : highest;
        spectrum.frequency[point] = (double)highest * step;
        spectrum.power[point] = power[highest] * scale;
    }
    return spectrum;
}

double afe_noise_block_response(double cycles_per_sample, double block)
{
    double angle = G_PI * cycles_per_sample;
    return pow(sin(angle * block) / (block * sin(angle)), 2);
}

/* Adds the segment's variances to the sums in `fast`. */
static void add_variances(const float *values, gsize length, Fast *fast)
{
    gsize block = (gsize)fast->block;
    double all = 0, all_squares = 0, in_blocks = 0;
    for (gsize start = 0; start < length; start += block) {
        double sum = 0, squares = 0;
        for (gsize i = start; i < MIN(start + block, length); i++) {
            sum += values[i];
            squares += (double)values[i] * values[i];
        }
        all += sum;
        all_squares += squares;
        if (start + block <= length)
            in_blocks += (squares - sum * sum / fast->block) / (fast->block - 1);
    }
    double n = (double)length;
    gsize blocks = length / block;
    fast->total += all_squares / n;
    fast->in_segments += (all_squares - all * all / n) / (n - 1);
    fast->in_blocks += in_blocks / (double)blocks;
    fast->n_blocks += (double)blocks;
}

static Fast search_fast(const AfeNoise *noise, AfeNoiseResult *result)
{
    const AfeExcerpt *excerpt = &noise->excerpt;
    const double *means = result->pixel_means;
    gsize count = excerpt->samples->len;
    gsize length = means ? noise->pixels : excerpt->stride > 1 ? excerpt->stretch : count;
    length = means ? length : MIN(length, LONGEST_SEGMENT);
    gsize segments = count / length, block = CLAMP(length / 32, SHORTEST_BLOCK, LONGEST_BLOCK);
    Fast fast = {.block = (double)MIN(block, length), .floor = NAN};
    fast.tones = g_array_new(FALSE, FALSE, sizeof(AfeFoundTone));

    g_auto(AfeWelch) periodogram = {0};
    if (length >= LEAST_SAMPLES)
        afe_welch_init(&periodogram, MIN(length, LONGEST_SEGMENT));
    g_autofree float *values = g_new0(float, length);
    for (gsize segment = 0; segment < segments; segment++) {
        const guint16 *samples = afe_excerpt_samples(excerpt) + segment * length;
        for (gsize i = 0; i < length; i++)
            values[i] = (float)(samples[i] - (means ? means[i] : result->stats.mean));
        add_variances(values, length, &fast);
        if (periodogram.fft)
            afe_welch_add(&periodogram, values);
    }

    /* The pixels' means took a line's worth of the variance with them. */
    double restore = means ? (double)noise->lines / (double)(noise->lines - 1) : 1;
    fast.total *= restore / (double)segments;
    fast.in_segments = means ? fast.in_segments * restore / (double)segments : fast.total;
    fast.in_blocks *= restore / (double)segments;
    fast.n_blocks /= restore;
    if (!periodogram.fft)
        return fast;
    for (gsize bin = 0; bin < periodogram.bins; bin++)
        periodogram.power[bin] *= restore;
    AfeToneSearch search = {0.5, 0, (double)segments / restore};
    fast.floor = afe_welch_find_tones(&periodogram, search, fast.tones);
    fast.bin = 1 / (double)periodogram.length;
    gboolean in_hz = noise->rate_hz > 0;
    result->sources.spectrum = afe_dark_spectrum_from_bins(
        periodogram.power, periodogram.bins, periodogram.bins,
        AFE_WELCH_BANDWIDTH / (double)segments, fast.bin * (in_hz ? noise->rate_hz : 1),
        in_hz ? AFE_CYCLES_PER_SECOND : AFE_CYCLES_PER_SAMPLE);
    return fast;
}

static AfeEstimate times(AfeEstimate estimate, double factor)
{
    return (AfeEstimate){estimate.value * factor, estimate.uncertainty * factor};
}

static AfeSpur to_spur(const AfeNoise *noise, const AfeFoundTone *tone, gboolean slow)
{
    AfeSpur spur = {afe_estimate_root(tone->power), tone->frequency, AFE_CYCLES_PER_SAMPLE, FALSE};
    gboolean spans_lines = slow && noise->lines >= 2;
    if (slow && noise->bursts->len > 0) {
        spur.unit = AFE_CYCLES_PER_SECOND;
    } else if (spans_lines && noise->lines_apart) {
        spur.frequency = times(spur.frequency, (double)noise->pixels);
        spur.unit = AFE_CYCLES_PER_LINE;
    } else {
        spur.frequency = times(spur.frequency, noise->rate_hz > 0 ? noise->rate_hz : 1);
        spur.unit = noise->rate_hz > 0 ? AFE_CYCLES_PER_SECOND : AFE_CYCLES_PER_SAMPLE;
        spur.spans_lines = spans_lines;
    }
    return spur;
}

typedef struct {
    double all;       /* the tones' power */
    double in_blocks; /* the part of it that shows within blocks */
} TonePower;

static TonePower take_tones(const AfeNoise *noise, const Fast *fast, const AfeSlowFindings *slow,
                            AfeNoiseSources *sources)
{
    const GArray *lists[] = {fast->tones, slow->tones};
    double strongest = 0;
    for (guint list = 0; list < 2; list++) {
        for (guint i = 0; i < lists[list]->len; i++) {
            const AfeFoundTone *tone = &g_array_index(lists[list], AfeFoundTone, i);
            if (tone->power.value > strongest)
                sources->spur = to_spur(noise, tone, list == 1);
            strongest = MAX(strongest, tone->power.value);
        }
    }
    TonePower power = {0};
    for (guint list = 0; list < 2; list++) {
        for (guint i = 0; i < lists[list]->len; i++) {
            const AfeFoundTone *tone = &g_array_index(lists[list], AfeFoundTone, i);
            if (tone->power.value < WEAKEST_TONE * strongest)
                continue;
            power.all += tone->power.value;
            if (list == 0 || noise->bursts->len == 0)
                power.in_blocks +=
                    tone->power.value * fast->block / (fast->block - 1) *
                    (1 - afe_noise_block_response(tone->frequency.value, fast->block));
        }
    }
    sources->other_tones = sqrt(MAX(power.all - strongest, 0));
    return power;
}

/* Turns what was seen within lines from codes into the level's own LSB. */
static void undo_gain(Fast *fast, double gain)
{
    double factor = 1 / (gain * gain);
    for (guint i = 0; i < fast->tones->len; i++) {
        AfeFoundTone *tone = &g_array_index(fast->tones, AfeFoundTone, i);
        tone->power = times(tone->power, factor);
    }
    fast->in_segments = fast->in_blocks + (fast->in_segments - fast->in_blocks) * factor;
}

void afe_noise_find_sources(const AfeNoise *noise, AfeNoiseResult *result)
{
    AfeNoiseSources *sources = &result->sources;
    *sources = (AfeNoiseSources){.spur = {.rms = AFE_ESTIMATE_NONE, .frequency = AFE_ESTIMATE_NONE},
                                 .rest = result->unordered ? NAN : result->rms.value};
    if (result->unordered || noise->excerpt.samples->len < LEAST_SAMPLES ||
        !(result->rms.value > 0) || (noise->lines >= 2 && noise->pixels < 2))
        return;

    Fast fast = search_fast(noise, result);
    gboolean timed = noise->bursts->len > 0 && noise->lines >= 2;
    AfeSlowFindings slow = timed ? afe_noise_search_bursts(noise, result)
                                 : afe_noise_search_blocks(noise, fast.tones, fast.bin, result);
    g_autoptr(GArray) fast_tones = fast.tones;
    g_autoptr(GArray) slow_tones = slow.tones;
    undo_gain(&fast, slow.gain);

    double wander = fast.in_segments - fast.in_blocks, row = 0;
    double error = fast.in_blocks / fast.block * sqrt(2 / fast.n_blocks) / pow(slow.gain, 2);
    /* A burst that lasts a good part of a tone's period has some of the tone within it. */
    if (timed && slow.tones->len > 0 && wander > SURE * error) {
        AfeEstimate *power = &g_array_index(slow.tones, AfeFoundTone, 0).power;
        *power = (AfeEstimate){power->value + wander, power->uncertainty + wander / 10};
    }
    if (noise->lines >= 2) {
        row = pow(result->row.value, 2);
        error = hypot(error, fast.in_blocks / (double)noise->pixels *
                                 sqrt(2 / (double)(noise->lines - 1)));
    }

    TonePower tones = take_tones(noise, &fast, &slow, sources);
    double changes = row + wander - (tones.all - tones.in_blocks);
    double least = MAX(SURE * error, LEAST_SHARE * fast.total);
    double drift = changes < least    ? 0
                   : noise->lines < 2 ? changes
                                      : MIN(slow.drift_power, changes);
    sources->drift = sqrt(drift);
    sources->banding = changes - drift < least ? 0 : sqrt(changes - drift);
    /* One level says little of the widths of the few codes that it crosses. */
    if (isnan(noise->analog_lsb))
        sources->spur.rms.uncertainty =
            hypot(sources->spur.rms.uncertainty,
                  sources->spur.rms.value * WIDTH_UNCERTAINTY / (1 + 3 * result->rms.value));
    if (tones.all == 0 && changes < least)
        return;

    /* Under strong tones the difference is too unsure, and the spectrum's floor is taken. */
    double rest = fast.in_blocks - tones.in_blocks * pow(slow.gain, 2);
    if (rest < fast.in_blocks / 4 && fast.floor >= 0)
        rest = fast.floor;
    rest = CLAMP(rest, 0, fast.total);
    sources->rest = fast.total > 0 ? result->rms.value * sqrt(rest / fast.total) : sources->rest;
    sources->within_lines = sqrt(MAX(wander + tones.in_blocks, 0));
}
