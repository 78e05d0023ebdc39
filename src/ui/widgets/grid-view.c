/* Rows are added a few in each frame, so that a long table does not stall the window. */
#include "ui/widgets/grid-view.h"

#include "base/i18n.h"
#include "ui/widgets/forms.h"
#include "ui/widgets/grid-row.h"

#include <string.h>

#define HEAD_PADDING 7
#define ROWS_AT_ONCE 16
#define RESULTS_AT_ONCE 2 /* such a row takes some 8 ms to lay out */

struct _AfeGridView {
    GtkBox parent;
    GtkScrolledWindow *head_scroller;
    GtkFixed *head;
    GtkScrolledWindow *scroller;
    GtkListBox *list;

    AfeGrid *grid;
    AfeGridColumns columns;
    int sort_column; /* or −1 */
    gboolean descending;
    gboolean folding; /* the rows being added are a folded group's */
    guint next_row;
    guint filler;
    gconstpointer wanted; /* the source of the row to scroll to */
    AfeIsTicked is_ticked;
    gpointer tick_data;
};

G_DEFINE_FINAL_TYPE(AfeGridView, afe_grid_view, GTK_TYPE_BOX)

static AfeGridRow *row_at(AfeGridView *self, guint index)
{
    return self->grid->rows->pdata[index];
}

static void start_filling(AfeGridView *self);

static void on_ticked(GtkCheckButton *button, AfeGridView *self)
{
    GtkWidget *row = gtk_widget_get_ancestor(GTK_WIDGET(button), GTK_TYPE_LIST_BOX_ROW);
    g_signal_emit_by_name(self, "row-ticked", g_object_get_data(G_OBJECT(row), "source"),
                          gtk_check_button_get_active(button));
}

static GtkWidget *new_tick(AfeGridView *self, const AfeGridRow *row)
{
    GtkWidget *tick =
        g_object_new(GTK_TYPE_CHECK_BUTTON, "active", self->is_ticked(row->source, self->tick_data),
                     "width-request", AFE_GRID_TICK_WIDTH, NULL);
    g_autofree char *name = g_strdup_printf(_("Select %s"), row->cells[0]);
    afe_widget_set_label(tick, name);
    g_signal_connect(tick, "toggled", G_CALLBACK(on_ticked), self);
    return tick;
}

static void add_row(AfeGridView *self, AfeGridRow *row)
{
    GtkWidget *item = afe_grid_row_new(self->grid, row, &self->columns,
                                       self->is_ticked ? new_tick(self, row) : NULL);
    self->folding = row->is_heading ? row->folded : self->folding;
    gtk_widget_set_visible(item, row->is_heading || !self->folding);
    g_object_set_data(G_OBJECT(item), "source", (gpointer)row->source);
    gtk_list_box_append(self->list, item);
    if (row->source && row->source == self->wanted && !gtk_list_box_get_selected_row(self->list))
        gtk_list_box_select_row(self->list, GTK_LIST_BOX_ROW(item));
}

static void remove_rows(AfeGridView *self)
{
    if (self->filler)
        gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->filler);
    self->filler = self->next_row = 0;
    self->folding = FALSE;
    gtk_list_box_unselect_all(self->list);
    for (GtkWidget *row; (row = gtk_widget_get_last_child(GTK_WIDGET(self->list)));)
        gtk_list_box_remove(self->list, row);
}

static void scroll_to_selection(AfeGridView *self)
{
    GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);
    GtkAdjustment *adjustment = gtk_scrolled_window_get_vadjustment(self->scroller);
    graphene_rect_t box;
    if (row && gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(self->list), &box))
        gtk_adjustment_clamp_page(adjustment, box.origin.y - box.size.height,
                                  box.origin.y + box.size.height);
}

static void on_heading_clicked(GtkButton *button, AfeGridView *self)
{
    int column = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(button), "column"));
    self->wanted = NULL;
    self->descending = column == self->sort_column && !self->descending;
    self->sort_column = column;
    remove_rows(self);
    gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
    start_filling(self);
}

static GtkWidget *new_heading(AfeGridView *self, guint column)
{
    const char *title = row_at(self, 0)->cells[column];
    gboolean right = self->grid->alignments[column] == 'r';
    GtkWidget *button = g_object_new(
        GTK_TYPE_BUTTON, "has-frame", FALSE, "visible", *title != '\0', "width-request",
        self->columns.widths[column] + 2 * HEAD_PADDING, "child",
        g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", right ? 1.0F : 0.0F, NULL), NULL);
    g_autofree char *name = g_strdup_printf(_("Sort by “%s”"), title);
    afe_widget_set_label(button, name);
    gtk_widget_set_tooltip_text(button, name);
    g_object_set_data(G_OBJECT(button), "column", GINT_TO_POINTER(column));
    g_signal_connect(button, "clicked", G_CALLBACK(on_heading_clicked), self);
    return button;
}

static void add_headings(AfeGridView *self)
{
    int indent = 3 - HEAD_PADDING + (self->is_ticked ? AFE_GRID_TICK_WIDTH : 0);
    for (guint i = 0; i < self->columns.count; i++)
        gtk_fixed_put(self->head, new_heading(self, i), self->columns.starts[i] + indent, 0);
    /* The headings follow the rows' scrolling, so they must reach at least as far. */
    gtk_widget_set_size_request(GTK_WIDGET(self->head), 3 * self->columns.width, -1);
}

/* The buttons stay through a sort, and so does the focus. */
static void prepare(AfeGridView *self)
{
    GtkWidget *head = GTK_WIDGET(self->head);
    if (!gtk_widget_get_first_child(head)) {
        afe_grid_columns_place(&self->columns, self->grid, head,
                               gtk_widget_get_width(GTK_WIDGET(self)));
        add_headings(self);
    }
    if (self->sort_column >= 0)
        afe_grid_sort(self->grid, (guint)self->sort_column, self->descending);
    int column = 0;
    for (GtkWidget *button = gtk_widget_get_first_child(head); button;
         button = gtk_widget_get_next_sibling(button), column++) {
        afe_widget_set_class(button, "ascending", column == self->sort_column && !self->descending);
        afe_widget_set_class(button, "descending", column == self->sort_column && self->descending);
    }
}

/* The last call comes a frame after the last rows, when they have their places. */
static gboolean fill(GtkWidget *widget, GdkFrameClock *clock G_GNUC_UNUSED,
                     gpointer data G_GNUC_UNUSED)
{
    AfeGridView *self = AFE_GRID_VIEW(widget);
    if (self->next_row == 0) {
        if (gtk_widget_get_width(widget) == 0)
            return G_SOURCE_CONTINUE;
        prepare(self);
        self->next_row = 1;
        return G_SOURCE_CONTINUE;
    }
    guint count = gtk_widget_has_css_class(widget, "dense") ? RESULTS_AT_ONCE : ROWS_AT_ONCE;
    guint end = MIN(self->next_row + count, self->grid->rows->len);
    if (self->next_row == end) {
        if (self->wanted)
            scroll_to_selection(self);
        self->filler = 0;
        return G_SOURCE_REMOVE;
    }
    while (self->next_row < end)
        add_row(self, row_at(self, self->next_row++));
    return G_SOURCE_CONTINUE;
}

/* A table that nobody sees costs nothing. */
static void start_filling(AfeGridView *self)
{
    if (!self->grid || self->filler || self->next_row > 0 ||
        !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;
    self->filler = gtk_widget_add_tick_callback(GTK_WIDGET(self), fill, NULL, NULL);
}

void afe_grid_view_set_grid(AfeGridView *self, AfeGrid *grid)
{
    remove_rows(self);
    self->wanted = NULL;
    for (GtkWidget *button; (button = gtk_widget_get_last_child(GTK_WIDGET(self->head)));)
        gtk_fixed_remove(self->head, button);
    /* A list that is only brought up to date keeps its order. */
    if (!grid || !self->grid ||
        !g_strv_equal((gpointer)row_at(self, 0)->cells,
                      (gpointer)((AfeGridRow *)grid->rows->pdata[0])->cells))
        self->sort_column = -1;
    g_clear_pointer(&self->grid, afe_grid_free);
    self->grid = grid;
    afe_widget_set_class(GTK_WIDGET(self), "dense", grid && strchr(grid->alignments, AFE_GRID_BAR));
    start_filling(self);
}

void afe_grid_view_select(AfeGridView *self, gconstpointer source)
{
    self->wanted = source;
}

void afe_grid_view_use_ticks(AfeGridView *self, AfeIsTicked is_ticked, gpointer data)
{
    self->is_ticked = is_ticked;
    self->tick_data = data;
    gtk_list_box_set_selection_mode(self->list, GTK_SELECTION_NONE);
}

static void on_row_selected(AfeGridView *self, GObject *row)
{
    if (row)
        g_signal_emit_by_name(self, "row-selected", g_object_get_data(row, "source"));
}

static void fold(AfeGridView *self, guint heading)
{
    gboolean folded = row_at(self, heading)->folded ^= TRUE;
    GtkWidget *item = GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, (int)heading - 1));
    afe_grid_row_show_fold(item, folded);
    guint next = heading + 1;
    for (; (item = gtk_widget_get_next_sibling(item)) && !row_at(self, next)->is_heading; next++)
        gtk_widget_set_visible(item, !folded);
    if (!item)
        self->folding = folded;
}

static void on_row_activated(AfeGridView *self, GtkListBoxRow *row)
{
    guint index = (guint)gtk_list_box_row_get_index(row) + 1;
    if (row_at(self, index)->is_heading)
        fold(self, index);
    else
        g_signal_emit_by_name(self, "row-activated", row_at(self, index)->source);
}

void afe_grid_view_set_name(AfeGridView *self, const char *name)
{
    afe_widget_set_label(GTK_WIDGET(self->list), name);
}

static void afe_grid_view_finalize(GObject *object)
{
    AfeGridView *self = AFE_GRID_VIEW(object);
    g_clear_pointer(&self->grid, afe_grid_free);
    afe_grid_columns_clear(&self->columns);
    G_OBJECT_CLASS(afe_grid_view_parent_class)->finalize(object);
}

static void afe_grid_view_class_init(AfeGridViewClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = afe_grid_view_finalize;
    g_signal_new("row-selected", AFE_TYPE_GRID_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_POINTER);
    g_signal_new("row-activated", AFE_TYPE_GRID_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 1, G_TYPE_POINTER);
    g_signal_new("row-ticked", AFE_TYPE_GRID_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 2, G_TYPE_POINTER, G_TYPE_BOOLEAN);
    gtk_widget_class_set_template_from_resource(widget_class, AFE_PAGE_RESOURCE("grid-view.ui"));
    afe_class_bind_children(widget_class, AfeGridView, head_scroller, head, scroller, list);
    afe_class_bind_callbacks(widget_class, on_row_selected, on_row_activated);
}

static void afe_grid_view_init(AfeGridView *self)
{
    self->sort_column = -1;
    gtk_widget_init_template(GTK_WIDGET(self));
    g_object_bind_property(gtk_scrolled_window_get_hadjustment(self->scroller), "value",
                           gtk_scrolled_window_get_hadjustment(self->head_scroller), "value",
                           G_BINDING_BIDIRECTIONAL);
    g_signal_connect_after(self, "map", G_CALLBACK(start_filling), NULL);
}
