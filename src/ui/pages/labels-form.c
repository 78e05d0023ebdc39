#include "ui/pages/labels-form.h"

#include "ui/widgets/forms.h"

struct _AfeLabelsForm {
    GtkGrid parent;
    GtkWidget *lot;
    GtkWidget *operator_name;
    GtkEntry *station;
    GtkWidget *temperature;
    GtkWidget *supply;
    GtkWidget *note;
};

G_DEFINE_FINAL_TYPE(AfeLabelsForm, afe_labels_form, GTK_TYPE_GRID)

void afe_labels_form_bind(AfeLabelsForm *self, AfePreferences *preferences, const char *group,
                          gboolean with_lot)
{
    afe_preferences_bind(preferences, group, "operator", self->operator_name, "text");
    afe_preferences_bind(preferences, group, "station", self->station, "text");
    if (with_lot)
        afe_preferences_bind(preferences, group, "lot", self->lot, "text");
}

gboolean afe_labels_form_read(AfeLabelsForm *self, AfePartJob *job, GError **error)
{
    AfeRunLabels *labels = &job->options.labels;
    g_autofree char *temperature = afe_entry_dup_text(self->temperature);
    g_autofree char *supply = afe_entry_dup_text(self->supply);
    labels->lot = afe_part_job_keep(job, afe_entry_dup_text(self->lot));
    labels->operator_name = afe_part_job_keep(job, afe_entry_dup_text(self->operator_name));
    labels->station = afe_part_job_keep(job, afe_entry_dup_text(self->station));
    labels->note = afe_part_job_keep(job, afe_entry_dup_text(self->note));
    return afe_run_labels_set_conditions(labels, temperature, supply, error);
}

static void afe_labels_form_class_init(AfeLabelsFormClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("labels-form.ui"));
    afe_class_bind_children(widget_class, AfeLabelsForm, lot, operator_name, station, temperature,
                            supply, note);
}

static void afe_labels_form_init(AfeLabelsForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_entry_set_placeholder_text(self->station, g_get_host_name());
}
