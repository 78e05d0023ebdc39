#include "ui/pages/generator-picker.h"

#include "base/error.h"
#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/instrument-entry.h"
#include "ui/widgets/picker.h"

/* In the order of the list. */
enum {
    KIND_AUTOMATIC,
    KIND_MANUAL,
    KIND_SCPI,
};

struct _AfeGeneratorPicker {
    GtkBox parent;
    GtkDropDown *kind;
    GtkWidget *more;
    AfeInstrumentEntry *address;
    AfeInstrumentEntry *meter;
    GtkWidget *distortion;

    AfeWorkspace *workspace;
    const char *group;
};

G_DEFINE_FINAL_TYPE(AfeGeneratorPicker, afe_generator_picker, GTK_TYPE_BOX)

static void on_kind_changed(AfeGeneratorPicker *self)
{
    gtk_widget_set_sensitive(GTK_WIDGET(self->address),
                             gtk_drop_down_get_selected(self->kind) == KIND_SCPI);
}

static void tell_workspace(AfeGeneratorPicker *self)
{
    g_autofree char *address = afe_instrument_entry_dup_resource(self->address);
    afe_workspace_set_generator(self->workspace, self->group,
                                gtk_drop_down_get_selected(self->kind) == KIND_SCPI ? address
                                                                                    : NULL);
}

void afe_generator_picker_bind(AfeGeneratorPicker *self, AfeWorkspace *workspace, const char *group)
{
    AfePreferences *preferences = afe_workspace_get_preferences(workspace);
    self->workspace = workspace;
    self->group = group;
    afe_follow(self->kind, "notify::selected", tell_workspace, self);
    afe_follow(afe_instrument_entry_get_editable(self->address), "changed", tell_workspace, self);
    afe_preferences_bind(preferences, group, "generator", self->kind, "selected");
    afe_preferences_bind(preferences, group, "generator-address",
                         afe_instrument_entry_get_editable(self->address), "text");
    afe_preferences_bind(preferences, group, "meter",
                         afe_instrument_entry_get_editable(self->meter), "text");
    afe_preferences_bind(preferences, group, "generator-distortion", self->distortion, "text");
}

gboolean afe_generator_picker_read(AfeGeneratorPicker *self, AfePartJob *job, GError **error)
{
    guint kind = gtk_drop_down_get_selected(self->kind);
    g_autofree char *address = afe_instrument_entry_dup_resource(self->address);
    if (kind == KIND_SCPI && !address)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Type the generator’s address under Instruments: a VISA resource string, "
                          "HOST or HOST:PORT."));
    if (kind == KIND_SCPI)
        job->options.generator = afe_part_job_keep(job, g_steal_pointer(&address));
    else
        job->options.generator = kind == KIND_MANUAL ? "manual" : NULL;
    job->options.meter = afe_part_job_keep(job, afe_instrument_entry_dup_resource(self->meter));
    g_autofree char *distortion = afe_entry_dup_text(self->distortion);
    return !distortion ||
           afe_generator_parse_distortion(distortion, &job->options.distortion_dbc, error);
}

static void afe_generator_picker_class_init(AfeGeneratorPickerClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(AFE_TYPE_INSTRUMENT_ENTRY);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                AFE_PAGE_RESOURCE("generator-picker.ui"));
    afe_class_bind_children(widget_class, AfeGeneratorPicker, kind, more, address, meter,
                            distortion);
    gtk_widget_class_bind_template_callback(widget_class, on_kind_changed);
}

static void afe_generator_picker_init(AfeGeneratorPicker *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_set_label(GTK_WIDGET(self->kind), _("Generator"));
    afe_picker_fill_plain(
        self->kind, (const char *const[]){_("Automatic"), _("Set by hand"), _("Instrument"), NULL});
    afe_widget_set_label(self->more, _("Instruments"));
    afe_instrument_entry_set_role(self->address, AFE_ROLE_GENERATOR, _("Generator’s address"));
    afe_instrument_entry_set_role(self->meter, AFE_ROLE_METER, _("Multimeter"));
    on_kind_changed(self);
}
