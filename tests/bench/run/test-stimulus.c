/* An operator follows the manual generator's instructions, well or badly. A good part must then
 * pass or be inconclusive, with the cause, and never fail. */
#include "fixture.h"
#include "hw/virtual/virtual.h"
#include "result/describe.h"
#include "tests/scratch-home.h"

#include <string.h>

/* What reaches the pin is pivot + scale × (asked − pivot) + shift. */
typedef struct {
    AfeDevice *device;
    double pivot_v;
    double scale;
    double shift_v;
    double locked_hz;    /* if set, every wave has this frequency */
    gboolean wrong_wave; /* a triangle in place of a sine */
    gboolean no_wave;
    guint changes;
} Operator;

static double number_after(const char *text, const char *words)
{
    check_contains(text, words);
    return g_ascii_strtod(strstr(text, words) + strlen(words), NULL);
}

static gboolean obey(const char *instruction, gpointer user_data, GError **error G_GNUC_UNUSED)
{
    Operator *person = user_data;
    AfeStimulus stimulus = {.kind = AFE_STIMULUS_DC};
    if (strstr(instruction, "output off"))
        return TRUE;
    if (strstr(instruction, "a sine")) {
        stimulus.kind = person->wrong_wave ? AFE_STIMULUS_RAMP : AFE_STIMULUS_SINE;
        stimulus.frequency_hz =
            person->locked_hz ? person->locked_hz : number_after(instruction, "a sine of ");
        stimulus.amplitude_vpp =
            person->no_wave ? 0 : fabs(person->scale) * number_after(instruction, " Hz, ");
        stimulus.level_v = number_after(instruction, " Vpp and ");
    } else {
        stimulus.level_v =
            number_after(instruction, strstr(instruction, "quiet") ? "a quiet " : "DC level of ");
    }
    stimulus.level_v =
        person->pivot_v + person->scale * (stimulus.level_v - person->pivot_v) + person->shift_v;
    afe_virtual_set_stimulus(person->device, &stimulus);
    person->changes++;
    return TRUE;
}

static AfeRun *run_by_hand(const char *id, const char *plan_body, Operator *person)
{
    g_autoptr(AfeChip) chip = load_chip(id, NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=401");
    g_autoptr(AfePlan) plan = plan_body ? make_plan(plan_body) : shipped_plan("production");
    person->device = device;
    AfeRunOptions options = AFE_RUN_OPTIONS_INIT;
    options.generator = "manual";
    options.prompt = obey;
    options.user_data = person;
    return run_plan(device, plan, &options);
}

static void check_inconclusive(const AfeRun *run, const char *cause)
{
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    g_autofree char *reason = afe_describe_reason(run);
    check_contains(reason, cause);
}

static void test_few_changes(void)
{
    for (const char *const *id = shipped_chips; *id; id++) {
        Operator rough = {.scale = 1.01, .shift_v = -0.02};
        rough.pivot_v = g_str_has_prefix(*id, "lm981") || g_str_has_prefix(*id, "lm982") ? 3.5 : 0;
        g_autoptr(AfeRun) run = run_by_hand(*id, NULL, &rough);
        check_verdict(run, AFE_VERDICT_PASS);
        g_test_message("%s: %u changes", *id, rough.changes);
        g_assert_cmpuint(rough.changes, <=, 12);
    }
}

static void test_no_cable(void)
{
    for (int railed = 0; railed < 2; railed++) {
        Operator nothing = {.shift_v = railed ? 0 : 2.5};
        g_autoptr(AfeRun) run = run_by_hand("lm9810", NULL, &nothing);
        check_inconclusive(run, "Check the cable");
    }
}

static void test_doubled_voltage(void)
{
    g_autoptr(AfeRun) run = run_by_hand("xrd98l23", NULL, &(Operator){.scale = 2});
    check_inconclusive(run, "load setting");
    g_assert_cmpint(measured(run, "dnl_max", "red")->verdict, ==, AFE_VERDICT_PASS);
}

static void test_wrong_zero_level(void)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        g_autoptr(AfeRun) run =
            run_by_hand("lm98501", NULL, &(Operator){.scale = 1, .shift_v = sign * 0.6});
        check_verdict(run, AFE_VERDICT_PASS);
    }
    g_autoptr(AfeRun) run =
        run_by_hand("lm9810", "[test vos]\n", &(Operator){.scale = 1, .shift_v = -0.12});
    check_inconclusive(run, "zero level");
}

static void test_wrong_polarity(void)
{
    g_autoptr(AfeRun) run = run_by_hand("lm9810", NULL, &(Operator){.pivot_v = 2.7, .scale = -1});
    check_verdict(run, AFE_VERDICT_PASS);
    g_assert_cmpuint(run->warnings->len, ==, 1);
    check_contains(run->warnings->pdata[0], "polarity");
}

static void test_bad_waves(void)
{
    const char *plan = "[test linearity]\n";
    g_autoptr(AfeRun) locked =
        run_by_hand("lm98501", plan, &(Operator){.scale = 1, .locked_hz = 27e6 / 64});
    check_inconclusive(locked, "lock");
    g_autoptr(AfeRun) triangle =
        run_by_hand("lm98501", plan, &(Operator){.scale = 1, .wrong_wave = TRUE});
    check_inconclusive(triangle, "ramp");
    g_autoptr(AfeRun) flat = run_by_hand("lm98501", plan, &(Operator){.scale = 1, .no_wave = TRUE});
    check_inconclusive(flat, "hardly shows");
}

static void test_input_range_too_small(void)
{
    g_autoptr(AfeChip) chip = load_chip("lm98501", "input_max_v=3.0", "input_max_v=1.7", NULL);
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=402");
    g_autoptr(AfePlan) plan = make_plan("[test linearity]\n");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    check_inconclusive(run, "input range");
}

static void test_wrong_offset_sign(void)
{
    g_autoptr(AfeChip) chip = load_chip("xrd98l23", NULL);
    chip->model.offset_step = -1;
    g_autoptr(AfeDevice) device = open_virtual(chip, "seed=403");
    g_autoptr(AfePlan) plan = shipped_plan("production");
    g_autoptr(AfeRun) run = run_plan(device, plan, NULL);
    check_verdict(run, AFE_VERDICT_INCONCLUSIVE);
    check_contains(measured(run, "offset_step", "red")->note, "wrong way");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/stimulus/few-changes", test_few_changes);
    g_test_add_func("/stimulus/no-cable", test_no_cable);
    g_test_add_func("/stimulus/doubled-voltage", test_doubled_voltage);
    g_test_add_func("/stimulus/wrong-zero-level", test_wrong_zero_level);
    g_test_add_func("/stimulus/wrong-polarity", test_wrong_polarity);
    g_test_add_func("/stimulus/bad-waves", test_bad_waves);
    g_test_add_func("/stimulus/input-range-too-small", test_input_range_too_small);
    g_test_add_func("/stimulus/wrong-offset-sign", test_wrong_offset_sign);
    return scratch_home_run_tests();
}
