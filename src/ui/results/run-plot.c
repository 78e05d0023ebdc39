#include "ui/results/run-plot.h"

/* Other channels' curves stay in their places, but empty, so that each keeps its colour. */
static GPtrArray *mute_others(const AfeRun *run, const char *channel, GArray *no_marks)
{
    GPtrArray *curves = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; run && i < run->curves->len; i++) {
        AfeCurve *curve = g_memdup2(run->curves->pdata[i], sizeof *curve);
        if (channel && g_strcmp0(curve->channel, channel) != 0) {
            curve->length = 0;
            curve->low = curve->high = NAN;
            curve->marks = no_marks;
        }
        g_ptr_array_add(curves, curve);
    }
    return curves;
}

AfePlot *afe_run_plot(const AfeRun *run, const AfeRun *second, const char *name,
                      const char *channel)
{
    if (!afe_run_find_curve(run, name, channel) &&
        !(second && afe_run_find_curve(second, name, channel)))
        channel = NULL;
    g_autoptr(GArray) no_marks = g_array_new(FALSE, FALSE, sizeof(AfeMark));
    g_autoptr(GPtrArray) first_curves = mute_others(run, channel, no_marks);
    g_autoptr(GPtrArray) second_curves = mute_others(second, channel, no_marks);
    AfeRun views[] = {*run, second ? *second : *run};
    views[0].curves = first_curves;
    views[1].curves = second_curves;

    AfePlot *plot =
        second ? afe_plot_overlay(&views[0], &views[1], name) : afe_plot_from_run(&views[0], name);
    for (guint i = plot ? plot->series->len : 0; i-- > 0;)
        if (((AfeSeries *)plot->series->pdata[i])->length == 0)
            g_ptr_array_remove_index(plot->series, i);
    return plot;
}
