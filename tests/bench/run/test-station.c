/* What surrounds the tests: the log, cancelling, errors, retries, and leaving things as they were.
 */
#include "chip/assignment.h"
#include "fixture.h"
#include "hw/virtual/virtual.h"
#include "store/store.h"
#include "tests/scratch-home.h"

#include <sqlite3.h>

#define QUICK "[test noise]\nchannels=0\n"

typedef struct {
    AfeDevice *device;
    GCancellable *cancellable;
    double act_at; /* the progress at which it cancels, or else pulls the chip out */
    double fraction;
    guint reports;
} Watcher;

static void watch(double fraction, const char *activity, gpointer user_data)
{
    Watcher *watcher = user_data;
    g_assert_true(fraction >= watcher->fraction && fraction <= 1 && *activity);
    watcher->fraction = fraction;
    watcher->reports++;
    if (fraction >= watcher->act_at && watcher->cancellable)
        g_cancellable_cancel(watcher->cancellable);
    else if (fraction >= watcher->act_at)
        afe_virtual_set_fault(watcher->device, AFE_FAULT_NO_CHIP);
}

static AfeDevice *open_tuned(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    AfeDevice *device = open_virtual(chip, "seed=501");
    AfeRegisters registers = *afe_device_registers(device);
    for (const char *const *setting =
             (const char *const[]){"auto_calibration=off", "offset0=17", "offset2=9", "gain1=77",
                                   "auto_calibration=on", NULL};
         *setting; setting++) {
        g_assert_true(afe_assignment_apply(chip, *setting, &registers, NULL, NULL));
        g_assert_true(afe_device_apply(device, &registers, NULL));
    }
    return device;
}

static AfeRun *run_watched(Watcher *watcher, const char *plan_id)
{
    g_autoptr(AfePlan) plan = shipped_plan(plan_id);
    AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
    options.progress = watch;
    options.user_data = watcher;
    g_autoptr(GError) error = NULL;
    AfeRun *run =
        afe_runner_test_part(watcher->device, plan, &options, watcher->cancellable, &error);
    g_assert_no_error(error);
    return run;
}

static AfeRun *load_stored(const AfeRun *run)
{
    g_autoptr(AfeStore) store = afe_store_open(NULL, AFE_STORE_READ, NULL);
    AfeRun *stored = afe_store_load(store, run->id, AFE_DETAIL_ALL, NULL);
    g_assert_nonnull(stored);
    g_assert_cmpint(stored->verdict, ==, run->verdict);
    g_assert_cmpuint(stored->measurements->len, ==, run->measurements->len);
    return stored;
}

static void test_restores(void)
{
    static const double moments[] = {0, 0.3, 0.6, 0.9, INFINITY};
    for (gsize i = 0; i < G_N_ELEMENTS(moments); i++) {
        g_autoptr(AfeDevice) device = open_tuned();
        g_autoptr(GCancellable) cancellable = g_cancellable_new();
        AfeRegisters before = *afe_device_registers(device);
        Watcher watcher = {.device = device, .cancellable = cancellable, .act_at = moments[i]};
        g_autoptr(AfeRun) run = run_watched(&watcher, i % 2 ? "production" : "full");

        g_autoptr(AfeRun) stored = load_stored(run);
        check_verdict(stored, isinf(moments[i]) ? AFE_VERDICT_PASS : AFE_VERDICT_ABORTED);
        g_assert_true(afe_device_refresh(device, NULL));
        g_assert_cmpmem(&before, sizeof before, afe_device_registers(device), sizeof before);
        g_assert_cmpint(afe_virtual_get_stimulus(device).kind, ==, AFE_STIMULUS_SENSOR);
        if (isinf(moments[i]))
            g_assert_true(watcher.fraction == 1 && watcher.reports > 30);
    }
}

static void test_chip_pulled_out(void)
{
    g_autoptr(AfeDevice) device = open_tuned();
    g_autoptr(AfeRun) run = run_watched(&(Watcher){.device = device, .act_at = 0.7}, "production");
    g_autoptr(AfeRun) stored = load_stored(run);
    check_verdict(stored, AFE_VERDICT_ERROR);
    check_contains(stored->message, "No chip");
    g_assert_cmpint(measured(stored, "dnl_max", "0")->verdict, ==, AFE_VERDICT_PASS);
    g_assert_cmpuint(stored->bin, ==, 0);
}

static void test_conditions(void)
{
    g_autoptr(AfeDevice) device = open_tuned();
    g_autoptr(AfePlan) plan = make_plan(QUICK);
    AfeRunOptions options = {.labels = {"S-1", "L-2", "Ana", "Line 3", "warm", 41.5, 2.9}};
    g_autoptr(AfeRun) first = run_plan(device, plan, &options);
    g_autoptr(AfeRun) second = run_plan(device, plan, &options);
    g_assert_true(!first->retest && second->retest);

    g_autoptr(AfeRun) run = load_stored(first);
    g_autofree char *texts = g_strjoin("|", run->chip, run->serial, run->lot, run->operator_name,
                                       run->station, run->note, run->generator, run->plan, NULL);
    g_assert_cmpstr(texts, ==, "lm98501|S-1|L-2|Ana|Line 3|warm|virtual|made");
    g_assert_true(run->temperature_c == 41.5 && run->supply_v == 2.9 && run->clock_hz == 27e6);
    g_assert_cmpstr(run->plan_text, ==, plan->text);
    g_assert_cmpstr(run->chip_text, ==, afe_device_chip(device)->text);

    guint gain1 = afe_chip_field(afe_device_chip(device), "gain1")->reg->address;
    guint seen = 0;
    for (guint i = 0; i < run->registers->len; i++) {
        const AfeRunRegister *reg = run->registers->pdata[i];
        if (reg->address == gain1)
            g_assert_cmpuint(reg->value, ==, reg->test ? 0 : 77);
        seen += reg->address == gain1;
    }
    g_assert_cmpuint(seen, ==, 2);
}

static void break_log(double fraction, const char *activity G_GNUC_UNUSED, gpointer path)
{
    sqlite3 *db = NULL;
    if (fraction < 1)
        return;
    g_assert_cmpint(sqlite3_open(path, &db), ==, SQLITE_OK);
    g_assert_cmpint(sqlite3_exec(db,
                                 "CREATE TRIGGER IF NOT EXISTS full BEFORE INSERT ON runs "
                                 "BEGIN SELECT RAISE(ABORT, 'disk full'); END",
                                 NULL, NULL, NULL),
                    ==, SQLITE_OK);
    sqlite3_close(db);
}

static void test_no_verdict_unless_stored(void)
{
    g_autoptr(AfeDevice) device = open_tuned();
    g_autoptr(AfePlan) plan = make_plan(QUICK);
    g_autofree char *path = g_build_filename(g_get_user_data_dir(), "full.db", NULL);
    AfeRunOptions options = {AFE_RUN_LABELS_INIT, .db_path = path, .progress = break_log,
                             .user_data = path};
    g_autoptr(GError) error = NULL;
    g_assert_null(afe_runner_test_part(device, plan, &options, NULL, &error));
    g_assert_error(error, AFE_ERROR, AFE_ERROR_STORAGE);
}

static void test_judged_nothing(void)
{
    static const char *const cases[][2] = {
        {"[test vos]\n", NULL},
        {"[test noise]\nchips=lm9810\n", NULL},
        {QUICK "[limit noise_floor]\nignore=true\n", NULL},
        {QUICK "[test crosstalk]\n[limit crosstalk]\nhigh=-50\n", "crosstalk"},
        {QUICK "[limit noise_rms]\nhigh=5\nchannels=0;1\n", "noise_rms"},
    };
    g_autoptr(AfeDevice) device = open_tuned();
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(AfePlan) plan = make_plan(cases[i][0]);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
        const AfeMeasurement *last =
            run->measurements->len ? run->measurements->pdata[run->measurements->len - 1] : NULL;
        if (cases[i][1] && last)
            g_assert_true(g_str_equal(last->name, cases[i][1]) && isnan(last->value));
        else
            check_contains(run->message, "not judged");
    }
}

static void test_stop_on_failure(void)
{
    g_autoptr(AfeDevice) device = open_tuned();
    afe_virtual_set_fault(device, AFE_FAULT_NOISY);
    for (int stop = 0; stop < 2; stop++) {
        g_autofree char *body = g_strdup_printf("stop_on_failure=%s\n[test noise]\n[test offset]\n",
                                                stop ? "true" : "false");
        g_autoptr(AfePlan) plan = make_plan(body);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        check_verdict(run, AFE_VERDICT_FAIL);
        g_assert_cmpint(afe_run_find_measurement(run, "noise_rms", "1") == NULL, ==, stop);
        g_assert_cmpint(afe_run_find_measurement(run, "offset_step", "0") == NULL, ==, stop);
    }
}

/* The same seed gives the same first attempt, so a limit can be put just past its result. */
static void test_retries(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", NULL);
    double high = 9;
    double uncertainty[3];
    for (int round = 0; round < 3; round++) {
        g_autoptr(AfeDevice) device = open_virtual(chip, "seed=502");
        g_autofree char *body = g_strdup_printf(
            "retries=%d\n[test linearity]\n[limit dnl_max]\nhigh=%.6f\n", round == 2, high);
        g_autoptr(AfePlan) plan = make_plan(body);
        g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
        const AfeMeasurement *dnl = measured(run, "dnl_max", "0");
        uncertainty[round] = dnl->uncertainty;
        if (round == 0)
            high = dnl->value - dnl->uncertainty / 2;
        else if (round == 1)
            check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    }
    g_assert_cmpfloat(uncertainty[1], ==, uncertainty[0]);
    g_assert_cmpfloat(uncertainty[2], <, 0.7 * uncertainty[0]);
}

/* The datasheet's noise limit is for 0 dB, and must not fail a part at 30 dB. */
static void test_conditions_rename(void)
{
    g_autoptr(AfeDevice) device = open_tuned();
    g_autoptr(AfePlan) plan =
        make_plan(QUICK "[test loud]\nprocedure=noise\nchannels=0\nset=gain0=30dB\nsuffix=loud\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    check_verdict(run, AFE_VERDICT_PASS);
    g_assert_cmpfloat(measured(run, "noise_floor_loud", "0")->value, >,
                      measured(run, "noise_floor", "0")->limit.high);
    g_assert_nonnull(afe_run_find_curve(run, measured(run, "noise_rms_loud", "0")->curve, "0"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/station/restores", test_restores);
    g_test_add_func("/station/chip-pulled-out", test_chip_pulled_out);
    g_test_add_func("/station/conditions", test_conditions);
    g_test_add_func("/station/no-verdict-unless-stored", test_no_verdict_unless_stored);
    g_test_add_func("/station/judged-nothing", test_judged_nothing);
    g_test_add_func("/station/stop-on-failure", test_stop_on_failure);
    g_test_add_func("/station/retries", test_retries);
    g_test_add_func("/station/conditions-rename", test_conditions_rename);
    return scratch_home_run_tests();
}
