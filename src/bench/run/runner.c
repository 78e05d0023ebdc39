#include "bench/run/runner.h"

#include "base/i18n.h"
#include "base/number.h"
#include "base/text.h"
#include "bench/run/judge.h"
#include "bench/run/lifecycle.h"
#include "bench/run/powering.h"
#include "bench/run/run-test.h"
#include "result/measurements.h"

#define ABSOLUTE_ZERO_C (-273.15)

static gboolean parse_noted(const char *text, const char *const *units, double least, double *value)
{
    const char *unit = NULL;
    return !text || (afe_number_parse_quantity(text, value, &unit) &&
                     g_strv_contains(units, unit) && *value > least);
}

gboolean afe_run_labels_set_conditions(AfeRunLabels *labels, const char *temperature,
                                       const char *supply, GError **error)
{
    if (!parse_noted(temperature, (const char *const[]){"", "C", "°C", NULL}, ABSOLUTE_ZERO_C,
                     &labels->temperature_c))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a temperature. Write degrees Celsius, like 23.5."),
                        temperature);
    if (!parse_noted(supply, (const char *const[]){"", "V", NULL}, 0, &labels->supply_v))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is not a supply voltage. Write volts, like 3.3."), supply);
    return TRUE;
}

static double weight_of(const AfePlanTest *test, const AfeChip *chip)
{
    if (!afe_plan_list_admits(test->chips, chip->id))
        return 0;
    return test->procedure->weight * (test->every_code ? 4 : 1);
}

static void require_measured(AfeRun *run, const AfePlanLimit *limit, const char *channel)
{
    if (afe_run_find_measurement(run, limit->name, channel) || afe_measurement_is_spur(limit->name))
        return;
    AfeMeasurement *absent = afe_run_add_measurement(run, limit->name, channel, NAN, NAN);
    absent->limit = (AfeLimit){limit->low, limit->high, NAN, AFE_ORIGIN_USER};
    afe_measurement_rule(absent, AFE_VERDICT_INCONCLUSIVE,
                         _("The plan limits this, but no test could measure it with this chip and "
                           "generator. Take the limit out, or give it a “chips” key."));
}

/* A limit for every chip goes with its test, if that is left out. One that names the chip stays. */
static gboolean is_left_out(const AfePlanLimit *limit, const AfeRig *rig)
{
    const AfeProcedure *procedure = afe_procedure_for_figure(limit->name);
    return !*limit->chips && procedure &&
           (afe_procedure_obstacle(procedure, rig->chip) ||
            (procedure == &afe_procedure_lag && !rig->source->has_square));
}

/* A limit that met no value must not look as if it had been kept. */
static void check_limits_were_used(const AfeRig *rig, const AfePlan *plan)
{
    AfeRun *run = rig->run;
    const AfeChip *chip = rig->chip;
    for (const AfePlanLimit *limit = plan->limits; limit < plan->limits + plan->n_limits; limit++) {
        if (limit->fallback || is_left_out(limit, rig) ||
            (isnan(limit->low) && isnan(limit->high) && isnan(limit->high_percent)) ||
            !afe_plan_list_admits(limit->chips, chip->id))
            continue;
        if (!*limit->channels)
            require_measured(run, limit, NULL);
        for (const char *const *name = limit->channels; *name; name++)
            require_measured(run, limit, afe_chip_channel(chip, *name)->name);
    }
}

static void add_once(GPtrArray *labels, const char *label)
{
    if (!g_ptr_array_find_with_equal_func(labels, label, g_str_equal, NULL))
        g_ptr_array_add(labels, (gpointer)label);
}

/* The plan's tests that the chip cannot take, and the datasheet's limits that went with them. NULL
 * if there are none. */
static char *describe_left_out(const AfePlan *plan, const AfeChip *chip)
{
    g_autoptr(GPtrArray) labels = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const AfePlanTest *test = plan->tests; test < plan->tests + plan->n_tests; test++) {
        if (!afe_plan_list_admits(test->chips, chip->id) ||
            !afe_procedure_is_left_out(test->procedure, chip))
            continue;
        add_once(labels, _(test->procedure->label));
        for (guint i = 0; i < chip->n_limits; i++) {
            if (afe_limit_has_bound(&chip->limits[i].limit) &&
                g_strv_contains(test->procedure->figures, chip->limits[i].name))
                add_once(labels, afe_measurement_label(chip->limits[i].name));
        }
    }
    if (labels->len == 0)
        return NULL;
    g_autofree char *list = g_strjoinv(", ", (GStrv)labels->pdata);
    return g_strdup_printf(
        _("This chip cannot take every test, so the verdict does not cover: %s."), list);
}

static gboolean run_plan(AfeRig *rig, gconstpointer data, GError **error)
{
    const AfePlan *plan = data;
    AfeRun *run = rig->run;
    rig->settings = plan->settings;
    double total = 0;
    for (guint i = 0; i < plan->n_tests; i++)
        total += weight_of(&plan->tests[i], rig->chip);

    AfeShare share = {0, 0};
    for (const AfePlanTest *test = plan->tests; test < plan->tests + plan->n_tests; test++) {
        if (!afe_plan_list_admits(test->chips, rig->chip->id))
            continue;
        share = (AfeShare){share.start + share.size, weight_of(test, rig->chip) / total};
        if (!afe_trial_run_test(rig, plan, test, share, NULL, run, error))
            return FALSE;
        if (plan->stop_on_failure && run->verdict == AFE_VERDICT_FAIL) {
            afe_run_warn(run, _("The run stopped at its first failure, as the plan asks."));
            break;
        }
    }

    if (run->verdict <= AFE_VERDICT_PASS)
        check_limits_were_used(rig, plan);
    afe_run_conclude(run);
    if (run->verdict == AFE_VERDICT_PASS)
        run->message = describe_left_out(plan, rig->chip);
    if (run->verdict == AFE_VERDICT_NONE) {
        /* Scripts ship a part on exit code 0, which the verdict none would give. */
        run->verdict = AFE_VERDICT_INCONCLUSIVE;
        run->message = g_strdup(_("No limit applied to any measurement, so the part was not "
                                  "judged. Add limits to the plan."));
    }
    return TRUE;
}

static AfeRunTask task_for(const AfePlan *plan)
{
    return (AfeRunTask){plan->id, plan->text, run_plan, plan, plan};
}

static gboolean check_serial(const AfeRunOptions *options, GError **error)
{
    g_autofree char *serial = afe_text_dup_trimmed(options->labels.serial);
    if (serial || !options->labels.serial)
        return TRUE;
    return afe_fail(error, AFE_ERROR_INPUT, _("The serial number is blank."));
}

static gboolean check_supply(const AfePlan *plan, const AfeDevice *device, GError **error)
{
    for (const AfePlanTest *test = plan->tests; test < plan->tests + plan->n_tests; test++) {
        if (test->supply_v > 0 && !afe_device_supply(device) &&
            afe_plan_list_admits(test->chips, afe_device_chip(device)->id))
            return afe_fail(error, AFE_ERROR_INPUT,
                            _("The test “%s” sets the supply voltage. Name a power supply."),
                            test->name);
    }
    return TRUE;
}

static gboolean reads_supply(const AfePlan *plan, const AfeChip *chip)
{
    for (const AfePlanTest *test = plan->tests; test < plan->tests + plan->n_tests; test++) {
        if (test->procedure->flags & AFE_NEEDS_SUPPLY &&
            afe_plan_list_admits(test->chips, chip->id))
            return TRUE;
    }
    return FALSE;
}

AfeRun *afe_runner_test_part(AfeDevice *device, const AfePlan *plan, const AfeRunOptions *options,
                             GCancellable *cancellable, GError **error)
{
    if (!check_serial(options, error) || !afe_plan_check(plan, afe_device_chip(device), error) ||
        !check_supply(plan, device, error))
        return NULL;
    AfeRunTask task = task_for(plan);
    AfeRunOptions own = *options;
    gboolean lent = reads_supply(plan, afe_device_chip(device)) && afe_powering_lend(device, &own);
    AfeRun *run = afe_run_task_execute(&task, device, &own, cancellable, error);
    if (lent)
        afe_device_set_virtual_supply(device, FALSE);
    return run;
}

AfeRun *afe_runner_test_socket(const AfeChip *chip, const AfeDeviceOptions *where,
                               const AfePlan *plan, const AfeRunOptions *options,
                               GCancellable *cancellable, GError **unclosed, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(AfeDevice) device = afe_powering_open(chip, where, options, cancellable, &cause);
    if (g_error_matches(cause, AFE_ERROR, AFE_ERROR_INPUT)) {
        g_propagate_error(error, g_steal_pointer(&cause));
        return NULL;
    }
    if (!device)
        return afe_runner_log_failure(chip, where->name, plan, options, cause, error);

    AfeRunOptions once = *options;
    once.powers_down = TRUE;
    AfeRun *run = afe_runner_test_part(device, plan, &once, cancellable, error);
    afe_device_close(device, unclosed);
    return run;
}

AfeRun *afe_runner_log_failure(const AfeChip *chip, const char *device_name, const AfePlan *plan,
                               const AfeRunOptions *options, const GError *cause, GError **error)
{
    if (!check_serial(options, error))
        return NULL;
    AfeRunTask task = task_for(plan);
    return afe_run_task_log_failure(&task, chip, device_name, options, cause, error);
}
