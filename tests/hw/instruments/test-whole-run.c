/* Whole plans, with their signals from the loopback instrument. */
#include "rig.h"
#include "tests/scratch-home.h"

#include "bench/run/runner.h"

#include <string.h>

#define TIMEOUT_MS 30000

static AfeRun *run_plan(Rig *rig, const char *plan_id, const char *generator)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(AfePlan) plan = afe_plan_load(plan_id, &error);
    g_assert_no_error(error);
    AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
    options.labels.serial = "1";
    options.generator = generator;
    AfeRun *run = afe_runner_test_part(rig->device, plan, &options, NULL, &error);
    g_assert_no_error(error);
    return run;
}

static AfeRun *run_through_instrument(Rig *rig, const char *plan_id)
{
    AfeRun *run = run_plan(rig, plan_id, instrument_name(rig->instrument));
    g_test_message("%s on the %s: %s", plan_id, rig->chip->name, run->message ? run->message : "");
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        if (measurement->verdict > AFE_VERDICT_PASS)
            g_test_message("%s = %g ± %g: %s", measurement->name, measurement->value,
                           measurement->uncertainty, measurement->note ? measurement->note : "");
    }
    g_assert_false(instrument_output(rig->instrument).on);
    g_assert_cmpint(rig->overdrives, ==, 0);
    return run;
}

static void test_good_part_passes(gconstpointer data)
{
    const char *const *setup = data;
    g_autoptr(Rig) rig = rig_new(setup[0], "virtual", setup[1], TIMEOUT_MS);
    g_autoptr(AfeRun) run = run_through_instrument(rig, "production");
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_PASS);
    g_assert_nonnull(strstr(run->generator, setup[1]));
}

/* 1 % of the 3.5 V zero level is 18 LSB, and the limits on VOS1 are 22 LSB apart. */
static void test_full_plan_knows_the_instruments_error(void)
{
    g_autoptr(Rig) rig = rig_new("lm9810", "virtual", INSTRUMENT_KEYSIGHT, TIMEOUT_MS);
    g_autoptr(AfeRun) run = run_through_instrument(rig, "full");
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_INCONCLUSIVE);
    for (guint i = 0; i < run->measurements->len; i++) {
        const AfeMeasurement *measurement = run->measurements->pdata[i];
        g_assert_cmpint(measurement->verdict > AFE_VERDICT_PASS, ==,
                        g_str_equal(measurement->name, "vos1"));
    }
    g_assert_null(afe_run_find_measurement(run, "crosstalk", NULL));
}

static void test_lag_is_left_out_without_a_square_wave(void)
{
    g_autoptr(Rig) rig = rig_new("lm98503", "virtual", INSTRUMENT_RIGOL, TIMEOUT_MS);
    rig_edit_family("rigol-dg", "^square.*", "");
    g_autoptr(AfeRun) run = run_through_instrument(rig, "full");
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_PASS);
    g_assert_null(afe_run_find_measurement(run, "lag", NULL));
    guint warnings = 0;
    for (guint i = 0; i < run->warnings->len; i++)
        warnings += strstr(run->warnings->pdata[i], "Lag was not measured") != NULL;
    g_assert_cmpuint(warnings, ==, 1);
}

static void test_bad_part_fails(void)
{
    g_autoptr(Rig) rig =
        rig_new("lm98501", "virtual:fault=missing-code", INSTRUMENT_RIGOL, TIMEOUT_MS);
    g_autoptr(AfeRun) run = run_through_instrument(rig, "production");
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_FAIL);
}

static void test_dropped_connection_is_an_error(void)
{
    g_autoptr(Rig) rig = rig_new("xrd98l23", "virtual", INSTRUMENT_KEYSIGHT, TIMEOUT_MS);
    AfeRegisters before = *afe_device_registers(rig->device);
    instrument_plant_fault(rig->instrument, INSTRUMENT_HANGS_UP, "OUTP1 ON", 3);
    g_autoptr(AfeRun) run = run_through_instrument(rig, "production");
    g_assert_cmpint(run->verdict, ==, AFE_VERDICT_ERROR);
    g_assert_nonnull(strstr(run->message, "broke"));
    g_assert_cmpmem(&before, sizeof before, afe_device_registers(rig->device), sizeof before);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    static const char *const setups[][2] = {
        {"lm98501", INSTRUMENT_KEYSIGHT}, {"lm98503", INSTRUMENT_RIGOL},
        {"lm98513", INSTRUMENT_KEYSIGHT}, {"lm9810", INSTRUMENT_RIGOL},
        {"lm9820", INSTRUMENT_KEYSIGHT},  {"xrd98l23", INSTRUMENT_RIGOL},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(setups); i++) {
        g_autofree char *path = g_strconcat("/whole-run/passes/", setups[i][0], NULL);
        g_test_add_data_func(path, setups[i], test_good_part_passes);
    }
    g_test_add_func("/whole-run/full-plan", test_full_plan_knows_the_instruments_error);
    g_test_add_func("/whole-run/no-square-wave", test_lag_is_left_out_without_a_square_wave);
    g_test_add_func("/whole-run/bad-part-fails", test_bad_part_fails);
    g_test_add_func("/whole-run/dropped-connection", test_dropped_connection_is_an_error);
    return scratch_home_run_tests();
}
