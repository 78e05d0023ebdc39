#include "analysis/noise/welch.h"

#include "analysis/core/stats.h"

#include <string.h>

/* The window's main lobe and first side lobe. */
#define LOBE 3
#define REACH 32
#define MOST_TONES 32
/* A floor that is not flat has humps. A tone stands this far above it, however sure the floor. */
#define PROMINENCE 3.0

static gboolean is_quick(gsize length)
{
    for (gsize factor = 2; factor <= 7; factor++) {
        while (length % factor == 0)
            length /= factor;
    }
    return length == 1;
}

void afe_welch_init(AfeWelch *periodogram, gsize length)
{
    length -= length % 2;
    while (!is_quick(length))
        length -= 2;
    *periodogram = (AfeWelch){
        .length = length,
        .bins = length / 2 + 1,
        .power = g_new0(double, length / 2 + 1),
        .fft = afe_fft_new_plain(length),
    };
}

void afe_welch_clear(AfeWelch *periodogram)
{
    g_clear_pointer(&periodogram->power, g_free);
    g_clear_pointer(&periodogram->fft, afe_fft_free);
}

/* The window is applied to the bins: X(k) / 2 − (X(k − 1) + X(k + 1)) / 4, without the mean. */
void afe_welch_add(AfeWelch *periodogram, const float *values)
{
    memcpy(afe_fft_input(periodogram->fft), values, periodogram->length * sizeof *values);
    const float *bins = afe_fft_transform(periodogram->fft);
    gsize last = periodogram->bins - 1;
    double n = (double)periodogram->length, scale = 2 / (0.375 * n * n) / 16;
    double *power = periodogram->power;
    for (gsize k = 1; k < last; k++) {
        float real = 2 * bins[2 * k] - (k > 1 ? bins[2 * k - 2] : 0) - bins[2 * k + 2];
        float imaginary = 2 * bins[2 * k + 1] - bins[2 * k - 1] - bins[2 * k + 3];
        power[k] += scale * (real * real + imaginary * imaginary);
    }
    power[last] += scale / 2 * pow(2 * bins[2 * last] - 2 * bins[2 * last - 2], 2);
    periodogram->segments++;
}

/* The mean of `n` exponential values at `z` deviations, by Wilson and Hilferty. */
static double gamma_quantile(double n, double z)
{
    return pow(1 - 1 / (9 * n) + z / (3 * sqrt(n)), 3);
}

static double side_median(const double *power, gsize count)
{
    double copy[REACH];
    memcpy(copy, power, count * sizeof *power);
    return count > 0 ? afe_quantile(copy, count, 0.5) : 0;
}

typedef struct {
    gsize bin;
    double power;
    double floor;
} Peak;

/* The floor is the higher of the two sides', so that a slope or a skirt makes no tone. Half of the
 * false alarms are shared evenly among the bins and half among the octaves. */
static gboolean stands_out(const AfeWelch *periodogram, AfeToneSearch search, Peak *peak)
{
    gsize k = peak->bin, last = periodogram->bins - 1;
    gsize below = MIN(search.reach, k - LOBE - 1);
    gsize above = k + LOBE < last ? MIN(MIN(search.reach, k), last - k - LOBE) : 0;
    double lower = side_median(periodogram->power + k - LOBE - below, below);
    double upper = side_median(periodogram->power + MIN(k + LOBE + 1, last), above);
    double floor = MAX(lower, upper) / gamma_quantile(search.independent, 0);
    if (peak->power < PROMINENCE * floor)
        return FALSE;

    double share = (1 / (double)last + 1 / ((double)k * log((double)last))) / 2;
    double z = -afe_normal_quantile(AFE_FALSE_TONE_RATE * share);
    /* A floor from few bins is itself unsure: this is the step from χ² to F. */
    double doubt = z * z / (search.independent * (double)(below + above) / 2);
    peak->floor = floor;
    return peak->power > floor * gamma_quantile(search.independent, z) * expm1(doubt) / doubt;
}

static int by_power(gconstpointer a, gconstpointer b)
{
    double first = ((const Peak *)a)->power, second = ((const Peak *)b)->power;
    return (first < second) - (first > second);
}

static GArray *find_peaks(const AfeWelch *periodogram, AfeToneSearch search)
{
    const double *power = periodogram->power;
    gsize last = periodogram->bins - 1;
    gsize end = MIN(last, (gsize)(search.highest * (double)periodogram->length));
    double least = MAX(PROMINENCE, gamma_quantile(search.independent, 4)) / 2;
    GArray *peaks = g_array_new(FALSE, FALSE, sizeof(Peak));
    for (gsize k = AFE_WELCH_FIRST_BIN; k <= end; k++) {
        /* Few bins pass this quick test against some bins further down, or else further up. */
        gsize from = k > REACH ? k - REACH : 1, to = MIN(k + REACH, last) - 6;
        double before = power[from] + power[from + 2] + power[from + 4] + power[from + 6];
        double after = power[to] + power[to + 2] + power[to + 4] + power[to + 6];
        if (k > REACH && power[k] <= least * MIN(before, after) / 4)
            continue;
        Peak peak = {k, power[k], 0};
        if (power[k] > power[k - 1] && (k == last || power[k] >= power[k + 1]) &&
            stands_out(periodogram, search, &peak))
            g_array_append_val(peaks, peak);
    }
    g_array_sort(peaks, by_power);
    return peaks;
}

/* Takes the tone's lobe, and its skirts as far as they fall, out of `rest`. */
static AfeFoundTone take_tone(const AfeWelch *periodogram, const Peak *peak, double *rest)
{
    gsize last = periodogram->bins - 1;
    gsize low = peak->bin - (LOBE - 1), high = MIN(peak->bin + LOBE - 1, last);
    while (low > 1 && rest[low - 1] < rest[low] && rest[low - 1] > 2 * peak->floor)
        low--;
    while (high < last && rest[high + 1] < rest[high] && rest[high + 1] > 2 * peak->floor)
        high++;
    double sum = 0, moment = 0;
    for (gsize k = low; k <= high; k++) {
        sum += rest[k] - peak->floor;
        moment += (rest[k] - peak->floor) * (double)k;
        rest[k] = peak->floor;
    }

    double segments = periodogram->segments, length = (double)periodogram->length;
    double power = sum / segments, floor = peak->floor / segments;
    /* A lobe at half the rate overlaps its own mirror image. */
    gboolean mirrored = peak->bin + 1 >= last;
    double bin = peak->bin == last ? (double)last : moment / sum;
    double bin_error = mirrored ? 1 : hypot(AFE_Z95 * sqrt(floor / sum), 0.005);
    return (AfeFoundTone){
        {bin / length, bin_error / length},
        {power, hypot(AFE_Z95 * 2 * sqrt(power * floor / segments), 0.005 * power)},
    };
}

double afe_welch_find_tones(const AfeWelch *periodogram, AfeToneSearch search, GArray *tones)
{
    if (periodogram->bins <= 2 * AFE_WELCH_FIRST_BIN)
        return NAN;
    search.reach = search.reach ? MIN(search.reach, REACH) : REACH;
    g_autoptr(GArray) peaks = find_peaks(periodogram, search);
    g_autofree double *rest = g_memdup2(periodogram->power, periodogram->bins * sizeof(double));
    for (guint i = 0; i < MIN(peaks->len, MOST_TONES); i++) {
        const Peak *peak = &g_array_index(peaks, Peak, i);
        if (rest[peak->bin] < peak->power)
            continue;
        AfeFoundTone tone = take_tone(periodogram, peak, rest);
        if (tone.power.value > 0)
            g_array_append_val(tones, tone);
    }

    double sum = 0, counted = (double)(periodogram->bins - AFE_WELCH_FIRST_BIN) - 0.5;
    for (gsize k = AFE_WELCH_FIRST_BIN; k < periodogram->bins; k++)
        sum += rest[k];
    return sum / periodogram->segments * (double)(periodogram->bins - 1) / counted;
}
