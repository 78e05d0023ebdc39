#include "result/plot.h"

#include "base/i18n.h"

#include <string.h>

static void free_series(gpointer data)
{
    AfeSeries *series = data;
    g_free(series->label);
    g_free(series->x);
    g_free(series->y);
    g_free(series);
}

static void clear_plot(gpointer data)
{
    AfePlot *plot = data;
    g_free(plot->title);
    g_free(plot->x_label);
    g_free(plot->x_unit);
    g_free(plot->y_label);
    g_free(plot->y_unit);
    g_ptr_array_unref(plot->series);
    g_array_unref(plot->rules);
    g_array_unref(plot->marks);
    g_clear_pointer(&plot->image, afe_image_unref);
}

AfePlot *afe_plot_new(const char *title, const char *x_label, const char *x_unit,
                      const char *y_label, const char *y_unit)
{
    AfePlot *plot = g_atomic_rc_box_new0(AfePlot);
    plot->title = g_strdup(title);
    plot->x_label = g_strdup(x_label);
    plot->x_unit = g_strdup(x_unit);
    plot->y_label = g_strdup(y_label);
    plot->y_unit = g_strdup(y_unit);
    plot->series = g_ptr_array_new_with_free_func(free_series);
    plot->rules = g_array_new(FALSE, FALSE, sizeof(AfeRule));
    plot->marks = g_array_new(FALSE, FALSE, sizeof(AfeMark));
    return plot;
}

AfePlot *afe_plot_ref(AfePlot *plot)
{
    return g_atomic_rc_box_acquire(plot);
}

void afe_plot_unref(AfePlot *plot)
{
    g_atomic_rc_box_release_full(plot, clear_plot);
}

AfeSeries *afe_plot_add_series(AfePlot *plot, const char *label, guint32 colour, gsize length)
{
    AfeSeries *series = g_new(AfeSeries, 1);
    *series = (AfeSeries){
        .label = g_strdup(label),
        .colour = colour,
        .length = length,
        .x = g_new0(double, length),
        .y = g_new0(double, length),
    };
    g_ptr_array_add(plot->series, series);
    return series;
}

void afe_plot_add_rule(AfePlot *plot, double value, gboolean upright, const char *label)
{
    AfeRule rule = {.value = value, .upright = upright};
    afe_label_copy(rule.label, sizeof rule.label, label);
    g_array_append_val(plot->rules, rule);
}

void afe_plot_add_landmark(AfePlot *plot, double x, const char *label)
{
    afe_plot_add_rule(plot, x, TRUE, label);
    g_array_index(plot->rules, AfeRule, plot->rules->len - 1).neutral = TRUE;
}

GStrv afe_plot_names(const AfeRun *run)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (guint i = 0; i < run->curves->len; i++) {
        const AfeCurve *curve = run->curves->pdata[i];
        if (afe_run_find_curve(run, curve->name, NULL) == curve &&
            !g_str_has_prefix(curve->name, AFE_CURVE_FIT_PREFIX))
            g_strv_builder_add(names, curve->name);
    }
    return g_strv_builder_end(names);
}

void afe_plot_add_limit(AfePlot *plot, double value, gboolean upright)
{
    if (!isfinite(value))
        return;
    for (guint i = 0; i < plot->rules->len; i++)
        if (g_array_index(plot->rules, AfeRule, i).value == value)
            return;
    g_autofree char *label = g_strdup_printf(_("limit %g"), value);
    afe_plot_add_rule(plot, value, upright, label);
}

/* A stimulus past both rails piles samples into the end codes, which would flatten the rest. */
static gboolean has_towering_ends(const AfeCurve *curve)
{
    if (curve->length < 3)
        return FALSE;
    double inner = 0;
    for (gsize i = 1; i + 1 < curve->length; i++)
        inner = fmax(inner, curve->y[i]);
    return inner > 0 && fmin(curve->y[0], curve->y[curve->length - 1]) > 3 * inner;
}

static AfeSeries *add_curve(AfePlot *plot, const AfeCurve *curve, const char *label, guint32 colour)
{
    AfeSeries *series = afe_plot_add_series(plot, label, colour, curve->length);
    for (gsize i = 0; i < curve->length; i++) {
        series->x[i] = curve->x[i];
        series->y[i] = curve->y[i];
    }
    if (strstr(curve->name, "histogram")) {
        series->style = AFE_SERIES_STEPS;
        plot->log_y |= has_towering_ends(curve);
    }
    afe_plot_add_limit(plot, curve->low, FALSE);
    afe_plot_add_limit(plot, curve->high, FALSE);
    return series;
}

static AfePlot *new_plot_for(const AfeCurve *curve)
{
    return afe_plot_new(curve->title ? afe_translate(curve->title) : curve->name,
                        afe_translate(curve->x_label), curve->x_unit, afe_translate(curve->y_label),
                        curve->y_unit);
}

AfePlot *afe_plot_from_run(const AfeRun *run, const char *name)
{
    const AfeCurve *first = afe_run_find_curve(run, name, NULL);
    if (!first)
        return NULL;

    AfePlot *plot = new_plot_for(first);
    plot->simulated = run->simulated;
    g_autofree char *fit_name = g_strconcat(AFE_CURVE_FIT_PREFIX, name, NULL);
    for (guint i = 0, index = 0; i < run->curves->len; i++) {
        const AfeCurve *curve = run->curves->pdata[i];
        if (!g_str_equal(curve->name, name))
            continue;
        guint32 colour = afe_plot_channel_colour(curve->channel, index++);
        AfeSeries *series = add_curve(plot, curve, afe_translate(curve->channel), colour);
        const AfeCurve *fit = afe_run_find_curve(run, fit_name, curve->channel);
        if (fit) {
            series->style = AFE_SERIES_POINTS;
            add_curve(plot, fit, NULL, colour)->dashed = TRUE;
        }
        g_array_append_vals(plot->marks, curve->marks->data, curve->marks->len);
    }
    return plot;
}

/* Halfway to white: dashes alone do not tell two noisy traces apart. */
static guint32 paler(guint32 colour)
{
    return ((colour & 0xfefefe) >> 1) + 0x808080;
}

static void overlay_run(AfePlot *plot, const AfeRun *run, const char *name, gboolean second)
{
    guint index = 0;
    for (guint i = 0; i < run->curves->len; i++) {
        const AfeCurve *curve = run->curves->pdata[i];
        if (!g_str_equal(curve->name, name))
            continue;
        long long id = run->id;
        g_autofree char *label =
            curve->channel ? g_strdup_printf(_("run %lld, %s"), id, afe_translate(curve->channel))
                           : g_strdup_printf(_("run %lld"), id);
        guint32 colour = afe_plot_channel_colour(curve->channel, index++);
        add_curve(plot, curve, label, second ? paler(colour) : colour)->dashed = second;
        plot->simulated |= run->simulated;
    }
}

AfePlot *afe_plot_overlay(const AfeRun *first, const AfeRun *second, const char *name)
{
    const AfeCurve *curve = afe_run_find_curve(first, name, NULL);
    if (!curve)
        curve = afe_run_find_curve(second, name, NULL);
    if (!curve)
        return NULL;

    AfePlot *plot = new_plot_for(curve);
    overlay_run(plot, first, name, FALSE);
    overlay_run(plot, second, name, TRUE);
    return plot;
}

guint32 afe_plot_channel_colour(const char *channel, guint index)
{
    /* From the GNOME palette: each reads on both a light and a dark background. */
    static const guint32 by_index[] = {0x3584e4, 0xe66100, 0x26a269, 0xa347ba, 0xc88800, 0x2190a4};

    if (g_strcmp0(channel, "red") == 0)
        return 0xe01b24;
    if (g_strcmp0(channel, "green") == 0)
        return 0x26a269;
    if (g_strcmp0(channel, "blue") == 0)
        return 0x3584e4;
    return by_index[index % G_N_ELEMENTS(by_index)];
}

char *afe_plot_axis_title(const char *label, const char *unit)
{
    if (!unit || !*unit)
        return g_strdup(label ? label : "");
    return label && *label ? g_strdup_printf("%s (%s)", label, unit) : g_strdup(unit);
}
