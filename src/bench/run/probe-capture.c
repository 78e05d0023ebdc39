/* A probe's captures. */
#include "bench/run/probe.h"

/* A channel's first samples in a line may carry the blanking's transient. */
#define LEAD_SAMPLES 8
#define SETTLING_PIXELS 64
/* Pixels a request, so that a slow device still shows progress. */
#define BATCH_PIXELS (1 << 18)
#define HISTOGRAM_RECORD 16384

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

/* A board that runs by itself clamps during its black pixels. */
static gsize lead_samples(const AfeProbe *probe)
{
    const AfeRig *rig = probe->rig;
    return LEAD_SAMPLES + (afe_device_info(rig->device)->listens ? rig->chip->black_pixels : 0);
}

double afe_probe_sample_rate_hz(const AfeProbe *probe)
{
    AfePattern pattern = afe_chip_pattern(probe->rig->chip, &probe->registers);
    return afe_pattern_rate_hz(
        &pattern, probe->channel->index,
        afe_chip_sample_rate_hz(probe->rig->chip, &probe->registers, probe->rig->clock_hz));
}

gsize afe_probe_record_length(const AfeProbe *probe, gsize length)
{
    gsize longest = afe_device_info(probe->rig->device)->max_pixels / find_layout(probe).spacing;
    return MIN(length, MAX(longest, lead_samples(probe) + 1) - lead_samples(probe));
}

static gboolean prepare(AfeProbe *probe, const Layout *layout, GError **error)
{
    AfeRig *rig = probe->rig;
    if (g_cancellable_set_error_if_cancelled(rig->cancellable, error) ||
        !afe_rig_write(rig, &probe->registers, error))
        return FALSE;
    if (!rig->unsettled)
        return TRUE;
    AfeCaptureRequest request = {
        .lines = layout->lines,
        .pixels = MIN(SETTLING_PIXELS, afe_device_info(rig->device)->max_pixels)};
    g_autoptr(AfeCapture) discarded =
        afe_device_capture(rig->device, &request, rig->cancellable, error);
    if (!discarded)
        return FALSE;
    rig->clock_hz = discarded->sample_rate_hz /
                    afe_chip_timing(rig->chip, &probe->registers)->samples_per_clock;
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
    gsize pixels = (length + lead_samples(probe)) * layout.spacing;
    gsize per_round = MAX(length * layout.carrying, 1);
    gsize rounds = (request->samples + per_round - 1) / per_round;
    gsize batch = MAX(BATCH_PIXELS / (pixels * layout.lines), 1);
    g_autofree guint16 *record = g_new(guint16, pixels);
    for (gsize done = 0; done < rounds; done += batch) {
        AfeCaptureRequest lines = {MIN(batch, rounds - done) * layout.lines, .pixels = pixels};
        g_autoptr(AfeCapture) capture =
            afe_device_capture(rig->device, &lines, rig->cancellable, error);
        if (!capture)
            return FALSE;
        /* A board's own clock may pause late in a line, where no shorter capture saw it. */
        if (isnan(capture->sample_rate_hz))
            rig->clock_hz = NAN;
        for (gsize line = 0; line < capture->lines; line++) {
            rig->record_start_s = capture->start_s + (double)line * capture->line_period_s;
            if (afe_pattern_extract(&capture->pattern, line, probe->channel->index, 0,
                                    capture->samples + line * pixels, pixels, record) > 0)
                request->func(record + lead_samples(probe), length, request->user_data);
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

gboolean afe_probe_count(AfeProbe *probe, gsize samples, AfeHistogram *histogram, GError **error)
{
    AfeRecordRequest request = {samples, MIN(samples, HISTOGRAM_RECORD), add_to_histogram,
                                histogram, FALSE};
    return afe_probe_capture(probe, &request, error);
}

AfeHistogram *afe_probe_histogram(AfeProbe *probe, gsize samples, GError **error)
{
    g_autoptr(AfeHistogram) histogram = afe_histogram_new(probe->rig->chip->bits);
    return afe_probe_count(probe, samples, histogram, error) ? g_steal_pointer(&histogram) : NULL;
}
