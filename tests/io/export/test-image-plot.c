/* An image, as the waterfall is, drawn by gnuplot. */
#include "io/plot/gnuplot.h"

#include <cairo.h>
#include <string.h>

static cairo_status_t read_bytes(void *cursor, unsigned char *data, unsigned int length)
{
    const guchar **at = cursor;
    memcpy(data, *at, length);
    *at += length;
    return CAIRO_STATUS_SUCCESS;
}

/* The grey scale runs from 100 to 355, so a value's grey is the value less 100. */
static cairo_surface_t *draw(gsize columns, gsize rows, const float *values)
{
    g_autoptr(AfePlot) plot = afe_plot_new("Waterfall", "Pixel", NULL, "Line", NULL);
    AfeImage *image = plot->image = afe_image_new(columns, rows);
    memcpy(image->values_lsb, values, columns * rows * sizeof *values);
    image->x_min = 999.5;
    image->x_max = 1999.5;
    image->lines = (double)rows * 3;
    image->black_lsb = 100;
    image->white_lsb = 355;

    g_autoptr(GPtrArray) plots = g_ptr_array_new();
    g_ptr_array_add(plots, plot);
    g_autoptr(GError) error = NULL;
    AfePictureStyle style = {AFE_PICTURE_PNG, 800, 400, .png_scale = 1};
    g_autoptr(GPtrArray) pictures = afe_gnuplot_draw(plots, &style, NULL, &error);
    g_assert_no_error(error);
    const guchar *cursor = g_bytes_get_data(pictures->pdata[0], NULL);
    return cairo_image_surface_create_from_png_stream(read_bytes, &cursor);
}

static void assert_quarters(cairo_surface_t *picture, const double greys[4])
{
    for (gsize i = 0; i < 4; i++) {
        gsize x = i % 2 ? 600 : 200, y = i / 2 ? 280 : 100;
        const guchar *pixel = cairo_image_surface_get_data(picture) +
                              y * cairo_image_surface_get_stride(picture) + x * 4;
        g_assert_cmpfloat_with_epsilon(pixel[1], greys[i], 1.5);
    }
    cairo_surface_destroy(picture);
}

static void test_first_row_is_on_top(void)
{
    assert_quarters(draw(2, 2, (float[]){100, 160, 220, 300}), (double[]){0, 60, 120, 200});
}

static void test_one_row_or_column(void)
{
    assert_quarters(draw(2, 1, (float[]){130, 250}), (double[]){30, 150, 30, 150});
    assert_quarters(draw(1, 2, (float[]){130, 250}), (double[]){30, 30, 150, 150});
}

static void test_the_key_reaches_black(void)
{
    cairo_surface_t *picture = draw(1, 1, (float[]){355});
    const guchar *row = cairo_image_surface_get_data(picture) +
                        (gsize)320 * cairo_image_surface_get_stride(picture);
    /* Low down, the key is the only wide dark thing at the right. */
    guint dark = 0;
    for (gsize x = 600; x < 800; x++)
        dark += row[x * 4 + 1] < 60;
    g_assert_cmpuint(dark, >, 12);
    cairo_surface_destroy(picture);
}

static void test_values_past_the_scale(void)
{
    assert_quarters(draw(2, 2, (float[]){-5, 900, 200, 200}), (double[]){0, 255, 100, 100});
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/image-plot/first-row-is-on-top", test_first_row_is_on_top);
    g_test_add_func("/image-plot/one-row-or-column", test_one_row_or_column);
    g_test_add_func("/image-plot/key-reaches-black", test_the_key_reaches_black);
    g_test_add_func("/image-plot/values-past-the-scale", test_values_past_the_scale);
    return g_test_run();
}
