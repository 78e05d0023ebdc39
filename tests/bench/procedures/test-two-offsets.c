/* Linearity under a generator that is not to be trusted, against the virtual part's truth. */
#include "expected.h"
#include "fixture.h"
#include "hw/virtual/truth.h"
#include "tests/scratch-home.h"

#define TARGET_LSB 0.5

static AfeRun *measure(AfeDevice *device, const char *keys)
{
    g_autofree char *body = g_strdup_printf("[test linearity]\nchannels=%s\n%s",
                                            afe_device_chip(device)->channels[0].name, keys);
    g_autoptr(AfePlan) plan = make_plan(body);
    return run_plan(device, plan, NULL);
}

static void check_inl(AfeDevice *device, const AfeRun *run, double within_lsb)
{
    for (const char *const *name = (const char *const[]){"inl_min", "inl_max", NULL}; *name;
         name++) {
        const AfeMeasurement *inl = measured(run, *name, NULL);
        g_assert_cmpfloat_with_epsilon(inl->value, true_value(device, inl),
                                       fmin(within_lsb, inl->uncertainty));
    }
}

static double true_bend_lsb(AfeDevice *device)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &registers);
    return afe_truth_bend_lsb(device, &registers, 0, NULL);
}

static void test_distortion_and_drift(gconstpointer keys)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", NULL);
    for (guint seed = 1; seed <= 2; seed++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,h2=-50,h3=-50,drift=300", seed);
        g_autoptr(AfeRun) run = measure(device, keys);
        check_verdict(run, AFE_VERDICT_PASS);
        check_inl(device, run, TARGET_LSB);
        const AfeMeasurement *bend = measured(run, "generator_inl", NULL);
        g_assert_cmpfloat_with_epsilon(bend->value, true_bend_lsb(device), 2 * TARGET_LSB);
        check_contains(bend->note, "input stage");
    }
}

/* The generator warms up most in the first turns of a long record. */
static void test_warming_at_16_bits(void)
{
    g_autoptr(AfeChip) chip = load_chip("ad9826", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=2,drift=300");
    g_autoptr(AfeRun) run = measure(device, "samples=20000000\n");
    check_inl(device, run, 2);
}

/* Among these seeds, the generator's bow both hides the part's and adds to it. */
static void test_bowed_part(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", NULL);
    for (guint seed = 1; seed <= 4; seed++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,h2=-50,fault=bowed", seed);
        g_autoptr(AfeRun) run = measure(device, "");
        check_verdict(run, AFE_VERDICT_FAIL);
        check_inl(device, run, TARGET_LSB);
    }
}

static void test_bent_input(void)
{
    for (const char *const *id = shipped_chips; *id; id++) {
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        g_autoptr(AfeDevice) device = open_virtual(chip, "lab=typical,fault=bent-input");
        g_autoptr(AfeRun) run = measure(device, "");
        check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
        check_contains(measured(run, "inl_max", NULL)->note, "either the generator or");
    }
}

/* The bend is 1.4 LSB where 0.03 is stated, and INL is under 3. */
static void test_unexplained_bend(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", NULL);
    static const struct {
        double limit_lsb;
        AfeVerdict verdict;
    } cases[] = {{6.8, AFE_VERDICT_PASS}, {3.3, AFE_VERDICT_INCONCLUSIVE}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "h2=-65");
        g_autofree char *body = g_strdup_printf(
            "[test linearity]\nchannels=red\n[limit inl_max]\nhigh=%g\n", cases[i].limit_lsb);
        g_autoptr(AfePlan) plan = make_plan(body);
        AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
        options.distortion_dbc = -100;
        g_autoptr(AfeRun) run = run_plan(device, plan, &options);
        check_verdict(run, cases[i].verdict);
        check_contains(measured(run, "inl_max", NULL)->note, "either the generator or");
    }
}

/* A gain that changes by ε over a shift s gives a bow of ε·FS / (12·s). */
static void test_gain_change_is_uncertain(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", "[chip]", "[chip]\noffset_gain_ppm=6000", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=1");
    g_autoptr(AfeRun) run = measure(device, "");
    g_assert_cmpfloat_with_epsilon(measured(run, "generator_inl", NULL)->uncertainty,
                                   6000e-6 * 4096 / 12, 0.3);
}

/* This DAC spans half a percent of full scale. */
static void test_no_shift(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", "step=9.75", "step=0.15", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "h2=-50");
    g_autoptr(AfeRun) run = measure(device, "");
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    check_inl(device, run, INFINITY);
    g_assert_null(afe_run_find_measurement(run, "generator_inl", "red"));
    check_contains(measured(run, "inl_max", NULL)->note, "distortion is included");
    check_contains(run->warnings->pdata[0], "cannot shift");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_data_func("/two-offsets/sine", "", test_distortion_and_drift);
    g_test_add_data_func("/two-offsets/ramp", "stimulus=ramp\n", test_distortion_and_drift);
    g_test_add_func("/two-offsets/warming", test_warming_at_16_bits);
    g_test_add_func("/two-offsets/bowed-part", test_bowed_part);
    g_test_add_func("/two-offsets/bent-input", test_bent_input);
    g_test_add_func("/two-offsets/gain-change", test_gain_change_is_uncertain);
    g_test_add_func("/two-offsets/no-shift", test_no_shift);
    g_test_add_func("/two-offsets/unexplained-bend", test_unexplained_bend);
    return scratch_home_run_tests();
}
