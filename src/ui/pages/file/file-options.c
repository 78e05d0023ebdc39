#include "ui/pages/file/file-options.h"

#include "base/i18n.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/picker.h"

typedef struct {
    const char *name; /* NULL for a heading */
    const char *label;
    const char *help;
    const AfeChoice *choices; /* or NULL for an entry */
    const char *example;
    gboolean stays; /* from one file to the next */
} Option;

static const AfeChoice no_chip[] = {{"", N_("The file’s own")}, {NULL, NULL}};
static const AfeChoice invalid_choices[] = {
    {"false", N_("Refuse the file")}, {"true", N_("Leave them out")}, {NULL, NULL}};

static const Option options[] = {
    {.label = N_("Analysis")},
    {"test", N_("Test"), N_("What the capture holds, and so what to measure"),
     afe_analyze_test_choices, .stays = TRUE},
    {"chip", N_("Chip"), N_("Split into this chip’s channels, and judge by its limits"),
     .choices = no_chip},
    {"bits", N_("Bits"), .help = N_("The converter’s resolution, when no chip is given")},
    {"inl", N_("INL from"), N_("The line that INL is taken from"), afe_analyze_inl_choices,
     .stays = TRUE},

    {.label = N_("Reading")},
    {"format", N_("Format"), N_("The file’s format; raw files do not show theirs"),
     .choices = afe_format_choices},
    {"column", N_("Column"),
     .help = N_("The column to read, from 1; “all” takes each as one record")},
    {"pixels", N_("Pixels a line"), .help = N_("The length of a sensor line")},
    {"coding", N_("Coding"), N_("Offset binary or two’s complement"),
     .choices = afe_coding_choices},
    {"justify", N_("Alignment"), N_("Where the codes lie in their words"),
     .choices = afe_justify_choices},
    {"word-bits", N_("Word bits"),
     .help = N_("The width of those words (the format’s own, or 16)")},
    {"layout", N_("Layout"), N_("Each row is a sensor line, or all rows are one record"),
     .choices = afe_layout_choices},
    {"separator", N_("Separator"), N_("What stands between columns"),
     .choices = afe_separator_choices},
    {"decimal", N_("Decimal mark"), N_("The decimal mark; the other one then sets off thousands"),
     .choices = afe_decimal_choices},
    {"pins", N_("Pins"), N_("A logic analyser’s probes, as in data=D0..D9,CLK=D10"),
     .example = "data=D0..D9"},
    {"skip-lines", N_("Skip sensor lines"), .help = N_("Leave out the first sensor lines")},
    {"skip-rows", N_("Skip text rows"), .help = N_("Pass over the first lines of a text file")},
    {"skip-bytes", N_("Skip bytes"), .help = N_("Pass over a raw file’s header")},
    {"skip-invalid", N_("Invalid samples"), N_("Leave out what is no code, and say how much"),
     .choices = invalid_choices},

    {.label = N_("During the Capture")},
    {"channel", N_("Only channel"), .help = N_("All samples are this channel’s")},
    {"set", N_("Registers"), N_("Registers as they were during the capture"),
     .example = "REG=VALUE …"},
    {"clock", N_("Clock"), N_("The chip’s clock, which selects its limits"), .example = "… MHz"},
    {"rate", N_("Sample rate"), N_("The sample rate, for a spectrum’s frequencies"),
     .example = "… MHz"},

    {.label = N_("Log as a Run")},
    {"serial", N_("Serial number"), .help = N_("Log the result as a run of this part")},
    {"lot", N_("Lot"), N_("The part’s lot"), .stays = TRUE},
    {"operator", N_("Operator"), N_("Who tested it"), .stays = TRUE},
};

struct _AfeFileOptions {
    GtkGrid parent;
    GtkWidget *labels[G_N_ELEMENTS(options)];
    GtkWidget *controls[G_N_ELEMENTS(options)];
    GtkWidget *marked;
    gboolean resetting;
};

G_DEFINE_FINAL_TYPE(AfeFileOptions, afe_file_options, GTK_TYPE_GRID)

static GtkWidget *control_for(AfeFileOptions *self, const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(options); i++)
        if (g_strcmp0(options[i].name, name) == 0)
            return self->controls[i];
    g_return_val_if_reached(NULL);
}

AfeAnalyzeOptions *afe_file_options_read(AfeFileOptions *self, const char **culprit, GError **error)
{
    g_autoptr(AfeAnalyzeOptions) read = g_new0(AfeAnalyzeOptions, 1);
    for (gsize i = 0; i < G_N_ELEMENTS(options); i++) {
        if (!options[i].name)
            continue;
        g_autofree char *value = options[i].choices
                                     ? g_strdup(afe_picker_get(GTK_DROP_DOWN(self->controls[i])))
                                     : afe_entry_dup_text(self->controls[i]);
        if (!afe_analyze_options_set(read, options[i].name, value, error)) {
            *culprit = options[i].name;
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
    for (const Option *option = options; option < options + G_N_ELEMENTS(options); option++)
        if (option->name && !option->stays)
            afe_file_options_set(self, option->name, option->choices ? option->choices->name : "");
    self->resetting = FALSE;
}

const char *afe_file_options_mark(AfeFileOptions *self, const char *name)
{
    const char *label = NULL;
    self->marked = NULL;
    for (gsize i = 0; i < G_N_ELEMENTS(options); i++) {
        if (!options[i].name)
            continue;
        gboolean marked = g_strcmp0(options[i].name, name) == 0;
        afe_widget_set_class(self->labels[i], "to-change", marked);
        afe_widget_set_class(self->controls[i], "to-change", marked);
        if (marked) {
            label = _(options[i].label);
            self->marked = self->controls[i];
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

static GtkWidget *new_control(const Option *option)
{
    if (!option->choices) {
        GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 10, "max-width-chars", 10,
                                        "placeholder-text", option->example, NULL);
        g_signal_connect(entry, "changed", G_CALLBACK(on_changed), NULL);
        return entry;
    }
    GtkWidget *picker = g_object_new(GTK_TYPE_DROP_DOWN, NULL);
    AfePickerItems items = {0};
    add_choices(&items, option->choices);
    afe_picker_fill(GTK_DROP_DOWN(picker), &items);
    g_signal_connect(picker, "notify::selected", G_CALLBACK(on_changed), NULL);
    return picker;
}

static void add_option(AfeFileOptions *self, int row)
{
    const Option *option = &options[row];
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", _(option->label), "xalign", 0.0F, NULL);
    gtk_grid_attach(GTK_GRID(self), label, 0, row, option->name ? 1 : 2, 1);
    if (!option->name) {
        gtk_widget_add_css_class(label, "heading");
        gtk_widget_set_margin_top(label, row > 0 ? 12 : 0);
        return;
    }
    g_object_set(label, "wrap", TRUE, "max-width-chars", 14, NULL);
    /* Messages name an option as the command line does. */
    g_autofree char *help = g_strdup_printf("%s\n--%s", _(option->help), option->name);
    GtkWidget *control = new_control(option);
    gtk_widget_set_tooltip_text(control, help);
    gtk_widget_set_hexpand(control, TRUE);
    afe_widget_set_label(control, _(option->label));
    gtk_grid_attach(GTK_GRID(self), control, 1, row, 1, 1);
    self->labels[row] = label;
    self->controls[row] = control;
}

static void afe_file_options_class_init(AfeFileOptionsClass *class G_GNUC_UNUSED)
{
    g_signal_new("changed", AFE_TYPE_FILE_OPTIONS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void afe_file_options_init(AfeFileOptions *self)
{
    for (int row = 0; row < (int)G_N_ELEMENTS(options); row++)
        add_option(self, row);
}
