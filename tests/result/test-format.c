/* Numbers, limits, times and labels as text. */
#include "result/format.h"
#include "result/measurements.h"

#define assert_text(call, expected)                                                                \
    do {                                                                                           \
        g_autofree char *text = (call);                                                            \
        g_assert_cmpstr(text, ==, (expected));                                                     \
    } while (0)

static void test_values(void)
{
    assert_text(afe_format_value(0.48321, 0.0312), "0.483 ± 0.031");
    assert_text(afe_format_value(-67.912, 1.26), "-67.9 ± 1.3");
    assert_text(afe_format_value(1023.4, 250), "1023 ± 250");
    assert_text(afe_format_value(-0.0001, 0.05), "0.000 ± 0.050");
    assert_text(afe_format_value(3, 0), "3");
    assert_text(afe_format_value(NAN, 0.1), "–");
    assert_text(afe_format_number(16777216), "16777216");
    assert_text(afe_format_number(0.00123456), "0.001235");
    assert_text(afe_format_number(4.939e-9), "4.94e-09");
    assert_text(afe_format_cpk(987203811702.85), "> 999");
    assert_text(afe_format_number(1.5e-20), "1.5e-20");
    assert_text(afe_format_number(-INFINITY), "-∞");
}

static void test_rounding_keeps_the_side_of_a_limit(void)
{
    AfeMeasurement measurement = {.value = 1.50004, .uncertainty = NAN, .limit = AFE_LIMIT_NONE};
    assert_text(afe_format_measurement(&measurement), "1.500");
    measurement.limit.high = 1.5;
    assert_text(afe_format_measurement(&measurement), "1.50004");
    measurement =
        (AfeMeasurement){.value = 0.9551, .uncertainty = 0.2, .limit = {NAN, 0.956, NAN, 0}};
    assert_text(afe_format_measurement(&measurement), "0.955 ± 0.200");
}

static void test_limits(void)
{
    assert_text(afe_format_limit(&AFE_LIMIT_NONE), "");
    assert_text(afe_format_limit(&(AfeLimit){.low = NAN, .high = 1.5}), "≤ 1.5");
    assert_text(afe_format_limit(&(AfeLimit){.low = -1, .high = NAN}), "≥ -1");
    assert_text(afe_format_limit(&(AfeLimit){.low = -1, .high = 2e6}), "-1 … 2000000");
    assert_text(afe_format_limit(&(AfeLimit){.low = 0, .high = 0}), "= 0");
}

static void test_shares_never_flatter(void)
{
    assert_text(afe_format_share(2, 3), "66.7 %");
    assert_text(afe_format_share(99999, 100000), "99.9 %");
    assert_text(afe_format_share(1, 100000), "0.1 %");
    assert_text(afe_format_share(5, 5), "100.0 %");
    assert_text(afe_format_share(0, 0), "–");
    assert_text(afe_format_cpk(1.329), "1.32");
    assert_text(afe_format_cpk(1.33), "1.33");
    assert_text(afe_format_cpk(NAN), "–");
}

static void test_times(void)
{
    assert_text(afe_format_time(G_GINT64_CONSTANT(1000000000999999)), "2001-09-09 01:46:40 UTC");
    assert_text(afe_format_iso_time(G_GINT64_CONSTANT(1000000000000042)),
                "2001-09-09T01:46:40.000042Z");
    assert_text(afe_format_time(G_MININT64), "–");
}

static void test_exact(void)
{
    assert_text(afe_format_exact(0.1), "0.1");
    assert_text(afe_format_exact(0.1 + 0.2), "0.30000000000000004");
    assert_text(afe_format_exact(INFINITY), "");
}

static void test_lines(void)
{
    assert_text(afe_format_line("a\nb\033[2J\xff序"), "a\\nb\\x1b[2J\uFFFD序");
    assert_text(afe_format_line(NULL), "");
}

static void test_labels(void)
{
    g_assert_cmpstr(afe_measurement_label("dnl_max"), ==, "DNL, highest");
    g_assert_cmpstr(afe_measurement_label("snr_full_scale_hot"), ==, "SNR at full scale [hot]");
    g_assert_cmpstr(afe_measurement_label("minimum"), ==, "minimum");
    assert_text(afe_measurement_title("enob", "red"), "ENOB (red)");
    assert_text(afe_measurement_title("enob", "0"), "ENOB (channel 0)");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/format/values", test_values);
    g_test_add_func("/format/side-of-a-limit", test_rounding_keeps_the_side_of_a_limit);
    g_test_add_func("/format/limits", test_limits);
    g_test_add_func("/format/shares", test_shares_never_flatter);
    g_test_add_func("/format/times", test_times);
    g_test_add_func("/format/exact", test_exact);
    g_test_add_func("/format/lines", test_lines);
    g_test_add_func("/format/labels", test_labels);
    return g_test_run();
}
