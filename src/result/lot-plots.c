/* A lot's histograms and trends. */
#include "base/i18n.h"
#include "result/lot.h"
#include "result/measurements.h"

#define MIN_HISTOGRAM_BINS 15
#define MAX_HISTOGRAM_BINS 60
#define MOST_STATION_COLOURS 6
#define OFF_SCALE_COLOUR 0xa51d2d

/* The channels that share a plot, and the values that it has room for. */
typedef struct {
    const AfeLot *lot;
    AfeLotStatistic *const *channels;
    guint count;
    double low;
    double high;
} Scale;

static double value_at(const Scale *scale, guint channel, guint attempt)
{
    return scale->channels[channel]->values[attempt];
}

static gboolean is_off_scale(const Scale *scale, double value)
{
    return value < scale->low || value > scale->high;
}

/* One dead part must not squeeze all others into a line. So the scale ends beyond the limits by
 * as much as the limits and the values within them span, unless those values are the minority. */
static Scale find_scale(const AfeLot *lot, AfeLotStatistic *const *channels, guint count)
{
    Scale scale = {lot, channels, count, -INFINITY, INFINITY};
    const AfeLimit *limit = &channels[0]->limit;
    double low = fmin(limit->low, limit->high), high = fmax(limit->low, limit->high);
    int majority = 0;
    for (guint c = 0; c < count; c++) {
        for (guint i = 0; i < lot->attempts->len; i++) {
            double value = value_at(&scale, c, i);
            if (value < limit->low || value > limit->high) {
                majority--;
            } else if (isfinite(value)) {
                majority++;
                low = fmin(low, value);
                high = fmax(high, value);
            }
        }
    }
    if (majority > 0 && high > low) {
        scale.low = low - (high - low);
        scale.high = high + (high - low);
    }
    return scale;
}

static AfePlot *start_plot(const Scale *scale, const char *x_label, const char *y_label,
                           gboolean upright)
{
    const AfeLotStatistic *first = scale->channels[0];
    g_autofree char *title = afe_measurement_nth_title(
        first->name, scale->count == 1 ? first->channel : NULL, first->occurrence);
    AfePlot *plot = afe_plot_new(title, x_label, upright ? first->unit : NULL, y_label,
                                 upright ? NULL : first->unit);
    plot->simulated = scale->lot->simulated;
    afe_plot_add_limit(plot, first->limit.low, upright);
    afe_plot_add_limit(plot, first->limit.high, upright);
    return plot;
}

/* The value that a histogram shows of an attempt, or NAN. */
static double shown_value(const Scale *scale, guint channel, guint attempt)
{
    double value = value_at(scale, channel, attempt);
    return g_array_index(scale->lot->attempts, AfeLotAttempt, attempt).decides &&
                   !is_off_scale(scale, value)
               ? value
               : NAN;
}

typedef struct {
    double first; /* the middle of the lowest */
    double width;
    gsize count;
} Bars;

/* The square-root rule. Whole numbers get an odd whole width, which puts none on a bar's edge. */
static Bars find_bars(const Scale *scale)
{
    double min = NAN, max = NAN, shown = 0;
    gboolean whole = TRUE;
    Bars bars = {0};
    for (guint c = 0; c < scale->count; c++) {
        for (guint i = 0; i < scale->lot->attempts->len; i++) {
            double value = shown_value(scale, c, i);
            if (isnan(value))
                continue;
            min = fmin(min, value);
            max = fmax(max, value);
            whole &= value == floor(value);
            shown += 1.0 / scale->count;
        }
    }
    bars.first = min;
    bars.width = (max - min) / CLAMP(ceil(sqrt(shown)), MIN_HISTOGRAM_BINS, MAX_HISTOGRAM_BINS);
    if (whole)
        bars.width = 2 * floor(ceil(bars.width) / 2) + 1;
    else if (bars.width == 0)
        bars.width = fabs(max) / 100;
    /* An empty bar at each end brings the outline down to the axis. */
    bars.count = isnormal(bars.width) ? (gsize)lround((max - min) / bars.width) + 3 : 0;
    return bars;
}

static void add_histogram(AfePlot *plot, const Scale *scale, const Bars *bars, guint channel)
{
    /* A lone channel is not in its own colour: red bars would read as failed parts. */
    const char *name = scale->count > 1 ? scale->channels[channel]->channel : NULL;
    AfeSeries *series = afe_plot_add_series(plot, name ? afe_translate(name) : "",
                                            afe_plot_channel_colour(name, channel), bars->count);
    series->style = AFE_SERIES_STEPS;
    for (gsize i = 0; i < bars->count; i++)
        series->x[i] = bars->first + ((double)i - 1) * bars->width;
    for (guint i = 0; i < scale->lot->attempts->len; i++) {
        double value = shown_value(scale, channel, i);
        if (!isnan(value))
            series->y[lround((value - bars->first) / bars->width) + 1]++;
    }
}

static guint count_parts_off_scale(const Scale *scale)
{
    guint parts = 0;
    for (guint i = 0; i < scale->lot->attempts->len; i++) {
        gboolean off = FALSE;
        for (guint c = 0; c < scale->count; c++)
            off |= is_off_scale(scale, value_at(scale, c, i));
        parts += off && g_array_index(scale->lot->attempts, AfeLotAttempt, i).decides;
    }
    return parts;
}

AfePlot *afe_lot_plot_distribution(const AfeLot *lot, AfeLotStatistic *const *channels, guint count)
{
    Scale scale = find_scale(lot, channels, count);
    Bars bars = find_bars(&scale);
    guint off_scale = count_parts_off_scale(&scale);
    g_autofree char *y_label =
        off_scale ? g_strdup_printf(_("Parts (%u off scale)"), off_scale) : g_strdup(_("Parts"));
    AfePlot *plot = start_plot(&scale, _("Value"), y_label, TRUE);
    for (guint c = 0; c < count && bars.count > 0; c++)
        add_histogram(plot, &scale, &bars, c);
    return plot;
}

#define EVERY_STATION G_MAXUINT

static void add_points(AfePlot *plot, const Scale *scale, guint station, gboolean off_scale,
                       const char *label, guint32 colour)
{
    const GArray *attempts = scale->lot->attempts;
    AfeSeries *series =
        afe_plot_add_series(plot, label, colour, (gsize)attempts->len * scale->count);
    series->style = AFE_SERIES_POINTS;
    series->length = 0;
    for (guint i = 0; i < attempts->len; i++) {
        if (station != EVERY_STATION &&
            g_array_index(attempts, AfeLotAttempt, i).station != station)
            continue;
        for (guint c = 0; c < scale->count; c++) {
            double value = value_at(scale, c, i);
            if (isnan(value) || is_off_scale(scale, value) != off_scale)
                continue;
            series->x[series->length] = i + 1;
            series->y[series->length++] = CLAMP(value, scale->low, scale->high);
        }
    }
    if (series->length == 0)
        g_ptr_array_remove(plot->series, series);
}

AfePlot *afe_lot_plot_trend(const AfeLot *lot, AfeLotStatistic *const *channels, guint count)
{
    Scale scale = find_scale(lot, channels, count);
    AfePlot *plot = start_plot(&scale, _("Attempt, in the order of testing"), _("Value"), FALSE);
    const GArray *stations = lot->station_yields;
    gboolean coloured = stations->len > 1 && stations->len <= MOST_STATION_COLOURS;
    if (!coloured)
        add_points(plot, &scale, EVERY_STATION, FALSE, "", afe_plot_channel_colour(NULL, 0));
    for (guint i = 0; coloured && i < stations->len; i++)
        add_points(plot, &scale, i, FALSE, g_array_index(stations, AfeLotStation, i).name,
                   afe_plot_channel_colour(NULL, i));
    add_points(plot, &scale, EVERY_STATION, TRUE, _("off scale"), OFF_SCALE_COLOUR);
    return plot;
}
