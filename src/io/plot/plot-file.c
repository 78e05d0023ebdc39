#include "io/plot/plot-file.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/output.h"
#include "io/capture/binary/npy-header.h"
#include "io/export/escape.h"
#include "io/export/extension.h"
#include "io/plot/gnuplot.h"

#define WIDTH_PX 960
#define HEIGHT_PX 540
#define STACKED_HEIGHT_PX 340

/* The pictures first, in the order of AfePictureFormat. */
static const char *const extensions[] = {".png", ".svg", ".pdf", ".csv", ".npy", NULL};
enum {
    FORMAT_CSV = AFE_PICTURE_PDF + 1,
    FORMAT_NPY,
};

/* The lowest x not yet used, or NULL. */
static const double *next_x(const GPtrArray *all, const gsize *used)
{
    const double *lowest = NULL;
    for (guint s = 0; s < all->len; s++) {
        const AfeSeries *series = all->pdata[s];
        if (used[s] < series->length && (!lowest || series->x[used[s]] < *lowest))
            lowest = &series->x[used[s]];
    }
    return lowest;
}

/* Row after row: x, then each series' y there, or NAN where it has no point. */
static GArray *tabulate(const AfePlot *plot)
{
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(double));
    g_autofree gsize *used = g_new0(gsize, plot->series->len);
    for (const double *x; (x = next_x(plot->series, used));) {
        g_array_append_vals(cells, x, 1);
        for (guint s = 0; s < plot->series->len; s++) {
            const AfeSeries *series = plot->series->pdata[s];
            const double *own = used[s] < series->length ? &series->x[used[s]] : NULL;
            double y = own && (own == x || *own == *x) ? series->y[used[s]++] : NAN;
            g_array_append_val(cells, y);
        }
    }
    return cells;
}

static void write_heading(FILE *out, const AfePlot *plot, const AfeSeries *series)
{
    const char *quantity = plot->y_label && *plot->y_label ? plot->y_label : "y";
    g_autofree char *label =
        g_strjoin(" ", quantity, series->label && *series->label ? series->label : NULL, NULL);
    g_autofree char *title = afe_plot_axis_title(label, plot->y_unit);
    g_autofree char *marked = g_strdup_printf(_("%s (simulated)"), title);
    fputc(',', out);
    afe_write_csv_text(out, plot->simulated ? marked : title);
}

static void write_csv(FILE *out, const AfePlot *plot, const GArray *cells, gsize columns)
{
    g_autofree char *x_title = afe_plot_axis_title(plot->x_label, plot->x_unit);
    afe_write_csv_text(out, *x_title ? x_title : "x");
    for (guint s = 0; s < plot->series->len; s++)
        write_heading(out, plot, plot->series->pdata[s]);
    for (guint i = 0; i < cells->len; i++) {
        fputc(i % columns == 0 ? '\n' : ',', out);
        afe_write_csv_number(out, g_array_index(cells, double, i));
    }
    fputc('\n', out);
}

static void write_npy(FILE *out, const GArray *cells, gsize columns)
{
    const gsize shape[] = {cells->len / columns, columns};
    g_autoptr(GBytes) header =
        afe_npy_header(G_BYTE_ORDER == G_BIG_ENDIAN ? ">f8" : "<f8", shape, 2);
    fwrite(g_bytes_get_data(header, NULL), 1, g_bytes_get_size(header), out);
    if (cells->len > 0)
        fwrite(cells->data, sizeof(double), cells->len, out);
}

static gboolean save_table(const AfePlot *plot, const char *path, int format, GError **error)
{
    g_autoptr(AfeOutput) output = afe_output_open(path, error);
    if (!output)
        return FALSE;
    g_autoptr(GArray) cells = tabulate(plot);
    if (format == FORMAT_CSV)
        write_csv(afe_output_stream(output), plot, cells, plot->series->len + 1);
    else
        write_npy(afe_output_stream(output), cells, plot->series->len + 1);
    return afe_output_commit(output, error);
}

/* A series for each of the image's columns, along the plot's y axis. */
static gboolean save_image_table(const AfePlot *plot, const char *path, int format, GError **error)
{
    const AfeImage *image = plot->image;
    g_autoptr(AfePlot) table = afe_plot_new(plot->title, plot->y_label, NULL, plot->x_label, "LSB");
    table->simulated = plot->simulated;
    for (gsize column = 0; column < image->columns; column++) {
        g_autofree char *pixel = g_strdup_printf("%.10g", afe_image_column_x(image, column));
        AfeSeries *series = afe_plot_add_series(table, pixel, 0, image->rows);
        for (gsize row = 0; row < image->rows; row++) {
            series->x[row] = (double)row * image->lines / (double)image->rows;
            series->y[row] = image->values_lsb[row * image->columns + column];
        }
    }
    return save_table(table, path, format, error);
}

static gboolean save_picture(const GPtrArray *plots, const char *path, AfePictureFormat format,
                             GCancellable *cancellable, GError **error)
{
    AfePictureStyle style = {format, WIDTH_PX, plots->len > 1 ? STACKED_HEIGHT_PX : HEIGHT_PX,
                             .png_scale = 2, .stacked = TRUE};
    g_autoptr(GPtrArray) pictures = afe_gnuplot_draw(plots, &style, cancellable, error);
    return pictures && afe_output_write(path, g_bytes_get_data(pictures->pdata[0], NULL),
                                        g_bytes_get_size(pictures->pdata[0]), error);
}

gboolean afe_plot_save_all(GPtrArray *plots, const char *path, GCancellable *cancellable,
                           GError **error)
{
    int format = afe_extension_choose(path, extensions, error);
    if (format < 0)
        return FALSE;
    if (plots->len == 0)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE, _("There is nothing to plot in %s."), path);
    if (format < FORMAT_CSV)
        return save_picture(plots, path, (AfePictureFormat)format, cancellable, error);
    if (plots->len > 1)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("%s can hold the numbers of only one plot. Choose one curve."), path);
    const AfePlot *plot = plots->pdata[0];
    return plot->image ? save_image_table(plot, path, format, error)
                       : save_table(plot, path, format, error);
}

gboolean afe_plot_save(const AfePlot *plot, const char *path, GCancellable *cancellable,
                       GError **error)
{
    g_autoptr(GPtrArray) plots = g_ptr_array_new();
    g_ptr_array_add(plots, (gpointer)plot);
    return afe_plot_save_all(plots, path, cancellable, error);
}

gboolean afe_plot_check_path(const char *path, GError **error)
{
    return afe_extension_choose(path, extensions, error) >= 0;
}

gboolean afe_plot_path_is_table(const char *path)
{
    return afe_extension_choose(path, extensions, NULL) >= FORMAT_CSV;
}
