/* Faults of order in time, lag and the generator's harmonics, on virtual parts in a typical lab. */
#include "expected.h"
#include "fixture.h"
#include "tests/scratch-home.h"

static void test_fault_is_caught(gconstpointer id)
{
    static const struct {
        const char *fault;
        const char *figure;
        double within;
    } cases[] = {{"non-monotonic", "code_reversals", NAN},
                 {"sparkle", "sparkle_rate", 0.3},
                 {"hysteresis", "hysteresis", 0.15}};
    g_autoptr(AfeChip) chip = load_chip(id, NULL);
    g_autoptr(AfePlan) plan = shipped_plan("production");
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "lab=typical,fault=%s", cases[i].fault);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        check_verdict(run, AFE_VERDICT_FAIL);
        g_assert_cmpstr(run->bin_name, ==, "Linearity");
        for (gsize k = 0; k < G_N_ELEMENTS(cases); k++) {
            g_assert_cmpint(measured(run, cases[k].figure, NULL)->verdict, ==,
                            k == i ? AFE_VERDICT_FAIL : AFE_VERDICT_PASS);
        }
        const AfeMeasurement *figure = measured(run, cases[i].figure, NULL);
        if (!isnan(cases[i].within))
            g_assert_cmpfloat_with_epsilon(figure->value / true_value(device, figure), 1,
                                           cases[i].within);
        g_assert_cmpfloat_with_epsilon(measured(run, "hysteresis", NULL)->limit.high,
                                       fmax(0.5, 0.001 * (1 << chip->bits)), 1e-9);
    }
}

static void check_lag(const char *id, const char *keys, AfeVerdict verdict)
{
    g_autoptr(AfeChip) chip = load_chip(id, NULL);
    g_autoptr(AfePlan) plan = make_plan("[test lag]\n[limit lag]\nhigh=1\n");
    g_autoptr(AfeDevice) device = open_virtual(chip, "lab=typical,%s", keys);
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    check_verdict(run, verdict);
    const AfeMeasurement *lag = measured(run, "lag", NULL);
    g_assert_cmpfloat_with_epsilon(lag->value, true_value(device, lag), lag->uncertainty);
}

static void test_lag(void)
{
    for (const char *const *id = shipped_chips; *id; id++) {
        check_lag(*id, "seed=2", AFE_VERDICT_PASS);
        check_lag(*id, "fault=slow-settling", AFE_VERDICT_FAIL);
    }
    check_lag("lm98501", "edge=18", AFE_VERDICT_INCONCLUSIVE);
    check_lag("lm98501", "edge=60", AFE_VERDICT_INCONCLUSIVE);
    check_lag("lm9810", "edge=30", AFE_VERDICT_PASS);
}

/* A seed gives the same part in every lab, so the ideal one gives the part's own figures. */
static void test_generator_distortion(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    g_autoptr(AfePlan) plan = make_plan("[test spectrum]\nsamples=65536\n");
    for (guint seed = 1; seed <= 4; seed++) {
        g_autoptr(AfeDevice) ideal = open_virtual(chip, "seed=%u", seed);
        g_autoptr(AfeRun) truth = run_plan(ideal, plan, NULL);
        g_assert_cmpfloat(measured(truth, "thd", NULL)->uncertainty, <, 0.5);
        for (int dbc = -70; dbc <= -25; dbc += 15) {
            g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,h2=%d,h3=%d", seed, dbc, dbc);
            g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
            check_verdict(run, dbc == -70 ? AFE_VERDICT_PASS : AFE_VERDICT_INCONCLUSIVE);
            for (const char *const *name =
                     (const char *const[]){"thd", "sfdr", "sinad", "enob", NULL};
                 *name; name++) {
                const AfeMeasurement *figure = measured(run, *name, NULL);
                g_assert_cmpfloat_with_epsilon(figure->value, measured(truth, *name, NULL)->value,
                                               figure->uncertainty);
            }
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const char *const *id = shipped_chips; *id; id++) {
        g_autofree char *path = g_strconcat("/order/faults/", *id, NULL);
        g_test_add_data_func(path, *id, test_fault_is_caught);
    }
    g_test_add_func("/order/lag", test_lag);
    g_test_add_func("/order/generator-distortion", test_generator_distortion);
    return scratch_home_run_tests();
}
