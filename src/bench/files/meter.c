#include "bench/files/meter.h"

#include "analysis/linearity/shifted.h"
#include "analysis/measurements.h"
#include "analysis/order/lag.h"
#include "analysis/order/order.h"
#include "hw/instruments/generator.h"

#define WATCHED_STEPS 64
#define WHOLLY_CHECKED_BYTES (65 << 20)
#define PARTLY_CHECKED_BYTES (2 << 20)

/* One of the four analyses is in use. */
struct AfeMeter {
    AfeNoise *noise;
    AfeDensity *density;
    AfeDensity *unshifted; /* the first file's, while `density` is the second's */
    double offset_gain_ppm;
    AfeOrder *order; /* goes with the density, unless that is of a ready-made histogram */
    AfeInlLine line;
    AfeSpectrum *spectrum;
    AfeLag *lag;

    gboolean at_line_start;
    gboolean has_joined_lines;
    int last;
    int largest_step; /* among the last samples */
};

AfeMeter *afe_meter_new(const AfeAnalyzeOptions *options, guint bits, gsize pixels)
{
    AfeMeter *meter = g_new0(AfeMeter, 1);
    meter->line = options->inl == AFE_ANALYZE_END_POINT ? AFE_INL_END_POINT : AFE_INL_BEST_FIT;
    if (options->test == AFE_ANALYZE_NOISE)
        meter->noise = afe_noise_new(bits, pixels);
    else if (options->test == AFE_ANALYZE_SPECTRUM)
        meter->spectrum = afe_spectrum_new(bits, AFE_SPECTRUM_LENGTH);
    else if (options->test == AFE_ANALYZE_LAG)
        meter->lag = afe_lag_new(bits);
    else
        meter->density = (options->shifted ? afe_density_new_shifted : afe_density_new)(
            bits, options->test == AFE_ANALYZE_RAMP ? AFE_DENSITY_RAMP : AFE_DENSITY_SINE);
    if (meter->density && !options->shifted)
        afe_density_allow_part(meter->density, options->codes);
    if (meter->density)
        meter->order = afe_order_new(bits, options->test == AFE_ANALYZE_RAMP);
    return meter;
}

void afe_meter_free(AfeMeter *meter)
{
    g_clear_pointer(&meter->noise, afe_noise_free);
    g_clear_pointer(&meter->density, afe_density_free);
    g_clear_pointer(&meter->unshifted, afe_density_free);
    g_clear_pointer(&meter->order, afe_order_free);
    g_clear_pointer(&meter->spectrum, afe_spectrum_free);
    g_clear_pointer(&meter->lag, afe_lag_free);
    g_free(meter);
}

void afe_meter_expect_size(AfeMeter *meter, guint64 file_bytes)
{
    if (meter->order && file_bytes > WHOLLY_CHECKED_BYTES)
        afe_order_thin(meter->order, (guint)(file_bytes / PARTLY_CHECKED_BYTES));
}

void afe_meter_follow(AfeMeter *meter, AfeMeter *unshifted, double offset_gain_ppm)
{
    meter->offset_gain_ppm = offset_gain_ppm;
    meter->unshifted = g_steal_pointer(&unshifted->density);
    meter->has_joined_lines = unshifted->has_joined_lines;
    g_clear_pointer(&meter->order, afe_order_free);
    meter->order = g_steal_pointer(&unshifted->order);
    if (meter->order)
        afe_order_next_record(meter->order);
}

static void add_to_density(AfeMeter *meter, const guint16 *samples, gsize count)
{
    if (meter->at_line_start && ABS(samples[0] - meter->last) > 2 * meter->largest_step + 1)
        afe_meter_break(meter);
    else
        meter->has_joined_lines |= meter->at_line_start;
    meter->at_line_start = FALSE;
    afe_density_add(meter->density, samples, count);
    if (meter->order)
        afe_order_add(meter->order, samples, count);

    meter->last = samples[count - 1];
    if (count > WATCHED_STEPS)
        meter->largest_step = 0;
    for (gsize i = count > WATCHED_STEPS ? count - WATCHED_STEPS : 1; i < count; i++)
        meter->largest_step = MAX(meter->largest_step, ABS(samples[i] - samples[i - 1]));
}

void afe_meter_add(AfeMeter *meter, const guint16 *samples, gsize count)
{
    if (meter->noise)
        afe_noise_add(meter->noise, samples, count);
    else if (meter->density)
        add_to_density(meter, samples, count);
    else if (meter->lag)
        afe_lag_add(meter->lag, samples, count);
    else
        afe_spectrum_add(meter->spectrum, samples, count);
}

void afe_meter_break(AfeMeter *meter)
{
    meter->at_line_start = FALSE;
    if (meter->order)
        afe_order_next_record(meter->order);
    if (meter->density)
        afe_density_next_record(meter->density);
    else if (meter->spectrum)
        afe_spectrum_next_record(meter->spectrum);
    else if (meter->lag)
        afe_lag_next_record(meter->lag);
}

void afe_meter_next_line(AfeMeter *meter)
{
    if (meter->density)
        meter->at_line_start = TRUE;
    else
        afe_meter_break(meter);
}

gboolean afe_meter_has_joined_lines(const AfeMeter *meter)
{
    return meter->has_joined_lines;
}

void afe_meter_add_counts(AfeMeter *meter, const guint64 *counts)
{
    g_clear_pointer(&meter->order, afe_order_free);
    if (meter->noise)
        afe_noise_add_counts(meter->noise, counts);
    else
        afe_density_add_counts(meter->density, counts);
}

AfeNoise *afe_meter_noise(AfeMeter *meter)
{
    return meter->noise;
}

static AfeLinearity *find_linearity(AfeMeter *meter)
{
    if (!meter->unshifted)
        return afe_density_analyse(meter->density, meter->line);
    AfeShiftOptions options = {
        .line = meter->line,
        .distortion_dbc = AFE_UNSTATED_DISTORTION_DBC,
        .offset_gain_ppm = meter->offset_gain_ppm,
        .required = TRUE,
    };
    return afe_density_analyse_shifted(meter->unshifted, meter->density, &options);
}

void afe_meter_report(AfeMeter *meter, AfeRun *run, const char *channel, double rate_hz)
{
    if (meter->density) {
        g_autoptr(AfeLinearity) linearity = find_linearity(meter);
        afe_run_add_summary(run, channel, &linearity->summary);
        afe_run_add_linearity(run, channel, linearity);
        g_autoptr(AfeOrderResult) order = meter->order ? afe_order_analyse(meter->order) : NULL;
        if (order)
            afe_run_add_order(run, channel, order);
    } else if (meter->lag) {
        afe_run_add_lag(run, channel, meter->lag);
    } else {
        g_autoptr(AfeDynamics) dynamics = afe_spectrum_analyse(meter->spectrum);
        afe_run_add_measurement(run, "samples", channel, (double)dynamics->samples, NAN);
        afe_run_add_dynamics(run, channel, dynamics, rate_hz);
    }
}
