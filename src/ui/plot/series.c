/* The data itself. Cairo takes a third of a second to stroke 30,000 noisy points, so a dense series
 * becomes one upright bar for each column of the screen. */
#include "ui/plot/scene.h"

#include "bench/live/scope-trace.h"

#include <math.h>

#define DENSE_SPACING 4 /* points closer than this on the screen are drawn as columns */
#define DOT_SPACING 9   /* points farther apart than this get a dot each */
#define FAR_AWAY 1e5    /* cairo's coordinates are fixed point */

typedef struct {
    const AfeScene *scene;
    const AfeSeries *series;
    gsize first; /* the points in view, and one more on each side */
    gsize end;
    cairo_t *cr;
    int scale;
} Pen;

/* The top and bottom of what a series covers in each column. */
typedef struct {
    int count;
    double left;
    double per_unit; /* columns for each unit of the widget's x */
    float *top;
    float *bottom;
} Columns;

double afe_scene_x_to_widget(const AfeScene *scene, double x)
{
    double share = (x - scene->x.min) / (scene->x.max - scene->x.min);
    return CLAMP(scene->area.origin.x + share * scene->area.size.width, -FAR_AWAY, FAR_AWAY);
}

double afe_scene_y_to_widget(const AfeScene *scene, double y)
{
    if (scene->plot->log_y && !isnan(y))
        y = y > 0 ? log10(y) : -INFINITY;
    double share = (y - scene->y.min) / (scene->y.max - scene->y.min);
    double at =
        scene->area.origin.y + (scene->plot->image ? share : 1 - share) * scene->area.size.height;
    return CLAMP(at, -FAR_AWAY, FAR_AWAY);
}

double afe_scene_x_from_widget(const AfeScene *scene, double x)
{
    double share = (x - scene->area.origin.x) / scene->area.size.width;
    return scene->x.min + share * (scene->x.max - scene->x.min);
}

double afe_scene_y_from_widget(const AfeScene *scene, double y)
{
    double share = (y - scene->area.origin.y) / scene->area.size.height;
    return scene->y.min + (scene->plot->image ? share : 1 - share) * (scene->y.max - scene->y.min);
}

static double x_at(const Pen *pen, gsize i)
{
    return afe_scene_x_to_widget(pen->scene, pen->series->x[i]);
}

static double y_at(const Pen *pen, gsize i)
{
    return afe_scene_y_to_widget(pen->scene, pen->series->y[i]);
}

static void set_colour(const Pen *pen, double alpha)
{
    guint32 colour = pen->series->colour;
    cairo_set_source_rgba(pen->cr, (colour >> 16) / 255.0, (colour >> 8 & 0xff) / 255.0,
                          (colour & 0xff) / 255.0, alpha);
}

/* Several bars on top of each other must not look like a stacked chart. */
static void set_fill(const Pen *pen)
{
    set_colour(pen, 0.25 / pen->scene->plot->series->len);
}

static void cover(Columns *columns, int column, double y)
{
    if (column < 0 || column >= columns->count)
        return;
    columns->top[column] = MIN(columns->top[column], (float)y);
    columns->bottom[column] = MAX(columns->bottom[column], (float)y);
}

/* Joins two points across the borders of the columns between them. */
static void cover_link(Columns *columns, double x0, double y0, double x1, double y1, gboolean step)
{
    int last = (int)MIN(floor(x1), columns->count);
    for (int border = (int)MAX(floor(x0) + 1, 0); border <= last; border++) {
        double share = (border - x0) / (x1 - x0);
        double y = step ? (share < 0.5 ? y0 : y1) : y0 + (y1 - y0) * share;
        cover(columns, border - 1, y);
        cover(columns, border, y);
    }
}

static void cover_series(const Pen *pen, Columns *columns)
{
    gboolean steps = pen->series->style == AFE_SERIES_STEPS;
    double x0 = 0, y0 = NAN;
    for (gsize i = pen->first; i < pen->end; i++) {
        double x = (x_at(pen, i) - columns->left) * columns->per_unit, y = y_at(pen, i);
        if (!isnan(y)) {
            if (!isnan(y0) && (x0 < 0 || (int)x != (int)x0))
                cover_link(columns, x0, y0, x, y, steps);
            cover(columns, x < 0 ? -1 : (int)x, y);
        }
        x0 = x;
        y0 = y;
    }
}

static void fill_columns(const Pen *pen, const Columns *columns, gboolean to_floor)
{
    const graphene_rect_t *area = &pen->scene->area;
    double ceiling = area->origin.y, ground = ceiling + area->size.height;
    for (int i = 0; i < columns->count; i++) {
        gboolean gap = pen->series->dashed && !to_floor && i / (4 * pen->scale) % 3 == 2;
        if (gap || columns->top[i] > columns->bottom[i])
            continue;
        double top = MAX(floor(columns->top[i] - 0.25), ceiling);
        double bottom = to_floor ? ground : MIN(ceil(columns->bottom[i] + 0.25), ground);
        if (bottom > top)
            cairo_rectangle(pen->cr, columns->left + i / columns->per_unit, top,
                            1 / columns->per_unit, bottom - top);
    }
    cairo_fill(pen->cr);
}

static void draw_columns(const Pen *pen)
{
    int count = (int)pen->scene->area.size.width * pen->scale;
    g_autofree float *top = g_new(float, count);
    g_autofree float *bottom = g_new(float, count);
    Columns columns = {count, pen->scene->area.origin.x, pen->scale, top, bottom};
    for (int i = 0; i < count; i++) {
        top[i] = INFINITY;
        bottom[i] = -INFINITY;
    }
    cover_series(pen, &columns);

    if (pen->series->style == AFE_SERIES_STEPS) {
        set_fill(pen);
        fill_columns(pen, &columns, TRUE);
    }
    /* Slightly clear, so that a channel shows through the one drawn over it. */
    set_colour(pen, pen->scene->plot->series->len > 1 ? 0.8 : 1);
    fill_columns(pen, &columns, FALSE);
}

static void draw_dots(const Pen *pen, double radius, gboolean square)
{
    double drawn_x = -FAR_AWAY, drawn_y[2] = {NAN, NAN};
    for (gsize i = pen->first; i < pen->end; i++) {
        double x = round(x_at(pen, i)), y = round(y_at(pen, i));
        if (x != drawn_x)
            drawn_y[0] = drawn_y[1] = NAN;
        if (isnan(y) || y == drawn_y[0] || y == drawn_y[1])
            continue;
        if (square) {
            cairo_rectangle(pen->cr, x - radius, y - radius, 2 * radius, 2 * radius);
        } else {
            cairo_new_sub_path(pen->cr);
            cairo_arc(pen->cr, x_at(pen, i), y_at(pen, i), radius, 0, 2 * G_PI);
        }
        drawn_x = x;
        drawn_y[1] = drawn_y[0];
        drawn_y[0] = y;
    }
    set_colour(pen, 1);
    cairo_fill(pen->cr);
}

static void stroke(const Pen *pen)
{
    static const double dashes[] = {6, 4};
    set_colour(pen, 1);
    cairo_set_line_width(pen->cr, 1.5);
    cairo_set_line_join(pen->cr, CAIRO_LINE_JOIN_BEVEL);
    cairo_set_dash(pen->cr, dashes, pen->series->dashed ? 2 : 0, 0);
    cairo_stroke(pen->cr);
}

static void draw_line(const Pen *pen)
{
    for (gsize i = pen->first; i < pen->end; i++) {
        if (isnan(pen->series->y[i]))
            cairo_new_sub_path(pen->cr);
        else
            cairo_line_to(pen->cr, x_at(pen, i), y_at(pen, i));
    }
    stroke(pen);
}

static void draw_steps(const Pen *pen)
{
    const graphene_rect_t *area = &pen->scene->area;
    double ground = area->origin.y + area->size.height + 2, right = 0;
    gsize last = pen->series->length - 1;
    for (gsize i = pen->first; i < pen->end; i++) {
        double x = x_at(pen, i), y = isnan(pen->series->y[i]) ? ground : MIN(y_at(pen, i), ground);
        double before = i > 0 ? x - x_at(pen, i - 1) : last > 0 ? x_at(pen, 1) - x : 20;
        double after = i < last ? x_at(pen, i + 1) - x : before;
        right = round(x + after / 2);
        if (i == pen->first)
            cairo_move_to(pen->cr, round(x - before / 2), ground);
        cairo_line_to(pen->cr, round(x - before / 2), y);
        cairo_line_to(pen->cr, right, y);
    }
    cairo_line_to(pen->cr, right, ground);
    set_fill(pen);
    cairo_fill_preserve(pen->cr);
    stroke(pen);
}

static void draw_series(const AfeScene *scene, const AfeSeries *series, cairo_t *cr, int scale)
{
    Pen pen = {scene,
               series,
               afe_series_search(series, scene->x.min),
               afe_series_search(series, scene->x.max),
               cr,
               scale};
    pen.first -= pen.first > 0;
    pen.end += pen.end < series->length;
    if (pen.first >= pen.end)
        return;
    gsize links = pen.end - pen.first - 1;
    double spacing =
        links ? (x_at(&pen, pen.end - 1) - x_at(&pen, pen.first)) / (double)links : FAR_AWAY;

    if (series->style == AFE_SERIES_POINTS) {
        draw_dots(&pen, links > 300 ? 2 : 3, links > 300);
    } else if (spacing < DENSE_SPACING) {
        draw_columns(&pen);
    } else if (series->style == AFE_SERIES_STEPS) {
        draw_steps(&pen);
    } else {
        draw_line(&pen);
        if (spacing > DOT_SPACING)
            draw_dots(&pen, 2.5, FALSE);
    }
}

static void draw_image(const AfeScene *scene, cairo_t *cr)
{
    const AfeImage *image = scene->plot->image;
    double left = afe_scene_x_to_widget(scene, image->x_min);
    double width = afe_scene_x_to_widget(scene, image->x_max) - left;
    double top = afe_scene_y_to_widget(scene, 0);
    double height = afe_scene_y_to_widget(scene, image->lines) - top;
    if (width < 1 || height < 0.1)
        return;

    /* GTK replays the drawing later; finishing the surface makes cairo copy it. */
    cairo_surface_t *surface = cairo_image_surface_create_for_data(
        (guchar *)image->rgb, CAIRO_FORMAT_RGB24, (int)image->columns, (int)image->rows,
        (int)(image->columns * sizeof *image->rgb));
    cairo_save(cr);
    cairo_rectangle(cr, round(left), top, round(width), ceil(height));
    cairo_translate(cr, left, top);
    cairo_scale(cr, width / (double)image->columns, height / (double)image->rows);
    cairo_set_source_surface(cr, surface, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
    cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
    cairo_fill(cr);
    cairo_restore(cr);
    cairo_surface_finish(surface);
    cairo_surface_destroy(surface);
}

void afe_scene_draw_data(const AfeScene *scene, cairo_t *cr, int scale)
{
    if (scene->plot->image)
        draw_image(scene, cr);
    for (guint i = 0; i < scene->plot->series->len; i++)
        if (!scene->singled_out || scene->singled_out == scene->plot->series->pdata[i])
            draw_series(scene, scene->plot->series->pdata[i], cr, scale);
}
