#include "io/plot/script.h"

#include "base/i18n.h"
#include "result/format.h"

#include <pango/pangocairo.h>

#define LIMIT_COLOUR "#a51d2d"
#define FEW_POINTS 40 /* up to here a line shows its points too */
#define CELLS_X 400   /* of many points, one is drawn in each cell of this grid */
#define CELLS_Y 200
#define LABEL_HEIGHT_PX 16
#define LABEL_LETTERS 14 /* of a limit's label, with room to spare */

typedef struct {
    double low;
    double high;
} Range;

typedef struct {
    GString *script;
    const AfePlot *plot;
    const AfePictureStyle *style;
    Range x;
    Range y;
} Drawing;

/* A letter that no font has would paint black shapes all over a PNG. */
static char *replace_missing_letters(const char *text)
{
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    PangoContext *context = pango_font_map_create_context(fonts);
    g_autoptr(PangoLayout) layout = pango_layout_new(context);
    g_object_unref(context);
    GString *drawable = g_string_new(NULL);
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        int length = (int)(g_utf8_next_char(at) - at);
        pango_layout_set_text(layout, at, length);
        if (pango_layout_get_unknown_glyphs_count(layout) > 0)
            g_string_append_c(drawable, '?');
        else
            g_string_append_len(drawable, at, length);
    }
    return g_string_free(drawable, FALSE);
}

/* In octal escapes, no quote, backtick or macro means anything to gnuplot. */
static void add_text(const Drawing *drawing, const char *before, const char *text,
                     const char *after)
{
    g_autofree char *line = afe_format_line(text);
    gboolean risky = drawing->style->format != AFE_PICTURE_SVG && !g_str_is_ascii(line);
    g_autofree char *drawable = risky ? replace_missing_letters(line) : g_strdup(line);
    g_string_append_printf(drawing->script, "%s \"", before);
    for (const char *at = drawable; *at; at++)
        g_string_append_printf(drawing->script, "\\%03o", (guchar)*at);
    g_string_append_printf(drawing->script, "\" %s", after);
}

static gboolean can_draw(const AfePlot *plot, double x, double y)
{
    return isfinite(x) && isfinite(y) && (y > 0 || !plot->log_y);
}

static void include(Range *range, double value)
{
    range->low = fmin(range->low, value);
    range->high = fmax(range->high, value);
}

static Range padded(Range range, double share)
{
    if (isnan(range.low))
        return (Range){0, 1};
    double span = range.high - range.low, size = fabs(range.high);
    double margin = span > size * 1e-9 ? span * share : size > 0 ? size * 0.05 : 1;
    return (Range){range.low - margin, range.high + margin};
}

/* The ranges are set here so that limit lines are always in view. */
static void find_ranges(Drawing *drawing)
{
    const AfePlot *plot = drawing->plot;
    Range x = {NAN, NAN}, y = {NAN, NAN};
    gboolean x_margin = FALSE, counts = FALSE;
    for (guint s = 0; s < plot->series->len; s++) {
        const AfeSeries *series = plot->series->pdata[s];
        x_margin |= series->length <= FEW_POINTS || series->style == AFE_SERIES_POINTS;
        counts |= series->style == AFE_SERIES_STEPS;
        if (series->style == AFE_SERIES_STEPS && series->length > 1) {
            double half_bar = (series->x[1] - series->x[0]) / 2;
            include(&x, series->x[0] - half_bar);
            include(&x, series->x[series->length - 1] + half_bar);
        }
        for (gsize i = 0; i < series->length; i++) {
            if (isfinite(series->x[i]))
                include(&x, series->x[i]);
            if (can_draw(plot, series->x[i], series->y[i]))
                include(&y, series->y[i]);
        }
    }
    for (guint i = 0; i < plot->rules->len; i++) {
        const AfeRule *rule = &g_array_index(plot->rules, AfeRule, i);
        x_margin |= rule->upright;
        if (can_draw(plot, rule->value, rule->upright ? 1 : rule->value))
            include(rule->upright ? &x : &y, rule->value);
    }

    drawing->x = padded(x, x_margin ? 0.04 : 0.004);
    drawing->y = padded(y, 0.13);
    if (plot->log_y)
        drawing->y = isnan(y.low) ? (Range){1, 10} : (Range){y.low / 2, y.high * 2};
    else if (counts && y.low >= 0)
        drawing->y = (Range){0, y.high > 0 ? y.high * 1.13 : 1};
}

static void span_image(Drawing *drawing)
{
    const AfeImage *image = drawing->plot->image;
    drawing->x = (Range){image->x_min, image->x_max};
    drawing->y = (Range){image->lines, 0};
}

static double share_of(Range range, double value)
{
    return (value - range.low) / (range.high - range.low);
}

/* On a log scale an empty bin dips to the axis: as a gap, a missing code could not be seen. */
static double height_of(const Drawing *drawing, const AfeSeries *series, gsize i)
{
    gboolean empty_bin = series->style == AFE_SERIES_STEPS && series->y[i] == 0;
    return drawing->plot->log_y && empty_bin ? drawing->y.low * 1.001 : series->y[i];
}

static gboolean has_point(const Drawing *drawing, const AfeSeries *series, gsize i)
{
    return can_draw(drawing->plot, series->x[i], height_of(drawing, series, i));
}

static void add_point(const Drawing *drawing, const AfeSeries *series, gsize i)
{
    g_string_append_printf(drawing->script, "%.12g %.9g\n", series->x[i],
                           height_of(drawing, series, i));
}

static gboolean add_scatter(const Drawing *drawing, const AfeSeries *series)
{
    g_autofree guint8 *taken = g_new0(guint8, (CELLS_X + 1) * (CELLS_Y + 1));
    gboolean any = FALSE;
    for (gsize i = 0; i < series->length; i++) {
        if (!has_point(drawing, series, i))
            continue;
        long column = lround(share_of(drawing->x, series->x[i]) * CELLS_X);
        long row = lround(share_of(drawing->y, series->y[i]) * CELLS_Y);
        guint8 *cell = &taken[CLAMP(row, 0, CELLS_Y) * (CELLS_X + 1) + CLAMP(column, 0, CELLS_X)];
        if (!*cell || drawing->plot->log_y)
            add_point(drawing, series, i);
        *cell = 1;
        any = TRUE;
    }
    return any;
}

/* Of the points in one pixel column, the lowest and the highest: no spike is lost. */
static gboolean add_trace(const Drawing *drawing, const AfeSeries *series)
{
    const double *x = series->x, *y = series->y;
    double column_width = (drawing->x.high - drawing->x.low) / drawing->style->width_px;
    gboolean any = FALSE;
    for (gsize i = 0; i < series->length;) {
        if (!has_point(drawing, series, i)) {
            if (i > 0 && has_point(drawing, series, i - 1))
                g_string_append_c(drawing->script, '\n');
            i++;
            continue;
        }
        gsize first = i, lowest = i, highest = i;
        for (i++; i < series->length && has_point(drawing, series, i) &&
                  fabs(x[i] - x[first]) < column_width;
             i++) {
            lowest = y[i] < y[lowest] ? i : lowest;
            highest = y[i] > y[highest] ? i : highest;
        }
        add_point(drawing, series, MIN(lowest, highest));
        if (lowest != highest)
            add_point(drawing, series, MAX(lowest, highest));
        any = TRUE;
    }
    return any;
}

static gboolean add_data(const Drawing *drawing, guint index)
{
    const AfeSeries *series = drawing->plot->series->pdata[index];
    g_string_append_printf(drawing->script, "$series%u << END\n", index);
    gboolean any = series->style == AFE_SERIES_POINTS ? add_scatter(drawing, series)
                                                      : add_trace(drawing, series);
    g_string_append(drawing->script, "END\n");
    return any;
}

static const char *style_words(const Drawing *drawing, const AfeSeries *series)
{
    gboolean few = series->length <= FEW_POINTS;
    if (series->style == AFE_SERIES_POINTS)
        return few ? "points pt 7 ps 0.6" : "points pt 7 ps 0.3";
    if (series->style == AFE_SERIES_STEPS && series->length > 1 &&
        series->length < (gsize)drawing->style->width_px / 2)
        return drawing->plot->series->len == 1 ? "boxes" : "histeps lw 1.5";
    return few ? "linespoints pt 7 ps 0.5 lw 1.5" : "lines";
}

static void add_series(const Drawing *drawing)
{
    const GPtrArray *all = drawing->plot->series;
    g_autofree gboolean *has_data = g_new(gboolean, all->len);
    for (guint i = 0; i < all->len; i++)
        has_data[i] = add_data(drawing, i);

    /* NaN draws nothing, but gives a plot without data its axes. */
    g_string_append(drawing->script, "plot NaN notitle");
    for (guint i = 0; i < all->len; i++) {
        const AfeSeries *series = all->pdata[i];
        if (!has_data[i])
            continue;
        g_string_append_printf(
            drawing->script, ", $series%u using 1:2 with %s lc rgb '#%06x' dt %s", i,
            style_words(drawing, series), series->colour, series->dashed ? "(6,3)" : "solid");
        add_text(drawing, " title", series->label, "");
    }
    g_string_append_c(drawing->script, '\n');
}

/* gnuplot draws no image of one row or one column, so each value of such a one is given twice. */
static void add_image(const Drawing *drawing)
{
    const AfeImage *image = drawing->plot->image;
    gsize columns = MAX(image->columns, 2), rows = MAX(image->rows, 2);
    g_string_append(drawing->script, "$image << END\n");
    for (gsize row = 0; row < rows; row++) {
        const float *values = image->values_lsb + row % image->rows * image->columns;
        for (gsize column = 0; column < columns; column++)
            g_string_append_printf(drawing->script, "%.7g%c", values[column % image->columns],
                                   column + 1 < columns ? ' ' : '\n');
    }
    g_string_append_printf(
        drawing->script,
        "END\nset style fill solid 1\nset palette gray gamma 1\n"
        "set cbrange [%.12e:%.12e]\nset cblabel 'LSB'\n"
        "plot $image matrix using (%.12e + ($1 + 0.5) * %.12e):(($2 + 0.5) * %.12e):3"
        " with image notitle\n",
        image->black_lsb, image->white_lsb, image->x_min,
        (image->x_max - image->x_min) / (double)columns, image->lines / (double)rows);
}

static double label_width_px(const char *label)
{
    return 8.0 * (double)g_utf8_strlen(label, -1);
}

/* How many earlier rules lie so near that their labels could meet this one's. */
static guint count_neighbours(const Drawing *drawing, const AfeRule *rule)
{
    Range range = rule->upright ? drawing->x : drawing->y;
    /* The axes and the key take up to half of a small picture. */
    double reach = rule->upright ? 4 * label_width_px(rule->label) / drawing->style->width_px
                                 : 2.0 * LABEL_HEIGHT_PX / drawing->style->height_px;
    guint count = 0;
    for (const AfeRule *other = (AfeRule *)drawing->plot->rules->data; other < rule; other++)
        count += other->upright == rule->upright &&
                 fabs(share_of(range, other->value) - share_of(range, rule->value)) < reach;
    return count;
}

static void add_rule(const Drawing *drawing, const AfeRule *rule)
{
    guint step = count_neighbours(drawing, rule);
    double value = rule->value;
    if (!can_draw(drawing->plot, value, rule->upright ? 1 : value))
        return;
    gboolean beyond_middle = share_of(rule->upright ? drawing->x : drawing->y, value) > 0.5;
    g_autofree char *line = NULL;
    g_autofree char *place = NULL;
    if (rule->upright) {
        line = g_strdup_printf("first %.12e, graph 0 to first %.12e, graph 1", value, value);
        place =
            g_strdup_printf("first %.12e, graph 0.95 %s,%d", value,
                            beyond_middle ? "right offset -0.5" : "left offset 0.5", -(int)step);
    } else {
        line = g_strdup_printf("graph 0, first %.12e to graph 1, first %.12e", value, value);
        place = g_strdup_printf("graph 0.99, first %.12e right offset %d,%s", value,
                                -LABEL_LETTERS * (int)step, beyond_middle ? "0.5" : "-0.5");
    }
    g_string_append_printf(drawing->script,
                           "set arrow from %s nohead front dt (8,4) lc rgb '" LIMIT_COLOUR "'\n",
                           line);
    add_text(drawing, "set label", rule->label, "");
    g_string_append_printf(drawing->script, "at %s front tc rgb '" LIMIT_COLOUR "'\n", place);
}

/* Channels mark their harmonics at the same places, and labels must not pile up. */
static gboolean is_crowded(const Drawing *drawing, guint index)
{
    const AfeMark *marks = &g_array_index(drawing->plot->marks, AfeMark, 0);
    for (guint i = 0; i < index; i++) {
        double across = share_of(drawing->x, marks[i].x) - share_of(drawing->x, marks[index].x);
        double up = share_of(drawing->y, marks[i].y) - share_of(drawing->y, marks[index].y);
        double label_px = label_width_px(marks[index].label);
        if (fabs(across) * drawing->style->width_px < label_px && fabs(up) < 0.08)
            return TRUE;
    }
    return FALSE;
}

static void add_mark(const Drawing *drawing, guint index)
{
    const AfeMark *mark = &g_array_index(drawing->plot->marks, AfeMark, index);
    if (!can_draw(drawing->plot, mark->x, mark->y))
        return;
    add_text(drawing, "set label", is_crowded(drawing, index) ? "" : mark->label, "");
    g_string_append_printf(
        drawing->script,
        "at first %.12e, first %.12e %s,%s front point pt 6 ps 0.7 lc rgb '#241f31'\n", mark->x,
        mark->y, share_of(drawing->x, mark->x) > 0.85 ? "right offset -0.6" : "left offset 0.6",
        share_of(drawing->y, mark->y) < 0.5 && mark->y < 0 ? "-0.6" : "0.4");
}

static void add_axis(const Drawing *drawing, char axis, Range range, const char *label,
                     const char *unit)
{
    g_autofree char *command = g_strdup_printf("set %clabel", axis);
    g_autofree char *text = afe_plot_axis_title(label, unit);
    add_text(drawing, command, text, "\n");
    g_string_append_printf(drawing->script,
                           "set %crange [%.12e:%.12e]\nset %ctics out nomirror scale 0.5\n", axis,
                           range.low, range.high, axis);
    gboolean large = MAX(fabs(range.low), fabs(range.high)) >= 1e5;
    gboolean wide = range.high - range.low >= 0.9 * MAX(fabs(range.low), fabs(range.high));
    g_string_append_printf(drawing->script, "set format %c '%s'\n", axis,
                           large && wide && !(axis == 'y' && drawing->plot->log_y) ? "%.1s%c"
                                                                                   : "%.9g");
}

void afe_script_add_plot(GString *script, const AfePlot *plot, const AfePictureStyle *style)
{
    Drawing drawing = {.script = script, .plot = plot, .style = style};
    if (plot->image)
        span_image(&drawing);
    else
        find_ranges(&drawing);
    g_string_append(script, "unset label\nunset arrow\nunset logscale\n"
                            "set border 3 lc rgb '#5e5c64'\nset grid back lt 1 lc rgb '#e8e7e5'\n"
                            "set style fill solid 0.45 border\n"
                            "set key outside right top Left reverse samplen 1.5\n");

    const char *name = plot->title ? plot->title : "";
    g_autofree char *title =
        plot->simulated ? g_strdup_printf(_("%s (simulated)"), name) : g_strdup(name);
    add_text(&drawing, "set title", title, "offset 0,-0.5\n");
    add_axis(&drawing, 'x', drawing.x, plot->x_label, plot->x_unit);
    add_axis(&drawing, 'y', drawing.y, plot->y_label, plot->y_unit);
    if (plot->log_y)
        g_string_append(script, "set logscale y\n");
    for (guint i = 0; i < plot->rules->len; i++)
        add_rule(&drawing, &g_array_index(plot->rules, AfeRule, i));
    for (guint i = 0; i < plot->marks->len; i++)
        add_mark(&drawing, i);
    if (plot->image)
        add_image(&drawing);
    else
        add_series(&drawing);
}
