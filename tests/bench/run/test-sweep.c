/* Sweeps, against the virtual part's true parameters. */
#include "bench/run/sweep.h"
#include "fixture.h"
#include "hw/virtual/truth.h"
#include "tests/scratch-home.h"

static AfeRun *sweep_part(AfeDevice *device, const AfeSweep *sweep, GError **error)
{
    return afe_sweep_run(device, sweep, &AFE_RUN_OPTIONS_INIT, NULL, error);
}

static AfeDevice *open_part(AfeRegisters *converter)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    *converter = afe_chip_defaults(chip);
    afe_settings_apply(afe_chip_setup(chip, "converter")->settings, converter);
    return open_virtual(chip, "seed=601");
}

static void test_noise_against_a_field(void)
{
    static const AfeSweep sweeps[] = {
        {.measurement = "noise_analog", .field = "adc_fine_bias", .channel = "0"},
        {.measurement = "noise_analog", .field = "gain0", .from = "6dB", .to = "30dB", .step = 50},
    };
    AfeRegisters registers;
    g_autoptr(AfeDevice) device = open_part(&registers);
    for (gsize s = 0; s < G_N_ELEMENTS(sweeps); s++) {
        g_autoptr(AfeRun) run = sweep_part(device, &sweeps[s], NULL);
        check_verdict(run, AFE_VERDICT_NONE);
        g_assert_cmpuint(run->curves->len, ==, 2);
        const AfeCurve *curve = afe_run_find_curve(run, AFE_SWEEP_CURVE, "0");
        const AfeField *field = afe_chip_field(afe_device_chip(device), sweeps[s].field);
        AfeRegisters point = registers;
        for (gsize i = 0; i < curve->length; i++) {
            afe_field_set(field, &point,
                          s ? afe_field_from_quantity(field, &point, curve->x[i])
                            : (guint)curve->x[i]);
            double truth = afe_truth_noise_lsb(device, &point, 0);
            g_assert_cmpfloat_with_epsilon(curve->y[i], truth, 0.05 * truth);
        }
        g_assert_cmpfloat(fabs(curve->y[0] / curve->y[curve->length - 1] - 1), >, 0.1);
        if (s)
            g_assert_true(curve->length == 5 && curve->x[0] == 6 && curve->x[4] == 30);
    }
}

static void test_gaps(void)
{
    AfeRegisters registers;
    g_autoptr(AfeDevice) device = open_part(&registers);
    g_autoptr(AfeRun) run =
        sweep_part(device, &(AfeSweep){.measurement = "mean", .field = "offset0"}, NULL);
    const AfeCurve *curve = afe_run_find_curve(run, AFE_SWEEP_CURVE, "0");
    g_assert_cmpuint(curve->length, ==, 33);
    g_assert_true(isnan(curve->y[0]) && curve->y[32] > 40);
    check_contains(run->warnings->pdata[0], "touches a rail");

    g_autoptr(AfeRun) empty =
        sweep_part(device, &(AfeSweep){.measurement = "crosstalk", .field = "cds"}, NULL);
    check_verdict(empty, AFE_VERDICT_INCONCLUSIVE);
}

static void cancel_halfway(double fraction, const char *activity G_GNUC_UNUSED,
                           gpointer cancellable)
{
    if (fraction >= 0.5)
        g_cancellable_cancel(cancellable);
}

static void test_cancel_keeps_points(void)
{
    AfeRegisters registers;
    g_autoptr(AfeDevice) device = open_part(&registers);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    AfeRunOptions options = {AFE_RUN_LABELS_INIT, .progress = cancel_halfway,
                             .user_data = cancellable};
    AfeSweep sweep = {.measurement = "noise_rms", .field = "gain0", .step = 64};
    g_autoptr(AfeRun) run = afe_sweep_run(device, &sweep, &options, cancellable, NULL);
    check_verdict(run, AFE_VERDICT_ABORTED);
    const AfeCurve *curve = afe_run_find_curve(run, AFE_SWEEP_CURVE, "0");
    g_assert_true(curve->y[1] > 0 && isnan(curve->y[4]));
}

static void test_bad_requests(void)
{
    static const struct {
        AfeSweep sweep;
        const char *message;
    } cases[] = {
        {{.measurement = "colour", .field = "gain0"}, "no measurement “colour”"},
        {{.measurement = "noise_rms", .field = "nothing"}, "nothing"},
        {{.measurement = "noise_rms", .field = "offset0"}, "sweeps the field"},
        {{.measurement = "noise_rms", .field = "gain0", .to = "300"}, "300"},
        {{.measurement = "noise_rms", .field = "gain0", .channel = "red"}, "no channel"},
        {{.measurement = "noise_rms", .field = "gain0", .samples = 5}, "at least"},
    };
    AfeRegisters registers;
    g_autoptr(AfeDevice) device = open_part(&registers);
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(sweep_part(device, &cases[i].sweep, &error));
        g_assert_error(error, AFE_ERROR, AFE_ERROR_INPUT);
        check_contains(error->message, cases[i].message);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sweep/noise-against-a-field", test_noise_against_a_field);
    g_test_add_func("/sweep/gaps", test_gaps);
    g_test_add_func("/sweep/cancel-keeps-points", test_cancel_keeps_points);
    g_test_add_func("/sweep/bad-requests", test_bad_requests);
    return scratch_home_run_tests();
}
