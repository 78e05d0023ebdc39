#include "ui/pages/file/file-options.h"

#include "base/i18n.h"
#include "base/question.h"
#include "ui/widgets/file-dialog.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

/* The chips follow, once they have been listed. */
static const AfeChoice no_chip[] = {{"", N_("None, or the file’s own")}, {NULL, NULL}};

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
    gboolean setting;
};

G_DEFINE_FINAL_TYPE(AfeFileOptions, afe_file_options, GTK_TYPE_GRID)

static const Row *row_for(AfeFileOptions *self, const char *name)
{
    const Row *row = self->rows;
    while (row->option && !g_str_equal(row->option->name, name))
        row++;
    return row;
}

void afe_file_options_move(AfeFileOptions *self, const char *name, GtkBox *box)
{
    const Row *row = row_for(self, name);
    GtkWidget *widgets[] = {row->label, row->control};
    for (gsize i = 0; i < G_N_ELEMENTS(widgets); i++) {
        g_autoptr(GtkWidget) widget = g_object_ref(widgets[i]);
        gtk_grid_remove(GTK_GRID(self), widget);
        gtk_box_append(box, widget);
    }
    g_object_set(row->label, "wrap", FALSE, NULL);
    g_object_set(row->control, "hexpand", FALSE, "width-request", 200, NULL);
}

AfeAnalyzeOptions *afe_file_options_read(AfeFileOptions *self, GError **error)
{
    g_autoptr(AfeAnalyzeOptions) read = g_new0(AfeAnalyzeOptions, 1);
    for (const Row *row = self->rows; row->option; row++) {
        g_autofree char *value = row->choices
                                     ? g_strdup(afe_picker_get(GTK_DROP_DOWN(row->control)))
                                     : afe_entry_dup_text(row->control);
        if (!afe_analyze_options_set(read, row->option->name, value, error)) {
            afe_error_ask(error, row->option->name);
            return NULL;
        }
    }
    return g_steal_pointer(&read);
}

void afe_file_options_set(AfeFileOptions *self, const char *name, const char *value)
{
    GtkWidget *control = row_for(self, name)->control;
    self->setting = TRUE;
    if (GTK_IS_DROP_DOWN(control))
        afe_picker_set(GTK_DROP_DOWN(control), *value ? value : row_for(self, name)->choices->name);
    else
        gtk_editable_set_text(GTK_EDITABLE(control), value);
    self->setting = FALSE;
}

void afe_file_options_reset(AfeFileOptions *self)
{
    for (const Row *row = self->rows; row->option; row++)
        if (!row->option->stays)
            afe_file_options_set(self, row->option->name, "");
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
    afe_picker_fill(GTK_DROP_DOWN(row_for(self, "chip")->control), &items);
}

static void on_changed(AfeFileOptions *self, GtkWidget *control)
{
    for (const Row *row = self->rows; !self->setting && row->option; row++) {
        if (row->control == control)
            g_signal_emit_by_name(self, "changed", row->option->name);
    }
}

static void on_picked(AfeFileOptions *self, GParamSpec *property G_GNUC_UNUSED, GtkWidget *picker)
{
    if (!afe_picker_is_filling(GTK_DROP_DOWN(picker)))
        on_changed(self, picker);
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

static GtkWidget *new_control(AfeFileOptions *self, const Row *row)
{
    if (!row->choices) {
        GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 10, "max-width-chars", 10,
                                        "placeholder-text", row->option->example, NULL);
        afe_follow(entry, "changed", on_changed, self);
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
    afe_follow(picker, "notify::selected", on_picked, self);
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
        gtk_widget_set_margin_top(heading, g_str_equal(option->name, "bits") ? 0 : 12);
        gtk_grid_attach(grid, heading, 0, (*position)++, 2, 1);
    }
    row->option = option;
    row->choices = g_str_equal(option->name, "chip") ? no_chip : option->choices;
    row->label = new_label(option->label);
    g_object_set(row->label, "wrap", TRUE, "max-width-chars", 14, NULL);
    row->control = new_control(AFE_FILE_OPTIONS(grid), row);
    gtk_widget_set_tooltip_text(row->control, _(option->help));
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
                 G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void afe_file_options_init(AfeFileOptions *self)
{
    guint count = afe_analyze_option_count();
    self->rows = g_new0(Row, count + 1);
    int position = 0;
    for (guint i = 0; i < count; i++)
        add_row(GTK_GRID(self), &self->rows[i], &afe_analyze_options[i], &position);
}
