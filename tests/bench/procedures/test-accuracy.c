/* Measured values and their uncertainties, against the virtual part's true parameters. */
#include "expected.h"
#include "fixture.h"
#include "hw/virtual/truth.h"
#include "tests/scratch-home.h"

typedef struct {
    guint count;
    guint covered;
} Tally;

static void compare(AfeDevice *device, const AfeRun *run, Tally *tally)
{
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *m = run->measurements->pdata[i];
        double truth = true_value(device, m);
        if (isnan(truth))
            continue;
        double miss = fabs(m->value - truth);
        if (!(miss <= 2.5 * m->uncertainty))
            g_error("%s on %s: %s of channel %s is %g ± %g, but truly %g", run->chip, run->device,
                    m->name, m->channel, m->value, m->uncertainty, truth);
        tally->count++;
        tally->covered += miss <= m->uncertainty;
    }
}

static void check_every_limit_is_judged(const AfeChip *chip, const AfeRun *run)
{
    for (const AfeChipLimit *stated = chip->limits; stated < chip->limits + chip->n_limits;
         stated++) {
        const AfeMeasurement *m = measured(run, stated->name, NULL);
        g_assert_false(isnan(m->value) || isnan(m->uncertainty));
        if (stated->limit.origin == AFE_ORIGIN_NONE)
            continue;
        g_assert_cmpint(m->verdict, ==, AFE_VERDICT_PASS);
        /* An uncertainty as wide as the limit would hold any truth. */
        double width = fmax(fabs(stated->limit.low), fabs(stated->limit.high));
        if (m->uncertainty > width * 0.4)
            g_error("%s: %s is uncertain by %g", chip->id, m->name, m->uncertainty);
    }
}

static void test_full_plan(void)
{
    g_autoptr(AfePlan) plan = shipped_plan("full");
    Tally tally = {0};
    for (const char *const *id = shipped_chips; *id; id++) {
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        g_autoptr(AfeDevice) device = afe_device_open(
            chip, &(AfeDeviceOptions){.name = "virtual:seed=301", .psu = "virtual"}, NULL, NULL);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        check_verdict(run, AFE_VERDICT_PASS);
        check_every_limit_is_judged(chip, run);
        compare(device, run, &tally);
    }
    g_assert_cmpuint(tally.count, >, 250);
    g_assert_cmpfloat(tally.covered, >=, 0.9 * tally.count);
}

/* Without the linearity test nothing straightens the readings, and the uncertainties must say so.
 */
static void test_tests_alone(void)
{
    g_autoptr(AfePlan) plan = make_plan("[test offset]\n[test gain]\ncodes=all\n[test vos]\n");
    Tally tally = {0};
    for (const char *const *id =
             (const char *const[]){"lm98501", "lm98513", "lm9820", "xrd98l23", "afe14", NULL};
         *id; id++) {
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=302");
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        compare(device, run, &tally);
    }
    g_assert_cmpfloat(tally.covered, >=, 0.9 * tally.count);
}

/* The amplifier multiplies hum, and a generator's zero level is not the grounded inputs'. */
static void test_levels_in_a_real_lab(void)
{
    g_autoptr(AfePlan) plan =
        make_plan("[test gain]\ncodes=all\n[test offset]\n[test vos]\n[test crosstalk]\n");
    for (const char *const *id =
             (const char *const[]){"lm98513", "lm9810", "xrd98l23", "ad9826", "wm8196", NULL};
         *id; id++) {
        Tally tally = {0};
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=303,lab=typical,hum=0.5");
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        compare(device, run, &tally);
        g_assert_cmpfloat(tally.covered, >=, 0.9 * tally.count);
        g_assert_cmpint(run->verdict, !=, AFE_VERDICT_FAIL);
    }
}

/* Banding moves each burst at random. It must not be taken for a fault of the amplifier. */
static void test_gain_under_banding(void)
{
    g_autoptr(AfePlan) plan =
        make_plan("retries=0\n[test gain]\ncodes=all\n[test offset]\ncodes=all\n");
    for (const char *const *id = (const char *const[]){"lm98501", "lm9810", NULL}; *id; id++) {
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        for (guint seed = 1; seed <= 3; seed++) {
            g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%u,fault=banding", seed);
            g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
            for (guint i = 0; i < run->measurements->len; i++) {
                const AfeMeasurement *m = run->measurements->pdata[i];
                g_assert_false(fabs(m->value - true_value(device, m)) > 2.5 * m->uncertainty);
                g_assert_cmpint(m->verdict, !=, AFE_VERDICT_FAIL);
            }
            g_assert_false(isnan(measured(run, "gain_error", chip->channels->name)->value));
        }
    }
}

/* By a fine DAC, a subtracting one, and the generator where the DAC is coarse. */
static void test_noise_under_a_code(void)
{
    static const double levels[] = {0.15, 0.3, 0.6, 1.5, 5};
    static const char *const cases[][2] = {
        {"lm98503", "2"}, {"xrd98l23", "green"}, {"lm9810", "blue"}};
    for (gsize c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_autoptr(AfeChip) chip = load_chip(cases[c][0], NULL);
        g_autofree char *body = g_strdup_printf("[test noise]\nchannels=%s\n", cases[c][1]);
        g_autoptr(AfePlan) plan = make_plan(body);
        for (gsize i = 0; i < G_N_ELEMENTS(levels); i++) {
            g_autoptr(AfeDevice) device = open_virtual(chip, "seed=%zu,noise=%g", i, levels[i]);
            g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
            g_assert_cmpfloat_with_epsilon(measured(run, "noise_analog", NULL)->value, levels[i],
                                           0.05 * levels[i]);
        }
    }
}

static void test_noise_too_small(void)
{
    g_autoptr(AfePlan) plan = make_plan("[test noise]\n");
    for (const char *const *id = (const char *const[]){"lm98503", "xrd98l23", NULL}; *id; id++) {
        g_autoptr(AfeChip) chip = load_chip(*id, NULL);
        g_autoptr(AfeDevice) device = open_virtual(chip, "noise=0");
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        check_verdict(run, AFE_VERDICT_PASS);
        const AfeMeasurement *noise = measured(run, "noise_analog", NULL);
        g_assert_cmpfloat(noise->value, <=, noise->uncertainty);
        check_contains(noise->note, "too small to measure");
    }
}

static void test_ramp_and_end_point(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=303");
    g_autoptr(AfePlan) plan = make_plan("[test linearity]\nstimulus=ramp\ninl=end-point\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    const double *transitions = afe_truth_transitions(device, 0);
    const AfeCurve *inl = afe_run_find_curve(run, "inl", "0");
    double lsb = (transitions[1022] - transitions[0]) / 1022;
    for (guint code = 1; code < 1024; code++)
        g_assert_cmpfloat_with_epsilon(
            inl->y[code], (transitions[code - 1] - transitions[0]) / lsb - (code - 1), 0.3);
}

/* With almost no distortion, SNR is the tone over the noise and the quantiser's 1/12 LSB². */
static void test_spectrum(void)
{
    g_autoptr(AfeChip) chip = load_chip("afe14", "dnl_lsb=0.5", "dnl_lsb=0", "inl_low_lsb=-4",
                                        "inl_low_lsb=0", "inl_high_lsb=4", "inl_high_lsb=0", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "noise=2");
    g_autoptr(AfePlan) plan = make_plan("[test spectrum]\nchannels=b\nfrequency=1MHz\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    double level_db = measured(run, "tone_level", "b")->value;
    g_assert_cmpfloat_with_epsilon(level_db, -0.5, 0.25);
    g_assert_cmpfloat_with_epsilon(measured(run, "tone_frequency", "b")->value, 1e6, 5e4);
    g_assert_cmpfloat_with_epsilon(measured(run, "snr", "b")->value,
                                   level_db + 10 * log10(8192.0 * 8192 / 2 / (4 + 1 / 12.0)), 0.1);
}

/* An error e falls by 1/N of itself each line, and so to 1 LSB in ln(e) / −ln(1 − 1/N) lines. */
static void test_settling(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98503", "vos_spread_lsb=2", "vos_spread_lsb=0", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=304");
    const AfeField *integration = chip->black_loop.integration;
    for (guint i = 1; i < integration->n_options; i++) {
        const AfeOption *option = &integration->options[i];
        g_autofree char *body =
            g_strdup_printf("[test clamp]\nset=integration=%s\nsuffix=none\n", option->name);
        g_autoptr(AfePlan) plan = make_plan(body);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        const AfeMeasurement *settling = measured(run, "clamp_settling", "0");
        g_assert_cmpfloat_with_epsilon(settling->value, log(32) / -log(1 - 1 / option->number),
                                       settling->uncertainty);
    }
}

/* A chip whose loop target counts in steps of 1.25 LSB. */
static void test_scaled_loop_target(void)
{
    g_autoptr(AfeChip) chip =
        load_chip("lm98513", "unit=LSB\nstep=1\n", "unit=LSB\nstep=1.25\n", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=306,input=grounded");
    double target = 1.25 * afe_field_get(chip->black_loop.target, afe_device_registers(device));

    /* The very first capture, so it shows too that the device waits for the loop. */
    g_autoptr(AfeCapture) first =
        afe_device_capture(device, &(AfeCaptureRequest){1, 2000, .clamp = TRUE}, NULL, NULL);
    double sum = 0;
    for (gsize pixel = 0; pixel < first->pixels; pixel++)
        sum += first->samples[pixel];
    g_assert_cmpfloat_with_epsilon(sum / (double)first->pixels, target, 1);

    g_autoptr(AfePlan) plan = make_plan("[test clamp]\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    g_assert_cmpfloat_with_epsilon(measured(run, "clamp_error", "even")->value, 0, 0.5);
}

static void test_matching(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98513", "gain_spread=0.012", "gain_spread=0.1",
                                        "vos_spread_lsb=2", "vos_spread_lsb=12", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=305");
    g_autoptr(AfePlan) plan = make_plan("[test linearity]\n[test gain]\n[test vos]\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, &registers);
    double even = afe_truth_codes_per_v(device, &registers, 0);
    double odd = afe_truth_codes_per_v(device, &registers, 1);
    const AfeMeasurement *gain = measured(run, "gain_match", NULL);
    g_assert_cmpfloat_with_epsilon(gain->value, 200 * fabs(even - odd) / (even + odd),
                                   gain->uncertainty);
    const AfeMeasurement *offset = measured(run, "offset_match", NULL);
    g_assert_cmpfloat_with_epsilon(
        offset->value,
        fabs(afe_truth_zero_lsb(device, &registers, 0) - afe_truth_zero_lsb(device, &registers, 1)),
        offset->uncertainty);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/accuracy/full-plan", test_full_plan);
    g_test_add_func("/accuracy/tests-alone", test_tests_alone);
    g_test_add_func("/accuracy/gain-under-banding", test_gain_under_banding);
    g_test_add_func("/accuracy/levels-in-a-real-lab", test_levels_in_a_real_lab);
    g_test_add_func("/accuracy/noise-under-a-code", test_noise_under_a_code);
    g_test_add_func("/accuracy/noise-too-small", test_noise_too_small);
    g_test_add_func("/accuracy/ramp-and-end-point", test_ramp_and_end_point);
    g_test_add_func("/accuracy/spectrum", test_spectrum);
    g_test_add_func("/accuracy/settling", test_settling);
    g_test_add_func("/accuracy/scaled-loop-target", test_scaled_loop_target);
    g_test_add_func("/accuracy/matching", test_matching);
    return scratch_home_run_tests();
}
