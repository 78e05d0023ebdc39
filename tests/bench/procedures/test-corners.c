/* Parts that the datasheets allow, but that are far from typical, and parts just beyond. */
#include "fixture.h"
#include "hw/virtual/truth.h"
#include "hw/virtual/virtual.h"
#include "tests/scratch-home.h"

static AfeRun *run_body(const AfeChip *chip, const char *keys, const char *body)
{
    g_autoptr(AfeDevice) device = open_virtual(chip, "%s", keys);
    g_autoptr(AfePlan) plan = make_plan(body);
    return run_plan(device, plan, NULL);
}

/* The XRD98L23's ladder spans 1.77 to 2.27 V. */
static void test_reference_tolerance(void)
{
    static const struct {
        double full_scale_v;
        const char *keys;
        const char *limit;
        AfeVerdict verdict;
    } cases[] = {
        {1.82, "seed=1", "", AFE_VERDICT_PASS},
        {2.05, "seed=1", "", AFE_VERDICT_INCONCLUSIVE},
        {2.27, "seed=1", "", AFE_VERDICT_INCONCLUSIVE},
        {2.05, "seed=1", "[limit gain_max]\nlow=9.5\n", AFE_VERDICT_FAIL},
        {1.60, "seed=1", "", AFE_VERDICT_FAIL},
        {2.05, "fault=gain", "", AFE_VERDICT_FAIL},
    };
    g_autoptr(AfeChip) chip = load_chip("xrd98l23", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        chip->model.codes_per_v = 256 / cases[i].full_scale_v;
        g_autofree char *body = g_strconcat(
            "[test linearity]\nchannels=red\n[test gain]\nchannels=red\n", cases[i].limit, NULL);
        g_autoptr(AfeRun) run = run_body(chip, cases[i].keys, body);
        check_verdict(run, cases[i].verdict);
        g_assert_cmpint(measured(run, "dnl_max", "red")->verdict, ==, AFE_VERDICT_PASS);
        if (cases[i].verdict == AFE_VERDICT_INCONCLUSIVE)
            check_contains(measured(run, "gain_error", "red")->note, "reference");
    }
}

/* Note 1 of its datasheet allows 60 mV, which is 8.2 LSB. */
static void test_internal_offset(void)
{
    g_autoptr(AfeChip) chip = load_chip("xrd98l23", "[model]", "[model]\nvos1_lsb=-8.2", NULL);
    g_autoptr(AfeRun) run = run_body(chip, "seed=1", "[test vos]\n[test crosstalk]\n");
    check_verdict(run, AFE_VERDICT_PASS);
}

/* With its DAC at the end of its range the loop cannot dither. At 39.2 V/V one step is 16 LSB. */
static void test_coarse_loop(void)
{
    static const struct {
        double error_lsb;
        const char *limit;
        AfeVerdict verdict;
    } cases[] = {
        {-7, "", AFE_VERDICT_INCONCLUSIVE},
        {-12, "", AFE_VERDICT_FAIL},
        {-7, "[limit clamp_error_max_gain]\nlow=-2\n", AFE_VERDICT_FAIL},
        {-7, "[limit clamp_error_max_gain]\nlow=-9\n", AFE_VERDICT_PASS},
    };
    g_autoptr(AfeChip) chip = load_chip("lm98503", NULL);
    chip->model.gain_spread = chip->model.vos_spread_lsb = 0;
    chip->model.inl_low_lsb = chip->model.inl_high_lsb = 0;
    chip->model.offset_step = 1;
    chip->model.vos_lsb[2] = 32.5;
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        chip->model.vos_lsb[1] = cases[i].error_lsb / 39.2 - 127 * 0.4 * 1.024;
        g_autofree char *body = g_strconcat("[test clamp]\nsamples=65536\n", cases[i].limit, NULL);
        g_autoptr(AfeRun) run = run_body(chip, "seed=1", body);
        const AfeMeasurement *error = measured(run, "clamp_error_max_gain", "0");
        g_assert_cmpfloat_with_epsilon(error->value, cases[i].error_lsb, 0.5);
        check_verdict(run, cases[i].verdict);
        if (cases[i].verdict == AFE_VERDICT_INCONCLUSIVE)
            check_contains(error->note, "One step");
    }
}

/* The LM9820's top gain may be 5 % above nominal. */
static void test_offsets_under_other_gains(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", "vos1_lsb=18", "vos1_lsb=48", NULL);
    chip->model.gain_spread = 0.05;
    g_autoptr(AfePlan) plan = make_plan("[test linearity]\nsamples=524288\nchannels=red\n"
                                        "[test gain]\n[test vos]\n");
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=1");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    for (guint i = 0; i < chip->n_channels; i++) {
        const AfeMeasurement *vos1 = measured(run, "vos1", chip->channels[i].name);
        g_assert_cmpfloat_with_epsilon(vos1->value, afe_truth_vos_lsb(device, i, 0), 0.5);
    }
}

/* The DAC lifts these channels only just above the lower rail. */
static void test_low_level_is_not_dead(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98503", NULL);
    chip->model.gain_spread = chip->model.vos_spread_lsb = 0;
    chip->model.inl_low_lsb = chip->model.inl_high_lsb = 0;
    chip->model.vos_lsb[2] = -51;
    g_autoptr(AfeRun) run = run_body(chip, "seed=1", "[test offset]\nchannels=1\n");
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    check_contains(measured(run, "offset_step", "1")->note, "lower rail");
}

static void test_gross_noise(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9810", NULL);
    g_autoptr(AfeRun) run = run_body(chip, "noise=50", "[test linearity]\nchannels=red\n");
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    check_contains(measured(run, "inl_max", "red")->note, "overdrive");

    g_autoptr(AfeChip) small = load_chip("xrd98l23", NULL);
    g_autoptr(AfeRun) swamped = run_body(small, "noise=50", "[test noise]\nchannels=red\n");
    check_contains(measured(swamped, "noise_rms", "red")->note, "very noisy");
}

static void test_stuck_bit_does_not_blame_the_wave(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9810", NULL);
    g_autoptr(AfeRun) run = run_body(chip, "seed=5,fault=stuck-bit", "[test linearity]\n");
    check_contains(measured(run, "dnl_max", "red")->note, "Bit 4 stuck low");
}

static void test_no_path_for_a_wave(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", "kind=sampled", "kind=cds", NULL);
    g_autoptr(AfeRun) run = run_body(chip, "seed=1", "[test linearity]\n[test noise]\n");
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    check_contains(measured(run, "dnl_max", "0")->note, "sample-and-hold");
}

typedef struct {
    AfeDevice *device;
    gboolean done;
} Jolt;

/* Takes two DAC steps off the input, which to the output is a DAC that steps back by one. */
static void jolt_once(double fraction, const char *activity G_GNUC_UNUSED, gpointer user_data)
{
    Jolt *jolt = user_data;
    if (jolt->done || fraction < 0.7)
        return;
    AfeStimulus stimulus = afe_virtual_get_stimulus(jolt->device);
    stimulus.level_v += 2 * 0.00975;
    afe_virtual_set_stimulus(jolt->device, &stimulus);
    jolt->done = TRUE;
}

static void test_offset_reversal(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9810", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=1");
    g_autoptr(AfePlan) plan = make_plan("[test offset]\ncodes=all\nchannels=red\n");
    Jolt jolt = {device, FALSE};
    AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
    options.progress = jolt_once;
    options.user_data = &jolt;
    g_autoptr(AfeRun) run = run_plan(device, plan, &options);
    const AfeMeasurement *count = measured(run, "offset_reversals", "red");
    g_assert_cmpint(count->verdict, ==, AFE_VERDICT_FAIL);
    g_assert_cmpfloat(count->value, ==, 1);
    /* Of 63 steps from −31, the first past 70 % is +14. */
    check_contains(count->note, "step 15");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/corners/reference-tolerance", test_reference_tolerance);
    g_test_add_func("/corners/internal-offset", test_internal_offset);
    g_test_add_func("/corners/coarse-loop", test_coarse_loop);
    g_test_add_func("/corners/offsets-under-other-gains", test_offsets_under_other_gains);
    g_test_add_func("/corners/low-level-is-not-dead", test_low_level_is_not_dead);
    g_test_add_func("/corners/gross-noise", test_gross_noise);
    g_test_add_func("/corners/stuck-bit", test_stuck_bit_does_not_blame_the_wave);
    g_test_add_func("/corners/no-path-for-a-wave", test_no_path_for_a_wave);
    g_test_add_func("/corners/offset-reversal", test_offset_reversal);
    return scratch_home_run_tests();
}
