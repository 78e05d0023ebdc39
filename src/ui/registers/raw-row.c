#include "ui/registers/raw-row.h"

#include "base/i18n.h"
#include "chip/assignment.h"
#include "ui/app/workspace-device.h"
#include "ui/registers/marks.h"
#include "ui/widgets/widgets.h"

#include <string.h>

struct _AfeRawRow {
    GtkBox parent;
    GtkLabel *address;
    GtkLabel *title;
    AfeMarks *marks;
    GtkWidget *editors;
    GtkEditable *hex;
    GtkBox *bits;

    AfeWorkspace *workspace;
    const AfeRegister *reg; /* NULL once the row has left the window */
    char shown[16];
};

G_DEFINE_FINAL_TYPE(AfeRawRow, afe_raw_row, GTK_TYPE_BOX)

static guint present_value(AfeRawRow *self)
{
    return afe_workspace_get_registers(self->workspace)->value[self->reg->address];
}

static void update(AfeRawRow *self)
{
    if (!self->reg)
        return;
    const AfeChip *chip = afe_workspace_get_chip(self->workspace);
    char hex[sizeof self->shown];
    g_snprintf(hex, sizeof hex, "0x%0*X", (int)(chip->register_bits + 3) / 4, present_value(self));
    if (!g_str_equal(hex, self->shown))
        gtk_editable_set_text(self->hex, hex);
    g_strlcpy(self->shown, hex, sizeof self->shown);

    guint value = present_value(self);
    for (GtkWidget *bit = gtk_widget_get_last_child(GTK_WIDGET(self->bits)); bit;
         bit = gtk_widget_get_prev_sibling(bit), value >>= 1) {
        gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(bit), (value & 1) != 0);
        gtk_label_set_text(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(bit))), value & 1 ? "1" : "0");
    }
    afe_widget_enable(
        self->editors,
        !afe_chip_is_locked(chip, self->reg, afe_workspace_get_registers(self->workspace)));
    afe_marks_update(self->marks, self->workspace, self->reg, NULL);
}

static void assign(AfeRawRow *self, const char *value)
{
    AfeRegisters wanted = *afe_workspace_get_registers(self->workspace);
    g_autoptr(GError) error = NULL;
    if (afe_target_assign(afe_workspace_get_chip(self->workspace), &(AfeTarget){.reg = self->reg},
                          value, &wanted, &error))
        afe_workspace_edit(self->workspace, &wanted, NULL);
    else
        afe_workspace_show_error(self->workspace, error);
    self->shown[0] = '\0';
    update(self);
}

/* Digits alone are hex here, as the entry shows them. */
static void on_hex_entered(AfeRawRow *self)
{
    g_autofree char *typed = g_strstrip(g_strdup(gtk_editable_get_text(self->hex)));
    if (!self->reg || g_str_equal(typed, self->shown))
        return;
    gsize length = strlen(typed);
    gboolean digits =
        length <= strlen(self->shown) - 2 && strspn(typed, "0123456789abcdefABCDEF") == length;
    g_autofree char *value = g_strconcat(digits ? "0x" : "", typed, NULL);
    assign(self, value);
}

static void on_bit_clicked(AfeRawRow *self, GtkWidget *button)
{
    guint mask = 1;
    while ((button = gtk_widget_get_next_sibling(button)))
        mask <<= 1;
    if (!self->reg)
        return;
    g_autofree char *value = g_strdup_printf("0x%x", present_value(self) ^ mask);
    assign(self, value);
}

static const AfeField *field_at(const AfeChip *chip, const AfeRegister *reg, guint bit)
{
    for (guint i = 0; i < chip->n_fields; i++) {
        const AfeField *field = &chip->fields[i];
        if (field->reg == reg && bit >= field->shift && bit < field->shift + field->width)
            return field;
    }
    return NULL;
}

static void add_bit(AfeRawRow *self, guint bit)
{
    const AfeField *field = field_at(afe_workspace_get_chip(self->workspace), self->reg, bit);
    GtkWidget *button = gtk_toggle_button_new();
    g_autofree char *name = g_strdup_printf(_("Register 0x%02X, bit %u"), self->reg->address, bit);
    g_autofree char *tooltip =
        g_strdup_printf(_("Bit %u: %s"), bit, field ? afe_translate(field->label) : _("not used"));
    gtk_button_set_child(GTK_BUTTON(button), gtk_label_new(NULL));
    afe_widget_set_label(button, name);
    gtk_widget_set_tooltip_text(button, tooltip);
    afe_widget_enable(button, field && !field->fixed);
    afe_follow(button, "clicked", on_bit_clicked, self);
    gtk_box_prepend(self->bits, button);
}

GtkWidget *afe_raw_row_new(AfeWorkspace *workspace, const AfeRegister *reg)
{
    AfeRawRow *self = g_object_new(AFE_TYPE_RAW_ROW, NULL);
    self->workspace = workspace;
    self->reg = reg;
    g_autofree char *address = g_strdup_printf("0x%02X", reg->address);
    g_autofree char *name = g_strdup_printf(_("Register 0x%02X"), reg->address);
    gtk_label_set_text(self->address, address);
    gtk_label_set_text(self->title, afe_translate(reg->label));
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->title), reg->name);
    afe_widget_set_label(GTK_WIDGET(self->hex), name);
    for (guint bit = 0; bit < afe_workspace_get_chip(workspace)->register_bits; bit++)
        add_bit(self, bit);
    update(self);
    afe_follow(workspace, "registers-changed", update, self);
    return GTK_WIDGET(self);
}

static void afe_raw_row_unroot(GtkWidget *widget)
{
    AFE_RAW_ROW(widget)->reg = NULL;
    GTK_WIDGET_CLASS(afe_raw_row_parent_class)->unroot(widget);
}

static void afe_raw_row_class_init(AfeRawRowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    widget_class->unroot = afe_raw_row_unroot;
    g_type_ensure(AFE_TYPE_MARKS);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_UI_RESOURCE("raw-row.ui"));
    afe_class_bind_children(widget_class, AfeRawRow, address, title, marks, editors, hex, bits);
    gtk_widget_class_bind_template_callback(widget_class, on_hex_entered);
}

static void afe_raw_row_init(AfeRawRow *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    afe_widget_on_focus_leave(GTK_WIDGET(self->hex), G_CALLBACK(on_hex_entered), self);
}
