#include "ui/pages/generator-picker.h"

#include "base/error.h"
#include "base/i18n.h"
#include "ui/widgets/forms.h"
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
    GtkWidget *address;
    GtkWidget *distortion;
};

G_DEFINE_FINAL_TYPE(AfeGeneratorPicker, afe_generator_picker, GTK_TYPE_BOX)

static void on_kind_changed(AfeGeneratorPicker *self)
{
    gtk_widget_set_visible(self->address, gtk_drop_down_get_selected(self->kind) == KIND_SCPI);
}

void afe_generator_picker_bind(AfeGeneratorPicker *self, AfePreferences *preferences,
                               const char *group)
{
    afe_preferences_bind(preferences, group, "generator", self->kind, "selected");
    afe_preferences_bind(preferences, group, "generator-address", self->address, "text");
    afe_preferences_bind(preferences, group, "generator-distortion", self->distortion, "text");
}

gboolean afe_generator_picker_read(AfeGeneratorPicker *self, AfePartJob *job, GError **error)
{
    guint kind = gtk_drop_down_get_selected(self->kind);
    g_autofree char *address = afe_entry_dup_text(self->address);
    if (kind == KIND_SCPI && !address)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("Type the generator’s host name or address, as HOST or HOST:PORT."));
    if (kind == KIND_SCPI)
        job->options.generator = afe_part_job_keep(
            job, g_strconcat(g_str_has_prefix(address, "scpi:") ? "" : "scpi:", address, NULL));
    else
        job->options.generator = kind == KIND_MANUAL ? "manual" : NULL;
    g_autofree char *distortion = afe_entry_dup_text(self->distortion);
    return !distortion ||
           afe_generator_parse_distortion(distortion, &job->options.distortion_dbc, error);
}

static void afe_generator_picker_class_init(AfeGeneratorPickerClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                AFE_PAGE_RESOURCE("generator-picker.ui"));
    afe_class_bind_children(widget_class, AfeGeneratorPicker, kind, address, distortion);
    gtk_widget_class_bind_template_callback(widget_class, on_kind_changed);
}

static void afe_generator_picker_init(AfeGeneratorPicker *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_set_label(GTK_WIDGET(self->kind), _("Generator"));
    afe_picker_fill_plain(self->kind, (const char *const[]){_("Automatic"), _("Set by hand"),
                                                            _("SCPI over LAN"), NULL});
}
