#include "ui/results/run-view.h"

#include "base/i18n.h"
#include "bench/run/sweep.h"
#include "result/describe-standing.h"
#include "result/format.h"
#include "result/run-tables.h"
#include "ui/results/run-plot.h"
#include "ui/results/saving.h"
#include "ui/results/sheets.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

struct _AfeRunView {
    GtkBox parent;
    GtkLabel *verdict;
    GtkLabel *title;
    GtkWidget *simulated;
    GtkWidget *retest;
    GtkLabel *reason;
    AfeSheets *sheets;
    GtkDropDown *curve;
    GtkDropDown *channel;

    AfeRun *run;
    AfeRun *second;
    gboolean choosing; /* both pickers are being set, and the plot can wait */
};

G_DEFINE_FINAL_TYPE(AfeRunView, afe_run_view, GTK_TYPE_BOX)

static AfePlot *new_plot(AfeRunView *self, const char *name)
{
    return afe_run_plot(self->run, self->second, name, afe_picker_get(self->channel));
}

/* DNL and INL are read together. A plan's suffix follows the name. */
static void show_curve(AfeRunView *self)
{
    const char *name = afe_picker_get(self->curve);
    if (!name || self->choosing)
        return;
    gboolean paired = g_str_has_prefix(name, "dnl") || g_str_has_prefix(name, "inl");
    g_autofree char *left = paired ? g_strconcat("dnl", name + 3, NULL) : g_strdup(name);
    g_autofree char *right = paired ? g_strconcat("inl", name + 3, NULL) : NULL;
    g_autoptr(AfePlot) first = new_plot(self, left);
    g_autoptr(AfePlot) second = right ? new_plot(self, right) : NULL;
    afe_sheets_set_plots(self->sheets, first, second);
}

static void add_curves(AfePickerItems *items, const AfeRun *run, const AfeRun *listed)
{
    g_auto(GStrv) names = afe_plot_names(run);
    for (GStrv name = names; *name; name++) {
        const AfeCurve *curve = afe_run_find_curve(run, *name, NULL);
        if (!listed || !afe_run_find_curve(listed, *name, NULL))
            afe_picker_items_add(items, *name, curve->title ? afe_translate(curve->title) : *name);
    }
}

static void list_channels(AfeRunView *self)
{
    AfePickerItems items = {0};
    afe_picker_items_add(&items, NULL, _("All channels"));
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < self->run->curves->len; i++) {
        const AfeCurve *curve = self->run->curves->pdata[i];
        if (curve->channel && g_hash_table_add(seen, curve->channel))
            afe_picker_items_add(&items, curve->channel, afe_translate(curve->channel));
    }
    gtk_widget_set_visible(GTK_WIDGET(self->channel), items.keys->len > 2);
    afe_picker_fill(self->channel, &items);
    afe_picker_set(self->channel, NULL);
}

static void on_row_selected(AfeRunView *self, const AfeMeasurement *measurement)
{
    self->choosing = TRUE;
    if (measurement && measurement->curve && afe_picker_set(self->curve, measurement->curve) &&
        !(measurement->verdict > AFE_VERDICT_PASS &&
          afe_picker_set(self->channel, measurement->channel)))
        afe_picker_set(self->channel, NULL);
    self->choosing = FALSE;
    show_curve(self);
}

static void list_curves(AfeRunView *self, const AfeMeasurement *culprit)
{
    AfePickerItems items = {0};
    add_curves(&items, self->run, NULL);
    if (self->second)
        add_curves(&items, self->second, self->run);
    gtk_widget_set_visible(GTK_WIDGET(self->curve), items.keys != NULL);
    self->choosing = TRUE;
    list_channels(self);
    if (!items.keys)
        return;
    afe_picker_fill(self->curve, &items);
    if (!afe_picker_set(self->curve, "dnl"))
        gtk_drop_down_set_selected(self->curve, 0);
    on_row_selected(self, culprit);
}

static void add_table(AfeRunView *self, const char *title, AfeGrid *grid,
                      const AfeMeasurement *selected)
{
    AfeGridView *view = afe_sheets_add_grid(self->sheets, title, grid);
    if (!view)
        return;
    afe_grid_view_select(view, selected);
    afe_follow(view, "row-selected", on_row_selected, self);
}

static char *name_of(const AfeRun *run)
{
    g_autoptr(GPtrArray) parts = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    if (run->chip)
        g_ptr_array_add(parts, g_utf8_strup(run->chip, -1));
    if (run->serial)
        g_ptr_array_add(parts, afe_format_line(run->serial));
    g_ptr_array_add(parts, run->id ? g_strdup_printf(_("Run %lld"), (long long)run->id)
                                   : g_strdup(_("Not logged")));
    return g_strjoinv(" · ", (GStrv)parts->pdata);
}

static void show_reason(AfeRunView *self, const char *text)
{
    afe_label_show(self->reason, text);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->reason), gtk_label_get_text(self->reason));
}

static void show_one(AfeRunView *self)
{
    const AfeRun *run = self->run;
    AfeVerdict colour = afe_run_sorted_as(run);
    g_autofree char *label = afe_describe_verdict(run);
    g_autofree char *verdict = afe_verdict_with_sign(colour, label);
    g_autofree char *superseded = afe_describe_superseded(run);
    g_autofree char *title = name_of(run);
    gboolean waived = run->part && run->part->waived && run->verdict != AFE_VERDICT_PASS;
    g_autofree char *reason = waived ? g_strdup(run->part->reason) : afe_describe_reason(run);
    afe_label_show(self->verdict, verdict);
    afe_widget_set_verdict(GTK_WIDGET(self->verdict), colour,
                           run->marginal && colour == run->verdict);
    afe_label_show(self->title, title);
    show_reason(self, superseded ? superseded : reason);

    const AfeMeasurement *culprit = afe_describe_culprit(run);
    g_autoptr(GPtrArray) facts = afe_describe_run(run);
    afe_sheets_add_grid(self->sheets, _("Points"),
                        afe_grid_points(run, AFE_SWEEP_CURVE, AFE_SWEEP_UNCERTAINTY_CURVE));
    add_table(self, _("Measurements"), afe_grid_results(run, AFE_RESULTS_ALL | AFE_RESULTS_COMPACT),
              culprit);
    afe_sheets_add_facts(self->sheets, _("Conditions"), facts, NULL);
    afe_sheets_add_grid(self->sheets, _("Registers"), afe_grid_registers(run));
    afe_sheets_add_file(self->sheets, _("Plan"), run->plan_text);
    afe_sheets_add_warnings(self->sheets, run->warnings);
    list_curves(self, culprit);
}

static char *sum_up(const AfeRun *run)
{
    g_autofree char *name = name_of(run);
    g_autofree char *verdict = afe_describe_verdict(run);
    return run->simulated ? g_strdup_printf(_("%s: %s, simulated"), name, verdict)
                          : g_strdup_printf(C_("run and verdict", "%s: %s"), name, verdict);
}

static void show_two(AfeRunView *self)
{
    g_autofree char *first = sum_up(self->run);
    g_autofree char *second = sum_up(self->second);
    g_autofree char *legend = g_strdup_printf(_("Solid: %s\nDashed: %s"), first, second);
    afe_label_show(self->verdict, NULL);
    afe_label_show(self->title, _("Two Runs Overlaid"));
    show_reason(self, legend);

    g_autoptr(GPtrArray) first_facts = afe_describe_run(self->run);
    g_autoptr(GPtrArray) second_facts = afe_describe_run(self->second);
    add_table(self, _("Differences"), afe_grid_differences(self->run, self->second), NULL);
    afe_sheets_add_facts(self->sheets, _("Conditions"), first_facts, second_facts);
    list_curves(self, NULL);
}

void afe_run_view_show(AfeRunView *self, AfeRun *run, AfeRun *second)
{
    g_autoptr(AfeRun) old_run = self->run;
    g_autoptr(AfeRun) old_second = self->second;
    afe_sheets_clear(self->sheets);
    self->run = afe_run_ref(run);
    self->second = second ? afe_run_ref(second) : NULL;
    gtk_widget_set_visible(self->simulated, run->simulated || (second && second->simulated));
    gtk_widget_set_visible(self->retest, run->retest && !second);
    if (second)
        show_two(self);
    else
        show_one(self);
}

static void on_report(AfeRunView *self)
{
    afe_save_run_report(GTK_WIDGET(self), self->run, self->second);
}

static void on_export(AfeRunView *self)
{
    afe_save_run_export(GTK_WIDGET(self), self->run, self->second);
}

static void afe_run_view_dispose(GObject *object)
{
    AfeRunView *self = AFE_RUN_VIEW(object);
    G_OBJECT_CLASS(afe_run_view_parent_class)->dispose(object);
    g_clear_pointer(&self->run, afe_run_unref);
    g_clear_pointer(&self->second, afe_run_unref);
}

static void afe_run_view_class_init(AfeRunViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_run_view_dispose;
    g_type_ensure(AFE_TYPE_SHEETS);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("run-view.ui"));
    afe_class_bind_children(widget_class, AfeRunView, verdict, title, simulated, retest, reason,
                            sheets);
    afe_class_add_action(widget_class, "run.report", G_CALLBACK(on_report));
    afe_class_add_action(widget_class, "run.export", G_CALLBACK(on_export));
}

static GtkDropDown *add_picker(AfeRunView *self, const char *name)
{
    GtkWidget *picker = g_object_new(GTK_TYPE_DROP_DOWN, "tooltip-text", name, NULL);
    afe_widget_set_label(picker, name);
    afe_sheets_add_tool(self->sheets, picker);
    afe_follow(picker, "notify::selected", show_curve, self);
    return GTK_DROP_DOWN(picker);
}

static void afe_run_view_init(AfeRunView *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->curve = add_picker(self, _("Plot to show"));
    self->channel = add_picker(self, _("Channel to plot"));
}
