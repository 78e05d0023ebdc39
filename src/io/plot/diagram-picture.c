#include "io/plot/diagram-picture.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/output.h"
#include "io/export/extension.h"
#include "io/plot/picture.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <math.h>
#include <pango/pangocairo.h>

#define MARGIN 8.0
#define ROW 20.0
#define TITLE 30.0 /* above the first row of a box */
#define FOOT 6.0
#define BOX 124.0
#define PAD 8.0
#define LEFT (MARGIN + BOX) /* the ends of a wire */
#define RIGHT (AFE_DIAGRAM_WIDTH - MARGIN - BOX)
#define ELEMENT_X (LEFT + 72)
#define PULL_X (RIGHT - 92)
#define TEXT_PX 12
#define SMALL_PX 10
#define PNG_SCALE 2

/* As 0xRRGGBB. */
typedef struct {
    guint32 ink, box, wire, suspect, glow;
} Palette;

static const Palette light_palette = {0x241f31, 0xeeedeb, 0x1a5fb4, 0xc01c28, 0xfbdcdc};
static const Palette dark_palette = {0xf6f5f4, 0x3d3846, 0x78aeed, 0xff7b63, 0x5c2322};

static void set_colour(cairo_t *cr, guint32 rgb)
{
    cairo_set_source_rgb(cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xff) / 255.0, (rgb & 0xff) / 255.0);
}

static PangoLayout *lay_out(cairo_t *cr, const char *text, int px, gboolean bold)
{
    PangoLayout *layout = pango_cairo_create_layout(cr);
    /* Widths that do not change with the scale. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(pango_layout_get_context(layout), options);
    pango_context_set_round_glyph_positions(pango_layout_get_context(layout), FALSE);
    cairo_font_options_destroy(options);
    g_autoptr(PangoFontDescription) font =
        pango_font_description_from_string(bold ? "Sans Bold" : "Sans");
    pango_font_description_set_absolute_size(font, px * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_text(layout, text, -1);
    return layout;
}

/* Centred on `y`, with the share `align` of it left of `x`. What is wider than `room` shrinks. */
static void show(cairo_t *cr, PangoLayout *layout, double x, double y, double align, double room)
{
    int width = 0, height = 0;
    pango_layout_get_pixel_size(layout, &width, &height);
    double scale = fmin(1, room / MAX(width, 1));
    cairo_save(cr);
    cairo_translate(cr, x, y);
    cairo_scale(cr, scale, scale);
    cairo_move_to(cr, -align * width, -height / 2.0);
    pango_cairo_show_layout(cr, layout);
    cairo_restore(cr);
    cairo_new_path(cr);
    g_object_unref(layout);
}

static const char *owner(const AfeDiagram *diagram, guint index, gboolean part)
{
    const AfeWire *wire = afe_diagram_wire(diagram, index);
    return part ? wire->part : wire->adapter;
}

static gboolean starts_box(const AfeDiagram *diagram, guint index, gboolean part)
{
    return index == 0 || !g_str_equal(owner(diagram, index, part), owner(diagram, index - 1, part));
}

static double row_y(const AfeDiagram *diagram, guint index)
{
    double y = MARGIN + TITLE + ROW / 2;
    for (guint i = 1; i <= index; i++) {
        gboolean gap = starts_box(diagram, i, TRUE) || starts_box(diagram, i, FALSE);
        y += ROW + (gap ? FOOT + MARGIN + TITLE : 0);
    }
    return y;
}

double afe_diagram_height(const AfeDiagram *diagram)
{
    return row_y(diagram, diagram->wires->len - 1) + ROW / 2 + FOOT + MARGIN;
}

static void draw_boxes(const AfeDiagram *diagram, cairo_t *cr, const Palette *palette,
                       gboolean part)
{
    double x = part ? RIGHT : MARGIN;
    for (guint first = 0, end = 1; first < diagram->wires->len; first = end++) {
        while (end < diagram->wires->len && !starts_box(diagram, end, part))
            end++;
        double top = row_y(diagram, first) - ROW / 2 - TITLE;
        cairo_rectangle(cr, x, top, BOX, row_y(diagram, end - 1) + ROW / 2 + FOOT - top);
        set_colour(cr, palette->box);
        cairo_fill_preserve(cr);
        set_colour(cr, palette->ink);
        cairo_stroke(cr);
        show(cr, lay_out(cr, owner(diagram, first, part), TEXT_PX + 1, TRUE), x + BOX / 2,
             top + TITLE / 2, 0.5, BOX - PAD);
    }
}

static void draw_line(cairo_t *cr, double from, double to, double y)
{
    cairo_move_to(cr, from, y);
    cairo_line_to(cr, to, y);
    cairo_stroke(cr);
}

/* Points to the right if `length` is positive. */
static void trace_triangle(cairo_t *cr, double tip, double y, double length, double half_height)
{
    cairo_move_to(cr, tip, y);
    cairo_line_to(cr, tip - length, y - half_height);
    cairo_line_to(cr, tip - length, y + half_height);
    cairo_close_path(cr);
}

/* Draws the wire from the left through its element, and returns where that ends. */
static double draw_element(cairo_t *cr, const AfeWire *wire, double y)
{
    g_autofree char *text = afe_wire_describe_element(wire);
    if (!text)
        return LEFT;
    PangoLayout *label = lay_out(cr, text, SMALL_PX, FALSE);
    if (wire->element >= AFE_THROUGH_BUFFER) {
        gboolean inverts = wire->element == AFE_THROUGH_INVERTER;
        draw_line(cr, LEFT, ELEMENT_X - 7, y);
        trace_triangle(cr, ELEMENT_X + 7, y, 14, 7.5);
        cairo_new_sub_path(cr);
        if (inverts)
            cairo_arc(cr, ELEMENT_X + 10, y, 3, 0, 2 * G_PI);
        cairo_stroke(cr);
        show(cr, label, ELEMENT_X + 18, y - 8, 0, RIGHT - ELEMENT_X - 40);
        return ELEMENT_X + (inverts ? 13 : 7);
    }
    double half = wire->element == AFE_THROUGH_RESISTOR ? 22 : 40;
    draw_line(cr, LEFT, ELEMENT_X - half, y);
    cairo_rectangle(cr, ELEMENT_X - half, y - 7, 2 * half, 14);
    cairo_stroke(cr);
    show(cr, label, ELEMENT_X, y, 0.5, 2 * half - 4);
    return ELEMENT_X + half;
}

static void draw_wire(const AfeDiagram *diagram, cairo_t *cr, const Palette *palette, guint index)
{
    const AfeWire *wire = afe_diagram_wire(diagram, index);
    gboolean suspect = afe_diagram_suspects(diagram, wire);
    double y = row_y(diagram, index);
    if (suspect) {
        set_colour(cr, palette->glow);
        cairo_rectangle(cr, MARGIN + 1, y - ROW / 2, AFE_DIAGRAM_WIDTH - 2 * MARGIN - 2, ROW);
        cairo_fill(cr);
    }
    set_colour(cr, suspect ? palette->suspect : palette->ink);
    show(cr, lay_out(cr, wire->port, TEXT_PX, suspect), LEFT - PAD, y, 1, BOX - 4 * PAD);
    show(cr, lay_out(cr, wire->pin, TEXT_PX, suspect), RIGHT + PAD, y, 0, BOX - 4 * PAD);
    if (suspect) /* so that colour does not tell it alone */
        show(cr, lay_out(cr, "✗", TEXT_PX, TRUE), RIGHT + BOX - PAD, y, 1, 2 * PAD);
    else if (wire->flow != AFE_WIRE_GROUND)
        set_colour(cr, palette->wire);

    double x = draw_element(cr, wire, y);
    draw_line(cr, x, RIGHT, y);
    g_autofree char *pull = afe_wire_describe_pull(wire);
    if (pull) {
        cairo_arc(cr, PULL_X - 30, y, 2.5, 0, 2 * G_PI);
        cairo_fill(cr);
        show(cr, lay_out(cr, pull, SMALL_PX, FALSE), PULL_X - 25, y - 8, 0, RIGHT - PULL_X + 12);
    }
    if (wire->flow == AFE_WIRE_TO_PART || wire->flow == AFE_WIRE_BOTH_WAYS)
        trace_triangle(cr, RIGHT - 1, y, 9, 4);
    if (wire->flow == AFE_WIRE_FROM_PART || wire->flow == AFE_WIRE_BOTH_WAYS)
        trace_triangle(cr, LEFT + 1, y, -9, 4);
    cairo_fill(cr);
}

void afe_diagram_draw(const AfeDiagram *diagram, cairo_t *cr, gboolean dark)
{
    const Palette *palette = dark ? &dark_palette : &light_palette;
    cairo_set_line_width(cr, 1.2);
    draw_boxes(diagram, cr, palette, FALSE);
    draw_boxes(diagram, cr, palette, TRUE);
    for (guint i = 0; i < diagram->wires->len; i++)
        draw_wire(diagram, cr, palette, i);
}

/* Returns the height of the whole. */
static double draw_sheet(const AfeDiagram *diagram, cairo_t *cr)
{
    afe_diagram_draw(diagram, cr, FALSE);
    double y = afe_diagram_height(diagram);
    set_colour(cr, light_palette.ink);
    for (guint i = 0; i < diagram->notes->len; i++) {
        g_autoptr(PangoLayout) note = lay_out(cr, diagram->notes->pdata[i], TEXT_PX, FALSE);
        pango_layout_set_width(note, (int)(AFE_DIAGRAM_WIDTH - 4 * MARGIN) * PANGO_SCALE);
        pango_layout_set_wrap(note, PANGO_WRAP_WORD_CHAR);
        cairo_arc(cr, MARGIN + 4, y + TEXT_PX * 0.65, 2, 0, 2 * G_PI);
        cairo_fill(cr);
        cairo_move_to(cr, 3 * MARGIN, y);
        pango_cairo_show_layout(cr, note);
        cairo_new_path(cr);
        int height = 0;
        pango_layout_get_pixel_size(note, NULL, &height);
        y += height + MARGIN / 2;
    }
    return ceil(y + MARGIN);
}

static cairo_status_t write_to_stream(void *stream, const unsigned char *data, unsigned int length)
{
    fwrite(data, 1, length, stream);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_surface_t *new_surface(int format, FILE *stream, double height)
{
    if (format == AFE_PICTURE_SVG)
        return cairo_svg_surface_create_for_stream(write_to_stream, stream, AFE_DIAGRAM_WIDTH,
                                                   height);
    if (format == AFE_PICTURE_PDF)
        return cairo_pdf_surface_create_for_stream(write_to_stream, stream, AFE_DIAGRAM_WIDTH,
                                                   height);
    cairo_surface_t *image = cairo_image_surface_create(
        CAIRO_FORMAT_RGB24, AFE_DIAGRAM_WIDTH * PNG_SCALE, (int)height * PNG_SCALE);
    cairo_surface_set_device_scale(image, PNG_SCALE, PNG_SCALE);
    return image;
}

/* On white. Returns the height that it takes. */
static double paint_sheet(const AfeDiagram *diagram, cairo_surface_t *surface)
{
    cairo_t *cr = cairo_create(surface);
    set_colour(cr, 0xffffff);
    cairo_paint(cr);
    double height = draw_sheet(diagram, cr);
    cairo_destroy(cr);
    return height;
}

gboolean afe_diagram_save(const AfeDiagram *diagram, const char *path, GError **error)
{
    static const char *const extensions[] = {
        [AFE_PICTURE_PNG] = ".png", [AFE_PICTURE_SVG] = ".svg", [AFE_PICTURE_PDF] = ".pdf", NULL};
    int format = afe_extension_choose(path, extensions, error);
    g_autoptr(AfeOutput) output = format >= 0 ? afe_output_open(path, error) : NULL;
    if (!output)
        return FALSE;
    cairo_surface_t *strip = new_surface(AFE_PICTURE_PNG, NULL, 1);
    double height = paint_sheet(diagram, strip);
    cairo_surface_destroy(strip);

    FILE *stream = afe_output_stream(output);
    cairo_surface_t *surface = new_surface(format, stream, height);
    paint_sheet(diagram, surface);
    cairo_status_t status =
        format == AFE_PICTURE_PNG
            ? cairo_surface_write_to_png_stream(surface, write_to_stream, stream)
            : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (status != CAIRO_STATUS_SUCCESS)
        return afe_fail(error, AFE_ERROR_STORAGE, _("The diagram could not be drawn: %s."),
                        cairo_status_to_string(status));
    return afe_output_commit(output, error);
}
