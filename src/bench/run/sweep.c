#include "bench/run/sweep.h"

#include "base/i18n.h"
#include "bench/run/lifecycle.h"
#include "bench/run/powering.h"
#include "bench/run/run-test.h"
#include "chip/assignment.h"
#include "result/measurements.h"

#define DEFAULT_INTERVALS 32
#define SUPPLY_INTERVALS 10
#define MIN_SAMPLES 1024

/* At each point, unless the request says how many. It matters above 12 bits. */
#define MOST_DENSITY_SAMPLES 8000000

typedef struct {
    const AfeSweep *request;
    const AfeField *field;  /* NULL for the supply, whose codes are millivolts */
    AfeRegisters registers; /* what gives the field's codes their meaning */
    AfePlanTest test;
    const char *channels[2];
    GArray *codes; /* guint, in the order of the x axis */
} SweepState;

static void sweep_state_clear(SweepState *state)
{
    g_clear_pointer(&state->codes, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SweepState, sweep_state_clear)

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

static const char *field_name(const SweepState *state)
{
    return state->field ? state->field->name : AFE_SWEEP_SUPPLY;
}

/* A boost makes two ranges of one quantity overlap, so such a field is plotted by its code. */
static const AfeScale *axis_scale(const SweepState *state)
{
    static const AfeScale volts = {.unit = "V"};
    if (!state->field)
        return &volts;
    const AfeScale *scale = afe_field_scale(state->field, &state->registers);
    return scale && scale->boost_bit < 0 && scale->step > 0 ? scale : NULL;
}

static gboolean parse_end(const SweepState *state, const char *text, int *steps, GError **error)
{
    guint code = 0;
    if (!text)
        return TRUE;
    if (!afe_field_parse(state->field, &state->registers, text, &code, error))
        return FALSE;
    *steps = afe_field_to_steps(state->field, &state->registers, code);
    return TRUE;
}

static gboolean choose_codes(SweepState *state, GError **error)
{
    const AfeField *field = state->field;
    int from = 0;
    int to = 0;
    afe_field_step_range(field, &state->registers, &from, &to);
    if (!parse_end(state, state->request->from, &from, error) ||
        !parse_end(state, state->request->to, &to, error))
        return FALSE;
    int first = MIN(from, to);
    int last = MAX(from, to);
    int stride = (int)MIN(state->request->step, (guint)(last - first) + 1);
    if (stride == 0)
        stride = field->kind == AFE_FIELD_NUMBER ? (last - first - 1) / DEFAULT_INTERVALS + 1 : 1;

    state->codes = g_array_new(FALSE, FALSE, sizeof(guint));
    for (int steps = first; steps < last + stride; steps += stride) {
        guint code = afe_field_from_steps(field, &state->registers, MIN(steps, last));
        if (field->kind != AFE_FIELD_CHOICE || afe_field_option(field, code))
            g_array_append_val(state->codes, code);
    }
    return TRUE;
}

static gboolean parse_millivolts(const AfeChip *chip, const char *text, double end_v, guint *mv,
                                 GError **error)
{
    AfeRunLabels read = {.supply_v = isnan(end_v) ? chip->supply_v : end_v};
    if (!afe_run_labels_set_conditions(&read, NULL, text, error) ||
        !afe_supply_check_voltage(chip, read.supply_v, error))
        return FALSE;
    *mv = (guint)lround(1e3 * read.supply_v);
    return TRUE;
}

static gboolean choose_voltages(SweepState *state, const AfeDevice *device, GError **error)
{
    const AfeSweep *request = state->request;
    const AfeChip *chip = afe_device_chip(device);
    guint from = 0;
    guint to = 0;
    if (!afe_device_supply(device))
        return afe_fail(error, AFE_ERROR_INPUT, _("A sweep of the supply needs a power supply."));
    if (!parse_millivolts(chip, request->from, chip->conditions.supply_min_v, &from, error) ||
        !parse_millivolts(chip, request->to, chip->conditions.supply_max_v, &to, error))
        return FALSE;
    guint first = MIN(from, to);
    guint last = MAX(from, to);
    guint stride = request->step ? request->step : MAX((last - first) / SUPPLY_INTERVALS, 1);
    state->codes = g_array_new(FALSE, FALSE, sizeof(guint));
    for (guint mv = first; mv < last; mv += stride)
        g_array_append_val(state->codes, mv);
    g_array_append_val(state->codes, last);
    return TRUE;
}

static gboolean choose_test(SweepState *state, const AfeChip *chip, GError **error)
{
    const AfeSweep *request = state->request;
    const AfeProcedure *procedure = afe_procedure_for_figure(request->measurement);
    if (!procedure) {
        g_auto(GStrv) names = afe_sweep_measurements();
        g_autofree char *known = g_strjoinv(", ", names);
        return afe_fail(error, AFE_ERROR_INPUT, _("There is no measurement “%s”. These exist: %s."),
                        request->measurement, known);
    }
    if (state->field && afe_procedure_moves(procedure, chip, state->field))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The test for “%s” sweeps the field “%s” itself. Sweep “mean” against "
                          "it, or run the plan “full”."),
                        request->measurement, state->field->name);
    if (request->samples && request->samples < MIN_SAMPLES)
        return afe_fail(error, AFE_ERROR_INPUT, _("A point needs at least %d samples."),
                        MIN_SAMPLES);

    state->channels[0] = request->channel;
    for (guint i = 0; state->field && i < chip->n_channels && !state->channels[0]; i++) {
        if (chip->channels[i].gain == state->field || chip->channels[i].offset == state->field)
            state->channels[0] = chip->channels[i].name;
    }
    state->test = (AfePlanTest){
        .procedure = procedure,
        .channels = state->channels,
        .settings = request->settings,
        .suffix = "swept",
        .samples = request->samples,
        .most_samples = MOST_DENSITY_SAMPLES,
        .precision_lsb = NAN,
        .frequency_hz = NAN,
        .every_code = g_str_has_suffix(request->measurement, "_reversals") ||
                      g_str_equal(request->measurement, "gain_step"),
    };
    return afe_trial_check_test(&state->test, chip, error);
}

static gboolean reads_supply(const AfeSweep *sweep)
{
    const AfeProcedure *procedure = afe_procedure_for_figure(sweep->measurement);
    return procedure && procedure->flags & AFE_NEEDS_SUPPLY;
}

static gboolean prepare(SweepState *state, const AfeDevice *device, GError **error)
{
    const AfeSweep *request = state->request;
    const AfeChip *chip = afe_device_chip(device);
    if (reads_supply(request) && !afe_device_supply(device))
        return afe_fail(error, AFE_ERROR_INPUT, _("The measurement “%s” needs a power supply."),
                        request->measurement);
    if (g_str_equal(request->field, AFE_SWEEP_SUPPLY) && !afe_chip_field(chip, AFE_SWEEP_SUPPLY))
        return choose_test(state, chip, error) && choose_voltages(state, device, error);
    AfeTarget target;
    if (!afe_target_parse(chip, request->field, &target, error))
        return FALSE;
    state->field = target.field ? target.field : afe_chip_field(chip, target.reg->name);
    if (!state->field)
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("“%s” is a whole register. Name one of its fields; “afebench-cli chips "
                          "%s” lists them."),
                        request->field, chip->id);
    if (!afe_sweep_accepts_field(state->field))
        return afe_fail(error, AFE_ERROR_INPUT,
                        _("The field “%s” must keep its value, so it cannot be swept."),
                        state->field->name);
    if (!choose_test(state, chip, error))
        return FALSE;
    state->registers = afe_chip_defaults(chip);
    for (const char *const *setting = request->settings; setting && *setting; setting++)
        afe_assignment_apply(chip, *setting, &state->registers, NULL, NULL);
    return choose_codes(state, error);
}

static AfeCurve *curve_for(const SweepState *state, AfeRun *run, const char *name,
                           const AfeMeasurement *point)
{
    AfeCurve *curve = afe_run_find_curve(run, name, point->channel);
    if (curve)
        return curve;
    curve = afe_run_add_curve(run, name, point->channel, state->codes->len);
    const AfeScale *scale = axis_scale(state);
    afe_curve_set_labels(
        curve, g_str_equal(name, AFE_SWEEP_CURVE) ? N_("Sweep") : N_("Uncertainty of the sweep"),
        state->field ? state->field->label : N_("Supply"), scale ? scale->unit : NULL,
        afe_measurement_label(state->request->measurement), point->unit);
    for (guint i = 0; i < state->codes->len; i++) {
        guint code = g_array_index(state->codes, guint, i);
        curve->x[i] = !state->field ? code / 1e3
                      : scale       ? afe_field_to_quantity(state->field, &state->registers, code)
                                    : afe_field_to_steps(state->field, &state->registers, code);
    }
    return curve;
}

static void keep_points(const SweepState *state, AfeRun *run, const AfeRun *results, guint index,
                        const char *setting)
{
    g_autofree char *name = g_strjoin("_", state->request->measurement, state->test.suffix, NULL);
    for (guint i = 0; i < results->measurements->len; i++) {
        const AfeMeasurement *point = results->measurements->pdata[i];
        gboolean wanted = g_str_equal(point->name, name);
        if (wanted && point->verdict != AFE_VERDICT_INCONCLUSIVE && !isnan(point->value)) {
            curve_for(state, run, AFE_SWEEP_CURVE, point)->y[index] = point->value;
            curve_for(state, run, AFE_SWEEP_UNCERTAINTY_CURVE, point)->y[index] =
                point->uncertainty;
        } else if (point->verdict == AFE_VERDICT_INCONCLUSIVE &&
                   (wanted || !afe_run_find_measurement(results, name, point->channel))) {
            /* Translators: "FIELD=VALUE", and the reason. */
            afe_run_warn(run, _("No value at %s. %s"), setting, point->note);
        }
    }
}

static gboolean measure_point(AfeRig *rig, const SweepState *state, guint index, GError **error)
{
    guint code = g_array_index(state->codes, guint, index);
    const AfeField *field = state->field;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    if (state->request->settings)
        g_strv_builder_addv(builder, (const char **)state->request->settings);
    g_autofree char *assignment = field ? g_strdup_printf("%s=%u", field->name, code) : NULL;
    if (assignment)
        g_strv_builder_add(builder, assignment);
    g_auto(GStrv) settings = g_strv_builder_end(builder);
    AfePlanTest test = state->test;
    test.settings = (const char *const *)settings;
    test.supply_v = field ? 0 : code / 1e3;
    test.name = index == 0 ? AFE_SWEEP_CURVE : NULL;

    g_autofree char *value = field ? afe_field_format(field, &state->registers, code)
                                   : g_strdup_printf("%g V", test.supply_v);
    g_autofree char *setting = g_strdup_printf("%s=%s", field_name(state), value);
    g_autoptr(AfeRun) results = afe_run_new_blank();
    AfeShare share = {(double)index / state->codes->len, 1.0 / state->codes->len};
    if (!afe_trial_run_test(rig, NULL, &test, share, setting, results, error))
        return FALSE;
    keep_points(state, rig->run, results, index, setting);
    return TRUE;
}

static gboolean run_sweep(AfeRig *rig, gconstpointer data, GError **error)
{
    const SweepState *state = data;
    for (guint i = 0; i < state->codes->len; i++) {
        if (!measure_point(rig, state, i, error))
            return FALSE;
    }
    if (rig->run->curves->len == 0 && rig->run->verdict == AFE_VERDICT_NONE) {
        rig->run->verdict = AFE_VERDICT_INCONCLUSIVE;
        rig->run->message = g_strdup_printf(
            _("“%s” could not be measured at any point. It may not apply to this chip or channel."),
            state->request->measurement);
    }
    return TRUE;
}

/* Stands in for a plan's text, so that the run explains itself later. */
static char *describe(const SweepState *state)
{
    const AfeSweep *request = state->request;
    GString *text = g_string_new(NULL);
    g_string_printf(text, "[sweep]\nmeasurement = %s\nfield = %s\ncodes =", request->measurement,
                    field_name(state));
    for (guint i = 0; i < state->codes->len; i++)
        g_string_append_printf(text, "%s %u", i ? ";" : "", g_array_index(state->codes, guint, i));
    if (request->settings && *request->settings) {
        g_autofree char *settings = g_strjoinv("; ", (GStrv)request->settings);
        g_string_append_printf(text, "\nset = %s", settings);
    }
    if (request->samples)
        g_string_append_printf(text, "\nsamples = %zu", request->samples);
    g_string_append_c(text, '\n');
    return g_string_free(text, FALSE);
}

static AfeRun *execute(AfeDevice *device, const AfeSweep *sweep, const AfeRunOptions *options,
                       GCancellable *cancellable, GError **error)
{
    g_auto(SweepState) state = {.request = sweep};
    if (!prepare(&state, device, error))
        return NULL;
    g_autofree char *text = describe(&state);
    AfeRunTask task = {AFE_RUN_PLAN_SWEEP, text, run_sweep, NULL, &state};
    return afe_run_task_execute(&task, device, options, cancellable, error);
}

AfeRun *afe_sweep_run(AfeDevice *device, const AfeSweep *sweep, const AfeRunOptions *options,
                      GCancellable *cancellable, GError **error)
{
    AfeRunOptions own = *options;
    gboolean lent = (reads_supply(sweep) || g_str_equal(sweep->field, AFE_SWEEP_SUPPLY)) &&
                    afe_powering_lend(device, &own);
    AfeRun *run = execute(device, sweep, &own, cancellable, error);
    if (lent)
        afe_device_set_virtual_supply(device, FALSE);
    return run;
}
