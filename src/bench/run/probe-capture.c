/* A probe's captures, and the levels read from them. */
#include "bench/run/probe.h"

/* A channel's first samples in a line may carry the blanking's transient. */
#define LEAD_SAMPLES 8
#define SETTLING_PIXELS 64
/* Pixels a request, so that a slow device still shows progress. */
#define BATCH_PIXELS (1 << 18)
#define HISTOGRAM_RECORD 16384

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

/* Where a channel lies in the pattern. */
typedef struct {
    guint lines;    /* of the pattern */
    guint carrying; /* how many of those have the channel */
    guint spacing;  /* pixels from one of its samples to the next, at most */
} Layout;

static Layout find_layout(const AfeProbe *probe)
{
    AfePattern pattern = afe_chip_pattern(probe->rig->chip, &probe->registers);
    guint channel = probe->channel->index;
    guint even = afe_pattern_spacing(&pattern, channel);
    Layout layout = {.lines = pattern.n_lines, .spacing = MAX(even, 1)};
    for (guint line = 0; line < pattern.n_lines; line++) {
        if (afe_pattern_count(&pattern, line, channel, pattern.n_pixels[line]) == 0)
            continue;
        layout.spacing = even ? even : MAX(layout.spacing, pattern.n_pixels[line]);
        layout.carrying++;
    }
    return layout;
}

double afe_probe_sample_rate_hz(const AfeProbe *probe)
{
    AfePattern pattern = afe_chip_pattern(probe->rig->chip, &probe->registers);
    return afe_pattern_rate_hz(&pattern, probe->channel->index, probe->rig->sample_rate_hz);
}

gsize afe_probe_record_length(const AfeProbe *probe, gsize length)
{
    gsize longest = afe_device_info(probe->rig->device)->max_pixels / find_layout(probe).spacing;
    return MIN(length, MAX(longest, LEAD_SAMPLES + 1) - LEAD_SAMPLES);
}

static gboolean prepare(AfeProbe *probe, const Layout *layout, GError **error)
{
    AfeRig *rig = probe->rig;
    if (g_cancellable_set_error_if_cancelled(rig->cancellable, error) ||
        !afe_rig_write(rig, &probe->registers, error))
        return FALSE;
    if (!rig->unsettled)
        return TRUE;
    AfeCaptureRequest request = {.lines = layout->lines, .pixels = SETTLING_PIXELS};
    g_autoptr(AfeCapture) discarded =
        afe_device_capture(rig->device, &request, rig->cancellable, error);
    if (!discarded)
        return FALSE;
    rig->sample_rate_hz = discarded->sample_rate_hz;
    rig->unsettled = FALSE;
    return TRUE;
}

gboolean afe_probe_capture(AfeProbe *probe, const AfeRecordRequest *request, GError **error)
{
    AfeRig *rig = probe->rig;
    Layout layout = find_layout(probe);
    if (!prepare(probe, &layout, error))
        return FALSE;

    gsize length = afe_probe_record_length(probe, request->length);
    gsize pixels = (length + LEAD_SAMPLES) * layout.spacing;
    gsize per_round = length * layout.carrying;
    gsize rounds = (request->samples + per_round - 1) / per_round;
    gsize batch = MAX(BATCH_PIXELS / (pixels * layout.lines), 1);
    g_autofree guint16 *record = g_new(guint16, pixels);
    for (gsize done = 0; done < rounds; done += batch) {
        AfeCaptureRequest lines = {MIN(batch, rounds - done) * layout.lines, .pixels = pixels};
        g_autoptr(AfeCapture) capture =
            afe_device_capture(rig->device, &lines, rig->cancellable, error);
        if (!capture)
            return FALSE;
        for (gsize line = 0; line < capture->lines; line++) {
            rig->record_start_s = capture->start_s + (double)line * capture->line_period_s;
            if (afe_pattern_extract(&capture->pattern, line, probe->channel->index, 0,
                                    capture->samples + line * pixels, pixels, record) > 0)
                request->func(record + LEAD_SAMPLES, length, request->user_data);
        }
        if (request->whole_step)
            afe_rig_progress(rig, (double)MIN(done + batch, rounds) / (double)rounds);
    }
    return TRUE;
}

static void add_to_histogram(const guint16 *samples, gsize count, gpointer histogram)
{
    afe_histogram_add(histogram, samples, count);
}

static gboolean fill_histogram(AfeProbe *probe, gsize samples, AfeHistogram *histogram,
                               GError **error)
{
    AfeRecordRequest request = {samples, MIN(samples, HISTOGRAM_RECORD), add_to_histogram,
                                histogram, FALSE};
    return afe_probe_capture(probe, &request, error);
}

AfeHistogram *afe_probe_histogram(AfeProbe *probe, gsize samples, GError **error)
{
    g_autoptr(AfeHistogram) histogram = afe_histogram_new(probe->rig->chip->bits);
    return fill_histogram(probe, samples, histogram, error) ? g_steal_pointer(&histogram) : NULL;
}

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

gboolean afe_probe_read(AfeProbe *probe, gsize samples, AfeLevelReading *reading, GError **error)
{
    g_autoptr(AfeHistogram) histogram = afe_probe_histogram(probe, samples, error);
    if (!histogram)
        return FALSE;
    const AfeTransferCurve *transfer = &probe->rig->transfers[probe->channel->adc];
    AfeHistogramSummary codes = afe_histogram_summarise(histogram);
    gboolean dithered = codes.deviation > DITHERING_NOISE && codes.max - codes.min >= 2;

    reading->codes = codes;
    reading->clipped = codes.low_share + codes.high_share > CLIPPED_SHARE;
    reading->level = straightened_level(histogram, &codes, transfer);
    reading->scatter = AFE_Z95 * codes.deviation / sqrt((double)codes.samples);
    reading->resolution = hypot(reading->scatter, dithered ? DITHERED_ERROR : 0.5);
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
