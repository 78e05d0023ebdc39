/* A table on PDF pages, with its headings repeated on each. */
#include "io/report/pages.h"

#include <string.h>

#define PAD_X 4.0
#define PAD_Y 2.2
#define NOTE_INDENT 14.0
#define BAR_WIDTH 130.0
#define BAR_HEIGHT 7.0
#define MARGIN_WIDTH 44.0
#define MARGIN_HEIGHT 9.0
#define BAR_COLOUR 0x3584e4

static const char *const fonts[2][2] = {{"Sans 7.5", "Sans Bold 7.5"}, {"Sans 6", "Sans Bold 6"}};

typedef struct {
    AfePages *pages;
    const AfeGrid *grid;
    guint n_columns;
    double *widths; /* with their padding */
    gboolean small;
    double pad; /* on each side of a cell */
} Table;

/* A row, laid out. */
typedef struct {
    const AfeGridRow *row;
    gboolean is_head;
    GPtrArray *cells; /* PangoLayout */
    PangoLayout *note;
    double cells_height;
    double height;
} Line;

static void clear_line(Line *line)
{
    g_ptr_array_unref(line->cells);
    g_clear_object(&line->note);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Line, clear_line)

static gboolean shows_verdict(const AfeGridRow *row, guint column)
{
    return !row->cells[column + 1] && row->verdict != AFE_VERDICT_NONE;
}

static PangoLayout *lay_out_cell(const Table *table, guint index, guint column, double width)
{
    const AfeGridRow *row = table->grid->rows->pdata[index];
    gboolean bold = index == 0 || row->is_heading || shows_verdict(row, column);
    gboolean is_text = row->is_heading
                           ? column == 0 && width > 0
                           : !row->bar || table->grid->alignments[column] != AFE_GRID_BAR;
    return afe_pages_text(table->pages, fonts[table->small][bold],
                          is_text ? row->cells[column] : "", row->is_heading ? 0 : width);
}

static double total_within(const Table *table, double cap)
{
    double total = 0;
    for (guint c = 0; c < table->n_columns; c++)
        total += MIN(table->widths[c], cap);
    return total;
}

static void measure_columns(Table *table)
{
    for (guint c = 0; c < table->n_columns; c++) {
        double width = table->grid->alignments[c] == AFE_GRID_BAR ? MARGIN_WIDTH : 0;
        for (guint i = 0; i < table->grid->rows->len; i++) {
            g_autoptr(PangoLayout) cell = lay_out_cell(table, i, c, 0);
            width = MAX(width, afe_pages_text_width(cell));
        }
        table->widths[c] = width + 2 * table->pad + 0.1;
    }
}

/* Spare room is shared out. When there is too little, the widest columns wrap; but results, whose
 * numbers must stay whole, first take smaller letters. */
static void fit_columns(Table *table)
{
    double room = AFE_PAGE_WIDTH - (afe_grid_has_bars(table->grid) ? BAR_WIDTH : 0);
    measure_columns(table);
    table->small =
        strchr(table->grid->alignments, AFE_GRID_BAR) && total_within(table, room) > room;
    if (table->small) {
        table->pad = PAD_X / 2;
        measure_columns(table);
    }
    double cap = room;
    while (total_within(table, cap) > room)
        cap -= 1;
    double spare = (room - total_within(table, cap)) / table->n_columns;
    for (guint c = 0; c < table->n_columns; c++)
        table->widths[c] = MIN(table->widths[c], cap) + spare;
}

static Line lay_out(const Table *table, guint index)
{
    Line line = {
        .row = table->grid->rows->pdata[index],
        .is_head = index == 0,
        .cells = g_ptr_array_new_with_free_func(g_object_unref),
    };
    for (guint c = 0; c < table->n_columns; c++) {
        PangoLayout *cell = lay_out_cell(table, index, c, table->widths[c] - 2 * table->pad);
        if (table->grid->alignments[c] == 'r')
            pango_layout_set_alignment(cell, PANGO_ALIGN_RIGHT);
        line.cells_height = MAX(line.cells_height, afe_pages_text_height(cell) + 2 * PAD_Y);
        g_ptr_array_add(line.cells, cell);
    }
    if (line.row->note)
        line.note = afe_pages_text(table->pages, AFE_FONT_SMALL, line.row->note,
                                   AFE_PAGE_WIDTH - 2 * NOTE_INDENT);
    line.height = line.cells_height + (line.note ? afe_pages_text_height(line.note) + PAD_Y : 0);
    return line;
}

static void draw_margin(AfePages *pages, const GArray *bar, double x, double down)
{
    for (guint i = 0; i < bar->len; i++) {
        const AfeBarShape *shape = &g_array_index(bar, AfeBarShape, i);
        double line = afe_bar_shape_line(shape) / 2;
        afe_pages_fill(
            pages, x + shape->left * MARGIN_WIDTH - line / 2, down + shape->top * MARGIN_HEIGHT,
            (shape->right - shape->left) * MARGIN_WIDTH + line,
            (shape->bottom - shape->top) * MARGIN_HEIGHT, afe_document_bar_colour(shape));
    }
}

static void draw_line(const Table *table, const Line *line)
{
    AfePages *pages = table->pages;
    const AfeGridRow *row = line->row;
    AfeTone tone = afe_document_tone(row->verdict, row->marginal);
    if (line->is_head || (!row->is_heading && (row->verdict > AFE_VERDICT_PASS || row->marginal)))
        afe_pages_fill(pages, 0, 0, AFE_PAGE_WIDTH, line->height, tone.paper);

    double x = 0;
    for (guint c = 0; c < table->n_columns; x += table->widths[c++]) {
        afe_pages_show(pages, line->cells->pdata[c], x + table->pad, PAD_Y,
                       shows_verdict(row, c) ? tone.ink : AFE_INK);
        if (row->bar && table->grid->alignments[c] == AFE_GRID_BAR)
            draw_margin(pages, row->bar, x + table->pad, (line->cells_height - MARGIN_HEIGHT) / 2);
    }
    if (!isnan(row->share))
        afe_pages_fill(pages, x + 2 * PAD_X, (line->cells_height - BAR_HEIGHT) / 2,
                       row->share * (BAR_WIDTH - 3 * PAD_X), BAR_HEIGHT, BAR_COLOUR);
    if (line->note)
        afe_pages_show(pages, line->note, NOTE_INDENT, line->cells_height, AFE_INK_FAINT);
    pages->y += line->height;
    afe_pages_fill(pages, 0, -0.4, AFE_PAGE_WIDTH, 0.4, AFE_INK_RULE);
}

void afe_pages_draw_grid(AfePages *pages, const AfeGrid *grid)
{
    guint n_columns = (guint)strlen(grid->alignments);
    g_autofree double *widths = g_new0(double, n_columns);
    Table table = {pages, grid, n_columns, widths, FALSE, PAD_X};
    fit_columns(&table);

    g_auto(Line) head = lay_out(&table, 0);
    for (guint i = 1; i < grid->rows->len; i++) {
        g_auto(Line) line = lay_out(&table, i);
        /* A table starts only where its headings and a few rows fit. */
        double extra = i == 1                 ? head.height * MIN(grid->rows->len - 1, 3)
                       : line.row->is_heading ? head.height
                                              : 0;
        if (afe_pages_make_room(pages, line.height + extra) || i == 1)
            draw_line(&table, &head);
        draw_line(&table, &line);
    }
}
