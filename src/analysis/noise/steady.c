/* Records that are plainly no steady level: a wave, a ramp, several levels, or misread data. */
#include "analysis/noise/noise-private.h"
#include "base/i18n.h"

#define MAX_POINTS 8192
/* So many channels may take turns. */
#define MAX_LAG 8
/* Drift, banding and hum are reported as such until they are this many times the noise. */
#define MAX_RATIO 8
/* Of the range, in rms: no noise is so wide, and no interference so strong. */
#define WIDEST_NOISE (1.0 / 8)
#define STRONGEST_TONE (1.0 / 16)
/* Fewer samples than this share are outliers, and make no level. */
#define LEAST_SHARE 0.05
#define MIN_LEVEL_SAMPLES 8

/* The least distance between two codes in use: above 1 if the lowest bits are idle. */
static guint find_step(const AfeNoiseResult *result)
{
    guint step = MAX((1U << result->bits) / 64, 1);
    for (guint code = result->stats.min + 1, last = result->stats.min; code <= result->stats.max;
         code++) {
        if (result->counts[code] > 0) {
            step = MIN(step, code - last);
            last = code;
        }
    }
    return step;
}

/* How many heaps the histogram has, if they lie far apart for their width; else 0. A short record
 * of wide noise has gaps too, but they are narrow beside its heaps, or leave many samples outside.
 */
static guint count_levels(const AfeNoiseResult *result, guint step)
{
    double all = (double)result->stats.samples, held = 0, within = 0;
    guint levels = 0, gap = G_MAXUINT, end = 0;
    for (guint code = result->stats.min; code <= result->stats.max; code++) {
        double n = 0, sum = 0, squares = 0;
        guint start = code, last = code;
        if (result->counts[code] == 0)
            continue;
        for (; code <= MIN(last + MAX_RATIO * step, result->stats.max); code++) {
            double count = (double)result->counts[code];
            last = count > 0 ? code : last;
            n += count;
            sum += count * (code - start);
            squares += count * pow(code - start, 2);
        }
        code = last;
        if (n < fmax(LEAST_SHARE * all, MIN_LEVEL_SAMPLES) + (double)result->skipped)
            continue;
        gap = levels++ > 0 ? MIN(gap, start - end) : gap;
        end = last;
        held += n;
        within += squares - sum * sum / n;
    }
    return held > (1 - LEAST_SHARE) * all && gap > 4 * sqrt(within / held) ? levels : 0;
}

static double residual(const AfeNoise *noise, const AfeNoiseResult *result, gsize i)
{
    return afe_excerpt_samples(&noise->excerpt)[i] -
           (result->pixel_means ? result->pixel_means[i % noise->pixels] : 0);
}

/* The standard deviation of the samples (lag 0), or that which their differences show, from
 * quantiles so that outliers do not count. The golden ratio spreads the points over any period. */
static double robust_deviation(const AfeNoise *noise, const AfeNoiseResult *result, guint lag)
{
    gsize span = noise->excerpt.samples->len - lag, n = MIN(span, MAX_POINTS);
    g_autofree double *values = g_new(double, n);
    for (gsize k = 0; k < n; k++) {
        gsize i = n == span ? k : (gsize)(fmod((double)k * 0.6180339887498949, 1) * (double)span);
        values[k] = residual(noise, result, i);
        if (lag > 0)
            values[k] = fabs(values[k] - residual(noise, result, i + lag));
    }
    if (lag > 0)
        return afe_quantile(values, n, 0.75) / (G_SQRT2 * afe_normal_quantile(0.875));
    double high = afe_quantile(values, n, 1 - LEAST_SHARE);
    return (high - afe_quantile(values, n, LEAST_SHARE)) /
           (2 * afe_normal_quantile(1 - LEAST_SHARE));
}

/* The noise on a level that moves far more than that; else 0. One tone is interference. */
static double find_noise_on_signal(const AfeNoise *noise, const AfeNoiseResult *result, guint step)
{
    double rest = pow(result->rms.value, 2) - pow(fmax(result->sources.spur.rms.value, 0), 2);
    if (result->unordered || noise->excerpt.samples->len < 4 * MAX_LAG ||
        rest <= pow(MAX_RATIO * step / 2.0, 2))
        return 0;
    double least = INFINITY;
    for (guint lag = 1; lag <= MAX_LAG; lag++)
        least = fmin(least, robust_deviation(noise, result, lag));
    least = fmax(least, step / 2.0);
    return robust_deviation(noise, result, 0) > MAX_RATIO * least &&
                   rest > pow(MAX_RATIO * least, 2)
               ? least
               : 0;
}

static char *find_cause(const AfeNoise *noise, const AfeNoiseResult *result)
{
    guint step = find_step(result), levels = result->pixel_means ? 0 : count_levels(result, step);
    if (levels > 1)
        return g_strdup_printf(_("The data is no steady level: it lies at %u separate levels. Look "
                                 "for several channels, inputs or settings in one record."),
                               levels);
    double range = ldexp(1, (int)result->bits), rms = result->rms.value;
    double small = find_noise_on_signal(noise, result, step);
    if (small > 0)
        return g_strdup_printf(_("The data is no steady level: it moves by %.0f LSB rms, and its "
                                 "neighbouring samples by only %.1f. Look for a signal, several "
                                 "input levels, or sensor lines that need --pixels."),
                               rms, small);
    if (rms > MAX_RATIO &&
        (rms > WIDEST_NOISE * range || result->sources.spur.rms.value > STRONGEST_TONE * range))
        return g_strdup_printf(_("The data is no steady level: its rms is %.0f %% of the range. "
                                 "Check the test, the input, and how the file is read."),
                               100 * rms / range);
    return NULL;
}

void afe_noise_check_steady(const AfeNoise *noise, AfeNoiseResult *result)
{
    if (result->problem != AFE_PROBLEM_NONE)
        return;
    result->note = find_cause(noise, result);
    result->problem = result->note ? AFE_PROBLEM_UNSTEADY : AFE_PROBLEM_NONE;
}
