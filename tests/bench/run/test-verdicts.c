/* Typical parts pass, and faulty ones fail for the right reason. The benchmark has more seeds. */
#include "expected.h"
#include "fixture.h"
#include "hw/virtual/truth.h"
#include "hw/virtual/virtual.h"
#include "tests/scratch-home.h"

static AfeRun *test_part(const AfeChip *chip, const AfePlan *plan, guint seed, AfeFault fault)
{
    /* Odd seeds meet the ideal lab, and even ones the typical one. */
    g_autoptr(AfeDevice) device =
        open_virtual(chip, "seed=%u,lab=%s", seed, seed % 2 ? "ideal" : "typical");
    afe_virtual_set_fault(device, fault);
    AfeRun *run = run_plan(device, plan, NULL);
    if (fault == AFE_FAULT_MISSING_CODE) {
        const double *transitions = afe_truth_transitions(device, 0);
        guint code = 1;
        while (transitions[code] > transitions[code - 1])
            code++;
        g_autofree char *number = g_strdup_printf(" %u ", code);
        check_contains(measured(run, "missing_codes", chip->channels[0].name)->note, number);
    }
    return run;
}

static void test_production(gconstpointer id)
{
    static const char *const bins[AFE_N_FAULTS] = {
        [AFE_FAULT_MISSING_CODE] = "Linearity",
        [AFE_FAULT_STUCK_BIT] = "Linearity",
        [AFE_FAULT_BOWED] = "Linearity",
        [AFE_FAULT_NOISY] = "Noise",
        [AFE_FAULT_GAIN] = "Gain",
        [AFE_FAULT_DEAD_CHANNEL] = "Dead channel",
        [AFE_FAULT_NON_MONOTONIC] = "Linearity",
        [AFE_FAULT_SPARKLE] = "Linearity",
        [AFE_FAULT_HYSTERESIS] = "Linearity",
    };
    g_autoptr(AfeChip) chip = load_chip(id, NULL);
    g_autoptr(AfePlan) plan = shipped_plan("production");
    for (guint seed = 101; seed <= 102; seed++) {
        g_autoptr(AfeRun) run = test_part(chip, plan, seed, AFE_FAULT_NONE);
        check_verdict(run, AFE_VERDICT_PASS);
        g_assert_true(run->simulated);
    }
    for (AfeFault fault = AFE_FAULT_NONE + 1; fault < AFE_N_FAULTS; fault++) {
        if (!g_str_equal(plan_that_catches(fault), plan->id))
            continue;
        g_test_message("%s", afe_fault_name(fault));
        g_autoptr(AfeRun) run = test_part(chip, plan, 200 + fault + chip->bits / 2, fault);
        g_assert_true(is_caught(run, fault));
        /* A bent input stage bends the gain's readings too, so its bin varies. */
        if (fault == AFE_FAULT_BENT_INPUT)
            g_assert_cmpfloat(measured(run, "generator_inl", NULL)->value, >,
                              afe_chip_limit(chip, "inl_max", NAN)->limit.high);
        else
            g_assert_cmpstr(run->bin_name, ==, bins[fault]);
    }
}

static void test_made_up_chip(void)
{
    g_autoptr(AfeChip) chip = load_chip("afe14", NULL);
    g_autoptr(AfePlan) plan = shipped_plan("production");
    g_autoptr(AfeRun) good = test_part(chip, plan, 1, AFE_FAULT_NONE);
    check_verdict(good, AFE_VERDICT_PASS);
    g_autoptr(AfeRun) bad = test_part(chip, plan, 1, AFE_FAULT_MISSING_CODE);
    check_verdict(bad, AFE_VERDICT_FAIL);
}

/* Which bit sticks, and how, is read from a ramp's codes. */
static guint find_stuck_bit(AfeDevice *device, gboolean *high)
{
    const AfeChip *chip = afe_device_chip(device);
    AfeRegisters registers = *afe_device_registers(device);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &registers);
    g_assert_true(afe_device_apply(device, &registers, NULL));
    AfeStimulus ramp = afe_virtual_suggest_stimulus(chip, &registers, AFE_STIMULUS_RAMP);
    afe_virtual_set_stimulus(device, &ramp);
    g_autoptr(AfeCapture) capture =
        afe_device_capture(device, &(AfeCaptureRequest){1, 60000, FALSE}, NULL, NULL);
    guint ones = 0;
    guint zeros = 0;
    for (gsize i = 0; i < capture->pixels; i++) {
        ones |= capture->samples[i];
        zeros |= ~(guint)capture->samples[i];
    }
    guint bit = (guint)g_bit_nth_lsf(~(ones & zeros), -1);
    *high = (ones >> bit & 1) != 0;
    return bit;
}

static void test_every_stuck_bit(void)
{
    g_autoptr(AfeChip) chip = load_chip("xrd98l23", NULL);
    g_autoptr(AfePlan) plan = make_plan("[test linearity]\nchannels=red\nsamples=65536\n");
    for (guint seed = 1, seen = 0; seen != 0xffff; seed++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,fault=stuck-bit", seed);
        gboolean high = FALSE;
        guint bit = find_stuck_bit(device, &high);
        if (seen >> (2 * bit + high) & 1)
            continue;
        seen |= 1u << (2 * bit + high);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        check_verdict(run, AFE_VERDICT_FAIL);
        g_autofree char *diagnosis = g_strdup_printf("%u stuck %s", bit, high ? "high" : "low");
        check_contains(measured(run, "faulty_bits", "red")->note, diagnosis);
    }
}

/* Parts that break one limit which no virtual fault reaches. */
static void test_other_limits(void)
{
    static const char *const cases[][5] = {
        {"lm9810", "codes_per_v=502", "codes_per_v=455", "[test gain]\n", "codes_per_volt"},
        {"lm9810", "offset_step=0.99", "offset_step=0.9", "[test offset]\n", "offset_range_high"},
        {"lm9810", "offset_step=0.99", "offset_step=1.4", "[test offset]\n", "offset_step"},
        {"lm9810", "vos1_lsb=4.5", "vos1_lsb=20", "[test vos]\n", "vos1_cds"},
        {"lm9810", "vos1_lsb=4.5", "vos1_lsb=-12", "[test vos]\n", "vos1_cds"},
        {"lm9820", "vos2_lsb=-40", "vos2_lsb=-120", "[test vos]\n", "vos2"},
        {"lm9820", "vos3_lsb=-44", "vos3_lsb=50", "[test vos]\n", "vos3"},
        {"xrd98l23", "[model]", "[model]\noffset_step=1.25", "[test offset]\n", "offset_max"},
        {"xrd98l23", "[model]", "[model]\noffset_step=1.7", "[test linearity]\n[test offset]\n",
         "offset_alt_min"},
        {"xrd98l23", "crosstalk_db=-60", "crosstalk_db=-48", "[test crosstalk]\n", "crosstalk"},
        {"xrd98l23", "input_noise_mv=0.48", "input_noise_mv=1.5",
         "[test noise-gain]\nchannels=red\n", "input_noise_max_gain"},
        {"lm98501", "inl_high_lsb=3.0", "inl_high_lsb=12", "[test spectrum]\n", "thd"},
        {"lm98501", "vos_spread_lsb=2", "vos2_lsb=-26\nvos_spread_lsb=0", "[test clamp]\n",
         "clamp_error"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeChip) chip = load_chip(cases[i][0], cases[i][1], cases[i][2], NULL);
        g_autoptr(AfePlan) plan = make_plan(cases[i][3]);
        g_autoptr(AfeRun) run = test_part(chip, plan, 1, AFE_FAULT_NONE);
        g_test_message("%s", cases[i][4]);
        g_assert_cmpint(measured(run, cases[i][4], NULL)->verdict, ==, AFE_VERDICT_FAIL);
    }
}

/* A law bent far enough turns back; the truth says at how many codes. */
static void test_gain_reversals(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm9820", NULL);
    chip->model.gain_spread = 0.6;
    g_autoptr(AfePlan) plan = make_plan("[test gain]\ncodes=all\nchannels=red\n");
    for (guint seed = 1;; seed++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u", seed);
        AfeRegisters registers = afe_chip_defaults(chip);
        guint reversals = 0;
        double before = 0;
        for (guint code = 0; code < 64; code++) {
            afe_field_set(chip->channels[0].gain, &registers, code);
            double slope = afe_truth_codes_per_v(device, &registers, 0);
            reversals += code % 32 != 0 && slope < before;
            before = slope;
        }
        if (reversals < 8)
            continue;
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        const AfeMeasurement *count = measured(run, "gain_reversals", "red");
        g_assert_cmpint(count->verdict, ==, AFE_VERDICT_FAIL);
        g_assert_cmpfloat_with_epsilon(count->value, reversals, 2.5);
        return;
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const char *const *id = shipped_chips; *id; id++) {
        g_autofree char *path = g_strconcat("/verdicts/production/", *id, NULL);
        g_test_add_data_func(path, *id, test_production);
    }
    g_test_add_func("/verdicts/made-up-chip", test_made_up_chip);
    g_test_add_func("/verdicts/every-stuck-bit", test_every_stuck_bit);
    g_test_add_func("/verdicts/other-limits", test_other_limits);
    g_test_add_func("/verdicts/gain-reversals", test_gain_reversals);
    return scratch_home_run_tests();
}
