#include "ui/pages/file/file-options.h"

#include "base/i18n.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

/* The chips follow, once they have been listed. */
static const AfeChoice no_chip[] = {{"", N_("The file’s own")}, {NULL, NULL}};

typedef struct {
    const AfeAnalyzeOption *option;
    const AfeChoice *choices; /* or NULL for an entry */
    GtkWidget *label;
    GtkWidget *control;
} Row;

struct _AfeFileOptions {
    GtkGrid parent;
    Row *rows; /* ends with a NULL option */
    GtkWidget *marked;
    gboolean resetting;
};

G_DEFINE_FINAL_TYPE(AfeFileOptions, afe_file_options, GTK_TYPE_GRID)

static GtkWidget *control_for(AfeFileOptions *self, const char *name)
{
    for (const Row *row = self->rows; row->option; row++)
        if (g_strcmp0(row->option->name, name) == 0)
            return row->control;
    g_return_val_if_reached(NULL);
}

AfeAnalyzeOptions *afe_file_options_read(AfeFileOptions *self, const char **culprit, GError **error)
{
    g_autoptr(AfeAnalyzeOptions) read = g_new0(AfeAnalyzeOptions, 1);
    for (const Row *row = self->rows; row->option; row++) {
        g_autofree char *value = row->choices
                                     ? g_strdup(afe_picker_get(GTK_DROP_DOWN(row->control)))
                                     : afe_entry_dup_text(row->control);
        if (!afe_analyze_options_set(read, row->option->name, value, error)) {
            *culprit = row->option->name;
            return NULL;
        }
    }
    return g_steal_pointer(&read);
}

void afe_file_options_set(AfeFileOptions *self, const char *name, const char *value)
{
    GtkWidget *control = control_for(self, name);
    if (GTK_IS_DROP_DOWN(control))
        afe_picker_set(GTK_DROP_DOWN(control), value);
    else
        gtk_editable_set_text(GTK_EDITABLE(control), value);
}

void afe_file_options_reset(AfeFileOptions *self)
{
    self->resetting = TRUE;
    for (const Row *row = self->rows; row->option; row++)
        if (!row->option->stays)
            afe_file_options_set(self, row->option->name, row->choices ? row->choices->name : "");
    self->resetting = FALSE;
}

const char *afe_file_options_mark(AfeFileOptions *self, const char *name)
{
    const char *label = NULL;
    self->marked = NULL;
    for (const Row *row = self->rows; row->option; row++) {
        gboolean marked = g_strcmp0(row->option->name, name) == 0;
        afe_widget_set_class(row->label, "to-change", marked);
        afe_widget_set_class(row->control, "to-change", marked);
        if (marked) {
            label = _(row->option->label);
            self->marked = row->control;
        }
    }
    return label;
}

void afe_file_options_focus_mark(AfeFileOptions *self)
{
    if (self->marked)
        gtk_widget_grab_focus(self->marked);
}

static void add_choices(AfePickerItems *items, const AfeChoice *choices)
{
    for (const AfeChoice *choice = choices; choice->name; choice++)
        afe_picker_items_add(items, choice->name, afe_translate(choice->label));
}

void afe_file_options_set_chips(AfeFileOptions *self, GStrv ids)
{
    AfePickerItems items = {0};
    add_choices(&items, no_chip);
    for (GStrv id = ids; *id; id++) {
        g_autofree char *file = g_filename_display_basename(*id);
        g_autofree char *name = g_utf8_strup(file, -1);
        afe_picker_items_add(&items, *id, name);
    }
    afe_picker_fill(GTK_DROP_DOWN(control_for(self, "chip")), &items);
}

static void on_changed(GtkWidget *control)
{
    AfeFileOptions *self = AFE_FILE_OPTIONS(gtk_widget_get_parent(control));
    if (!self->resetting &&
        !(GTK_IS_DROP_DOWN(control) && afe_picker_is_filling(GTK_DROP_DOWN(control))))
        g_signal_emit_by_name(self, "changed");
}

static void on_file_chosen(GtkWidget *entry, const char *path)
{
    gtk_editable_set_text(GTK_EDITABLE(entry), path);
    gtk_editable_set_position(GTK_EDITABLE(entry), -1);
}

static void on_choose_file(GtkWidget *entry)
{
    afe_file_dialog_open(entry, _("Open Capture File"), NULL, on_file_chosen);
}

static GtkWidget *new_control(const Row *row)
{
    if (!row->choices) {
        GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 10, "max-width-chars", 10,
                                        "placeholder-text", row->option->example, NULL);
        g_signal_connect(entry, "changed", G_CALLBACK(on_changed), NULL);
        if (row->option->is_file) {
            g_object_set(entry, "secondary-icon-name", "document-open-symbolic", NULL);
            g_signal_connect(entry, "icon-release", G_CALLBACK(on_choose_file), NULL);
        }
        return entry;
    }
    GtkWidget *picker = g_object_new(GTK_TYPE_DROP_DOWN, NULL);
    AfePickerItems items = {0};
    add_choices(&items, row->choices);
    afe_picker_fill(GTK_DROP_DOWN(picker), &items);
    g_signal_connect(picker, "notify::selected", G_CALLBACK(on_changed), NULL);
    return picker;
}

static GtkWidget *new_label(const char *text)
{
    return g_object_new(GTK_TYPE_LABEL, "label", _(text), "xalign", 0.0F, NULL);
}

static void add_row(GtkGrid *grid, Row *row, const AfeAnalyzeOption *option, int *position)
{
    if (option->heading) {
        GtkWidget *heading = new_label(option->heading);
        gtk_widget_add_css_class(heading, "heading");
        gtk_widget_set_margin_top(heading, *position > 0 ? 12 : 0);
        gtk_grid_attach(grid, heading, 0, (*position)++, 2, 1);
    }
    row->option = option;
    row->choices = g_str_equal(option->name, "chip") ? no_chip : option->choices;
    row->label = new_label(option->label);
    g_object_set(row->label, "wrap", TRUE, "max-width-chars", 14, NULL);
    /* Messages name an option as the command line does. */
    g_autofree char *help = g_strdup_printf("%s\n--%s", _(option->help), option->name);
    row->control = new_control(row);
    gtk_widget_set_tooltip_text(row->control, help);
    gtk_widget_set_hexpand(row->control, TRUE);
    afe_widget_set_label(row->control, _(option->label));
    gtk_grid_attach(grid, row->label, 0, *position, 1, 1);
    gtk_grid_attach(grid, row->control, 1, (*position)++, 1, 1);
}

static void afe_file_options_finalize(GObject *object)
{
    g_free(AFE_FILE_OPTIONS(object)->rows);
    G_OBJECT_CLASS(afe_file_options_parent_class)->finalize(object);
}

static void afe_file_options_class_init(AfeFileOptionsClass *class)
{
    G_OBJECT_CLASS(class)->finalize = afe_file_options_finalize;
    g_signal_new("changed", AFE_TYPE_FILE_OPTIONS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void afe_file_options_init(AfeFileOptions *self)
{
    guint count = afe_analyze_option_count();
    self->rows = g_new0(Row, count + 1);
    int position = 0;
    for (guint i = 0; i < count; i++)
        add_row(GTK_GRID(self), &self->rows[i], &afe_analyze_options[i], &position);
}
