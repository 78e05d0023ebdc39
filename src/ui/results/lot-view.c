#include "ui/results/lot-view.h"

#include "base/i18n.h"
#include "result/format.h"
#include "result/lot-tables.h"
#include "ui/results/saving.h"
#include "ui/results/sheets.h"
#include "ui/results/yield-view.h"
#include "ui/widgets/forms.h"

struct _AfeLotView {
    GtkBox parent;
    GtkLabel *title;
    GtkWidget *simulated;
    AfeYieldView *yield;
    AfeSheets *sheets;
    AfeLot *lot;
};

G_DEFINE_FINAL_TYPE(AfeLotView, afe_lot_view, GTK_TYPE_BOX)

static void show_statistic(AfeLotView *self, AfeLotStatistic *statistic)
{
    g_autoptr(AfePlot) distribution = afe_lot_plot_distribution(self->lot, &statistic, 1);
    g_autoptr(AfePlot) trend = afe_lot_plot_trend(self->lot, &statistic, 1);
    afe_sheets_set_plots(self->sheets, distribution, trend);
}

static AfeGridView *add_statistics(AfeLotView *self, const char *title, AfeGrid *grid)
{
    AfeGridView *view = afe_sheets_add_grid(self->sheets, title, grid);
    if (view)
        afe_follow(view, "row-selected", show_statistic, self);
    return view;
}

static void show_title(AfeLotView *self)
{
    const AfeLot *lot = self->lot;
    g_autofree char *chip = g_utf8_strup(lot->chip ? lot->chip : "", -1);
    g_autofree char *name = afe_format_line(lot->lot);
    g_autofree char *title = lot->lot ? g_strdup_printf(_("%s · Lot %s"), chip, name)
                                      : g_strdup_printf(_("%s · All matching parts"), chip);
    afe_label_show(self->title, title);
    gtk_widget_set_visible(self->simulated, lot->simulated);
}

void afe_lot_view_show(AfeLotView *self, AfeLot *lot)
{
    g_autoptr(AfeLot) old = self->lot;
    afe_sheets_clear(self->sheets);
    self->lot = afe_lot_ref(lot);
    show_title(self);
    afe_yield_view_show(self->yield, &lot->yield);

    AfeSheets *sheets = self->sheets;
    AfeGridView *statistics =
        add_statistics(self, _("Measurements"), afe_grid_statistics(lot, AFE_GRID_ALL));
    add_statistics(self, _("Passed Parts"), afe_grid_passed_statistics(lot));
    g_autoptr(GPtrArray) facts = afe_describe_lot(lot);
    afe_sheets_add_grid(sheets, _("Pareto of Failures"),
                        afe_grid_failures(lot, AFE_GRID_EVERY_ROW));
    afe_sheets_add_grid(sheets, _("To Pull"), afe_grid_lot_parts(lot, lot->to_pull));
    afe_sheets_add_grid(sheets, _("Undecided"), afe_grid_lot_parts(lot, lot->undecided));
    afe_sheets_add_grid(sheets, _("Waived"), afe_grid_lot_parts(lot, lot->waived));
    afe_sheets_add_grid(sheets, _("Stations"), afe_grid_stations(lot, AFE_GRID_EVERY_ROW));
    afe_sheets_add_grid(sheets, _("Bins"), afe_grid_bins(lot));
    afe_sheets_add_facts(sheets, _("Conditions"), facts, NULL);
    afe_sheets_add_warnings(sheets, lot->warnings);
    if (!statistics)
        return;
    /* The one with the lowest Cpk is the first that an engineer looks for. */
    g_autoptr(GPtrArray) ranked = afe_lot_rank_by_cpk(lot);
    AfeLotStatistic *first = ranked->len ? ranked->pdata[0] : lot->statistics->pdata[0];
    afe_grid_view_select(statistics, first);
    show_statistic(self, first);
}

static void on_report(AfeLotView *self)
{
    afe_save_lot_report(GTK_WIDGET(self), self->lot);
}

static void afe_lot_view_dispose(GObject *object)
{
    G_OBJECT_CLASS(afe_lot_view_parent_class)->dispose(object);
    g_clear_pointer(&AFE_LOT_VIEW(object)->lot, afe_lot_unref);
}

static void afe_lot_view_class_init(AfeLotViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_lot_view_dispose;
    afe_types_ensure(AFE_TYPE_SHEETS, AFE_TYPE_YIELD_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("lot-view.ui"));
    afe_class_bind_children(widget_class, AfeLotView, title, simulated, yield, sheets);
    afe_class_add_action(widget_class, "lot.report", G_CALLBACK(on_report));
}

static void afe_lot_view_init(AfeLotView *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
