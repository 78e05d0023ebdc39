/* Reading plan files, and checking them against a chip. */
#include "fixture.h"
#include "tests/scratch-home.h"

#define HEAD "[plan]\nformat=1\n"

static void test_shipped(void)
{
    g_auto(GStrv) ids = afe_plan_list();
    g_assert_cmpstrv(ids, ((const char *[]){"full", "production", "sensor", NULL}));
    for (GStrv id = ids; *id; id++) {
        g_autoptr(AfePlan) plan = shipped_plan(*id);
        for (const char *const *chip_id = shipped_chips; *chip_id; chip_id++) {
            g_autoptr(AfeChip) chip = load_chip(*chip_id, NULL);
            g_assert_true(afe_plan_check(plan, chip, NULL));
        }
    }
    g_autoptr(AfePlan) plan = shipped_plan(NULL);
    g_assert_cmpstr(plan->id, ==, "production");
}

static void test_keys(void)
{
    g_autoptr(AfePlan) plan = make_plan("stop_on_failure=true\nguard_band=fail\nretries=0\n"
                                        "[test slow]\nprocedure=linearity\nstimulus=ramp\n"
                                        "inl=end-point\nfrequency=2.5 kHz\nsamples=0x10000\n"
                                        "channels=red; blue\nset=red_gain=2\nsuffix=hot\n"
                                        "[test gain]\ncodes=all\n"
                                        "[limit a]\nmeasurement=inl_max_hot\nhigh=2\nguard=0.5\n");
    g_assert_true(plan->stop_on_failure && plan->guard_fails);
    g_assert_cmpuint(plan->retries, ==, 0);
    const AfePlanTest *test = &plan->tests[0];
    g_assert_true(test->ramp && test->end_point && plan->tests[1].every_code);
    g_assert_cmpfloat(test->frequency_hz, ==, 2500);
    g_assert_cmpuint(test->samples, ==, 65536);
    g_assert_cmpstrv(test->channels, ((const char *[]){"red", "blue", NULL}));
    g_assert_cmpstr(test->settings[0], ==, "red_gain=2");
    g_assert_cmpstr(plan->limits[0].name, ==, "inl_max_hot");
    g_assert_true(isnan(plan->limits[0].low) && plan->limits[0].guard == 0.5);
}

static void test_faulty_files(void)
{
    static const char *const cases[][2] = {
        {"[test noise]\n", "[plan]"},
        {"[plan]\nformat=3\n[test noise]\n", "format"},
        {HEAD, "no [test NAME]"},
        {HEAD "[test nois]\n", "no procedure “nois”"},
        {HEAD "[test noise]\nsample=4096\n", "sample"},
        {HEAD "[test noise]\nsamples=10\n", "samples"},
        {HEAD "[test noise]\ncodes=all\n", "codes"},
        {HEAD "[test noise]\nset=gain0=3\n", "needs a “suffix”"},
        {HEAD "[test noise]\nsuffix=A b\n", "lower-case"},
        {HEAD "[test noise]\n[test again]\nprocedure=noise\n", "same names"},
        {HEAD "[test spectrum]\nfrequency=fast\n", "not a frequency"},
        {HEAD "[test linearity]\nsamples=4096\nprecision=0.1\n", "not both"},
        {HEAD "[test noise]\n[limit noise_rsm]\nhigh=1\n", "Did you mean “noise_rms”"},
        {HEAD "[test noise]\n[limit dnl_max]\nhigh=1\n", "No test of this plan measures"},
        {HEAD "[test noise]\n[limit noise_rms]\nlow=2\nhigh=1\n", "above the high"},
        {HEAD "[test noise]\n[limit noise_rms]\nhigh=1,5\n", "high"},
        {HEAD "[test noise]\n[limit noise_rms]\n", "A limit needs"},
        {HEAD "[test noise]\n[limit noise_rms]\nhigh=1\nignore=true\n", "A limit needs"},
        {HEAD "[test noise]\n[bin 0]\nname=a\nverdict=pass\n", "from 1 to"},
        {HEAD "[test noise]\n[bin 1]\nname=a\nverdict=good\n", "“good” is none of"},
        {HEAD "[test noise]\n[bin 1]\nname=a\nverdict=fail\nmeasurements=dnl*\n", "“dnl*”"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(afe_plan_parse(cases[i][0], "bad.plan", &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
        check_contains(error->message, "bad.plan");
        check_contains(error->message, cases[i][1]);
    }
}

static void test_reserved_name(void)
{
    g_autoptr(GError) error = NULL;
    g_assert_null(afe_plan_parse(HEAD "[test noise]\n", "folder/sweep.plan", &error));
    check_contains(error->message, "Rename");
}

static void test_wrong_chip(void)
{
    static const char *const cases[][2] = {
        {"chips=lm9810\n[test noise]\n", "not for the LM98501"},
        {"set=nothing=1\n[test noise]\n", "nothing"},
        {"[test noise]\nchannels=red\n", "no channel “red”"},
        {"[test noise]\nchips=lm9851\n", "no chip “lm9851”"},
        {"[test noise]\nset=gain0=99dB\nsuffix=x\n", "99"},
        {"[test gain]\nset=gain0=3\nsuffix=x\n", "sweeps the field “gain0”"},
        {"[test noise]\n[limit noise_rms]\nhigh=1\nchannels=7\n", "no channel “7”"},
    };
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfePlan) plan = make_plan(cases[i][0]);
        g_autoptr(GError) error = NULL;
        g_assert_false(afe_plan_check(plan, chip, &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
        check_contains(error->message, cases[i][1]);
    }
    g_autoptr(AfePlan) for_another = make_plan("[test noise]\nchips=LM9810\nchannels=red\n");
    g_assert_true(afe_plan_check(for_another, chip, NULL));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/plan/shipped", test_shipped);
    g_test_add_func("/plan/keys", test_keys);
    g_test_add_func("/plan/faulty-files", test_faulty_files);
    g_test_add_func("/plan/reserved-name", test_reserved_name);
    g_test_add_func("/plan/wrong-chip", test_wrong_chip);
    return scratch_home_run_tests();
}
