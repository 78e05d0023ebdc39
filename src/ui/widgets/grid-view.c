/* A row's cells are one label with tab stops, and rows are added a few in each frame: a widget for
 * each cell of a long table would stall the window. */
#include "ui/widgets/grid-view.h"

#include "base/i18n.h"
#include "result/format.h"
#include "ui/widgets/forms.h"

#include <string.h>

#define MIN_GAP 16
#define MAX_GAP 48
#define TICK_WIDTH 28
#define BAR_WIDTH 160
#define MAX_CELL_CHARS 56
#define ROWS_AT_ONCE 16

struct _AfeGridView {
    GtkBox parent;
    GtkScrolledWindow *head_scroller;
    GtkLabel *head;
    GtkScrolledWindow *scroller;
    GtkListBox *list;

    AfeGrid *grid;
    PangoTabArray *tabs;
    int last_column_x; /* where a verdict starts */
    int width;
    guint next_row;
    guint filler;
    gconstpointer wanted; /* the source of the row to scroll to */
    AfeIsTicked is_ticked;
    gpointer tick_data;
};

G_DEFINE_FINAL_TYPE(AfeGridView, afe_grid_view, GTK_TYPE_BOX)

/* Serial numbers differ at their ends, so the middle of a long text gives way. */
static void tidy_cell(char **cell)
{
    g_autofree char *line = afe_format_line(*cell);
    glong length = g_utf8_strlen(line, -1);
    g_free(*cell);
    if (length <= MAX_CELL_CHARS) {
        *cell = g_steal_pointer(&line);
        return;
    }
    g_autofree char *start = g_utf8_substring(line, 0, MAX_CELL_CHARS / 2);
    *cell =
        g_strconcat(start, "…", g_utf8_offset_to_pointer(line, length - MAX_CELL_CHARS / 2), NULL);
}

static AfeGridRow *row_at(AfeGridView *self, guint index)
{
    return self->grid->rows->pdata[index];
}

static int measure_column(AfeGridView *self, guint column)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < self->grid->rows->len; i++) {
        char **cell = &row_at(self, i)->cells[column];
        tidy_cell(cell);
        if (g_hash_table_add(seen, *cell))
            g_string_append_printf(text, "%s\n", *cell);
    }
    g_autoptr(PangoLayout) layout =
        gtk_widget_create_pango_layout(GTK_WIDGET(self->head), text->str);
    int width = 0;
    pango_layout_get_pixel_size(layout, &width, NULL);
    return width;
}

static void place_columns(AfeGridView *self)
{
    const char *alignments = self->grid->alignments;
    g_clear_pointer(&self->tabs, pango_tab_array_free);
    self->tabs = pango_tab_array_new((int)strlen(alignments), TRUE);
    int columns = (int)strlen(alignments);
    g_autofree int *widths = g_new(int, columns);
    int room = gtk_widget_get_width(GTK_WIDGET(self)) - 2 * TICK_WIDTH -
               (afe_grid_has_bars(self->grid) ? 3 * BAR_WIDTH : 0);
    for (int i = 0; i < columns; i++) {
        widths[i] = measure_column(self, i);
        room -= widths[i];
    }
    int gap = CLAMP(room / columns, MIN_GAP, MAX_GAP);
    int x = MIN_GAP / 2;
    for (int i = 0; i < columns; i++) {
        int width = widths[i];
        gboolean right = alignments[i] == 'r';
        pango_tab_array_set_tab(self->tabs, i, right ? PANGO_TAB_RIGHT : PANGO_TAB_LEFT,
                                right ? x + width : x);
        self->last_column_x = x;
        x += width + gap;
    }
    self->width = x - gap + MIN_GAP;
}

/* The marks keep the columns in order around text that is written from right to left. */
static char *join_cells(GStrv cells, guint count)
{
    GString *text = g_string_new("\u200e");
    for (guint i = 0; i < count; i++)
        g_string_append_printf(text, "\t%s\u200e", cells[i]);
    return g_string_free(text, FALSE);
}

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
                     "width-request", TICK_WIDTH, NULL);
    g_autofree char *name = g_strdup_printf(_("Select %s"), row->cells[0]);
    afe_widget_set_label(tick, name);
    g_signal_connect(tick, "toggled", G_CALLBACK(on_ticked), self);
    return tick;
}

static GtkWidget *new_line(AfeGridView *self, const AfeGridRow *row)
{
    GtkBox *line = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
    gboolean judged = row->verdict != AFE_VERDICT_NONE;
    guint plain = g_strv_length(row->cells) - (judged ? 1 : 0);
    g_autofree char *text = join_cells(row->cells, plain);
    if (self->is_ticked)
        gtk_box_append(line, new_tick(self, row));
    gtk_box_append(line,
                   g_object_new(GTK_TYPE_LABEL, "label", text, "tabs", self->tabs, "xalign", 0.0F,
                                "width-request", judged ? self->last_column_x : self->width, NULL));
    if (judged) {
        g_autofree char *word = afe_verdict_with_sign(row->verdict, row->cells[plain]);
        GtkWidget *verdict = gtk_label_new(word);
        gtk_widget_add_css_class(verdict, "verdict");
        gtk_box_append(line, verdict);
    }
    if (!isnan(row->share)) {
        GtkWidget *bar =
            g_object_new(GTK_TYPE_PROGRESS_BAR, "fraction", row->share, "valign", GTK_ALIGN_CENTER,
                         "width-request", BAR_WIDTH, "hexpand", TRUE, NULL);
        afe_widget_set_label(bar, row->cells[0]);
        gtk_box_append(line, bar);
    }
    return GTK_WIDGET(line);
}

static GtkWidget *with_note(GtkWidget *line, const char *note)
{
    g_autofree char *valid = g_utf8_make_valid(note, -1);
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", valid, "xalign", 0.0F, "wrap", TRUE,
                                    "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    gtk_widget_add_css_class(label, "remark");
    gtk_box_append(GTK_BOX(box), line);
    gtk_box_append(GTK_BOX(box), label);
    return box;
}

static void add_row(AfeGridView *self, const AfeGridRow *row)
{
    GtkWidget *line = new_line(self, row);
    GtkWidget *item =
        g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", row->note ? with_note(line, row->note) : line,
                     "selectable", row->source != NULL, "activatable", row->source != NULL, NULL);
    g_autofree char *spoken = g_strjoinv("; ", row->cells);
    afe_widget_set_label(item, spoken);
    gtk_widget_set_tooltip_text(item, row->meaning);
    afe_widget_set_verdict(item, row->verdict, row->marginal);
    g_object_set_data(G_OBJECT(item), "source", (gpointer)row->source);
    gtk_list_box_append(self->list, item);
    if (row->source && row->source == self->wanted)
        gtk_list_box_select_row(self->list, GTK_LIST_BOX_ROW(item));
}

static void scroll_to_selection(AfeGridView *self)
{
    GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);
    GtkAdjustment *adjustment = gtk_scrolled_window_get_vadjustment(self->scroller);
    graphene_rect_t box;
    if (row && gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(self->list), &box))
        gtk_adjustment_set_value(adjustment, box.origin.y + box.size.height / 2 -
                                                 gtk_adjustment_get_page_size(adjustment) / 2);
}

static void show_head(AfeGridView *self)
{
    GStrv headings = row_at(self, 0)->cells;
    g_autofree char *text = join_cells(headings, g_strv_length(headings));
    gtk_label_set_text(self->head, text);
    gtk_label_set_tabs(self->head, self->tabs);
    gtk_widget_set_margin_start(GTK_WIDGET(self->head), self->is_ticked ? TICK_WIDTH : 0);
    /* The headings follow the rows' scrolling, so they must reach at least as far. */
    gtk_widget_set_size_request(GTK_WIDGET(self->head), 2 * self->width + BAR_WIDTH, -1);
}

/* The last call comes a frame after the last rows, when they have their places. */
static gboolean fill(GtkWidget *widget, GdkFrameClock *clock G_GNUC_UNUSED,
                     gpointer data G_GNUC_UNUSED)
{
    AfeGridView *self = AFE_GRID_VIEW(widget);
    if (self->next_row == 0) {
        if (gtk_widget_get_width(widget) == 0)
            return G_SOURCE_CONTINUE;
        place_columns(self);
        show_head(self);
        self->next_row = 1;
    }
    guint end = MIN(self->next_row + ROWS_AT_ONCE, self->grid->rows->len);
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
    if (self->filler)
        gtk_widget_remove_tick_callback(GTK_WIDGET(self), self->filler);
    self->filler = self->next_row = 0;
    self->wanted = NULL;
    gtk_list_box_unselect_all(self->list);
    for (GtkWidget *row; (row = gtk_widget_get_last_child(GTK_WIDGET(self->list)));)
        gtk_list_box_remove(self->list, row);
    g_clear_pointer(&self->grid, afe_grid_free);
    self->grid = grid;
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

static void on_row_activated(AfeGridView *self, GObject *row)
{
    g_signal_emit_by_name(self, "row-activated", g_object_get_data(row, "source"));
}

void afe_grid_view_set_name(AfeGridView *self, const char *name)
{
    afe_widget_set_label(GTK_WIDGET(self->list), name);
}

static void afe_grid_view_finalize(GObject *object)
{
    AfeGridView *self = AFE_GRID_VIEW(object);
    g_clear_pointer(&self->grid, afe_grid_free);
    g_clear_pointer(&self->tabs, pango_tab_array_free);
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
    gtk_widget_init_template(GTK_WIDGET(self));
    g_object_bind_property(gtk_scrolled_window_get_hadjustment(self->scroller), "value",
                           gtk_scrolled_window_get_hadjustment(self->head_scroller), "value",
                           G_BINDING_BIDIRECTIONAL);
    g_signal_connect_after(self, "map", G_CALLBACK(start_filling), NULL);
}
