/* The production station: a form that sets the shift up, and then the shift. */
#include "ui/pages/pages.h"

#include "base/command.h"
#include "base/i18n.h"
#include "ui/pages/generator-picker.h"
#include "ui/pages/labels-form.h"
#include "ui/pages/plan-picker.h"
#include "ui/pages/station/push-view.h"
#include "ui/pages/station/shift-consent.h"
#include "ui/pages/station/shift-view.h"
#include "ui/widgets/background-work.h"
#include "ui/widgets/forms.h"

#define GROUP "station"

#define AFE_TYPE_STATION_PAGE (afe_station_page_get_type())
G_DECLARE_FINAL_TYPE(AfeStationPage, afe_station_page, AFE, STATION_PAGE, GtkBox)

struct _AfeStationPage {
    GtkBox parent;
    GtkWidget *form;
    AfePlanPicker *plan;
    AfeGeneratorPicker *generator;
    AfeLabelsForm *labels;
    GtkWidget *command;
    GtkEditable *push_url;
    AfePushView *push;
    GtkLabel *problem;
    GtkWidget *start;

    AfeWorkspace *workspace;
    GCancellable *checking;
    AfeShift *shift;
    GtkWidget *view;
};

G_DEFINE_FINAL_TYPE(AfeStationPage, afe_station_page, GTK_TYPE_BOX)

static void update(AfeStationPage *self)
{
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "station.start", !self->shift);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "station.end",
                                  self->shift && !afe_shift_is_busy(self->shift));
    gtk_widget_set_visible(self->form, !self->shift);
}

static void on_consent(gpointer owner, AfePartJob *pattern, const GError *error)
{
    AfeStationPage *self = owner;
    g_autoptr(AfePartJob) job = pattern;
    afe_label_show(self->problem, error ? error->message : NULL);
    if (!job || self->shift)
        return;
    self->shift = afe_shift_new(self->workspace, g_steal_pointer(&job));
    self->view = afe_shift_view_new(self->shift);
    afe_workspace_set_pinned(self->workspace, TRUE);
    afe_follow(self->shift, "changed", update, self);
    afe_follow(self->shift, "counted", afe_push_view_wake, self->push);
    gtk_box_prepend(GTK_BOX(self), self->view);
    gtk_widget_grab_focus(self->view);
    update(self);
}

static gboolean read_form(AfeStationPage *self, const AfePlan *plan, AfePartJob *job,
                          GError **error)
{
    const char *command = afe_part_job_keep(job, afe_entry_dup_text(self->command));
    job->plan = afe_plan_ref(plan);
    job->options.command = command;
    return afe_plan_check(plan, afe_workspace_get_chip(self->workspace), error) &&
           (!command || afe_command_line_check(command, error)) &&
           afe_generator_picker_read(self->generator, job, error) &&
           afe_labels_form_read(self->labels, job, error) && afe_push_view_start(self->push, error);
}

/* The shift keeps the plan as it is now, whatever happens to its file. */
static void on_plan_loaded(gpointer owner, gpointer data, const GError *error)
{
    AfeStationPage *self = owner;
    g_autoptr(GError) fault = NULL;
    g_autoptr(AfePartJob) job = afe_part_job_new();
    if (error || !read_form(self, *(AfePlan **)data, job, &fault))
        afe_label_show(self->problem, (error ? error : fault)->message);
    else
        afe_shift_consent_ask(&self->checking, GTK_WIDGET(self), self->workspace,
                              g_steal_pointer(&job), on_consent);
}

static void on_start(AfeStationPage *self)
{
    afe_label_show(self->problem, NULL);
    afe_plan_picker_load(self->plan, &self->checking, on_plan_loaded, self);
}

static void end_shift(AfeStationPage *self)
{
    afe_work_cancel(&self->checking);
    if (!self->shift)
        return;
    gtk_widget_show(self->form);
    if (gtk_widget_get_mapped(GTK_WIDGET(self)))
        gtk_widget_grab_focus(self->start);
    gtk_box_remove(GTK_BOX(self), g_steal_pointer(&self->view));
    g_clear_object(&self->shift);
    afe_workspace_set_pinned(self->workspace, FALSE);
    update(self);
}

GtkWidget *afe_station_page_new(AfeWorkspace *workspace)
{
    AfeStationPage *self = g_object_new(AFE_TYPE_STATION_PAGE, NULL);
    AfePreferences *preferences = afe_workspace_get_preferences(workspace);
    self->workspace = workspace;
    afe_plan_picker_bind(self->plan, preferences, GROUP);
    afe_generator_picker_bind(self->generator, workspace, GROUP);
    afe_labels_form_bind(self->labels, preferences, GROUP, TRUE);
    afe_preferences_bind(preferences, GROUP, "command", self->command, "text");
    afe_push_view_bind(self->push, workspace, self->push_url);
    afe_follow(workspace, "chip-changed", end_shift, self);
    update(self);
    return GTK_WIDGET(self);
}

/* Not the lot's entry: a serial number that is scanned too early would replace the lot. */
static gboolean afe_station_page_grab_focus(GtkWidget *widget)
{
    AfeStationPage *self = AFE_STATION_PAGE(widget);
    return gtk_widget_grab_focus(self->view ? self->view : self->start);
}

static void afe_station_page_dispose(GObject *object)
{
    AfeStationPage *self = AFE_STATION_PAGE(object);
    afe_work_cancel(&self->checking);
    g_clear_object(&self->shift);
    G_OBJECT_CLASS(afe_station_page_parent_class)->dispose(object);
}

static void afe_station_page_class_init(AfeStationPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = afe_station_page_dispose;
    widget_class->grab_focus = afe_station_page_grab_focus;
    afe_types_ensure(AFE_TYPE_GENERATOR_PICKER, AFE_TYPE_LABELS_FORM, AFE_TYPE_PLAN_PICKER,
                     AFE_TYPE_PUSH_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("station-page.ui"));
    afe_class_bind_children(widget_class, AfeStationPage, form, plan, generator, labels, command,
                            push_url, push, problem, start);
    afe_class_add_action(widget_class, "station.start", G_CALLBACK(on_start));
    afe_class_add_action(widget_class, "station.end", G_CALLBACK(end_shift));
}

static void afe_station_page_init(AfeStationPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_page_make_accessible(GTK_WIDGET(self));
}
