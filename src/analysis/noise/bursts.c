/* Slow tones and drift, from the means of bursts at known times. */
#include "analysis/noise/levels.h"
#include "analysis/noise/noise-private.h"
#include "analysis/noise/tone-fit.h"

#define MOST_BURSTS 128
/* The search reaches this far, or as far as MOST_CYCLES in the record, but past 120 Hz. */
#define HIGHEST_HZ 1000.0
#define LEAST_HIGHEST_HZ 130.0
#define MOST_CYCLES 1000.0
#define LONGEST_SPAN_S 60.0
/* What the codes' unknown widths leave of the scale of a variance, at 95 %. */
#define SCALE_UNCERTAINTY 0.2

/* The tones count by their power, not by the phases that the bursts happened to meet. */
static void measure_rows(const AfeNoise *noise, const double *levels, const AfeToneFit *fit,
                         double fitted_share, double gain, AfeNoiseResult *result)
{
    AfeSpread lines = {0};
    for (guint i = 0; i < noise->line_levels->len; i++)
        afe_spread_add(&lines, levels[i]);
    double tones = 0, variance = afe_spread_variance(&lines), freedom = lines.count - 1;
    for (guint i = 0; i < fit->n_tones; i++)
        tones += fit->tones[i].power.value;
    double random = MAX(variance - fit->sampled_power, 0);
    double own = pow(result->pixel.value / gain, 2) / (double)noise->pixels;
    double row = variance + (tones - fit->sampled_power) * fitted_share - own;
    double error = sqrt((2 * pow(MAX(random, own), 2) + 4 * tones * random) / freedom);
    double scale = isnan(noise->analog_lsb) ? 0 : SCALE_UNCERTAINTY * row;
    result->row =
        afe_estimate_root((AfeEstimate){row, hypot(afe_student_95(freedom) * error, scale)});
}

AfeSlowFindings afe_noise_search_bursts(const AfeNoise *noise, AfeNoiseResult *result)
{
    guint lines = noise->line_levels->len;
    g_autofree double *levels = g_memdup2(noise->line_levels->data, lines * sizeof(double));
    AfeSlowFindings slow = {g_array_new(FALSE, FALSE, sizeof(AfeFoundTone)), 0, 1};
    AfeLineCodes codes = {
        result->counts, result->stats.min, MIN(result->stats.max, (1U << result->bits) - 1),
        noise->pixels,  noise->analog_lsb, noise->centres};
    slow.gain = afe_straighten_levels(&codes, levels, lines);

    double times[MOST_BURSTS], values[MOST_BURSTS];
    guint64 skipped = result->skipped / noise->pixels;
    gsize count = 0;
    for (guint i = 0; i < noise->bursts->len && count < MOST_BURSTS; i++) {
        const AfeBurstStart *start = &g_array_index(noise->bursts, AfeBurstStart, i);
        if (start->line < skipped || start->line - skipped >= lines ||
            (count > 0 && start->time_s > times[0] + LONGEST_SPAN_S))
            continue;
        times[count] = start->time_s;
        values[count++] = levels[start->line - skipped];
    }
    double span_s = count > 1 ? times[count - 1] - times[0] : 1;
    double highest_hz = CLAMP(MOST_CYCLES / span_s, LEAST_HIGHEST_HZ, HIGHEST_HZ);
    g_auto(AfeToneFit) fit =
        afe_tone_fit(&(AfeToneFitInput){times, values, count, highest_hz, TRUE});
    for (guint i = 0; i < fit.n_tones && !isnan(noise->analog_lsb); i++) {
        AfeEstimate *power = &fit.tones[i].power;
        power->uncertainty = hypot(power->uncertainty, SCALE_UNCERTAINTY * power->value);
    }

    g_array_append_vals(slow.tones, fit.tones, fit.n_tones);
    slow.drift_power = fit.drift_power;
    measure_rows(noise, levels, &fit, (double)count / noise->bursts->len, slow.gain, result);
    result->sources.slow_spectrum = afe_dark_spectrum_from_bins(
        fit.power, fit.bins, (gsize)(highest_hz * span_s), 1, fit.step, AFE_CYCLES_PER_SECOND);
    return slow;
}
