/* Distributions, uncertainties, fits and the choice of a tone. Table values are SciPy's. */
#include "analysis/core/fit.h"
#include "analysis/spectrum/tone.h"

#define assert_near g_assert_cmpfloat_with_epsilon

static double normal(GRand *random)
{
    return sqrt(-2 * log(1 - g_rand_double(random))) * cos(2 * G_PI * g_rand_double(random));
}

static void test_distributions(void)
{
    assert_near(afe_student_95(1), 12.7062, 1e-3);
    assert_near(afe_student_95(5), 2.57058, 1e-3);
    assert_near(afe_student_95(30), 2.04227, 1e-4);
    g_assert_true(isnan(afe_student_95(0)));
    assert_near(afe_normal_quantile(0.975), 1.959964, 1e-6);
    assert_near(afe_normal_quantile(1e-9), -5.997807, 1e-6);
    assert_near(afe_normal_95_of(1000), 4.055627, 1e-6);
}

static void test_arithmetic(void)
{
    AfeEstimate difference = afe_estimate_difference((AfeEstimate){5, 3}, (AfeEstimate){1, 4});
    assert_near(difference.value, 4, 1e-12);
    assert_near(difference.uncertainty, 5, 1e-12);
    AfeEstimate ratio = afe_estimate_ratio((AfeEstimate){100, 3}, (AfeEstimate){-50, 2});
    assert_near(ratio.value, -2, 1e-12);
    assert_near(ratio.uncertainty, 0.1, 1e-12);
    assert_near(afe_estimate_db((AfeEstimate){10, 5}).uncertainty, 6.0206, 1e-4);
    assert_near(afe_estimate_root((AfeEstimate){-1, 4}).uncertainty, 2, 1e-12);
    g_assert_true(isnan(afe_estimate_db((AfeEstimate){0, 1}).value));
    g_assert_true(isnan(afe_estimate_ratio(ratio, (AfeEstimate){0, 1}).value));
}

/* Anscombe's first set, with a point to leave out. */
static void test_line(void)
{
    const double x[] = {10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5, 99};
    const double y[] = {8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68, NAN};
    AfeLineFit fit = afe_fit_line(x, y, NULL, G_N_ELEMENTS(x));
    g_assert_cmpuint(fit.points, ==, 11);
    assert_near(fit.slope.value, 0.500091, 1e-6);
    assert_near(fit.slope.uncertainty, 2.262157 * 0.117906, 1e-4);
    assert_near(fit.intercept.value, 3.000091, 1e-6);
    assert_near(fit.intercept.uncertainty, 2.262157 * 1.124747, 1e-3);
    assert_near(fit.worst_residual, -1.921273, 1e-6);
    g_assert_cmpuint(fit.worst_index, ==, 2);

    fit = afe_fit_line((double[]){0, 2}, (double[]){1, 5}, (double[]){0.6, 0.8}, 2);
    assert_near(fit.slope.value, 2, 1e-12);
    assert_near(fit.slope.uncertainty, 0.5, 1e-12);
    g_assert_true(isnan(afe_fit_line((double[]){0.1, 0.1, 0.1}, y, NULL, 3).slope.value));
    g_assert_true(isnan(afe_fit_line(x, y, NULL, 0).slope.value));
}

static void test_steps(void)
{
    const double y[] = {10, 8, NAN, 2, 2.5, 0};
    AfeSteps steps = afe_fit_steps(y, NULL, G_N_ELEMENTS(y));
    assert_near(steps.mean.value, -2, 1e-12);
    assert_near(steps.min.value, -3, 1e-12);
    assert_near(steps.max.value, 0.5, 1e-12);
    g_assert_cmpuint(steps.min_index, ==, 3);
    g_assert_cmpuint(steps.max_index, ==, 4);
    g_assert_cmpfloat(steps.reversals.value, ==, 1);
    g_assert_cmpfloat(steps.reversals.uncertainty, ==, 0);

    steps = afe_fit_steps(y, (double[]){1, 1, 1, 1, 1, 1}, G_N_ELEMENTS(y));
    g_assert_cmpfloat(steps.reversals.value, ==, 0);
    g_assert_cmpfloat(steps.reversals.uncertainty, ==, 1);
    g_assert_true(isnan(afe_fit_steps(y, NULL, 1).mean.value));
}

/* Steps no larger than the noise: many look reversed, and the extremes are far too wide. */
static void test_noisy_steps(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int reversed = 0, covered = 0;
    for (int trial = 0; trial < 200; trial++) {
        double y[256], uncertainty[256];
        for (int i = 0; i < 256; i++) {
            y[i] = i + normal(random);
            uncertainty[i] = 1.96;
        }
        AfeSteps steps = afe_fit_steps(y, uncertainty, 256);
        reversed += steps.reversals.value > 0;
        covered += steps.max.value - 1 <= steps.max.uncertainty;
    }
    g_assert_cmpint(reversed, <=, 2);
    g_assert_cmpint(covered, >=, 180);
}

static void test_settling(void)
{
    const double y[] = {0, 9.8, 11, NAN, 10.4, 10};
    g_assert_cmpuint(afe_fit_settling(y, 6, 10, 0.5), ==, 4);
    g_assert_cmpuint(afe_fit_settling(y, 6, 10, 1), ==, 1);
    g_assert_cmpuint(afe_fit_settling(y, 4, 10, 0.5), ==, 4);
}

/* No number keeps q·|q·f − p| above 0.447 for all q (Hurwitz), and a fraction reaches 0. */
static void test_choose(void)
{
    const double rate_hz = 27e6;
    const double wanted[] = {1e-4, 1.0 / 64, 0.1, 0.125, 0.2, 0.25, 1.0 / 3, 0.4, 0.45, 0.7};
    for (gsize i = 0; i < G_N_ELEMENTS(wanted); i++) {
        double f = afe_tone_choose(rate_hz, wanted[i] * rate_hz) / rate_hz;
        assert_near(f / MIN(wanted[i], 0.45), 1, 0.05);
        for (int q = (int)(20 / f); q < 1000000; q++)
            g_assert_cmpfloat(q * fabs(remainder(q * f, 1)), >, 0.35);
        for (int order = 2; order <= 10; order++)
            g_assert_cmpfloat(fabs(remainder(order * f, 1)), >, MIN(f, 0.01));
    }
    g_assert_true(isnan(afe_tone_choose(NAN, 1000)));
    g_assert_true(isnan(afe_tone_choose(rate_hz, 0)));
}

static void test_ratio(void)
{
    gboolean is_bound;
    AfeEstimate whole = {500, 0};
    assert_near(afe_tone_ratio_db((AfeEstimate){0.5, 0.01}, whole, &is_bound).value, -60, 1e-9);
    g_assert_false(is_bound);
    AfeEstimate bound = afe_tone_ratio_db((AfeEstimate){0.01, 0.04}, whole, &is_bound);
    g_assert_true(is_bound);
    assert_near(bound.value, -80, 1e-9);
    g_assert_cmpfloat(bound.uncertainty, ==, AFE_BOUND_UNCERTAINTY_DB);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/estimate/distributions", test_distributions);
    g_test_add_func("/estimate/arithmetic", test_arithmetic);
    g_test_add_func("/fit/line", test_line);
    g_test_add_func("/fit/steps", test_steps);
    g_test_add_func("/fit/noisy-steps", test_noisy_steps);
    g_test_add_func("/fit/settling", test_settling);
    g_test_add_func("/tone/choose", test_choose);
    g_test_add_func("/tone/ratio", test_ratio);
    return g_test_run();
}
