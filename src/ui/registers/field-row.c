#include "ui/registers/field-row.h"

#include "base/i18n.h"
#include "ui/app/workspace-device.h"
#include "ui/registers/marks.h"
#include "ui/registers/number-editor.h"
#include "ui/widgets/widgets.h"

/* A title and its longest option share a line up to this many characters. */
#define LINE_CHARS 30

struct _AfeFieldRow {
    GtkBox parent;
    GtkBox *line;
    GtkLabel *title;
    AfeMarks *marks;
    GtkLabel *help;

    AfeWorkspace *workspace;
    const AfeField *field;
    GtkWidget *control;
    GtkWidget *slider; /* for a number */
    gboolean updating;
};

G_DEFINE_FINAL_TYPE(AfeFieldRow, afe_field_row, GTK_TYPE_BOX)

/* A chip may hold a code that its datasheet reserves. That gets an item of its own meanwhile. */
static void update_choice(AfeFieldRow *self, guint code)
{
    GtkDropDown *choice = GTK_DROP_DOWN(self->control);
    GListModel *items = gtk_drop_down_get_model(choice);
    const AfeField *field = self->field;
    const AfeOption *option = afe_field_option(field, code);
    g_autofree char *reserved = option ? NULL : g_strdup_printf(_("Reserved code %u"), code);
    guint extra = g_list_model_get_n_items(items) - field->n_options;
    if (extra || reserved)
        gtk_string_list_splice(GTK_STRING_LIST(items), field->n_options, extra,
                               (const char *[]){reserved, NULL});
    gtk_drop_down_set_selected(choice,
                               option ? (guint)(option - field->options) : field->n_options);
}

static void update(AfeFieldRow *self)
{
    const AfeRegisters *registers = afe_workspace_get_registers(self->workspace);
    guint code = afe_field_get(self->field, registers);
    gboolean locked = afe_field_is_locked(self->field, registers);
    self->updating = TRUE;
    if (self->field->kind == AFE_FIELD_SWITCH) {
        gtk_switch_set_active(GTK_SWITCH(self->control), code != 0);
    } else if (self->field->kind == AFE_FIELD_CHOICE) {
        update_choice(self, code);
    } else {
        afe_number_editor_update(AFE_NUMBER_EDITOR(self->control));
        afe_widget_enable(self->slider, !locked);
    }
    self->updating = FALSE;
    afe_widget_enable(self->control, !locked);
    afe_marks_update(self->marks, self->workspace, self->field->reg, self->field);
}

static void on_switched(AfeFieldRow *self)
{
    if (!self->updating)
        afe_workspace_edit_field(self->workspace, self->field,
                                 (guint)gtk_switch_get_active(GTK_SWITCH(self->control)));
}

static void on_chosen(AfeFieldRow *self)
{
    guint index = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->control));
    if (!self->updating && index < self->field->n_options)
        afe_workspace_edit_field(self->workspace, self->field, self->field->options[index].code);
}

static void add_switch(AfeFieldRow *self, const char *name)
{
    self->control = gtk_switch_new();
    gtk_widget_set_valign(self->control, GTK_ALIGN_CENTER);
    afe_widget_set_label(self->control, name);
    afe_follow(self->control, "notify::active", on_switched, self);
    gtk_box_append(self->line, self->control);
}

static void add_choice(AfeFieldRow *self, const char *name)
{
    GtkStringList *items = gtk_string_list_new(NULL);
    glong longest = 0;
    for (guint i = 0; i < self->field->n_options; i++) {
        const char *label = afe_translate(self->field->options[i].label);
        gtk_string_list_append(items, label);
        longest = MAX(longest, g_utf8_strlen(label, -1));
    }
    self->control = gtk_drop_down_new(G_LIST_MODEL(items), NULL);
    afe_widget_set_label(self->control, name);
    afe_follow(self->control, "notify::selected", on_chosen, self);
    if (longest + g_utf8_strlen(gtk_label_get_text(self->title), -1) <= LINE_CHARS)
        gtk_box_append(self->line, self->control);
    else
        gtk_box_insert_child_after(GTK_BOX(self), self->control, GTK_WIDGET(self->line));
}

static void add_number(AfeFieldRow *self, const char *name)
{
    self->control = afe_number_editor_new(self->workspace, self->field, name);
    self->slider = afe_number_editor_get_slider(AFE_NUMBER_EDITOR(self->control));
    gtk_box_append(self->line, self->control);
    gtk_box_insert_child_after(GTK_BOX(self), self->slider, GTK_WIDGET(self->line));
}

static void add_help(AfeFieldRow *self)
{
    const AfeField *field = self->field;
    const char *help = afe_translate(field->help);
    g_autofree char *place =
        field->width == 1
            ? g_strdup_printf(_("%s: register 0x%02X, bit %u"), field->name, field->reg->address,
                              field->shift)
            : g_strdup_printf(_("%s: register 0x%02X, bits %u–%u"), field->name,
                              field->reg->address, field->shift + field->width - 1, field->shift);
    g_autofree char *tooltip = *help ? g_strconcat(help, "\n", place, NULL) : g_strdup(place);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->title), tooltip);
    gtk_label_set_text(self->help, tooltip);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->slider ? self->slider : self->control),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, help, -1);
}

/* Rows of the last chip may outlive it by a moment, in a gesture's hands. */
static void afe_field_row_unroot(GtkWidget *widget)
{
    g_signal_handlers_disconnect_by_data(AFE_FIELD_ROW(widget)->workspace, widget);
    AFE_FIELD_ROW(widget)->updating = TRUE;
    GTK_WIDGET_CLASS(afe_field_row_parent_class)->unroot(widget);
}

GtkWidget *afe_field_row_new(AfeWorkspace *workspace, const AfeField *field, const char *title,
                             const char *name)
{
    AfeFieldRow *self = g_object_new(AFE_TYPE_FIELD_ROW, NULL);
    self->workspace = workspace;
    self->field = field;
    gtk_label_set_text(self->title, title);
    if (field->kind == AFE_FIELD_SWITCH)
        add_switch(self, name);
    else if (field->kind == AFE_FIELD_CHOICE)
        add_choice(self, name);
    else
        add_number(self, name);
    add_help(self);
    update(self);
    afe_follow(workspace, "registers-changed", update, self);
    return GTK_WIDGET(self);
}

void afe_field_rows_show_help(GtkWidget *widget, gboolean show)
{
    if (AFE_IS_FIELD_ROW(widget)) {
        gtk_widget_set_visible(GTK_WIDGET(AFE_FIELD_ROW(widget)->help), show);
        return;
    }
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
        afe_field_rows_show_help(child, show);
}

static void afe_field_row_class_init(AfeFieldRowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->unroot = afe_field_row_unroot;
    g_type_ensure(AFE_TYPE_MARKS);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("field-row.ui"));
    afe_class_bind_children(widget_class, AfeFieldRow, line, title, marks, help);
}

static void afe_field_row_init(AfeFieldRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
