#include "analysis/spectrum/spectrum.h"

#include "analysis/spectrum/bins.h"
#include "analysis/spectrum/figures.h"

#define MAX_LENGTH (1U << 26)

struct AfeSpectrum {
    guint bits;
    AfePeriodogram periodogram;
    AfeFft *fft;      /* made for the first block, which settles the length */
    GArray *partial;  /* guint16 */
    guint64 position; /* the number of its first sample */
};

AfeSpectrum *afe_spectrum_new(guint bits, gsize length)
{
    g_return_val_if_fail(bits >= 1 && bits <= 16, NULL);

    AfeSpectrum *spectrum = g_new0(AfeSpectrum, 1);
    spectrum->bits = bits;
    spectrum->periodogram.length = CLAMP(length, AFE_SPECTRUM_MIN_LENGTH, MAX_LENGTH);
    spectrum->partial = g_array_new(FALSE, FALSE, sizeof(guint16));
    return spectrum;
}

void afe_spectrum_free(AfeSpectrum *spectrum)
{
    if (!spectrum)
        return;
    afe_fft_free(spectrum->fft);
    g_array_unref(spectrum->partial);
    g_free(spectrum);
}

static void count_rails(AfeSpectrum *spectrum, const guint16 *samples, const AfeStats *stats)
{
    guint top = (1U << spectrum->bits) - 1;
    if (stats->min > 0 && stats->max < top)
        return;
    guint64 low = 0, high = 0;
    for (gsize i = 0; i < stats->samples; i++) {
        low += samples[i] == 0;
        high += samples[i] >= top;
    }
    spectrum->periodogram.at_rail[0] += low;
    spectrum->periodogram.at_rail[1] += high;
}

static void add_block(AfeSpectrum *spectrum, const guint16 *samples)
{
    AfePeriodogram *periodogram = &spectrum->periodogram;
    if (!spectrum->fft) {
        spectrum->fft = afe_fft_new(periodogram->length);
        periodogram->window = afe_fft_window(spectrum->fft);
        periodogram->power = afe_fft_clear_power(spectrum->fft);
    }

    AfeStats stats = {0};
    afe_stats_add(&stats, samples, periodogram->length);
    afe_stats_merge(&periodogram->stats, &stats);
    count_rails(spectrum, samples, &stats);
    const float *bins = afe_fft_add_power(spectrum->fft, samples, stats.mean, periodogram->power);
    gboolean first = periodogram->blocks++ == 0;
    if (first)
        periodogram->peak = afe_bins_peak(periodogram->power, periodogram->length / 2 + 1);

    AfeBlockTone tone = afe_lobes_read(bins, periodogram->length, periodogram->window,
                                       periodogram->peak, &periodogram->lobes);
    if (!isnan(tone.frequency)) {
        afe_sine_residual_add(&periodogram->residual, samples, &stats, tone, spectrum->position);
        if (first)
            periodogram->levels = afe_level_faults_find(samples, &stats, tone, spectrum->bits);
    }
    spectrum->position += periodogram->length;
}

void afe_spectrum_add(AfeSpectrum *spectrum, const guint16 *samples, gsize count)
{
    GArray *partial = spectrum->partial;
    gsize length = spectrum->periodogram.length;
    while (count > 0) {
        gsize take = MIN(count, length - partial->len);
        if (take == length) {
            add_block(spectrum, samples);
        } else if (g_array_append_vals(partial, samples, (guint)take)->len == length) {
            add_block(spectrum, &g_array_index(partial, guint16, 0));
            g_array_set_size(partial, 0);
        }
        samples += take;
        count -= take;
    }
}

void afe_spectrum_next_record(AfeSpectrum *spectrum)
{
    GArray *partial = spectrum->partial;
    if (!spectrum->fft && partial->len >= AFE_SPECTRUM_MIN_LENGTH) {
        spectrum->periodogram.length = partial->len;
        add_block(spectrum, &g_array_index(partial, guint16, 0));
    } else if (partial->len > 0) {
        afe_residue_add(&spectrum->periodogram.tails, &g_array_index(partial, guint16, 0),
                        partial->len);
        spectrum->position += partial->len;
    }
    g_array_set_size(partial, 0);
}

AfeDynamics *afe_spectrum_analyse(AfeSpectrum *spectrum)
{
    afe_spectrum_next_record(spectrum);
    return afe_periodogram_figures(&spectrum->periodogram, spectrum->bits);
}
