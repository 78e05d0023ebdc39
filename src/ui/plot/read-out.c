/* What the plot says about the place under the pointer. */
#include "ui/plot/scene.h"

#include "bench/live/scope-trace.h"

#include <math.h>

static void append_line(GString *markup, const char *label, double value, const char *unit)
{
    g_autofree char *quantity = afe_format_quantity(value, unit);
    g_autofree char *line = g_markup_printf_escaped("%s  <b>%s</b>", label ? label : "", quantity);
    g_string_append(markup, line);
}

/* The x of the point nearest to `x`, among all series. */
static double snap(const AfePlot *plot, double x)
{
    double best = NAN;
    for (guint i = 0; i < plot->series->len; i++) {
        const AfeSeries *series = plot->series->pdata[i];
        double nearest = series->length ? series->x[afe_series_nearest(series, x)] : NAN;
        if (isnan(best) || fabs(nearest - x) < fabs(best - x))
            best = nearest;
    }
    return isnan(best) ? round(x) : best;
}

char *afe_scene_describe(const AfeScene *scene)
{
    const AfePlot *plot = scene->plot;
    double x = snap(plot, afe_scene_x_from_widget(scene, scene->pointer.x));
    GString *markup = g_string_new(NULL);
    append_line(markup, plot->x_label, x, plot->x_unit);
    if (scene->plot->image)
        append_line(g_string_append_c(markup, '\n'), plot->y_label,
                    floor(afe_scene_y_from_widget(scene, scene->pointer.y)), plot->y_unit);

    for (guint i = 0; i < plot->series->len; i++) {
        const AfeSeries *series = plot->series->pdata[i];
        if (series->length == 0)
            continue;
        gsize at = afe_series_nearest(series, x);
        /* Channels take turns, so a line's nearest point may lie a little to one side. */
        gboolean joined = series->style == AFE_SERIES_LINE && series->length > 1;
        gsize last = series->length - 1;
        double reach = joined ? 2 * (series->x[last] - series->x[0]) / (double)last : 0;
        if (fabs(series->x[at] - x) > reach || isnan(series->y[at]))
            continue;
        g_string_append_printf(markup, "\n<span foreground='#%06x'>●</span> ", series->colour);
        append_line(markup, series->label && *series->label ? series->label : plot->y_label,
                    series->y[at], plot->y_unit);
        if (series->x[at] != x) {
            g_autofree char *place = afe_format_quantity(series->x[at], NULL);
            g_string_append_printf(markup, "  <span alpha='60%%'>@ %s</span>", place);
        }
    }
    return g_string_free(markup, FALSE);
}
