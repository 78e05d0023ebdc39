#include "ui/results/sheets.h"

#include "base/i18n.h"
#include "ui/plot/plot-view.h"
#include "ui/widgets/forms.h"

struct _AfeSheets {
    GtkBox parent;
    GtkBox *bar;
    GtkWidget *switcher;
    GtkStack *stack;
    GtkWidget *plots;
    AfePlotView *first_plot;
    AfePlotView *second_plot;
};

G_DEFINE_FINAL_TYPE(AfeSheets, afe_sheets, GTK_TYPE_BOX)

void afe_sheets_clear(AfeSheets *self)
{
    for (GtkWidget *sheet; (sheet = gtk_widget_get_last_child(GTK_WIDGET(self->stack)));)
        gtk_stack_remove(self->stack, sheet);
    afe_sheets_set_plots(self, NULL, NULL);
}

static void add_sheet(AfeSheets *self, const char *title, GtkWidget *sheet)
{
    afe_widget_mute_while_hidden(sheet);
    gtk_stack_add_titled(self->stack, sheet, NULL, title);
}

AfeGridView *afe_sheets_add_grid(AfeSheets *self, const char *title, AfeGrid *grid)
{
    if (afe_grid_is_empty(grid)) {
        afe_grid_free(grid);
        return NULL;
    }
    AfeGridView *view = g_object_new(AFE_TYPE_GRID_VIEW, NULL);
    afe_grid_view_set_name(view, title);
    afe_grid_view_set_grid(view, grid);
    add_sheet(self, title, GTK_WIDGET(view));
    return view;
}

static void add_scrolled(AfeSheets *self, const char *title, GtkWidget *child)
{
    gtk_widget_add_css_class(child, "sheet");
    add_sheet(self, title, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", child, NULL));
}

static GtkWidget *new_facts(const GPtrArray *facts, guint columns)
{
    GtkWidget *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 4, "column-spacing", 18, NULL);
    afe_facts_fill(GTK_GRID(grid), facts, columns);
    return grid;
}

void afe_sheets_add_facts(AfeSheets *self, const char *title, const GPtrArray *facts,
                          const GPtrArray *second)
{
    GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 24, "homogeneous", TRUE, NULL);
    gtk_box_append(box, new_facts(facts, second ? 1 : 2));
    if (second)
        gtk_box_append(box, new_facts(second, 1));
    add_scrolled(self, title, GTK_WIDGET(box));
}

void afe_sheets_add_paragraphs(AfeSheets *self, const char *title, const GPtrArray *texts)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 8);
    for (guint i = 0; i < texts->len; i++) {
        GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "wrap", TRUE, "wrap-mode",
                                       PANGO_WRAP_WORD_CHAR, NULL);
        afe_label_show(label, texts->pdata[i]);
        gtk_box_append(GTK_BOX(box), GTK_WIDGET(label));
    }
    add_scrolled(self, title, box);
}

void afe_sheets_add_warnings(AfeSheets *self, const GPtrArray *warnings)
{
    if (warnings->len == 0)
        return;
    g_autofree char *title =
        g_strdup_printf(ngettext("⚠ %u Warning", "⚠ %u Warnings", warnings->len), warnings->len);
    afe_sheets_add_paragraphs(self, title, warnings);
}

void afe_sheets_add_file(AfeSheets *self, const char *title, const char *text)
{
    if (!text || !*text)
        return;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GtkWidget *view = g_object_new(GTK_TYPE_TEXT_VIEW, "editable", FALSE, "monospace", TRUE, NULL);
    gtk_text_buffer_set_text(gtk_text_view_get_buffer(GTK_TEXT_VIEW(view)), valid, -1);
    afe_widget_set_label(view, title);
    add_scrolled(self, title, view);
}

void afe_sheets_add_tool(AfeSheets *self, GtkWidget *tool)
{
    gtk_box_append(self->bar, tool);
}

static void show_plot(AfePlotView *view, AfePlot *plot)
{
    /* Through no plot, so that another run's zoom and scale do not carry over. */
    afe_plot_view_set_plot(view, NULL);
    afe_plot_view_set_plot(view, plot);
    gtk_widget_set_visible(GTK_WIDGET(view), plot != NULL);
    if (!plot)
        return;
    g_autofree char *name = g_strdup_printf(_("Plot: %s"), plot->title);
    afe_widget_set_label(GTK_WIDGET(view), name);
}

void afe_sheets_set_plots(AfeSheets *self, AfePlot *first, AfePlot *second)
{
    show_plot(self->first_plot, first);
    show_plot(self->second_plot, second);
    gtk_widget_set_visible(self->plots, first || second);
}

static void afe_sheets_class_init(AfeSheetsClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(AFE_TYPE_PLOT_VIEW);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("sheets.ui"));
    afe_class_bind_children(widget_class, AfeSheets, bar, switcher, stack, plots, first_plot,
                            second_plot);
}

static void afe_sheets_init(AfeSheets *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_box_layout_set_homogeneous(GTK_BOX_LAYOUT(gtk_widget_get_layout_manager(self->switcher)),
                                   FALSE);
}
