/* All that surrounds the data: axes, legend, limit lines, marks, cursors and the read-out. */
#include "ui/plot/scene.h"

#include "base/i18n.h"

#include <math.h>
#include <string.h>

#define GAP 6
#define RIGHT_MARGIN 16
#define KEY_WIDTH 18
#define MAX_LEGEND_ROWS 3

typedef struct {
    AfeScene *scene;
    GtkSnapshot *snapshot;
    PangoLayout *layout;
    GdkRGBA ink;
    GdkRGBA paper;
    GdkRGBA alarm;
    double line_height;
    double digit_width;
    GArray *labels; /* graphene_rect_t: the places inside the axes that text has taken */
} Painter;

static GdkRGBA faded(GdkRGBA colour, double share)
{
    colour.alpha *= (float)share;
    return colour;
}

static void fill(Painter *painter, GdkRGBA colour, double x, double y, double width, double height)
{
    graphene_rect_t rect = GRAPHENE_RECT_INIT((float)round(x), (float)round(y), (float)round(width),
                                              (float)round(height));
    gtk_snapshot_append_color(painter->snapshot, &colour, &rect);
}

/* Returns the width. */
static double set_text(Painter *painter, const char *text)
{
    int width = 0;
    pango_layout_set_attributes(painter->layout, NULL);
    pango_layout_set_text(painter->layout, text, -1);
    pango_layout_get_pixel_size(painter->layout, &width, NULL);
    return width;
}

static void put_text(Painter *painter, GdkRGBA colour, double x, double y, float angle)
{
    gtk_snapshot_save(painter->snapshot);
    gtk_snapshot_translate(painter->snapshot,
                           &GRAPHENE_POINT_INIT((float)round(x), (float)round(y)));
    gtk_snapshot_rotate(painter->snapshot, angle);
    gtk_snapshot_append_layout(painter->snapshot, painter->layout, &colour);
    gtk_snapshot_restore(painter->snapshot);
}

/* A label inside the axes. It is left out where it would cover another. */
static void put_label(Painter *painter, GdkRGBA colour, const char *text, double x, double y,
                      double align)
{
    const graphene_rect_t *area = &painter->scene->area;
    double width = set_text(painter, text) + 4, height = painter->line_height;
    x = MAX(MIN(x - width * align, area->origin.x + area->size.width - width), area->origin.x);
    y = MAX(MIN(y, area->origin.y + area->size.height - height), area->origin.y + 1);
    graphene_rect_t rect = GRAPHENE_RECT_INIT((float)x, (float)y, (float)width, (float)height);
    for (guint i = 0; i < painter->labels->len; i++)
        if (graphene_rect_intersection(&rect, &g_array_index(painter->labels, graphene_rect_t, i),
                                       NULL))
            return;
    g_array_append_val(painter->labels, rect);
    fill(painter, faded(painter->paper, 0.75), x, y, width, height);
    put_text(painter, colour, x + 2, y, 0);
}

static GdkRGBA colour_of(const AfeSeries *series)
{
    return (GdkRGBA){(float)(series->colour >> 16) / 255, (float)(series->colour >> 8 & 0xff) / 255,
                     (float)(series->colour & 0xff) / 255, 1};
}

static void draw_key(Painter *painter, const AfeSeries *series, double x, double y)
{
    if (series->style == AFE_SERIES_POINTS) {
        fill(painter, colour_of(series), x + 5, y - 3, 6, 6);
    } else if (series->dashed) {
        fill(painter, colour_of(series), x, y - 1, 5, 3);
        fill(painter, colour_of(series), x + 9, y - 1, 5, 3);
    } else {
        fill(painter, colour_of(series), x, y - 1, 14, 3);
    }
}

/* Sets the series' label as the text. Returns its width in the legend, or 0 if it has none. */
static double set_legend_item(Painter *painter, const AfeSeries *series)
{
    return series->label && *series->label ? KEY_WIDTH + set_text(painter, series->label) : 0;
}

static double measure_legend(Painter *painter)
{
    const GPtrArray *all = painter->scene->plot->series;
    double width = 0;
    for (guint i = 0; i < all->len; i++)
        width += set_legend_item(painter, all->pdata[i]) + 2 * GAP;
    return width;
}

/* Also finds the series whose label is under the pointer. Returns the legend's lower edge. */
static double draw_legend(Painter *painter, double x, double y, double right)
{
    AfeScene *scene = painter->scene;
    double height = painter->line_height;
    scene->singled_out = NULL;
    for (guint i = 0, row = 1; i < scene->plot->series->len; i++) {
        const AfeSeries *series = scene->plot->series->pdata[i];
        double width = set_legend_item(painter, series);
        if (width == 0)
            continue;
        if (x + width > right && x > 2 * GAP) {
            if (++row > MAX_LEGEND_ROWS)
                break;
            x = 2 * GAP;
            y += height;
        }
        if (scene->hovering && scene->pointer.x >= x && scene->pointer.x < x + width &&
            scene->pointer.y >= y && scene->pointer.y < y + height) {
            scene->singled_out = series;
            fill(painter, faded(painter->ink, 0.12), x - 3, y, width + 6, height);
        }
        draw_key(painter, series, x, y + height / 2);
        put_text(painter, painter->ink, x + KEY_WIDTH, y, 0);
        x += width + 2 * GAP;
    }
    return y + height;
}

/* The title, the "simulated" label and the legend. Returns their height. */
static double draw_heading(Painter *painter, double width, double corner_width)
{
    const AfePlot *plot = painter->scene->plot;
    double x = 2 * GAP, y = GAP + 2, height = painter->line_height;
    g_autofree char *title = g_markup_printf_escaped("<b>%s</b>", plot->title ? plot->title : "");
    int title_width = 0;
    double tag_width = plot->simulated ? set_text(painter, _("simulated")) + 8 + 2 * GAP : 0;
    pango_layout_set_markup(painter->layout, title, -1);
    pango_layout_set_ellipsize(painter->layout, PANGO_ELLIPSIZE_END);
    pango_layout_set_width(painter->layout, (int)MAX(width - x - tag_width - GAP, 1) * PANGO_SCALE);
    pango_layout_get_pixel_size(painter->layout, &title_width, NULL);
    put_text(painter, painter->ink, x, y, 0);
    pango_layout_set_width(painter->layout, -1);
    x += title_width + 2 * GAP;
    if (plot->simulated) {
        double text_width = set_text(painter, _("simulated"));
        fill(painter, (GdkRGBA){0.96F, 0.76F, 0.07F, 0.35F}, x, y, text_width + 8, height);
        put_text(painter, painter->ink, x + 4, y, 0);
        x += text_width + 8 + 2 * GAP;
    }

    /* A legend that does not fit beside the title reads better on rows of its own. */
    if (x + measure_legend(painter) > width)
        return draw_legend(painter, 2 * GAP, y + height + 2, width + corner_width) + GAP;
    return draw_legend(painter, x, y, width) + GAP + 2;
}

static double set_axis_title(Painter *painter, const char *label, const char *unit)
{
    g_autofree char *text = unit && *unit ? g_strdup_printf("%s (%s)", label ? label : "", unit)
                                          : g_strdup(label ? label : "");
    return set_text(painter, text);
}

/* Codes, pixels and counts get no ticks between whole numbers. */
static double finest_x_step(const AfePlot *plot)
{
    for (guint i = 0; i < plot->series->len; i++) {
        const AfeSeries *series = plot->series->pdata[i];
        for (gsize k = 0; k < MIN(series->length, 8); k++)
            if (series->x[k] != floor(series->x[k]))
                return 0;
    }
    return 1;
}

static double finest_y_step(const AfeScene *scene)
{
    const GPtrArray *all = scene->plot->series;
    const AfeSeries *first = all->len ? all->pdata[0] : NULL;
    if (!first || first->style != AFE_SERIES_STEPS)
        return scene->plot->image ? 1 : 0;
    for (gsize i = 0; i < first->length; i++)
        if (first->y[i] != floor(first->y[i]))
            return 0;
    return 1;
}

/* Also settles the area's left edge, which depends on the labels. */
static void draw_y_axis(Painter *painter, double width)
{
    AfeScene *scene = painter->scene;
    graphene_rect_t *area = &scene->area;
    AfeTicks ticks;
    guint wanted = (guint)(area->size.height / (painter->line_height * 2));
    if (scene->plot->log_y)
        afe_ticks_log(&ticks, scene->y, wanted);
    else
        afe_ticks_linear(&ticks, scene->y, wanted, finest_y_step(scene));

    double widest = 5.5 * painter->digit_width;
    for (guint i = 0; i < ticks.count; i++)
        widest = MAX(widest, (double)strlen(ticks.items[i].label) * painter->digit_width);
    area->origin.x = (float)ceil(painter->line_height + widest + 3 * GAP);
    area->size.width = (float)MAX(width - area->origin.x - RIGHT_MARGIN, 1);

    for (guint i = 0; i < ticks.count; i++) {
        double at = ticks.items[i].at;
        double y = afe_scene_y_to_widget(scene, scene->plot->log_y ? pow(10, at) : at);
        fill(painter, faded(painter->ink, 0.12), area->origin.x - 3, y, area->size.width + 3, 1);
        double x = area->origin.x - GAP - set_text(painter, ticks.items[i].label);
        put_text(painter, faded(painter->ink, 0.85), x, y - painter->line_height / 2, 0);
    }
    double length = set_axis_title(painter, scene->plot->y_label, scene->plot->y_unit);
    put_text(painter, painter->ink, GAP, area->origin.y + (area->size.height + length) / 2, -90);
}

static void draw_x_axis(Painter *painter)
{
    const AfeScene *scene = painter->scene;
    const graphene_rect_t *area = &scene->area;
    double bottom = area->origin.y + area->size.height, right = area->origin.x + area->size.width;
    AfeTicks ticks;
    afe_ticks_linear(&ticks, scene->x, (guint)(area->size.width / (painter->digit_width * 8)),
                     finest_x_step(scene->plot));
    for (guint i = 0; i < ticks.count; i++) {
        double x = afe_scene_x_to_widget(scene, ticks.items[i].at);
        double width = set_text(painter, ticks.items[i].label);
        fill(painter, faded(painter->ink, 0.12), x, area->origin.y, 1, area->size.height + 3);
        put_text(painter, faded(painter->ink, 0.85),
                 MIN(x - width / 2, right + RIGHT_MARGIN - width), bottom + 4, 0);
    }
    double length = set_axis_title(painter, scene->plot->x_label, scene->plot->x_unit);
    put_text(painter, painter->ink, area->origin.x + (area->size.width - length) / 2,
             bottom + 4 + painter->line_height, 0);
    fill(painter, faded(painter->ink, 0.5), area->origin.x - 1, area->origin.y, 1,
         area->size.height);
    fill(painter, faded(painter->ink, 0.5), area->origin.x - 1, bottom, area->size.width + 1, 1);
}

static gboolean holds(const AfeScene *scene, double x, double y)
{
    return graphene_rect_contains_point(&scene->area, &GRAPHENE_POINT_INIT((float)x, (float)y));
}

static void draw_rule(Painter *painter, const AfeRule *rule)
{
    const AfeScene *scene = painter->scene;
    const graphene_rect_t *area = &scene->area;
    double x = rule->upright ? afe_scene_x_to_widget(scene, rule->value) : area->origin.x;
    double y = rule->upright ? area->origin.y : afe_scene_y_to_widget(scene, rule->value);
    if (!holds(scene, x, y))
        return;
    GdkRGBA colour = rule->neutral ? faded(painter->ink, 0.7) : painter->alarm;
    int length = (int)(rule->upright ? area->size.height : area->size.width);
    for (int at = 0; at < length; at += 14) {
        if (rule->upright)
            fill(painter, colour, x, y + at, 1, MIN(9, length - at));
        else
            fill(painter, colour, x + at, y, MIN(9, length - at), 1);
    }
    if (rule->upright)
        put_label(painter, colour, rule->label, x + 3, y + painter->line_height, 0);
    else
        put_label(painter, colour, rule->label, x + area->size.width, y - painter->line_height, 1);
}

static void draw_mark(Painter *painter, const AfeMark *mark)
{
    const AfeScene *scene = painter->scene;
    double x = afe_scene_x_to_widget(scene, mark->x), y = afe_scene_y_to_widget(scene, mark->y);
    if (!holds(scene, x, y))
        return;
    fill(painter, painter->ink, x - 3, y - 3, 7, 7);
    fill(painter, painter->paper, x - 2, y - 2, 5, 5);
    /* A trough is labelled from below, where the trace is not. */
    gboolean trough = mark->y < 0 && scene->y.max > -scene->y.min / 4;
    put_label(painter, painter->ink, mark->label, x, trough ? y + 5 : y - 5 - painter->line_height,
              0.5);
}

static void draw_cursors(Painter *painter)
{
    static const char *const names[] = {"A", "B"};
    const AfeScene *scene = painter->scene;
    const graphene_rect_t *area = &scene->area;
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
        double x = afe_scene_x_to_widget(scene, scene->cursors[i]);
        if (!holds(scene, x, area->origin.y))
            continue;
        double width = set_text(painter, names[i]) + 8;
        double y = area->origin.y + area->size.height - painter->line_height;
        fill(painter, painter->ink, x, area->origin.y, 1, area->size.height);
        fill(painter, painter->ink, x - width / 2, y, width, painter->line_height);
        put_text(painter, painter->paper, x - width / 2 + 4, y, 0);
    }
}

static void draw_read_out(Painter *painter)
{
    const AfeScene *scene = painter->scene;
    const graphene_rect_t *area = &scene->area;
    g_autofree char *markup = afe_scene_describe(scene);
    int width = 0, height = 0;
    pango_layout_set_markup(painter->layout, markup, -1);
    pango_layout_get_pixel_size(painter->layout, &width, &height);
    width += 2 * GAP;
    height += 2 * GAP;

    double x = scene->pointer.x + 14, y = scene->pointer.y + 14;
    if (x + width > area->origin.x + area->size.width)
        x -= width + 28;
    y = MAX(MIN(y, area->origin.y + area->size.height - (double)height), 0);
    fill(painter, faded(painter->ink, 0.4), scene->pointer.x, area->origin.y, 1, area->size.height);
    fill(painter, faded(painter->ink, 0.4), x - 1, y - 1, width + 2, height + 2);
    fill(painter, faded(painter->paper, 0.95), x, y, width, height);
    put_text(painter, painter->ink, x + GAP, y + GAP, 0);
}

static void draw_inside(Painter *painter, int scale)
{
    const AfeScene *scene = painter->scene;
    const graphene_rect_t *area = &scene->area;
    double left = MAX(afe_scene_x_to_widget(scene, scene->shade.min), area->origin.x);
    double right =
        MIN(afe_scene_x_to_widget(scene, scene->shade.max), area->origin.x + area->size.width);
    if (right > left)
        fill(painter, faded(painter->ink, 0.12), left, area->origin.y, right - left,
             area->size.height);

    cairo_t *cr = gtk_snapshot_append_cairo(painter->snapshot, area);
    cairo_rectangle(cr, area->origin.x, area->origin.y, area->size.width, area->size.height);
    cairo_clip(cr);
    afe_scene_draw_data(scene, cr, scale);
    cairo_destroy(cr);

    for (guint i = 0; i < scene->plot->rules->len; i++)
        draw_rule(painter, &g_array_index(scene->plot->rules, AfeRule, i));
    for (guint i = 0; i < scene->plot->marks->len; i++)
        draw_mark(painter, &g_array_index(scene->plot->marks, AfeMark, i));
    draw_cursors(painter);
    if (scene->hovering && holds(scene, scene->pointer.x, scene->pointer.y))
        draw_read_out(painter);
}

void afe_scene_draw(AfeScene *scene, GtkWidget *widget, GtkSnapshot *snapshot, int corner_width)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, "0");
    g_autoptr(GArray) labels = g_array_new(FALSE, FALSE, sizeof(graphene_rect_t));
    int digit_width = 0, line_height = 0;
    pango_layout_get_pixel_size(layout, &digit_width, &line_height);
    Painter painter = {.scene = scene,
                       .snapshot = snapshot,
                       .layout = layout,
                       .labels = labels,
                       .line_height = line_height,
                       .digit_width = digit_width};
    GtkStyleContext *style = gtk_widget_get_style_context(widget);
    gtk_style_context_get_color(style, &painter.ink);
    gtk_style_context_lookup_color(style, "view_bg_color", &painter.paper);
    gtk_style_context_lookup_color(style, "error_color", &painter.alarm);

    double width = gtk_widget_get_width(widget);
    double top = ceil(draw_heading(&painter, width - corner_width, corner_width));
    scene->area.origin.y = (float)top;
    scene->area.size.height =
        (float)MAX(gtk_widget_get_height(widget) - top - 2 * line_height - 8, 1);
    draw_y_axis(&painter, width);
    draw_x_axis(&painter);
    draw_inside(&painter, gtk_widget_get_scale_factor(widget));
}
