/* Verdicts, reasons, differences and plots of runs. */
#include "result/describe.h"
#include "result/tables.h"
#include "sample.h"

static void test_judge(void)
{
    const AfeLimit limit = {-1, 1.5, NAN, AFE_ORIGIN_USER};
    const struct {
        double value;
        double uncertainty;
        AfeVerdict verdict;
    } cases[] = {
        {1.5, 0.25, AFE_VERDICT_PASS},         {-1, 0.25, AFE_VERDICT_PASS},
        {1.6, 0.25, AFE_VERDICT_INCONCLUSIVE}, {-1.1, 0.25, AFE_VERDICT_INCONCLUSIVE},
        {1.75, 0.25, AFE_VERDICT_FAIL},        {-1.25, 0.25, AFE_VERDICT_FAIL},
        {1.51, NAN, AFE_VERDICT_FAIL},         {NAN, 0.25, AFE_VERDICT_INCONCLUSIVE},
        {INFINITY, 0.25, AFE_VERDICT_FAIL},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpint(afe_limit_judge(&limit, cases[i].value, cases[i].uncertainty), ==,
                        cases[i].verdict);
    g_assert_cmpint(afe_limit_judge(&AFE_LIMIT_NONE, 1e9, 0), ==, AFE_VERDICT_NONE);
}

static void test_worst_verdict_and_reason(void)
{
    g_autoptr(AfeRun) run = sample_part("A", 0.5);
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_PASS);
    g_assert_null(afe_describe_reason(run));

    sample_judge(run, "inl_max", "red", 1.99, NAN, 2)->marginal = TRUE;
    afe_run_conclude(run);
    g_autofree char *marginal = afe_describe_reason(run);
    g_assert_true(run->marginal);
    g_assert_cmpstr(marginal, ==, "INL, highest (red): 1.990 ± 0.030 LSB, limit ≤ 2");

    sample_judge(run, "dnl_min", "red", -1, -0.9, NAN)->note = g_strdup("An effect.");
    sample_judge(run, "faulty_bits", "red", 1, NAN, 0)->note = g_strdup("Bit 3 is stuck.");
    sample_judge(run, "missing_codes", "red", 512, NAN, 0);
    g_autofree char *failed = afe_describe_reason(run);
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_FAIL);
    g_assert_false(run->marginal);
    g_assert_true(g_str_has_suffix(failed, "limit ≤ 0. Bit 3 is stuck."));

    run->verdict = AFE_VERDICT_ABORTED;
    run->message = g_strdup("Stopped.");
    afe_run_conclude(run);
    g_autofree char *aborted = afe_describe_reason(run);
    g_assert_cmpstr(aborted, ==, "Stopped.");
}

static void test_differences_pair_repeats_in_order(void)
{
    g_autoptr(AfeRun) first = sample_part("A", 0.5);
    g_autoptr(AfeRun) second = sample_part("B", 0.75);
    afe_run_add_measurement(first, "dnl_max", "red", 1, 3);
    afe_run_add_measurement(second, "dnl_max", "blue", 9, 0);
    afe_run_add_measurement(second, "dnl_max", "red", 0, 4);

    g_autoptr(GArray) differences = afe_describe_differences(first, second);
    const AfeDifference *each = &g_array_index(differences, AfeDifference, 0);
    g_assert_cmpuint(differences->len, ==, 3);
    g_assert_cmpfloat(each[0].change, ==, 0.25);
    g_assert_cmpfloat(each[1].change, ==, -1);
    g_assert_cmpfloat(each[1].uncertainty, ==, 5);
    g_assert_true(!each[2].first && isnan(each[2].change));

    g_autofree char *key = afe_run_measurement_key(second, 2);
    g_assert_cmpstr(key, ==, "dnl_max:red#2");
}

static void test_plots(void)
{
    g_autoptr(AfeRun) run = sample_full_run();
    g_autoptr(AfeRun) other = sample_full_run();
    afe_run_add_curve(run, "dnl", "blue", 4)->high = 1.5;
    other->simulated = TRUE;

    g_auto(GStrv) names = afe_plot_names(run);
    g_assert_cmpstrv(names, ((const char *[]){"dnl", "histogram", "sweep", NULL}));
    g_assert_null(afe_plot_from_run(run, "inl"));

    g_autoptr(AfePlot) plot = afe_plot_from_run(run, "dnl");
    g_assert_cmpuint(plot->series->len, ==, 2);
    g_assert_cmpuint(plot->rules->len, ==, 2);
    g_assert_false(plot->simulated);

    g_autoptr(AfePlot) overlay = afe_plot_overlay(run, other, "dnl");
    const AfeSeries *own = overlay->series->pdata[0], *overlaid = overlay->series->pdata[2];
    g_assert_true(overlay->simulated && !own->dashed && overlaid->dashed);
    g_assert_cmpfloat(overlaid->y[3], ==, 1.93);
}

static void test_histogram_scale(void)
{
    g_autoptr(AfeRun) run = sample_full_run();
    AfeCurve *curve = afe_run_find_curve(run, "histogram", NULL);
    g_autoptr(AfePlot) linear = afe_plot_from_run(run, "histogram");
    curve->y[0] = curve->y[curve->length - 1] = 1e7;
    g_autoptr(AfePlot) overdriven = afe_plot_from_run(run, "histogram");
    g_assert_true(!linear->log_y && overdriven->log_y);
}

static void test_points_with_their_uncertainty(void)
{
    g_autoptr(AfeRun) run = afe_run_new();
    afe_run_add_curve(run, "sweep", "red", 1)->y[0] = 1.5;
    afe_run_add_curve(run, "sweep", "blue", 1)->y[0] = 2.5;
    afe_run_add_curve(run, "doubt", "blue", 1)->y[0] = 0.25;
    g_autoptr(AfeGrid) grid = afe_grid_points(run, "sweep", "doubt");
    const AfeGridRow *row = grid->rows->pdata[1];
    g_assert_cmpstrv(row->cells, ((const char *[]){"0", "1.500", "2.50 ± 0.25", NULL}));
    g_autoptr(AfeGrid) none = afe_grid_points(run, "absent", "doubt");
    g_assert_true(afe_grid_is_empty(none));
}

static void test_labels_are_cut_between_letters(void)
{
    char label[6];
    afe_label_copy(label, sizeof label, "ΔΔΔ");
    g_assert_cmpstr(label, ==, "ΔΔ");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/run/judge", test_judge);
    g_test_add_func("/run/reason", test_worst_verdict_and_reason);
    g_test_add_func("/run/differences", test_differences_pair_repeats_in_order);
    g_test_add_func("/run/plots", test_plots);
    g_test_add_func("/run/histogram-scale", test_histogram_scale);
    g_test_add_func("/run/points", test_points_with_their_uncertainty);
    g_test_add_func("/run/cut-labels", test_labels_are_cut_between_letters);
    return g_test_run();
}
