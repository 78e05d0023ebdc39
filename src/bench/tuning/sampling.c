#include "bench/tuning/sampling.h"

#include "base/i18n.h"
#include "bench/tuning/levels.h"

#include <math.h>

/* A point is good with this share of the most signal, and at most this much of the least noise
 * among such points. Shot noise grows with the signal, so their ratio alone would favour no point.
 */
#define FULL_SIGNAL 0.98
#define LOW_NOISE 1.2
/* Below this, in shares of full scale, a change of 2 % in the signal is lost. */
#define LEAST_SIGNAL 0.02
#define MOST_CLIPPED 0.01

typedef struct {
    double active_lsb;
    double black_lsb;
    double noise_lsb;
} Levels;

/* Between the last two rounds of lines, without what all pixels share: that is the lamp's. */
static double temporal_noise(const AfeCapture *capture)
{
    AfePixelSpan active = capture->readout.map.active;
    gsize round = capture->pattern.n_lines;
    double count = (double)(active.end - active.first), variance = 0;
    for (gsize line = capture->lines - round; line < capture->lines; line++) {
        const guint16 *now = capture->samples + line * capture->pixels;
        const guint16 *before = now - round * capture->pixels;
        double sum = 0, squares = 0;
        for (gsize p = active.first; p < active.end; p++) {
            double change = now[p] - before[p];
            sum += change;
            squares += change * change;
        }
        variance += (squares - sum * sum / count) / (count - 1) / 2 / (double)round;
    }
    return sqrt(variance);
}

/* The means over the channels. */
static gboolean measure(AfeDevice *device, const AfeSensorSettings *settings, Levels *levels,
                        GCancellable *cancellable, GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    AfePattern pattern = afe_chip_pattern(chip, afe_device_registers(device));
    AfeCaptureRequest request = {AFE_LEVELS_SETTLING_LINES + 2 * pattern.n_lines, 0, TRUE};
    g_autoptr(AfeCapture) capture = afe_device_set_sensor(device, settings, error)
                                        ? afe_device_capture(device, &request, cancellable, error)
                                        : NULL;
    if (!capture)
        return FALSE;
    double channels = __builtin_popcount(afe_pattern_channels(&pattern));
    *levels = (Levels){.noise_lsb = temporal_noise(capture)};
    for (guint channel = 0; channel < chip->n_channels; channel++) {
        if (!afe_pattern_has(&pattern, channel))
            continue;
        AfeLineLevels line = afe_line_levels_measure(capture, channel);
        levels->active_lsb +=
            line.active.share_high > MOST_CLIPPED ? NAN : line.active.code / channels;
        levels->black_lsb += line.shielded.code / channels;
    }
    return TRUE;
}

/* Without black pixels, a second exposure shows how much of the level is light. */
static gboolean add_point(AfeInstantSweep *sweep, double at, AfeDevice *device,
                          AfeSensorSettings settings, GCancellable *cancellable, GError **error)
{
    Levels levels, other;
    if (!measure(device, &settings, &levels, cancellable, error))
        return FALSE;
    double signal_lsb = levels.active_lsb - levels.black_lsb;
    AfeReadout readout = afe_device_readout(device);
    if (readout.sensor->black == 0) {
        double own_s = readout.exposure_s;
        settings.exposure_s = own_s / 2 >= readout.min_exposure_s ? own_s / 2 : own_s * 1.25;
        if (!measure(device, &settings, &other, cancellable, error))
            return FALSE;
        signal_lsb = (levels.active_lsb - other.active_lsb) * own_s /
                     (own_s - afe_device_readout(device).exposure_s);
    }
    sweep->at[sweep->count] = at;
    sweep->signal_lsb[sweep->count] = signal_lsb;
    sweep->noise_lsb[sweep->count++] = isnan(signal_lsb) ? NAN : levels.noise_lsb;
    return TRUE;
}

static gboolean choose(AfeInstantSweep *sweep, const AfeChip *chip, GError **error)
{
    double most = 0, least_noise = INFINITY;
    guint clipped = 0;
    for (guint i = 0; i < sweep->count; i++) {
        most = fmax(most, sweep->signal_lsb[i]);
        clipped += isnan(sweep->signal_lsb[i]) ? 1 : 0;
    }
    for (guint i = 0; i < sweep->count; i++)
        if (sweep->signal_lsb[i] >= FULL_SIGNAL * most)
            least_noise = fmin(least_noise, sweep->noise_lsb[i]);

    guint widest = 0;
    for (guint i = 0, width = 0; i < sweep->count; i++) {
        gboolean good = sweep->signal_lsb[i] >= FULL_SIGNAL * most &&
                        sweep->noise_lsb[i] <= LOW_NOISE * least_noise;
        width = good ? width + 1 : 0;
        if (width > widest) {
            widest = width;
            sweep->best = i - (width - 1) / 2;
        }
    }
    /* A reset pulse clips at a point or two. More may hide the real plateau. */
    if (clipped >= MAX(widest, 2) || (clipped > 0 && widest == 0))
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        _("The line clips at %u of the sampling instants. Shorten the exposure."),
                        clipped);
    return most >= LEAST_SIGNAL * (1U << chip->bits) ||
           afe_fail(
               error, AFE_ERROR_INCONCLUSIVE,
               _("No sampling instant gives a clear signal. Put steady light on the sensor, or "
                 "lengthen the exposure."));
}

static gboolean run(AfeDevice *device, AfeSamplingSweep *sweep, GCancellable *cancellable,
                    GError **error)
{
    const AfeChip *chip = afe_device_chip(device);
    /* From the file's reset instant, since the present one may be what is wrong. */
    AfeSensorSettings settings = {.exposure_s = sweep->best.exposure_s};
    if (!afe_device_set_sensor(device, &settings, error))
        return FALSE;
    AfeReadout readout = afe_device_readout(device);
    guint steps = MIN(afe_readout_pixel_steps(&readout), AFE_MAX_INSTANTS);
    guint first = readout.reset_is_free ? (guint)lround(readout.reset_at * steps) + 1 : 1;
    for (guint step = first; step <= steps; step++) {
        settings.video_at = (double)step / steps;
        if (!add_point(&sweep->video, settings.video_at, device, settings, cancellable, error))
            return FALSE;
    }
    if (!choose(&sweep->video, chip, error))
        return FALSE;
    settings.video_at = sweep->video.at[sweep->video.best];

    for (guint step = 1; readout.reset_is_free && step < first + sweep->video.best; step++) {
        settings.reset_at = (double)step / steps;
        if (!add_point(&sweep->reset, settings.reset_at, device, settings, cancellable, error))
            return FALSE;
    }
    if (sweep->reset.count > 0 && !choose(&sweep->reset, chip, error))
        return FALSE;
    settings.reset_at = sweep->reset.at[sweep->reset.best];
    sweep->best = settings;
    return TRUE;
}

gboolean afe_sampling_sweep(AfeDevice *device, AfeSamplingSweep *sweep, GCancellable *cancellable,
                            GError **error)
{
    if (!afe_device_check_sensor_timing(device, error))
        return FALSE;
    AfeSensorSettings before = afe_device_sensor_settings(device);
    *sweep = (AfeSamplingSweep){.best = before, .simulated = afe_device_info(device)->simulated};
    gboolean done = run(device, sweep, cancellable, error);
    afe_device_set_sensor(device, &before, NULL);
    return done;
}

static void add_series(AfePlot *plot, const AfeInstantSweep *sweep, const double *values,
                       const char *label)
{
    if (sweep->count == 0)
        return;
    AfeSeries *series = afe_plot_add_series(
        plot, label, afe_plot_channel_colour(NULL, plot->series->len), sweep->count);
    for (guint i = 0; i < sweep->count; i++) {
        series->x[i] = 100 * sweep->at[i];
        series->y[i] = values[i];
    }
    afe_plot_add_landmark(plot, 100 * sweep->at[sweep->best], _("best"));
}

GPtrArray *afe_sampling_plots(const AfeSamplingSweep *sweep)
{
    GPtrArray *plots = g_ptr_array_new_with_free_func((GDestroyNotify)afe_plot_unref);
    for (int noise = 0; noise < 2; noise++) {
        const char *title = noise ? _("Noise") : _("Signal");
        AfePlot *plot = afe_plot_new(title, _("Instant in the pixel"), "%", title, "LSB");
        const AfeInstantSweep *video = &sweep->video, *reset = &sweep->reset;
        plot->simulated = sweep->simulated;
        add_series(plot, video, noise ? video->noise_lsb : video->signal_lsb, _("Video instant"));
        add_series(plot, reset, noise ? reset->noise_lsb : reset->signal_lsb, _("Reset instant"));
        g_ptr_array_add(plots, plot);
    }
    return plots;
}

char *afe_sampling_format(const AfeSamplingSweep *sweep)
{
    const AfeSensorSettings *best = &sweep->best;
    return best->reset_at > 0
               ? g_strdup_printf("%.0f,%.0f", 100 * best->reset_at, 100 * best->video_at)
               : g_strdup_printf("%.0f", 100 * best->video_at);
}
