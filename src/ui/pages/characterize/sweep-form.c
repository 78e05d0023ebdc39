#include "ui/pages/characterize/sweep-form.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/number.h"
#include "bench/files/options.h"
#include "result/measurements.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

#define FIRST_MEASUREMENT "noise_rms"

struct _AfeSweepForm {
    GtkBox parent;
    GtkDropDown *measurement;
    GtkDropDown *field;
    GtkDropDown *channel;
    GtkEditable *from;
    GtkEditable *to;
    GtkEditable *step;
    GtkEditable *samples;
    GtkEditable *settings;
};

G_DEFINE_FINAL_TYPE(AfeSweepForm, afe_sweep_form, GTK_TYPE_BOX)

static void list_measurements(AfeSweepForm *self)
{
    AfePickerItems items = {0};
    g_auto(GStrv) names = afe_sweep_measurements();
    for (GStrv name = names; *name; name++)
        afe_picker_items_add(&items, *name, afe_measurement_label(*name));
    afe_picker_fill(self->measurement, &items);
}

static void list_fields(AfeSweepForm *self, const AfeChip *chip)
{
    AfePickerItems items = {0};
    for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
        g_autofree char *label =
            g_strdup_printf("%s (%s)", afe_translate(field->label), field->name);
        if (afe_sweep_accepts_field(field))
            afe_picker_items_add(&items, field->name, label);
    }
    g_autofree char *supply = g_strdup_printf("%s (%s)", _("Supply"), AFE_SWEEP_SUPPLY);
    afe_picker_items_add(&items, AFE_SWEEP_SUPPLY, supply);
    afe_picker_fill(self->field, &items);
    if (chip->channels[0].gain)
        afe_picker_set(self->field, chip->channels[0].gain->name);
}

static void list_channels(AfeSweepForm *self, const AfeChip *chip)
{
    AfePickerItems items = {0};
    afe_picker_items_add(&items, NULL, _("Automatic"));
    for (guint i = 0; i < chip->n_channels; i++)
        afe_picker_items_add(&items, chip->channels[i].name,
                             afe_translate(chip->channels[i].label));
    afe_picker_fill(self->channel, &items);
}

void afe_sweep_form_set_chip(AfeSweepForm *self, const AfeChip *chip)
{
    if (!afe_picker_get(self->measurement)) {
        list_measurements(self);
        afe_picker_set(self->measurement, FIRST_MEASUREMENT);
    }
    list_fields(self, chip);
    list_channels(self, chip);
    gtk_editable_set_text(self->settings, "");
}

/* One field's range means nothing for another. */
static void on_field_changed(AfeSweepForm *self)
{
    gtk_editable_set_text(self->from, "");
    gtk_editable_set_text(self->to, "");
    gtk_editable_set_text(self->step, "");
}

static gboolean read_count(GtkEditable *entry, gint64 *count, GError **error)
{
    g_autofree char *text = afe_entry_dup_text(entry);
    *count = 0;
    if (!text || (afe_number_parse_int(text, count) && *count > 0 && *count <= G_MAXINT))
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT,
                    _("Step and Samples take a whole number above 0, not “%s”. Leave them empty "
                      "for automatic values."),
                    text);
}

/* Assignments are split as those of a capture file are. */
static const char *const *read_settings(AfeSweepForm *self, AfePartJob *job)
{
    g_auto(AfeAnalyzeOptions) split = {0};
    afe_analyze_options_set(&split, "set", gtk_editable_get_text(self->settings), NULL);
    for (GStrv each = split.set; each && *each; each++)
        afe_part_job_keep(job, *each);
    g_ptr_array_add(job->memory, split.set);
    return (const char *const *)g_steal_pointer(&split.set);
}

gboolean afe_sweep_form_read(AfeSweepForm *self, AfePartJob *job, GError **error)
{
    gint64 step = 0, samples = 0;
    if (!read_count(self->step, &step, error) || !read_count(self->samples, &samples, error))
        return FALSE;
    job->sweep = (AfeSweep){
        .measurement = afe_part_job_keep(job, g_strdup(afe_picker_get(self->measurement))),
        .field = afe_part_job_keep(job, g_strdup(afe_picker_get(self->field))),
        .channel = afe_part_job_keep(job, g_strdup(afe_picker_get(self->channel))),
        .step = (guint)step,
        .samples = (gsize)samples,
    };
    job->sweep.from = afe_part_job_keep(job, afe_entry_dup_text(self->from));
    job->sweep.to = afe_part_job_keep(job, afe_entry_dup_text(self->to));
    job->sweep.settings = read_settings(self, job);
    return TRUE;
}

static void afe_sweep_form_class_init(AfeSweepFormClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("sweep-form.ui"));
    afe_class_bind_children(widget_class, AfeSweepForm, measurement, field, channel, from, to, step,
                            samples, settings);
    gtk_widget_class_bind_template_callback(widget_class, on_field_changed);
}

static void afe_sweep_form_init(AfeSweepForm *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
