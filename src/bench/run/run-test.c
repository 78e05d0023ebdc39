#include "bench/run/run-test.h"

#include "base/i18n.h"
#include "bench/run/judge.h"
#include "bench/run/listening.h"
#include "bench/run/powering.h"
#include "bench/run/sensor-probe.h"
#include "chip/assignment.h"

/* Each further attempt takes this many times the samples, which halves the uncertainty. */
#define EFFORT_GROWTH 4

typedef struct {
    AfeRig *rig;
    const AfePlan *plan;
    const AfePlanTest *test;
    AfeRun *into;
} Job;

static gboolean has_measurements(const AfeRun *results, const AfeChannel *channel)
{
    for (guint i = 0; i < results->measurements->len; i++) {
        const AfeMeasurement *measurement = results->measurements->pdata[i];
        if (g_strcmp0(measurement->channel, channel->name) == 0)
            return TRUE;
    }
    return FALSE;
}

/* Turns an inconclusive `cause` into a measurement, and passes any other on. */
static gboolean absorb(const Job *job, AfeRun *results, const AfeChannel *channel,
                       const GError *cause, GError **error)
{
    if (!g_error_matches(cause, AFE_ERROR, AFE_ERROR_INCONCLUSIVE)) {
        g_propagate_error(error, g_error_copy(cause));
        return FALSE;
    }
    const AfeProcedure *procedure = job->test->procedure;
    AfeMeasurement *first = afe_run_find_measurement(results, procedure->figures[0], channel->name);
    if (!first)
        first = afe_run_add_measurement(results, procedure->figures[0], channel->name, NAN, NAN);
    afe_measurement_rule(first, AFE_VERDICT_INCONCLUSIVE, "%s", cause->message);
    return TRUE;
}

static void add_suffix(char **name, const char *suffix)
{
    if (!*name || !suffix)
        return;
    g_autofree char *plain = *name;
    *name = g_strconcat(plain, "_", suffix, NULL);
}

/* Returns whether a value lies too near its limit to tell. */
static gboolean judge(const Job *job, AfeRun *results)
{
    gboolean too_near = FALSE;
    for (guint i = 0; i < results->curves->len; i++)
        add_suffix(&((AfeCurve *)results->curves->pdata[i])->name, job->test->suffix);
    for (guint i = 0; i < results->measurements->len; i++) {
        AfeMeasurement *measurement = results->measurements->pdata[i];
        add_suffix(&measurement->name, job->test->suffix);
        add_suffix(&measurement->curve, job->test->suffix);
        if (!job->plan)
            continue;
        gboolean open = measurement->verdict == AFE_VERDICT_NONE;
        afe_judge_measurement(measurement, job->rig->chip, job->plan, job->rig->run->clock_hz);
        if (open && job->test->procedure->flags & AFE_NEEDS_SUPPLY)
            afe_powering_review(measurement, afe_device_info(job->rig->device));
        if (open && afe_rig_listens(job->rig))
            afe_listening_review(measurement, job->plan);
        /* More samples do not cure a clear miss that is put down to interference, nor an error
         * that the value leaves out. */
        too_near |= open && measurement->unexplained == 0 &&
                    measurement->verdict == AFE_VERDICT_INCONCLUSIVE &&
                    afe_limit_judge(&measurement->limit, measurement->value,
                                    measurement->uncertainty) != AFE_VERDICT_FAIL;
    }
    afe_run_conclude(results);
    return too_near;
}

static void excuse_clear(gpointer excuse)
{
    g_free(((AfeExcuse *)excuse)->cause);
}

static void hear_excuses(const Job *job, const AfeTrial *trial)
{
    for (guint i = 0; i < trial->excuses->len; i++)
        afe_judge_excuse(&g_array_index(trial->excuses, AfeExcuse, i), job->rig->chip, job->plan,
                         job->rig->run->clock_hz);
    trial->results->verdict = AFE_VERDICT_NONE;
    afe_run_conclude(trial->results);
}

static void move_all(GPtrArray *from, GPtrArray *to)
{
    gsize count = 0;
    g_autofree gpointer *items = g_ptr_array_steal(from, &count);
    for (gsize i = 0; i < count; i++)
        g_ptr_array_add(to, items[i]);
}

static void keep(const Job *job, AfeRun *results, AfeRun *into)
{
    for (guint i = 0; i < results->warnings->len; i++)
        afe_run_warn(job->rig->run, "%s", (const char *)results->warnings->pdata[i]);
    move_all(results->measurements, into->measurements);
    move_all(results->curves, into->curves);
    afe_run_conclude(into);
}

static gboolean attempt(const Job *job, AfeTrial *trial, const AfeProbe *probes, guint count,
                        GError **error)
{
    const AfeProcedure *procedure = job->test->procedure;
    g_autofree AfeProbe *copies = g_memdup2(probes, count * sizeof *probes);
    g_autoptr(GError) cause = NULL;
    if (procedure->measure_together ? procedure->measure_together(trial, copies, count, &cause)
                                    : procedure->measure_channel(trial, copies, &cause))
        return TRUE;

    /* It belongs to the channels left without results, or else to the last one. */
    gboolean placed = FALSE;
    for (guint i = 0; i < count; i++) {
        if (has_measurements(trial->results, probes[i].channel) && (placed || i + 1 < count))
            continue;
        if (!absorb(job, trial->results, probes[i].channel, cause, error))
            return FALSE;
        placed = TRUE;
    }
    return TRUE;
}

static gboolean measure(const Job *job, const AfeProbe *probes, guint count, GError **error)
{
    guint retries = job->plan ? job->plan->retries : 0;
    for (guint effort = 1;; effort *= EFFORT_GROWTH, retries--) {
        g_autoptr(AfeRun) results = afe_run_new_blank();
        g_autoptr(GArray) excuses = g_array_new(FALSE, FALSE, sizeof(AfeExcuse));
        g_array_set_clear_func(excuses, excuse_clear);
        AfeTrial trial = {job->rig, job->test, results, effort, FALSE, excuses};
        if (!attempt(job, &trial, probes, count, error))
            return FALSE;
        gboolean doubtful = judge(job, results) || trial.wants_more;
        hear_excuses(job, &trial);
        if (!doubtful || retries == 0 || results->verdict != AFE_VERDICT_INCONCLUSIVE) {
            keep(job, results, job->into);
            return TRUE;
        }
    }
}

static gboolean check_response(const Job *job, const AfeChannel *channel, GError **error)
{
    AfeRig *rig = job->rig;
    AfeChannelState *state = &rig->channels[channel->index];
    if (state->checked)
        return TRUE;
    g_autoptr(AfeRun) results = afe_run_new_blank();
    AfePlanTest plain = {0};
    AfeTrial trial = {.rig = rig, .test = &plain, .results = results, .effort = 1};
    AfeProbe probe;
    if (!afe_probe_init(&probe, &trial, channel, NULL, error) ||
        !afe_dead_channel_check(&probe, results, error))
        return FALSE;
    afe_run_conclude(results);
    /* Elsewhere the linearity test finds them. */
    if (results->verdict != AFE_VERDICT_FAIL && !afe_chip_has_sampled_path(rig->chip) &&
        !afe_stuck_bits_check(&probe, results, error))
        return FALSE;
    /* No plan may wave a dead channel through, so this is not judged. */
    afe_run_conclude(results);
    state->checked = TRUE;
    state->broken = results->verdict == AFE_VERDICT_FAIL;
    keep(job, results, rig->run);
    return TRUE;
}

static gboolean is_in_loop(const AfeChip *chip, const char *setup_name, const AfeChannel *channel)
{
    const AfePreset *setup = afe_chip_setup(chip, setup_name);
    if (!chip->black_loop.present || !setup)
        return FALSE;
    AfeRegisters registers = afe_chip_defaults(chip);
    afe_settings_apply(setup->settings, &registers);
    AfePattern pattern = afe_chip_pattern(chip, &registers);
    return afe_pattern_has(&pattern, channel->index);
}

/* Whether one of the test's channels takes a generator's signal to this converter. */
static gboolean reaches_converter(const Job *job, guint adc)
{
    const AfeChip *chip = job->rig->chip;
    AfeTrial trial = {.rig = job->rig, .test = job->test};
    for (const AfeChannel *channel = chip->channels; channel < chip->channels + chip->n_channels;
         channel++) {
        AfeProbe probe;
        if (channel->adc == adc && afe_plan_list_admits(job->test->channels, channel->name) &&
            afe_probe_init(&probe, &trial, channel, job->test->procedure->setup, NULL) &&
            probe.driven)
            return TRUE;
    }
    return FALSE;
}

/* FALSE without an error means that the test passes over the channel. */
static gboolean make_probe(const Job *job, const AfeChannel *channel, AfeProbe *probe,
                           GError **error)
{
    const AfeProcedure *procedure = job->test->procedure;
    AfeTrial trial = {.rig = job->rig, .test = job->test};
    const char *obstacle = afe_procedure_obstacle(procedure, job->rig->chip);
    if (obstacle)
        return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                        /* Translators: a sentence that says why a test cannot run. */
                        _("%s Take this test out of the plan, or give the chip file’s limits on "
                          "its figures “out_of_reach”."),
                        obstacle);
    if (afe_rig_listens(job->rig))
        return afe_listening_init_probe(probe, &trial, channel, error);
    if (procedure->flags & AFE_NEEDS_SENSOR)
        return afe_sensor_probe_is_wanted(&trial, channel) &&
               afe_sensor_probe_init(probe, &trial, channel, error);
    if (!check_response(job, channel, error))
        return FALSE;
    if (job->rig->channels[channel->index].broken) {
        afe_run_warn(job->rig->run, _("Channel %s is broken, so its remaining tests were skipped."),
                     channel->name);
        return FALSE;
    }
    if (procedure->flags & AFE_NEEDS_LOOP)
        return is_in_loop(job->rig->chip, procedure->setup, channel) &&
               afe_probe_init_from(probe, &trial, channel, procedure->setup, error);
    if (!afe_probe_init(probe, &trial, channel, procedure->setup, error))
        return FALSE;
    if (probe->driven || !(procedure->flags & AFE_NEEDS_GENERATOR))
        return TRUE;
    if (reaches_converter(job, channel->adc))
        return FALSE;
    return afe_fail(error, AFE_ERROR_INCONCLUSIVE,
                    _("This test needs a generator’s signal, which reaches none of the channels "
                      "that it was given on this converter. Choose a channel with a "
                      "sample-and-hold path, or take the test out of the plan."));
}

/* `*ready` says whether the channel is to be measured. */
static gboolean prepare(const Job *job, const AfeChannel *channel, AfeProbe *probe, gboolean *ready,
                        GError **error)
{
    g_autoptr(GError) cause = NULL;
    *ready = make_probe(job, channel, probe, &cause);
    if (!cause)
        return TRUE;
    g_autoptr(AfeRun) results = afe_run_new_blank();
    if (!absorb(job, results, channel, cause, error))
        return FALSE;
    judge(job, results);
    keep(job, results, job->into);
    return TRUE;
}

static char *describe_activity(const AfePlanTest *test, const AfeChannel *channel,
                               const char *detail)
{
    const char *label = _(test->procedure->label);
    /* Translators: a test's name and a channel's. */
    g_autofree char *what =
        channel ? g_strdup_printf(_("%s, channel %s"), label, channel->name) : g_strdup(label);
    return detail ? g_strdup_printf("%s (%s)", what, detail) : g_steal_pointer(&what);
}

static gboolean must_stop(const Job *job)
{
    return job->plan && job->plan->stop_on_failure && job->rig->run->verdict == AFE_VERDICT_FAIL;
}

gboolean afe_trial_run_test(AfeRig *rig, const AfePlan *plan, const AfePlanTest *test,
                            AfeShare share, const char *detail, AfeRun *into, GError **error)
{
    Job job = {rig, plan, test, into};
    if (test->procedure->flags & AFE_NEEDS_SUPPLY && !afe_device_supply(rig->device))
        return TRUE;
    if (!afe_powering_set(rig, test->supply_v, error))
        return FALSE;
    afe_rig_begin_step(rig, share.start, share.size, describe_activity(test, NULL, detail));
    if (afe_procedure_is_left_out(test->procedure, rig->chip)) {
        /* Translators: a test's name, and a sentence that says why. */
        afe_run_warn(rig->run, _("The test “%s” was left out. %s"), test->procedure->name,
                     afe_procedure_obstacle(test->procedure, rig->chip));
        return TRUE;
    }
    g_autofree AfeProbe *probes = g_new(AfeProbe, rig->chip->n_channels);
    guint count = 0;
    for (guint i = 0; i < rig->chip->n_channels && !must_stop(&job); i++) {
        const AfeChannel *channel = &rig->chip->channels[i];
        gboolean ready = FALSE;
        if (afe_plan_list_admits(test->channels, channel->name) &&
            !prepare(&job, channel, &probes[count], &ready, error))
            return FALSE;
        count += ready;
    }
    if (count == 0 || must_stop(&job))
        return TRUE;
    if (test->name && !(test->procedure->flags & AFE_NEEDS_SENSOR))
        afe_rig_record_registers(rig, test->name, &probes->registers);
    if (test->procedure->measure_together)
        return measure(&job, probes, count, error);

    for (guint i = 0; i < count && !must_stop(&job); i++) {
        afe_rig_begin_step(rig, share.start + share.size * i / count, share.size / count,
                           describe_activity(test, probes[i].channel, detail));
        if (!measure(&job, &probes[i], 1, error))
            return FALSE;
    }
    return TRUE;
}

gboolean afe_trial_check_test(const AfePlanTest *test, const AfeChip *chip, GError **error)
{
    for (const char *const *name = test->channels; name && *name; name++) {
        if (!afe_chip_channel(chip, *name))
            return afe_fail(error, AFE_ERROR_INPUT, _("The %s has no channel “%s”."), chip->name,
                            *name);
    }
    if (test->supply_v > 0 && !afe_supply_check_voltage(chip, test->supply_v, error))
        return FALSE;
    AfeRegisters registers = afe_chip_defaults(chip);
    for (const char *const *setting = test->settings; setting && *setting; setting++) {
        AfeTarget target;
        if (!afe_assignment_apply(chip, *setting, &registers, &target, error))
            return FALSE;
        for (const AfeField *field = chip->fields; field < chip->fields + chip->n_fields; field++) {
            gboolean set = target.field ? field == target.field : field->reg == target.reg;
            if (set && test->procedure && afe_procedure_moves(test->procedure, chip, field))
                return afe_fail(
                    error, AFE_ERROR_INPUT,
                    _("The test “%s” sweeps the field “%s” itself, so it cannot be set."),
                    test->procedure->name, field->name);
        }
    }
    if (!test->procedure)
        return TRUE;
    AfeRig rig = {.chip = chip};
    AfeProbe probe;
    g_autoptr(GError) cause = NULL;
    /* Only now, under the test's set-up, is it known which registers the chip owns. */
    if (!(test->procedure->flags & AFE_NEEDS_LOOP) &&
        !afe_probe_init(&probe, &(AfeTrial){.rig = &rig, .test = test}, chip->channels,
                        test->procedure->setup, &cause) &&
        cause->code == AFE_ERROR_INPUT)
        return afe_fail(error, AFE_ERROR_INPUT, "%s", cause->message);
    return TRUE;
}
