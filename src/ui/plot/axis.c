#include "ui/plot/axis.h"

#include "bench/live/scope-trace.h"

#include <math.h>

#define Y_MARGIN 0.06
#define MOST_STEPS 16 /* a finer grid only clutters a large screen */
#define MIN_FILL 0.55
#define LOG_FLOOR_MARGIN 0.2 /* decades below the smallest value, so that a count of 1 shows */

static void include(AfeAxisRange *range, double value)
{
    if (!isfinite(value))
        return;
    range->min = MIN(range->min, value);
    range->max = MAX(range->max, value);
}

static AfeAxisRange never_empty(AfeAxisRange range)
{
    if (range.min > range.max)
        return (AfeAxisRange){0, 1};
    if (range.max - range.min > fabs(range.max) * 1e-9)
        return range;
    double half = fabs(range.max) < 1 && range.max != 0 ? fabs(range.max) / 10 : 1;
    half = MAX(half, fabs(range.max) * 1e-6);
    return (AfeAxisRange){range.min - half, range.max + half};
}

static AfeAxisRange padded(AfeAxisRange range, double share)
{
    double margin = (range.max - range.min) * share;
    return (AfeAxisRange){range.min - margin, range.max + margin};
}

AfeAxisRange afe_plot_x_extent(const AfePlot *plot)
{
    AfeAxisRange range = {INFINITY, -INFINITY};
    gboolean traces = FALSE;
    for (guint i = 0; i < plot->series->len; i++) {
        const AfeSeries *series = plot->series->pdata[i];
        if (series->length == 0)
            continue;
        gsize last = series->length - 1;
        gboolean bins = series->style == AFE_SERIES_STEPS && last > 0;
        include(&range, series->x[0] - (bins ? (series->x[1] - series->x[0]) / 2 : 0));
        include(&range, series->x[last] + (bins ? (series->x[last] - series->x[last - 1]) / 2 : 0));
        traces |= series->style == AFE_SERIES_LINE;
    }
    AfeAxisRange points = range;
    for (guint i = 0; i < plot->rules->len; i++)
        if (g_array_index(plot->rules, AfeRule, i).upright)
            include(&range, g_array_index(plot->rules, AfeRule, i).value);

    /* A bar, a point or a limit line on the frame would be hard to see. */
    gboolean tight = traces && range.min == points.min && range.max == points.max;
    return padded(never_empty(range), tight ? 0 : 0.03);
}

static void include_series(AfeAxisRange *range, const AfeSeries *series, AfeAxisRange x,
                           gboolean log_y)
{
    gsize end = afe_series_search(series, nextafter(x.max, INFINITY));
    for (gsize i = afe_series_search(series, x.min); i < end; i++)
        if (!log_y || series->y[i] > 0)
            include(range, series->y[i]);
}

AfeAxisRange afe_plot_y_extent(const AfePlot *plot, AfeAxisRange x)
{
    AfeAxisRange range = {INFINITY, -INFINITY};
    gboolean bars = FALSE;
    for (guint i = 0; i < plot->series->len; i++) {
        const AfeSeries *series = plot->series->pdata[i];
        include_series(&range, series, x, plot->log_y);
        bars |= series->style == AFE_SERIES_STEPS;
    }
    for (guint i = 0; i < plot->rules->len; i++) {
        const AfeRule *rule = &g_array_index(plot->rules, AfeRule, i);
        if (!rule->upright && (!plot->log_y || rule->value > 0))
            include(&range, rule->value);
    }

    if (plot->log_y && range.min <= range.max) {
        range = (AfeAxisRange){log10(range.min) - LOG_FLOOR_MARGIN, log10(range.max)};
        return (AfeAxisRange){range.min, padded(range, Y_MARGIN).max};
    }
    if (bars && range.min >= 0)
        return (AfeAxisRange){0, range.max > 0 ? range.max * (1 + Y_MARGIN) : 1};
    return padded(never_empty(range), plot->marks->len ? 2 * Y_MARGIN : Y_MARGIN);
}

gboolean afe_axis_range_suits(AfeAxisRange shown, AfeAxisRange data)
{
    double slack = (data.max - data.min) * 0.025;
    return shown.min <= data.min + slack && shown.max >= data.max - slack &&
           data.max - data.min >= (shown.max - shown.min) * MIN_FILL;
}

AfeAxisRange afe_axis_range_zoom(AfeAxisRange range, double pivot, double factor, double min_width)
{
    double width = range.max - range.min;
    min_width = MAX(min_width, MAX(fabs(range.min), fabs(range.max)) * 1e-7);
    double scale = MAX(width / factor, MIN(min_width, width)) / width;
    return (AfeAxisRange){pivot - (pivot - range.min) * scale, pivot + (range.max - pivot) * scale};
}

AfeAxisRange afe_axis_range_confine(AfeAxisRange range, AfeAxisRange bounds)
{
    if (range.max - range.min >= bounds.max - bounds.min)
        return bounds;
    double shift = MAX(bounds.min - range.min, 0) + MIN(bounds.max - range.max, 0);
    return (AfeAxisRange){range.min + shift, range.max + shift};
}

static double round_step(double at_least)
{
    double decade = pow(10, floor(log10(at_least)));
    double digit = at_least / decade;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* Large numbers get an SI prefix. */
static double prefix_for(double magnitude, double from, const char **prefix)
{
    *prefix = magnitude >= 1e9 ? "G" : magnitude >= 1e6 ? "M" : magnitude >= from ? "k" : "";
    return magnitude >= 1e9 ? 1e9 : magnitude >= 1e6 ? 1e6 : magnitude >= from ? 1e3 : 1;
}

void afe_ticks_linear(AfeTicks *ticks, AfeAxisRange range, guint wanted, double min_step)
{
    ticks->count = 0;
    double step = round_step(MAX((range.max - range.min) / CLAMP(wanted, 2, MOST_STEPS), min_step));
    if (!isfinite(step) || step <= 0)
        return;
    double magnitude = MAX(fabs(range.min), fabs(range.max));
    const char *prefix = "";
    double divisor = prefix_for(magnitude, 1e5, &prefix);
    int decimals = (int)MAX(0, -floor(log10(step / divisor) + 1e-9));

    double first = ceil(range.min / step - 1e-9);
    while (ticks->count < AFE_MAX_TICKS &&
           (first + ticks->count) * step <= range.max + step * 1e-9) {
        AfeTick *tick = &ticks->items[ticks->count];
        tick->at = (first + ticks->count++) * step + 0.0;
        if (tick->at == 0)
            g_strlcpy(tick->label, "0", sizeof tick->label);
        else if (decimals > 8 || magnitude >= 1e13)
            g_snprintf(tick->label, sizeof tick->label, "%.6g", tick->at);
        else
            g_snprintf(tick->label, sizeof tick->label, "%.*f%s", decimals, tick->at / divisor,
                       prefix);
    }
}

static void add_log_tick(AfeTicks *ticks, AfeAxisRange range, double value)
{
    if (log10(value) < range.min || log10(value) > range.max || ticks->count == AFE_MAX_TICKS)
        return;
    AfeTick *tick = &ticks->items[ticks->count++];
    const char *prefix = "";
    double divisor = prefix_for(value, 1e4, &prefix);
    tick->at = log10(value);
    g_snprintf(tick->label, sizeof tick->label, "%g%s", value / divisor, prefix);
}

void afe_ticks_log(AfeTicks *ticks, AfeAxisRange range, guint wanted)
{
    double decades = range.max - range.min;
    if (decades < 1) {
        afe_ticks_linear(ticks, (AfeAxisRange){pow(10, range.min), pow(10, range.max)}, wanted / 2,
                         0);
        for (guint i = 0; i < ticks->count; i++)
            ticks->items[i].at = log10(ticks->items[i].at);
        return;
    }
    ticks->count = 0;
    int stride = (int)ceil(MIN(decades, 600) / MAX(wanted, 2));
    int last = (int)MIN(range.max, 300);
    for (int exponent = (int)floor(MAX(range.min, -300)); exponent <= last; exponent += stride) {
        add_log_tick(ticks, range, pow(10, exponent));
        if (decades * 3 <= wanted) {
            add_log_tick(ticks, range, 2 * pow(10, exponent));
            add_log_tick(ticks, range, 5 * pow(10, exponent));
        }
    }
}

char *afe_format_quantity(double value, const char *unit)
{
    const char *prefix = "";
    if (g_strcmp0(unit, "Hz") == 0)
        value /= prefix_for(fabs(value), 1e3, &prefix);
    int digits = value == floor(value) ? 15 : 6;
    return g_strdup_printf("%.*g%s%s%s", digits, value + 0.0, unit && *unit ? " " : "", prefix,
                           unit ? unit : "");
}
