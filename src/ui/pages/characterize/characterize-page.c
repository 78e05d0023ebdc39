/* Runs a plan or a sweep on the part, and shows the run. */
#include "ui/pages/pages.h"

#include "base/i18n.h"
#include "ui/pages/characterize/sweep-form.h"
#include "ui/pages/generator-picker.h"
#include "ui/pages/labels-form.h"
#include "ui/pages/plan-picker.h"
#include "ui/results/run-view.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/status-view.h"

#define GROUP "characterize"

#define AFE_TYPE_CHARACTERIZE_PAGE (afe_characterize_page_get_type())
G_DECLARE_FINAL_TYPE(AfeCharacterizePage, afe_characterize_page, AFE, CHARACTERIZE_PAGE, GtkBox)

struct _AfeCharacterizePage {
    GtkBox parent;
    GtkWidget *form;
    GtkToggleButton *sweep_mode;
    GtkWidget *serial;
    AfeGeneratorPicker *generator;
    AfeLabelsForm *labels;
    GtkButton *start;
    AfePlanPicker *plan;
    AfeSweepForm *sweep;
    GtkStack *stack;
    AfeStatusView *status;
    AfeRunView *run;

    AfeWorkspace *workspace;
    GCancellable *loading;
    gboolean testing;
    gboolean sweep_is_stale; /* it lists another chip's fields */
};

G_DEFINE_FINAL_TYPE(AfeCharacterizePage, afe_characterize_page, GTK_TYPE_BOX)

static gboolean sweeps(AfeCharacterizePage *self)
{
    return gtk_toggle_button_get_active(self->sweep_mode);
}

static void update(AfeCharacterizePage *self)
{
    gboolean idle = !self->testing && !self->loading;
    afe_widget_enable(self->form, idle);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "page.start", idle);
    gtk_widget_set_visible(GTK_WIDGET(self->plan), !sweeps(self));
    gtk_widget_set_visible(GTK_WIDGET(self->sweep), sweeps(self));
    gtk_button_set_label(self->start, sweeps(self) ? _("Start Sweep") : _("Characterize"));
    if (sweeps(self) && self->sweep_is_stale) {
        afe_sweep_form_set_chip(self->sweep, afe_workspace_get_chip(self->workspace));
        self->sweep_is_stale = FALSE;
    }
}

static void show_no_verdict(AfeCharacterizePage *self, const GError *error)
{
    gboolean cancelled = g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
    afe_status_view_show_error(self->status, _("No Result"),
                               cancelled ? _("The run was cancelled.") : error->message);
    gtk_stack_set_visible_child_name(self->stack, "status");
}

static void on_progress(gpointer owner, double fraction, const char *activity)
{
    afe_status_view_set_progress(AFE_CHARACTERIZE_PAGE(owner)->status, fraction, activity);
}

static void on_done(gpointer owner, AfeRun *run, const GError *error)
{
    AfeCharacterizePage *self = owner;
    self->testing = FALSE;
    update(self);
    if (!run) {
        show_no_verdict(self, error);
        return;
    }
    afe_run_view_show(self->run, run, NULL);
    gtk_stack_set_visible_child_name(self->stack, "run");
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        gtk_widget_grab_focus(self->serial);
}

static gboolean read_form(AfeCharacterizePage *self, AfePartJob *job, GError **error)
{
    if (!afe_generator_picker_read(self->generator, job, error))
        return FALSE;
    job->options.labels.serial = afe_part_job_keep(job, afe_entry_dup_text(self->serial));
    return afe_labels_form_read(self->labels, job, error) &&
           (job->plan || afe_sweep_form_read(self->sweep, job, error));
}

static void start_job(AfeCharacterizePage *self, const AfePlan *plan)
{
    static const AfePartFuncs funcs = {on_progress, on_done};
    g_autoptr(GError) error = NULL;
    g_autoptr(AfePartJob) job = afe_part_job_new();
    job->plan = plan ? afe_plan_ref(plan) : NULL;
    if (!read_form(self, job, &error)) {
        on_done(self, NULL, error);
        return;
    }
    self->testing = TRUE;
    update(self);
    afe_status_view_show_busy(self->status, plan ? _("Characterizing") : _("Sweeping"),
                              "win.cancel");
    gtk_stack_set_visible_child_name(self->stack, "status");
    afe_part_job_start(g_steal_pointer(&job), self->workspace, NULL, &funcs, self);
}

static void on_plan_loaded(gpointer owner, gpointer data, const GError *error)
{
    if (error)
        on_done(owner, NULL, error);
    else
        start_job(owner, *(AfePlan **)data);
}

static void on_start(AfeCharacterizePage *self)
{
    if (sweeps(self)) {
        start_job(self, NULL);
        return;
    }
    afe_plan_picker_load(self->plan, &self->loading, on_plan_loaded, self);
    update(self);
}

static void on_chip_changed(AfeCharacterizePage *self)
{
    self->sweep_is_stale = TRUE;
    afe_work_cancel(&self->loading);
    afe_status_view_show(
        self->status, "media-playback-start-symbolic", _("Characterize the Part"),
        _("Press Characterize or F5 to measure the part and judge it against its limits. Every run "
          "goes into the log, and the registers are restored afterwards."));
    gtk_stack_set_visible_child_name(self->stack, "status");
    update(self);
}

GtkWidget *afe_characterize_page_new(AfeWorkspace *workspace)
{
    AfeCharacterizePage *self = g_object_new(AFE_TYPE_CHARACTERIZE_PAGE, NULL);
    AfePreferences *preferences = afe_workspace_get_preferences(workspace);
    self->workspace = workspace;
    afe_plan_picker_bind(self->plan, preferences, GROUP);
    afe_generator_picker_bind(self->generator, workspace, GROUP);
    afe_labels_form_bind(self->labels, preferences, GROUP, FALSE);
    afe_follow(workspace, "chip-changed", on_chip_changed, self);
    afe_follow(self->sweep_mode, "toggled", update, self);
    on_chip_changed(self);
    return GTK_WIDGET(self);
}

static gboolean afe_characterize_page_grab_focus(GtkWidget *widget)
{
    return gtk_widget_grab_focus(AFE_CHARACTERIZE_PAGE(widget)->serial);
}

static void on_enter(GtkWidget *page)
{
    gtk_widget_activate_action(page, "page.start", NULL);
}

static void afe_characterize_page_dispose(GObject *object)
{
    afe_work_cancel(&AFE_CHARACTERIZE_PAGE(object)->loading);
    G_OBJECT_CLASS(afe_characterize_page_parent_class)->dispose(object);
}

static void afe_characterize_page_class_init(AfeCharacterizePageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_characterize_page_dispose;
    widget_class->grab_focus = afe_characterize_page_grab_focus;
    afe_types_ensure(AFE_TYPE_GENERATOR_PICKER, AFE_TYPE_LABELS_FORM, AFE_TYPE_PLAN_PICKER,
                     AFE_TYPE_RUN_VIEW, AFE_TYPE_STATUS_VIEW, AFE_TYPE_SWEEP_FORM);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                AFE_PAGE_RESOURCE("characterize-page.ui"));
    afe_class_bind_children(widget_class, AfeCharacterizePage, form, sweep_mode, serial, generator,
                            labels, start, plan, sweep, stack, status, run);
    gtk_widget_class_bind_template_callback(widget_class, on_enter);
    afe_class_add_action(widget_class, "page.start", G_CALLBACK(on_start));
}

static void afe_characterize_page_init(AfeCharacterizePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_page_make_accessible(GTK_WIDGET(self));
}
