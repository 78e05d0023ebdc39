#include "ui/registers/number-editor.h"

#include "base/i18n.h"
#include "base/number.h"
#include "ui/app/workspace-device.h"
#include "ui/widgets/widgets.h"

#include <math.h>

struct _AfeNumberEditor {
    GtkBox parent;
    GtkEditable *quantity;
    GtkEditable *code;
    GtkWidget *slider;
    GtkAdjustment *steps;

    AfeWorkspace *workspace;
    const AfeField *field;
    gboolean updating;
    char *shown_quantity; /* the entries' texts, unless the user is typing */
    char shown_code[16];
};

G_DEFINE_FINAL_TYPE(AfeNumberEditor, afe_number_editor, GTK_TYPE_BOX)

static const AfeRegisters *registers_of(AfeNumberEditor *self)
{
    return afe_workspace_get_registers(self->workspace);
}

static guint present_code(AfeNumberEditor *self)
{
    return afe_field_get(self->field, registers_of(self));
}

static void show_texts(AfeNumberEditor *self, gboolean over_typing)
{
    char code[sizeof self->shown_code];
    g_snprintf(code, sizeof code, "%u", present_code(self));
    if (over_typing || !g_str_equal(code, self->shown_code))
        gtk_editable_set_text(self->code, code);
    g_strlcpy(self->shown_code, code, sizeof self->shown_code);

    char *quantity = afe_field_format(self->field, registers_of(self), present_code(self));
    if (over_typing || g_strcmp0(quantity, self->shown_quantity) != 0) {
        gtk_editable_set_text(self->quantity, quantity);
        gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider),
                                       GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, quantity, -1);
    }
    g_free(self->shown_quantity);
    self->shown_quantity = quantity;
}

void afe_number_editor_update(AfeNumberEditor *self)
{
    int min = 0, max = 0;
    afe_field_step_range(self->field, registers_of(self), &min, &max);
    int steps = afe_field_to_steps(self->field, registers_of(self), present_code(self));
    self->updating = TRUE;
    if (min != gtk_adjustment_get_lower(self->steps) ||
        max != gtk_adjustment_get_upper(self->steps))
        gtk_adjustment_configure(self->steps, steps, min, max, 1, MAX((max - min + 1) / 16, 1), 0);
    gtk_adjustment_set_value(self->steps, steps);
    show_texts(self, FALSE);
    self->updating = FALSE;
}

static void on_steps_changed(AfeNumberEditor *self)
{
    if (self->updating || !self->field)
        return;
    int steps = (int)lround(gtk_adjustment_get_value(self->steps));
    afe_workspace_edit_field(self->workspace, self->field,
                             afe_field_from_steps(self->field, registers_of(self), steps));
    afe_number_editor_update(self);
}

/* Takes a decimal comma too. A bare number gets `unit`. */
static gboolean parse(AfeNumberEditor *self, GtkEditable *entry, const char *unit, guint *code)
{
    g_autofree char *typed =
        g_strstrip(g_strdelimit(g_strdup(gtk_editable_get_text(entry)), ",", '.'));
    double number = 0;
    gboolean bare = afe_number_parse(typed, &number) && !g_strrstr(typed, "x");
    g_autofree char *text = g_strconcat(typed, bare ? unit : "", NULL);
    g_autoptr(GError) error = NULL;
    if (afe_field_parse(self->field, registers_of(self), text, code, &error))
        return TRUE;
    afe_workspace_show_error(self->workspace, error);
    return FALSE;
}

static void on_quantity_entered(AfeNumberEditor *self)
{
    if (!self->field || g_strcmp0(gtk_editable_get_text(self->quantity), self->shown_quantity) == 0)
        return;
    const AfeScale *scale = afe_field_scale(self->field, registers_of(self));
    guint code = 0;
    if (parse(self, self->quantity, scale ? scale->unit : "", &code))
        afe_workspace_edit_field(self->workspace, self->field, code);
    show_texts(self, TRUE);
}

/* The button steps in the slider's order, but shows and takes the register's code. */
static int on_code_input(AfeNumberEditor *self, double *steps)
{
    guint code = 0;
    *steps = gtk_adjustment_get_value(self->steps);
    if (!self->field || g_str_equal(gtk_editable_get_text(self->code), self->shown_code))
        return TRUE;
    if (parse(self, self->code, "", &code))
        *steps = afe_field_to_steps(self->field, registers_of(self), code);
    gtk_editable_set_text(self->code, self->shown_code);
    return TRUE;
}

static gboolean on_code_output(void)
{
    return TRUE;
}

/* Losing the focus on the way out must not write what was half typed. */
static void afe_number_editor_unroot(GtkWidget *widget)
{
    AFE_NUMBER_EDITOR(widget)->field = NULL;
    GTK_WIDGET_CLASS(afe_number_editor_parent_class)->unroot(widget);
}

GtkWidget *afe_number_editor_new(AfeWorkspace *workspace, const AfeField *field, const char *name)
{
    AfeNumberEditor *self = g_object_new(AFE_TYPE_NUMBER_EDITOR, NULL);
    self->workspace = workspace;
    self->field = field;

    /* TRANSLATORS: %s is a control's name, such as "Red gain". */
    g_autofree char *code_name = g_strdup_printf(_("%s code"), name);
    g_autofree char *quantity_name = g_strdup_printf(_("%s value"), name);
    afe_widget_set_label(self->slider, name);
    afe_widget_set_label(GTK_WIDGET(self->code), code_name);
    afe_widget_set_label(GTK_WIDGET(self->quantity), quantity_name);
    gtk_widget_set_visible(GTK_WIDGET(self->quantity), field->n_scales > 0);
    gtk_editable_set_width_chars(self->code, field->width > 9 ? 5 : 3);
    return GTK_WIDGET(self);
}

GtkWidget *afe_number_editor_get_slider(AfeNumberEditor *self)
{
    return self->slider;
}

static void afe_number_editor_finalize(GObject *object)
{
    g_free(AFE_NUMBER_EDITOR(object)->shown_quantity);
    G_OBJECT_CLASS(afe_number_editor_parent_class)->finalize(object);
}

static void afe_number_editor_class_init(AfeNumberEditorClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = afe_number_editor_finalize;
    widget_class->unroot = afe_number_editor_unroot;
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("number-editor.ui"));
    afe_class_bind_children(widget_class, AfeNumberEditor, quantity, code, slider, steps);
    afe_class_bind_callbacks(widget_class, on_steps_changed, on_quantity_entered, on_code_input,
                             on_code_output);
}

static void afe_number_editor_init(AfeNumberEditor *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_guard_wheel(self->slider);
    afe_widget_guard_wheel(GTK_WIDGET(self->code));
    afe_widget_on_focus_leave(GTK_WIDGET(self->quantity), G_CALLBACK(on_quantity_entered), self);
}
