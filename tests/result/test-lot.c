/* A measurement's statistics over a lot. */
#include "result/lot.h"

#include <string.h>

static AfeLotStatistic *conclude(AfeLot *lot, const double *values, guint count, double low,
                                 double high)
{
    g_ptr_array_set_size(lot->statistics, 0);
    g_array_set_size(lot->attempts, 0);
    for (guint i = 0; i < count; i++)
        g_array_append_vals(lot->attempts, &(AfeLotAttempt){.decides = TRUE}, 1);
    AfeLotStatistic *statistic = afe_lot_statistic(lot, "gain", NULL, "dB", 1);
    statistic->limit = (AfeLimit){low, high, NAN, AFE_ORIGIN_USER};
    statistic->parts = count;
    memcpy(statistic->values, values, count * sizeof *values);
    afe_lot_conclude(lot);
    return statistic;
}

static void test_cpk(void)
{
    /* Mean 10 and standard deviation 2. */
    const double values[] = {8, 10, 12};
    g_autoptr(AfeLot) lot = afe_lot_new();
    g_assert_cmpfloat(conclude(lot, values, 3, 4, 22)->all.cpk, ==, 1);
    g_assert_cmpfloat(conclude(lot, values, 3, NAN, 22)->all.cpk, ==, 2);
    g_assert_cmpfloat(conclude(lot, values, 3, 13, NAN)->all.cpk, ==, -0.5);
    g_assert_true(isnan(conclude(lot, values, 3, NAN, NAN)->all.cpk));
    g_assert_true(isnan(conclude(lot, values, 1, 4, 22)->all.cpk));
}

static void test_spread_is_exact_at_the_extremes(void)
{
    const double equal[] = {0.1, 0.1, 0.1}, far[] = {1e9 + 8, 1e9 + 10, 1e9 + 12};
    g_autoptr(AfeLot) lot = afe_lot_new();
    const AfeLotStatistic *statistic = conclude(lot, equal, 3, 0, 1);
    g_assert_cmpfloat(statistic->all.deviation, ==, 0);
    g_assert_true(isnan(statistic->all.cpk));
    g_assert_cmpfloat(conclude(lot, far, 3, 0, NAN)->all.deviation, ==, 2);
}

static void assert_histogram_holds(const double *values, guint count)
{
    g_autoptr(AfeLot) lot = afe_lot_new();
    AfeLotStatistic *statistic = conclude(lot, values, count, -50, NAN);
    g_autoptr(AfePlot) plot = afe_lot_plot_distribution(lot, &statistic, 1);
    const AfeSeries *bars = plot->series->pdata[0];
    double width = bars->x[1] - bars->x[0], total = 0;
    for (gsize bar = 0; bar < bars->length; bar++) {
        guint inside = 0;
        for (guint i = 0; i < count; i++)
            inside += fabs(values[i] - bars->x[bar]) < width / 2;
        g_assert_cmpfloat(bars->y[bar], ==, inside);
        total += bars->y[bar];
    }
    g_assert_cmpfloat(total, ==, count);
    g_assert_true(g_array_index(plot->rules, AfeRule, 0).upright);
}

static void test_distribution(void)
{
    double sines[500], whole[500];
    for (guint i = 0; i < G_N_ELEMENTS(sines); i++) {
        sines[i] = sin(i);
        whole[i] = round(43 * sin(i));
    }
    assert_histogram_holds(sines, G_N_ELEMENTS(sines));
    assert_histogram_holds(whole, G_N_ELEMENTS(whole));
    assert_histogram_holds((const double[]){0, 0}, 2);
    assert_histogram_holds((const double[]){-0.3}, 1);
}

static void test_trend_has_every_attempt_and_pins_a_wild_one(void)
{
    const double values[] = {1, 2.5, NAN, 1.5, 900};
    g_autoptr(AfeLot) lot = afe_lot_new();
    AfeLotStatistic *statistic = conclude(lot, values, G_N_ELEMENTS(values), NAN, 2);
    statistic->values[2] = 1.2;
    g_array_index(lot->attempts, AfeLotAttempt, 2).decides = FALSE;
    g_autoptr(AfePlot) trend = afe_lot_plot_trend(lot, &statistic, 1);
    const AfeSeries *points = trend->series->pdata[0], *wild = trend->series->pdata[1];
    g_assert_cmpmem(points->y, points->length * sizeof(double), statistic->values,
                    4 * sizeof(double));
    g_assert_true(wild->length == 1 && wild->x[0] == 5 && wild->y[0] == 3);

    g_autoptr(AfePlot) histogram = afe_lot_plot_distribution(lot, &statistic, 1);
    g_assert_cmpstr(histogram->y_label, ==, "Parts (1 off scale)");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lot/cpk", test_cpk);
    g_test_add_func("/lot/spread", test_spread_is_exact_at_the_extremes);
    g_test_add_func("/lot/distribution", test_distribution);
    g_test_add_func("/lot/trend", test_trend_has_every_attempt_and_pins_a_wild_one);
    return g_test_run();
}
