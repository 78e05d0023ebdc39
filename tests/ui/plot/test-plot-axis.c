#include "ui/plot/axis.h"

#include <math.h>

static void assert_labels(const AfeTicks *ticks, const char *expected)
{
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < ticks->count; i++)
        g_string_append_printf(text, "%s%s", i ? " " : "", ticks->items[i].label);
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_ticks(void)
{
    AfeTicks ticks;
    afe_ticks_linear(&ticks, (AfeAxisRange){0, 1023}, 6, 0);
    assert_labels(&ticks, "0 200 400 600 800 1000");
    afe_ticks_linear(&ticks, (AfeAxisRange){-0.31, 0.3}, 7, 0);
    assert_labels(&ticks, "-0.3 -0.2 -0.1 0 0.1 0.2 0.3");
    afe_ticks_linear(&ticks, (AfeAxisRange){99.5, 102.5}, 20, 1);
    assert_labels(&ticks, "100 101 102");
    afe_ticks_linear(&ticks, (AfeAxisRange){0, 1.5e6}, 4, 0);
    assert_labels(&ticks, "0 0.5M 1.0M 1.5M");
    afe_ticks_log(&ticks, (AfeAxisRange){-0.3, 5.2}, 8);
    assert_labels(&ticks, "1 10 100 1000 10k 100k");
    afe_ticks_log(&ticks, (AfeAxisRange){0, 1.5}, 8);
    assert_labels(&ticks, "1 2 5 10 20");
}

static void test_zoom(void)
{
    AfeAxisRange range = afe_axis_range_zoom((AfeAxisRange){0, 100}, 20, 4, 1);
    g_assert_cmpfloat(range.min, ==, 15);
    g_assert_cmpfloat(range.max, ==, 40);
    range = afe_axis_range_zoom(range, 20, 1e9, 5);
    g_assert_cmpfloat_with_epsilon(range.max - range.min, 5, 1e-9);
    range = afe_axis_range_confine((AfeAxisRange){90, 120}, (AfeAxisRange){0, 100});
    g_assert_cmpfloat(range.min, ==, 70);
    g_assert_cmpfloat(range.max, ==, 100);
}

static void test_extent(void)
{
    g_autoptr(AfePlot) plot = afe_plot_new("", "", NULL, "", NULL);
    AfeAxisRange empty = afe_plot_y_extent(plot, afe_plot_x_extent(plot));
    g_assert_cmpfloat(empty.min, <, empty.max);

    AfeSeries *series = afe_plot_add_series(plot, "", 0, 4);
    const double y[] = {0.25, NAN, -0.5, 900};
    for (gsize i = 0; i < 4; i++) {
        series->x[i] = (double)i;
        series->y[i] = y[i];
    }
    afe_plot_add_rule(plot, 1.5, FALSE, "limit");
    AfeAxisRange range = afe_plot_y_extent(plot, (AfeAxisRange){0, 2});
    g_assert_true(range.min < -0.5 && range.min > -1);
    g_assert_true(range.max > 1.5 && range.max < 2);

    plot->log_y = TRUE;
    range = afe_plot_y_extent(plot, afe_plot_x_extent(plot));
    g_assert_true(range.min < log10(0.25) && range.min > -2);
    g_assert_true(range.max > log10(900) && range.max < 4);
}

static void test_quantities(void)
{
    g_autofree char *frequency = afe_format_quantity(1.25e6, "Hz");
    g_autofree char *count = afe_format_quantity(12345678, NULL);
    g_assert_cmpstr(frequency, ==, "1.25 MHz");
    g_assert_cmpstr(count, ==, "12345678");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/plot-axis/ticks", test_ticks);
    g_test_add_func("/plot-axis/zoom", test_zoom);
    g_test_add_func("/plot-axis/extent", test_extent);
    g_test_add_func("/plot-axis/quantities", test_quantities);
    return g_test_run();
}
