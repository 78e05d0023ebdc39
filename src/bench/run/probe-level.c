/* Steady levels read through a probe. */
#include "analysis/core/stats.h"
#include "bench/run/probe.h"

/* This share of samples at a rail biases the mean by under 0.002 of the noise. */
#define CLIPPED_SHARE 0.005
/* Noise of this many LSB rms, over three codes, dithers the quantiser to within DITHERED_ERROR. */
#define DITHERING_NOISE 0.45
#define DITHERED_ERROR 0.1
/* Keeps a level this many deviations clear of a rail. */
#define CLEARANCE 6
#define LIFT_ATTEMPTS 10
/* The part of INL that changes from code to code, at 95 %. */
#define LOCAL_INL_LSB 1.0
/* Four bursts over a period between those of 50 and 60 Hz leave a tenth of either hum. */
#define BURSTS 4
#define MAINS_PERIOD_S (1 / 54.5)
/* Four bursts may agree by chance, so about this many readings judge the wander together. */
#define POOLED_READINGS 16
/* Hum grows with the gain, so what was seen at this many times the gain does not count. */
#define POOLED_GAINS 4
/* The smaller of two estimates is too small by chance, unless one is held back. */
#define ZIGZAG_MARGIN 2

static double straightened_level(AfeHistogram *histogram, const AfeHistogramSummary *codes,
                                 const AfeTransferCurve *transfer)
{
    if (!transfer->centres)
        return codes->mean + 0.5;
    const guint64 *counts = afe_histogram_counts(histogram);
    double sum = 0;
    for (guint code = codes->min; code <= codes->max; code++)
        sum += (double)counts[code] * transfer->centres[code];
    return sum / (double)codes->samples;
}

static void summarise(const AfeProbe *probe, AfeHistogram *histogram, AfeLevelReading *reading)
{
    const AfeTransferCurve *transfer = &probe->rig->transfers[probe->channel->adc];
    AfeHistogramSummary codes = afe_histogram_summarise(histogram);
    gboolean dithered = codes.deviation > DITHERING_NOISE && codes.max - codes.min >= 2;

    reading->codes = codes;
    reading->clipped = codes.low_share + codes.high_share > CLIPPED_SHARE;
    reading->level = straightened_level(histogram, &codes, transfer);
    reading->scatter = AFE_Z95 * codes.deviation / sqrt((double)codes.samples);
    reading->resolution = hypot(reading->scatter, dithered ? DITHERED_ERROR : 0.5);
}

gboolean afe_probe_read(AfeProbe *probe, gsize samples, AfeLevelReading *reading, GError **error)
{
    g_autoptr(AfeHistogram) histogram = afe_probe_histogram(probe, samples, error);
    if (histogram)
        summarise(probe, histogram, reading);
    return histogram != NULL;
}

/* The uncertainty of a level from what its bursts differ by beyond their noise, as two variances.
 * If that is random, as banding is, both show it, and `wander` more surely. Hum cancels in the
 * level, and as far in `zigzag`. */
static double pool_wander(const AfeProbe *probe, double wander, double zigzag)
{
    AfeChannelState *state = &probe->rig->channels[probe->channel->index];
    double gain = fabs(afe_probe_codes_per_v(probe));
    if (gain < state->wander_gain / POOLED_GAINS)
        state->readings = 0;
    state->wander_gain = state->readings > 0 ? fmax(state->wander_gain, gain) : gain;
    state->readings = MIN(state->readings + 1, POOLED_READINGS);
    state->wander += (wander - state->wander) / state->readings;
    state->zigzag += (zigzag - state->zigzag) / state->readings;
    return fmin(afe_student_95((BURSTS - 1) * state->readings) *
                    sqrt(fmax(fmax(wander, state->wander), 0) / BURSTS),
                ZIGZAG_MARGIN * afe_student_95(state->readings) *
                    sqrt(fmax(fmax(zigzag, state->zigzag), 0) / BURSTS));
}

gboolean afe_probe_measure(AfeProbe *probe, gsize samples, AfeLevelReading *reading, GError **error)
{
    AfeRig *rig = probe->rig;
    g_autoptr(AfeHistogram) histogram = afe_histogram_new(rig->chip->bits);
    AfeSpread bursts = {0};
    double start_s = NAN, alternating = 0;
    for (guint i = 0; i < BURSTS; i++) {
        double due_s = start_s + i * MAINS_PERIOD_S / BURSTS;
        if ((i > 0 && !afe_device_wait(rig->device, due_s - afe_device_now_s(rig->device),
                                       rig->cancellable, error)) ||
            !afe_probe_count(probe, (samples + BURSTS - 1) / BURSTS, histogram, error))
            return FALSE;
        start_s = i == 0 ? rig->record_start_s : start_s;
        summarise(probe, histogram, reading);
        /* The bursts are equally long, so this one's mean follows from the running mean. */
        double mean = (i + 1) * reading->level - i * bursts.mean;
        afe_spread_add(&bursts, mean);
        alternating += i % 2 ? -mean : mean;
    }
    double noise = BURSTS * pow(reading->scatter / AFE_Z95, 2);
    double slow = pool_wander(probe, afe_spread_variance(&bursts) - noise,
                              alternating * alternating / BURSTS - noise);
    reading->scatter = hypot(reading->scatter, slow);
    reading->resolution = hypot(reading->resolution, slow);
    return TRUE;
}

/* Levels near each other share most of their INL: a bow of B LSB slopes by 6·B / 2^bits at most. */
AfeEstimate afe_probe_rise(const AfeProbe *probe, const AfeLevelReading *from,
                           const AfeLevelReading *to)
{
    double residual = probe->rig->transfers[probe->channel->adc].residual_lsb;
    double rise = to->level - from->level;
    double bowed = 6 * residual * rise / afe_probe_full_scale(probe);
    double inl = fmin(G_SQRT2 * residual, hypot(bowed, LOCAL_INL_LSB));
    return (AfeEstimate){rise, hypot(hypot(from->resolution, to->resolution), inl)};
}

gboolean afe_probe_lift(AfeProbe *probe, double target, AfeLevelReading *reading, GError **error)
{
    double step_lsb = afe_probe_offset_step_lsb(probe);
    for (int attempt = 1;; attempt++) {
        if (!afe_probe_read(probe, AFE_READING_SAMPLES, reading, error))
            return FALSE;
        double miss = target - reading->level;
        /* A clipped level lies somewhere beyond the rail, so go further than it shows. */
        if (reading->codes.low_share + reading->codes.high_share > 0.5)
            miss = copysign(fmax(fabs(miss), afe_probe_full_scale(probe) / 2), miss);
        else if (fabs(miss) < fmax(fabs(step_lsb), afe_probe_full_scale(probe) / 256))
            return TRUE;
        if (attempt == LIFT_ATTEMPTS)
            return TRUE;
        int before = afe_probe_offset(probe);
        afe_probe_set_offset(probe, before + (int)lround(CLAMP(miss / step_lsb, -1e6, 1e6)));
        if (afe_probe_offset(probe) == before)
            return TRUE;
    }
}

guint afe_probe_steps_below(const AfeProbe *probe, const AfeLevelReading *reading)
{
    int min = 0;
    int max = 0;
    afe_probe_offset_range(probe, &min, &max);
    double step_lsb = afe_probe_offset_step_lsb(probe);
    int travel = step_lsb > 0 ? afe_probe_offset(probe) - min : max - afe_probe_offset(probe);
    /* The real step may be a third larger than the nominal one. */
    double room =
        (reading->codes.mean - CLEARANCE * reading->codes.deviation - 2) / (fabs(step_lsb) * 4 / 3);
    return reading->clipped || room < 0 ? 0 : (guint)fmin(room, travel);
}
