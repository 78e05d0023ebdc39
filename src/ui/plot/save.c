/* The plot view's "Save" items. What is saved is the plot as it stood when the item was chosen. */
#include "ui/plot/plot-view-private.h"

#include "base/i18n.h"
#include "bench/live/scope-trace.h"
#include "io/plot/plot-file.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/widgets.h"

#include <math.h>
#include <string.h>

#define PENDING "afe-pending-save"

static void copy_series(AfePlot *part, const AfeSeries *series, AfeAxisRange x)
{
    gsize first = afe_series_search(series, x.min);
    gsize length = afe_series_search(series, nextafter(x.max, INFINITY)) - first;
    if (length == 0)
        return;
    AfeSeries *copy = afe_plot_add_series(part, series->label, series->colour, length);
    copy->style = series->style;
    copy->dashed = series->dashed;
    memcpy(copy->x, series->x + first, length * sizeof *copy->x);
    memcpy(copy->y, series->y + first, length * sizeof *copy->y);
}

static AfePlot *copy_part(const AfePlot *plot, AfeAxisRange x)
{
    AfePlot *part =
        afe_plot_new(plot->title, plot->x_label, plot->x_unit, plot->y_label, plot->y_unit);
    part->log_y = plot->log_y;
    part->simulated = plot->simulated;
    part->image = plot->image ? afe_image_ref(plot->image) : NULL;
    for (guint i = 0; i < plot->series->len; i++)
        copy_series(part, plot->series->pdata[i], x);
    for (guint i = 0; i < plot->rules->len; i++) {
        const AfeRule *rule = &g_array_index(plot->rules, AfeRule, i);
        if (!rule->upright || (rule->value >= x.min && rule->value <= x.max))
            g_array_append_val(part->rules, *rule);
    }
    for (guint i = 0; i < plot->marks->len; i++) {
        const AfeMark *mark = &g_array_index(plot->marks, AfeMark, i);
        if (mark->x >= x.min && mark->x <= x.max)
            g_array_append_val(part->marks, *mark);
    }
    return part;
}

static gboolean save_plot(gpointer plot, const char *path, GError **error)
{
    return afe_plot_save(plot, path, NULL, error);
}

static void on_plot_path(GtkWidget *widget, const char *path)
{
    afe_widget_save_file(widget, path, save_plot, g_object_steal_data(G_OBJECT(widget), PENDING),
                         (GDestroyNotify)afe_plot_unref);
}

static char *suggest_name(const AfePlot *plot, const char *extension)
{
    g_autofree char *name = g_utf8_strdown(plot->title ? plot->title : _("Plot"), -1);
    name[strcspn(name, ":")] = '\0';
    return g_strconcat(g_strdelimit(name, " /", '-'), extension, NULL);
}

static void on_save_picture(GtkWidget *widget, const char *action G_GNUC_UNUSED,
                            GVariant *parameter G_GNUC_UNUSED)
{
    AfePlotView *self = AFE_PLOT_VIEW(widget);
    const char *filters[] = {_("PNG image"), "png", _("SVG drawing"), "svg", _("PDF document"),
                             "pdf",          NULL};
    g_autofree char *name = suggest_name(self->scene.plot, ".png");
    g_object_set_data_full(G_OBJECT(self), PENDING, copy_part(self->scene.plot, self->scene.x),
                           (GDestroyNotify)afe_plot_unref);
    afe_file_dialog_save(widget, _("Save Picture"), name, filters, on_plot_path);
}

static void on_save_data(GtkWidget *widget, const char *action G_GNUC_UNUSED,
                         GVariant *parameter G_GNUC_UNUSED)
{
    AfePlot *plot = AFE_PLOT_VIEW(widget)->scene.plot;
    const char *filters[] = {_("CSV table"), "csv", _("NumPy array"), "npy", NULL};
    g_autofree char *name = suggest_name(plot, ".csv");
    g_object_set_data_full(G_OBJECT(widget), PENDING, afe_plot_ref(plot),
                           (GDestroyNotify)afe_plot_unref);
    afe_file_dialog_save(widget, _("Save Data"), name, filters, on_plot_path);
}

void afe_plot_view_install_saving(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "plot.save-picture", NULL, on_save_picture);
    gtk_widget_class_install_action(class, "plot.save-data", NULL, on_save_data);
}
