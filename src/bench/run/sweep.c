#include "bench/run/sweep.h"

#include "base/i18n.h"
#include "bench/run/lifecycle.h"
#include "bench/run/run-test.h"
#include "chip/assignment.h"
#include "result/measurements.h"

#define DEFAULT_INTERVALS 32
#define MIN_SAMPLES 1024

typedef struct {
    const AfeSweep *request;
    const AfeField *field;
    AfeRegisters registers; /* what gives the field's codes their meaning */
    AfePlanTest test;
    const char *channels[2];
    GArray *codes; /* guint, in the order of the x axis */
} Task;

static void task_clear(Task *task)
{
    g_clear_pointer(&task->codes, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Task, task_clear)

GStrv afe_sweep_measurements(void)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    for (const AfeProcedure *const *procedure = afe_procedures; *procedure; procedure++)
        g_strv_builder_addv(names, (const char **)(*procedure)->figures);
    return g_strv_builder_end(names);
}

gboolean afe_sweep_accepts_field(const AfeField *field)
{
    return !field->fixed && !field->resets && !field->reg->reserved;
}

/* A boost makes two ranges of one quantity overlap, so such a field is plotted by its code. */
static const AfeScale *axis_scale(const Task *task)
{
    const AfeScale *scale = afe_field_scale(task->field, &task->registers);
    return scale && scale->boost_bit < 0 && scale->step > 0 ? scale : NULL;
}

static gboolean parse_end(const Task *task, const char *text, int *steps, GError **error)
{
    guint code = 0;
    if (!text)
        return TRUE;
    if (!afe_field_parse(task->field, &task->registers, text, &code, error))
        return FALSE;
    *steps = afe_field_to_steps(task->field, &task->registers, code);
    return TRUE;
}

static gboolean choose_codes(Task *task, GError **error)
{
    const AfeField *field = task->field;
    int from = 0;
    int to = 0;
    afe_field_step_range(field, &task->registers, &from, &to);
    if (!parse_end(task, task->request->from, &from, error) ||
        !parse_end(task, task->request->to, &to, error))
        return FALSE;
    int first = MIN(from, to);
    int last = MAX(from, to);
    int stride = (int)MIN(task->request->step, (guint)(last - first) + 1);
    if (stride == 0)
        stride = field->kind == AFE_FIELD_NUMBER ? (last - first - 1) / DEFAULT_INTERVALS + 1 : 1;

    task->codes = g_array_new(FALSE, FALSE, sizeof(guint));
    for (int steps = first; steps < last + stride; steps += stride) {
        guint code = afe_field_from_steps(field, &task->registers, MIN(steps, last));
        if (field->kind != AFE_FIELD_CHOICE || afe_field_option(field, code))
            g_array_append_val(task->codes, code);
    }
    return TRUE;
}

static gboolean choose_test(Task *task, const AfeChip *chip, GError **error)
{
    const AfeSweep *request = task->request;
    const AfeProcedure *procedure = afe_procedure_for_figure(request->measurement);
    if (!procedure) {
        g_auto(GStrv) names = afe_sweep_measurements();
        g_autofree char *known = g_strjoinv(", ", names);
        return afe_fail(error, AFE_ERROR_INPUT, _("There is no measurement “%s”. These exist: %s."),
                        request->measurement, known);
    }
    if (afe_procedure_moves(procedure, chip, task->field))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The test for “%s” moves the field “%s” itself. Sweep “mean” against it, "
                          "or run the plan “full”."),
                        request->measurement, task->field->name);
    if (request->samples && request->samples < MIN_SAMPLES)
        return afe_fail(error, AFE_ERROR_INPUT, _("A point needs at least %d samples."),
                        MIN_SAMPLES);

    task->channels[0] = request->channel;
    for (guint i = 0; i < chip->n_channels && !task->channels[0]; i++) {
        if (chip->channels[i].gain == task->field || chip->channels[i].offset == task->field)
            task->channels[0] = chip->channels[i].name;
    }
    task->test = (AfePlanTest){
        .procedure = procedure,
        .channels = task->channels,
        .settings = request->settings,
        .suffix = "swept",
        .samples = request->samples,
        .precision_lsb = NAN,
        .frequency_hz = NAN,
        .every_code = g_str_has_suffix(request->measurement, "_reversals") ||
                      g_str_equal(request->measurement, "gain_step"),
    };
    return afe_trial_check_test(&task->test, chip, error);
}

static gboolean prepare(Task *task, const AfeChip *chip, GError **error)
{
    const AfeSweep *request = task->request;
    AfeTarget target;
    if (!afe_target_parse(chip, request->field, &target, error))
        return FALSE;
    task->field = target.field ? target.field : afe_chip_field(chip, target.reg->name);
    if (!task->field)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is a whole register. Name one of its fields; “afebench-cli chips "
                          "%s” lists them."),
                        request->field, chip->id);
    if (!afe_sweep_accepts_field(task->field))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The field “%s” must keep its value, so it cannot be swept."),
                        task->field->name);
    if (!choose_test(task, chip, error))
        return FALSE;
    task->registers = afe_chip_defaults(chip);
    for (const char *const *setting = request->settings; setting && *setting; setting++)
        afe_assignment_apply(chip, *setting, &task->registers, NULL, NULL);
    return choose_codes(task, error);
}

static AfeCurve *curve_for(const Task *task, AfeRun *run, const char *name,
                           const AfeMeasurement *point)
{
    AfeCurve *curve = afe_run_find_curve(run, name, point->channel);
    if (curve)
        return curve;
    curve = afe_run_add_curve(run, name, point->channel, task->codes->len);
    const AfeScale *scale = axis_scale(task);
    afe_curve_set_labels(
        curve, g_str_equal(name, AFE_SWEEP_CURVE) ? N_("Sweep") : N_("Uncertainty of the sweep"),
        task->field->label, scale ? scale->unit : NULL,
        afe_measurement_label(task->request->measurement), point->unit);
    for (guint i = 0; i < task->codes->len; i++) {
        guint code = g_array_index(task->codes, guint, i);
        curve->x[i] = scale ? afe_field_to_quantity(task->field, &task->registers, code)
                            : afe_field_to_steps(task->field, &task->registers, code);
    }
    return curve;
}

static void keep_points(const Task *task, AfeRun *run, const AfeRun *results, guint index,
                        const char *setting)
{
    g_autofree char *name = g_strjoin("_", task->request->measurement, task->test.suffix, NULL);
    for (guint i = 0; i < results->measurements->len; i++) {
        const AfeMeasurement *point = results->measurements->pdata[i];
        gboolean wanted = g_str_equal(point->name, name);
        if (wanted && point->verdict != AFE_VERDICT_INCONCLUSIVE && !isnan(point->value)) {
            curve_for(task, run, AFE_SWEEP_CURVE, point)->y[index] = point->value;
            curve_for(task, run, AFE_SWEEP_UNCERTAINTY_CURVE, point)->y[index] = point->uncertainty;
        } else if (point->verdict == AFE_VERDICT_INCONCLUSIVE &&
                   (wanted || !afe_run_find_measurement(results, name, point->channel))) {
            /* Translators: "FIELD=VALUE", and the reason. */
            afe_run_warn(run, _("No value at %s. %s"), setting, point->note);
        }
    }
}

static gboolean measure_point(AfeRig *rig, const Task *task, guint index, GError **error)
{
    guint code = g_array_index(task->codes, guint, index);
    g_autofree char *assignment = g_strdup_printf("%s=%u", task->field->name, code);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    if (task->request->settings)
        g_strv_builder_addv(builder, (const char **)task->request->settings);
    g_strv_builder_add(builder, assignment);
    g_auto(GStrv) settings = g_strv_builder_end(builder);
    AfePlanTest test = task->test;
    test.settings = (const char *const *)settings;
    test.name = index == 0 ? AFE_SWEEP_CURVE : NULL;

    g_autofree char *value = afe_field_format(task->field, &task->registers, code);
    g_autofree char *setting = g_strdup_printf("%s=%s", task->field->name, value);
    g_autoptr(AfeRun) results = afe_run_new_blank();
    AfeShare share = {(double)index / task->codes->len, 1.0 / task->codes->len};
    if (!afe_trial_run_test(rig, NULL, &test, share, setting, results, error))
        return FALSE;
    keep_points(task, rig->run, results, index, setting);
    return TRUE;
}

static gboolean run_sweep(AfeRig *rig, gconstpointer data, GError **error)
{
    const Task *task = data;
    for (guint i = 0; i < task->codes->len; i++) {
        if (!measure_point(rig, task, i, error))
            return FALSE;
    }
    if (rig->run->curves->len == 0 && rig->run->verdict == AFE_VERDICT_NONE) {
        rig->run->verdict = AFE_VERDICT_INCONCLUSIVE;
        rig->run->message = g_strdup_printf(
            _("“%s” could not be measured at any point. It may not apply to this chip or channel."),
            task->request->measurement);
    }
    return TRUE;
}

/* Stands in for a plan's text, so that the run explains itself later. */
static char *describe(const Task *task)
{
    const AfeSweep *request = task->request;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "[sweep]\nmeasurement = %s\nfield = %s\ncodes =", request->measurement,
                    task->field->name);
    for (guint i = 0; i < task->codes->len; i++)
        g_string_append_printf(text, "%s %u", i ? ";" : "", g_array_index(task->codes, guint, i));
    if (request->settings && *request->settings) {
        g_autofree char *settings = g_strjoinv("; ", (GStrv)request->settings);
        g_string_append_printf(text, "\nset = %s", settings);
    }
    if (request->samples)
        g_string_append_printf(text, "\nsamples = %zu", request->samples);
    g_string_append_c(text, '\n');
    return g_string_free(text, FALSE);
}

AfeRun *afe_sweep_run(AfeDevice *device, const AfeSweep *sweep, const AfeRunOptions *options,
                      GCancellable *cancellable, GError **error)
{
    g_auto(Task) task = {.request = sweep};
    if (!prepare(&task, afe_device_chip(device), error))
        return NULL;
    g_autofree char *text = describe(&task);
    AfeSession session = {AFE_RUN_PLAN_SWEEP, text, run_sweep, NULL, &task};
    return afe_session_run(&session, device, options, cancellable, error);
}
