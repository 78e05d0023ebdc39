/* The noise test under hum and banding. */
#include "expected.h"
#include "fixture.h"
#include "tests/scratch-home.h"

static AfeRun *run_body(AfeDevice *device, const char *body)
{
    g_autoptr(AfePlan) plan = make_plan(body);
    return run_plan(device, plan, NULL);
}

static void check_within(AfeDevice *device, const AfeMeasurement *measurement, double share)
{
    double truth = true_value(device, measurement);
    g_assert_cmpfloat_with_epsilon(measurement->value, truth, share * truth);
}

static void test_verdicts(gconstpointer id)
{
    static const struct {
        const char *keys;
        AfeVerdict verdict;
        const char *cause;
    } cases[] = {
        {"lab=typical", AFE_VERDICT_PASS, NULL},
        {"hum=8", AFE_VERDICT_INCONCLUSIVE, "a 50 Hz tone of"},
        {"fault=banding", AFE_VERDICT_INCONCLUSIVE, "banding of"},
        {"fault=noisy,hum=8", AFE_VERDICT_FAIL, NULL},
    };
    g_autoptr(AfeChip) chip = load_chip(id, NULL);
    const char *judged = afe_chip_limit(chip, "input_noise", NAN) ? "input_noise" : "noise_floor";
    g_autofree char *body = g_strdup_printf(
        "[test noise]\nchannels=%s\n[limit noise_floor]\nchips=lm9810;lm9820\nhigh=-60\n",
        chip->channels[0].name);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "%s", cases[i].keys);
        g_autoptr(AfeRun) run = run_body(device, body);
        check_verdict(run, cases[i].verdict);
        check_within(device, measured(run, "row_noise_rms", NULL), 0.1);
        if (cases[i].cause)
            check_contains(measured(run, judged, NULL)->note, cases[i].cause);
    }
}

/* The LM98513's model has the datasheet's typical floor, −68 dB. */
static void test_hum(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98513", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "hum=1.2");
    g_autoptr(AfeRun) run = run_body(device, "[test linearity]\n[test noise]\n");
    check_contains(measured(run, "noise_floor", "odd")->note,
                   "a 50 Hz tone of 1.2 LSB rms; without it the floor is −68 dB");
    check_within(device, measured(run, "spur_rms", "odd"), 0.05);
    check_within(device, measured(run, "spur_frequency", "odd"), 0.001);
    g_assert_cmpfloat_with_epsilon(measured(run, "noise_rms", "odd")->value,
                                   hypot(measured(run, "row_noise_rms", "odd")->value,
                                         measured(run, "pixel_noise_rms", "odd")->value),
                                   1e-9);
    const AfeCurve *curve = afe_run_find_curve(run, "slow_spectrum", "odd");
    g_assert_cmpstr(g_array_index(curve->marks, AfeMark, 0).label, ==, "50 Hz");
}

/* At a slow clock a level's record holds whole cycles of the hum, which must not count twice. */
static void test_long_records(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9810", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "hum=2");
    g_autoptr(AfeRun) run = run_body(device, "[test noise]\nchannels=red\nsamples=4000000\n");
    check_within(device, measured(run, "noise_analog", "red"), 0.05);
    g_assert_cmpfloat(measured(run, "pixel_noise_rms", "red")->value, <, 0.55);
}

static void test_plan_limits(void)
{
    static const struct {
        const char *keys;
        const char *limit;
        AfeVerdict verdict;
    } cases[] = {
        {"hum=0.5", "[limit noise_rms]\nhigh=0.5\n", AFE_VERDICT_INCONCLUSIVE},
        {"hum=0.5", "[limit noise_rms]\nhigh=0.3\n", AFE_VERDICT_FAIL},
        {"hum=0.5", "[limit row_noise_rms]\nhigh=0.2\n", AFE_VERDICT_INCONCLUSIVE},
        {"fault=banding", "[limit row_noise_rms]\nhigh=0.2\n", AFE_VERDICT_FAIL},
        {"hum=0.5", "[limit spur_rms]\nhigh=0.2\n", AFE_VERDICT_FAIL},
        {"hum=0", "[limit spur_rms]\nhigh=0.2\n", AFE_VERDICT_PASS},
        {"hum=0.5", "guard_band=fail\n[limit noise_rms]\nhigh=1\nguard=0.5\n",
         AFE_VERDICT_INCONCLUSIVE},
    };
    g_autoptr(AfeChip) chip = load_chip("lm98513", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "%s", cases[i].keys);
        g_autofree char *body = g_strconcat(cases[i].limit, "[test noise]\nchannels=even\n", NULL);
        g_autoptr(AfeRun) run = run_body(device, body);
        check_verdict(run, cases[i].verdict);
    }
}

/* At the top gain this is 26 LSB rms, but it keeps the noise limit. */
static void test_hum_leaves_gain_conclusive(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98503", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "hum=0.65");
    g_autoptr(AfeRun) run = run_body(device, "[test gain]\nchannels=0\n");
    check_verdict(run, AFE_VERDICT_PASS);
    const AfeMeasurement *range = measured(run, "gain_range", "0");
    g_assert_cmpfloat(range->uncertainty, <, 0.6);
    g_assert_cmpfloat_with_epsilon(range->value, true_value(device, range), range->uncertainty);
}

static void test_silent_lab(void)
{
    g_autoptr(AfeChip) chip = load_chip("xrd98l23", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=2");
    double start_s = afe_device_now_s(device);
    g_autoptr(AfeRun) run = run_body(device, "[test noise]\nchannels=red\n");
    g_assert_null(afe_run_find_measurement(run, "spur_rms", NULL));
    g_assert_null(afe_run_find_measurement(run, "spur_frequency", NULL));
    g_assert_cmpfloat(measured(run, "row_noise_rms", "red")->value, <, 0.02);
    g_assert_cmpfloat(afe_device_now_s(device) - start_s, >, 0.2);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const char *const *id = shipped_chips; *id; id++) {
        g_autofree char *path = g_strconcat("/noise/verdicts/", *id, NULL);
        g_test_add_data_func(path, *id, test_verdicts);
    }
    g_test_add_func("/noise/hum", test_hum);
    g_test_add_func("/noise/long-records", test_long_records);
    g_test_add_func("/noise/plan-limits", test_plan_limits);
    g_test_add_func("/noise/hum-and-gain", test_hum_leaves_gain_conclusive);
    g_test_add_func("/noise/silent-lab", test_silent_lab);
    return scratch_home_run_tests();
}
