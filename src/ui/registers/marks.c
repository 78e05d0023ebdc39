#include "ui/registers/marks.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

struct _AfeMarks {
    GtkBox parent;
    GtkWidget *changed;
    GtkWidget *shadow;
    GtkWidget *locked;
    GtkWidget *mismatch;
};

G_DEFINE_FINAL_TYPE(AfeMarks, afe_marks, GTK_TYPE_BOX)

static void name_default(AfeMarks *self, const AfeRegister *reg, const AfeField *field,
                         const AfeRegisters *defaults)
{
    g_autofree char *value = field
                                 ? afe_field_format(field, defaults, afe_field_get(field, defaults))
                                 : g_strdup_printf("0x%02X", reg->initial);
    const AfeOption *option =
        field ? afe_field_option(field, afe_field_get(field, defaults)) : NULL;
    g_autofree char *text = g_strdup_printf(_("Differs from the default: %s"),
                                            option ? afe_translate(option->label) : value);
    gtk_widget_set_tooltip_text(self->changed, text);
}

void afe_marks_update(AfeMarks *self, AfeWorkspace *workspace, const AfeRegister *reg,
                      const AfeField *field)
{
    const AfeChip *chip = afe_workspace_get_chip(workspace);
    const AfeWorkerStatus *status = afe_workspace_get_status(workspace);
    const AfeRegisters *registers = &status->registers;
    AfeRegisters defaults = afe_chip_defaults(chip);
    guint mask = field ? afe_field_max_code(field) << field->shift : reg->mask;
    gboolean locked =
        field ? afe_field_is_locked(field, registers) : afe_chip_is_locked(chip, reg, registers);
    gboolean changed = !locked && (registers->value[reg->address] ^ reg->initial) & mask;

    if (changed && !gtk_widget_get_has_tooltip(self->changed))
        name_default(self, reg, field, &defaults);
    gtk_widget_set_visible(self->changed, changed);
    gtk_widget_set_visible(self->shadow, afe_workspace_get_info(workspace) && !status->reads_back);
    gtk_widget_set_visible(self->locked, locked);
    gtk_widget_set_visible(self->mismatch, status->mismatched[reg->address]);
}

static void afe_marks_class_init(AfeMarksClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("marks.ui"));
    afe_class_bind_children(widget_class, AfeMarks, changed, shadow, locked, mismatch);
}

static void afe_marks_init(AfeMarks *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
