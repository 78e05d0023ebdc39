/* Limits, guard bands and bins. The LM98501's DNL is guaranteed within −1.0 and +1.5 LSB. */
#include "analysis/core/estimate.h"
#include "bench/run/judge.h"
#include "fixture.h"
#include "tests/scratch-home.h"

#define TESTS "[test linearity]\n[test noise]\n"

static AfeRun *judge_one(const char *plan_body, const char *name, double value, double uncertainty)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    g_autoptr(AfePlan) plan = make_plan(plan_body);
    AfeRun *run = afe_run_new();
    afe_run_add_measurement(run, name, "0", value, uncertainty);
    afe_judge_run(run, chip, plan);
    afe_judge_assign_bin(run, plan);
    return run;
}

static void test_rules(void)
{
    static const struct {
        const char *plan;
        double value;
        AfeVerdict verdict;
        gboolean marginal;
        AfeOrigin origin;
    } cases[] = {
        {TESTS, 1.3, AFE_VERDICT_PASS, FALSE, AFE_ORIGIN_GUARANTEED},
        {TESTS, 1.45, AFE_VERDICT_PASS, TRUE, AFE_ORIGIN_GUARANTEED},
        {TESTS, 1.55, AFE_VERDICT_INCONCLUSIVE, FALSE, AFE_ORIGIN_GUARANTEED},
        {TESTS, 1.65, AFE_VERDICT_FAIL, FALSE, AFE_ORIGIN_GUARANTEED},
        {TESTS, NAN, AFE_VERDICT_INCONCLUSIVE, FALSE, AFE_ORIGIN_GUARANTEED},
        {TESTS "[limit dnl_max]\nhigh=1\n", 1.3, AFE_VERDICT_FAIL, FALSE, AFE_ORIGIN_USER},
        {TESTS "[limit dnl_max]\nhigh=2\n", 1.7, AFE_VERDICT_PASS, FALSE, AFE_ORIGIN_USER},
        {TESTS "[limit dnl_max]\nlow=0\n", 1.7, AFE_VERDICT_FAIL, FALSE, AFE_ORIGIN_USER},
        {TESTS "[limit dnl_max]\nhigh=1\nfallback=true\n", 1.3, AFE_VERDICT_PASS, FALSE,
         AFE_ORIGIN_GUARANTEED},
        {TESTS "[limit dnl_max]\nhigh=1\nchips=lm9810\n", 1.3, AFE_VERDICT_PASS, FALSE,
         AFE_ORIGIN_GUARANTEED},
        {TESTS "[limit dnl_max]\nhigh=1\nchannels=1\n", 1.3, AFE_VERDICT_PASS, FALSE,
         AFE_ORIGIN_GUARANTEED},
        {TESTS "[limit dnl_max]\nignore=true\n", 9, AFE_VERDICT_NONE, FALSE, AFE_ORIGIN_NONE},
        {TESTS "[limit dnl_max]\nguard=0.3\n", 1.3, AFE_VERDICT_PASS, TRUE, AFE_ORIGIN_GUARANTEED},
        {"guard_band=fail\n" TESTS "[limit dnl_max]\nguard=0.3\n", 1.3, AFE_VERDICT_FAIL, FALSE,
         AFE_ORIGIN_GUARANTEED},
        {"guard_band=fail\n" TESTS "[limit dnl_max]\nguard=0.3\n", 1.55, AFE_VERDICT_FAIL, FALSE,
         AFE_ORIGIN_GUARANTEED},
        {"guard_band=fail\n" TESTS "[limit dnl_max]\nguard=0.3\n", 1.05, AFE_VERDICT_PASS, FALSE,
         AFE_ORIGIN_GUARANTEED},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_message("case %zu", i);
        g_autoptr(AfeRun) run = judge_one(cases[i].plan, "dnl_max", cases[i].value, 0.1);
        const AfeMeasurement *dnl = measured(run, "dnl_max", "0");
        check_verdict(run, cases[i].verdict);
        g_assert_cmpint(run->marginal, ==, cases[i].marginal);
        g_assert_cmpint(dnl->limit.origin, ==, cases[i].origin);
    }
}

/* Walks a value from the best to far past the limit, for many guard bands and uncertainties. */
static void walk_outward(const char *name, double from, double to, const char *limit)
{
    static const double shares[] = {0, 0.02, 0.1, 0.3, 0.6, 2};
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(shares) * G_N_ELEMENTS(shares); i++) {
        double guard = shares[i / G_N_ELEMENTS(shares)] * fabs(to - from) / 10;
        g_autofree char *body =
            g_strdup_printf("guard_band=fail\n" TESTS "[test gain]\n[limit %s]\n%sguard=%g\n", name,
                            limit, guard + 1e-9);
        g_autoptr(AfePlan) plan = make_plan(body);
        double uncertainty = shares[i % G_N_ELEMENTS(shares)] * fabs(to - from) / 3;
        AfeVerdict before = AFE_VERDICT_PASS;
        for (int step = 0; step <= 200; step++) {
            g_autoptr(AfeRun) run = afe_run_new_blank();
            AfeMeasurement *measurement = afe_run_add_measurement(
                run, name, "0", from + (to - from) * step / 200, uncertainty);
            afe_judge_measurement(measurement, chip, plan, NAN);
            g_assert_cmpint(measurement->verdict, >=, before);
            before = measurement->verdict;
        }
        g_assert_cmpint(before, ==, AFE_VERDICT_FAIL);
    }
}

static void test_worse_is_never_milder(void)
{
    walk_outward("dnl_max", 0, 20, "");
    walk_outward("dnl_max", 0, 3, "high=0.9\n");
    walk_outward("inl_min", 0, -30, "");
    walk_outward("gain_error", 0, 40, "");
    walk_outward("noise_floor", -80, 20, "");
}

/* Gain error is limited to ±10 %. What excuses a miss of the limit excuses its guard band too. */
static void test_excuse_reaches_guard_band(void)
{
    static const struct {
        double value, best;
        AfeVerdict verdict;
    } cases[] = {{7, 3, AFE_VERDICT_PASS},
                 {9, 5, AFE_VERDICT_INCONCLUSIVE},
                 {11, 7, AFE_VERDICT_INCONCLUSIVE},
                 {13, 9, AFE_VERDICT_FAIL}};
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    g_autoptr(AfePlan) plan = make_plan("guard_band=fail\n"
                                        "[test gain]\n[limit gain_error]\nguard=2\n");
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeRun) run = afe_run_new_blank();
        AfeMeasurement *measurement =
            afe_run_add_measurement(run, "gain_error", "0", cases[i].value, 0.1);
        afe_judge_measurement(measurement, chip, plan, NAN);
        afe_judge_excuse(&(AfeExcuse){measurement, cases[i].best, cases[i].value, "Why."}, chip,
                         plan, NAN);
        g_assert_cmpint(measurement->verdict, ==, cases[i].verdict);
    }
}

/* INL is typically 3 LSB and limited to 6, and gain error to ±10 %. */
static void test_wide_uncertainty(void)
{
    static const struct {
        const char *name;
        double value;
        double uncertainty;
        AfeVerdict verdict;
    } cases[] = {
        {"inl_max", 5, 2, AFE_VERDICT_PASS},    {"inl_max", 5, 12, AFE_VERDICT_INCONCLUSIVE},
        {"inl_max", 1, 4, AFE_VERDICT_PASS},    {"inl_max", 30, 12, AFE_VERDICT_FAIL},
        {"gain_error", 4, 8, AFE_VERDICT_PASS}, {"gain_error", 0, 17, AFE_VERDICT_INCONCLUSIVE},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeRun) run =
            judge_one(TESTS, cases[i].name, cases[i].value, cases[i].uncertainty);
        check_verdict(run, cases[i].verdict);
    }
}

/* THD is limited to −45 dB, and ENOB to 6.5 bits. */
static void test_tones(void)
{
    static const struct {
        const char *name;
        double value;
        double uncertainty;
        double tone_dbfs;
        AfeVerdict verdict;
    } cases[] = {
        {"enob", 7.5, 0.02, -1, AFE_VERDICT_PASS},
        {"enob", 6.0, 0.02, -1, AFE_VERDICT_FAIL},
        {"enob", 6.3, 0.02, -2, AFE_VERDICT_INCONCLUSIVE},
        {"enob", 4.8, 0.02, -20, AFE_VERDICT_INCONCLUSIVE},
        {"thd", -70, 0.5, -20, AFE_VERDICT_INCONCLUSIVE},
        {"thd", -60, AFE_BOUND_UNCERTAINTY_DB, -1, AFE_VERDICT_PASS},
        {"thd", -40, AFE_BOUND_UNCERTAINTY_DB, -1, AFE_VERDICT_INCONCLUSIVE},
    };
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeRun) run = afe_run_new();
        afe_run_add_measurement(run, cases[i].name, "0", cases[i].value, cases[i].uncertainty);
        afe_run_add_measurement(run, "tone_level", "0", cases[i].tone_dbfs, 0.01);
        afe_judge_run(run, chip, NULL);
        check_verdict(run, cases[i].verdict);
        g_assert_false(run->marginal);
    }
}

static void test_faulty_bits(void)
{
    g_autoptr(AfeRun) sound = judge_one(TESTS, "faulty_bits", 0, 0);
    check_verdict(sound, AFE_VERDICT_NONE);
    g_autoptr(AfeRun) swapped = judge_one(TESTS, "faulty_bits", 2, 0);
    check_verdict(swapped, AFE_VERDICT_FAIL);
}

static void test_keeps_inconclusive(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    g_autoptr(AfeRun) run = afe_run_new();
    AfeMeasurement *quiet = afe_run_add_measurement(run, "noise_floor", "0", -90, 0.1);
    quiet->verdict = AFE_VERDICT_INCONCLUSIVE;
    quiet->note = g_strdup("Clipped.");
    afe_judge_run(run, chip, NULL);
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    g_assert_cmpstr(quiet->note, ==, "Clipped.");
    g_assert_cmpfloat(quiet->limit.high, ==, -54);
}

/* Twice the typical −51 dB at 27 MHz, and twice −60 dB at 20 MHz. */
static void test_clock_and_curves(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    for (int slow = 0; slow < 2; slow++) {
        g_autoptr(AfeRun) run = afe_run_new();
        run->clock_hz = slow ? 20e6 : 27e6;
        afe_run_add_measurement(run, "thd", "0", -50, 0.1);
        afe_run_add_measurement(run, "dnl_min", "0", -0.5, 0.1);
        afe_run_add_measurement(run, "dnl_max", "0", 0.5, 0.1);
        AfeCurve *curve = afe_run_add_curve(run, "dnl", "0", 4);
        afe_curve_set_labels(curve, "DNL", "Code", NULL, "DNL", "LSB");
        afe_judge_run(run, chip, NULL);
        check_verdict(run, slow ? AFE_VERDICT_FAIL : AFE_VERDICT_PASS);
        g_assert_true(curve->low == -1 && curve->high == 1.5);
    }
}

static void test_limit_at_one_gain(void)
{
    g_autoptr(AfeChip) chip = load_chip("xrd98l23", NULL);
    g_autoptr(AfeRun) run = afe_run_new();
    afe_run_add_measurement(run, "input_noise_max_gain", "red", 0.5, 0.03);
    AfeCurve *curve = afe_run_add_curve(run, "input_noise_gain", "red", 4);
    afe_curve_set_labels(curve, "Input noise", "Gain", "dB", "Noise", "mV");
    afe_judge_run(run, chip, NULL);
    check_verdict(run, AFE_VERDICT_PASS);
    g_assert_true(isnan(curve->high));
}

static void test_bins(void)
{
    static const char plan[] = TESTS "[bin 2]\nname=Near\nverdict=marginal\n"
                                     "[bin 1]\nname=Good\nverdict=pass\n"
                                     "[bin 7]\nname=Noise\nverdict=fail\nmeasurements=noise_*\n"
                                     "[bin 8]\nname=Other\nverdict=fail\n";
    static const struct {
        const char *name;
        double value;
        guint bin;
    } cases[] = {{"dnl_max", 0.5, 1},     {"dnl_max", 1.45, 2}, {"noise_floor", -60, 1},
                 {"noise_floor", -40, 7}, {"dnl_max", 3, 8},    {"dnl_max", 1.55, 0}};
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfeRun) run = judge_one(plan, cases[i].name, cases[i].value, 0.1);
        g_assert_cmpuint(run->bin, ==, cases[i].bin);
        g_assert_true((run->bin_name != NULL) == (cases[i].bin != 0));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/judge/rules", test_rules);
    g_test_add_func("/judge/worse-is-never-milder", test_worse_is_never_milder);
    g_test_add_func("/judge/excuse-reaches-guard-band", test_excuse_reaches_guard_band);
    g_test_add_func("/judge/wide-uncertainty", test_wide_uncertainty);
    g_test_add_func("/judge/keeps-inconclusive", test_keeps_inconclusive);
    g_test_add_func("/judge/clock-and-curves", test_clock_and_curves);
    g_test_add_func("/judge/tones", test_tones);
    g_test_add_func("/judge/faulty-bits", test_faulty_bits);
    g_test_add_func("/judge/limit-at-one-gain", test_limit_at_one_gain);
    g_test_add_func("/judge/bins", test_bins);
    return scratch_home_run_tests();
}
