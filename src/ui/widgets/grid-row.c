#include "ui/widgets/grid-row.h"

#include "result/format.h"
#include "result/margin-bar.h"
#include "ui/widgets/forms.h"

#include <string.h>

#define MIN_GAP 14
#define MAX_GAP 48
#define SHARE_WIDTH 160
#define MARGIN_WIDTH 96
#define MARGIN_HEIGHT 15
#define FOLD_WIDTH 18
#define MAX_CELL_CHARS 56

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

static int measure_column(AfeGrid *grid, guint column, GtkWidget *widget)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < grid->rows->len; i++) {
        AfeGridRow *row = grid->rows->pdata[i];
        tidy_cell(&row->cells[column]);
        if (!(row->is_heading && column == 0) && g_hash_table_add(seen, row->cells[column]))
            g_string_append_printf(text, "%s\n", row->cells[column]);
    }
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text->str);
    int width = 0;
    pango_layout_get_pixel_size(layout, &width, NULL);
    return width;
}

void afe_grid_columns_place(AfeGridColumns *columns, AfeGrid *grid, GtkWidget *widget, int room)
{
    guint count = (guint)strlen(grid->alignments);
    afe_grid_columns_clear(columns);
    *columns = (AfeGridColumns){pango_tab_array_new((int)count, TRUE), count, g_new(int, count),
                                g_new(int, count), 0};
    room -= 2 * AFE_GRID_TICK_WIDTH + (afe_grid_has_bars(grid) ? 3 * SHARE_WIDTH : 0);
    for (guint i = 0; i < count; i++) {
        columns->widths[i] =
            grid->alignments[i] == AFE_GRID_BAR ? MARGIN_WIDTH : measure_column(grid, i, widget);
        room -= columns->widths[i];
    }
    int gap = CLAMP(room / (int)count, MIN_GAP, MAX_GAP);
    const AfeGridRow *first = grid->rows->pdata[afe_grid_is_empty(grid) ? 0 : 1];
    int x = MIN_GAP / 2 + (first->is_heading ? FOLD_WIDTH : 0);
    for (guint i = 0; i < count; i++) {
        gboolean right = grid->alignments[i] == 'r';
        pango_tab_array_set_tab(columns->tabs, (int)i, right ? PANGO_TAB_RIGHT : PANGO_TAB_LEFT,
                                right ? x + columns->widths[i] : x);
        columns->starts[i] = x;
        x += columns->widths[i] + gap;
    }
    columns->width = x - gap + MIN_GAP;
}

void afe_grid_columns_clear(AfeGridColumns *columns)
{
    g_clear_pointer(&columns->tabs, pango_tab_array_free);
    g_clear_pointer(&columns->starts, g_free);
    g_clear_pointer(&columns->widths, g_free);
}

static GdkRGBA colour_of(const AfeBarShape *shape, GtkWidget *widget)
{
    static const float opacity[] = {[AFE_BAR_TRACK] = 0.07F,
                                    [AFE_BAR_ALLOWED] = 0.16F,
                                    [AFE_BAR_LIMIT] = 0.75F,
                                    [AFE_BAR_UNCERTAINTY] = 0.4F,
                                    [AFE_BAR_VALUE] = 1};
    const char *name = shape->role == AFE_BAR_ALLOWED               ? "success_color"
                       : shape->role < AFE_BAR_UNCERTAINTY          ? "view_fg_color"
                       : shape->verdict == AFE_VERDICT_FAIL         ? "error_color"
                       : shape->verdict == AFE_VERDICT_INCONCLUSIVE ? "warning_color"
                                                                    : "accent_color";
    GdkRGBA colour = {0};
    gtk_style_context_lookup_color(gtk_widget_get_style_context(widget), name, &colour);
    colour.alpha *= opacity[shape->role];
    return colour;
}

static void draw_margin(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
    const GArray *bar = data;
    for (guint i = 0; i < bar->len; i++) {
        const AfeBarShape *shape = &g_array_index(bar, AfeBarShape, i);
        GdkRGBA colour = colour_of(shape, GTK_WIDGET(area));
        double line = afe_bar_shape_line(shape);
        gdk_cairo_set_source_rgba(cr, &colour);
        cairo_rectangle(cr, round(shape->left * width - line / 2), round(shape->top * height),
                        round((shape->right - shape->left) * width + line),
                        round(shape->bottom * height) - round(shape->top * height));
        cairo_fill(cr);
    }
}

static GtkWidget *new_margin(GArray *bar, int room)
{
    GtkWidget *area =
        g_object_new(GTK_TYPE_DRAWING_AREA, "content-width", MARGIN_WIDTH, "content-height",
                     MARGIN_HEIGHT, "valign", GTK_ALIGN_CENTER, "margin-end", room - MARGIN_WIDTH,
                     "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    if (bar)
        gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw_margin, g_array_ref(bar),
                                       (GDestroyNotify)g_array_unref);
    return area;
}

/* The marks keep the columns in order around text that is written from right to left. */
static GtkWidget *new_cells(GStrv cells, guint count, const AfeGridColumns *columns)
{
    g_autoptr(GString) text = g_string_new("\u200e");
    for (guint i = 0; i < count; i++)
        g_string_append_printf(text, "\t%s\u200e", cells[i]);
    return g_object_new(GTK_TYPE_LABEL, "label", text->str, "tabs", columns->tabs, "xalign", 0.0F,
                        "width-request",
                        count < columns->count ? columns->starts[count] : columns->width, NULL);
}

static GtkWidget *new_heading(const AfeGridRow *row, const AfeGridColumns *columns)
{
    GtkBox *box =
        g_object_new(GTK_TYPE_BOX, "width-request", columns->starts[columns->count - 1], NULL);
    gtk_box_append(box, g_object_new(GTK_TYPE_IMAGE, "width-request", columns->starts[0], NULL));
    gtk_box_append(box, gtk_label_new(row->cells[0]));
    return GTK_WIDGET(box);
}

static GtkWidget *new_line(const AfeGrid *grid, const AfeGridRow *row,
                           const AfeGridColumns *columns, GtkWidget *tick)
{
    GtkBox *line = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0));
    gboolean judged = row->verdict != AFE_VERDICT_NONE;
    guint last = columns->count - 1;
    gboolean has_margin = last > 0 && grid->alignments[last - 1] == AFE_GRID_BAR;
    if (tick)
        gtk_box_append(line, tick);
    gtk_box_append(line,
                   row->is_heading
                       ? new_heading(row, columns)
                       : new_cells(row->cells, has_margin ? last - 1 : last + !judged, columns));
    if (has_margin && !row->is_heading)
        gtk_box_append(line,
                       new_margin(row->bar, columns->starts[last] - columns->starts[last - 1]));
    if (judged) {
        g_autofree char *word = afe_verdict_with_sign(row->verdict, row->cells[last]);
        GtkWidget *verdict = gtk_label_new(word);
        gtk_widget_add_css_class(verdict, "verdict");
        gtk_box_append(line, verdict);
    }
    if (!isnan(row->share)) {
        GtkWidget *bar =
            g_object_new(GTK_TYPE_PROGRESS_BAR, "fraction", row->share, "valign", GTK_ALIGN_CENTER,
                         "width-request", SHARE_WIDTH, "hexpand", TRUE, NULL);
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

static char *speak(const AfeGrid *grid, const AfeGridRow *row)
{
    GString *text = g_string_new(row->cells[0]);
    for (guint i = 1; row->cells[i]; i++) {
        if (grid->alignments[i] != AFE_GRID_BAR && (!row->is_heading || *row->cells[i]))
            g_string_append_printf(text, "; %s", row->cells[i]);
    }
    return g_string_free(text, FALSE);
}

GtkWidget *afe_grid_row_new(const AfeGrid *grid, const AfeGridRow *row,
                            const AfeGridColumns *columns, GtkWidget *tick)
{
    GtkWidget *line = new_line(grid, row, columns, tick);
    GtkWidget *item = g_object_new(
        GTK_TYPE_LIST_BOX_ROW, "child", row->note ? with_note(line, row->note) : line, "selectable",
        row->source != NULL, "activatable", row->source || row->is_heading, NULL);
    g_autofree char *spoken = speak(grid, row);
    g_autofree char *hint = row->hint ? g_utf8_make_valid(row->hint, -1) : NULL;
    afe_widget_set_label(item, spoken);
    gtk_widget_set_tooltip_text(item, hint);
    afe_widget_set_verdict(item, row->verdict, row->marginal);
    afe_widget_set_class(item, "group", row->is_heading);
    if (row->is_heading)
        afe_grid_row_show_fold(item, row->folded);
    return item;
}

void afe_grid_row_show_fold(GtkWidget *item, gboolean folded)
{
    GtkWidget *arrow = item;
    while (!GTK_IS_IMAGE(arrow))
        arrow = gtk_widget_get_first_child(arrow);
    gtk_image_set_from_icon_name(GTK_IMAGE(arrow),
                                 folded ? "pan-end-symbolic" : "pan-down-symbolic");
    gtk_accessible_update_state(GTK_ACCESSIBLE(item), GTK_ACCESSIBLE_STATE_EXPANDED, !folded, -1);
}
